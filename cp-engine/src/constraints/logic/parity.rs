//! Parity, as a balanced tree of exclusive ors: linear in size, and domain consistent since it has no cycle.

use crate::model::{BoolExpr, IntoBoolExpr};

/// An odd number of `operands` hold.
pub fn odd_parity(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    tree(operands.into_iter().map(IntoBoolExpr::into_bool_expr).collect())
}

/// An even number of `operands` hold.
pub fn even_parity(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    !odd_parity(operands)
}

fn tree(mut operands: Vec<BoolExpr>) -> BoolExpr {
    if operands.len() <= 1 {
        return operands.pop().unwrap_or_else(|| false.into_bool_expr());
    }
    let later = operands.split_off(operands.len() / 2);
    tree(operands) ^ tree(later)
}

#[test]
fn odd_and_even() {
    crate::harness::check(|case| {
        let (xs, parity) = (case.ints(0..=8, 0..=1), case.number(0..=1));
        let operands = xs.iter().map(|x| x.is_set());
        let constraint = if parity == 1 { odd_parity(operands) } else { even_parity(operands) };
        crate::harness::Claim::new(constraint, move |v| v.of(&xs).iter().sum::<i64>() % 2 == parity)
            .reaching(crate::constraints::Consistency::Domain)
    });
}
