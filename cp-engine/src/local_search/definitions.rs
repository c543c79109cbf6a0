//! Chooses the variables that are computed and not searched, and an order in which to compute them.
//!
//! A definition only proposes a value. Its constraints are still measured, so a bad choice loses solutions to the local
//! search, and never makes a wrong one.

use fixedbitset::FixedBitSet;

use crate::arithmetic::Relation;
use crate::flat::{Constraint, ConstraintId, Domains, Flat, Kind};
use crate::graph::{Components, Digraph};
use crate::kernel::store::{Bounds, Lit, Var};

#[derive(Clone, Debug)]
pub(super) enum Definition {
    /// The result of a function, the Boolean of an equality, or a term of an equation.
    By(ConstraintId),
    /// A helper's literal is true just when that would break none of these constraints.
    Gate(Lit, Vec<ConstraintId>),
}

pub(super) struct Definitions<'a> {
    flat: &'a Flat,
    domains: &'a Domains,
    /// By variable.
    chosen: Vec<Option<Definition>>,
}

impl<'a> Definitions<'a> {
    /// Those of functions and equalities.
    pub fn new(flat: &'a Flat, domains: &'a Domains) -> Definitions<'a> {
        let mut chosen = vec![None; domains.len()];
        for (id, constraint) in flat.iter() {
            let var = match &constraint.kind {
                Kind::Function(call) => call.result.var(),
                Kind::Equality { holds, .. } if domains.is_binary(holds.key) => holds.key.var(),
                _ => continue,
            };
            let mut places = 0;
            constraint.each_use(|other, _| places += usize::from(other == var));
            if places == 1 && domains.value(var.into()).is_none() {
                chosen[var.index()].get_or_insert(Definition::By(id));
            }
        }
        Definitions { flat, domains, chosen }
    }

    pub fn has(&self, var: Var) -> bool {
        self.chosen[var.index()].is_some()
    }

    /// Adds those of equations and gates, for variables that are not `taken`. It gives each after those that it reads.
    pub fn complete(mut self, taken: &FixedBitSet) -> Vec<(Var, Definition)> {
        self.add_equations(taken);
        self.add_gates(taken);
        self.break_cycles(|flat, definition| match definition {
            Definition::By(id) => flat.get(*id).is_some_and(|it| matches!(it.kind, Kind::Linear(..))),
            Definition::Gate(..) => true,
        });
        let components = self.break_cycles(|_, _| true);
        let defined = |var: &u32| Some((Var(*var), self.chosen[*var as usize].take()?));
        components.nodes_sinks_first().iter().filter_map(defined).collect()
    }

    fn is_cost(&self, var: Var) -> bool {
        self.flat.interface.costs.iter().any(|cost| cost.var() == var)
    }

    /// An equation defines a cost, or else its widest term, which the others are the least likely to push out of range.
    fn add_equations(&mut self, taken: &FixedBitSet) {
        for (id, constraint) in self.flat.iter().filter(|(_, it)| it.guard == Lit::TRUE) {
            let Kind::Linear(sum, Relation::Eq) = &constraint.kind else { continue };
            let size = |var: Var| self.domains.range(var.into()).size();
            let is_free = |&&(a, var): &&(i128, Var)| {
                let is_wide = size(var) > 2 || (size(var) == 2 && (sum.terms.len() == 2 || self.is_cost(var)));
                a.abs() == 1 && is_wide && !self.has(var) && !taken.contains(var.index())
            };
            if let Some(&(_, var)) = sum.terms.iter().filter(is_free).max_by_key(|it| (self.is_cost(it.1), size(it.1)))
            {
                self.chosen[var.index()] = Some(Definition::By(id));
            }
        }
    }

    /// A constraint belongs to the helper that guards it, and a clause to its newest helper. A literal is a gate if it can
    /// break only its own constraints, or if each of its two values implies something.
    fn add_gates(&mut self, taken: &FixedBitSet) {
        let interface = &self.flat.interface;
        let visible: FixedBitSet = interface.visible.iter().map(|x| interface.var_of(*x).index()).collect();
        let is_helper = |var: Var| {
            let is_free = !self.has(var) && !taken.contains(var.index()) && !visible.contains(var.index());
            is_free && self.domains.is_binary(var.key()) && !self.is_cost(var)
        };
        // By key: the constraints that raising it can break, if they are its own, and whether it can break others.
        let mut own = vec![Vec::new(); 2 * self.domains.len()];
        let mut breaks_others = FixedBitSet::with_capacity(own.len());
        for (id, constraint @ Constraint { kind, guard, .. }) in self.flat.iter() {
            let mut threatens =
                |lit: Lit, is_own: bool| match is_own && is_helper(lit.key.var()) && self.domains.is_open(lit) {
                    true => own[lit.key.index()].push(id),
                    false => breaks_others.insert(lit.key.index()),
                };
            threatens(*guard, true);
            match kind {
                Kind::Clause(lits) => {
                    let newest = lits.iter().map(|lit| lit.key.var()).filter(|var| is_helper(*var)).max();
                    lits.iter().for_each(|lit| threatens(!*lit, Some(lit.key.var()) == newest));
                }
                Kind::Linear(sum, Relation::Le) => {
                    sum.positive_terms().for_each(|(_, key)| breaks_others.insert(key.index()))
                }
                _ => {
                    if let Kind::Predicate(predicate) = kind {
                        threatens(predicate.fails, predicate.fails == !*guard);
                    }
                    constraint.each_use(|var, _| {
                        if var != guard.key.var() {
                            breaks_others.insert_range(2 * var.index()..2 * var.index() + 2);
                        }
                    });
                }
            }
        }
        let guards = |id: &ConstraintId| self.flat.get(*id).is_some_and(|it| !matches!(it.kind, Kind::Clause(_)));
        let helpers: Vec<Var> = self.domains.variables().filter(|var| is_helper(*var)).collect();
        for var in helpers {
            let keys = [var.key(), var.key().negated()];
            let is_two_sided = keys.iter().all(|key| !own[key.index()].is_empty());
            let is_pure = |index: usize| !breaks_others.contains(index);
            // If the clauses decide it, a guarded row shows how far it is off. A clause only shows that it is.
            let rank = |index: usize| (!is_pure(index), own[index].iter().any(guards) == is_pure(index));
            let is_usable = |index: usize| {
                let is_guard = |id: &ConstraintId| {
                    !guards(id) || self.flat.get(*id).is_some_and(|it| it.guard.key.index() == index)
                };
                !own[index].is_empty() && (is_pure(index) || is_two_sided) && own[index].iter().all(is_guard)
            };
            if let Some(key) = keys.into_iter().filter(|key| is_usable(key.index())).min_by_key(|key| rank(key.index()))
            {
                let gate = Definition::Gate(self.domains.at_top(key), std::mem::take(&mut own[key.index()]));
                self.chosen[var.index()] = Some(gate);
            }
        }
    }

    /// Drops the definitions that are on a cycle and are `weak`. It gives the components from before that.
    fn break_cycles(&mut self, is_weak: impl Fn(&Flat, &Definition) -> bool) -> Components {
        let (mut graph, mut components, mut inputs) = (Digraph::default(), Components::default(), Vec::new());
        for (var, definition) in (0..).zip(&mut self.chosen) {
            let ids = match &*definition {
                Some(Definition::By(id)) => std::slice::from_ref(id),
                Some(Definition::Gate(_, ids)) => &ids[..],
                None => &[],
            };
            ids.iter().flat_map(|id| self.flat.get(*id)).for_each(|it| it.each_use(|input, _| inputs.push(input.0)));
            graph.add_node(inputs.drain(..).filter(|input| *input != var));
        }
        components.compute(&graph);
        let cycles = components.nodes_sinks_first().chunk_by(|a, b| components.of(*a) == components.of(*b));
        for var in cycles.filter(|members| members.len() > 1).flatten() {
            self.chosen[*var as usize].take_if(|definition| is_weak(self.flat, definition));
        }
        components
    }
}
