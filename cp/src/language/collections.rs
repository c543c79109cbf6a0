//! The methods of Rust's collections and iterators that also work on unknowns.

use std::collections::{BTreeSet, HashSet};
use std::ops::{Bound, Range, RangeBounds, RangeInclusive};

use cp_engine::{BoolExpr, Domain, Integer, IntoIntExpr, Number, all, product, sum};

use super::{Known, Real, RealShaped, Settle, Shaped, UnknownInteger, UnknownReal, real_var};

/// The receiver of `.sum()` or `.product()`, whose items are of kind `K`.
#[diagnostic::on_unimplemented(
    message = "only numbers can be added up or multiplied",
    label = "these are Booleans",
    note = "`count(..)` counts the ones that hold"
)]
pub trait Total<K> {
    type Terms;
    type TypedTerms;

    fn terms(kind: K, value: Self) -> Self::Terms;
    /// For `.sum::<T>()`.
    fn typed_terms(kind: K, value: Self) -> Self::TypedTerms;
}

#[diagnostic::do_not_recommend]
impl<T> Total<Known> for T {
    type Terms = T;
    type TypedTerms = T;

    fn terms(_: Known, value: Self) -> T {
        value
    }

    fn typed_terms(_: Known, value: Self) -> T {
        value
    }
}

pub trait UnknownNumber {}

impl UnknownNumber for UnknownInteger {}
impl UnknownNumber for UnknownReal {}

#[diagnostic::do_not_recommend]
impl<I, K: UnknownNumber> Total<K> for I {
    type Terms = Terms<I, K>;
    type TypedTerms = TypedTerms<I, K>;

    fn terms(kind: K, value: Self) -> Terms<I, K> {
        Terms(value, kind)
    }

    fn typed_terms(kind: K, value: Self) -> TypedTerms<I, K> {
        TypedTerms(Terms(value, kind))
    }
}

pub struct Terms<I, K>(I, K);

impl<I: Iterator<Item: Number<Expr = E>>, E: Settle<K>, K> Terms<I, K> {
    pub fn sum(self) -> E::Settled {
        E::settle(self.1, sum(self.0))
    }

    pub fn product(self) -> E::Settled {
        E::settle(self.1, product(self.0))
    }
}

/// The type in the turbofish is ignored, as arithmetic on unknowns never wraps.
pub struct TypedTerms<I, K>(Terms<I, K>);

impl<I: Iterator<Item: Number<Expr = E>>, E: Settle<K>, K> TypedTerms<I, K> {
    pub fn sum<T>(self) -> E::Settled {
        self.0.sum()
    }

    pub fn product<T>(self) -> E::Settled {
        self.0.product()
    }
}

/// A known collection of integers.
pub trait Members {
    type Member;

    fn domain(&self) -> Domain;
}

macro_rules! members {
    ($([$($generics:tt)*] $collection:ty, $domain:expr;)*) => {$(
        impl<T: Integer, $($generics)*> Members for $collection {
            type Member = T;

            fn domain(&self) -> Domain {
                $domain(self)
            }
        }
    )*};
}
members! {
    [] Range<T>, |range: &Self| range.clone().into();
    [] RangeInclusive<T>, |range: &Self| range.clone().into();
    [] [T], listed;
    [const N: usize] [T; N], listed;
    [] Vec<T>, listed;
    [] BTreeSet<T>, listed;
    [S] HashSet<T, S>, listed;
}

fn listed<'a, T: Integer + 'a>(values: impl IntoIterator<Item = &'a T>) -> Domain {
    Domain::one_of(values.into_iter().copied())
}

impl<C: Members + ?Sized> Members for &C {
    type Member = C::Member;

    fn domain(&self) -> Domain {
        C::domain(self)
    }
}

/// The receiver of `.contains(&item)`, for an item of kind `K`. `plain` holds the user's own call.
#[diagnostic::on_unimplemented(
    message = "an unknown cannot be looked up in `{Self}`",
    label = "not a range, array or set of known integers",
    note = "write `any(values.iter().map(|value| value == x))`"
)]
pub trait Contains<K, Item: ?Sized> {
    type Key: ?Sized;
    type Verdict;

    fn contains(kind: K, item: &Item, value: &Self, plain: impl FnOnce(&Self, &Self::Key) -> bool) -> Self::Verdict;
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized, Item: ?Sized> Contains<Known, Item> for C {
    type Key = Item;
    type Verdict = bool;

    fn contains(_: Known, item: &Item, value: &Self, plain: impl FnOnce(&C, &Item) -> bool) -> bool {
        plain(value, item)
    }
}

#[diagnostic::do_not_recommend]
impl<C: Members + ?Sized, Item: Shaped> Contains<UnknownInteger, Item> for C {
    type Key = C::Member;
    type Verdict = BoolExpr;

    fn contains(_: UnknownInteger, item: &Item, value: &Self, _: impl FnOnce(&C, &C::Member) -> bool) -> BoolExpr {
        item.shape().into_int_expr().is_in(value.domain())
    }
}

#[diagnostic::do_not_recommend]
impl<C: RangeBounds<f64>, Item: RealShaped> Contains<UnknownReal, Item> for C {
    type Key = f64;
    type Verdict = BoolExpr;

    fn contains(_: UnknownReal, item: &Item, value: &Self, _: impl FnOnce(&C, &f64) -> bool) -> BoolExpr {
        let x = real_var(Real(item.shape()));
        let above = value.start_bound().map(|start| (x.ge(start), x.gt(start)));
        all([above, value.end_bound().map(|end| (x.le(end), x.lt(end)))].into_iter().filter_map(|side| match side {
            Bound::Included((closed, _)) => Some(closed),
            Bound::Excluded((_, open)) => Some(open),
            Bound::Unbounded => None,
        }))
    }
}
