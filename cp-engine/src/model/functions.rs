//! Functions of many operands.

use super::expr::{BoolNode, Element, IntNode, Term};
use super::real::Aggregate;
use super::{BoolExpr, ErrorKind, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, Number};

impl Aggregate for IntExpr {
    fn sum(operands: impl Iterator<Item = IntExpr>) -> IntExpr {
        operands.fold(IntExpr::default(), IntExpr::plus)
    }

    fn product(operands: Vec<IntExpr>) -> IntExpr {
        balanced(operands, |a, b| a * b).unwrap_or_else(|| 1.into_int_expr())
    }

    fn least(operands: Vec<IntExpr>) -> IntExpr {
        IntExpr::least(operands)
    }

    fn greatest(operands: Vec<IntExpr>) -> IntExpr {
        IntExpr::greatest(operands)
    }
}

/// Combines the operands in a tree of the least depth.
pub(super) fn balanced<T>(mut operands: Vec<T>, combine: fn(T, T) -> T) -> Option<T> {
    if operands.len() <= 1 {
        return operands.pop();
    }
    let later = operands.split_off(operands.len() / 2);
    Some(combine(balanced(operands, combine)?, balanced(later, combine)?))
}

/// The sum: 0 if there is no operand.
pub fn sum<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::sum(operands.into_iter().map(N::into_expr))
}

/// The sum of `coefficient * variable`.
pub fn linear(terms: impl IntoIterator<Item = (i64, IntVar)>) -> IntExpr {
    IntExpr { terms: terms.into_iter().map(|(a, var)| (a, Term::Var(var))).collect(), ..IntExpr::default() }
}

/// The product: 1 if there is no operand.
pub fn product<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::product(operands.into_iter().map(N::into_expr).collect())
}

/// The least operand: undefined if there is none.
pub fn min<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::least(operands.into_iter().map(N::into_expr).collect())
}

/// The greatest operand: undefined if there is none.
pub fn max<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::greatest(operands.into_iter().map(N::into_expr).collect())
}

/// How many of the operands hold.
pub fn count(operands: impl IntoIterator<Item: IntoBoolExpr>) -> IntExpr {
    sum(operands.into_iter().map(|operand| operand.into_bool_expr().as_int()))
}

/// Whether every operand holds: true if there is none.
pub fn all(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    BoolExpr::of_node(BoolNode::And(operands.into_iter().map(IntoBoolExpr::into_bool_expr).collect()))
}

/// Whether some operand holds: false if there is none.
pub fn any(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    BoolExpr::of_node(BoolNode::Or(operands.into_iter().map(IntoBoolExpr::into_bool_expr).collect()))
}

/// `cells[index]`, counting from 0: undefined if the index is out of range. Only the chosen cell need be defined.
pub fn element(cells: impl IntoIterator<Item: IntoIntExpr>, index: impl IntoIntExpr) -> IntExpr {
    let cells: Vec<_> = cells.into_iter().map(|cell| Some(cell.into_int_expr())).collect();
    element_nd(&[cells.len()], cells, vec![index.into_int_expr()])
}

/// [`element`] in any dimension. The cells are given row by row, and `None` pads a short row.
pub fn element_nd(
    lengths: &[usize],
    cells: impl IntoIterator<Item = Option<IntExpr>>,
    indices: Vec<IntExpr>,
) -> IntExpr {
    let cells: Vec<_> = cells.into_iter().collect();
    let size = lengths.iter().try_fold(1_usize, |size, length| size.checked_mul(*length));
    if size != Some(cells.len()) || indices.len() != lengths.len() {
        let (cells, indices) = (cells.len(), indices.len());
        let reason = format!("an array of lengths {lengths:?} is given {cells} cells and {indices} indices");
        return IntExpr::invalid(ErrorKind::InvalidArgument(reason));
    }
    IntExpr::of_node(IntNode::Element(Element { lengths: lengths.to_vec(), cells, indices }))
}
