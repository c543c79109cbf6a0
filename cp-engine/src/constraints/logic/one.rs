//! At most one Boolean holds, or just one. Where that is simply posted, it is a kind of flat constraint.

use crate::constraints::decomposition::{graded, two_sided};
use crate::constraints::intake::indicators;
use crate::model::{BoolExpr, Family, IntExpr, IntoBoolExpr, any, sum};
use crate::violation::recomputed;

/// No two of `operands` hold.
pub fn at_most_one(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    one(indicators(operands), 0)
}

/// Just one of `operands` holds.
pub fn exactly_one(operands: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    one(indicators(operands), 1)
}

fn one(operands: Vec<IntExpr>, least: i64) -> BoolExpr {
    let holds = move |values: &[i64]| (least..=1).contains(&values.iter().sum());
    let family = if least == 1 { Family::ExactlyOne } else { Family::AtMostOne };
    let distance = move |count: i64| (count - count.clamp(least, 1)).abs().into();
    let holds = graded(holds, move |values| recomputed(values, move |v| distance(v.iter().sum())));
    two_sided(family, operands, holds, move |views, when, truth, to| {
        if !truth {
            return to.enforce(when, sum(views).lt(least) | sum(views).gt(1));
        }
        if least == 1 {
            to.enforce(when, any(views.iter().map(|x| x.at_least(1))));
        }
        if views.len() > to.store().params.pairwise_literals {
            // The sum also refutes `when`, as soon as two hold.
            return to.enforce(when, sum(views).le(1));
        }
        for (at, x) in views.iter().enumerate() {
            views[..at].iter().for_each(|other| to.engine.add_clause([!when, x.at_most(0), other.at_most(0)]));
        }
    })
}

#[test]
fn at_most_and_exactly() {
    crate::harness::check(|case| {
        let (mut xs, least) = (case.ints(0..=3, 0..=1), case.number(0..=1));
        xs.extend((0..case.length(0..=5)).map(|_| case.plain(0..=1)));
        let operands = xs.iter().map(|x| x.is_set());
        let constraint = if least == 1 { exactly_one(operands) } else { at_most_one(operands) };
        crate::harness::Claim::new(constraint, move |v| (least..=1).contains(&v.of(&xs).iter().sum()))
            .reaching(crate::constraints::Consistency::Domain)
    });
}
