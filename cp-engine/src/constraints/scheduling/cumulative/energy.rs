//! Overload checking and time-table edge finding, in O(n²) (Vilím, 2011; Schutt, Feydy and Stuckey, 2013).
//!
//! The work in a stretch of time is that of the tasks wholly inside it, and the compulsory parts of the others. A
//! reason asks of each task only that it overlaps the stretch as much, and drops those that the slack pays for.

use super::{Loading, Resource};
use crate::arithmetic::{IntRange, MAX_VALUE};
use crate::constraints::scheduling::activity::Window;
use crate::kernel::propagation::{Context, Cost, Explainer, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Store};

pub(super) struct Energy {
    resource: Resource,
    loading: Loading,
    /// The tasks that use something, latest start first.
    seen: Vec<Seen>,
    ends: Vec<i64>,
    /// For each of `seen`, the best new start, with the stretch that it comes from.
    pushes: Vec<(i64, Stretch)>,
}

#[derive(Clone, Copy)]
struct Seen {
    index: usize,
    window: Window,
    height: i64,
    /// The work of all compulsory parts before its earliest start.
    work_before: i64,
}

#[derive(Clone, Copy, Default)]
struct Stretch {
    from: i64,
    to: i64,
}

/// How much of the compulsory part of `window` is before `time`.
fn compulsory_before(window: Window, time: i64) -> i64 {
    (window.earliest_end().min(time) - window.latest_start()).max(0)
}

impl Energy {
    pub fn new(resource: Resource, loading: Loading) -> Energy {
        Energy { resource, loading, seen: Vec::new(), ends: Vec::new(), pushes: Vec::new() }
    }

    /// Whether every amount of work fits in 64 bits.
    pub fn can_measure(resource: &Resource, store: &Store) -> bool {
        let times = resource.tasks.iter().flat_map(|task| [store.range(task.start), store.range(task.end)]);
        let horizon = times.fold(IntRange::point(0), IntRange::hull);
        let height: i64 = resource.demands.iter().chain([&resource.capacity]).map(|x| store.max(*x).abs()).sum();
        height.saturating_mul(horizon.hi - horizon.lo) <= MAX_VALUE
    }

    fn work_before(&self, time: i64) -> i64 {
        self.seen.iter().map(|task| task.height * compulsory_before(task.window, time)).sum()
    }

    fn look(&mut self, is_mirrored: bool, cx: &Context) {
        let tasks = self.resource.demands.iter().enumerate().map(|(index, demand)| {
            let window = self.resource.task(index, is_mirrored).window(cx);
            Seen { index, window, height: cx.min(*demand), work_before: 0 }
        });
        self.seen.clear();
        self.seen.extend(
            tasks.filter(|task| {
                task.height > 0 && (1..=task.window.end - task.window.start).contains(&task.window.length)
            }),
        );
        self.seen.sort_unstable_by_key(|task| -task.window.start);
        for at in 0..self.seen.len() {
            self.seen[at].work_before = self.work_before(self.seen[at].window.start);
        }
        self.ends.clear();
        self.ends.extend(self.seen.iter().map(|task| task.window.end));
        self.ends.sort_unstable();
        self.ends.dedup();
        self.pushes.clear();
        self.pushes.extend(self.seen.iter().map(|task| (task.window.start, Stretch::default())));
    }

    /// Goes through the stretches that end at `to`, and gives one that is overloaded.
    fn scan(&mut self, to: i64, capacity: i64) -> Option<Stretch> {
        let (compulsory, mut free) = (self.work_before(to), 0);
        // Of the tasks that may leave the stretch, the one that adds the most work if it starts first.
        let (mut most, mut greediest) = (0, 0);
        for (at, task) in self.seen.iter().enumerate().skip_while(|(_, task)| task.window.start >= to) {
            let (window, stretch) = (task.window, Stretch { from: task.window.start, to });
            let added = task.height * (window.earliest_end().min(to) - window.start - compulsory_before(window, to));
            if window.end <= to {
                free += added;
            } else if added > most {
                (most, greediest) = (added, at);
            }
            let room = capacity * (to - stretch.from) - free - (compulsory - task.work_before);
            if room < 0 {
                return Some(stretch);
            }
            if most > room {
                let pushed = self.seen[greediest];
                let start = to - compulsory_before(pushed.window, to) - room / pushed.height;
                if start > self.pushes[greediest].0 {
                    self.pushes[greediest] = (start, stretch);
                }
            }
        }
        None
    }

    /// Adds that the tasks overload `stretch`, given that `pushed`, a task and an overlap, is so far into it.
    fn explain_overload(&self, stretch: Stretch, pushed: Option<(usize, i64)>, is_mirrored: bool, why: &mut Explainer) {
        let Stretch { from, to } = stretch;
        let others = self.seen.iter().filter(|task| pushed.is_none_or(|(at, _)| self.seen[at].index != task.index));
        let overlap =
            |w: Window| w.length.min(to - from).min(w.earliest_end() - from).min(to - w.latest_start()).max(0);
        let mut slack = others.clone().map(|task| task.height * overlap(task.window)).sum::<i64>() - 1;
        slack += pushed.map_or(0, |(at, overlap)| self.seen[at].height * overlap);
        slack -= why.max(self.resource.capacity) * (to - from);
        why.add_max(self.resource.capacity);
        for task in others {
            let (overlap, length) = (overlap(task.window), task.window.length);
            if task.height * overlap <= slack {
                slack -= task.height * overlap;
            } else {
                let window = Window { start: from + overlap - length, length, end: to - overlap + length };
                self.resource.task(task.index, is_mirrored).explain(window, why);
                why.add(self.resource.demands[task.index].at_least(task.height));
            }
        }
    }

    fn push(&self, at: usize, is_mirrored: bool, cx: &mut Context) -> Result<(), Contradiction> {
        let (Seen { index, window, height, .. }, (start, stretch)) = (self.seen[at], self.pushes[at]);
        let task = self.resource.task(index, is_mirrored);
        let reason = because(|why| {
            let overlap = stretch.to - start + 1;
            self.explain_overload(stretch, Some((at, overlap)), is_mirrored, why);
            why.add(task.start.at_least(stretch.from + overlap - window.length));
            why.extend([task.duration.at_least(window.length), self.resource.demands[index].at_least(height)]);
        });
        cx.set_min(task.start, start, reason)
    }
}

impl Propagator for Energy {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.resource.subscribe(to);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        for is_mirrored in [false, true] {
            self.look(is_mirrored, cx);
            let capacity = cx.max(self.resource.capacity);
            if let Some(stretch) = (0..self.ends.len()).find_map(|at| self.scan(self.ends[at], capacity)) {
                return Err(cx.fail(because(|why| self.explain_overload(stretch, None, is_mirrored, why))));
            }
            if self.loading < Loading::EdgeFinding {
                break;
            }
            (0..self.seen.len()).try_for_each(|at| self.push(at, is_mirrored, cx))?;
        }
        Ok(Progress::Partial)
    }
}
