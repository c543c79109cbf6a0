//! What the members of a portfolio tell each other.

use super::{State, Worker};
use crate::model::{Binding, Valuation};
use crate::search::Decision;
use crate::store::{Lit, Var};

/// A learned clause is shared if it is this short, and spans this few levels.
const MAX_SHARED_LENGTH: usize = 8;
const MAX_SHARED_LEVELS: u32 = 3;

/// A solution, as other workers need it.
pub(in crate::search) struct Find {
    pub values: Valuation,
    pub costs: Vec<i64>,
    /// The values of the variables that the finder has in common with other workers.
    common: Vec<i64>,
}

impl Worker {
    /// The solution that it is at.
    pub(in crate::search) fn find(&self) -> Find {
        let common = self.node.incumbent.iter().take(self.common_variables).copied().collect();
        Find { values: self.values(), costs: self.costs(), common }
    }

    /// Takes another worker's solution as its own, if that is better.
    pub(in crate::search) fn adopt(&mut self, find: &Find) {
        let node = &mut self.node;
        if matches!(self.state, State::Ended(_)) || !node.goals.is_improved_by(&find.costs) {
            return;
        }
        node.goals.record(find.costs.clone(), node.stats.failures);
        node.incumbent.resize(node.engine.store.var_count(), 0);
        node.incumbent.iter_mut().zip(&find.common).take(self.common_variables).for_each(|(own, value)| *own = *value);
        for (binding, &value) in node.lowered.bindings.iter().zip(&find.values.integers) {
            if let Binding::Int(x) = binding {
                node.incumbent[x.var().index()] = x.to_var(value).unwrap_or(0);
            }
        }
        // A companion goes on from where it is, under the new cut.
        if self.odometer.is_some() {
            return;
        }
        if self.state != State::Unstarted {
            self.state = State::Searching;
        }
        if find.common.is_empty() && self.node.engine.store.is_learning() {
            self.backtrack(self.base());
            self.derive_helpers(find);
        }
        self.demand_better();
    }

    /// Completes the incumbent with what the values of the model's variables imply for the engine's own.
    fn derive_helpers(&mut self, find: &Find) {
        if self.scope.is_some() || self.node.engine.propagate().is_err() {
            return;
        }
        let facts = |(binding, &value): (&Binding, &i64)| match *binding {
            Binding::Int(x) => [x.at_least(value), x.at_most(value)],
            Binding::Bool(lit) => [lit.with_sign(value == 1); 2],
        };
        let facts: Vec<Lit> = self.node.lowered.bindings.iter().zip(&find.values.integers).flat_map(facts).collect();
        self.node.probe(|node| {
            if facts.into_iter().all(|fact| node.assume(Decision::of_lit(fact))) {
                let values =
                    (0..node.engine.store.var_count() as u32).map(|var| node.engine.store.lower(Var(var).key()));
                node.incumbent = values.collect();
            }
        });
    }

    /// Takes another worker's lower bound on the first cost.
    pub(in crate::search) fn adopt_bound(&mut self, bound: i64) {
        if let Some(cost) = self.node.lowered.costs.first().filter(|_| bound > self.node.goals.bound()) {
            self.post_in_scope(vec![cost.at_least(bound)]);
            self.node.goals.raise_bound(bound);
        }
    }

    #[inline]
    pub(super) fn export_nogood(&mut self) {
        let nogood = &self.analysis.nogood;
        let is_common = |lit: &Lit| lit.key.var().index() < self.common_variables;
        if nogood.clause.len() <= MAX_SHARED_LENGTH
            && nogood.levels <= MAX_SHARED_LEVELS
            && nogood.clause.iter().all(is_common)
        {
            self.exported.push(nogood.clause.clone());
        }
    }

    /// The short clauses that it has learned since it was last asked.
    pub(in crate::search) fn take_exported(&mut self) -> Vec<Vec<Lit>> {
        std::mem::take(&mut self.exported)
    }

    /// Queues other workers' clauses, if it has their variables.
    pub(in crate::search) fn import(&mut self, clauses: &[Vec<Lit>]) {
        if self.common_variables > 0 {
            self.pending.extend_from_slice(clauses);
        }
    }
}
