//! A clause, which the engine watches.

use crate::model::{BoolExpr, IntoBoolExpr, all, any};

/// One of `positive` holds, or one of `negative` does not.
pub fn clause(
    positive: impl IntoIterator<Item: IntoBoolExpr>,
    negative: impl IntoIterator<Item: IntoBoolExpr>,
) -> BoolExpr {
    any(positive) | !all(negative)
}

#[test]
fn is_domain_consistent() {
    crate::harness::check(|case| {
        let (xs, ys) = (case.ints(0..=3, 0..=1), case.ints(0..=3, 0..=1));
        let constraint = clause(xs.iter().map(|x| x.is_set()), ys.iter().map(|y| y.is_set()));
        crate::harness::Claim::new(constraint, move |v| v.of(&xs).contains(&1) || v.of(&ys).contains(&0))
            .reaching(crate::constraints::Consistency::Domain)
    });
}
