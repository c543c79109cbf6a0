//! Where flat constraints go: into a flat model, or straight to an engine if a global constraint is posting its parts.

use rustc_hash::FxHashMap;

use crate::arithmetic::{IntRange, Relation};
use crate::flat::Kind;
use crate::kernel::primitives::linear::{Fact, LinearSum};
use crate::kernel::store::{Bounds, Lit, View};
use crate::model::Operator;

/// The subexpressions that a target has, so that equal ones are made once.
#[derive(Debug, Default)]
pub(crate) struct Subexpressions {
    pub(super) sums: FxHashMap<LinearSum, View>,
    /// The literal that is true just when a short sum is, or is at most, 0.
    pub(super) comparisons: FxHashMap<(LinearSum, Relation), Lit>,
    pub(super) operations: FxHashMap<(Operator, View, View), View>,
    pub(super) indicators: FxHashMap<Lit, View>,
    /// Whether a sum could not have a variable.
    pub has_overflowed: bool,
}

pub(crate) trait Target: Bounds {
    fn subexpressions(&mut self) -> &mut Subexpressions;

    fn is_infeasible(&self) -> bool;

    fn size(&self, x: View) -> u64;

    /// The values of `x` in `range`, in increasing order.
    fn values(&self, x: View, range: IntRange) -> Vec<i64>;

    /// A new variable, or a constant if one will do.
    fn new_int(&mut self, range: IntRange) -> View;

    /// The literal `x == value`.
    fn equals(&mut self, x: View, value: i64) -> Lit;

    /// Hears that many literals `x == k` are about to be asked for.
    fn expect_holes(&mut self, _x: View) {}

    fn require(&mut self, lit: Lit);

    fn exclude(&mut self, x: View, gap: IntRange);

    fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>);

    fn add(&mut self, guard: Lit, kind: Kind);

    fn new_bool(&mut self) -> Lit {
        self.new_int(IntRange::new(0, 1)).at_least(1)
    }

    fn restrict(&mut self, x: View, range: IntRange) {
        self.require(x.at_least(range.lo));
        self.require(x.at_most(range.hi));
    }

    fn add_equivalence(&mut self, a: Lit, b: Lit) {
        self.add_clause([!a, b]);
        self.add_clause([a, !b]);
    }

    /// Excludes `gap` if `when` is true: value by value, if `x` has at most `listed` of them.
    fn exclude_when(&mut self, when: Lit, x: View, gap: IntRange, listed: u64) {
        if self.is_true(when) {
            return self.exclude(x, gap);
        }
        let range = self.range(x);
        if range.lo < gap.lo && gap.hi < range.hi && (gap.is_point() || self.size(x) <= listed) {
            for value in self.values(x, gap) {
                let equals = self.equals(x, value);
                self.add_clause([!when, !equals]);
            }
        } else if !gap.is_empty() {
            self.add_clause([!when, x.at_most(gap.lo - 1), x.at_least(gap.hi + 1)]);
        }
    }

    /// The literal that says `sum relation 0`, if the simplified `sum` has one variable or its bounds decide.
    fn as_literal(&mut self, sum: &LinearSum, relation: Relation) -> Option<Lit> {
        Some(match sum.as_fact(relation, self)? {
            Fact::Bound(lit) => lit,
            Fact::Value { var, value, is_equal } => self.equals(var.into(), value).with_sign(is_equal),
        })
    }

    /// Adds `guard -> sum relation 0`.
    fn add_linear(&mut self, guard: Lit, mut sum: LinearSum, relation: Relation) {
        if self.is_false(guard) {
            return;
        }
        sum.simplify(self);
        match (sum.as_fact(relation, self), self.is_true(guard)) {
            (Some(Fact::Value { var, value, is_equal: true }), true) => {
                self.restrict(var.into(), IntRange::point(value))
            }
            (Some(Fact::Value { var, value, is_equal: false }), true) => {
                self.exclude(var.into(), IntRange::point(value))
            }
            (Some(_), _) => {
                let lit = self.as_literal(&sum, relation);
                self.add_clause(lit.into_iter().chain([!guard]));
            }
            (None, is_on) => self.add(if is_on { Lit::TRUE } else { guard }, Kind::linear(sum, relation)),
        }
    }
}
