//! Real expressions as plain data.

use std::sync::Arc;

use super::{Constant, RealValue};
use crate::arithmetic::Relation;
use crate::handles::RealVar;
use crate::model::expr::BoolNode;
use crate::model::{BoolExpr, ErrorKind, IntExpr, MAX_DEPTH};
use crate::real::functions::Operation;
use crate::real::functions::form::{Binary, Form, Kernel, Leaf, Unary};
use crate::real::functions::operators::{BinaryOperator, Sub, UnaryOperator};
use crate::real::interval::Interval;

/// A real expression.
#[derive(Clone, Debug)]
#[must_use]
pub struct RealExpr {
    pub(crate) node: RealNode,
    pub(crate) depth: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum RealNode {
    Constant(Constant),
    /// The body of a declared variable.
    Declared(usize),
    Named(RealVar),
    Integer(Box<IntExpr>),
    Apply(Operation, Vec<RealExpr>),
    Invalid(Box<ErrorKind>),
}

/// A Boolean expression that the continuous search handles whole.
#[derive(Debug)]
pub(crate) enum RealAtom {
    /// The expression, compared with zero.
    Compare(RealExpr, Relation),
    AtLeast(usize, Vec<BoolExpr>),
}

impl RealAtom {
    pub fn into_expr(self) -> BoolExpr {
        BoolExpr::of_node(BoolNode::Real(Arc::new(self)))
    }

    pub fn depth(&self) -> u32 {
        match self {
            RealAtom::Compare(difference, _) => difference.depth,
            RealAtom::AtLeast(_, conditions) => conditions.iter().map(|condition| condition.depth).max().unwrap_or(0),
        }
    }
}

impl RealExpr {
    pub(super) fn leaf(node: RealNode) -> RealExpr {
        RealExpr { node, depth: 0 }
    }

    /// An expression that is this error wherever it is used.
    #[doc(hidden)]
    pub fn invalid(kind: ErrorKind) -> RealExpr {
        RealExpr::leaf(RealNode::Invalid(Box::new(kind)))
    }

    /// Encloses its values, whatever its unknowns are.
    #[doc(hidden)]
    pub fn enclosure(&self) -> Interval {
        match &self.node {
            RealNode::Constant(constant) => constant.enclosure(),
            RealNode::Apply(operation, operands) => {
                let operands = operands.iter().map(|operand| RealValue::Within(operand.enclosure()));
                RealValue::enclose(*operation, &Vec::from_iter(operands)).enclosure()
            }
            _ => Interval::ENTIRE,
        }
    }

    pub(super) fn undefined() -> RealExpr {
        RealExpr::leaf(RealNode::Constant(Constant::Within(Interval::EMPTY)))
    }

    pub(crate) fn of_integer(integer: IntExpr) -> RealExpr {
        match integer.as_constant() {
            Some(value) => Constant::Integer(value).into_real_expr(),
            None => RealExpr { depth: integer.depth + 1, node: RealNode::Integer(Box::new(integer)) },
        }
    }

    pub(super) fn apply(operation: Operation, operands: Vec<RealExpr>) -> RealExpr {
        let below = operands.iter().map(|operand| operand.depth).max().unwrap_or(0);
        if below >= MAX_DEPTH {
            return RealExpr::invalid(ErrorKind::TooDeep);
        }
        RealExpr { node: RealNode::Apply(operation, operands), depth: below + 1 }
    }

    pub(super) fn generated<F: Form>(operands: Vec<RealExpr>) -> RealExpr {
        RealExpr::apply(Operation::Generated(Kernel::of::<F>()), operands)
    }

    pub(super) fn unary<O: UnaryOperator>(self) -> RealExpr {
        RealExpr::generated::<Unary<O, Leaf<false>>>(vec![self])
    }

    pub(super) fn is_constant(&self) -> bool {
        matches!(self.node, RealNode::Constant(_))
    }

    pub(super) fn binary<O: BinaryOperator>(self, other: RealExpr) -> RealExpr {
        let generated = match (self.is_constant(), other.is_constant()) {
            (true, _) => RealExpr::generated::<Binary<O, Leaf<true>, Leaf<false>>>,
            (_, true) => RealExpr::generated::<Binary<O, Leaf<false>, Leaf<true>>>,
            _ => RealExpr::generated::<Binary<O, Leaf<false>, Leaf<false>>>,
        };
        generated(vec![self, other])
    }

    /// A chain of additions stays flat.
    pub(super) fn plus(mut self, other: RealExpr) -> RealExpr {
        match &mut self.node {
            RealNode::Apply(Operation::Sum, terms) if other.depth < MAX_DEPTH => {
                self.depth = self.depth.max(other.depth + 1);
                terms.push(other);
                self
            }
            _ => RealExpr::apply(Operation::Sum, vec![self, other]),
        }
    }

    pub(super) fn compare(self, relation: Relation, other: RealExpr) -> BoolExpr {
        RealAtom::Compare(self.binary::<Sub>(other), relation).into_expr()
    }

    /// Calls `visit` on each name that it mentions itself.
    pub(crate) fn names(&self, visit: &mut impl FnMut(RealVar)) {
        match &self.node {
            RealNode::Named(var) => visit(*var),
            RealNode::Apply(_, operands) => operands.iter().for_each(|operand| operand.names(visit)),
            _ => {}
        }
    }
}

/// A real number, known or unknown.
///
/// An `f64` stands for [the decimal that it was written as](Interval::decimal), and an [`Interval`] for some number in
/// it.
#[diagnostic::on_unimplemented(
    message = "expected a real number, found `{Self}`",
    label = "not a real",
    note = "an integer counts as a real after `as f64`, and a literal after `.0`"
)]
pub trait IntoRealExpr {
    /// The same as an expression.
    fn into_real_expr(self) -> RealExpr;
}

macro_rules! conversions {
    ($($from:ty: |$value:ident| $body:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl IntoRealExpr for $from {
            fn into_real_expr(self) -> RealExpr {
                let $value = self;
                $body
            }
        }
    )*};
}

conversions! {
    RealExpr: |expr| expr;
    RealVar: |var| RealExpr::leaf(RealNode::Named(var));
    f64: |value| Constant::Decimal(value).into_real_expr();
    Interval: |values| Constant::Within(values).into_real_expr();
}

#[diagnostic::do_not_recommend]
impl<T: IntoRealExpr + Clone> IntoRealExpr for &T {
    fn into_real_expr(self) -> RealExpr {
        T::into_real_expr(self.clone())
    }
}
