//! What can be indexed by a number, and the key that Rust's own indexing takes for that number.

use std::collections::{BTreeMap, BTreeSet, HashMap, VecDeque};
use std::hash::{BuildHasher, Hash};
use std::marker::PhantomData;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use cp_engine::{IntExpr, IntVar, Integer};

use super::{Known, UnknownInteger};

/// What an unknown can index.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be indexed by an unknown",
    label = "this, or an index before it, is unknown",
    note = "an unknown index works on arrays, slices, `Vec`s, and maps whose keys are integers"
)]
pub trait Keyed {
    type Key<'a>
    where
        Self: 'a;

    /// The numbers that select a cell of any of `rows`, in rising order.
    fn numbers(rows: &[&Self]) -> Vec<i128>;
    fn key(&self, number: i128) -> Option<Self::Key<'_>>;
}

/// What Rust indexes by a `usize`.
pub trait Sequence {}

macro_rules! sequences {
    ($([$($generics:tt)*] $sequence:ty),*) => {$(
        impl<$($generics)*> Sequence for $sequence {}

        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Keyed for $sequence {
            type Key<'a> = usize where Self: 'a;

            fn numbers(rows: &[&Self]) -> Vec<i128> {
                (0..rows.iter().map(|row| row.len()).max().unwrap_or(0)).map(Integer::to_i128).collect()
            }

            fn key(&self, number: i128) -> Option<usize> {
                usize::try_from(number).ok().filter(|&position| position < self.len())
            }
        }
    )*};
}
sequences!([T] [T], [T] Vec<T>, [T] VecDeque<T>, [T, const N: usize] [T; N]);

macro_rules! maps {
    ($([$($generics:tt)*] $map:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<K: Integer + TryFrom<i128> + Ord + Hash, $($generics)*> Keyed for $map {
            type Key<'a> = &'a K where Self: 'a;

            fn numbers(rows: &[&Self]) -> Vec<i128> {
                let keys = rows.iter().flat_map(|row| row.keys()).map(|key| key.to_i128());
                keys.collect::<BTreeSet<_>>().into_iter().collect()
            }

            fn key(&self, number: i128) -> Option<&K> {
                self.get_key_value(&K::try_from(number).ok()?).map(|(key, _)| key)
            }
        }
    )*};
}
maps!([V] BTreeMap<K, V>, [V, S: BuildHasher] HashMap<K, V, S>);

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T: Sequence + ?Sized> Sequence for $pointer {}

        #[diagnostic::do_not_recommend]
        impl<T: Keyed + ?Sized> Keyed for $pointer {
            type Key<'a> = T::Key<'a> where Self: 'a;

            fn numbers(rows: &[&Self]) -> Vec<i128> {
                T::numbers(&rows.iter().map(|row| &***row).collect::<Vec<_>>())
            }

            fn key(&self, number: i128) -> Option<T::Key<'_>> {
                T::key(self, number)
            }
        }
    )*};
}
pointers!(&T, &mut T, Box<T>, Rc<T>, Arc<T>);

/// Turns an `I` into a key for a `C`. Method lookup takes the first `__cp_key` whose bounds may hold, so an index whose
/// type is still open becomes a `usize`, as in Rust, and only one that Rust would reject is converted.
pub struct Keying<C: ?Sized, I>(Converting<C, I>);

pub struct Converting<C: ?Sized, I> {
    follows_an_unknown: bool,
    types: PhantomData<(*const C, *const I)>,
}

pub struct Unconverted;

impl<C: ?Sized, I> Keying<C, I> {
    pub(super) fn new(follows_an_unknown: bool) -> Self {
        Self(Converting { follows_an_unknown, types: PhantomData })
    }
}

/// Only the types of the arguments matter.
pub fn keying<C: ?Sized, I>(_: Option<&C>, _: &I) -> Keying<C, I> {
    Keying::new(false)
}

#[diagnostic::on_unimplemented(
    message = "the type of this index must be known at this point",
    label = "this turns out to be `{Self}`",
    note = "write its type where it is introduced"
)]
pub trait NeedsNoConversion {}

macro_rules! need_no_conversion {
    ($($index:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl NeedsNoConversion for $index {}
    )*};
}
need_no_conversion!(usize, IntVar, &IntVar, &&IntVar, &&&IntVar, IntExpr, &IntExpr, &&IntExpr);

impl<C: Sequence + ?Sized, I: NeedsNoConversion> Keying<C, I> {
    pub fn __cp_key(&self, index: I) -> I {
        index
    }
}

impl<C: Sequence + ?Sized, I: Integer> Converting<C, I> {
    /// Out of range, a known index panics as in Rust. After an unknown one it is undefined instead.
    #[track_caller]
    pub fn __cp_key(&self, index: I) -> usize {
        let position = usize::try_from(index.to_i128());
        assert!(position.is_ok() || self.follows_an_unknown, "index out of bounds: the index is {}", index.to_i128());
        position.unwrap_or(usize::MAX)
    }
}

impl Unconverted {
    pub fn __cp_key<I>(&self, index: I) -> I {
        index
    }
}

impl<C: ?Sized, I> Deref for Keying<C, I> {
    type Target = Converting<C, I>;

    fn deref(&self) -> &Converting<C, I> {
        &self.0
    }
}

impl<C: ?Sized, I> Deref for Converting<C, I> {
    type Target = Unconverted;

    fn deref(&self) -> &Unconverted {
        &Unconverted
    }
}

/// Lets rustc check the plain form of a borrow whose index is unknown. That form does not run.
pub trait StandIn<'a, K, C: ?Sized> {
    type Key;

    fn key<I>(kind: K, keying: Keying<C, I>, value: Self) -> Self::Key;
}

#[diagnostic::do_not_recommend]
impl<T, C: ?Sized> StandIn<'_, Known, C> for T {
    type Key = T;

    fn key<I>(_: Known, _: Keying<C, I>, value: Self) -> T {
        value
    }
}

#[diagnostic::do_not_recommend]
impl<'a, T, C: Keyed + ?Sized + 'a> StandIn<'a, UnknownInteger, C> for T {
    type Key = C::Key<'a>;

    fn key<I>(_: UnknownInteger, _: Keying<C, I>, _: Self) -> C::Key<'a> {
        unreachable!("a borrow with an unknown index takes the other branch")
    }
}
