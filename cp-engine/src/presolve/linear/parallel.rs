//! Rows with the same terms, up to their sign. The tightest stay, and those that always hold decide the guarded ones.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::arithmetic::Relation;
use crate::flat::{Constraint, ConstraintId, Kind};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, Var};
use crate::presolve::duplicates::groups;
use crate::presolve::{Presolver, Rule};

/// The terms of a row, with the sign that makes the first positive.
pub(super) struct Direction<'a>(&'a [(i128, Var)]);

impl Direction<'_> {
    pub fn of(kind: &Kind) -> Option<Direction<'_>> {
        if let Kind::Linear(sum, _) = kind { Some(Direction(&sum.terms)) } else { None }
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn sign(&self) -> i128 {
        self.0[0].0.signum()
    }

    pub fn terms(&self) -> impl Iterator<Item = (i128, Var)> {
        self.0.iter().map(|&(a, var)| (a * self.sign(), var))
    }
}

impl PartialEq for Direction<'_> {
    fn eq(&self, other: &Self) -> bool {
        let is_mirrored = self.sign() != other.sign();
        let is_same =
            |(&(a, x), &(b, y)): (&(i128, Var), &(i128, Var))| x == y && a == if is_mirrored { -b } else { b };
        self.0.len() == other.0.len() && self.0.iter().zip(other.0).all(is_same)
    }
}

impl Eq for Direction<'_> {}

impl Hash for Direction<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // The low half of a coefficient tells rows apart well enough.
        let sign = self.sign() as i64;
        self.0.iter().for_each(|&(a, var)| ((a as i64).wrapping_mul(sign), var).hash(state));
    }
}

/// Under its guard, a row keeps its direction within these bounds, or else off this one point.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Row {
    guard: Lit,
    lo: i128,
    hi: i128,
    is_inside: bool,
}

impl Row {
    fn of(Constraint { kind, guard, .. }: &Constraint) -> Option<Row> {
        let Kind::Linear(sum, relation) = kind else { return None };
        let sign = Direction(&sum.terms).sign();
        let (limit, is_inequality) = (-sum.constant * sign, *relation == Relation::Le);
        let lo = if is_inequality && sign > 0 { i128::MIN } else { limit };
        let hi = if is_inequality && sign < 0 { i128::MAX } else { limit };
        Some(Row { guard: *guard, lo, hi, is_inside: *relation != Relation::Ne })
    }

    fn is_hard(self) -> bool {
        self.guard == Lit::TRUE && self.is_inside
    }
}

pub(in crate::presolve) fn merge_parallel(p: &mut Presolver) -> Option<()> {
    let mut rows = Vec::new();
    for group in groups(p, Direction::of) {
        p.spend(32 * group.len())?;
        rows.clear();
        rows.extend(group.iter().filter_map(|id| Some((*id, Row::of(p.flat.get(*id)?)?))));
        merge_rows(p, &rows);
    }
    Some(())
}

fn merge_rows(p: &mut Presolver, rows: &[(ConstraintId, Row)]) {
    let hard = || rows.iter().filter(|row| row.1.is_hard());
    let (lowest, highest) = (hard().max_by_key(|row| row.1.lo), hard().min_by_key(|row| row.1.hi));
    let (lo, hi) = (lowest.map_or(i128::MIN, |row| row.1.lo), highest.map_or(i128::MAX, |row| row.1.hi));
    let mut tightest = [lowest.filter(|_| lo > i128::MIN), highest.filter(|_| hi < i128::MAX)].map(|row| Some(row?.0));
    if let ([Some(first), Some(second)], true) = (tightest, lo >= hi) {
        if first != second {
            let terms =
                p.flat.get(first).and_then(|row| Direction::of(&row.kind)).expect("it is a row").terms().collect();
            p.rewrite(first, Kind::Linear(LinearSum { terms, constant: -lo }, Relation::Eq));
            p.require((lo == hi).into());
        }
        tightest[1] = None;
    }
    let mut seen = FxHashSet::with_capacity_and_hasher(rows.len(), FxBuildHasher);
    for &(id, row) in rows.iter().filter(|row| !tightest.contains(&Some(row.0))) {
        let (is_within, is_apart) = (row.lo <= lo && hi <= row.hi, row.hi < lo || hi < row.lo);
        if is_within || is_apart || !seen.insert(row) {
            p.remove(id);
            p.require(if (is_within || is_apart) && is_within != row.is_inside { !row.guard } else { Lit::TRUE });
            p.note(Rule::Duplicates);
        }
    }
}
