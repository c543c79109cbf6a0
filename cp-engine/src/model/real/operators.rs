//! Rust's operators on reals, and methods with the names of `f64`'s.

use std::ops;

use super::{IntoRealExpr, RealExpr, RealVar, real_element};
use crate::arithmetic::Relation;
use crate::model::operators::{arithmetic, comparisons};
use crate::model::{BoolExpr, BoolVar, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr};
use crate::real::functions::form::{Binary, Leaf};
use crate::real::functions::operators as op;

/// Calls `$define!` with the methods of one operand that unknown reals share with `f64`, and their operators.
#[doc(hidden)]
#[macro_export]
macro_rules! with_real_functions {
    ($define:ident) => {
        $define!(abs Abs, signum Signum, recip Recip, sqrt Sqrt, exp Exp, exp2 Exp2, ln Ln, log2 Log2, log10 Log10,
            sin Sin, cos Cos, tan Tan, asin Asin, acos Acos, atan Atan,
            sinh Sinh, cosh Cosh, tanh Tanh, asinh Asinh, acosh Acosh, atanh Atanh);
    };
}

arithmetic! {
    [f64, IntoRealExpr::into_real_expr -> RealExpr: RealVar, &RealVar, RealExpr]
    Add::add = RealExpr::plus;
    Sub::sub = |a: RealExpr, b: RealExpr| a.plus(-b);
    Mul::mul = RealExpr::binary::<op::Mul>;
    Div::div = RealExpr::binary::<op::Div>;
}

macro_rules! unary {
    ($($method:ident $operator:ident),*) => {$(
        #[doc = concat!("As [`f64::", stringify!($method), "`]. It is undefined where that is not a finite number.")]
        pub fn $method(self) -> RealExpr {
            self.into_real_expr().unary::<op::$operator>()
        }
    )*};
}

macro_rules! binary {
    ($($method:ident $operator:ident $doc:literal)*) => {$(
        #[doc = $doc]
        pub fn $method(self, other: impl IntoRealExpr) -> RealExpr {
            self.into_real_expr().binary::<op::$operator>(other.into_real_expr())
        }
    )*};
}

macro_rules! real_methods {
    ($($type:ty),*) => {$(
        impl $type {
            comparisons!(IntoRealExpr::into_real_expr);
            with_real_functions!(unary);
            binary! {
                min Min "The lesser of the two."
                max Max "The greater of the two."
                atan2 Atan2 "The angle of the point `(other, self)`. It is undefined at the origin."
            }

            /// -1, 0 or 1.
            pub fn sign(self) -> RealExpr {
                self.into_real_expr().unary::<op::Sign>()
            }

            /// The distance of the point `(self, other)` from the origin.
            pub fn hypot(self, other: impl IntoRealExpr) -> RealExpr {
                (self.powi(2) + other.into_real_expr().powi(2)).sqrt()
            }

            /// An integer power. It is undefined for zero to a negative one.
            pub fn powi(self, exponent: impl IntoIntExpr) -> RealExpr {
                self.into_real_expr().binary::<op::Powi>(exponent.into_int_expr().as_real())
            }

            /// A real power. Unless `exponent` is a constant integer, the base must be positive, or zero to a positive
            /// power.
            pub fn powf(self, exponent: impl IntoRealExpr) -> RealExpr {
                let (base, exponent) = (self.into_real_expr(), exponent.into_real_expr());
                match exponent.is_constant() {
                    true => power::<true>(base, exponent),
                    false => power::<false>(base, exponent),
                }
            }
        }

        impl ops::Neg for $type {
            type Output = RealExpr;

            fn neg(self) -> RealExpr {
                self.into_real_expr().unary::<op::Neg>()
            }
        }
    )*};
}

real_methods!(RealVar, RealExpr);

fn power<const CONSTANT: bool>(base: RealExpr, exponent: RealExpr) -> RealExpr {
    RealExpr::generated::<Binary<op::Powf<Leaf<CONSTANT>>, Leaf<false>, Leaf<CONSTANT>>>(vec![base, exponent])
}

macro_rules! bridges {
    ($($integer:ty, $boolean:ty;)*) => {$(
        impl $integer {
            /// The same number as a real.
            #[allow(clippy::wrong_self_convention, reason = "it is named after `as f64`")]
            pub fn as_real(self) -> RealExpr {
                RealExpr::of_integer(self.into_int_expr())
            }
        }

        impl $boolean {
            /// [`select`](Self::select) for reals.
            pub fn select_real(self, then: impl IntoRealExpr, otherwise: impl IntoRealExpr) -> RealExpr {
                real_element([otherwise.into_real_expr(), then.into_real_expr()], self.into_bool_expr().as_int())
            }
        }
    )*};
}

bridges! {
    IntVar, BoolVar;
    IntExpr, BoolExpr;
}
