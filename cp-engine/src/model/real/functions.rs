//! Functions of many reals.

use super::{IntoRealExpr, RealAtom, RealExpr, RealVar};
use crate::model::functions::balanced;
use crate::model::{BoolExpr, ErrorKind, IntExpr, Integer, IntoBoolExpr, IntoIntExpr, element_nd};
use crate::real::functions::Operation;

/// An integer or a real, known or unknown: what [`sum`](crate::sum) and its like can take.
#[diagnostic::on_unimplemented(message = "expected a number, found `{Self}`", label = "not an integer or a real")]
pub trait Number {
    /// [`IntExpr`] or [`RealExpr`].
    type Expr: Aggregate;

    /// The same as an expression.
    fn into_expr(self) -> Self::Expr;
}

/// The functions of many operands of one sort.
pub trait Aggregate: Sized {
    fn invalid(kind: ErrorKind) -> Self;
    fn sum(operands: impl Iterator<Item = Self>) -> Self;
    fn product(operands: Vec<Self>) -> Self;
    fn least(operands: Vec<Self>) -> Self;
    fn greatest(operands: Vec<Self>) -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: IntoIntExpr> Number for T {
    type Expr = IntExpr;

    fn into_expr(self) -> IntExpr {
        self.into_int_expr()
    }
}

macro_rules! reals {
    ($($real:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Number for $real {
            type Expr = RealExpr;

            fn into_expr(self) -> RealExpr {
                self.into_real_expr()
            }
        }
    )*};
}

reals!(RealVar, &RealVar, &&RealVar, RealExpr, &RealExpr, f64, &f64);

impl Aggregate for RealExpr {
    fn invalid(kind: ErrorKind) -> RealExpr {
        RealExpr::invalid(kind)
    }

    fn sum(operands: impl Iterator<Item = RealExpr>) -> RealExpr {
        let terms: Vec<RealExpr> = operands.collect();
        if terms.is_empty() { 0.0.into_real_expr() } else { RealExpr::apply(Operation::Sum, terms) }
    }

    fn product(operands: Vec<RealExpr>) -> RealExpr {
        balanced(operands, |a, b| a * b).unwrap_or_else(|| 1.0.into_real_expr())
    }

    fn least(operands: Vec<RealExpr>) -> RealExpr {
        balanced(operands, |a, b| a.min(b)).unwrap_or_else(RealExpr::undefined)
    }

    fn greatest(operands: Vec<RealExpr>) -> RealExpr {
        balanced(operands, |a, b| a.max(b)).unwrap_or_else(RealExpr::undefined)
    }
}

fn reals(operands: impl IntoIterator<Item: IntoRealExpr>) -> Vec<RealExpr> {
    operands.into_iter().map(IntoRealExpr::into_real_expr).collect()
}

/// The dot product of two vectors of reals, of the same length.
pub fn dot(a: impl IntoIterator<Item: IntoRealExpr>, b: impl IntoIterator<Item: IntoRealExpr>) -> RealExpr {
    let (a, b) = (reals(a), reals(b));
    if a.len() != b.len() {
        let fault = format!("a vector of length {} is multiplied by one of length {}", a.len(), b.len());
        return RealExpr::invalid(ErrorKind::InvalidArgument(fault));
    }
    RealExpr::sum(a.into_iter().zip(b).map(|(a, b)| a * b))
}

/// The product of a matrix of reals, given by its rows, and a vector.
pub fn mat_vec(
    rows: impl IntoIterator<Item: IntoIterator<Item: IntoRealExpr>>,
    vector: impl IntoIterator<Item: IntoRealExpr>,
) -> Vec<RealExpr> {
    let vector = reals(vector);
    rows.into_iter().map(|row| dot(row, &vector)).collect()
}

/// The product of two matrices of reals, each given by its rows.
pub fn mat_mul(
    a: impl IntoIterator<Item: IntoIterator<Item: IntoRealExpr>>,
    b: impl IntoIterator<Item: IntoIterator<Item: IntoRealExpr>>,
) -> Vec<Vec<RealExpr>> {
    let b: Vec<Vec<RealExpr>> = b.into_iter().map(reals).collect();
    let ragged = RealExpr::invalid(ErrorKind::InvalidArgument("the rows of a matrix differ in length".into()));
    let column = |at: usize| b.iter().map(|row| row.get(at).unwrap_or(&ragged)).collect::<Vec<_>>();
    let columns: Vec<_> = (0..b.iter().map(Vec::len).max().unwrap_or(0)).map(column).collect();
    a.into_iter().map(|row| mat_vec(&columns, row)).collect()
}

/// [`element`](crate::element) for reals.
pub fn real_element(cells: impl IntoIterator<Item: IntoRealExpr>, index: impl IntoIntExpr) -> RealExpr {
    let index = std::iter::once(index.into_int_expr().as_real());
    RealExpr::apply(Operation::Choice, index.chain(reals(cells)).collect())
}

/// [`element_nd`] for reals.
pub fn real_element_nd(lengths: &[usize], cells: Vec<Option<RealExpr>>, mut indices: Vec<IntExpr>) -> RealExpr {
    let place = match (lengths, &indices[..]) {
        (&[length], [_]) if length == cells.len() => indices.remove(0),
        _ => element_nd(lengths, (0..cells.len()).map(|place| Some(place.into_int_expr())), indices),
    };
    real_element(cells.into_iter().map(|cell| cell.unwrap_or_else(RealExpr::undefined)), place)
}

/// At least `count` of the `conditions` on reals hold, as when some readings may be outliers.
///
/// `count(conditions) >= n` means the same, but its search tries each subset. This one is narrowed as a whole.
pub fn q_intersection(count: impl Integer, conditions: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    let conditions: Vec<BoolExpr> = conditions.into_iter().map(IntoBoolExpr::into_bool_expr).collect();
    RealAtom::AtLeast(count.to_i128().clamp(0, conditions.len() as i128 + 1) as usize, conditions).into_expr()
}
