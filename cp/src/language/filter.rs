//! Counting and adding up the items that pass a filter, whose test may be unknown.

use cp_engine::{BoolVar, IntVar, Number, RealVar, count};

use super::{Branch, Handle, Known, Scalar, Truth, UnknownBoolean, int_var};

/// The kind of the test in `items.filter(test).count()`.
pub trait Tally: Sized {
    type Count;

    fn tally(tests: impl Iterator<Item = Truth<Self>>) -> Self::Count;
}

impl Tally for Known {
    type Count = usize;

    fn tally(tests: impl Iterator<Item = Truth<Self>>) -> usize {
        tests.map(Truth::branch).filter(Branch::may_hold).count()
    }
}

impl Tally for UnknownBoolean {
    type Count = IntVar;

    fn tally(tests: impl Iterator<Item = Truth<Self>>) -> IntVar {
        int_var(count(tests.map(Truth::into_expr)))
    }
}

pub fn count_passing<I: Iterator, K: Tally>(items: I, mut test: impl FnMut(&I::Item) -> Truth<K>) -> K::Count {
    K::tally(items.map(|item| test(&item)))
}

/// The kind of a test that decides whether a `T` is a term of a sum.
#[diagnostic::on_unimplemented(
    message = "only numbers can be added up after a filter that holds an unknown",
    label = "these are `{T}`"
)]
pub trait Passing<T>: Sized {
    type Term;

    /// `None` if the test is known to fail.
    fn term(test: Truth<Self>, value: impl FnOnce() -> T) -> Option<Self::Term>;
}

#[diagnostic::do_not_recommend]
impl<T> Passing<T> for Known {
    type Term = T;

    fn term(test: Truth<Self>, value: impl FnOnce() -> T) -> Option<T> {
        test.branch().may_hold().then(value)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Number + Scalar<Unknown: Zero>> Passing<T> for UnknownBoolean {
    type Term = T::Unknown;

    fn term(test: Truth<Self>, value: impl FnOnce() -> T) -> Option<T::Unknown> {
        let branch = test.branch();
        let value = branch.may_hold().then(|| {
            let _assumption = branch.assume(true);
            value().unknown()
        })?;
        Some(if let Branch::Unknown(passes) = branch { value.or_zero(passes) } else { value })
    }
}

pub trait Zero: Handle {
    fn zero() -> Self;

    fn or_zero(self, keep: BoolVar) -> Self {
        Self::select(keep, self, Self::zero())
    }
}

impl Zero for IntVar {
    fn zero() -> Self {
        0.unknown()
    }
}

impl Zero for RealVar {
    fn zero() -> Self {
        0.0.unknown()
    }
}

/// `items.filter(test).map(value)`, for a sum: an item whose test is unknown gives its value or zero.
pub fn passing_terms<I: Iterator, T, K: Passing<T>>(
    items: I,
    mut test: impl FnMut(&I::Item) -> Truth<K>,
    mut value: impl FnMut(I::Item) -> T,
) -> impl Iterator<Item = K::Term> {
    items.filter_map(move |item| K::term(test(&item), || value(item)))
}
