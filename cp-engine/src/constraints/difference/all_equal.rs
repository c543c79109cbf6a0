//! All the arguments are equal: a chain of equations.

use crate::constraints::decomposition::{graded, rewritten};
use crate::constraints::intake::ints;
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, all};
use crate::violation::recomputed;

/// All of `xs` are equal, as they are if there are fewer than two.
pub fn all_equal(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    equality(ints(xs), true)
}

/// Some two of `xs` differ.
pub fn not_all_equal(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    equality(ints(xs), false)
}

fn equality(xs: Vec<IntExpr>, equal: bool) -> BoolExpr {
    let holds = move |values: &[i64]| values.windows(2).all(|pair| pair[0] == pair[1]) == equal;
    let holds = graded(holds, move |values| {
        recomputed(values, move |v| {
            let steps = v.windows(2).filter(|pair| pair[0] != pair[1]).count();
            if equal { steps as i128 } else { (steps == 0).into() }
        })
    });
    rewritten("all_equal", xs, holds, move |xs, _| {
        let chain = all(xs.windows(2).map(|pair| pair[0].into_int_expr().eq(pair[1])));
        if equal { chain } else { !chain }
    })
}

#[test]
fn equal_or_not() {
    use crate::constraints::Consistency;
    crate::harness::check(|case| {
        let (xs, equal) = (case.ints(0..=4, -1..=3), case.number(0..=1) == 1);
        let constraint = if equal { all_equal(&xs) } else { not_all_equal(&xs) };
        crate::harness::Claim::new(constraint, move |v| xs.iter().all(|x| v[*x] == v[xs[0]]) == equal)
            .reaching(if equal { Consistency::Domain } else { Consistency::Value })
    });
}
