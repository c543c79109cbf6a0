//! The violation of `cumulative`: the area of the load above the capacity. An update of a task takes linear time.

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::violation::{Violation, Wish, from_anywhere};

/// A task's start, end and demand, unless it takes nothing.
fn usage(task: &[i64]) -> Option<(i64, i64, i64)> {
    (task[2] == 1 && task[1] > 0 && task[3] > 0).then(|| (task[0], task[0] + task[1], task[3]))
}

fn negatives(task: &[i64]) -> i128 {
    i128::from(task[1] < 0) + i128::from(task[3] < 0)
}

/// The arguments are the capacity, and then the start, duration, presence and demand of each task.
pub(super) struct Overload {
    total: i128,
    tasks: usize,
    /// Times at which there was an overload.
    peaks: Vec<i64>,
    /// Times at which the load changes, with the change.
    events: Vec<(i64, i64)>,
}

impl Overload {
    pub fn boxed(values: &[i64]) -> Box<dyn Violation> {
        let mut overload = Overload { total: 0, tasks: values.len() / 4, peaks: Vec::new(), events: Vec::new() };
        overload.recompute(values);
        Box::new(overload)
    }

    /// Calls `visit` with the start, length and load of each stretch of `from..to`, for the tasks but the `skipped` one.
    fn sweep(
        &mut self,
        values: &[i64],
        (from, to): (i64, i64),
        skipped: usize,
        mut visit: impl FnMut(i64, i128, i128),
    ) {
        self.events.clear();
        self.events.push((to, 0));
        for (at, task) in values[1..].chunks_exact(4).enumerate() {
            if task[0] < to && task[0] + task[1] > from && at != skipped {
                let events =
                    usage(task).map(|(start, end, demand)| [(start.max(from), demand), (end.min(to), -demand)]);
                self.events.extend(events.into_iter().flatten());
            }
        }
        self.events.sort_unstable();
        let (mut time, mut load) = (from, 0);
        for &(next, change) in &self.events {
            if next > time {
                visit(time, i128::from(next) - i128::from(time), load);
            }
            (time, load) = (next, load + i128::from(change));
        }
    }

    fn recompute(&mut self, values: &[i64]) {
        let (capacity, mut peaks) = (i128::from(values[0].max(0)), Vec::new());
        let mut total = i128::from(values[0] < 0) + values[1..].chunks(4).map(negatives).sum::<i128>();
        self.sweep(values, (i64::MIN, i64::MAX), usize::MAX, |time, length, load| {
            total += length * (load - capacity).max(0);
            peaks.extend((load > capacity).then_some(time));
        });
        (self.total, self.peaks) = (total, peaks);
    }

    /// What `task` adds to the violation of the tasks but the one at `at`.
    fn share(&mut self, values: &[i64], at: usize, task: &[i64]) -> i128 {
        let (capacity, mut share) = (i128::from(values[0].max(0)), negatives(task));
        if let Some((start, end, demand)) = usage(task).map(|(start, end, demand)| (start, end, i128::from(demand))) {
            let add = |_, length: i128, load: i128| share += length * (load + demand - capacity).clamp(0, demand);
            self.sweep(values, (start, end), at, add);
        }
        share
    }

    /// The tasks that run at some time with an overload.
    fn peak(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<Vec<usize>> {
        let usage_of = |at: usize| usage(&values[1 + 4 * at..]);
        // The peaks are found anew only when some in a row have proved stale.
        for attempt in 0..=4 {
            if attempt == 4 || self.peaks.is_empty() {
                self.recompute(values);
            }
            let place = from_anywhere(self.peaks.len(), rng).next()?;
            let time = self.peaks[place];
            let runs = |at: &usize| usage_of(*at).is_some_and(|(start, end, _)| start <= time && time < end);
            let running: Vec<usize> = (0..self.tasks).filter(runs).collect();
            if running.iter().map(|at| i128::from(values[4 + 4 * at])).sum::<i128>() > values[0].max(0).into() {
                return Some(running);
            }
            self.peaks.swap_remove(place);
        }
        None
    }
}

impl Violation for Overload {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        let Some((at, changed)) = place.checked_sub(1).map(|it| (it / 4, it % 4)) else {
            return self.recompute(values);
        };
        let now = &values[1 + 4 * at..][..4];
        let before: [i64; 4] = std::array::from_fn(|part| if part == changed { old } else { now[part] });
        self.total += self.share(values, at, now) - self.share(values, at, &before);
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        self.total
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let running = self.peak(values, rng)?;
        let [own, other] = [(); 2].map(|()| 1 + 4 * running[rng.random_range(0..running.len())]);
        Some(match rng.random_range(0..8) {
            0 => (0, Wish::AtLeast(running.iter().map(|at| values[4 + 4 * at]).fold(0, i64::saturating_add))),
            1 => (own + rng.random_range(1..4), Wish::Other),
            2 | 3 => (own, Wish::Other),
            4 | 5 => (own, Wish::AtLeast(values[other] + values[other + 1])),
            _ => (own, Wish::AtMost(values[other] - values[own + 1])),
        })
    }

    fn effort(&self) -> usize {
        64 + self.tasks
    }
}
