//! A pairing: `xs[i] == j` just when `xs[j] == i`. It is a permutation that is its own inverse.

use super::inverse;
use crate::constraints::intake::ints;
use crate::model::{BoolExpr, IntoIntExpr};

/// `xs[i]` is the partner of `i`: `xs[i] == j` just when `xs[j] == i`. One with no partner has its own index.
pub fn symmetric_all_different(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    let xs = ints(xs);
    inverse(&xs, &xs)
}

#[test]
fn partners_name_each_other() {
    crate::harness::check(|case| {
        let xs = case.ints(0..=4, -1..=3);
        crate::harness::Claim::new(symmetric_all_different(&xs), move |v| {
            (0..).zip(&xs).all(|(i, x)| xs.get(v[*x] as usize).is_some_and(|partner| v[*partner] == i))
        })
    });
}
