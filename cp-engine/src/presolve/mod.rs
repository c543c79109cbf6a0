//! Makes a flat model smaller and stronger, and notes how to take a solution back.
//!
//! The cheap rules act on one constraint whenever its domains change. The others are passes over the model, in the order
//! that [`presolve`] gives. Each step leaves a valid model, so the budget may end the work anywhere.

mod booleans;
mod definitions;
mod duplicates;
mod functions;
mod known;
mod linear;
mod optimum;
mod presolver;
mod rules;
mod settle;
mod structure;
mod substitution;
#[cfg(test)]
mod tests;

pub(crate) use known::KnownSolution;
use presolver::Presolver;
pub(crate) use rules::Keeps;
pub use rules::PresolveSummary;
use rules::Rule;

use crate::flat::Flat;
use crate::kernel::propagation::Budget;
use crate::model::AnyVar;
use crate::params::Params;

/// The name of each rule.
#[cfg(test)]
pub(crate) fn rule_names() -> impl Iterator<Item = &'static str> {
    Rule::ALL.iter().map(|rule| rule.name())
}

/// What presolve must leave as it is.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scope<'a> {
    pub keeps: Keeps,
    /// Each keeps a view, and each combination of their values keeps a solution that is as good as any that it had.
    pub seen: &'a [AnyVar],
    /// Whether more constraints may come, so that no variable can go.
    pub may_grow: bool,
}

/// Presolves `flat`. If a solution is `known`, it follows each rule, and one that loses it panics.
pub(crate) fn presolve(
    flat: &mut Flat,
    scope: Scope,
    params: &Params,
    budget: Budget,
    known: Option<&mut KnownSolution>,
) -> PresolveSummary {
    use Rule::*;
    let mut presolver = Presolver::new(flat, scope, params, budget, known);
    let keeping_symmetry = [Strides, Duplicates, Equivalences, Parity, Blocked, DualFixing, Definitions, Subsumption];
    presolver.repeat(&keeping_symmetry);
    presolver.run(&[Symmetry, Dominance, Probing]);
    presolver
        .repeat(&[&keeping_symmetry[..], &[SharedSums, Singletons, ImpliedFree, CostTables, Elimination]].concat());
    if presolver.run(&[Cliques, OneHot]) {
        presolver.repeat(&[Duplicates, CostTables, Definitions]);
    }
    // The other rules see less of a global constraint than of its pieces.
    if presolver.run(&[AllDifferent, Machines]) {
        presolver.run(&[Equivalences]);
    }
    presolver.finish()
}
