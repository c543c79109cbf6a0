//! How often each of several values occurs. Each count is a sum of Booleans; the stronger levels add a flow.
//!
//! With too many Booleans, the values are the bins of a lazy packing.

mod flow;

use flow::Flow;

use super::violation::Counts;
use crate::arithmetic::IntRange;
use crate::constraints::amount::Ends;
use crate::constraints::choices::{outside_literal, value_literals};
use crate::constraints::intake::{constants, ints, named, same_length, sorted_set};
use crate::constraints::lazy::{Bins, value_count};
use crate::constraints::throttle::Throttle;
use crate::constraints::{Amount, Consistency};
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, Domain, Family, IntExpr, Integer, IntoIntExpr, all, count, sum};
use crate::violation::Violation;

const DEFAULT_LEVEL: Consistency = Consistency::Domain;

/// The number of `xs` that equal `values[i]` is `amounts[i]`, or within it. Other values are free.
///
/// It is domain consistent on `xs`, for the bounds of the amounts. With over 500 values in all the domains, that
/// reasoning pauses while it prunes nothing.
pub fn global_cardinality(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    values: impl IntoIterator<Item: Integer>,
    amounts: impl IntoIterator<Item: Amount>,
) -> BoolExpr {
    global_cardinality_with(xs, values, amounts, DEFAULT_LEVEL)
}

/// [`global_cardinality`], in which no other value occurs.
pub fn global_cardinality_closed(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    values: impl IntoIterator<Item: Integer>,
    amounts: impl IntoIterator<Item: Amount>,
) -> BoolExpr {
    global_cardinality_closed_with(xs, values, amounts, DEFAULT_LEVEL)
}

/// [`global_cardinality`] at a chosen level. `Value` counts each value apart; any higher level is domain consistent.
pub fn global_cardinality_with(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    values: impl IntoIterator<Item: Integer>,
    amounts: impl IntoIterator<Item: Amount>,
    level: Consistency,
) -> BoolExpr {
    build(ints(xs), values, amounts, false, level)
}

/// [`global_cardinality_closed`] at a chosen level, as for [`global_cardinality_with`].
pub fn global_cardinality_closed_with(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    values: impl IntoIterator<Item: Integer>,
    amounts: impl IntoIterator<Item: Amount>,
    level: Consistency,
) -> BoolExpr {
    build(ints(xs), values, amounts, true, level)
}

fn build(
    mut arguments: Vec<IntExpr>,
    values: impl IntoIterator<Item: Integer>,
    amounts: impl IntoIterator<Item: Amount>,
    closed: bool,
    level: Consistency,
) -> BoolExpr {
    named(if closed { "global_cardinality_closed" } else { "global_cardinality" }, || {
        let (length, listed) = (arguments.len(), constants(values)?);
        let amounts: Vec<Ends> = amounts.into_iter().map(|amount| amount.append_to(&mut arguments)).collect();
        same_length((listed.len(), "the list of values"), (amounts.len(), "the list of amounts"))?;
        let values = sorted_set(listed.iter().copied());
        let amounts = listed.iter().map(|value| values.partition_point(|less| less < value)).zip(amounts).collect();
        Ok(global(Cardinality { length, values, amounts, closed, level }, arguments))
    })
}

struct Cardinality {
    length: usize,
    /// Sorted and distinct.
    values: Vec<i64>,
    /// Each with the index of its value. A value that was listed twice has two.
    amounts: Vec<(usize, Ends)>,
    closed: bool,
    level: Consistency,
}

impl Cardinality {
    /// By argument: the indices of the values that it can have, with their literals.
    fn options(&self, xs: &[View], to: &mut Lowering) -> Vec<Vec<(usize, Lit)>> {
        let of_one = |&x: &View| {
            let places: Vec<usize> = if to.store().size(x) < self.values.len() as u64 {
                to.store().values(x).flat_map(|value| self.values.binary_search(&value)).collect()
            } else {
                (0..self.values.len()).filter(|at| to.store().contains(x, self.values[*at])).collect()
            };
            let lits = value_literals(x, &places.iter().map(|at| self.values[*at]).collect::<Vec<_>>(), to.engine);
            places.into_iter().zip(lits).collect()
        };
        xs.iter().map(of_one).collect()
    }

    /// By value: how often it occurs.
    fn counts(&self, options: &[Vec<(usize, Lit)>], to: &mut Lowering) -> Vec<View> {
        let mut takers = vec![Vec::new(); self.values.len()];
        options.iter().flatten().for_each(|&(value, lit)| takers[value].push(lit));
        takers.into_iter().map(|takers| to.view(count(takers))).collect()
    }

