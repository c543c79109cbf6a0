//! Follows the user's hints and phases. With an objective they lead only to the first solution: the proof needs the
//! boxes in the order of their bounds.

use super::{Explorer, Found, Goal, Waiting};
use crate::real::interval::Interval;

impl Explorer {
    /// Splits a box as the first unfinished phase says, or else gives it back.
    pub(super) fn follow_phases(&mut self, waiting: Waiting) -> Option<Waiting> {
        let mut phases = self.settings.phases.iter().filter(|_| self.best.is_none());
        let chosen = phases.find_map(|phase| Some((phase.choose(&self.space, &waiting.bounds)?, phase.is_reverse)));
        let Some((real, is_reverse)) = chosen else { return Some(waiting) };
        let [mut first, mut second] = self.halves(waiting, real);
        if is_reverse {
            (first, second) = (second, first);
        }
        for mut half in [second, first] {
            if self.goal == Goal::Best {
                half.rank = super::rank_without_bound(half.bounds[real]);
            }
            self.frontier.push(half);
        }
        None
    }

    /// A proved solution at the hinted values or near them, if one is easy to find from `bounds`.
    pub(super) fn probe_hints(&mut self, bounds: &[Interval]) -> Option<Found> {
        let space = &mut self.space;
        let allowed = |real: usize| bounds[real].meet(space.allowed(real)).non_empty();
        let hints = self.settings.hints.iter().filter_map(|&(x, value)| {
            let (real, range) = space.place(x).and_then(|real| Some((real, allowed(real)?)))?;
            Some((real, Interval::point(value.clamp(range.lo(), range.hi())).non_empty()?))
        });
        let hints: Vec<(usize, Interval)> = hints.collect();
        let pinned = |bounds: &[Interval]| {
            let mut bounds = bounds.to_vec();
            hints.iter().for_each(|&(real, value)| bounds[real] = value);
            bounds
        };
        // A probe moves the wide variables first, so the hinted ones stay unless they must give way.
        let start = pinned(bounds);
        let found = space.probe(space.middle(&start), &start).filter(|found| found.certainty.is_proved())?;
        // It also rounds to short binary fractions, which most hints are not.
        let exact = space.exact_solution(&pinned(&found.bounds));
        Some(Found { bounds: exact.unwrap_or(found.bounds), ..found })
    }
}
