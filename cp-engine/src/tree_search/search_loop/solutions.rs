//! Reaches a solution, and moves on from it.

use std::collections::HashSet;

use fixedbitset::FixedBitSet;

use super::runs::Ending;
use super::{DEFAULT_BRANCHER, State, TreeSearch};
use crate::kernel::store::{Bounds, Lit, Point, Store, Var, View};
use crate::model::Valuation;
use crate::relaxation::rank;
use crate::tree_search::Event;

/// How solutions are told apart, and what is kept of them.
pub(super) struct Enumeration {
    /// The variables by which solutions differ.
    projection: Vec<View>,
    is_projected: FixedBitSet,
    /// The facts of the last solution that are still to be decided again.
    to_retrace: Vec<Lit>,
    /// The solutions so far, if runs can overlap.
    seen: Option<HashSet<Vec<i64>>>,
    keeps_incumbent: bool,
}

impl Enumeration {
    pub fn new(projection: Vec<View>, runs_overlap: bool, keeps_incumbent: bool) -> Enumeration {
        let (is_projected, seen) =
            (projection.iter().map(|x| x.var().index()).collect(), runs_overlap.then(HashSet::new));
        Enumeration { projection, is_projected, to_retrace: Vec::new(), seen, keeps_incumbent }
    }

    /// Whether the solution in `store` has come before. From now on it has.
    #[inline]
    fn is_repeat(&mut self, store: &Store) -> bool {
        self.seen.as_mut().is_some_and(|seen| !seen.insert(self.projection.iter().map(|x| store.min(*x)).collect()))
    }
}

impl TreeSearch {
    /// The value of each of the model's variables, at a solution.
    pub fn values(&self) -> Valuation {
        let integers = self.node.loaded.values(&self.node.engine.store);
        Valuation { integers, reals: self.reals.as_ref().and_then(|reals| reals.found.clone()) }
    }

    /// The costs, at a solution.
    pub fn costs(&self) -> Vec<i64> {
        match self.node.loaded.rank {
            Some(_) => Vec::from_iter(self.real_cost().map(rank)),
            None => self.node.loaded.costs.iter().map(|cost| self.node.engine.store.min(*cost)).collect(),
        }
    }

    pub(super) fn reach_solution(&mut self) {
        if let Some(find) = self.take_better_offer() {
            return self.adopt(&find);
        }
        if self.enumeration.is_repeat(&self.node.engine.store) {
            return self.pass_solution();
        }
        self.announce_solution();
    }

    #[inline]
    pub(super) fn announce_solution(&mut self) {
        self.state = State::AtSolution;
        self.node.stats.solutions += 1;
        self.strategy.drop_hints();
        if self.enumeration.keeps_incumbent {
            let store = &self.node.engine.store;
            self.node.incumbent.clear();
            self.node.incumbent.extend((0..store.var_count() as u32).map(|var| store.lower(Var(var).key())));
        }
        if self.node.loaded.has_eliminated() {
            self.node.postsolved = self.node.loaded.values(&self.node.engine.store);
        }
        self.node.is_at_solution = true;
        self.release_known_solution(None);
        if !self.node.goals.is_empty() {
            self.node.goals.record(self.costs(), self.node.stats.failures);
            self.cut_real_cost();
        }
        self.notify(|_| Event::Solution);
    }

    /// Ends the checks against a known solution, once it may rightly be cut off: by one with these `costs`, or by this one.
    pub(super) fn release_known_solution(&mut self, costs: Option<&[i64]>) {
        let Some(known) = self.node.engine.known_solution.as_deref() else { return };
        let least: Vec<i64> = self.node.loaded.costs.iter().map(|cost| Point(known).min(*cost)).collect();
        if costs.map_or_else(|| self.costs(), <[i64]>::to_vec) <= least {
            self.node.engine.known_solution = None;
        }
    }

    pub(super) fn leave_solution(&mut self) {
        self.node.is_at_solution = false;
        if self.stays_in_leaf() {
            self.state = State::InLeaf;
            return;
        }
        self.state = State::Searching;
        let (goals, store) = (&self.node.goals, &self.node.engine.store);
        if goals.is_empty() {
            return self.pass_solution();
        }
        let restarts = store.is_learning()
            || self.restarter.on_solution
            || (self.strategy.is_free && goals.is_creeping())
            || goals.creeps_for_long();
        if goals.allows_equal() {
            let differs = |x: &View| [x.at_most(store.min(*x) - 1), x.at_least(store.min(*x) + 1)];
            self.scope.post(self.enumeration.projection.iter().flat_map(differs).collect());
        } else if !restarts && goals.cut().is_some() && self.runs.active.as_ref().is_some_and(|run| run.is_plain()) {
            return self.refute(self.level());
        }
        self.demand_better();
    }

    /// Allows only what may follow the last solution, and starts again.
    pub(super) fn demand_better(&mut self) {
        for clause in self.node.goals.cut_clauses() {
            self.scope.post(clause);
        }
        self.end_run(Ending::Improved);
    }

    /// Prepares to move past the current solution, and every other that differs from it only outside the projection.
    /// It must be reached by decisions on the projection alone, so that refuting the last loses no other solution.
    pub(super) fn pass_solution(&mut self) {
        self.state = State::Retracing;
        self.runs.active.iter_mut().for_each(|run| run.has_passed_solution = true);
        let store = &self.node.engine.store;
        let is_projected = |level: u32| {
            let var = self.decision_at(level).key.var();
            [var, store.owner(var)].iter().any(|var| self.enumeration.is_projected.contains(var.index()))
        };
        let Some(first_other) = (self.floor + 1..=store.level()).find(|level| !is_projected(*level)) else {
            return self.retrace();
        };
        let keys = self.enumeration.projection.iter().rev().flat_map(|x| [x.key, x.key.negated()]);
        let later = keys.filter(|key| store.latest(*key) >= store.level_start(first_other));
        self.enumeration.to_retrace.extend(later.map(|key| key.at_least(store.lower(key))));
        self.backtrack(first_other - 1);
    }

    pub(super) fn retrace(&mut self) {
        while let Some(fact) = self.enumeration.to_retrace.pop() {
            if !self.node.engine.store.is_true(fact) {
                self.path.push(fact, false, DEFAULT_BRANCHER, &self.node);
                return self.node.engine.decide(fact);
            }
        }
        self.state = State::Searching;
        self.floor = self.level();
        self.refute(self.floor);
    }
}
