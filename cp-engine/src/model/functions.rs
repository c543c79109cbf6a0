//! Functions of many operands.

use super::expr::{BoolNode, Element, IntNode, Term};
use super::real::Aggregate;
use super::{BoolExpr, ErrorKind, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, MAX_COUNT, Number};

impl Aggregate for IntExpr {
    fn invalid(kind: ErrorKind) -> IntExpr {
        IntExpr::invalid(kind)
    }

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

/// The `items`, or if there are too many, an `invalid` one in place of the rest. An iterator that knows its length is
/// then cut at once.
pub(crate) fn operands<T>(items: impl Iterator<Item = T>, invalid: fn(ErrorKind) -> T) -> impl Iterator<Item = T> {
    let too_long = || ErrorKind::InvalidArgument(format!("a list can have at most {MAX_COUNT} elements"));
    let room = if items.size_hint().0 > MAX_COUNT { 0 } else { MAX_COUNT };
    items.enumerate().take(room + 1).map(move |(place, item)| if place < room { item } else { invalid(too_long()) })
}

/// Combines the operands in a tree of the least depth.
pub(super) fn balanced<T>(mut operands: Vec<T>, combine: fn(T, T) -> T) -> Option<T> {
    if operands.len() <= 1 {
        return operands.pop();
    }
    let later = operands.split_off(operands.len() / 2);
    Some(combine(balanced(operands, combine)?, balanced(later, combine)?))
}

fn numbers<N: Number>(items: impl IntoIterator<Item = N>) -> impl Iterator<Item = N::Expr> {
    operands(items.into_iter().map(N::into_expr), Aggregate::invalid)
}

fn conditions(items: impl IntoIterator<Item: IntoBoolExpr>) -> Vec<BoolExpr> {
    operands(items.into_iter().map(IntoBoolExpr::into_bool_expr), BoolExpr::invalid).collect()
}

/// The sum: 0 if there is no operand.
pub fn sum<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::sum(numbers(operands))
}

/// The sum of `coefficient * variable`.
pub fn linear(terms: impl IntoIterator<Item = (i64, IntVar)>) -> IntExpr {
    IntExpr { terms: terms.into_iter().map(|(a, var)| (a, Term::Var(var))).collect(), ..IntExpr::default() }
}

/// The product: 1 if there is no operand.
pub fn product<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::product(numbers(operands).collect())
}

/// The least operand: undefined if there is none.
pub fn min<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::least(numbers(operands).collect())
}

/// The greatest operand: undefined if there is none.
pub fn max<N: Number>(operands: impl IntoIterator<Item = N>) -> N::Expr {
    Aggregate::greatest(numbers(operands).collect())
}

/// How many of the operands hold.
pub fn count(operands: impl IntoIterator<Item: IntoBoolExpr>) -> IntExpr {
    sum(operands.into_iter().map(|operand| operand.into_bool_expr().as_int()))
}

/// Whether every operand holds: true if there is none.
pub fn all(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    BoolExpr::of_node(BoolNode::And(conditions(operands)))
}

/// Whether some operand holds: false if there is none.
pub fn any(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    BoolExpr::of_node(BoolNode::Or(conditions(operands)))
}

/// `cells[index]`, counting from 0: undefined if the index is out of range. Only the chosen cell need be defined.
pub fn element(cells: impl IntoIterator<Item: IntoIntExpr>, index: impl IntoIntExpr) -> IntExpr {
    let cells: Vec<_> =
        operands(cells.into_iter().map(IntoIntExpr::into_int_expr), IntExpr::invalid).map(Some).collect();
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
