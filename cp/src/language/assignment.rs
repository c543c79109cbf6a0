//! `=` and `+=` on variables that hold unknowns.

use std::ops;

use cp_engine::constraints::{IntoSetExpr, SetExpr, SetVar};
use cp_engine::{BoolExpr, BoolVar, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, IntoRealExpr, RealExpr, RealVar};

use super::{
    Condition, Known, UnknownBoolean, UnknownInteger, UnknownReal, UnknownSet, bool_var, int_var, real_var, set_var,
};

/// A value of kind `K` that is assigned to a variable of kind `Target`.
#[diagnostic::on_unimplemented(
    message = "the variable cannot hold this: it started as a plain value, or as another sort of unknown",
    label = "does not fit the variable",
    note = "a variable that will hold an unknown must start as one: write `0 as IntVar`, `0.0 as RealVar`, \
            or `true as BoolVar`"
)]
pub trait Storable<Target, K> {
    type Stored;
    type Operand;

    /// For `=`.
    fn store(target: Target, kind: K, value: Self) -> Self::Stored;
    /// For `+=` and the like.
    fn operand(target: Target, kind: K, value: Self) -> Self::Operand;
}

macro_rules! storables {
    ($([$($generics:tt)*] $target:ty, $kind:ty => $stored:ty, $store:expr, $operand:ty, $convert:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Storable<$target, $kind> for T {
            type Stored = $stored;
            type Operand = $operand;

            fn store(_: $target, _: $kind, value: Self) -> $stored {
                $store($convert(value))
            }

            fn operand(_: $target, _: $kind, value: Self) -> $operand {
                $convert(value)
            }
        }
    )*};
}
storables! {
    [T] Known, Known => T, std::convert::identity, T, std::convert::identity;
    [T: IntoIntExpr, K] UnknownInteger, K => IntVar, int_var, IntExpr, T::into_int_expr;
    [T: IntoRealExpr, K] UnknownReal, K => RealVar, real_var, RealExpr, T::into_real_expr;
    [T: IntoSetExpr, K] UnknownSet, K => SetVar, set_var, SetExpr, T::into_set_expr;
    [T: Condition, K] UnknownBoolean, K => BoolVar, bool_var, BoolExpr, |condition: T| condition.truth().into_expr();
}

/// The left side of `+=` and the like. `apply` holds the user's operator.
pub trait Update<K> {
    type Target;

    fn update<O>(&mut self, kind: K, operand: O, apply: impl FnOnce(&mut Self::Target, O));
}

impl<T> Update<Known> for T {
    type Target = T;

    fn update<O>(&mut self, _: Known, operand: O, apply: impl FnOnce(&mut T, O)) {
        apply(self, operand);
    }
}

/// Gives an unknown the assigning operators, which need the current model.
pub struct Unknown<V>(V);

macro_rules! updates {
    ($(
        $kind:ty: $variable:ty, $expr:ty, $into:ident, $name:ident,
        $($operator:ident $method:ident $symbol:tt),*;
    )*) => {$(
        impl Update<$kind> for $variable {
            type Target = Unknown<Self>;

            fn update<O>(&mut self, _: $kind, operand: O, apply: impl FnOnce(&mut Unknown<Self>, O)) {
                let mut target = Unknown(self.clone());
                apply(&mut target, operand);
                *self = target.0;
            }
        }

        $(impl ops::$operator<$expr> for Unknown<$variable> {
            fn $method(&mut self, operand: $expr) {
                self.0 = $name(self.0.clone().$into() $symbol operand);
            }
        })*
    )*};
}
updates! {
    UnknownInteger: IntVar, IntExpr, into_int_expr, int_var,
        AddAssign add_assign +, SubAssign sub_assign -, MulAssign mul_assign *,
        DivAssign div_assign /, RemAssign rem_assign %;
    UnknownReal: RealVar, RealExpr, into_real_expr, real_var,
        AddAssign add_assign +, SubAssign sub_assign -, MulAssign mul_assign *, DivAssign div_assign /;
    UnknownBoolean: BoolVar, BoolExpr, into_bool_expr, bool_var,
        BitAndAssign bitand_assign &, BitOrAssign bitor_assign |, BitXorAssign bitxor_assign ^;
    UnknownSet: SetVar, SetExpr, into_set_expr, set_var, SubAssign sub_assign -,
        BitAndAssign bitand_assign &, BitOrAssign bitor_assign |, BitXorAssign bitxor_assign ^;
}
