//! How far a list of integers is from its mean: the sum of `|n x - total|`, or that of its square over `n`.
//!
//! A decomposition gives the exact value. Beside it a propagator finds the most level list within the bounds, as Schaus
//! and Régin (2014) do, which bounds the result from below; a bound of `x` goes if the most level list that has it is
//! beyond the result's maximum. A run is `O(n² log d)` on domains of width `d`, and `log d` times that if it prunes.
//! On a long list it only bounds the result, and seldom runs.

use crate::arithmetic::IntRange;
use crate::constraints::throttle::Throttle;
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, View};
use crate::load::{Derived, Lowering, derived};
use crate::model::{IntExpr, sum};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Dispersion {
    Absolute,
    Squared,
}

impl Dispersion {
    /// The total is the last argument, so that presolve can share it with the model's other sums of `xs`.
    pub fn expr(self, mut xs: Vec<IntExpr>) -> IntExpr {
        xs.push(sum(&xs));
        derived(self, xs)
    }

    /// The result, given each `n x - total`, or a lower bound of its size.
    fn of(self, count: usize, distances: impl Iterator<Item = i128>) -> i128 {
        match self {
            Dispersion::Absolute => distances.map(i128::abs).sum(),
            Dispersion::Squared => distances.map(|d| d * d).sum::<i128>() / count.max(1) as i128,
        }
    }

    /// A lower bound of the result over `ranges` with a total in `totals`, if they can have one.
    fn least(self, ranges: &[IntRange], totals: IntRange) -> Option<i128> {
        let n = ranges.len() as i128;
        let filled_to = |level: i64| ranges.iter().map(move |x| level.clamp(x.lo, x.hi));
        let hull = ranges.iter().fold(IntRange::EMPTY, |hull, x| hull.hull(*x));
        let totals = totals.meet(IntRange::new(filled_to(hull.lo).sum(), filled_to(hull.hi).sum())).non_empty()?;
        if !totals.is_point() {
            // Each term may then be as near to the mean as its bounds allow, and that sum is convex in the total.
            let nearest = |total: i128| {
                ranges.iter().map(move |x| total.clamp(n * i128::from(x.lo), n * i128::from(x.hi)) - total)
            };
            let size = |d: i128| if self == Dispersion::Squared { d * d } else { d.abs() };
            let cost = |total: i64| nearest(total.into()).map(size).sum::<i128>();
            return Some(
                self.of(ranges.len(), nearest(last_where(totals, |total| cost(total) < cost(total - 1)).into())),
            );
        }
        let level = last_where(hull, |level| filled_to(level).sum::<i64>() <= totals.lo);
        let mut spare = totals.lo - filled_to(level).sum::<i64>();
        let values = ranges.iter().map(|x| {
            let is_raised = spare > 0 && x.lo <= level && level < x.hi;
            spare -= i64::from(is_raised);
            level.clamp(x.lo, x.hi) + i64::from(is_raised)
        });
        Some(self.of(ranges.len(), values.map(|x| n * i128::from(x) - i128::from(totals.lo))))
    }
}

/// By bisection, a member of `range` that passes `test` while the next does not. The first is taken to pass, and the
/// one after the last to fail.
fn last_where(mut range: IntRange, mut test: impl FnMut(i64) -> bool) -> i64 {
    while range.lo < range.hi {
        let middle = range.hi - (range.hi - range.lo) / 2;
        range = if test(middle) { IntRange::new(middle, range.hi) } else { IntRange::new(range.lo, middle - 1) };
    }
    range.lo
}

impl Derived for Dispersion {
    fn name(&self) -> &'static str {
        if *self == Dispersion::Squared { "scaled_spread" } else { "scaled_deviation" }
    }

    fn value(&self, values: &[i128]) -> i128 {
        let (total, values) = values.split_last().expect("there is a total");
        self.of(values.len(), values.iter().map(|x| values.len() as i128 * x - total))
    }

    fn range(&self, ranges: &[IntRange]) -> Option<IntRange> {
        let ranges = &ranges[..ranges.len() - 1];
        let (n, hull) = (ranges.len() as i64, ranges.iter().fold(IntRange::EMPTY, |hull, x| hull.hull(*x)));
        let Some(hull) = hull.non_empty() else { return Some(IntRange::point(0)) };
        let largest = |size: i64| match self {
            Dispersion::Absolute => size.checked_mul(n)?.checked_mul(n),
            Dispersion::Squared => size.checked_mul(n)?.checked_pow(2),
        };
        IntRange::point(largest(2 * hull.abs().hi)?).fits().then_some(IntRange::new(0, largest(hull.hi - hull.lo)?))
    }

    fn post(&self, arguments: &[View], range: IntRange, to: &mut Lowering) -> View {
        let result = to.engine.new_int(range);
        let (&total, xs) = arguments.split_last().expect("there is a total");
        let n = xs.len() as i64;
        let of = |x: &View| sum([x]);
        let exact = match self {
            Dispersion::Absolute => sum(xs.iter().map(|x| (of(x) * n - total).abs())),
            Dispersion::Squared => sum(xs.iter().map(|x| of(x).pow(2))) * n - of(&total).pow(2),
        };
        to.enforce(Lit::TRUE, exact.eq(result));
        if n > 1 {
            // A run is some sixty passes over the list for each bound.
            let narrows = 128 * xs.len() * xs.len() <= to.store().params.eager_values;
            let levelling = Levelling { dispersion: *self, xs: xs.to_vec(), total, result, narrows };
            if !narrows {
                to.engine.add_uncounted(Lit::TRUE, Throttle::until_conflict(levelling, 64 * xs.len()));
            } else {
                to.engine.add_propagator(levelling);
            }
        }
        result
    }
}

struct Levelling {
    dispersion: Dispersion,
    xs: Vec<View>,
    total: View,
    result: View,
    /// Whether it narrows `xs` too.
    narrows: bool,
}

impl Propagator for Levelling {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(self.xs.iter().chain([&self.total]), Change::Bounds);
        to.add(self.result, Change::Max);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let mut ranges: Vec<IntRange> = self.xs.iter().map(|x| cx.range(*x)).collect();
        let (totals, most) = (cx.range(self.total), cx.max(self.result));
        let why = cx.share(|why| {
            self.xs.iter().chain([&self.total]).for_each(|x| why.add_bounds(*x));
            why.add_max(self.result);
        });
        let fitting = |ranges: &[IntRange]| self.dispersion.least(ranges, totals).filter(|least| *least <= most.into());
        let Some(least) = fitting(&ranges) else { return Err(cx.fail(why)) };
        cx.set_min(self.result, least as i64, why)?;
        for (at, &x) in self.xs.iter().enumerate().filter(|_| self.narrows) {
            let whole = ranges[at];
            for (x, range) in [(x, whole), (-x, -whole)] {
                let mut reaches = |value: i64| {
                    let beyond = IntRange::new(value, range.hi);
                    ranges[at] = if x == self.xs[at] { beyond } else { -beyond };
                    fitting(&ranges).is_some()
                };
                if !range.is_point() && !reaches(range.hi) {
                    cx.set_max(x, last_where(IntRange::new(range.lo, range.hi - 1), reaches), why)?;
                }
            }
            ranges[at] = whole;
        }
        Ok(Progress::Partial)
    }
}
