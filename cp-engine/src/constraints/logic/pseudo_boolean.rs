//! A weighted sum of Booleans. The linear propagator keeps its slack up to date, and looks at the heaviest terms first.

use crate::constraints::Amount;
use crate::constraints::counting::Total;
use crate::constraints::decomposition::{graded, rewritten};
use crate::constraints::intake::{constants, indicators, named, same_length};
use crate::model::{BoolExpr, Integer, IntoBoolExpr, IntoIntExpr, sum};

/// The `weights` of the `operands` that hold add up to `amount`, or to a number within it.
pub fn pseudo_boolean(
    operands: impl IntoIterator<Item: IntoBoolExpr>,
    weights: impl IntoIterator<Item: Integer>,
    amount: impl Amount,
) -> BoolExpr {
    named("pseudo_boolean", || {
        let (mut arguments, weights) = (indicators(operands), constants(weights)?);
        same_length((arguments.len(), "the list of Booleans"), (weights.len(), "the list of weights"))?;
        if weights.iter().map(|weight| i128::from(weight.abs())).sum::<i128>() > crate::MAX_VALUE.into() {
            return Err("the weights could add up to more than 2^60".into());
        }
        let (amount, factors) = (amount.append_to(&mut arguments), weights.clone());
        let holds = move |v: &[i64]| amount.admits(v, factors.iter().zip(v).map(|(a, x)| i128::from(a * x)).sum());
        let factors = weights.clone();
        let holds = graded(holds, move |values| {
            let factors = factors.clone();
            Total::boxed(values, factors.len(), amount, move |_, place, x| (factors[place] * x).into(), |_, _| Some(1))
        });
        Ok(rewritten("pseudo_boolean", arguments, holds, move |views, _| {
            amount.contain(views, sum(weights.iter().zip(views).map(|(weight, x)| *weight * x.into_int_expr())))
        }))
    })
}

#[test]
fn with_one_end_or_two() {
    use crate::harness::{Claim, Values, check};
    check(|case| {
        let (limit, xs) = (case.int(-3..=5), case.ints(0..=8, 0..=1));
        let weights: Vec<i64> = xs.iter().map(|_| case.number(-3..=4)).collect();
        let operands: Vec<_> = xs.iter().map(|x| x.is_set()).collect();
        let (below, equal) =
            (pseudo_boolean(&operands, &weights, ..=limit), pseudo_boolean(&operands, &weights, limit));
        let total = move |v: &Values| weights.iter().zip(&xs).map(|(weight, x)| weight * v[*x]).sum::<i64>();
        match case.number(0..=1) {
            0 => Claim::new(below, move |v| total(v) <= v[limit]).reaching(crate::constraints::Consistency::Domain),
            _ => Claim::new(equal, move |v| total(v) == v[limit]),
        }
    });
}
