//! How many, or how much: one number or a range.

use std::ops::{Range, RangeFrom, RangeInclusive, RangeTo, RangeToInclusive};

use crate::kernel::store::View;
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, all};

/// An integer or a range of integers, known or unknown: `3`, `n`, `2..=4`, `..=n` or `1..`.
#[diagnostic::on_unimplemented(message = "expected an integer or a range, found `{Self}`", label = "not an amount")]
pub trait Amount {
    /// Appends its ends to the arguments of a constraint.
    #[doc(hidden)]
    fn append_to(self, arguments: &mut Vec<IntExpr>) -> Ends;
}

/// The places of an amount's inclusive ends among a constraint's arguments. One number has one place for both.
#[derive(Clone, Copy, Debug)]
pub struct Ends {
    pub(super) lo: Option<usize>,
    pub(super) hi: Option<usize>,
}

impl Ends {
    fn append(ends: [Option<IntExpr>; 2], arguments: &mut Vec<IntExpr>) -> Ends {
        let [lo, hi] = ends.map(|end| {
            arguments.push(end?);
            Some(arguments.len() - 1)
        });
        Ends { lo, hi }
    }

    pub(super) fn admits(self, values: &[i64], number: i128) -> bool {
        self.lo.is_none_or(|lo| number >= values[lo].into()) && self.hi.is_none_or(|hi| number <= values[hi].into())
    }

    pub(super) fn admits_count<T>(self, values: &[i64], items: impl Iterator<Item = T>) -> bool {
        self.admits(values, items.count() as i128)
    }

    pub(super) fn places(self) -> impl Iterator<Item = usize> {
        self.lo.into_iter().chain(self.hi)
    }

    /// How far `number` is from being admitted.
    pub(super) fn distance(self, values: &[i64], number: i128) -> i128 {
        let below = self.lo.map_or(0, |lo| (i128::from(values[lo]) - number).max(0));
        below + self.hi.map_or(0, |hi| (number - i128::from(values[hi])).max(0))
    }

    /// The place of an end that `number` is beyond, and whether it is above that.
    pub(super) fn broken_end(self, values: &[i64], number: i128) -> Option<(usize, bool)> {
        let below = self.lo.filter(|lo| number < values[*lo].into()).map(|lo| (lo, false));
        below.or(self.hi.filter(|hi| number > values[*hi].into()).map(|hi| (hi, true)))
    }

    pub(super) fn contain(self, arguments: &[View], number: IntExpr) -> BoolExpr {
        match (self.lo, self.hi) {
            (Some(lo), Some(hi)) if lo == hi => number.eq(arguments[lo]),
            (lo, hi) => {
                let above = lo.map(|lo| number.clone().ge(arguments[lo]));
                let is_not_empty = lo.zip(hi).map(|(lo, hi)| arguments[lo].into_int_expr().le(arguments[hi]));
                all([is_not_empty, above, hi.map(|hi| number.le(arguments[hi]))].into_iter().flatten())
            }
        }
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoIntExpr> Amount for T {
    fn append_to(self, arguments: &mut Vec<IntExpr>) -> Ends {
        let Ends { lo, .. } = Ends::append([Some(self.into_int_expr()), None], arguments);
        Ends { lo, hi: lo }
    }
}

macro_rules! ranges {
    ($($range:ident: |$it:ident| $ends:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: IntoIntExpr + Clone> Amount for &$range<T> {
            fn append_to(self, arguments: &mut Vec<IntExpr>) -> Ends {
                let $it = self;
                Ends::append($ends, arguments)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: IntoIntExpr + Clone> Amount for $range<T> {
            fn append_to(self, arguments: &mut Vec<IntExpr>) -> Ends {
                (&self).append_to(arguments)
            }
        }
    )*};
}

fn end(value: impl IntoIntExpr, shift: i64) -> Option<IntExpr> {
    Some(value.into_int_expr() + shift)
}

ranges! {
    Range: |range| [end(&range.start, 0), end(&range.end, -1)];
    RangeInclusive: |range| [end(range.start(), 0), end(range.end(), 0)];
    RangeFrom: |range| [end(&range.start, 0), None];
    RangeTo: |range| [None, end(&range.end, -1)];
    RangeToInclusive: |range| [None, end(&range.end, 0)];
}
