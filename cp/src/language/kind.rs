//! Tells known values from unknowns, by type.

use std::marker::PhantomData;
use std::ops::Deref;

use cp_engine::constraints::{SetExpr, SetVar};
use cp_engine::real_shape::RealShape;
use cp_engine::shape::Shape;
use cp_engine::{BoolExpr, BoolVar, IntExpr, IntVar, RealExpr, RealVar};

use super::{Real, Term, bool_var, int_var, real_var, set_var};

/// Whether a value is known and, if not, what sort of unknown it is.
pub trait Kind: Copy + Default {
    /// This kind if it is unknown, and otherwise `K`.
    type Or<K: Kind>: Kind;
    /// The mode of arithmetic on operands of this kind.
    type Numeric: Kind;

    const IS_KNOWN: bool = false;
}

#[derive(Clone, Copy, Default)]
pub struct Known;

#[derive(Clone, Copy, Default)]
pub struct UnknownInteger;

#[derive(Clone, Copy, Default)]
pub struct UnknownBoolean;

#[derive(Clone, Copy, Default)]
pub struct UnknownReal;

#[derive(Clone, Copy, Default)]
pub struct UnknownSet;

/// The mode of an `if` with an unknown condition: its value is unknown, of the sort that its branches give.
#[derive(Clone, Copy, Default)]
pub struct AnyUnknown;

impl Kind for Known {
    type Or<K: Kind> = K;
    type Numeric = Self;

    const IS_KNOWN: bool = true;
}

macro_rules! unknown_kinds {
    ($numeric:ty: $($kind:ty),*) => {$(
        impl Kind for $kind {
            type Or<K: Kind> = Self;
            type Numeric = $numeric;
        }
    )*};
}
unknown_kinds!(UnknownInteger: UnknownInteger, UnknownBoolean, AnyUnknown);
unknown_kinds!(UnknownReal: UnknownReal);
unknown_kinds!(UnknownSet: UnknownSet);

pub fn known() -> Known {
    Known
}

pub fn is_known<K: Kind>(_: K) -> bool {
    K::IS_KNOWN
}

pub fn join<L: Kind, R: Kind>(_: L, _: R) -> L::Or<R> {
    Default::default()
}

pub fn numeric<K: Kind>(_: K) -> K::Numeric {
    Default::default()
}

/// A kind that a later call of [`decide`] fixes.
pub fn undecided<K: Kind>() -> K {
    K::default()
}

pub fn decide<K: Kind>(_: K, _: K) {}

/// The primitive integers, and references to them.
///
/// A blanket impl over this trait is the only one that an untyped literal can match, so rustc picks it at once,
/// without waiting for the literal's type.
#[diagnostic::on_unimplemented(
    message = "an unknown can only choose between integers, between reals, between Booleans, or between sets",
    label = "this is `{Self}`",
    note = "go on to a single value, as in `table[x][y]` or `items[x].weight`"
)]
pub trait PlainInteger: cp_engine::IntoIntExpr + Copy {}

/// The known types that [`Classified`] lists.
#[diagnostic::on_unimplemented(
    message = "the type of this value must be known at this point",
    label = "this turns out to be `{Self}`",
    note = "write its type where it is introduced"
)]
pub trait Plain {}

macro_rules! plain_integers {
    ($($integer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl PlainInteger for $integer {}
        #[diagnostic::do_not_recommend]
        impl PlainInteger for &$integer {}
        impl Plain for $integer {}
    )*};
}
plain_integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

impl Plain for bool {}
impl Plain for char {}
impl Plain for f32 {}
impl Plain for f64 {}
impl Plain for cp_engine::Interval {}
impl Plain for str {}
impl Plain for String {}
impl Plain for () {}
impl<T: Plain + ?Sized> Plain for &T {}

/// The types whose kind a trait gives. Every other type is known.
///
/// A value whose type rustc has yet to infer, such as a closure's parameter, is taken to be one of these, and its kind
/// waits for its type.
#[diagnostic::on_unimplemented(
    message = "the type of this value must be known at this point",
    label = "this turns out to be `{Self}`",
    note = "write its type where it is introduced, or pass the expression through with `rust!(..)`"
)]
pub trait Classified {
    type Kind: Kind;
}

