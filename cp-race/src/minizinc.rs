//! Everything that the race asks of the `minizinc` program: listing solvers, flattening, and checking solutions.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, bail, ensure};
use serde_json::Value;

use crate::instances::Instance;
use crate::outcome::{Goal, Transcript};
use crate::solver::Solver;

/// Makes solutions print as data that the model accepts, whatever its own output item says.
const OUTPUT_AS_DATA: [&str; 3] = ["--output-mode", "dzn", "--output-objective"];

pub struct MiniZinc {
    program: PathBuf,
    version: String,
    /// Solves what remains of a model once a solution has been given to it.
    checker: String,
    work: PathBuf,
}

/// An instance compiled for one library.
pub struct Flattened {
    pub flatzinc: PathBuf,
    output_model: PathBuf,
}

impl MiniZinc {
    pub fn new(program: &Path, checker: &str, work: &Path) -> Result<MiniZinc> {
        let version = output_of(Command::new(program).arg("--version"))?;
        Ok(MiniZinc { program: program.into(), version, checker: checker.into(), work: work.into() })
    }

    fn command(&self) -> Command {
        Command::new(&self.program)
    }

    fn checker_on(&self, instance: &Instance) -> Command {
        let mut command = self.command();
        command.args(["--solver", &self.checker, "-G", "std"]).args(&instance.files);
        command
    }

    /// The configurations of the installed solvers.
    pub fn solvers(&self) -> Result<Vec<Value>> {
        serde_json::from_str(&output_of(self.command().arg("--solvers-json"))?).context("MiniZinc's list of solvers")
    }

    pub fn goal(&self, instance: &Instance) -> Result<Goal> {
        let interface = output_of(self.checker_on(instance).arg("--model-interface-only"))?;
        match serde_json::from_str::<Value>(&interface).context("MiniZinc's model interface")?["method"].as_str() {
            Some("sat") => Ok(Goal::Satisfy),
            Some("min") => Ok(Goal::Minimize),
            Some("max") => Ok(Goal::Maximize),
            _ => bail!("MiniZinc's model interface names no method"),
        }
    }

    /// Compiles the instance, unless the work folder has it from the same MiniZinc, library, model and data.
    pub fn flatten(&self, instance: &Instance, solver: &Solver, without_sets: bool) -> Result<Flattened> {
        let library = solver.globals.as_ref().unwrap_or(&solver.id);
        let folder = self.work.join(library.replace(['/', '\\'], "_") + if without_sets { "-nosets" } else { "" });
        let file = |extension: &str| folder.join(format!("{}.{extension}", instance.name));
        let format = if solver.reads_json { "fzn.json" } else { "fzn" };
        let flattened = Flattened { flatzinc: file(format), output_model: file(&format!("{format}.ozn")) };
        let stamp = file(&format!("{format}.stamp"));
        let fingerprint = self.fingerprint(instance, solver)?.to_string();
        if fs::read_to_string(&stamp).is_ok_and(|old| old == fingerprint) && flattened.flatzinc.exists() {
            return Ok(flattened);
        }
        fs::create_dir_all(&folder)?;
        fs::write(&stamp, "")?;
        let mut command = self.command();
        command.args(["-c", "--solver", &solver.id]).args(OUTPUT_AS_DATA).args(&instance.files);
        command.args(solver.globals.iter().flat_map(|globals| ["-G", globals]));
        if without_sets {
            let include = folder.join("without-sets.mzn");
            fs::write(&include, "include \"nosets.mzn\";\n")?;
            command.arg(include);
        }
        output_of(command.arg("--fzn").arg(&flattened.flatzinc).arg("--ozn").arg(&flattened.output_model))?;
        fs::write(&stamp, fingerprint)?;
        Ok(flattened)
    }

    fn fingerprint(&self, instance: &Instance, solver: &Solver) -> Result<u64> {
        let mut hasher = DefaultHasher::new();
        self.version.hash(&mut hasher);
        let library = match &solver.globals {
            Some(globals) => Some(PathBuf::from(globals)).filter(|folder| folder.is_dir()),
            None => solver.library.clone(),
        };
        for path in instance.files.iter().chain(&library) {
            hash_contents(path, &mut hasher).with_context(|| path.display().to_string())?;
        }
        Ok(hasher.finish())
    }

    /// Gives a solver's solution back to the model as data. Returns its objective value, if the model has one.
    pub fn check(&self, instance: &Instance, flattened: &Flattened, assignments: &str) -> Result<Option<i64>> {
        let (raw, data) = (self.work.join("solution.raw"), self.work.join("solution.dzn"));
        fs::write(&raw, format!("{assignments}----------\n"))?;
        let printed = output_of(self.command().arg("--ozn-file").arg(&flattened.output_model).stdin(File::open(raw)?))?;
        let solution = Transcript::parse(&printed).solution.context("MiniZinc cannot read the solution")?;
        let variables: Vec<_> = solution.lines().filter(|line| !line.starts_with("_objective =")).collect();
        fs::write(&data, variables.join("\n"))?;

        let verdict = output_of(self.checker_on(instance).arg(&data).args(OUTPUT_AS_DATA))?;
        let accepted = Transcript::parse(&verdict).solution.context("the solution does not satisfy the model")?;
        let (claimed, actual) = (objective_of(&solution)?, objective_of(&accepted)?);
        if let (Some(claimed), Some(actual)) = (claimed, actual) {
            ensure!(claimed == actual, "the solution's objective is {actual}, not {claimed}");
        }
        Ok(claimed)
    }
}

fn objective_of(solution: &str) -> Result<Option<i64>> {
    let value = solution.lines().find_map(|line| line.strip_prefix("_objective = ")?.strip_suffix(';'));
    value.map(|value| value.parse().with_context(|| format!("the objective {value} is not an integer"))).transpose()
}

fn hash_contents(path: &Path, hasher: &mut DefaultHasher) -> std::io::Result<()> {
    path.file_name().hash(hasher);
    if !path.is_dir() {
        return fs::read(path).map(|contents| contents.hash(hasher));
    }
    let mut entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>()?;
    entries.sort();
    entries.iter().try_for_each(|entry| hash_contents(entry, hasher))
}

fn output_of(command: &mut Command) -> Result<String> {
    let output = command.output().with_context(|| format!("cannot run {}", command.get_program().display()))?;
    ensure!(output.status.success(), "{command:?} failed: {}", String::from_utf8_lossy(&output.stderr).trim());
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}
