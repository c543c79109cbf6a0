//! No two arguments are equal. Each level of consistency adds a propagator to the one for fixed values.
//!
//! On many arguments every level is the lazy form, and those above `Value` also look for an overfull interval.

mod bounds;
mod domain;
mod except;
mod lazy;
mod precedences;
mod value;

use std::collections::BTreeMap;
use std::sync::Arc;

use bounds::HallIntervals;
use domain::HallSets;
pub use except::{all_different_except, all_different_except_with};
pub(in crate::constraints) use lazy::LazyDistinct;
pub use precedences::all_different_with_precedences;
use value::TakenValues;

use super::violation::Repeats;
use crate::arithmetic::IntRange;
use crate::constraints::Consistency;
use crate::constraints::backoff::Backoff;
use crate::constraints::lazy::are_many;
use crate::constraints::throttle::Throttle;
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global, meaning};
use crate::model::{BoolExpr, Domain, Family, IntoIntExpr, Meaning, any};
use crate::relaxation::{Affine, Writer};
use crate::violation::{Shape, Violation};

/// No two of `xs` are equal. It is bounds consistent, and removes each fixed value from the others.
///
/// Beyond about 1,400 arguments, it prunes only those that have few values or that the search is about to decide.
pub fn all_different(xs: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    all_different_with(xs, Consistency::Bounds)
}

/// [`all_different`] at a chosen level of consistency.
pub fn all_different_with(xs: impl IntoIterator<Item: IntoIntExpr>, level: Consistency) -> BoolExpr {
    global(AllDifferent(level), xs.into_iter().map(IntoIntExpr::into_int_expr))
}

struct AllDifferent(Consistency);

impl Global for AllDifferent {
    fn family(&self) -> Family {
        Family::AllDifferent
    }

    fn holds(&self, values: &[i64]) -> bool {
        let mut sorted = values.to_vec();
        sorted.sort_unstable();
        sorted.windows(2).all(|pair| pair[0] != pair[1])
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        Some(Repeats::boxed(values, Domain::from(0..0)))
    }

    fn shape(&self, _: &[Option<i64>]) -> Option<Shape> {
        Some(Shape::Distinct)
    }

    fn post(&self, xs: &[View], when: Lit, to: &mut Lowering) {
        let mut sorted = xs.to_vec();
        sorted.sort_unstable();
        if sorted.windows(2).any(|pair| pair[0] == pair[1]) {
            return to.engine.require(!when);
        }
        if xs.len() <= 1 {
            return;
        }
        if are_many(xs.len(), to.store()) {
            LazyDistinct::post(xs, Domain::from(0..0), when, to.engine);
            if self.0 > Consistency::Value {
                to.engine.add_uncounted(when, Throttle::until_conflict(HallIntervals::checking(xs), 8 * xs.len()));
            }
            return to.relax(|lp| relax(xs, when, lp));
        }
        xs.iter().for_each(|x| to.engine.expect_holes(*x));
        let taken = TakenValues::new(xs, Domain::from(0..0), to.engine);
        to.engine.add_guarded(when, taken);
        match self.0 {
            Consistency::Value => {}
            Consistency::Bounds => to.engine.add_guarded(when, HallIntervals::new(xs)),
            Consistency::Domain => HallSets::post(xs, Domain::from(0..0), when, to.engine),
        }
        if to.store().is_learning() && xs.len() * xs.len() <= to.store().params.all_different_pairs {
            post_permutation(xs, when, to);
        }
        to.relax(|lp| relax(xs, when, lp));
    }

    fn post_negated(&self, xs: &[View], when: Lit, to: &mut Lowering) {
        if xs.len() * xs.len() <= 2 * to.store().params.all_different_pairs {
            let pairs = (0..xs.len()).flat_map(|j| (0..j).map(move |i| xs[i].into_int_expr().eq(xs[j])));
            to.enforce(when, any(pairs));
        }
    }
}

/// What presolve has found to be all different. Nobody asked for Hall intervals, so they back off while they are idle.
struct Implied;

pub(crate) fn implied_all_different() -> Arc<dyn Meaning> {
    meaning(Implied)
}

impl Global for Implied {
    fn family(&self) -> Family {
        Family::AllDifferent
    }

    fn holds(&self, values: &[i64]) -> bool {
        AllDifferent(Consistency::Value).holds(values)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        AllDifferent(Consistency::Value).violation(values)
    }

    fn shape(&self, _: &[Option<i64>]) -> Option<Shape> {
        Some(Shape::Distinct)
    }

    fn post(&self, xs: &[View], when: Lit, to: &mut Lowering) {
        if are_many(xs.len(), to.store()) {
            return AllDifferent(Consistency::Bounds).post(xs, when, to);
        }
        AllDifferent(Consistency::Value).post(xs, when, to);
        to.engine.add_guarded(when, Backoff::new(HallIntervals::new(xs), to.store().params.all_different_backoff));
    }
}

/// With only as many values as arguments, each value is taken. That is a cheap and strong clause to learn from.
fn post_permutation(xs: &[View], when: Lit, to: &mut Lowering) {
    let hull = xs.iter().map(|x| to.store().range(*x)).fold(IntRange::EMPTY, IntRange::hull);
    if hull.hi - hull.lo + 1 == xs.len() as i64 {
        for value in hull.lo..=hull.hi {
            let takers: Vec<Lit> = xs.iter().map(|x| to.engine.equals(*x, value)).collect();
            to.engine.add_clause(takers.into_iter().chain([!when]));
        }
    }
}

/// Each value has at most one taker, and the sum is at least that of the least values that are all different.
fn relax(xs: &[View], when: Lit, lp: &mut Writer) {
    let store = lp.store;
    let size = xs.iter().map(|x| store.size(*x)).fold(0, u64::saturating_add);
    let mut takers: BTreeMap<i64, Vec<Lit>> = BTreeMap::new();
    for &x in xs.iter().filter(|_| usize::try_from(size).is_ok_and(|size| lp.has_room(size))) {
        store.values(x).for_each(|value| takers.entry(value).or_default().extend(lp.equals(x, value)));
    }
    let is_permutation = takers.len() == xs.len() && takers.values().map(Vec::len).sum::<usize>() as u64 == size;
    takers
        .into_values()
        .filter(|lits| is_permutation || lits.len() > 1)
        .for_each(|lits| lp.one_of(when, lits, is_permutation));
    for sign in [|x: View| x, |x: View| -x] {
        let mut least: Vec<i128> = xs.iter().map(|x| store.min(sign(*x)).into()).collect();
        least.sort_unstable();
        (1..least.len()).for_each(|at| least[at] = least[at].max(least[at - 1] + 1));
        let shortfall =
            xs.iter().fold(Affine::constant(least.iter().sum::<i128>()), |sum, x| sum.plus(-1, &lp.view(sign(*x))));
        if size > (xs.len() as u64).pow(2) && !is_permutation {
            lp.at_most_zero(when, shortfall);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, check};

    #[test]
    fn at_each_level() {
        for level in [Consistency::Value, Consistency::Bounds, Consistency::Domain] {
            check(|case| {
                let xs = case.ints(0..=6, -2..=3);
                Claim::new(all_different_with(&xs, level), move |v| {
                    (0..xs.len()).all(|j| (0..j).all(|i| v[xs[i]] != v[xs[j]]))
                })
                .reaching(level)
            });
        }
    }
}
