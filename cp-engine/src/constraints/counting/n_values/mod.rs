//! How many distinct values there are.
//!
//! Small domains count the values that are used, and wide ones the arguments that repeat no earlier one. A greatest set
//! of arguments with disjoint ranges bounds the number from below (Beldiceanu, 2001), for a sort in each run. With too many
//! values and too many pairs, the count is lazy.

mod lazy;

use std::collections::BTreeMap;

use lazy::LazyValues;

use super::violation::DistinctCount;
use crate::arithmetic::IntRange;
use crate::constraints::Amount;
use crate::constraints::choices::value_literals;
use crate::constraints::decomposition::{graded, rewritten};
use crate::constraints::intake::{ints, sorted_set};
use crate::constraints::lazy::value_count;
use crate::constraints::throttle::Throttle;
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, IntoIntExpr, all, any, count};

/// The number of distinct values in `xs` is `amount`, or within it: `..=k` is at most `k`, and `k..` at least.
pub fn n_values(xs: impl IntoIterator<Item: IntoIntExpr>, amount: impl Amount) -> BoolExpr {
    let mut arguments = ints(xs);
    let n = arguments.len();
    let amount = amount.append_to(&mut arguments);
    let holds = move |v: &[i64]| amount.admits_count(v, sorted_set(&v[..n]).iter());
    let holds = graded(holds, move |values| DistinctCount::boxed(values, n, amount));
    rewritten("n_values", arguments, holds, move |views, to| {
        let number = post_number(&views[..n], to);
        amount.contain(views, number.into_int_expr())
    })
}

fn post_number(xs: &[View], to: &mut Lowering) -> View {
    let (n, store) = (xs.len(), to.store());
    let is_wide = xs.iter().any(|x| store.size(*x) > 64.max(2 * n as u64));
    // A pair is an equation both ways and its negation, which is as large as several values.
    let parts = if is_wide { n.saturating_mul(4 * n) } else { value_count(xs, usize::MAX, store) };
    let ranges = |number| DisjointRanges { xs: xs.to_vec(), number, chosen: Vec::new() };
    if parts > store.params.eager_parts {
        let number = to.engine.new_int(IntRange::new(1, n as i64));
        LazyValues::post(xs, number, to.engine);
        to.engine.add_uncounted(Lit::TRUE, Throttle::until_conflict(ranges(number), 8 * n));
        return number;
    }
    let witnesses = witnesses(xs, is_wide, to);
    let number = to.view(count(witnesses));
    to.engine.require(number.at_most(n as i64));
    Throttle::add_while_idle(ranges(number), 8 * n, Lit::TRUE, to.engine);
    number
}

/// Literals of which as many are true as there are distinct values.
fn witnesses(xs: &[View], is_wide: bool, to: &mut Lowering) -> Vec<Lit> {
    if is_wide {
        let is_new = |(at, x): (usize, &View)| all(xs[..at].iter().map(|earlier| x.into_int_expr().ne(earlier)));
        return xs.iter().enumerate().map(|x| to.literal(is_new(x))).collect();
    }
    let mut takers: BTreeMap<i64, Vec<Lit>> = BTreeMap::new();
    for &x in xs {
        let values: Vec<i64> = to.store().values(x).collect();
        let lits = value_literals(x, &values, to.engine);
        values.into_iter().zip(lits).for_each(|(value, lit)| takers.entry(value).or_default().push(lit));
    }
    takers.into_values().map(|takers| to.literal(any(takers))).collect()
}

struct DisjointRanges {
    xs: Vec<View>,
    number: View,
    chosen: Vec<(View, IntRange)>,
}

impl Propagator for DisjointRanges {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.xs, Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.xs.sort_by_key(|x| cx.max(*x));
        self.chosen.clear();
        for &x in &self.xs {
            if self.chosen.last().is_none_or(|(_, last)| last.hi < cx.min(x)) {
                self.chosen.push((x, cx.range(x)));
            }
        }
        let gaps = self.chosen.windows(2).map(|pair| (pair[0].0, pair[0].1.hi, pair[1].0));
        let facts = gaps.flat_map(|(below, end, above)| [below.at_most(end), above.at_least(end + 1)]);
        cx.set_min(self.number, self.chosen.len() as i64, because(|why| why.extend(facts)))?;
        Ok(Progress::Partial)
    }
}

#[test]
fn of_small_and_wide_domains() {
    crate::harness::check(|case| {
        let (n, mut xs) = (case.int(0..=4), case.ints(0..=4, -1..=3));
        if xs.len() <= 2 && case.number(0..=2) == 0 {
            xs.push(case.plain(0..=65));
        }
        crate::harness::Claim::new(n_values(&xs, n), move |v| {
            (0..xs.len()).filter(|j| (0..*j).all(|i| v[xs[i]] != v[xs[*j]])).count() as i64 == v[n]
        })
    });
}
