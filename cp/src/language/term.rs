//! The values of arithmetic that involves unknowns: [`Term`], whose type records its shape, and [`Exact`].
//! Both have the operators and methods of Rust's integers.

use std::ops;

use cp_engine::shape::{self, Constant, Shape};
use cp_engine::{IntExpr, Integer, IntoIntExpr};

/// An unknown integer of shape `S`.
#[derive(Clone, Copy)]
pub struct Term<S>(pub(super) S);

/// A known integer whose arithmetic never wraps. `None` is a value beyond `i128`, which no model accepts.
#[derive(Clone, Copy)]
pub struct Exact(Option<i128>);

/// Stands for the second factor in `x * x`, and for the exponent in `x.pow(2)`.
pub struct Itself;

impl<S: Shape> IntoIntExpr for Term<S> {
    fn into_int_expr(self) -> IntExpr {
        self.0.into_int_expr()
    }
}

impl Exact {
    pub(super) fn new(value: impl Integer) -> Self {
        // The greatest `i128` is also what any greater `u128` gives.
        Self(Some(value.to_i128()).filter(|&value| value < i128::MAX))
    }

    pub(super) fn constant(self) -> Constant {
        Constant::new(self.saturated())
    }

    pub(super) fn value(self) -> Option<i128> {
        self.0
    }

    pub fn saturated(self) -> i128 {
        self.0.unwrap_or(i128::MAX)
    }
}

pub trait Operator {
    type Node<L, R>;

    fn node<L, R>(left: L, right: R) -> Self::Node<L, R>;
    fn fold(left: i128, right: i128) -> Option<i128>;
}

/// `self` combined with `R` by the operator `O`. Known operands fold, so they never make a shape non-linear.
pub trait Apply<O, R> {
    type Output;

    fn apply(self, right: R) -> Self::Output;
}

macro_rules! applications {
    ($(<$($generic:ident),*> $left:ty, $right:ty => $output:ty, |$a:pat_param, $b:pat_param| $result:expr;)*) => {$(
        impl<O: Operator, $($generic),*> Apply<O, $right> for $left {
            type Output = $output;

            fn apply(self, $b: $right) -> $output {
                let $a = self;
                $result
            }
        }
    )*};
}
applications! {
    <L, R> Term<L>, Term<R> => Term<O::Node<L, R>>, |a, b| Term(O::node(a.0, b.0));
    <L> Term<L>, Exact => Term<O::Node<L, Constant>>, |a, b| Term(O::node(a.0, b.constant()));
    <R> Exact, Term<R> => Term<O::Node<Constant, R>>, |a, b| Term(O::node(a.constant(), b.0));
    <> Exact, Exact => Exact, |a, b| Exact(a.0.zip(b.0).and_then(|(a, b)| O::fold(a, b)));
    <L> Term<L>, Itself => Term<shape::Square<L>>, |a, _| Term(shape::Square(a.0));
    <> Exact, Itself => Exact, |a, _| Exact(a.0.and_then(|a| a.checked_mul(a)));
}

/// Known limits that cross panic, as they do in Rust.
pub(super) const CROSSED_LIMITS: &str = "the lower limit of `clamp` is above its upper limit";

/// A known divisor of zero panics, as it does in Rust.
fn divide(operation: fn(i128, i128) -> Option<i128>, dividend: i128, divisor: i128) -> Option<i128> {
    assert!(divisor != 0, "attempt to divide a known integer by zero");
    operation(dividend, divisor)
}

macro_rules! operators {
    ($($operator:ident $fold:expr;)*) => {$(
        pub struct $operator;

        impl Operator for $operator {
            type Node<L, R> = shape::$operator<L, R>;

            fn node<L, R>(left: L, right: R) -> Self::Node<L, R> {
                shape::$operator(left, right)
            }

            fn fold(left: i128, right: i128) -> Option<i128> {
                $fold(left, right)
            }
        }
    )*};
}
operators! {
    Add i128::checked_add;
    Sub i128::checked_sub;
    Mul i128::checked_mul;
    Div |a, b| divide(i128::checked_div, a, b);
    Rem |a, b| divide(i128::checked_rem, a, b);
    DivEuclid |a, b| divide(i128::checked_div_euclid, a, b);
    RemEuclid |a, b| divide(i128::checked_rem_euclid, a, b);
    Pow |a: i128, b| a.checked_pow(u32::try_from(b).ok()?);
    Min |a: i128, b| Some(a.min(b));
    Max |a: i128, b| Some(a.max(b));
}

/// The operations with one operand.
pub trait Unary {
    type Negated;
    type Absolute;

    fn negated(self) -> Self::Negated;
    fn absolute(self) -> Self::Absolute;
}

impl<S> Unary for Term<S> {
    type Negated = Term<shape::Neg<S>>;
    type Absolute = Term<shape::Abs<S>>;

    fn negated(self) -> Self::Negated {
        Term(shape::Neg(self.0))
    }

    fn absolute(self) -> Self::Absolute {
        Term(shape::Abs(self.0))
    }
}

impl Unary for Exact {
    type Negated = Self;
    type Absolute = Self;

    fn negated(self) -> Self {
        Self(self.0.and_then(i128::checked_neg))
    }

    fn absolute(self) -> Self {
        Self(self.0.and_then(i128::checked_abs))
    }
}

macro_rules! integer_syntax {
    ($generics:tt $value:ty) => {
        integer_syntax!(@operators $generics $value: Add add, Sub sub, Mul mul, Div div, Rem rem);
        integer_syntax!(@methods $generics $value: Min min, Max max, Pow pow,
            DivEuclid div_euclid, RemEuclid rem_euclid);
    };
    (@operators $generics:tt $value:ty: $($operator:ident $method:ident),*) => {
        $(integer_syntax!(@operator $generics $value: $operator $method);)*
    };
    (@operator [$($generic:ident)?] $value:ty: $operator:ident $method:ident) => {
        impl<R, $($generic)?> ops::$operator<R> for $value where Self: Apply<$operator, R> {
            type Output = <Self as Apply<$operator, R>>::Output;

            fn $method(self, right: R) -> <Self as Apply<$operator, R>>::Output {
                self.apply(right)
            }
        }
    };
    (@methods [$($generic:ident)?] $value:ty: $($operator:ident $method:ident),*) => {
        impl<$($generic)?> ops::Neg for $value {
            type Output = <Self as Unary>::Negated;

            fn neg(self) -> Self::Output {
                self.negated()
            }
        }

        impl<$($generic)?> $value {
            $(pub fn $method<R>(self, right: R) -> <Self as Apply<$operator, R>>::Output
            where
                Self: Apply<$operator, R>,
            {
                self.apply(right)
            })*

            pub fn clamp<Raised>(self, least: Exact, most: Exact) -> Raised::Output
            where
                Self: Apply<Max, Exact, Output = Raised>,
                Raised: Apply<Min, Exact>,
            {
                assert!(least.0.zip(most.0).is_none_or(|(least, most)| least <= most), "{CROSSED_LIMITS}");
                Apply::<Min, _>::apply(Apply::<Max, _>::apply(self, least), most)
            }

            pub fn abs(self) -> <Self as Unary>::Absolute {
                self.absolute()
            }

            pub fn abs_diff<R, D: Unary>(self, right: R) -> D::Absolute where Self: Apply<Sub, R, Output = D> {
                self.apply(right).absolute()
            }
        }
    };
}
integer_syntax!([S] Term<S>);
integer_syntax!([] Exact);
