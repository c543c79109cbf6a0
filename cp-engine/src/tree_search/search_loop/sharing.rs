//! What tree searches tell each other: solutions, bounds and short clauses.

use std::sync::Arc;

use super::{State, TreeSearch};
use crate::flat::{Binding, Flat};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Lit, Reason, Var};
use crate::model::Valuation;
use crate::params::Params;
use crate::tree_search::Event;

/// A learned clause, with its LBD.
type SharedClause = (Vec<Lit>, u32);

pub(super) struct ClauseExchange {
    /// Other engines have the same variables below this index. It is 0 if this one shares no clauses.
    common_variables: usize,
    most_length: usize,
    most_levels: u32,
    exports: Vec<SharedClause>,
    imports: Vec<SharedClause>,
    /// The work at which it next derives its own variables from a solution that it is given.
    derives_at: u64,
}

impl ClauseExchange {
    pub fn new(common_variables: usize, params: &Params) -> ClauseExchange {
        let (most_length, most_levels) = (params.shared_length, params.shared_levels);
        ClauseExchange {
            common_variables,
            most_length,
            most_levels,
            exports: Vec::new(),
            imports: Vec::new(),
            derives_at: 0,
        }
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
    /// The values of the flat model's variables, if an optimisation keeps those.
    pub point: Option<Arc<[i64]>>,
}

impl Find {
    /// The solution of `flat` at this point, which has these costs.
    pub fn of_point(flat: &Flat, point: Arc<[i64]>, costs: Vec<i64>) -> Find {
        let values = Valuation { integers: flat.solution(&point), reals: None };
        Find { values, costs, common: Vec::new(), point: Some(point) }
    }
}

impl TreeSearch {
    /// The solution that it is at.
    pub fn find(&self) -> Find {
        let common = self.node.incumbent.iter().take(self.exchange.common_variables).copied().collect();
        let point = if self.node.goals.is_empty() { None } else { self.point().map(Arc::from) };
        Find { values: self.values(), costs: self.costs(), common, point }
    }

    /// The values of the flat model's variables in that solution, if it keeps those.
    pub fn point(&self) -> Option<Vec<i64>> {
        self.node.loaded.point(&self.node.engine.store)
    }

    /// Has it go the way of these values of the flat model's variables, which need not be a solution.
    pub fn guide(&mut self, point: &[i64]) {
        let node = &mut self.node;
        node.incumbent.resize(node.engine.store.var_count(), 0);
        for (var, x) in node.loaded.open_views() {
            if let Some(value) = point.get(var.index()).and_then(|value| x.to_var(*value)) {
                node.incumbent[x.var().index()] = value;
            }
        }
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
        self.guide(find.point.as_deref().unwrap_or_default());
        self.strategy.drop_hints();
        let node = &mut self.node;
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
        // That can take as long as a dive, and solutions may come much faster. Helpers of an earlier one still guide.
        let is_due = find.point.is_none() || self.node.work() >= self.exchange.derives_at;
        if (find.common.is_empty() || self.exchange.common_variables == 0)
            && self.node.engine.store.is_learning()
            && is_due
        {
            let before = self.node.work();
            self.backtrack(self.base());
            self.derive_helpers(find);
            let (work, params) = (self.node.work() - before, self.node.params());
            self.exchange.derives_at = before + work.saturating_sub(params.derivation_work) * params.derivation_pause;
        }
        self.demand_better();
    }

    /// Takes a solution that no tree search has found, and shows it to the monitors as if it had.
    pub fn welcome(&mut self, find: &Find) {
        if self.state == State::Unstarted {
            self.state = State::Searching;
            self.notify(|_| Event::Start);
        }
        self.adopt(find);
        self.node.stats.solutions += 1;
        let (node, true) = (&mut self.node, self.watcher.is_some()) else { return };
        let store = &node.engine.store;
        let mut values: Vec<i64> = (0..store.var_count() as u32).map(|var| store.lower(Var(var).key())).collect();
        let point = find.point.as_deref().unwrap_or_default();
        let open = node.loaded.open_views().iter().filter_map(|(var, x)| Some((*x, *point.get(var.index())?)));
        let declared = node.loaded.bindings.iter().zip(&find.values.integers);
        let declared = declared
            .filter_map(|(binding, value)| if let Some(Binding::Int(x)) = binding { Some((*x, *value)) } else { None });
        open.chain(declared).for_each(|(x, value)| values[x.var().index()] = x.to_var(value).unwrap_or(0));
        (node.visiting, node.is_at_solution, node.postsolved) = (Some(values), true, find.values.integers.clone());
        self.watcher.take_if(|watcher| !watcher.show(node));
        (node.visiting, node.is_at_solution) = (None, false);
    }

    /// Completes the incumbent with what the values of the model's variables imply for the engine's own.
    fn derive_helpers(&mut self, find: &Find) {
        if self.scope.lit.is_some() || self.node.engine.propagate().is_err() {
            return;
        }
        let values = self.node.loaded.bindings.iter().zip(&find.values.integers);
        let facts: Vec<Lit> = values.filter_map(|(binding, value)| Some((*binding)?.facts(*value))).flatten().collect();
        self.node.probe(|node| {
            // One propagation of all the facts is far cheaper than one of each.
            let store = &mut node.engine.store;
            store.push_level();
            let are_set =
                facts.into_iter().all(|fact| !store.is_false(fact) && store.set(fact, Reason::Decision).is_ok());
            if are_set && node.engine.propagate().is_ok() {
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
