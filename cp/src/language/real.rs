//! Arithmetic that involves unknown reals. [`Real`] has the operators and methods of `f64`, and its type records its
//! shape.

use std::ops::{self, RangeBounds};

use cp_engine::real_shape::{self, Constant, KnownNumber, Of1, Of2, RealShape, operators as op};
use cp_engine::search::Assignment;
use cp_engine::shape::{Relation, Shape};
use cp_engine::{
    BoolExpr, IntVar, Integer, Interval, IntoIntExpr, IntoRealExpr, Names, RealDomain, RealExpr, RealVar, Solution,
    with_real_functions,
};

use super::term::{self, Apply, CROSSED_LIMITS};
use super::total::UnknownNumber;
use super::{
    Declaration, Declarer, Exact, Field, Itself, Known, Relate, Squared, Term, UnknownBoolean, UnknownInteger,
    UnknownReal, int_var, real_var,
};

#[derive(Clone, Copy)]
pub struct Real<S>(pub(super) S);

impl<S: RealShape> IntoRealExpr for Real<S> {
    fn into_real_expr(self) -> RealExpr {
        self.0.into_expr()
    }
}

#[diagnostic::do_not_recommend]
impl<S: RealShape> cp_engine::Number for Real<S> {
    type Expr = RealExpr;

    fn into_expr(self) -> RealExpr {
        self.into_real_expr()
    }
}

/// An operand of arithmetic on reals. An integer becomes one where it meets a real.
#[diagnostic::on_unimplemented(message = "expected a number", label = "not an integer or a real")]
pub trait RealOperand {
    type Shape: RealShape;

    fn shape(self) -> Self::Shape;
}

/// A known real.
#[diagnostic::on_unimplemented(
    message = "expected a real number that is known while the model is built",
    label = "not an `f64`",
    note = "an integer counts as a real after `as f64`, and a literal after `.0`"
)]
pub trait KnownReal {
    fn enclosure(&self) -> Interval;
}

macro_rules! reals {
    ($trait:ident::$method:ident($receiver:ty): $(
        <$($generic:ident: $bound:ident)?> $from:ty => $to:ty $([$shape:ident])?, $convert:expr;
    )*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generic: $bound)?> $trait for $from {
            $(type $shape = $to;)?

            fn $method(self: $receiver) -> $to {
                $convert(self)
            }
        }
    )*};
}
reals! { RealOperand::shape(Self):
    <S: RealShape> Real<S> => S [Shape], |real: Self| real.0;
    <S: Shape> Term<S> => RealVar [Shape], |term: Self| real_var(term.into_int_expr().as_real());
    <> Exact => Constant [Shape], |integer: Self| integer.value().map_or(TOO_LARGE, Constant::integer);
}
reals! { KnownReal::enclosure(&Self):
    <> f64 => Interval, |value: &Self| Interval::decimal(*value);
    <> Interval => Interval, |values: &Self| *values;
    <T: KnownReal> &T => Interval, |value: &Self| T::enclosure(value);
}

/// Stands for a known integer beyond `i128`, and is reported as the model's error.
const TOO_LARGE: Constant = Constant::Decimal(f64::NAN);

/// A known number beside an unknown.
pub(super) fn known_operand<T: KnownNumber<Exact, Real<Constant>>>(value: T) -> T::Sort {
    value.convert(Exact::new, Real)
}

/// The exponent of `powi`, of kind `K`, in arithmetic of mode `Mode`.
#[diagnostic::on_unimplemented(
    message = "the exponent of `powi` must be an integer",
    label = "not an integer",
    note = "`powf` takes a real exponent"
)]
pub trait Exponent<Mode, K> {
    type Lifted;

    fn lift(mode: Mode, kind: K, value: Self) -> Self::Lifted;
}

/// The receiver, in arithmetic of mode `Mode`, of a method that only reals have.
#[diagnostic::on_unimplemented(message = "this method is for reals", label = "needs a real")]
pub trait RealReceiver<Mode>: Sized {
    /// It is this that is checked, so that the message does not spell out the receiver's shape.
    type Kind;

    fn receiver(_: Mode, value: Self) -> <Self::Kind as HasRealMethods>::Receiver<Self>
    where
        Self::Kind: HasRealMethods,
    {
        Self::Kind::pass(value)
    }
}

