//! `contains` and `matches!`, where the item or the list may be unknown.

use std::collections::{BTreeSet, HashSet};
use std::marker::PhantomData;
use std::ops::{Bound, Deref, Range, RangeBounds, RangeInclusive};

use cp_engine::constraints::member;
use cp_engine::{BoolExpr, Domain, Integer, IntoIntExpr, IntoRealExpr, all, any};

use super::{
    Classified, Known, Plain, SetReceiver, Shaped, UnknownInteger, UnknownReal, UnknownSet, int_var, real_var,
};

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
    label = "not a list of integers, or a range or set of known ones",
    note = "write `any(values.iter().map(|value| value == x))`"
)]
pub trait Contains<K, Item: ?Sized> {
    /// What `plain` is checked against. It only runs where both are known.
    type Collection: ?Sized;
    type Key: ?Sized;
    type Verdict;

    fn contains(
        kind: K,
        item: &Item,
        value: &Self,
        plain: impl FnOnce(&Self::Collection, &Self::Key) -> bool,
    ) -> Self::Verdict;
}

#[diagnostic::do_not_recommend]
impl<C: ?Sized, Item: ?Sized> Contains<Known, Item> for C {
    type Collection = C;
    type Key = Item;
    type Verdict = bool;

    fn contains(_: Known, item: &Item, value: &Self, plain: impl FnOnce(&C, &Item) -> bool) -> bool {
        plain(value, item)
    }
}

#[diagnostic::do_not_recommend]
impl<C: Members + ?Sized, Item: Shaped> Contains<UnknownInteger, Item> for C {
    type Collection = C;
    type Key = C::Member;
    type Verdict = BoolExpr;

    fn contains(_: UnknownInteger, item: &Item, value: &Self, _: impl FnOnce(&C, &C::Member) -> bool) -> BoolExpr {
        item.shape().into_int_expr().is_in(value.domain())
    }
}

#[diagnostic::do_not_recommend]
impl<C: RangeBounds<f64>, Item: IntoRealExpr + Clone> Contains<UnknownReal, Item> for C {
    type Collection = C;
    type Key = f64;
    type Verdict = BoolExpr;

    fn contains(_: UnknownReal, item: &Item, value: &Self, _: impl FnOnce(&C, &f64) -> bool) -> BoolExpr {
        let x = real_var(item);
        let above = value.start_bound().map(|start| (x.ge(start), x.gt(start)));
        all([above, value.end_bound().map(|end| (x.le(end), x.lt(end)))].into_iter().filter_map(|side| match side {
            Bound::Included((closed, _)) => Some(closed),
            Bound::Excluded((_, open)) => Some(open),
            Bound::Unbounded => None,
        }))
    }
}

/// The mode of `contains` on a list of unknown integers.
pub struct AmongUnknowns;

pub trait List {
    type Element;

    fn elements(&self) -> &[Self::Element];
}

macro_rules! lists {
    ($([$($generics:tt)*] $list:ty),*) => {$(
        impl<T, $($generics)*> List for $list {
            type Element = T;

            fn elements(&self) -> &[T] {
                self
            }
        }
    )*};
}
lists!([] [T], [] Vec<T>, [const N: usize] [T; N]);

impl<L: List + ?Sized> List for &L {
    type Element = L::Element;

    fn elements(&self) -> &[L::Element] {
        L::elements(self)
    }
}

#[diagnostic::do_not_recommend]
impl<C: List<Element: Shaped> + ?Sized, Item: IntoIntExpr + Clone> Contains<AmongUnknowns, Item> for C {
    type Collection = [()];
    type Key = ();
    type Verdict = BoolExpr;

    fn contains(_: AmongUnknowns, item: &Item, value: &Self, _: impl FnOnce(&[()], &()) -> bool) -> BoolExpr {
        member(item, value.elements().iter().map(|element| element.shape().into_int_expr()))
    }
}

/// Finds the mode of looking up an `Item` in a `C`: the kind of the item, unless the elements or the set are unknown.
///
/// Method lookup takes the first `__cp_mode` whose bounds may hold, so elements whose type is still open are known.
pub struct Lookup<C: ?Sized, Item: ?Sized>(ListLookup<C, Item>);

pub struct ListLookup<C: ?Sized, Item: ?Sized>(SetLookup<C>, PhantomData<*const Item>);

pub struct SetLookup<C: ?Sized>(PhantomData<*const C>);

pub struct OtherLookup;

pub fn lookup<C: ?Sized, Item: ?Sized>(_: &C, _: &Item) -> Lookup<C, Item> {
    Lookup(ListLookup(SetLookup(PhantomData), PhantomData))
}

impl<C: List<Element: Plain> + ?Sized, Item: Classified + ?Sized> Lookup<C, Item> {
    pub fn __cp_mode<K>(&self, kind: K) -> K {
        kind
    }
}

impl<C: List<Element: Shaped> + ?Sized, Item: Classified + ?Sized> ListLookup<C, Item> {
    pub fn __cp_mode<K>(&self, _: K) -> AmongUnknowns {
        AmongUnknowns
    }
}

impl<C: SetReceiver> SetLookup<C> {
    pub fn __cp_mode<K>(&self, _: K) -> UnknownSet {
        UnknownSet
    }
}

impl OtherLookup {
    pub fn __cp_mode<K>(&self, kind: K) -> K {
        kind
    }
}

impl<C: ?Sized, Item: ?Sized> Deref for Lookup<C, Item> {
    type Target = ListLookup<C, Item>;

    fn deref(&self) -> &ListLookup<C, Item> {
        &self.0
    }
}

impl<C: ?Sized, Item: ?Sized> Deref for ListLookup<C, Item> {
    type Target = SetLookup<C>;

    fn deref(&self) -> &SetLookup<C> {
        &self.0
    }
}

impl<C: ?Sized> Deref for SetLookup<C> {
    type Target = OtherLookup;

    fn deref(&self) -> &OtherLookup {
        &OtherLookup
    }
}

/// The least and the greatest value of a range, if it has them.
pub type Ends = (Option<i64>, Option<i64>);

/// The value, of kind `K`, in `matches!`. The pattern is given as `ranges`, and `plain` holds the user's own test.
#[diagnostic::on_unimplemented(message = "this pattern is for integers", label = "not an integer")]
pub trait Matches<K> {
    type Plain: ?Sized;
    type Verdict;

    fn matches(kind: K, value: &Self, ranges: &[Ends], plain: impl FnOnce(&Self::Plain) -> bool) -> Self::Verdict;
}

#[diagnostic::do_not_recommend]
impl<T: ?Sized> Matches<Known> for T {
    type Plain = T;
    type Verdict = bool;

    fn matches(_: Known, value: &T, _: &[Ends], plain: impl FnOnce(&T) -> bool) -> bool {
        plain(value)
    }
}

#[diagnostic::do_not_recommend]
impl<T: Shaped> Matches<UnknownInteger> for T {
    type Plain = i64;
    type Verdict = BoolExpr;

    fn matches(_: UnknownInteger, value: &T, ranges: &[Ends], _: impl FnOnce(&i64) -> bool) -> BoolExpr {
        let x = int_var(value.shape().into_int_expr());
        any(ranges.iter().map(|&ends| match ends {
            (Some(least), Some(most)) if least == most => x.eq(least),
            (least, most) => all([least.map(|least| x.ge(least)), most.map(|most| x.le(most))].into_iter().flatten()),
        }))
    }
}
