//! The operands of arithmetic, casts and objectives.

use std::convert::identity;

use cp_engine::real_shape::{self, KnownNumber, RealShape};
use cp_engine::shape::{Again, Constant, First, Shape};
use cp_engine::{BoolExpr, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, IntoRealExpr, Model, Origin, RealExpr, RealVar};

use super::context::with;
use super::real::known_operand;
use super::{
    Comparable, Exact, Itself, Known, Real, Term, UnknownBoolean, UnknownInteger, UnknownReal, UnknownSet, int_var,
    real_var,
};

/// An integer beside unknowns, as a leaf or a subtree of a shape.
pub trait Shaped {
    type Shape: Shape;

    fn shape(&self) -> Self::Shape;
}

impl Shaped for IntVar {
    type Shape = Self;

    fn shape(&self) -> Self {
        *self
    }
}

impl Shaped for IntExpr {
    type Shape = IntVar;

    fn shape(&self) -> IntVar {
        int_var(self)
    }
}

impl<S: Shape> Shaped for Term<S> {
    type Shape = S;

    fn shape(&self) -> S {
        self.0
    }
}

impl Shaped for Exact {
    type Shape = Constant;

    fn shape(&self) -> Constant {
        self.constant()
    }
}

impl<T: Shaped> Shaped for &T {
    type Shape = T::Shape;

    fn shape(&self) -> T::Shape {
        T::shape(self)
    }
}

/// An operand of kind `K`, in arithmetic of mode `Mode`.
#[diagnostic::on_unimplemented(
    message = "arithmetic on unknowns needs integers or reals",
    label = "not an integer or an `f64`",
    note = "a Boolean counts as 0 or 1 after `as i64`"
)]
pub trait Number<Mode, K> {
    type Lifted;

    fn lift(mode: Mode, kind: K, value: Self) -> Self::Lifted;
}

#[diagnostic::do_not_recommend]
impl<T> Number<Known, Known> for T {
    type Lifted = T;

    fn lift(_: Known, _: Known, value: Self) -> T {
        value
    }
}

/// An unknown number, or arithmetic that has been done beside one, as an operand of more.
pub trait Operand {
    type Lifted;

    fn lifted(&self) -> Self::Lifted;
}

macro_rules! operands {
    ($(<$($generic:ident: $bound:ident)?> $from:ty => $to:ty, $lift:expr;)*) => {$(
        impl<$($generic: $bound)?> Operand for $from {
            type Lifted = $to;

            fn lifted(&self) -> $to {
                $lift(self)
            }
        }
    )*};
}
operands! {
    <> IntVar => Term<IntVar>, |var: &Self| Term(*var);
    <> IntExpr => Term<IntVar>, |expr| Term(int_var(expr));
    <> RealVar => Real<RealVar>, |var: &Self| Real(*var);
    <> RealExpr => Real<RealVar>, |expr| Real(real_var(expr));
    <S: Shape> Term<S> => Self, Clone::clone;
    <S: RealShape> Real<S> => Self, Clone::clone;
    <> Exact => Self, Clone::clone;
    <T: Operand> &T => T::Lifted, |operand: &Self| T::lifted(operand);
}

/// Each operand keeps its own sort, whatever the mode. So `x / 2 * 1.5` divides integers, as it reads.
macro_rules! numbers {
    ($($mode:ty),*) => {$(
        numbers!(@impl $mode, Known: KnownNumber<Exact, Real<real_shape::Constant>> => T::Sort, |value: &T| known_operand(*value));
        numbers!(@impl $mode, UnknownInteger: Operand => T::Lifted, T::lifted);
        numbers!(@impl $mode, UnknownReal: Operand => T::Lifted, T::lifted);
    )*};
    (@impl $mode:ty, $kind:ty: $bound:path => $lifted:ty, $lift:expr) => {
        #[diagnostic::do_not_recommend]
        impl<T: $bound> Number<$mode, $kind> for T {
            type Lifted = $lifted;

            fn lift(_: $mode, _: $kind, value: Self) -> $lifted {
                $lift(&value)
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: $bound> Comparable<'_, $mode, $kind> for T {
            type Side = $lifted;

            fn side(_: $mode, _: $kind, value: &Self) -> $lifted {
                $lift(value)
            }
        }
    };
}
numbers!(UnknownInteger, UnknownReal);

/// A limit of `clamp`, of kind `K`, in arithmetic of mode `Mode`.
#[diagnostic::on_unimplemented(
    message = "the limits of `clamp` must be known, and the same sort of number as what they limit",
    label = "cannot be a limit here",
    note = "for unknown limits, write `x.max(least).min(most)`"
)]
pub trait Limit<Mode, K> {
    type Lifted;