impl<T> RealReceiver<Known> for T {
    type Kind = UnknownReal;
}

impl<S, Mode: UnknownNumber> RealReceiver<Mode> for Real<S> {
    type Kind = UnknownReal;
}

impl<S, Mode: UnknownNumber> RealReceiver<Mode> for Term<S> {
    type Kind = UnknownInteger;
}

#[diagnostic::on_unimplemented(
    message = "this method is for reals, and this is an integer",
    label = "needs a real",
    note = "an integer counts as a real after `as f64`, as in `(x as f64).sqrt()`; its own power is `pow`"
)]
pub trait HasRealMethods {
    type Receiver<T>;

    fn pass<T>(value: T) -> Self::Receiver<T>;
}

#[diagnostic::do_not_recommend]
impl HasRealMethods for UnknownReal {
    type Receiver<T> = T;

    fn pass<T>(value: T) -> T {
        value
    }
}

/// A literal with more `digits` than an `f64` keeps.
pub trait Rounded<Mode> {
    fn written(mode: Mode, value: Self, digits: &'static str) -> Self;
}

macro_rules! unrounded {
    ($($mode:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T> Rounded<$mode> for T {
            fn written(_: $mode, value: Self, _: &'static str) -> T {
                value
            }
        }
    )*};
}
unrounded!(Known, UnknownBoolean);

impl<Mode: UnknownNumber> Rounded<Mode> for Real<Constant> {
    fn written(_: Mode, _: Self, digits: &'static str) -> Self {
        Real(Constant::Literal(digits))
    }
}

macro_rules! passes {
    ($(
        $trait:ident<$($kind:ty),*>::$method:ident for T$(: $bound:ident)? => $to:ty $([$name:ident])?, $convert:expr;
    )*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T$(: $bound)?> $trait<$($kind),*> for T {
            $(type $name = $to;)?

            fn $method($(_: $kind,)* value: Self) -> $to {
                $convert(value)
            }
        }
    )*};
}
passes! {
    Exponent<Known, Known>::lift for T => T [Lifted], std::convert::identity;
    Exponent<UnknownInteger, Known>::lift for T: Integer => Exact [Lifted], Exact::new;
    Exponent<UnknownReal, Known>::lift for T: Integer => Exact [Lifted], Exact::new;
    Exponent<UnknownInteger, UnknownInteger>::lift for T: IntoIntExpr => Term<IntVar> [Lifted], |n| Term(int_var(n));
    Exponent<UnknownReal, UnknownInteger>::lift for T: IntoIntExpr => Term<IntVar> [Lifted], |n| Term(int_var(n));
    Squared<UnknownReal>::factor for T => Itself [Factor], |_| Itself;
}

macro_rules! binary_operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<L, R: RealOperand> ops::$trait<R> for Real<L> {
            type Output = Real<Of2<op::$trait, L, R::Shape>>;

            fn $method(self, right: R) -> Self::Output {
                Real(Of2::new(self.0, right.shape()))
            }
        }
    )*};
}
binary_operators!(Add add, Sub sub, Mul mul, Div div);

/// An operator with an integer on its left, and a real on its right.
macro_rules! mixed_operators {
    ($($operator:ident),*) => {$(
        mixed_operators!(@impl $operator <S: Shape> Term<S>);
        mixed_operators!(@impl $operator <> Exact);
    )*};
    (@impl $operator:ident <$($generic:ident: $bound:ident)?> $integer:ty) => {
        impl<R, $($generic: $bound)?> Apply<term::$operator, Real<R>> for $integer {
            type Output = Real<Of2<op::$operator, <Self as RealOperand>::Shape, R>>;

            fn apply(self, right: Real<R>) -> Self::Output {
                Real(Of2::new(self.shape(), right.0))
            }
        }
    };
}
mixed_operators!(Add, Sub, Mul, Div, Min, Max);

type Square<S> = Of1<op::Square, S>;

impl<S> ops::Mul<Itself> for Real<S> {
    type Output = Real<Square<S>>;

    fn mul(self, _: Itself) -> Self::Output {
        Real(Of1::new(self.0))
    }
}

