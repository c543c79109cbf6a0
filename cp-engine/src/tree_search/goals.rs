//! Branch and bound: after each solution, only better ones are allowed.

use std::ops::Range;
use std::sync::Arc;

use super::Objective;
use crate::MAX_VALUE;
use crate::kernel::store::{Lit, Store, View};
use crate::model::Model;

/// Which solutions to give.
#[derive(Clone, Default)]
pub(crate) enum Aim {
    /// All of them or, with objectives, each that is lexicographically better.
    #[default]
    Best,
    /// The same, but the caller will stop at the first if there is no objective.
    First,
    Step(u64),
    Cut(Arc<dyn Fn(i64) -> i64 + Send + Sync>),
    Pareto,
    /// All those that have these costs.
    Exactly(Vec<i64>),
    /// Any, whatever it costs.
    Any,
}

#[derive(Default)]
pub(crate) struct Goals {
    aim: Aim,
    /// What to minimise, most important first.
    costs: Vec<View>,
    /// The places among them of each objective's digits.
    places: Vec<Range<usize>>,
    /// The first objective is this times the first cost, unless it is a real.
    sign: i64,
    is_real: bool,
    /// The costs of the last solution, if there is one.
    last: Vec<i64>,
    /// The least first cost of any solution so far.
    best: Option<i64>,
    /// The greatest first cost that the next solution may have, if one literal says all that is asked of it.
    ceiling: Option<i64>,
    /// The lower bound of the first cost, among the solutions that are still allowed.
    bound: i64,
    /// The cost that the last solution improved, and by how much the next one should try to.
    stride: (usize, i64),
    /// How many solutions in a row came easily.
    streak: u32,
    failures_at_last: u64,
    easy_failures: u64,
    short_streak: u32,
    long_streak: u32,
}

impl Goals {
    pub fn new(aim: Aim, costs: Vec<View>, model: &Model, store: &Store) -> Goals {
        let sign = model.senses().next().map_or(0, |maximize| if maximize { -1 } else { 1 });
        let (places, is_real) = (model.cost_places().map(|cost| cost.0).collect(), !model.has_integer_objective());
        if matches!(aim, Aim::Any) {
            return Goals { aim, ..Goals::default() };
        }
        if let Aim::Exactly(values) = &aim {
            let best = values.first().copied();
            return Goals { sign, is_real, best, bound: best.unwrap_or(0), aim, ..Goals::default() };
        }
        let bound = costs.first().map_or(-MAX_VALUE, |cost| store.min(*cost));
        Goals {
            bound,
            aim,
            costs,
            places,
            sign,
            is_real,
            easy_failures: store.params.easy_failures,
            short_streak: if store.params.objective_probing { store.params.short_streak } else { u32::MAX },
            long_streak: store.params.long_streak,
            ..Goals::default()
        }
    }

    /// Whether there is nothing to improve, so that the search enumerates.
    pub fn is_empty(&self) -> bool {
        self.costs.is_empty()
    }

    /// The state of the first cost, if there is one.
    pub fn first_cost(&self) -> Option<Objective> {
        let bound =
            [self.best, self.ceiling.map(|ceiling| ceiling + 1)].into_iter().flatten().fold(self.bound, i64::min);
        (self.sign != 0).then_some(Objective { value: self.best, bound })
    }

    /// The state of the first objective, if that is an integer.
    pub fn objective(&self) -> Option<Objective> {
        let Objective { value, bound } = self.first_cost().filter(|_| !self.is_real)?;
        Some(Objective { value: value.map(|cost| self.sign * cost), bound: self.sign * bound })
    }

    pub fn bound(&self) -> i64 {
        self.bound
    }

    pub fn raise_bound(&mut self, bound: i64) {
        self.bound = self.bound.max(bound);
    }

    /// Notes that no allowed solution is left.
    pub fn close(&mut self) {
        self.raise_bound(self.best.unwrap_or(self.bound));
    }

