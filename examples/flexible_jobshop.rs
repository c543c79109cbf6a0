//! A job shop in which each step can run on one of several machines, at different speeds.

use std::error::Error;

use cp::prelude::*;

/// The machines that can do a step, each with the time that it takes.
type Step = &'static [(usize, u32)];

const MACHINES: usize = 3;
const JOBS: [&[Step]; 4] = [
    &[&[(0, 3), (1, 5)], &[(1, 4), (2, 2)], &[(0, 2), (2, 4)]],
    &[&[(0, 4), (2, 3)], &[(0, 6), (1, 3), (2, 5)]],
    &[&[(1, 2), (2, 6)], &[(0, 5), (1, 4)], &[(2, 3)]],
    &[&[(0, 2), (1, 3)], &[(1, 6), (2, 4)]],
];

model! {
    fn schedule(jobs: &[&[Step]], machines: usize) -> Schedule {
        let horizon: u32 = jobs.iter().copied().flatten().copied().flatten().map(|option| option.1).sum();
        var steps: [[task(0..=horizon, 0..=horizon); job.len()]; job in jobs];
        /// For each step, a task on each machine that can do it. One of them is present.
        var options: [[[optional_task(0..=horizon, time); (_, time) in *step]; step in *job]; job in jobs];

        let mut on_machine = vec![Vec::new(); machines];
        for (j, job) in jobs.iter().enumerate() {
            for (k, step) in job.iter().enumerate() {
                alternative(steps[j][k], &options[j][k]);
                for (option, &(machine, _)) in options[j][k].iter().zip(*step) {
                    on_machine[machine].push(*option);
                }
            }
            for pair in steps[j].windows(2) {
                pair[0].end <= pair[1].start;
            }
        }
        for (machine, tasks) in on_machine.iter().enumerate() {
            #[label("machine {machine}")]
            no_overlap(tasks);
        }
        minimize max(steps.iter().flatten().map(|step| step.end));
    }
}

fn main() -> Result<(), Box<dyn Error>> {
    let outcome = schedule(&JOBS, MACHINES)?.solve();
    for (j, (job, options)) in JOBS.iter().zip(&outcome.solution().ok_or("there is no schedule")?.options).enumerate() {
        let chosen = job.iter().copied().flatten().zip(options.iter().flatten()).filter(|(_, task)| task.present);
        let steps: Vec<_> =
            chosen.map(|((machine, _), task)| format!("m{machine} {}..{}", task.start, task.end)).collect();
        println!("job {j}: {}", steps.join(", "));
    }
    Ok(())
}

/// The best makespan over every order of dispatching the steps, and every choice of machines.
#[cfg(test)]
fn brute_force(jobs: [&[Step]; 4], job_ends: [u32; 4], machine_ends: [u32; MACHINES], best: &mut u32) {
    let makespan = job_ends.into_iter().max().unwrap();
    if jobs.iter().all(|steps| steps.is_empty()) {
        *best = makespan.min(*best);
    }
    for job in 0..jobs.len() {
        for &(machine, time) in jobs[job].first().copied().filter(|_| makespan < *best).unwrap_or_default() {
            let (mut jobs, mut job_ends, mut machine_ends) = (jobs, job_ends, machine_ends);
            let end = job_ends[job].max(machine_ends[machine]) + time;
            (jobs[job], job_ends[job], machine_ends[machine]) = (&jobs[job][1..], end, end);
            brute_force(jobs, job_ends, machine_ends, best);
        }
    }
}

#[test]
fn has_the_optimum_of_brute_force() {
    let (outcome, mut best) = (schedule(&JOBS, MACHINES).unwrap().solve(), u32::MAX);
    brute_force(JOBS, [0; 4], [0; MACHINES], &mut best);
    assert_eq!((outcome.status(), outcome.objective().unwrap().value()), (Status::Optimal, Some(best.into())));
}
