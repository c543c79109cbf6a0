//! Runs every solver on every instance.

use std::fs;
use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};

use crate::cactus;
use crate::instances::{self, Answer, Instance};
use crate::minizinc::{Flattened, MiniZinc};
use crate::outcome::{Claim, Goal, Transcript};
use crate::solver::Solver;
use crate::table::{Cell, Table};

#[derive(clap::Args)]
pub struct Settings {
    /// Tab-separated columns under a header: name, model, data (or -), expect (an optimum, sat, unsat or ?)
    list: PathBuf,
    /// The id of an installed solver and its flags, such as "chuffed -f" or "gecode -G std"; once for each solver
    #[arg(long = "solver", short, value_name = "ID FLAGS", required = true)]
    solvers: Vec<String>,
    /// Flatten with this library in place of each solver's own: std compares only the solvers' cores
    #[arg(short = 'G', value_name = "LIBRARY")]
    globals: Option<String>,
    /// Turn set variables into Booleans for every solver, as those without sets need under -G std
    #[arg(long)]
    no_sets: bool,
    /// Keep the instances whose names contain one of these comma-separated words
    #[arg(long, value_name = "WORDS", value_delimiter = ',')]
    filter: Vec<String>,
    /// The time limit of one run; an unfinished run counts twice this
    #[arg(long, short, value_name = "SECONDS", default_value = "10", value_parser = parse_limit)]
    time_limit: Duration,
    /// Also show nodes per second, from the solvers' statistics
    #[arg(long)]
    nodes: bool,
    /// Also draw a cactus plot, in SVG
    #[arg(long, value_name = "FILE")]
    cactus: Option<PathBuf>,
    /// The MiniZinc program
    #[arg(long, value_name = "PROGRAM", default_value = "minizinc")]
    minizinc: PathBuf,
    /// The solver that completes a solution when MiniZinc checks it
    #[arg(long, value_name = "ID", default_value = "gecode")]
    checker: String,
    /// Where FlatZinc is kept between races; one race at a time can use it
    #[arg(long, value_name = "FOLDER", default_value = "target/race")]
    work: PathBuf,
    /// Fill the work folder with FlatZinc, and run nothing
    #[arg(long)]
    flatten_only: bool,
}

fn parse_limit(text: &str) -> Result<Duration> {
    let seconds: f64 = text.parse()?;
    ensure!((0.001..=1e6).contains(&seconds), "the limit must be from 0.001 to 1000000 seconds");
    Ok(Duration::from_secs_f64(seconds))
}

pub fn run(settings: &Settings) -> Result<()> {
    let mut instances = instances::read(&settings.list)?;
    let words = &settings.filter;
    instances.retain(|instance| words.is_empty() || words.iter().any(|word| instance.name.contains(word)));
    ensure!(!instances.is_empty(), "no instance is selected");
    fs::create_dir_all(&settings.work).with_context(|| settings.work.display().to_string())?;
    let minizinc = MiniZinc::new(&settings.minizinc, &settings.checker, &settings.work)?;
    let installed = minizinc.solvers()?;
    let solvers = settings.solvers.iter().map(|label| Solver::find(label, &installed, settings.globals.as_deref()));
    let race = Race { settings, solvers: solvers.collect::<Result<_>>()?, minizinc };

    if settings.flatten_only {
        return instances.iter().try_for_each(|instance| race.flatten(instance).map(drop));
    }
    let names = instances.iter().map(|instance| instance.name.as_str());
    let mut table = Table::new(&settings.solvers, names, settings.time_limit, settings.nodes);
    let mut out = io::stdout();
    writeln!(out, "{}", table.header())?;
    for instance in &instances {
        writeln!(out, "{}", table.add_row(&instance.name, race.row(instance)?))?;
    }
    writeln!(out, "{}", table.summary())?;
    if let Some(path) = &settings.cactus {
        let plot = cactus::plot(&table.times(), instances.len(), settings.time_limit.as_secs_f64());
        fs::write(path, plot).with_context(|| path.display().to_string())?;
    }
    ensure!(table.faults() == 0, "{} runs failed or gave a wrong answer", table.faults());
    Ok(())
}

struct Race<'a> {
    settings: &'a Settings,
    minizinc: MiniZinc,
    solvers: Vec<Solver>,
}

impl Race<'_> {
    fn flatten(&self, instance: &Instance) -> Result<Vec<Flattened>> {
        let context = |solver: &Solver| format!("flattening {} for {}", instance.name, solver.label);
        let flatten =
            |solver| self.minizinc.flatten(instance, solver, self.settings.no_sets).with_context(|| context(solver));
        self.solvers.iter().map(flatten).collect()
    }

    fn row(&self, instance: &Instance) -> Result<Vec<Cell>> {
        let files = self.flatten(instance)?;
        let goal = self.minizinc.goal(instance)?;
        let results: Vec<_> = (self.solvers.iter().zip(&files))
            .map(|(solver, flattened)| self.measure(instance, goal, solver, flattened))
            .collect();
        // Where the list has no answer, the solvers must still agree with the first that proved one.
        let proved = results.iter().flatten().find_map(|(claim, _)| match claim {
            Claim::Proved(answer) => Some(*answer),
            _ => None,
        });
        let known = instance.expected.or(proved);
        let judge =
            |(claim, cell): (Claim, Cell)| known.map_or(Ok(()), |known| claim.check(known, goal)).map(|()| cell);
        let cells = self.solvers.iter().zip(results).map(|(solver, result)| {
            result.and_then(judge).unwrap_or_else(|error| {
                eprintln!("{} on {}: {error:#}", solver.label, instance.name);
                Cell::Fault
            })
        });
        Ok(cells.collect())
    }

    fn measure(&self, instance: &Instance, goal: Goal, solver: &Solver, file: &Flattened) -> Result<(Claim, Cell)> {
        let Settings { time_limit, nodes, ref work, .. } = *self.settings;
        let run = solver.run(&file.flatzinc, time_limit, nodes, work)?;
        let transcript = Transcript::parse(&run.output);
        let claim = match &transcript.solution {
            None if transcript.is_complete => Claim::Proved(Answer::Unsatisfiable),
            None if run.time < time_limit / 2 => bail!("stopped early without an answer: {}", run.output.trim()),
            None => Claim::Nothing,
            Some(solution) => match (goal, self.minizinc.check(instance, file, solution)?) {
                (Goal::Satisfy, _) => Claim::Proved(Answer::Satisfiable),
                (_, Some(value)) if transcript.is_complete => Claim::Proved(Answer::Optimum(value)),
                (_, Some(value)) => Claim::Reached(value),
                (_, None) => bail!("the solution has no objective value"),
            },
        };
        let cell = match claim {
            Claim::Proved(_) if run.time <= time_limit => {
                Cell::Finished { seconds: run.time.as_secs_f64(), nodes_per_second: transcript.nodes_per_second() }
            }
            Claim::Reached(best) | Claim::Proved(Answer::Optimum(best)) => Cell::Unfinished { best: Some(best) },
            _ => Cell::Unfinished { best: None },
        };
        Ok((claim, cell))
    }
}