    /// Whether a solution with `costs` is lexicographically better than the last.
    pub fn is_improved_by(&self, costs: &[i64]) -> bool {
        self.last.is_empty() || costs < &self.last[..]
    }

    pub fn record(&mut self, costs: Vec<i64>, failures: u64) {
        let improved = self.last.iter().zip(&costs).position(|(old, new)| new < old);
        let was_easy = failures - std::mem::replace(&mut self.failures_at_last, failures) <= self.easy_failures;
        self.streak = if was_easy { self.streak.saturating_add(1) } else { 0 };
        self.stride = improved.map_or((0, 0), |index| (index, (self.last[index] - costs[index]).saturating_mul(2)));
        let cost = costs[0];
        let ceiling = match &self.aim {
            Aim::Step(step) => Some(cost.saturating_sub_unsigned(*step)),
            Aim::Cut(cut) => Some(cut(self.sign * cost).saturating_mul(self.sign)),
            _ => (costs.len() == 1).then_some(cost - 1),
        };
        self.ceiling = ceiling.map(|ceiling| ceiling.clamp(-MAX_VALUE - 1, cost));
        self.best = Some(self.best.map_or(cost, |best| best.min(cost)));
        self.last = costs;
    }

    /// Whether the next solution may be only as good as the last.
    pub fn allows_equal(&self) -> bool {
        self.ceiling.is_some() && self.ceiling == self.best && self.sign != 0
    }

    /// Whether solutions are coming so easily that the search should leap.
    pub fn is_creeping(&self) -> bool {
        self.streak >= self.short_streak
    }

    /// Whether that has gone on for so long that even a search which must follow its branchers should.
    pub fn creeps_for_long(&self) -> bool {
        self.is_creeping() && self.streak >= self.long_streak
    }

    /// Allows no first cost above `ceiling`, in place of what the last solution asked for.
    pub fn set_ceiling(&mut self, ceiling: i64) {
        self.ceiling = Some(ceiling);
    }

    /// A first decision that asks for a much better solution. It is given once for each solution.
    pub fn take_leap(&mut self, store: &Store) -> Option<Lit> {
        let (index, stride) = std::mem::take(&mut self.stride);
        let cost = *self.costs.get(index).filter(|_| stride > 1 && self.is_creeping())?;
        let halfway = i64::midpoint(store.min(cost), store.max(cost));
        Some(cost.at_most(self.last[index].saturating_sub(stride).max(halfway))).filter(|lit| store.is_open(*lit))
    }

    /// The one literal that allows just the better solutions, if one is enough.
    #[inline]
    pub fn cut(&self) -> Option<Lit> {
        self.ceiling.map(|ceiling| self.costs[0].at_most(ceiling))
    }

    /// Clauses that allow just the solutions that may follow the last.
    pub fn cut_clauses(&self) -> Vec<Vec<Lit>> {
        if let Some(cut) = self.cut() {
            return vec![vec![cut]];
        }
        if !matches!(self.aim, Aim::Pareto) {
            return self.improving(0..self.last.len());
        }
        // Some objective improves: one clause for each way to take a clause from each.
        self.places.iter().fold(vec![Vec::new()], |clauses, places| {
            let own = self.improving(places.clone());
            clauses.iter().flat_map(|clause| own.iter().map(|own| [&clause[..], own].concat())).collect()
        })
    }

    /// Clauses that make the costs at `places` lexicographically less than the last.
    fn improving(&self, places: Range<usize>) -> Vec<Vec<Lit>> {
        let (mut clauses, mut better) = (Vec::new(), Vec::new());
        for place in places.clone() {
            let (cost, last) = (self.costs[place], self.last[place]);
            if place + 1 < places.end {
                clauses.push([&better[..], &[cost.at_most(last)]].concat());
            }
            better.push(cost.at_most(last - 1));
        }
        clauses.push(better);
        clauses
    }
}
