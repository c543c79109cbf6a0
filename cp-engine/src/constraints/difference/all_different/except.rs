//! No value repeats, other than some given ones. It uses the propagators of the plain constraint.

use super::{HallSets, LazyDistinct, TakenValues};
use crate::constraints::Consistency;
use crate::constraints::decomposition::{graded, two_sided};
use crate::constraints::difference::violation::Repeats;
use crate::constraints::intake::{constants, ints, named, sorted_set};
use crate::constraints::lazy::are_many;
use crate::model::{BoolExpr, Domain, Integer, IntoIntExpr, any};

/// No two of `xs` are equal, unless to one of `except`. It removes each other fixed value from the rest.
pub fn all_different_except(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    except: impl IntoIterator<Item: Integer>,
) -> BoolExpr {
    all_different_except_with(xs, except, Consistency::Value)
}

/// [`all_different_except`] at a chosen level of consistency. Any level above `Value` is domain consistent.
pub fn all_different_except_with(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    except: impl IntoIterator<Item: Integer>,
    level: Consistency,
) -> BoolExpr {
    named("all_different_except", || {
        let except = Domain::one_of(constants(except)?);
        let exempt = except.clone();
        let holds = move |values: &[i64]| {
            let others = values.iter().filter(|value| !exempt.contains(**value));
            sorted_set(others.clone()).len() == others.count()
        };
        let exempt = except.clone();
        let holds = graded(holds, move |values| Repeats::boxed(values, exempt.clone()));
        Ok(two_sided("all_different_except", ints(xs), holds, move |xs, when, truth, to| {
            if truth && are_many(xs.len(), to.store()) {
                LazyDistinct::post(xs, except.clone(), when, to.engine);
            } else if truth {
                xs.iter().for_each(|x| to.engine.expect_holes(*x));
                let taken = TakenValues::new(xs, except.clone(), to.engine);
                to.engine.add_guarded(when, taken);
                if level > Consistency::Value {
                    HallSets::post(xs, except.clone(), when, to.engine);
                }
            } else if xs.len() * xs.len() <= 2 * to.store().params.all_different_pairs {
                let repeats = xs.iter().enumerate().map(|(at, x)| {
                    !x.into_int_expr().is_in(&except) & any(xs[..at].iter().map(|y| x.into_int_expr().eq(y)))
                });
                to.enforce(when, any(repeats));
            }
        }))
    })
}

#[test]
fn at_each_level() {
    crate::harness::check(|case| {
        let level = [Consistency::Value, Consistency::Domain, Consistency::Domain][case.length(0..=2)];
        let xs = case.ints(0..=6, -1..=3);
        let except: Vec<i64> = (0..case.length(0..=2)).map(|_| case.number(-1..=3)).collect();
        crate::harness::Claim::new(all_different_except_with(&xs, &except, level), move |v| {
            (0..xs.len()).all(|j| except.contains(&v[xs[j]]) || (0..j).all(|i| v[xs[i]] != v[xs[j]]))
        })
        .reaching(level)
    });
}
