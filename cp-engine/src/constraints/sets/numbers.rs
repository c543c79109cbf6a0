//! The integers that a set gives.

use super::SetExpr;
use super::algebra::quantified;
use super::expr::Size;
use crate::arithmetic::IntRange;
use crate::kernel::store::{Lit, View};
use crate::load::{Derived, Lowering, derived};
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, count, element, max, sum};

impl SetExpr {
    /// The number of members.
    pub fn len(&self) -> IntExpr {
        self.where_defined(self.member_count())
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> BoolExpr {
        super::expr::about([self], !self.has_member())
    }

    /// The least member: undefined if there is none.
    pub fn min(&self) -> IntExpr {
        -self.greatest(-1)
    }

    /// The greatest member: undefined if there is none.
    pub fn max(&self) -> IntExpr {
        self.greatest(1)
    }

    /// The sum of the members.
    pub fn sum(&self) -> IntExpr {
        self.weighted_sum(|value| value)
    }

    /// The sum of the `weight` of each member. That is called for each value that the set may hold, and may be unknown.
    pub fn weighted_sum<W: IntoIntExpr>(&self, mut weight: impl FnMut(i64) -> W) -> IntExpr {
        let terms = self.possible().map(|(value, is_in)| counted_if(is_in.clone(), weight(*value).into_int_expr()));
        self.where_defined(sum(terms))
    }

    fn possible(&self) -> impl Iterator<Item = &(i64, BoolExpr)> {
        self.members.iter().filter(|member| member.1.as_constant() != Some(false))
    }

    fn has_member(&self) -> BoolExpr {
        quantified(false, self.members.iter().map(|member| member.1.clone()))
    }

    /// The greatest of the members, each times `sign`.
    fn greatest(&self, sign: i64) -> IntExpr {
        let floor = self.possible().map(|member| sign * member.0).min().unwrap_or(0);
        let greatest =
            max(self.possible().map(|(value, is_in)| is_in.clone().as_int() * (sign * value - floor) + floor));
        self.where_defined(greatest + element([0], (!self.has_member()).as_int()))
    }

    /// The number of members, be the set defined or not.
    pub(super) fn member_count(&self) -> IntExpr {
        let counted = || count(self.possible().map(|member| &member.1));
        match &self.size {
            Size::Exactly(len) => len.clone(),
            Size::Between(lower, upper) if lower.iter().chain(upper).all(|bound| self.is_trivial(bound)) => counted(),
            Size::Between(lower, upper) => {
                let arguments = [counted()].into_iter().chain(lower.iter().chain(upper).cloned()).collect();
                derived(Bounded { lower_bounds: lower.len() }, arguments)
            }
        }
    }

    fn is_trivial(&self, bound: &IntExpr) -> bool {
        bound.as_constant().is_some_and(|bound| bound <= 0 || bound >= self.members.len() as i64)
    }
}

/// `amount` if `condition` holds, and else 0. It is linear for a known amount.
pub(in crate::constraints) fn counted_if(condition: BoolExpr, amount: IntExpr) -> IntExpr {
    if amount.as_constant().is_some() { condition.as_int() * amount } else { condition.select(amount, 0) }
}

/// Its first argument. Then come lower bounds that this always meets, and then upper bounds.
#[derive(Debug)]
struct Bounded {
    lower_bounds: usize,
}

impl Derived for Bounded {
    fn name(&self) -> &'static str {
        "bounded"
    }

    fn value(&self, values: &[i128]) -> i128 {
        values[0]
    }

    fn range(&self, ranges: &[IntRange]) -> Option<IntRange> {
        Some(ranges[0])
    }

    fn post(&self, arguments: &[View], _: IntRange, to: &mut Lowering) -> View {
        let (value, (lower, upper)) = (arguments[0], arguments[1..].split_at(self.lower_bounds));
        lower.iter().for_each(|bound| to.enforce(Lit::TRUE, bound.into_int_expr().le(value)));
        upper.iter().for_each(|bound| to.enforce(Lit::TRUE, bound.into_int_expr().ge(value)));
        value
    }
}
