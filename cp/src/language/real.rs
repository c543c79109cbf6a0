//! Arithmetic that involves unknown reals. [`Real`] has the operators and methods of `f64`, and its type records its
//! shape.

use std::ops::{self, RangeBounds};

use cp_engine::real_shape::{self, Of1, Of2, RealShape, operators as op};
use cp_engine::search::Assignment;
use cp_engine::shape::Relation;
use cp_engine::{
    BoolExpr, Integer, Interval, IntoIntExpr, IntoRealExpr, Names, RealDomain, RealExpr, RealVar, Solution,
    with_real_functions,
};

use super::term::CROSSED_LIMITS;
use super::{
    Comparable, Declaration, Declarer, Field, Itself, Known, Number, Relate, Squared, UnknownBoolean, UnknownInteger,
    UnknownReal, real_var,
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

/// An unknown real, as a leaf or a subtree of a shape.
pub trait RealShaped {
    type Shape: RealShape;

    fn shape(&self) -> Self::Shape;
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
    ($trait:ident::$method:ident: $(
        <$($generic:ident: $bound:ident)?> $from:ty => $to:ty $([$shape:ident])?, $convert:expr;
    )*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generic: $bound)?> $trait for $from {
            $(type $shape = $to;)?

            fn $method(&self) -> $to {
                $convert(self)
            }
        }
    )*};
}
reals! { RealShaped::shape:
    <> RealVar => RealVar [Shape], |var: &Self| *var;
    <> RealExpr => RealVar [Shape], real_var;
    <S: RealShape> Real<S> => S [Shape], |real: &Self| real.0;
    <T: RealShaped> &T => T::Shape [Shape], |real: &Self| T::shape(real);
}
reals! { KnownReal::enclosure:
    <> f64 => Interval, |value: &Self| Interval::decimal(*value);
    <> Interval => Interval, |values: &Self| *values;
    <T: KnownReal> &T => Interval, |value: &Self| T::enclosure(value);
}

macro_rules! operands {
    ($($bound:ident, $kind:ty => $shape:ty, $convert:ident;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: $bound> Number<UnknownReal, $kind> for T {
            type Lifted = Real<$shape>;

            fn lift(_: UnknownReal, _: $kind, value: Self) -> Self::Lifted {
                Real(value.$convert())
            }
        }

        #[diagnostic::do_not_recommend]
        impl<T: $bound> Comparable<'_, UnknownReal, $kind> for T {
            type Side = Real<$shape>;

            fn side(_: UnknownReal, _: $kind, value: &Self) -> Self::Side {
                Real(value.$convert())
            }
        }
    )*};
}
operands! {
    KnownReal, Known => Interval, enclosure;
    RealShaped, UnknownReal => T::Shape, shape;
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

/// A mode in which the methods that only reals have can be called.
#[diagnostic::on_unimplemented(
    message = "this method is for reals, and the unknowns here are integers",
    label = "needs a real",
    note = "an integer counts as a real after `as f64`, as in `(x as f64).sqrt()`; its own power is `pow`"
)]
pub trait RealMode {
    type Receiver<T>;

    fn receiver<T>(self, value: T) -> Self::Receiver<T>;
}

macro_rules! real_modes {
    ($($mode:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl RealMode for $mode {
            type Receiver<T> = T;

            fn receiver<T>(self, value: T) -> T {
                value
            }
        }
    )*};
}
real_modes!(Known, UnknownReal);

/// A literal with more digits than an `f64` keeps.
pub trait Rounded<Mode> {
    fn widened(mode: Mode, value: Self) -> Self;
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
    Exponent<UnknownInteger, Known>::lift for T => T [Lifted], std::convert::identity;
    Exponent<UnknownReal, Known>::lift for T: Integer => Real<Interval> [Lifted],
        |exponent: T| Real(Interval::integer(exponent.to_i128()));
    Exponent<UnknownReal, UnknownInteger>::lift for T: IntoIntExpr => Real<RealVar> [Lifted],
        |exponent: T| Real(real_var(exponent.into_int_expr().as_real()));
    Rounded<Known>::widened for T => T, std::convert::identity;
    Rounded<UnknownInteger>::widened for T => T, std::convert::identity;
    Rounded<UnknownBoolean>::widened for T => T, std::convert::identity;
    Squared<UnknownReal>::factor for T => Itself [Factor], |_| Itself;
}

impl Rounded<UnknownReal> for Real<Interval> {
    fn widened(_: UnknownReal, Real(value): Self) -> Self {
        Real(value.hull(Interval::new(value.mid().next_down(), value.mid().next_up())))
    }
}

macro_rules! binary_operators {
    ($($trait:ident $method:ident),*) => {$(
        impl<L, R> ops::$trait<Real<R>> for Real<L> {
            type Output = Real<Of2<op::$trait, L, R>>;

            fn $method(self, right: Real<R>) -> Self::Output {
                Real(Of2::new(self.0, right.0))
            }
        }
    )*};
}
binary_operators!(Add add, Sub sub, Mul mul, Div div);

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
        pub fn $method<R: RealShape>(self, right: Real<R>) -> Real<Of2<$operator, S, R>> {
            Real(Of2::new(self.0, right.0))
        }
    )*};
}

type Clamped<S> = Of2<op::Min, Of2<op::Max, S, Interval>, Interval>;
type Hypotenuse<A, B> = Of1<op::Sqrt, Of2<op::Add, Square<A>, Square<B>>>;

impl<S> Real<S> {
    with_real_functions!(unary_methods);
    binary_methods!(min op::Min, max op::Max, atan2 op::Atan2, powi op::Powi, powf op::Powf<R::Form>);

    pub fn clamp(self, least: Real<Interval>, most: Real<Interval>) -> Real<Clamped<S>> {
        // A NaN goes on to be reported as the model's error.
        let are_crossed = least.0.lo() > most.0.hi() && !least.0.is_empty() && !most.0.is_empty();
        assert!(!are_crossed, "{CROSSED_LIMITS}");
        self.max(least).min(most)
    }

    pub fn hypot<R>(self, right: Real<R>) -> Real<Hypotenuse<S, R>> {
        (self * Itself + right * Itself).sqrt()
    }
}

impl<L: RealShape, R: RealShape> Relate<Real<R>> for Real<L> {
    type Left = ();
    type Right = ();
    type Verdict = BoolExpr;

    fn relate(self, relation: Relation, right: Real<R>, _: impl FnOnce(&(), &()) -> bool) -> BoolExpr {
        real_shape::compare(self.0, relation, right.0)
    }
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