    fn lift(mode: Mode, kind: K, value: Self) -> Self::Lifted;
}

#[diagnostic::do_not_recommend]
impl<T: Number<Mode, Known>, Mode> Limit<Mode, Known> for T {
    type Lifted = T::Lifted;

    fn lift(mode: Mode, kind: Known, value: Self) -> T::Lifted {
        Number::lift(mode, kind, value)
    }
}

/// The types that an integer literal may have in this mode. Beside an unknown it is `i128`, not Rust's default `i32`.
pub trait LiteralType<T> {}

impl<T> LiteralType<T> for Known {}
impl<T> LiteralType<T> for UnknownBoolean {}
impl<T> LiteralType<T> for UnknownSet {}
impl LiteralType<i128> for UnknownInteger {}
impl LiteralType<i128> for UnknownReal {}

pub fn literal<Mode: LiteralType<T>, T>(_: Mode, value: T) -> T {
    value
}

/// What makes a square: the second factor of `x * x`, or the 2 of `x.pow(2)`.
pub trait Squared<Mode> {
    type Factor;

    fn factor(mode: Mode, value: Self) -> Self::Factor;
}

impl<T> Squared<Known> for T {
    type Factor = T;

    fn factor(_: Known, value: Self) -> T {
        value
    }
}

impl<T> Squared<UnknownInteger> for T {
    type Factor = Itself;

    fn factor(_: UnknownInteger, _: Self) -> Itself {
        Itself
    }
}

/// A subterm that is written more than once.
pub trait Repeated<K> {
    type First<const SLOT: usize>;
    type Again<const SLOT: usize>;

    fn first<const SLOT: usize>(kind: K, value: Self) -> Self::First<SLOT>;
    fn again<const SLOT: usize>(kind: K, value: Self) -> Self::Again<SLOT>;
}

macro_rules! repeated {
    ($(<$($generic:ident)?> $kind:ty, $term:ty => $first:ty, $again:ty, $make_first:expr, $make_again:expr;)*) => {$(
        impl<$($generic)?> Repeated<$kind> for $term {
            type First<const SLOT: usize> = $first;
            type Again<const SLOT: usize> = $again;

            fn first<const SLOT: usize>(_: $kind, value: Self) -> $first {
                $make_first(value)
            }

            fn again<const SLOT: usize>(_: $kind, value: Self) -> $again {
                $make_again(value)
            }
        }
    )*};
}
repeated! {
    <T> Known, T => T, T, identity, identity;
    <T> UnknownReal, T => T, T, identity, identity;
    <T> UnknownSet, T => T, T, identity, identity;
    <S> UnknownInteger, Real<S> => Real<S>, Real<S>, identity, identity;
    <> UnknownInteger, Exact => Exact, Exact, identity, identity;
    <S> UnknownInteger, Term<S> => Term<First<SLOT, S>>, Term<Again<SLOT, S>>,
        |term: Self| Term(First(term.0)), |term: Self| Term(Again(term.0));
}

/// The operand of `as`. An unknown is set aside, and Rust casts a stand-in.
pub trait Castable<K> {
    type Plain;
    type Unknown;

    fn split(kind: K, value: Self) -> (Self::Plain, Self::Unknown);
}

impl<T> Castable<Known> for T {
    type Plain = T;
    type Unknown = Known;

