//! What stops a variable from falling. Keys have signs, so that covers rising too.

use rustc_hash::FxHashMap;

use crate::arithmetic::Relation;
use crate::flat::{Constraint, ConstraintId, Kind, Mapping};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Key, Lit, Var};
use crate::presolve::Presolver;
use crate::presolve::presolver::Access;

/// Calls `lock` with facts, such that `constraint` stays true when a key falls and leaves its fact as it was. A fact that
/// is never true forbids any fall.
pub(super) fn each_lock(p: &Presolver, constraint: &Constraint, mut lock: impl FnMut(Lit)) {
    let mut hold = |var: Var| [var.key(), var.key().negated()].into_iter().for_each(|key| lock(key.at_least(i64::MAX)));
    let facts: &[Lit] = match &constraint.kind {
        Kind::Clause(lits) => return lits.iter().copied().for_each(lock),
        Kind::AtMostOne(lits) => return lits.iter().for_each(|lit| lock(!*lit)),
        Kind::Linear(sum, Relation::Le) => {
            // The row holds whatever the others are, once one term is this far below its top.
            let excess = sum.bounds(p).1;
            for (a, key) in sum.positive_terms() {
                let drop = ((excess + a - 1) / a).clamp(0, (p.upper(key) - p.lower(key)).into());
                lock(key.at_most(p.upper(key) - drop as i64));
            }
            &[constraint.guard]
        }
        Kind::Linear(sum, _) => {
            sum.terms.iter().for_each(|term| hold(term.1));
            &[constraint.guard]
        }
        Kind::Predicate(predicate) => {
            predicate.operands.iter().for_each(|x| hold(x.var()));
            &[constraint.guard, predicate.fails]
        }
        _ => return constraint.each_use(|var, _| hold(var)),
    };
    facts.iter().for_each(|guard| lock(!*guard));
}

/// The keys that must not fall for other reasons than constraints.
pub(super) fn held_keys(p: &mut Presolver) -> Vec<Key> {
    let seen = p.flat.domains.variables().filter(|var| p.variables[var.index()].access > Access::Nothing);
    let mut keys: Vec<Key> = seen.flat_map(|var| [var.key(), var.key().negated()]).collect();
    keys.extend(p.flat.interface.costs.clone().into_iter().map(|cost| p.view(cost).key.negated()));
    keys
}

/// The terms of `sum`, when its sign is such that `total` is taken away.
pub(super) fn terms_of(sum: &LinearSum, total: Key) -> impl Iterator<Item = (i128, Key)> {
    let is_mirrored = sum.coefficient(total.var()) * i128::from(total.sign()) > 0;
    let others = sum.positive_terms().filter(move |term| term.1.var() != total.var());
    others.map(move |(a, key)| (a, if is_mirrored { key.negated() } else { key }))
}

/// The equations that define a total, such as the cost, which nothing else stops from falling. Their terms may fall too,
/// and take it with them.
pub(super) fn totals(p: &mut Presolver) -> Option<FxHashMap<ConstraintId, Key>> {
    let mut totals = FxHashMap::default();
    let mut equations: Vec<_> = p.ids().rev().filter(|id| p.equation(*id).is_some()).collect();
    let mut locks = vec![0_u32; if equations.is_empty() { return Some(totals) } else { 2 * p.flat.domains.len() }];
    held_keys(p).into_iter().for_each(|key| locks[key.index()] += 1);
    p.flat.iter().for_each(|(_, constraint)| each_lock(p, constraint, |fact| locks[fact.key.index()] += 1));
    loop {
        let (open, mut work) = (equations.len(), 0);
        equations.retain(|id| {
            let sum = p.equation(*id).expect("nothing has changed");
            let (lo, hi) = sum.bounds(p);
            work += 4 * sum.terms.len();
            // It must have room to fall as far as the others can take it.
            let is_total = |&(key, fall): &(Key, i128)| {
                locks[key.index()] == 1
                    && !p.flat.domains.has_gaps(key.var())
                    && fall <= (p.upper(key) - p.lower(key)).into()
            };
            let units = sum.positive_terms().filter(|term| term.0 == 1);
            let Some((total, _)) = units.flat_map(|(_, key)| [(key.negated(), -lo), (key, hi)]).find(is_total) else {
                return true;
            };
            terms_of(sum, total).for_each(|(_, key)| locks[key.index()] -= 1);
            totals.insert(*id, total);
            false
        });
        p.spend(work)?;
        if equations.len() == open {
            return Some(totals);
        }
    }
}
