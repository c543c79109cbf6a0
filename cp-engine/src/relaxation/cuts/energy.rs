//! Energy cuts: what the present tasks must use of a machine within a window is at most its capacity times the width.
//!
//! For each earliest start as the window's opening, a sweep finds the most overloaded close, in `O(n log n)`.

use super::inequality::{Inequality, float, least_value, product};
use super::{Affine, Cuts, Family, Machine, Point, TOLERANCE, Task};

/// The makespan, if given, is no less than the end of any present task. It then closes windows too.
pub(crate) fn energy(point: &Point, machine: &Machine, makespan: Option<&Affine>, cuts: &mut Cuts) {
    if cuts.is_exhausted() || machine.capacity <= 0 {
        return;
    }
    cuts.spend(10 * machine.tasks.len());
    let tasks = machine.tasks.iter().filter(|task| task.has_energy());
    let tasks: Vec<(&Task, f64)> = tasks.map(|task| (task, task.presence.value(point.values))).collect();
    let windows = Windows { capacity: machine.capacity.into(), tasks: &tasks };
    let mut openings: Vec<i128> = tasks.iter().map(|(task, _)| task.earliest_start.into()).collect();
    openings.sort_unstable();
    openings.dedup();

    // A window that opens after the makespan has a negative width, and no energy to make up for that.
    let mandatory = tasks.iter().filter(|(task, _)| task.is_mandatory(point.extents));
    let ends = mandatory.map(|(task, _)| i128::from(task.earliest_start) + i128::from(task.duration));
    let makespan = makespan.and_then(|it| Some((it, ends.chain(least_value(it, point.extents)).max()?)));
    // With all presences known, a fixed window has no column to cut on.
    let has_choices = tasks.iter().any(|(task, _)| !task.is_mandatory(point.extents));
    for opening in openings {
        if cuts.is_exhausted() {
            return;
        }
        if has_choices && let Some(close) = windows.most_overloaded(opening, cuts) {
            cuts.offer(point, Family::Energy, windows.inequality(opening, Some(close), &Affine::constant(close)));
        }
        if let Some((makespan, least)) = makespan {
            let opening = opening.min(least);
            cuts.spend(2 * tasks.len());
            if windows.overload(opening, makespan.value(point.values)) > TOLERANCE {
                cuts.offer(point, Family::Energy, windows.inequality(opening, None, makespan));
            }
        }
    }
}

/// The least time that a task runs after an opening, and the latest time at which that part of it begins.
fn part_after(task: &Task, opening: i128) -> (i128, i128) {
    let duration = i128::from(task.duration);
    ((i128::from(task.earliest_start) + duration - opening).clamp(0, duration), opening.max(task.latest_start.into()))
}

struct Windows<'a> {
    capacity: i128,
    /// With the value of each one's presence.
    tasks: &'a [(&'a Task, f64)],
}

impl Windows<'_> {
    /// By how much the energy after an opening exceeds the room before the makespan.
    fn overload(&self, opening: i128, makespan: f64) -> f64 {
        let energy =
            |&(task, presence): &(&Task, f64)| presence * task.demand as f64 * float(part_after(task, opening).0);
        self.tasks.iter().map(energy).sum::<f64>() - float(self.capacity) * (makespan - float(opening))
    }

    /// The close at which the energy is the greatest share of the room, if that is more than all of it.
    fn most_overloaded(&self, opening: i128, cuts: &mut Cuts) -> Option<i128> {
        // As the window widens, each task's energy within it grows at a constant rate for a while.
        let mut changes = Vec::new();
        for &(task, presence) in self.tasks.iter().filter(|task| task.1 > TOLERANCE) {
            let ((length, begin), rate) = (part_after(task, opening), presence * task.demand as f64);
            if length > 0 {
                changes.extend([(begin, rate), (begin + length, -rate)]);
            }
        }
        changes.sort_by_key(|change| change.0);
        cuts.spend(self.tasks.len() + 8 * changes.len());
        let (mut now, mut energy, mut rate) = (opening, 0.0, 0.0);
        let (mut best, mut greatest) = (None, 1.0 + TOLERANCE);
        for (time, change) in changes {
            energy += rate * float(time - now);
            (now, rate) = (time, rate + change);
            let share = energy / (float(self.capacity) * float(now - opening));
            if now > opening && share > greatest {
                (best, greatest) = (Some(now), share);
            }
        }
        best
    }

    /// The window ends at `end`, which is `close` or else is after every task.
    fn inequality(&self, opening: i128, close: Option<i128>, end: &Affine) -> Option<Inequality> {
        let mut cut = Inequality::default();
        cut.add_affine(-self.capacity, end)?;
        cut.add_constant(self.capacity, opening)?;
        for &(task, _) in self.tasks {
            let (length, begin) = part_after(task, opening);
            let within = close.map_or(length, |close| (close - begin).clamp(0, length));
            if within > 0 {
                cut.add_affine(product(within, task.demand.into())?, &task.presence)?;
            }
        }
        Some(cut)
    }
}