    fn split(_: Known, value: Self) -> (T, Known) {
        (value, Known)
    }
}

impl<T: IntoIntExpr> Castable<UnknownInteger> for T {
    type Plain = u8;
    type Unknown = IntVar;

    fn split(_: UnknownInteger, value: Self) -> (u8, IntVar) {
        (0, int_var(value))
    }
}

impl<T: IntoBoolExpr> Castable<UnknownBoolean> for T {
    type Plain = u8;
    type Unknown = IntVar;

    fn split(_: UnknownBoolean, value: Self) -> (u8, IntVar) {
        (0, int_var(BoolExpr::as_int(value.into_bool_expr())))
    }
}

impl<T: IntoRealExpr> Castable<UnknownReal> for T {
    type Plain = u8;
    type Unknown = RealVar;

    fn split(_: UnknownReal, value: Self) -> (u8, RealVar) {
        (0, real_var(value))
    }
}

/// The result of `as`, given what [`Castable`] set aside.
#[diagnostic::on_unimplemented(
    message = "this unknown cannot be cast to `{Self}`",
    label = "an integer or a Boolean can be cast to an integer type or to `f64`, and a real to nothing else",
    note = "to round a real `r` down, declare an integer `k` with `k as f64 <= r && r < (k + 1) as f64`"
)]
pub trait Cast<Unknown> {
    type Result;

    fn finish(unknown: Unknown, value: Self) -> Self::Result;
}

#[diagnostic::do_not_recommend]
impl<T> Cast<Known> for T {
    type Result = T;

    fn finish(_: Known, value: Self) -> T {
        value
    }
}

/// Behind one impl of [`Cast`] for each sort of unknown, which keeps rustc from listing these.
pub trait CastTarget<Unknown> {
    type Result;

    fn convert(unknown: Unknown) -> Self::Result;
}

macro_rules! casts {
    ($($unknown:ty { $($($target:ty),* => $result:ty, $convert:expr;)* })*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: CastTarget<$unknown>> Cast<$unknown> for T {
            type Result = T::Result;

            fn finish(unknown: $unknown, _: Self) -> T::Result {
                T::convert(unknown)
            }
        }

        $($(impl CastTarget<$unknown> for $target {
            type Result = $result;

            fn convert(unknown: $unknown) -> $result {
                $convert(unknown)
            }
        })*)*
    )*};
}
casts! {
    IntVar {
        i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize => IntVar, identity;
        f64 => RealVar, |x: IntVar| real_var(x.as_real());
    }
    RealVar { f64 => RealVar, identity; }
}

#[diagnostic::on_unimplemented(
    message = "an objective must be a number",
    label = "not an integer or a real",
    note = "a Boolean counts as 0 or 1 after `as i64`, and `count(..)` counts the ones that hold"
)]
pub trait Objective {
    fn minimize(self, origin: Origin);
    fn maximize(self, origin: Origin);
}

#[diagnostic::do_not_recommend]
impl<T: cp_engine::Number<Expr: Optimized>> Objective for T {
    fn minimize(self, origin: Origin) {
        optimize(self.into_expr(), origin, false);
    }

    fn maximize(self, origin: Origin) {
        optimize(self.into_expr(), origin, true);
    }
}

fn optimize(objective: impl Optimized, origin: Origin, maximize: bool) {
    let origin = with(|context| context.labelled(origin));
    with(|context| objective.add_to(&mut context.model, origin, maximize));
}

pub trait Optimized {
    fn add_to(self, model: &mut Model, origin: Origin, maximize: bool);
}

impl Optimized for IntExpr {
    fn add_to(self, model: &mut Model, origin: Origin, maximize: bool) {
        if maximize { model.maximize_at(origin, self) } else { model.minimize_at(origin, self) }
    }
}

impl Optimized for RealExpr {
    fn add_to(self, model: &mut Model, origin: Origin, maximize: bool) {
        model.optimize_real_at(&origin, self, maximize);
    }
}
