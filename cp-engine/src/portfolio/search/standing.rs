//! What a search has found and proved so far.

use super::Search;
use crate::MAX_VALUE;
use crate::portfolio::Status;
use crate::real::boxes::Gap;
use crate::tree_search::{Aim, Objective, RealStanding, TreeSearch};

impl Search {
    fn is_proof(&self) -> bool {
        self.is_exhausted() && self.options.shard.is_none_or(|(_, count)| count == 1)
    }

    /// What is known so far about the whole problem.
    pub fn status(&self) -> Status {
        let gap = self.options.reals.gap.unwrap_or(Gap::DEFAULT);
        let is_closed = self.is_near_enough
            || self.first_cost().is_some_and(|cost| cost.value == Some(cost.bound))
            || self
                .real_standing()
                .is_some_and(|it| it.best.is_some_and(|best| best.next_down() - it.bound() <= gap.at(best)));
        match (self.solutions > 0, self.is_proof()) {
            _ if matches!(self.options.aim, Aim::Exactly(_)) => Status::Optimal,
            (true, true) if is_closed => Status::Optimal,
            (true, _) => Status::Feasible,
            (false, true) => Status::Infeasible,
            (false, false) => Status::Unknown,
        }
    }

    pub(super) fn first_cost(&self) -> Option<Objective> {
        self.model.senses().next()?;
        let known = || self.trees().filter_map(|tree| tree.node.goals.first_cost());
        let (value, bound) = (known().filter_map(|cost| cost.value).min(), known().map(|cost| cost.bound).max());
        Some(Objective { value, bound: bound.unwrap_or(-MAX_VALUE) })
    }

    /// The best value and the proven bound of the first objective, if that is an integer. For a shard, the bound is of
    /// that shard.
    pub fn objective(&self) -> Option<Objective> {
        let sign = if self.model.senses().next()? { -1 } else { 1 };
        let Objective { value, bound } = self.first_cost().filter(|_| self.model.has_integer_objective())?;
        let bound = if self.unbounded.is_some() { -i64::MAX } else { bound };
        Some(Objective { value: value.map(|cost| sign * cost), bound: sign * bound })
    }

    /// The same for the first objective that is a real. If others come before it, its bound is of the solutions that
    /// are best in those.
    pub fn real_objective(&self) -> Option<Objective<f64>> {
        let Some(maximize) = self.model.real_sense() else { return self.decimal_objective() };
        let (known, signed) = (self.real_standing(), |cost: f64| if maximize { -cost } else { cost } + 0.0);
        let bound = known.filter(|_| self.unbounded.is_none()).map_or(f64::NEG_INFINITY, RealStanding::bound);
        Some(Objective { value: known.and_then(|known| known.best).map(signed), bound: signed(bound) })
    }

    /// What all threads know of a continuous cost. Each relies on what the others have examined.
    pub(super) fn real_standing(&self) -> Option<RealStanding> {
        self.trees().filter_map(TreeSearch::real_standing).reduce(|a, b| RealStanding {
            best: a.best.into_iter().chain(b.best).reduce(f64::min),
            settled_bound: a.settled_bound.min(b.settled_bound),
            open_bound: a.open_bound.max(b.open_bound),
            escape: a.escape.or(b.escape),
        })
    }

    fn decimal_objective(&self) -> Option<Objective<f64>> {
        let mut objectives = self.model.senses().zip(self.model.cost_places());
        let (maximize, places, cost) = objectives.find_map(|(sense, (places, cost))| Some((sense, places, cost?)))?;
        let is_first = places.start == 0;
        let best = self.best.as_ref().map(|best| cost.of(&best[places]));
        let is_settled = self.ended == Some(true) || matches!(self.options.aim, Aim::Exactly(_));
        let bound = match best {
            _ if self.unbounded.is_some() => f64::NEG_INFINITY,
            Some(best) if is_settled && self.waiting.is_empty() && !self.is_near_enough => best.0,
            _ if is_first => cost.of(&[self.first_cost()?.bound.max(cost.least)]).0,
            _ => cost.of(&[cost.least]).0,
        };
        // Adding zero turns -0 into 0.
        let signed = |cost: f64| if maximize { -cost } else { cost } + 0.0;
        Some(Objective { value: best.map(|best| signed(best.1)), bound: signed(bound) })
    }

    /// Whether the only objective is an exact real, and is within a gap that was set for reals.
    pub(super) fn is_within_real_gap(&self) -> bool {
        let is_sought = || matches!(self.options.aim, Aim::Best | Aim::First) && self.model.senses().count() == 1;
        let Some(gap) = self.options.reals.gap.filter(|_| is_sought()) else { return false };
        let is_near = |it: Objective<f64>| it.value.is_some_and(|value| (value - it.bound).abs() < gap.at(value));
        self.decimal_objective().is_some_and(is_near)
    }

    pub(super) fn is_within_gap(&self) -> bool {
        self.options.limits.gap.is_some_and(|gap| {
            let distance = |o: Objective| o.value.map(|value| (value.abs_diff(o.bound) as f64, value.abs() as f64));
            let real =
                || self.real_objective().and_then(|o| o.value.map(|value| ((value - o.bound).abs(), value.abs())));
            self.objective()
                .and_then(distance)
                .or_else(real)
                .is_some_and(|(left, value)| left > 0.0 && left <= gap * value)
        })
    }
}
