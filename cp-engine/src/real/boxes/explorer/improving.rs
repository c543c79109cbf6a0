//! Looks for one solution, or for ever cheaper ones, by probing each box from a point.

use super::{Explorer, Found, Goal, Waiting};
use crate::real::boxes::Gap;
use crate::real::interval::Interval;

impl Explorer {
    /// The greatest cost that is still of interest.
    pub fn ceiling(&self) -> f64 {
        self.threshold(0.99)
    }

    /// The best cost less this share of the gap.
    fn threshold(&self, share: f64) -> f64 {
        self.best.map_or(f64::INFINITY, |best| (best - share * self.gap.at(best)).min(best.next_down()))
    }

    /// No solution in a box that has been examined costs less.
    pub fn settled_bound(&self) -> f64 {
        self.ceiling().min(self.least_dropped)
    }

    /// No solution in a waiting box costs less.
    pub fn waiting_bound(&self) -> f64 {
        let rank = self.frontier.first().map_or(f64::INFINITY, |first| first.rank);
        if rank <= f64::MIN / 2.0 { f64::NEG_INFINITY } else { rank }
    }

    pub fn gap(&self) -> Gap {
        self.gap
    }

    /// Whether a proved solution is enough of a gain to be given out.
    pub fn is_improved_by(&self, found: &Found) -> bool {
        self.best.is_none() || found.cost < Some(self.threshold(0.01))
    }

    /// Notes a solution that is about to be given out.
    pub fn accept(&mut self, found: Found) -> Found {
        if found.cost.is_some() {
            self.best = found.cost;
            let worthwhile = self.threshold(0.5);
            self.held.take_if(|held| held.0.cost >= Some(worthwhile));
        }
        found
    }

    pub(super) fn improve(&mut self, mut waiting: Waiting) -> Option<Found> {
        let is_hinted = !self.settings.hints.is_empty() && waiting.split.is_none() && self.best.is_none();
        if is_hinted && let Some(found) = self.probe_hints(&waiting.bounds).and_then(|found| self.offer(found)) {
            self.frontier.push(waiting);
            return Some(found);
        }
        let promising = self.space.relax(&mut waiting.bounds).ok()?;
        let waiting = self.follow_phases(waiting)?;
        let mut found = None;
        for point in promising.into_iter().chain([self.space.middle(&waiting.bounds)]) {
            if found.is_none() && self.is_worth_probing(&point) {
                found = self.space.probe(point, &waiting.bounds).and_then(|found| self.offer(found));
            }
        }
        if self.goal == Goal::Best {
            found = found.map(|found| self.polish(found, &waiting.bounds));
        }
        let choose = |explorer: &mut Explorer, is_finer: bool| {
            explorer.settings.bisection.choose(&mut explorer.space, &waiting.bounds, waiting.split, is_finer)
        };
        match choose(self, false).or_else(|| self.is_cost_open(&waiting.bounds).then(|| choose(self, true))?) {
            Some(real) => self.split(waiting, real),
            None => {
                let bounds = waiting.bounds;
                let least = self.space.system.cost(&bounds).0.lo();
                self.least_dropped = self.least_dropped.min(least.max(bounds[self.space.system.reals].lo()));
                let mut small = self.space.middle(&bounds);
                self.space.system.unknowns.iter().for_each(|&real| small[real] = bounds[real]);
                self.offer(Found::new(small, self.space.undecided()));
            }
        }
        found
    }

    /// Moving a point onto the constraints seldom makes it cheaper, but it is tried now and then.
    fn is_worth_probing(&mut self, point: &[Interval]) -> bool {
        self.best.is_none()
            || self.steps.is_multiple_of(8)
            || self.space.system.cost(point).0.lo() < self.threshold(0.01)
    }

    /// Whether the cost varies too much over `bounds` for the gap to close.
    fn is_cost_open(&mut self, bounds: &[Interval]) -> bool {
        let (cost, _) = self.space.system.cost(bounds);
        self.goal == Goal::Best && cost.width() > self.gap.at(cost.abs().lo()) / 4.0
    }

    /// Gives back a proved solution that is better than the last, and holds an unproved one.
    fn offer(&mut self, mut found: Found) -> Option<Found> {
        let (cost, is_defined) = self.space.system.cost(&found.bounds);
        found.cost = Some(cost.non_empty()?.hi()).filter(|_| self.goal == Goal::Best);
        if !is_defined {
            found.certainty = self.space.undecided();
        }
        let is_proved = found.certainty.is_proved();
        if self.best.is_some() && found.cost >= Some(self.threshold(if is_proved { 0.01 } else { 0.5 })) {
            return None;
        }
        if is_proved {
            return Some(found);
        }
        if self.held.as_ref().is_none_or(|held| found.cost < held.0.cost) {
            self.hold(found);
        }
        None
    }

    /// Walks downhill from a solution, by linear programs in a box that shrinks when a step fails.
    fn polish(&mut self, mut best: Found, bounds: &[Interval]) -> Found {
        let mut share = 0.5;
        for _ in 0..self.space.system.params.real_polishing_steps {
            let from = self.space.middle(&best.bounds);
            let mut reach = from.clone();
            for &real in &self.space.system.unknowns {
                let radius = share * bounds[real].width().min(1e3 + 1e3 * from[real].magnitude()).min(1e300);
                reach[real] = (from[real] + Interval::new(-radius, radius)).meet(self.space.allowed(real));
            }
            let Some(point) = self.space.descend(&reach, &from).filter(|_| share > 1e-8) else { break };
            let next = self.space.probe(point, &reach).filter(|next| next.certainty.is_proved());
            let cost = next.as_ref().map(|next| self.space.system.cost(&next.bounds));
            let cost = cost.and_then(|(cost, is_defined)| is_defined.then_some(cost.hi()));
            match next.filter(|_| cost.is_some() && cost < best.cost) {
                Some(next) => best = Found { cost, ..next },
                None => share /= 4.0,
            }
        }
        best
    }
}
