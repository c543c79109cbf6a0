//! All different, with some arguments less than others, to bounds consistency (Bessiere and others, 2011).
//!
//! If an argument is at least `lo`, so are all that come after it. It must be less if those, and the others already
//! within `lo..=hi`, would overfill that interval. A run tries each argument and `hi`, in cubic time.

use super::all_different;
use crate::arithmetic::IntRange;
use crate::constraints::decomposition::{graded, one_sided};
use crate::constraints::intake::{Checked, index, ints, named, sorted_set};
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, View};
use crate::model::{BoolExpr, Integer, IntoIntExpr};
use crate::violation::recomputed;

/// No two of `xs` are equal, and `xs[a] < xs[b]` for each `(a, b)`. It is bounds consistent up to 100 variables.
pub fn all_different_with_precedences(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    precedences: impl IntoIterator<Item = (impl Integer, impl Integer)>,
) -> BoolExpr {
    named("all_different_with_precedences", || {
        let xs = ints(xs);
        let place = |(a, b)| Ok((index(a, xs.len(), "variable")?, index(b, xs.len(), "variable")?));
        let pairs = precedences.into_iter().map(place).collect::<Checked<Vec<_>>>()?;
        let ordered = pairs.clone();
        let holds = move |v: &[i64]| sorted_set(v).len() == v.len() && ordered.iter().all(|&(a, b)| v[a] < v[b]);
        let ordered = pairs.clone();
        let holds = graded(holds, move |values| {
            let ordered = ordered.clone();
            recomputed(values, move |v| {
                (v.len() - sorted_set(v).len() + ordered.iter().filter(|&&(a, b)| v[a] >= v[b]).count()) as i128
            })
        });
        Ok(one_sided("all_different_with_precedences", xs, holds, move |xs, when, to| {
            to.enforce(when, all_different(xs));
            pairs.iter().for_each(|&(a, b)| to.enforce(when, xs[a].into_int_expr().lt(xs[b])));
            if xs.len() <= to.store().params.all_different_precedence_length && !pairs.is_empty() {
                to.engine.add_guarded(when, Crowding::new(xs.to_vec(), pairs.iter().copied()));
                let mirrored = xs.iter().map(|x| -*x).collect();
                to.engine.add_guarded(when, Crowding::new(mirrored, pairs.iter().map(|&(a, b)| (b, a))));
            }
        }))
    })
}

/// Lowers maxima.
struct Crowding {
    xs: Vec<View>,
    /// By argument: a bit for itself and for each that must be greater.
    later: Vec<u128>,
    /// The arguments with their bounds, by falling minimum.
    sorted: Vec<(usize, IntRange)>,
}

impl Crowding {
    fn new(xs: Vec<View>, pairs: impl Iterator<Item = (usize, usize)>) -> Crowding {
        let mut later: Vec<u128> = (0..xs.len()).map(|x| 1 << x).collect();
        pairs.for_each(|(a, b)| later[a] |= 1 << b);
        for middle in 0..xs.len() {
            let beyond = later[middle];
            later.iter_mut().filter(|set| **set >> middle & 1 == 1).for_each(|set| *set |= beyond);
        }
        Crowding { sorted: (0..xs.len()).map(|x| (x, IntRange::ALL)).collect(), xs, later }
    }

    fn lower_max(&self, x: usize, hi: i64, cx: &mut Context) -> Result<(), Contradiction> {
        let follows = |other: usize| self.later[x] >> other & 1 == 1;
        let below = self.sorted.iter().filter(|(_, range)| range.hi <= hi);
        // The least start at which the interval is overfull.
        let mut lo = hi + 2 - below.clone().filter(|(other, _)| follows(*other)).count() as i64;
        let others = below.clone().filter(|(other, _)| !follows(*other));
        let needed = (1..).zip(others.clone()).filter(|(count, (_, range))| lo - count <= range.lo).last();
        let needed = needed.map_or(0, |(count, _)| count);
        lo -= needed;
        let why = because(|why| {
            why.extend(below.filter(|(other, _)| follows(*other)).map(|(other, _)| self.xs[*other].at_most(hi)));
            others.take(needed as usize).for_each(|(other, _)| why.add_within(self.xs[*other], IntRange::new(lo, hi)));
        });
        cx.set_max(self.xs[x], lo - 1, why)
    }
}

impl Propagator for Crowding {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.xs, Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.sorted.iter_mut().for_each(|(x, range)| *range = cx.range(self.xs[*x]));
        self.sorted.sort_by_key(|(_, range)| -range.lo);
        let ends = sorted_set(self.sorted.iter().map(|(_, range)| range.hi));
        for &(x, range) in self.sorted.iter().filter(|(x, _)| self.later[*x].count_ones() > 1) {
            for &hi in ends.iter().filter(|hi| (0..self.xs.len() as i64).contains(&(**hi - range.hi))) {
                self.lower_max(x, hi, cx)?;
            }
        }
        Ok(Progress::Partial)
    }
}

#[test]
fn is_bounds_consistent() {
    crate::harness::check(|case| {
        let xs = case.ints(1..=5, 0..=5);
        let mut place = || case.length(0..=xs.len() - 1);
        let pairs: Vec<_> = (0..place()).map(|_| (place(), place())).filter(|(a, b)| a != b || *a == 4).collect();
        crate::harness::Claim::new(all_different_with_precedences(&xs, pairs.clone()), move |v| {
            (0..xs.len()).all(|j| (0..j).all(|i| v[xs[i]] != v[xs[j]]))
                && pairs.iter().all(|&(a, b)| v[xs[a]] < v[xs[b]])
        })
        .reaching(crate::constraints::Consistency::Bounds)
    });
}
