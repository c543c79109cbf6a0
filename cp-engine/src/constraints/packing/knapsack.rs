//! The total weight and profit of a choice of items: two sums, and the bound that links them.
//!
//! For any rate r, `profit - r * weight` is the sum of `(p - r * w) * count`. At the rate of the first item that a
//! greedy filling leaves out, that one equation gives the bound of the linear relaxation (Dantzig, 1957), and fixes
//! items by their reduced costs. It is posted for the rate at the root, and is explained as any sum is.

use super::violation::Sack;
use crate::arithmetic::IntRange;
use crate::constraints::intake::{check_total, invalid, refuse_negative};
use crate::kernel::store::{Lit, Store, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, ErrorKind, Family, Integer, IntoIntExpr, sum};
use crate::violation::Violation;

/// Taking `counts[i]` of each item, never fewer than none, gives the totals `weight` and `profit`.
pub fn knapsack(
    counts: impl IntoIterator<Item: IntoIntExpr>,
    weights: impl IntoIterator<Item: Integer>,
    profits: impl IntoIterator<Item: Integer>,
    weight: impl IntoIntExpr,
    profit: impl IntoIntExpr,
) -> BoolExpr {
    let counts: Vec<_> = counts.into_iter().map(IntoIntExpr::into_int_expr).collect();
    let weights: Vec<_> = weights.into_iter().map(IntoIntExpr::into_int_expr).collect();
    let profits: Vec<_> = profits.into_iter().map(IntoIntExpr::into_int_expr).collect();
    let (n, w, p) = (counts.len(), weights.len(), profits.len());
    if n != w || n != p {
        return invalid(format!("`knapsack` is given {n} counts, {w} weights and {p} profits"));
    }
    let items = weights.iter().zip(&profits).map(|(w, p)| w.as_constant().zip(p.as_constant()));
    let Some(items) = items.collect() else { return BoolExpr::invalid(ErrorKind::Overflow) };
    refuse_negative("`knapsack`: the weight of item", &weights)
        .or_else(|| refuse_negative("`knapsack`: the profit of item", &profits))
        .unwrap_or_else(|| {
            global(Knapsack(items), [weight.into_int_expr(), profit.into_int_expr()].into_iter().chain(counts))
        })
}

/// The weight and profit of each item. The arguments are the two totals, and then the counts.
struct Knapsack(Vec<(i64, i64)>);

impl Knapsack {
    /// The first item that does not fit in `room`, when the most profitable for their weight are taken first.
    fn critical_item(&self, counts: &[View], mut room: i64, store: &Store) -> Option<(i64, i64)> {
        let mut items: Vec<_> = self.0.iter().copied().zip(counts).filter(|(item, _)| item.0 > 0).collect();
        let cross = |a: (i64, i64), b: (i64, i64)| i128::from(a.0) * i128::from(b.1);
        items.sort_by(|(a, _), (b, _)| cross(*a, *b).cmp(&cross(*b, *a)));
        items.into_iter().find_map(|(item, count)| {
            room -= item.0 * store.max(*count);
            (room < 0).then_some(item)
        })
    }
}

impl Global for Knapsack {
    fn family(&self) -> Family {
        Family::Other("knapsack")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let taken = self.0.iter().zip(&values[2..]);
        let totals = taken.fold([0, 0], |[weight, profit], ((w, p), count)| [weight + w * count, profit + p * count]);
        values[..2] == totals && values[2..].iter().all(|count| *count >= 0)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        Some(Sack::boxed(values, &self.0))
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let (weight, profit, counts) = (arguments[0].into_int_expr(), arguments[1].into_int_expr(), &arguments[2..]);
        let total = |rate: &dyn Fn(i64, i64) -> i64| {
            sum(self.0.iter().zip(counts).map(|(&(w, p), count)| count.into_int_expr() * rate(w, p)))
        };
        counts.iter().for_each(|count| to.engine.add_clause([!when, count.at_least(0)]));
        to.enforce(when, total(&|w, _| w).eq(&weight) & total(&|_, p| p).eq(&profit));
        let is_small = self.0.iter().all(|&(w, p)| w.max(p) < 1 << 15) && arguments.iter().all(|x| x.scale == 1);
        if is_small && let Some((w0, p0)) = self.critical_item(counts, to.store().max(arguments[0]), to.store()) {
            to.enforce(when, (profit * w0 - weight * p0).le(total(&|w, p| p * w0 - w * p0)));
        }
    }

    fn check(&self, ranges: &[IntRange]) -> Result<(), ErrorKind> {
        let most = |(&(w, p), count): (&(i64, i64), &IntRange)| w.max(p).saturating_mul(count.abs().hi);
        check_total([], self.0.iter().zip(&ranges[2..]).map(most).map(IntRange::point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, check};

    #[test]
    fn totals() {
        check(|case| {
            let counts = case.ints(0..=3, -1..=2);
            let [weights, profits] = [(); 2].map(|()| counts.iter().map(|_| case.number(0..=3)).collect::<Vec<_>>());
            let (weight, profit) = (case.int(0..=4), case.int(0..=6));
            Claim::new(knapsack(&counts, &weights, &profits, weight, profit), move |v| {
                let total = |rates: &[i64]| counts.iter().zip(rates).map(|(x, rate)| v[*x] * rate).sum::<i64>();
                counts.iter().all(|x| v[*x] >= 0) && total(&weights) == v[weight] && total(&profits) == v[profit]
            })
        });
    }
}