impl<S> ops::Neg for Real<S> {
    type Output = Real<Of1<op::Neg, S>>;

    fn neg(self) -> Self::Output {
        Real(Of1::new(self.0))
    }
}

macro_rules! unary_methods {
    ($($method:ident $operator:ident),*) => {$(
        pub fn $method(self) -> Real<Of1<op::$operator, S>> {
            Real(Of1::new(self.0))
        }
    )*};
}

macro_rules! binary_methods {
    ($($method:ident $operator:ty),*) => {$(
        pub fn $method<R: RealOperand>(self, right: R) -> Real<Of2<$operator, S, R::Shape>> {
            Real(Of2::new(self.0, right.shape()))
        }
    )*};
}

type Clamped<S> = Of2<op::Min, Of2<op::Max, S, Constant>, Constant>;
type Hypotenuse<A, B> = Of1<op::Sqrt, Of2<op::Add, Square<A>, Square<B>>>;

impl<S> Real<S> {
    with_real_functions!(unary_methods);
    binary_methods!(min op::Min, max op::Max, atan2 op::Atan2, powi op::Powi);
    binary_methods!(powf op::Powf<<R::Shape as RealShape>::Form>);

    pub fn clamp(
        self,
        least: impl RealOperand<Shape = Constant>,
        most: impl RealOperand<Shape = Constant>,
    ) -> Real<Clamped<S>> {
        let limits = [least.shape(), most.shape()];
        let [least, most] = limits.map(Constant::enclosure);
        // A NaN goes on to be reported as the model's error.
        assert!(least.lo() <= most.hi() || least.is_empty() || most.is_empty(), "{CROSSED_LIMITS}");
        self.max(Real(limits[0])).min(Real(limits[1]))
    }

    pub fn hypot<R: RealOperand>(self, right: R) -> Real<Hypotenuse<S, R::Shape>> {
        Real(Of1::new(Of2::new(Of1::new(self.0), Of1::new(right.shape()))))
    }
}

macro_rules! relate_reals {
    ($([$($generics:tt)*] $left:ty, $right:ty;)*) => {$(
        impl<$($generics)*> Relate<$right> for $left {
            type Left = ();
            type Right = ();
            type Verdict = BoolExpr;

            fn relate(self, relation: Relation, right: $right, _: impl FnOnce(&(), &()) -> bool) -> BoolExpr {
                real_shape::compare(self.shape(), relation, right.shape())
            }
        }
    )*};
}
relate_reals! {
    [L: RealShape, R: RealOperand] Real<L>, R;
    [L: Shape, R: RealShape] Term<L>, Real<R>;
    [R: RealShape] Exact, Real<R>;
}

#[diagnostic::on_unimplemented(
    message = "`real` takes a range of `f64`",
    label = "not a range of reals",
    note = "write `real(0.0..=1.0)`, `real(0.0..)` or `real(..)`, with a precision after it if you like"
)]
pub trait RealRange {
    fn reals(self) -> Reals;
}

#[diagnostic::do_not_recommend]
impl<R: RangeBounds<f64>> RealRange for R {
    fn reals(self) -> Reals {
        Reals(RealDomain::new(self))
    }
}

pub struct Reals(RealDomain);

impl Reals {
    pub fn precision(self, precision: Interval) -> Reals {
        Reals(self.0.precision(precision.mid()))
    }
}

impl Declaration for Reals {
    type Unknown = RealVar;

    fn declare(&self, declarer: &mut Declarer) -> RealVar {
        declarer.is_empty |= self.0.is_empty();
        let domain = if self.0.is_empty() { RealDomain::new(0.0..=0.0) } else { self.0 };
        let variable = declarer.model.real_var_at(&declarer.origin, domain);
        if declarer.is_helper {
            declarer.model.hide_real(variable);
        }
        variable
    }
}

impl Field for RealVar {
    type Value = Interval;

    fn value(&self, solution: &Solution) -> Interval {
        solution.real(*self).expect("a declared unknown has a value in each solution of its model")
    }

    fn assign(&self, _: &Self::Value, to: Assignment) -> Assignment {
        to
    }

    fn name(&self, name: &str, names: &mut Names) {
        names.insert_real(*self, name);
    }
}
