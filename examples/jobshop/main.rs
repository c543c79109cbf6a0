//! Schedules a job shop so that its last job ends as early as possible.
//!
//! ```text
//! cargo run --release --example jobshop -- [FILE [--instance NAME]] [--time-limit SECONDS] [--threads N] [--report PAGE]
//! ```

mod arguments;
mod gantt;
mod layouts;
mod reader;
mod shop;
mod taillard;
#[path = "../common/text.rs"]
mod text;
mod verify;

use std::error::Error;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Instant;

use arguments::{Command, Effort, USAGE};
use cp::observe::Report;
use cp::prelude::*;
use cp::search::StopHandle;
use shop::Shop;

model! {
    /// Each job's steps run in order, and each machine runs one step at a time.
    fn schedule(shop: &Shop) -> Schedule {
        let horizon = shop.total_duration();
        var start: [[0..=horizon; job.len()]; job in &shop.jobs];
        var makespan: shop.least_makespan()..=horizon;

        let mut on_machine = vec![Vec::new(); shop.machines];
        for (job, start) in shop.jobs.iter().zip(&start) {
            for (k, step) in job.iter().enumerate() {
                let next = if k + 1 < job.len() { start[k + 1] } else { makespan };
                start[k] + step.duration <= next;
                on_machine[step.machine].push((start[k], step.duration));
            }
        }
        for (machine, steps) in on_machine.iter().enumerate() {
            #[label("machine {machine}")]
            no_overlap(steps);
        }
        minimize makespan;
    }
}

fn main() -> ExitCode {
    match run(&mut io::stdout().lock()) {
        Ok(()) => ExitCode::SUCCESS,
        // Whoever reads the output has seen enough, as `head` does.
        Err(error) if error.downcast_ref().map(io::Error::kind) == Some(io::ErrorKind::BrokenPipe) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(out: &mut impl Write) -> Result<(), Box<dyn Error>> {
    let Command::Solve { file, instance, effort, report } = arguments::parse(std::env::args_os().skip(1))? else {
        return Ok(writeln!(out, "{USAGE}")?);
    };
    let resolved = |path: &Option<PathBuf>| path.as_ref()?.canonicalize().ok();
    if resolved(&file).is_some_and(|file| Some(file) == resolved(&report)) {
        return Err("the report would overwrite the shop's file".into());
    }
    let shop = match file {
        Some(path) => text::read(&path)
            .and_then(|text| reader::parse(&text, instance.as_deref()))
            .map_err(|error| format!("{}: {error}", path.display()))?,
        None => built_in(),
    };
    let interrupted = Arc::new(AtomicBool::new(false));
    signal_hook::flag::register(signal_hook::consts::SIGINT, interrupted.clone())?;
    solve(&shop, &effort, report.as_deref(), &interrupted.into(), out)
}

fn built_in() -> Shop {
    taillard::generate(10, 10, 1_234_567, 7_654_321)
}

fn solve(
    shop: &Shop,
    effort: &Effort,
    report: Option<&Path>,
    stop: &StopHandle,
    out: &mut impl Write,
) -> Result<(), Box<dyn Error>> {
    let title = format!("{} jobs on {} machines", shop.jobs.len(), shop.machines);
    writeln!(out, "{title}")?;
    let started = Instant::now();
    let mut solver = schedule(shop)?.solver().threads(effort.threads).stop_handle(stop);
    if let Some(limit) = effort.time_limit {
        solver = solver.time_limit(limit.saturating_sub(started.elapsed()));
    }
    if let Some(path) = report {
        let shop = shop.clone();
        solver = solver.report(Report::new(path).title(title))?.gantt(move |best| gantt::bars(&shop, &best.start));
    }
    let mut search = solver.solutions();
    for better in &mut search {
        writeln!(out, "{:8.2} s  makespan {}", started.elapsed().as_secs_f64(), better.makespan)?;
    }
    let outcome = search.outcome();
    let best = outcome.solution().ok_or("the search was stopped before it found a schedule")?;
    let makespan = verify::makespan(shop, &best.start).map_err(|fault| format!("the schedule is wrong: {fault}"))?;
    if makespan > best.makespan {
        return Err(format!("the schedule is wrong: it ends at {makespan}, not by {}", best.makespan).into());
    }
    writeln!(out, "\n{}\n{}", gantt::chart(shop, &best.start, makespan), outcome.stats())?;
    match outcome.objective().map(|objective| objective.bound()) {
        Some(bound) if bound < makespan => writeln!(out, "feasible makespan {makespan}, bound {bound}")?,
        _ => writeln!(out, "optimal makespan {makespan}")?,
    }
    if outcome.report_error().is_some() { Err("the report is not where it was asked for".into()) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;

    fn report(shop: &Shop, time_limit: Option<Duration>) -> Result<String, Box<dyn Error>> {
        let mut out = Vec::new();
        solve(shop, &Effort { time_limit, threads: 1 }, None, &StopHandle::new(), &mut out)?;
        Ok(String::from_utf8(out)?)
    }

    /// The best makespan over every order in which the steps can be dispatched.
    fn brute_force(shop: &Shop, done: &[usize], job_ends: &[i64], machine_ends: &[i64]) -> i64 {
        let after_next_step = |job: usize| {
            let step = shop.jobs[job].get(done[job])?;
            let (mut done, mut job_ends, mut machine_ends) = (done.to_vec(), job_ends.to_vec(), machine_ends.to_vec());
            let end = job_ends[job].max(machine_ends[step.machine]) + i64::from(step.duration);
            (done[job], job_ends[job], machine_ends[step.machine]) = (done[job] + 1, end, end);
            Some(brute_force(shop, &done, &job_ends, &machine_ends))
        };
        (0..shop.jobs.len()).filter_map(after_next_step).min().unwrap_or_else(|| *job_ends.iter().max().unwrap())
    }

    #[test]
    fn small_shops_have_the_optimum_of_brute_force() {
        for seed in 1..=20 {
            let shop = taillard::generate(3, 3, 1000 * seed, 777_777 * seed);
            let expected = format!("optimal makespan {}", brute_force(&shop, &[0; 3], &[0; 3], &[0; 3]));
            assert_eq!(report(&shop, None).unwrap().lines().last(), Some(&*expected));
        }
    }

    #[test]
    fn a_step_of_no_duration_needs_no_machine() {
        let shop = reader::parse("2 3\n0 9 1 0 2 0\n1 4 0 0 2 5\n", None).unwrap();
        assert!(report(&shop, None).unwrap().ends_with("optimal makespan 9\n"));
    }

    #[test]
    fn the_page_has_a_bar_for_each_step() {
        let shop = reader::parse("2 2\n0 3 1 4\n1 5 0 6\n", None).unwrap();
        let path = std::env::temp_dir().join(format!("jobshop-{}.html", std::process::id()));
        solve(&shop, &Effort::default(), Some(&path), &StopHandle::new(), &mut Vec::new()).unwrap();
        let page = std::fs::read_to_string(&path).unwrap();
        std::fs::remove_file(path).unwrap();
        assert_eq!(page.matches(r#"["machine "#).count(), 4);
        assert!(page.contains(r#"["machine 0","job 1",5,11]"#));
    }

    #[test]
    fn no_time_gives_no_schedule() {
        let error = report(&built_in(), Some(Duration::ZERO)).unwrap_err();
        assert_eq!(error.to_string(), "the search was stopped before it found a schedule");
    }
}
