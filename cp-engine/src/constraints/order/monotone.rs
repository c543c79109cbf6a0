//! A list is in order: an inequality for each two neighbours, which is domain consistent.

use crate::constraints::decomposition::{graded, rewritten};
use crate::constraints::intake::ints;
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, all};
use crate::violation::Termwise;

/// Each of `xs` is at most the next.
pub fn increasing(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    monotone(ints(xs), 1, 0)
}

/// Each of `xs` is less than the next.
pub fn strictly_increasing(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    monotone(ints(xs), 1, 1)
}

/// Each of `xs` is at least the next.
pub fn decreasing(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    monotone(ints(xs), -1, 0)
}

/// Each of `xs` is greater than the next.
pub fn strictly_decreasing(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    monotone(ints(xs), -1, 1)
}

fn monotone(xs: Vec<IntExpr>, direction: i64, step: i64) -> BoolExpr {
    let holds = move |values: &[i64]| values.windows(2).all(|pair| direction * (pair[1] - pair[0]) >= step);
    let holds = graded(holds, move |values| {
        let lack = move |v: &[i64], at: usize| (step - direction * (v[at + 1] - v[at])).max(0).into();
        Termwise::boxed(values, (1..values.len()).map(|at| [at - 1, at]), lack)
    });
    rewritten("increasing", xs, holds, move |xs, _| {
        all(xs.windows(2).map(|pair| (direction * (pair[1].into_int_expr() - pair[0])).ge(step)))
    })
}

#[test]
fn in_each_direction() {
    crate::harness::check(|case| {
        let (xs, kind) = (case.ints(0..=4, -2..=3), case.length(0..=3));
        let constraints = [increasing(&xs), strictly_increasing(&xs), decreasing(&xs), strictly_decreasing(&xs)];
        crate::harness::Claim::new(&constraints[kind], move |v| {
            v.of(&xs).is_sorted_by(|a, b| [a <= b, a < b, a >= b, a > b][kind])
        })
        .reaching(crate::constraints::Consistency::Domain)
    });
}
