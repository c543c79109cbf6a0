//! Items go into bins (Shaw, 2004).
//!
//! Each load is a sum over its bin's literals, which packs and bars items incrementally. A propagator for each bin
//! rules out loads that no subset makes, and one for all of them bounds the number of bins. With too many literals,
//! the loads are lazy.

mod bound;
mod subsets;

use std::cmp::Reverse;

use bound::TooFewBins;
use subsets::Subsets;

use super::violation::Loads;
use crate::arithmetic::IntRange;
use crate::constraints::intake::{check_total, ints, invalid, refuse_negative};
use crate::constraints::lazy::{Bins, value_count};
use crate::constraints::throttle::Throttle;
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, ErrorKind, Family, IntExpr, Integer, IntoBoolExpr, IntoIntExpr, sum};
use crate::violation::Violation;

/// Item `i` is in bin `bins[i]`, counting from 0, and the sizes in bin `b` add up to at most `capacities[b]`.
pub fn bin_packing(
    bins: impl IntoIterator<Item: IntoIntExpr>,
    sizes: impl IntoIterator<Item: Integer>,
    capacities: impl IntoIterator<Item: IntoIntExpr>,
) -> BoolExpr {
    packing(Limit::Capacity, ints(bins), ints(sizes), ints(capacities))
}

/// Item `i` is in bin `bins[i]`, counting from 0, and the sizes in bin `b` add up to exactly `loads[b]`.
pub fn bin_loads(
    bins: impl IntoIterator<Item: IntoIntExpr>,
    sizes: impl IntoIterator<Item: Integer>,
    loads: impl IntoIterator<Item: IntoIntExpr>,
) -> BoolExpr {
    packing(Limit::Load, ints(bins), ints(sizes), ints(loads))
}

fn packing(limit: Limit, bins: Vec<IntExpr>, sizes: Vec<IntExpr>, limits: Vec<IntExpr>) -> BoolExpr {
    let name = if limit == Limit::Load { "`bin_loads`" } else { "`bin_packing`" };
    if bins.len() != sizes.len() {
        return invalid(format!("{name} is given the bins of {} items and {} sizes", bins.len(), sizes.len()));
    }
    refuse_negative(&format!("{name}: the size of item"), &sizes).unwrap_or_else(|| {
        match sizes.iter().map(IntExpr::as_constant).collect() {
            Some(sizes) => global(BinPacking { sizes, limit }, bins.into_iter().chain(limits)),
            None => BoolExpr::invalid(ErrorKind::Overflow),
        }
    })
}

/// What the argument for a bin is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Limit {
    Capacity,
    Load,
}

/// The arguments are the bin of each item, and then the limit of each bin.
struct BinPacking {
    sizes: Vec<i64>,
    limit: Limit,
}

impl BinPacking {
    fn post_lazily(&self, items: Vec<(i64, View)>, limits: &[View], when: Lit, to: &mut Lowering) {
        let (sizes, xs) = items.iter().copied().unzip();
        let (values, is_exact) = ((0..limits.len() as i64).collect(), self.limit == Limit::Load);
        let with_outside = [limits, &[View::constant(0)]].concat();
        Bins { items: xs, sizes, values, limits: with_outside, is_exact }.post(when, to.engine);
        let steps = 8 * (items.len() + limits.len());
        to.engine.add_uncounted(when, Throttle::until_conflict(TooFewBins::new(items, limits.to_vec()), steps));
    }
}