#[diagnostic::do_not_recommend]
impl<T: Plain + ?Sized> Classified for T {
    type Kind = Known;
}

impl<S> Classified for Term<S> {
    type Kind = UnknownInteger;
}

impl<S> Classified for Real<S> {
    type Kind = UnknownReal;
}

/// Gives an unknown result a name, so that it is cheap to copy and has the same type as any other.
pub trait Settle<K> {
    type Settled;

    fn settle(kind: K, value: Self) -> Self::Settled;
}

impl<T> Settle<Known> for T {
    type Settled = T;

    fn settle(_: Known, value: Self) -> T {
        value
    }
}

macro_rules! settle {
    ($kind:ty: $(<$($generic:ident: $bound:ident)?> $from:ty => $to:ty, $convert:expr;)*) => {$(
        impl<$($generic: $bound)?> Settle<$kind> for $from {
            type Settled = $to;

            fn settle(_: $kind, value: Self) -> $to {
                $convert(value)
            }
        }
    )*};
}

macro_rules! unknowns {
    ($kind:ty: $variable:ty, $expr:ty, $name:expr) => {
        unknowns!(@classify $kind: $variable, &$variable, &&$variable, &&&$variable, $expr, &$expr, &&$expr);
        settle!($kind: <> $variable => $variable, std::convert::identity; <> $expr => $variable, $name;);

        impl<T> Settle<$kind> for &T {
            type Settled = Self;

            fn settle(_: $kind, value: Self) -> Self {
                value
            }
        }
    };
    (@classify $kind:ty: $($unknown:ty),*) => {$(
        impl Classified for $unknown {
            type Kind = $kind;
        }
    )*};
}
unknowns!(UnknownInteger: IntVar, IntExpr, int_var);
unknowns!(UnknownBoolean: BoolVar, BoolExpr, bool_var);
unknowns!(UnknownReal: RealVar, RealExpr, real_var);
unknowns!(UnknownSet: SetVar, SetExpr, set_var);
settle!(UnknownInteger: <S: Shape> Term<S> => IntVar, int_var;);
settle!(UnknownReal: <S: RealShape> Real<S> => RealVar, real_var;);

/// Finds the kind of a `T`. Method lookup tries the methods here first, and those of [`Unclassified`] if their bounds
/// do not hold.
pub struct Probe<T: ?Sized>(PhantomData<T>);

pub fn probe<T: ?Sized>(_: &T) -> Probe<T> {
    Probe(PhantomData)
}

pub fn probe_option<T>(_: &Option<T>) -> Probe<T> {
    Probe(PhantomData)
}

impl<T: Classified + ?Sized> Probe<T> {
    pub fn __cp_kind(&self) -> T::Kind {
        Default::default()
    }
}

impl<I: Iterator<Item: Classified>> Probe<I> {
    pub fn __cp_item_kind(&self) -> <I::Item as Classified>::Kind {
        Default::default()
    }
}

pub struct Unclassified;

impl Unclassified {
    pub fn __cp_kind(&self) -> Known {
        Known
    }

    pub fn __cp_item_kind(&self) -> Known {
        Known
    }
}

impl<T: ?Sized> Deref for Probe<T> {
    type Target = Unclassified;

    fn deref(&self) -> &Unclassified {
        &Unclassified
    }
}

/// A [`Probe`] for where the kind cannot wait: a value whose type rustc has yet to infer is taken to be known.
pub struct EagerProbe<T: ?Sized>(Probe<T>);

pub fn probe_eagerly<T: ?Sized>(value: &T) -> EagerProbe<T> {
    EagerProbe(probe(value))
}

impl<T: Plain + ?Sized> EagerProbe<T> {
    pub fn __cp_kind(&self) -> Known {
        Known
    }
}

impl<T: ?Sized> Deref for EagerProbe<T> {
    type Target = Probe<T>;

    fn deref(&self) -> &Probe<T> {
        &self.0
    }
}
