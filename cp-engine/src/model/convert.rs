//! What can stand for an integer or a Boolean in an expression.

use super::expr::{BoolNode, Term};
use super::{BoolExpr, BoolVar, IntExpr, IntVar};
use crate::kernel::store::{Lit, View};

/// A constant of any primitive integer type, or a reference to one.
#[diagnostic::on_unimplemented(message = "expected an integer constant, found `{Self}`", label = "not a known integer")]
pub trait Integer: Copy + IntoIntExpr {
    /// The value. A `u128` above `i128::MAX`, which no model accepts, gives `i128::MAX`.
    fn to_i128(self) -> i128;
}

/// An integer, known or unknown.
#[diagnostic::on_unimplemented(message = "expected an integer, found `{Self}`", label = "not an integer")]
pub trait IntoIntExpr {
    /// The same as an expression.
    fn into_int_expr(self) -> IntExpr;
}

/// A Boolean, known or unknown.
#[diagnostic::on_unimplemented(message = "expected a Boolean, found `{Self}`", label = "not true or false")]
pub trait IntoBoolExpr {
    /// The same as an expression.
    fn into_bool_expr(self) -> BoolExpr;
}

macro_rules! integers {
    ($($integer:ty)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Integer for $integer {
            #[inline]
            fn to_i128(self) -> i128 {
                i128::try_from(self).unwrap_or(i128::MAX)
            }
        }

        #[diagnostic::do_not_recommend]
        impl IntoIntExpr for $integer {
            fn into_int_expr(self) -> IntExpr {
                IntExpr::of_constant(self.to_i128())
            }
        }
    )*};
}

integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

macro_rules! conversions {
    ($trait:ident::$method:ident -> $expr:ty { $($from:ty: |$value:ident| $body:expr;)* }) => {
        $(
            #[diagnostic::do_not_recommend]
            impl $trait for $from {
                fn $method(self) -> $expr {
                    let $value = self;
                    $body
                }
            }
        )*

        #[diagnostic::do_not_recommend]
        impl<T: $trait + Clone> $trait for &T {
            fn $method(self) -> $expr {
                T::$method(self.clone())
            }
        }
    };
}

conversions!(IntoIntExpr::into_int_expr -> IntExpr {
    IntExpr: |expr| expr;
    IntVar: |var| IntExpr::of_term(Term::Var(var), 0);
    View: |view| IntExpr::of_term(Term::View(view), 0);
});

conversions!(IntoBoolExpr::into_bool_expr -> BoolExpr {
    BoolExpr: |expr| expr;
    BoolVar: |var| BoolExpr::of_node(BoolNode::Var(var));
    Lit: |lit| BoolExpr::of_node(BoolNode::Lit(lit));
    bool: |truth| Lit::from(truth).into_bool_expr();
});

#[diagnostic::do_not_recommend]
impl<T: Integer> Integer for &T {
    #[inline]
    fn to_i128(self) -> i128 {
        (*self).to_i128()
    }
}
