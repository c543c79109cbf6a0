//! Arithmetic on unknowns, whose type records its shape.

use std::ops;

use cp_engine::shape::{self, Shape};
use cp_engine::{IntExpr, IntoIntExpr};

/// An unknown integer of shape `S`. It has the operators and methods of Rust's integers.
#[derive(Clone, Copy)]
pub struct Term<S>(pub(super) S);

/// Stands for the second factor in `x * x`, and for the exponent in `x.pow(2)`.
pub struct Itself;

impl<S: Shape> IntoIntExpr for Term<S> {
    fn into_int_expr(self) -> IntExpr {
        self.0.into_int_expr()
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident),*) => {$(
        impl<L, R> ops::$operator<Term<R>> for Term<L> {
            type Output = Term<shape::$operator<L, R>>;

            fn $method(self, right: Term<R>) -> Self::Output {
                Term(shape::$operator(self.0, right.0))
            }
        }
    )*};
}
operators!(Add add, Sub sub, Mul mul, Div div, Rem rem);

impl<S> ops::Mul<Itself> for Term<S> {
    type Output = Term<shape::Square<S>>;

    fn mul(self, _: Itself) -> Self::Output {
        Term(shape::Square(self.0))
    }
}

impl<S> ops::Neg for Term<S> {
    type Output = Term<shape::Neg<S>>;

    fn neg(self) -> Self::Output {
        Term(shape::Neg(self.0))
    }
}

macro_rules! methods {
    ($($node:ident $method:ident),*) => {$(
        pub fn $method<R>(self, right: Term<R>) -> Term<shape::$node<S, R>> {
            Term(shape::$node(self.0, right.0))
        }
    )*};
}

impl<S> Term<S> {
    methods!(Min min, Max max, DivEuclid div_euclid, RemEuclid rem_euclid);

    pub fn abs(self) -> Term<shape::Abs<S>> {
        Term(shape::Abs(self.0))
    }

    pub fn abs_diff<R>(self, right: Term<R>) -> Term<shape::Abs<shape::Sub<S, R>>> {
        (self - right).abs()
    }

    pub fn pow<E: Exponent>(self, exponent: E) -> Term<E::Power<S>> {
        Term(exponent.raise(self.0))
    }
}

pub trait Exponent {
    type Power<S>;

    fn raise<S>(self, base: S) -> Self::Power<S>;
}

impl Exponent for Itself {
    type Power<S> = shape::Square<S>;

    fn raise<S>(self, base: S) -> Self::Power<S> {
        shape::Square(base)
    }
}

impl<E> Exponent for Term<E> {
    type Power<S> = shape::Pow<S, E>;

    fn raise<S>(self, base: S) -> Self::Power<S> {
        shape::Pow(base, self.0)
    }
}