    /// The same with no literals, if there would be too many.
    fn lazy_counts(&self, xs: &[View], to: &mut Lowering) -> Option<Vec<View>> {
        (value_count(xs, self.values.len(), to.store()) > to.store().params.eager_parts).then(|| {
            let range = IntRange::new(0, xs.len() as i64);
            let counts: Vec<View> = (0..=self.values.len()).map(|_| to.engine.new_int(range)).collect();
            let (items, sizes, values) = (xs.to_vec(), vec![1; xs.len()], self.values.clone());
            Bins { items, sizes, values, limits: counts.clone(), is_exact: true }.post(Lit::TRUE, to.engine);
            counts
        })
    }

    fn meaning(&self, arguments: &[View], counts: &[View]) -> BoolExpr {
        let cover = Domain::one_of(&self.values);
        let covered = arguments[..self.length].iter().filter(|_| self.closed).map(|x| x.into_int_expr().is_in(&cover));
        all(self
            .amounts
            .iter()
            .map(|&(at, amount)| amount.contain(arguments, counts[at].into_int_expr()))
            .chain(covered))
    }
}

impl Global for Cardinality {
    fn family(&self) -> Family {
        Family::Other("global_cardinality")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let mut counts = vec![0; self.values.len()];
        values[..self.length].iter().flat_map(|x| self.values.binary_search(x)).for_each(|at| counts[at] += 1);
        (!self.closed || counts.iter().sum::<i128>() == self.length as i128)
            && self.amounts.iter().all(|&(at, amount)| amount.admits(values, counts[at]))
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        Some(Counts::boxed(values, self.length, &self.values, &self.amounts, self.closed))
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let xs = &arguments[..self.length];
        if let Some(counts) = self.lazy_counts(xs, to) {
            return to.enforce(when, self.meaning(arguments, &counts));
        }
        let mut options = self.options(xs, to);
        let may_stray = |(x, options): (&View, &Vec<_>)| !self.closed && to.store().size(*x) > options.len() as u64;
        let strays: Vec<usize> = (0..xs.len()).filter(|at| may_stray((&xs[*at], &options[*at]))).collect();
        let mut counts = self.counts(&options, to);
        to.enforce(when, self.meaning(arguments, &counts));
        to.enforce(when, sum(&counts).le(xs.len()) & sum(&counts).ge(xs.len() - strays.len()));
        if self.level > Consistency::Value {
            // All other values are one more value to the flow.
            let outside: Vec<Lit> =
                strays.iter().map(|at| outside_literal(xs[*at], &self.values, xs.len(), to)).collect();
            strays.iter().zip(&outside).for_each(|(at, lit)| options[*at].push((counts.len(), *lit)));
            counts.push(to.view(count(outside)));
            if !strays.is_empty() {
                to.enforce(when, sum(&counts).le(xs.len()));
            }
            let steps = 32 * options.iter().map(Vec::len).sum::<usize>();
            Throttle::add_while_idle(Flow::new(options, counts), steps, when, to.engine);
        }
    }

    fn post_negated(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let xs = &arguments[..self.length];
        let counts = self.lazy_counts(xs, to).unwrap_or_else(|| self.counts(&self.options(xs, to), to));
        to.enforce(when, !self.meaning(arguments, &counts));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, check};

    fn occurrences(xs: &[i64], value: i64) -> i64 {
        xs.iter().filter(|x| **x == value).count() as i64
    }

    #[test]
    fn ranges_are_domain_consistent() {
        check(|case| {
            let (xs, closed) = (case.ints(0..=6, 0..=3), case.number(0..=2) == 0);
            let values: Vec<i64> = (0..=3).filter(|_| case.number(0..=4) > 0).collect();
            let ranges: Vec<_> = values.iter().map(|_| case.number(-1..=1)..=case.number(1..=2)).collect();
            Claim::new(build(ints(&xs), &values, &ranges, closed, Consistency::Domain), move |v| {
                values.iter().zip(&ranges).all(|(value, range)| range.contains(&occurrences(&v.of(&xs), *value)))
                    && (!closed || xs.iter().all(|x| values.contains(&v[*x])))
            })
            .reaching(Consistency::Domain)
        });
    }

    #[test]
    fn unknown_amounts_and_repeated_values() {
        check(|case| {
            let (xs, counts) = (case.ints(0..=4, 0..=2), case.ints(0..=3, 0..=3));
            let values: Vec<i64> = counts.iter().map(|_| case.number(0..=3)).collect();
            let level = [Consistency::Value, Consistency::Domain][case.length(0..=1)];
            Claim::new(global_cardinality_with(&xs, &values, &counts, level), move |v| {
                values.iter().zip(&counts).all(|(value, count)| occurrences(&v.of(&xs), *value) == v[*count])
            })
        });
    }
}
