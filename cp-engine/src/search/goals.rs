//! Branch and bound: after each solution, only better ones are allowed.

use crate::propagation::Engine;
use crate::store::{Lit, Store, View};

/// A solution that took at most this many failures came easily, so the next one is asked to be much better.
const EASY: u64 = 8;

#[derive(Debug, Default)]
pub(super) struct Goals {
    /// What to minimise, most important first.
    costs: Vec<View>,
    /// Their values in the best solution, if there is one.
    best: Vec<i64>,
    /// The lower bound of the first cost, for any solution better than the best.
    bound: i64,
    /// The cost that the last solution improved, and by how much the next one should try to.
    stride: (usize, i64),
    /// How many solutions in a row came easily.
    streak: u32,
    failures_at_best: u64,
}

impl Goals {
    pub fn new(costs: Vec<View>, store: &Store) -> Goals {
        Goals { bound: costs.first().map_or(0, |cost| store.min(*cost)), costs, ..Goals::default() }
    }

    pub fn is_empty(&self) -> bool {
        self.costs.is_empty()
    }

    /// The best value of the first cost.
    pub fn best(&self) -> Option<i64> {
        self.best.first().copied()
    }

    /// No solution has a lower first cost.
    pub fn bound(&self) -> i64 {
        self.best().map_or(self.bound, |best| best.min(self.bound))
    }

    /// Reads the bound at the root.
    pub fn update_bound(&mut self, store: &Store) {
        self.bound = self.costs.first().map_or(0, |cost| store.min(*cost));
    }

    pub fn record(&mut self, store: &Store, failures: u64) {
        let values: Vec<i64> = self.costs.iter().map(|cost| store.min(*cost)).collect();
        let improved = self.best.iter().zip(&values).position(|(old, new)| new < old);
        let was_easy = failures - std::mem::replace(&mut self.failures_at_best, failures) <= EASY;
        self.streak = if was_easy { self.streak + 1 } else { 0 };
        self.stride = improved.map_or((0, 0), |index| (index, (self.best[index] - values[index]).saturating_mul(2)));
        self.best = values;
    }

    /// Whether solutions are coming so easily that the search should leap.
    pub fn is_creeping(&self) -> bool {
        self.streak >= 2
    }

    /// A decision for the root that asks for a much better solution. It is given once for each solution.
    pub fn take_leap(&mut self, store: &Store) -> Option<Lit> {
        let (index, stride) = std::mem::take(&mut self.stride);
        let cost = *self.costs.get(index).filter(|_| stride > 1 && self.is_creeping())?;
        let halfway = i64::midpoint(store.min(cost), store.max(cost));
        Some(cost.at_most(self.best[index].saturating_sub(stride).max(halfway))).filter(|lit| store.is_open(*lit))
    }

    /// The one literal that allows just the better solutions, if there is one objective.
    pub fn cut(&self) -> Option<Lit> {
        match (&self.costs[..], &self.best[..]) {
            ([cost], [best]) => Some(cost.at_most(best - 1)),
            _ => None,
        }
    }

    /// Allows just the solutions that are lexicographically better than the best. Only at the root.
    pub fn post_cut(&self, engine: &mut Engine) {
        let mut better = Vec::new();
        for (cost, &best) in self.costs.iter().zip(&self.best) {
            engine.add_clause(better.iter().copied().chain([cost.at_most(best)]));
            better.push(cost.at_most(best - 1));
        }
        engine.add_clause(better);
    }
}
