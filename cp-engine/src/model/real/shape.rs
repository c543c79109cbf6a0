//! Real expressions as types, for generated code. The compiler makes a contractor and a gradient for each.

use std::marker::PhantomData;

pub use super::constant::{Constant, KnownNumber};
use super::{IntoRealExpr, RealAtom, RealExpr, RealVar};
use crate::arithmetic::Relation;
use crate::model::BoolExpr;
pub use crate::real::functions::form::Form;
use crate::real::functions::form::{Binary, Leaf, Unary};
pub use crate::real::functions::operators;
use crate::real::functions::operators::{BinaryOperator, Sub, UnaryOperator};

/// A real expression whose form is its type.
pub trait RealShape: Copy {
    /// The type that the code is generated for.
    type Form: Form;

    /// Adds its leaves, from left to right.
    fn leaves(self, leaves: &mut Vec<RealExpr>);

    /// The same as an expression.
    fn into_expr(self) -> RealExpr {
        let mut leaves = Vec::with_capacity(Self::Form::OPERANDS);
        self.leaves(&mut leaves);
        if const { Self::Form::SLOTS == 0 } { leaves.remove(0) } else { RealExpr::generated::<Self::Form>(leaves) }
    }
}

/// `left relation right`. It is false if either side is undefined.
pub fn compare<L: RealShape, R: RealShape>(left: L, relation: Relation, right: R) -> BoolExpr {
    RealAtom::Compare(Of2::<Sub, L, R>::new(left, right).into_expr(), relation).into_expr()
}

macro_rules! leaves {
    ($($leaf:ty: $is_constant:literal),*) => {$(
        impl RealShape for $leaf {
            type Form = Leaf<$is_constant>;

            fn leaves(self, leaves: &mut Vec<RealExpr>) {
                leaves.push(self.into_real_expr());
            }
        }
    )*};
}

leaves!(RealVar: false, Constant: true);

macro_rules! nodes {
    ($($doc:literal $name:ident<$($operand:ident $value:ident),*>: $form:ident of $operator:ident;)*) => {$(
        #[doc = $doc]
        pub struct $name<O, $($operand),*>(($($operand,)*), PhantomData<O>);

        impl<O, $($operand),*> $name<O, $($operand),*> {
            /// The operator on these operands.
            pub fn new($($value: $operand),*) -> Self {
                $name(($($value,)*), PhantomData)
            }
        }

        impl<O, $($operand: Copy),*> Clone for $name<O, $($operand),*> {
            fn clone(&self) -> Self {
                *self
            }
        }

        impl<O, $($operand: Copy),*> Copy for $name<O, $($operand),*> {}

        impl<O: $operator, $($operand: RealShape),*> RealShape for $name<O, $($operand),*> {
            type Form = $form<O, $($operand::Form),*>;

            fn leaves(self, leaves: &mut Vec<RealExpr>) {
                let ($($value,)*) = self.0;
                $($value.leaves(leaves);)*
            }
        }
    )*};
}

nodes! {
    "The operator `O` on one operand." Of1<A a>: Unary of UnaryOperator;
    "The operator `O` on two operands." Of2<A a, B b>: Binary of BinaryOperator;
}