impl Global for BinPacking {
    fn family(&self) -> Family {
        Family::Other("bin_packing")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (bins, limits) = values.split_at(self.sizes.len());
        let mut room = limits.to_vec();
        for (&bin, size) in bins.iter().zip(&self.sizes) {
            let Some(room) = usize::try_from(bin).ok().and_then(|bin| room.get_mut(bin)) else { return false };
            *room -= size;
        }
        room.iter().all(|room| *room == 0 || (*room > 0 && self.limit == Limit::Capacity))
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        Some(Loads::boxed(values, &self.sizes, self.limit == Limit::Load))
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let (bins, limits) = arguments.split_at(self.sizes.len());
        bins.iter().for_each(|bin| to.enforce(when, bin.into_int_expr().is_in(0..limits.len())));
        let mut items: Vec<(i64, View)> = self.sizes.iter().copied().zip(bins.iter().copied()).collect();
        items.retain(|item| item.0 > 0);
        if value_count(bins, limits.len(), to.store()) > to.store().params.eager_parts {
            return self.post_lazily(items, limits, when, to);
        }
        bins.iter().for_each(|bin| to.engine.expect_holes(*bin));
        items.sort_by_key(|item| Reverse(item.0));
        let mut candidates = vec![Vec::new(); limits.len()];
        for &(size, x) in &items {
            let own = to.store().values_within(x, IntRange::new(0, limits.len() as i64 - 1));
            own.for_each(|bin| candidates[bin as usize].push((size, x)));
        }
        let mut loads = Vec::new();
        for ((bin, &limit), candidates) in (0..).zip(limits).zip(candidates) {
            let mut inside: Vec<(i64, Lit)> =
                candidates.iter().map(|&(size, x)| (size, to.engine.equals(x, bin))).collect();
            inside.retain(|(_, lit)| !to.store().is_false(*lit));
            let content = sum(inside.iter().map(|&(size, lit)| lit.into_bool_expr().as_int() * size));
            let load = match self.limit {
                Limit::Load => limit,
                Limit::Capacity => to.view(&content),
            };
            let (is_load, load_expr) = (self.limit == Limit::Load, load.into_int_expr());
            to.enforce(when, if is_load { content.eq(load) } else { load_expr.le(limit) });
            let steps = 8 * inside.len();
            Throttle::add_while_idle(Subsets::new(inside, load), steps, when, to.engine);
            loads.push(load);
        }
        to.enforce(when, sum(&loads).eq(self.sizes.iter().sum::<i64>()));
        let steps = 8 * (items.len() + loads.len());
        Throttle::add_while_idle(TooFewBins::new(items, loads), steps, when, to.engine);
    }

    fn check(&self, _ranges: &[IntRange]) -> Result<(), ErrorKind> {
        check_total([], self.sizes.iter().copied().map(IntRange::point))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, agree, check};
    use crate::model::all;

    #[test]
    fn loads_and_capacities() {
        check(|case| {
            let (bins, is_exact) = (case.ints(0..=4, -1..=2), case.number(0..=1) == 1);
            let sizes: Vec<_> = bins.iter().map(|_| case.number(0..=4)).collect();
            let limits = case.ints(0..=3, -1..=7);
            let packed = if is_exact { bin_loads(&bins, &sizes, &limits) } else { bin_packing(&bins, &sizes, &limits) };
            Claim::new(packed, move |v| {
                let load = |b| bins.iter().zip(&sizes).filter(|(x, _)| v[**x] == b).map(|item| item.1).sum::<i64>();
                let fits = |(b, limit): (i64, i64)| if is_exact { load(b) == limit } else { load(b) <= limit };
                bins.iter().all(|x| (0..limits.len() as i64).contains(&v[*x])) && (0..).zip(v.of(&limits)).all(fits)
            })
        });
    }

    #[test]
    fn agrees_with_a_sum_for_each_bin() {
        agree(2, |case, form| {
            let bins: Vec<_> = (0..8).map(|_| case.model.int_var(0..4)).collect();
            let sizes: Vec<_> = bins.iter().map(|_| case.number(3..=14)).collect();
            let capacities = [0; 4].map(|_| sizes.iter().sum::<i64>() / 4 + case.number(0..=4));
            let load = |b: usize| sum(bins.iter().zip(&sizes).map(|(x, size)| (*x).eq(b).as_int() * *size));
            if form == 0 {
                all((0..4).map(|b| load(b).le(capacities[b])))
            } else {
                bin_packing(&bins, &sizes, capacities)
            }
        });
    }
}
