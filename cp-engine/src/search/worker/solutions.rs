//! Reaches a solution, and moves on from it.

use super::runs::Ending;
use super::{DEFAULT_BRANCHER, State, Worker};
use crate::model::Valuation;
use crate::search::Event;
use crate::store::{Var, View};

impl Worker {
    /// The value of each of the model's variables, at a solution.
    pub(in crate::search) fn values(&self) -> Valuation {
        let integers =
            self.node.lowered.bindings.iter().map(|binding| binding.value(&self.node.engine.store)).collect();
        Valuation { integers, reals: self.reals.as_ref().and_then(|reals| reals.found.clone()) }
    }

    /// The costs, at a solution.
    pub fn costs(&self) -> Vec<i64> {
        self.node.lowered.costs.iter().map(|cost| self.node.engine.store.min(*cost)).collect()
    }

    pub(super) fn reach_solution(&mut self) {
        let store = &self.node.engine.store;
        if self.seen.as_mut().is_some_and(|seen| !seen.insert(self.projection.iter().map(|x| store.min(*x)).collect()))
        {
            return self.pass_solution();
        }
        self.announce_solution();
    }

    #[inline]
    pub(super) fn announce_solution(&mut self) {
        self.state = State::AtSolution;
        self.node.stats.solutions += 1;
        if self.keeps_incumbent {
            let store = &self.node.engine.store;
            self.node.incumbent.clear();
            self.node.incumbent.extend((0..store.var_count() as u32).map(|var| store.lower(Var(var).key())));
        }
        if !self.node.goals.is_empty() {
            self.node.goals.record(self.costs(), self.node.stats.failures);
        }
        self.notify(|_| Event::Solution);
    }

    pub(super) fn leave_solution(&mut self) {
        if self.stays_in_leaf() {
            self.state = State::InLeaf;
            return;
        }
        self.state = State::Searching;
        let (goals, store) = (&self.node.goals, &self.node.engine.store);
        if goals.is_empty() {
            return self.pass_solution();
        }
        let restarts = store.is_learning() || self.restarter.on_solution || (self.is_free && goals.is_creeping());
        if goals.allows_equal() {
            let differs = |x: &View| [x.at_most(store.min(*x) - 1), x.at_least(store.min(*x) + 1)];
            self.post_in_scope(self.projection.iter().flat_map(differs).collect());
        } else if !restarts && goals.cut().is_some() && self.run.as_ref().is_some_and(|run| run.is_plain()) {
            return self.refute(self.level());
        }
        self.demand_better();
    }

    /// Allows only what may follow the last solution, and starts again.
    pub(super) fn demand_better(&mut self) {
        for clause in self.node.goals.cut_clauses() {
            self.post_in_scope(clause);
        }
        self.end_run(Ending::Improved);
    }

    /// Prepares to move past the current solution, and every other that differs from it only outside the projection.
    /// It must be reached by decisions on the projection alone, so that refuting the last loses no other solution.
    pub(super) fn pass_solution(&mut self) {
        self.state = State::Retracing;
        self.run.iter_mut().for_each(|run| run.has_passed_solution = true);
        let store = &self.node.engine.store;
        let is_projected = |level: u32| {
            let var = self.decision_at(level).key.var();
            self.is_projected.contains(var.index()) || self.is_projected.contains(store.owner(var).index())
        };
        let Some(first_other) = (self.floor + 1..=store.level()).find(|level| !is_projected(*level)) else {
            return self.retrace();
        };
        let keys = self.projection.iter().rev().flat_map(|x| [x.key, x.key.negated()]);
        let later = keys.filter(|key| store.latest(*key) >= store.level_start(first_other));
        self.to_retrace.extend(later.map(|key| key.at_least(store.lower(key))));
        self.backtrack(first_other - 1);
    }

    pub(super) fn retrace(&mut self) {
        while let Some(fact) = self.to_retrace.pop() {
            if !self.node.engine.store.is_true(fact) {
                self.track(fact, false, DEFAULT_BRANCHER);
                return self.node.engine.decide(fact);
            }
        }
        self.state = State::Searching;
        self.floor = self.level();
        self.refute(self.floor);
    }
}
