//! Rust's operators, and methods for those that Rust does not let a library overload.

use std::ops;

use super::expr::{BoolNode, IntNode, Operator};
use super::{BoolExpr, BoolVar, Domain, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr};
use crate::arithmetic::Relation;

/// Gives the unknowns of one sort of number Rust's operators, with a `$known` allowed on the left.
macro_rules! arithmetic {
    (
        @operator [$known:ty, $into:ident::$convert:ident -> $expr:ty: $($unknown:ty),*]
        $trait:ident $method:ident $combine:expr
    ) => {$(
        impl<R: $into> ops::$trait<R> for $unknown {
            type Output = $expr;

            fn $method(self, right: R) -> $expr {
                $combine(self.$convert(), right.$convert())
            }
        }

        impl ops::$trait<$unknown> for $known {
            type Output = $expr;

            fn $method(self, right: $unknown) -> $expr {
                ops::$trait::$method(self.$convert(), right)
            }
        }
    )*};
    ($sort:tt $($trait:ident::$method:ident = $combine:expr;)*) => {
        $(arithmetic!(@operator $sort $trait $method $combine);)*
    };
}
pub(super) use arithmetic;

arithmetic! {
    [i64, IntoIntExpr::into_int_expr -> IntExpr: IntVar, &IntVar, IntExpr]
    Add::add = IntExpr::plus;
    Sub::sub = |a: IntExpr, b: IntExpr| a.plus(b.scaled(-1));
    Mul::mul = |a, b| IntExpr::binary(Operator::Mul, a, b);
    Div::div = |a, b| IntExpr::binary(Operator::Div, a, b);
    Rem::rem = |a, b| IntExpr::binary(Operator::Rem, a, b);
}

/// The six comparisons, as methods, for one sort of number.
macro_rules! comparisons {
    ($into:ident::$convert:ident) => {
        comparisons!($into::$convert: eq Eq "==" ne Ne "!=" lt Lt "<" le Le "<=" gt Gt ">" ge Ge ">=");
    };
    ($into:ident::$convert:ident: $($method:ident $relation:ident $symbol:literal)*) => {$(
        #[doc = concat!("`self ", $symbol, " other`. It is false if either side is undefined.")]
        pub fn $method(self, other: impl $into) -> BoolExpr {
            self.$convert().compare(Relation::$relation, other.$convert())
        }
    )*};
}
pub(super) use comparisons;

macro_rules! integer_methods {
    ($($type:ty),*) => {$(
        impl $type {
            comparisons!(IntoIntExpr::into_int_expr);

            /// Whether it is a member of `domain`.
            pub fn is_in(self, domain: impl Into<Domain>) -> BoolExpr {
                BoolExpr::of_node(BoolNode::Member(Box::new((self.into_int_expr(), domain.into()))))
            }

            /// The absolute value.
            pub fn abs(self) -> IntExpr {
                IntExpr::of_node(IntNode::Abs(self.into_int_expr()))
            }

            /// The power. It is undefined for a negative exponent, and `0.pow(0)` is 1.
            pub fn pow(self, exponent: impl IntoIntExpr) -> IntExpr {
                IntExpr::binary(Operator::Pow, self.into_int_expr(), exponent.into_int_expr())
            }

            /// The lesser of the two.
            pub fn min(self, other: impl IntoIntExpr) -> IntExpr {
                IntExpr::least([self.into_int_expr(), other.into_int_expr()])
            }

            /// The greater of the two.
            pub fn max(self, other: impl IntoIntExpr) -> IntExpr {
                IntExpr::greatest([self.into_int_expr(), other.into_int_expr()])
            }

            /// As [`i64::div_euclid`]. It is undefined for a divisor of zero.
            pub fn div_euclid(self, divisor: impl IntoIntExpr) -> IntExpr {
                IntExpr::binary(Operator::DivEuclid, self.into_int_expr(), divisor.into_int_expr())
            }

            /// As [`i64::rem_euclid`]. It is undefined for a divisor of zero.
            pub fn rem_euclid(self, divisor: impl IntoIntExpr) -> IntExpr {
                IntExpr::binary(Operator::RemEuclid, self.into_int_expr(), divisor.into_int_expr())
            }
        }

        impl ops::Neg for $type {
            type Output = IntExpr;

            fn neg(self) -> IntExpr {
                self.into_int_expr().scaled(-1)
            }
        }
    )*};
}

integer_methods!(IntVar, IntExpr);

macro_rules! connective {
    ($type:ty, $trait:ident::$method:ident = $combine:expr) => {
        impl<R: IntoBoolExpr> ops::$trait<R> for $type {
            type Output = BoolExpr;

            fn $method(self, right: R) -> BoolExpr {
                $combine(self.into_bool_expr(), right.into_bool_expr())
            }
        }
    };
}

macro_rules! boolean_methods {
    ($($type:ty),*) => {$(
        impl $type {
            /// `!self || other`.
            pub fn implies(self, other: impl IntoBoolExpr) -> BoolExpr {
                !self | other
            }

            /// Whether both are true or both are false.
            pub fn iff(self, other: impl IntoBoolExpr) -> BoolExpr {
                BoolExpr::of_node(BoolNode::Iff(Box::new([self.into_bool_expr(), other.into_bool_expr()])))
            }

            /// 1 if it is true, and 0 if not.
            #[allow(clippy::wrong_self_convention, reason = "it is named after `as i64`")]
            pub fn as_int(self) -> IntExpr {
                IntExpr::of_node(IntNode::FromBool(self.into_bool_expr()))
            }

            /// `if self { then } else { otherwise }`. Only the chosen branch need be defined.
            pub fn select(self, then: impl IntoIntExpr, otherwise: impl IntoIntExpr) -> IntExpr {
                let node = IntNode::Select(self.into_bool_expr(), then.into_int_expr(), otherwise.into_int_expr());
                IntExpr::of_node(node)
            }
        }

        impl ops::Not for $type {
            type Output = BoolExpr;

            fn not(self) -> BoolExpr {
                self.into_bool_expr().negated()
            }
        }

        connective!($type, BitAnd::bitand = |a: BoolExpr, b| a.joined(b, true));
        connective!($type, BitOr::bitor = |a: BoolExpr, b| a.joined(b, false));
        connective!($type, BitXor::bitxor = |a: BoolExpr, b| a.iff(b).negated());
    )*};
}

boolean_methods!(BoolVar, BoolExpr);
