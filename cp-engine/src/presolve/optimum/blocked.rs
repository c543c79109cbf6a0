//! Drops the half of a reification that nothing needs, as blocked clause elimination does (Järvisalo, Biere and Heule, 2010).
//!
//! A constraint is blocked on a literal that would satisfy it if, wherever it is violated, that literal can be made true
//! and break nothing else. Postsolve then does that.

use fixedbitset::FixedBitSet;

use super::locks::each_lock;
use crate::arithmetic::Relation;
use crate::flat::{Constraint, ConstraintId, Kind, Mapping, Step};
use crate::kernel::store::{Bounds, Lit, Var};
use crate::presolve::{Presolver, Rule};

pub(in crate::presolve) fn drop_blocked(p: &mut Presolver) -> Option<()> {
    // The search branches first on the user's own variables, so those keep their meaning.
    let visible: Vec<Var> = p.flat.interface.visible.iter().map(|x| p.flat.interface.var_of(*x)).collect();
    let visible: FixedBitSet = visible.into_iter().map(|var| p.view(var.into()).var().index()).collect();
    let is_helper = |var: &Var| p.is_binary(var.key()) && p.is_private(*var) && !visible.contains(var.index());
    let helpers: Vec<Var> = p.flat.domains.variables().filter(is_helper).collect();
    let mut locks = vec![0_u32; 2 * helpers.first().map(|_| p.flat.domains.len())?];
    p.flat.iter().for_each(|(_, constraint)| each_lock(p, constraint, |fact| locks[fact.key.index()] += 1));
    let mut repaired = Vec::new();
    // A gate comes after its inputs, and may be all that needed them both ways.
    for var in helpers.into_iter().rev() {
        let lit = p.at_top(var.key());
        if [lit, !lit].into_iter().any(|lit| drop_on(p, lit, &mut locks).is_some_and(|count| count > 0)) {
            repaired.push(var);
        }
        if p.spend(4).is_none() {
            break;
        }
    }
    // What the search finds is no longer the value that the user's model has.
    p.rename(&repaired);
    Some(())
}

/// Drops the constraints that are blocked on `lit`, and counts them.
fn drop_on(p: &mut Presolver, lit: Lit, locks: &mut [u32]) -> Option<usize> {
    let count = Some(locks[(!lit).key.index()]).filter(|count| u64::from(*count) <= p.params.elimination_clauses)?;
    let uses = p.uses(lit.key.var()).to_vec();
    let released_by = |lit: Lit| Vec::from_iter(uses.iter().copied().filter(|id| is_released_by(p, *id, lit)));
    let (minding, mut blocked) = (released_by(!lit), released_by(lit));
    (count > 0 && minding.len() == count as usize).then_some(())?;
    blocked.retain(|id| minding.iter().all(|other| holds_where_violated(p, *other, *id, lit)));
    p.budget.spend(4 * (uses.len() * minding.len()) as u64);
    for &id in &blocked {
        let constraint = p.remove(id)?;
        each_lock(p, &constraint, |fact| locks[fact.key.index()] -= 1);
        if let Kind::Predicate(predicate) = &constraint.kind {
            let (mut half, mut guard) = (predicate.clone(), constraint.guard);
            *if guard == lit { &mut half.fails } else { &mut guard } = Lit::FALSE;
            let half = Constraint { kind: Kind::Predicate(half), guard, ..constraint };
            each_lock(p, &half, |fact| locks[fact.key.index()] += 1);
            p.flat.constraints[id.index()] = Some(half);
        }
        p.steps.push(Step::Repair(lit, Box::new(constraint)));
        p.note(Rule::Blocked);
    }
    Some(blocked.len())
}

/// Whether `lit` satisfies the constraint, or one of the two sides of a predicate.
fn is_released_by(p: &Presolver, id: ConstraintId, lit: Lit) -> bool {
    p.settled(id).is_some_and(|constraint| match &constraint.kind {
        Kind::Clause(lits) => lits.binary_search(&lit).is_ok(),
        Kind::Predicate(predicate) => constraint.guard == !lit || predicate.fails == !lit,
        _ => constraint.guard == !lit,
    })
}

/// Whether the body of `other`, which `lit` turns on, holds wherever that of `id` does not.
fn holds_where_violated(p: &Presolver, other: ConstraintId, id: ConstraintId, lit: Lit) -> bool {
    let (Some(own), Some(opposite)) = (p.flat.get(id), p.flat.get(other)) else { return false };
    match (&own.kind, &opposite.kind) {
        (Kind::Clause(own), Kind::Clause(opposite)) => own
            .iter()
            .filter(|it| **it != lit)
            .any(|denied| opposite.iter().any(|it| it.key == (!*denied).key && it.bound <= (!*denied).bound)),
        (Kind::Linear(own, relation), Kind::Linear(opposite, other_relation)) => {
            let is_multiple =
                |sign: i128| own.terms.iter().map(|&(a, var)| (sign * a, var)).eq(opposite.terms.iter().copied());
            match (*relation, *other_relation) {
                (Relation::Le, Relation::Le) => is_multiple(-1) && own.constant + opposite.constant <= 1,
                (Relation::Eq, Relation::Ne) | (Relation::Ne, Relation::Eq) => {
                    [1, -1].into_iter().any(|sign| is_multiple(sign) && sign * own.constant == opposite.constant)
                }
                _ => false,
            }
        }
        (Kind::Predicate(_), _) => id == other,
        _ => false,
    }
}
