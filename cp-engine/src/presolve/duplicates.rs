//! Merges constraints that have the same body: equal ones, parallel rows, and one function with two results.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use super::linear::parallel::merge_parallel;
use super::{Presolver, Rule};
use crate::arithmetic::Relation;
use crate::flat::{ConstraintId, Function, Kind};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, View};
use crate::model::Operator;

#[derive(PartialEq, Eq, Hash)]
enum Body<'a> {
    /// Of a clause, an at-most-one or an exactly-one.
    Count(&'a [Lit]),
    Xor(&'a [Lit]),
    Equality(View, i64),
    Max(&'a [View]),
    Binary(Operator, [View; 2]),
    Element(&'a [usize], &'a [View]),
    Choice(&'a [Lit], &'a [View]),
}

fn body(kind: &Kind) -> Option<Body<'_>> {
    Some(match kind {
        Kind::Clause(lits) | Kind::AtMostOne(lits) | Kind::ExactlyOne(lits) => Body::Count(lits),
        Kind::Xor(lits) => Body::Xor(lits),
        Kind::Equality { x, value, .. } => Body::Equality(*x, *value),
        Kind::Function(call) => match (&call.function, &call.operands[..]) {
            (Function::Max, operands) => Body::Max(operands),
            (Function::Binary(Operator::Mul), &[a, b]) => Body::Binary(Operator::Mul, [a.min(b), a.max(b)]),
            (Function::Binary(operator), &[a, b]) => Body::Binary(*operator, [a, b]),
            (Function::Element(lengths), operands) => Body::Element(lengths, operands),
            (Function::Choice(selectors), operands) => Body::Choice(selectors, operands),
            _ => return None,
        },
        _ => return None,
    })
}

/// The groups of two or more settled constraints that have equal keys, each in order.
pub(super) fn groups<'a, K: Hash + Eq>(
    p: &'a Presolver,
    key: impl Fn(&'a Kind) -> Option<K>,
) -> Vec<Vec<ConstraintId>> {
    let key = |id: ConstraintId| key(&p.settled(id)?.kind);
    let mut hashed: Vec<_> = p.ids().filter_map(|id| Some((FxBuildHasher.hash_one(key(id)?), id))).collect();
    hashed.sort_unstable();
    let alike = hashed.chunk_by(|a, b| a.0 == b.0).filter(|alike| alike.len() > 1);
    let equal = |alike: &[(u64, ConstraintId)]| {
        let (first, mut group) = (key(alike[0].1), Vec::from_iter(alike.iter().map(|it| it.1)));
        group.retain(|&id| id == alike[0].1 || key(id) == first);
        group
    };
    let mut groups: Vec<_> = alike.map(equal).filter(|group| group.len() > 1).collect();
    groups.sort_unstable_by_key(|group| group[0]);
    groups
}

pub(super) fn merge(p: &mut Presolver) -> Option<()> {
    p.spend(8 * p.flat.constraints.len())?;
    for group in groups(p, body) {
        for &other in &group[1..] {
            p.spend(16)?;
            merge_pair(p, group[0], other);
            p.note(Rule::Duplicates);
        }
    }
    merge_parallel(p)
}

/// Drops `other`, and keeps what it added to `first`.
fn merge_pair(p: &mut Presolver, first: ConstraintId, other: ConstraintId) -> Option<()> {
    let other = p.remove(other)?.kind;
    match (&p.flat.get(first)?.kind, other) {
        (Kind::Clause(_), Kind::AtMostOne(lits))
        | (Kind::AtMostOne(_), Kind::Clause(lits))
        | (_, Kind::ExactlyOne(lits)) => {
            p.rewrite(first, Kind::ExactlyOne(lits));
        }
        (&Kind::Equality { holds, .. }, Kind::Equality { holds: same, .. }) => p.add(Kind::Xor(vec![holds, !same])),
        (Kind::Function(call), Kind::Function(same)) => {
            p.add(Kind::Linear(LinearSum::difference(call.result, same.result), Relation::Eq));
        }
        _ => {}
    }
    Some(())
}
