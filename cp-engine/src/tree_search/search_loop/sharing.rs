//! What tree searches tell each other: solutions, bounds and short clauses.

use super::{Relaxing, State, TreeSearch};
use crate::flat::Binding;
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Lit, Var};
use crate::model::Valuation;
use crate::params::Params;
use crate::tree_search::Decision;

/// A learned clause, with its LBD.
type SharedClause = (Vec<Lit>, u32);

pub(super) struct ClauseExchange {
    /// Other engines have the same variables below this index. It is 0 if this one shares no clauses.
    common_variables: usize,
    most_length: usize,
    most_levels: u32,
    exports: Vec<SharedClause>,
    imports: Vec<SharedClause>,
}

impl ClauseExchange {
    pub fn new(common_variables: usize, params: &Params) -> ClauseExchange {
        let (most_length, most_levels) = (params.shared_length, params.shared_levels);
        ClauseExchange { common_variables, most_length, most_levels, exports: Vec::new(), imports: Vec::new() }
    }

    /// Keeps a learned clause for the others, if it is good enough.
    #[inline]
    pub fn offer(&mut self, clause: &[Lit], levels: u32) {
        let is_common = |lit: &Lit| lit.key.var().index() < self.common_variables;
        if clause.len() <= self.most_length && levels <= self.most_levels && clause.iter().all(is_common) {
            self.exports.push((clause.to_vec(), levels));
        }
    }

    pub fn has_imports(&self) -> bool {
        !self.imports.is_empty()
    }

    /// The engine is at the root.
    pub fn post_imports(&mut self, engine: &mut Engine) {
        self.imports.drain(..).for_each(|(clause, levels)| engine.add_shared_clause(clause, levels));
    }
}

/// A solution, as other subsolvers need it.
#[derive(Clone)]
pub(crate) struct Find {
    pub values: Valuation,
    pub costs: Vec<i64>,
    /// The values of the variables that the finder has in common with other engines.
    common: Vec<i64>,
}

impl TreeSearch {
    /// The solution that it is at.
    pub fn find(&self) -> Find {
        let common = self.node.incumbent.iter().take(self.exchange.common_variables).copied().collect();
        Find { values: self.values(), costs: self.costs(), common }
    }

    /// Takes another search's solution as its own, if that is better.
    pub fn adopt(&mut self, find: &Find) {
        if find.costs.is_empty() {
            return;
        }
        self.release_known_solution(Some(&find.costs));
        let node = &mut self.node;
        if matches!(self.state, State::Ended(_)) || !node.goals.is_improved_by(&find.costs) {
            return;
        }
        node.goals.record(find.costs.clone(), node.stats.failures);
        self.adopt_real_cost(find.values.reals.as_ref().and_then(|reals| reals.cost));
        let node = &mut self.node;
        node.incumbent.resize(node.engine.store.var_count(), 0);
        node.incumbent
            .iter_mut()
            .zip(&find.common)
            .take(self.exchange.common_variables)
            .for_each(|(own, value)| *own = *value);
        for (binding, &value) in node.loaded.bindings.iter().zip(&find.values.integers) {
            if let Some(Binding::Int(x)) = binding {
                node.incumbent[x.var().index()] = x.to_var(value).unwrap_or(0);
            }
        }
        if node.loaded.has_eliminated() {
            node.postsolved.clone_from(&find.values.integers);
        }
        // A companion goes on from where it is, if one literal is the new cut.
        if self.tree_size.is_some() && node.goals.cut().is_some() {
            return;
        }
        let node = &mut self.node;
        if self.state != State::Unstarted {
            (self.state, node.is_at_solution) = (State::Searching, false);
        }
        if (find.common.is_empty() || self.exchange.common_variables == 0) && self.node.engine.store.is_learning() {
            self.backtrack(self.base());
            self.derive_helpers(find);
        }
        self.demand_better();
    }

    /// Completes the incumbent with what the values of the model's variables imply for the engine's own.
    fn derive_helpers(&mut self, find: &Find) {
        if self.scope.lit.is_some() || self.node.engine.propagate().is_err() {
            return;
        }
        let values = self.node.loaded.bindings.iter().zip(&find.values.integers);
        let facts: Vec<Lit> = values.filter_map(|(binding, value)| Some((*binding)?.facts(*value))).flatten().collect();
        let is_relaxed = matches!(self.relaxing, Relaxing::Always { .. });
        self.node.probe(|node| {
            // A model that was presolved again has only better solutions, and the nearest is guide enough.
            if facts.into_iter().all(|fact| node.assume(Decision::of_lit(fact)) || is_relaxed) {
                let values =
                    (0..node.engine.store.var_count() as u32).map(|var| node.engine.store.lower(Var(var).key()));
                node.incumbent = values.collect();
            }
        });
    }

    /// Takes another search's lower bound on the first cost.
    pub fn adopt_bound(&mut self, bound: i64) {
        if let Some(cost) = self.node.loaded.costs.first().filter(|_| bound > self.node.goals.bound()) {
            self.scope.post(vec![cost.at_least(bound)]);
            self.node.goals.raise_bound(bound);
        }
    }

    /// The short clauses that it has learned since it was last asked.
    pub fn take_exports(&mut self) -> Vec<SharedClause> {
        std::mem::take(&mut self.exchange.exports)
    }

    /// Queues the clauses of another engine, if it has their variables.
    pub fn import(&mut self, clauses: &[SharedClause]) {
        if self.exchange.common_variables > 0 {
            clauses.iter().for_each(|clause| self.node.engine.check_clause(&clause.0, "a shared clause"));
            self.exchange.imports.extend_from_slice(clauses);
        }
    }
}
