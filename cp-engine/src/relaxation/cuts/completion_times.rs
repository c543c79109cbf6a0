//! Completion time cuts (Queyranne, 1993): tasks that share a machine cannot all be early.
//!
//! Take mandatory tasks that start at `r` or later, with a total energy of `E`, on a capacity of `C`. Their centre of
//! energy is earliest if they fill the machine from `r` on, so `sum of energy * midpoint >= E * (r + E / 2C)`. For each
//! `r` the most violated set is among those of the first tasks by midpoint. The same holds backwards from a deadline.

use super::inequality::{Inequality, add_product, float, product};
use super::{Cuts, Family, Machine, Point, TOLERANCE, Task};

pub(crate) fn completion_times(point: &Point, machine: &Machine, cuts: &mut Cuts) {
    if machine.capacity <= 0 {
        return;
    }
    for direction in [1, -1] {
        if cuts.is_exhausted() {
            return;
        }
        cuts.spend(20 * machine.tasks.len());
        let tasks = machine.tasks.iter().filter(|task| task.has_energy() && task.is_mandatory(point.extents));
        let mut jobs: Vec<Job> = tasks.map(|task| Job::new(point, task, direction)).collect();
        jobs.sort_by(|a, b| a.midpoint.total_cmp(&b.midpoint));
        let mut releases: Vec<i128> = jobs.iter().map(|job| job.release).collect();
        releases.sort_unstable();
        releases.dedup();
        for release in releases {
            if cuts.is_exhausted() {
                return;
            }
            cuts.spend(3 * jobs.len());
            let released = jobs.iter().filter(|job| job.release >= release);
            if let Some(count) = most_violated(released.clone(), release, machine.capacity as f64) {
                let cut = inequality(released.take(count), machine.capacity.into(), direction);
                cuts.offer(point, Family::CompletionTime, cut);
            }
        }
    }
}

/// A task with its least duration and demand, in a time that runs forwards (1) or backwards (-1).
struct Job<'a> {
    task: &'a Task,
    release: i128,
    energy: i128,
    midpoint: f64,
}

impl<'a> Job<'a> {
    fn new(point: &Point, task: &'a Task, direction: i128) -> Job<'a> {
        let duration = i128::from(task.duration);
        Job {
            task,
            release: if direction > 0 { task.earliest_start.into() } else { -i128::from(task.latest_start) - duration },
            energy: duration * i128::from(task.demand),
            midpoint: float(direction) * (task.start.value(point.values) + task.duration as f64 / 2.0),
        }
    }
}

/// How many of the first jobs give the deepest cut.
fn most_violated<'a>(jobs: impl Iterator<Item = &'a Job<'a>>, release: i128, capacity: f64) -> Option<usize> {
    let (mut total, mut moment, mut squares) = (0.0, 0.0, 0.0);
    let (mut best, mut deepest) = (None, 100.0 * TOLERANCE);
    for (index, job) in jobs.enumerate() {
        let energy = float(job.energy);
        total += energy;
        moment += energy * (job.midpoint - float(release));
        squares += energy * energy;
        let efficacy = (total * total / (2.0 * capacity) - moment) / squares.sqrt();
        if efficacy > deepest {
            (best, deepest) = (Some(index + 1), efficacy);
        }
    }
    best
}

/// The inequality times `2C`, which makes it integral.
fn inequality<'a>(jobs: impl Iterator<Item = &'a Job<'a>>, capacity: i128, direction: i128) -> Option<Inequality> {
    let (mut cut, mut total, mut release) = (Inequality::default(), 0, i128::MAX);
    for job in jobs {
        let weight = product(-direction * capacity, job.energy)?;
        cut.add_affine(product(2, weight)?, &job.task.start)?;
        cut.add_constant(weight, job.task.duration.into())?;
        total = add_product(total, 1, job.energy)?;
        release = release.min(job.release);
    }
    cut.add_constant(total, add_product(total, 2 * capacity, release)?)?;
    Some(cut)
}
