//! Schedules a project whose jobs share resources, so that it ends as early as possible.
//!
//! ```text
//! cargo run --release --example project -- [FILE.sm]
//! ```

mod psplib;
#[path = "../common/text.rs"]
#[allow(dead_code, reason = "other examples use the rest")]
mod text;

use std::error::Error;
use std::ffi::OsString;
use std::process::ExitCode;
use std::time::Duration;

use cp::prelude::*;

const BUILT_IN: &str = include_str!("house.sm");
const USAGE: &str = "\
usage: project [FILE.sm]

FILE.sm is a project in PSPLIB's single-mode format. Without it, a built-in project is solved.";

#[derive(Debug)]
struct Job {
    duration: u32,
    /// How much of each resource it uses while it runs.
    demands: Vec<u32>,
    successors: Vec<usize>,
}

#[derive(Debug)]
struct Project {
    jobs: Vec<Job>,
    capacities: Vec<u32>,
}

model! {
    fn plan(project: &Project) -> Plan {
        let horizon: u64 = project.jobs.iter().map(|job| u64::from(job.duration)).sum();
        var tasks: [task(0..=horizon, job.duration); job in &project.jobs];

        for (first, job) in project.jobs.iter().enumerate() {
            for &second in &job.successors {
                #[label("job {} before job {}", first + 1, second + 1)]
                tasks[first].end <= tasks[second].start;
            }
        }
        for (resource, capacity) in project.capacities.iter().enumerate() {
            #[label("resource {}", resource + 1)]
            cumulative(&tasks, project.jobs.iter().map(|job| job.demands[resource]), capacity);
        }
        minimize max(tasks.iter().map(|task| task.end));
    }
}

/// The project that the arguments name, or `None` if they ask for help.
fn choose(arguments: &[OsString]) -> Result<Option<Project>, String> {
    match arguments {
        _ if arguments.iter().any(|argument| argument == "--help" || argument == "-h") => Ok(None),
        [] => psplib::parse(BUILT_IN).map(Some),
        [option, ..] if option.as_encoded_bytes().starts_with(b"-") => {
            Err(format!("unknown option {option:?}\n{USAGE}"))
        }
        [path] => {
            let project = text::read(path.as_ref()).and_then(|text| psplib::parse(&text));
            project.map(Some).map_err(|error| format!("{}: {error}", path.display()))
        }
        [_, extra, ..] => Err(format!("{extra:?} is one argument too many\n{USAGE}")),
    }
}

fn run() -> Result<(), Box<dyn Error>> {
    let Some(project) = choose(&std::env::args_os().skip(1).collect::<Vec<_>>())? else {
        println!("{USAGE}");
        return Ok(());
    };
    let problem = plan(&project)?;
    let outcome = problem.solver().time_limit(Duration::from_secs(60)).solve();
    if outcome.status() == Status::Infeasible {
        return Err(problem.explain().map_or("there is no plan".into(), |conflict| conflict.to_string()).into());
    }
    let best = outcome.solution().ok_or("no plan was found in a minute")?;
    for (number, task) in (1..).zip(&best.tasks) {
        println!("job {number:>3}: {:>4} to {:>4}", task.start, task.end);
    }
    println!("{:?} makespan {}", outcome.status(), best.tasks.iter().map(|task| task.end).max().unwrap_or(0));
    Ok(())
}

fn main() -> ExitCode {
    run().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// The best makespan over every order of the jobs, each started as early as those before it allow.
#[cfg(test)]
fn brute_force(project: &Project, starts: &mut [Option<u32>]) -> u32 {
    let (jobs, mut best) = (&project.jobs, None);
    let end = |starts: &[Option<u32>], job: usize| Some(starts[job]? + jobs[job].duration);
    for job in 0..jobs.len() {
        let before = (0..jobs.len()).filter(|other| jobs[*other].successors.contains(&job));
        let ready = before.map(|other| end(starts, other)).try_fold(0, |ready, end| Some(end?.max(ready)));
        let (Some(ready), None) = (ready, starts[job]) else { continue };
        let has_room = |time: u32| {
            let running =
                (0..jobs.len()).filter(|other| starts[*other] <= Some(time) && Some(time) < end(starts, *other));
            let load = |r: usize| running.clone().chain([job]).map(|other| jobs[other].demands[r]).sum::<u32>();
            project.capacities.iter().enumerate().all(|(r, capacity)| load(r) <= *capacity)
        };
        starts[job] = (ready..).find(|start| (*start..start + jobs[job].duration).all(has_room));
        best = best.into_iter().chain([brute_force(project, starts)]).min();
        starts[job] = None;
    }
    best.or_else(|| (0..jobs.len()).filter_map(|job| end(starts, job)).max()).unwrap()
}

#[test]
fn the_built_in_project_has_the_optimum_of_brute_force() {
    let project = psplib::parse(BUILT_IN).unwrap();
    let outcome = plan(&project).unwrap().solve();
    assert_eq!(outcome.status(), Status::Optimal);
    assert_eq!(outcome.objective().unwrap().value(), Some(brute_force(&project, &mut [None; 12]).into()));
}

#[test]
fn an_option_is_not_taken_for_a_file() {
    let chosen = |line: &str| choose(&line.split_whitespace().map(OsString::from).collect::<Vec<_>>());
    assert!(["--help", "-h", "a.sm --help"].into_iter().all(|line| matches!(chosen(line), Ok(None))));
    for (line, cause) in [("--fast", "unknown option"), ("a.sm b.sm", "\"b.sm\" is one argument too many")] {
        assert!(chosen(line).is_err_and(|error| error.starts_with(cause)), "{line}");
    }
}
