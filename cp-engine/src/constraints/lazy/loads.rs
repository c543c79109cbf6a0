//! The lazy form of bin packing and of cardinalities: an item that is placed adds to the load of its bin, and a bound in
//! focus skips the bins that have no room for it. No item has a literal for each bin.

use super::{Focus, Side};
use crate::arithmetic::MAX_VALUE;
use crate::kernel::propagation::{Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};

/// The payloads, besides the sides of items. The first is added to the number of a bin.
const LOAD: u32 = 1 << 31;
const OVERBOOKED: u32 = u32::MAX;
const ALL_PLACED: u32 = u32::MAX - 1;

/// Items whose values name bins.
pub(in crate::constraints) struct Bins {
    pub items: Vec<View>,
    /// None is negative, and their sum is within the range of values.
    pub sizes: Vec<i64>,
    /// The value that names each bin, in increasing order. One more bin takes all the other values.
    pub values: Vec<i64>,
    /// By bin: the most that it holds.
    pub limits: Vec<View>,
    /// Whether each bin holds just that much.
    pub is_exact: bool,
}

impl Bins {
    pub fn post(self, when: Lit, engine: &mut Engine) {
        self.limits.iter().for_each(|limit| engine.add_clause([!when, limit.at_least(0)]));
        let [loads, minima] = [(); 2].map(|()| engine.new_cells(self.limits.iter().map(|_| 0)));
        let loads = LazyLoads {
            focus: Focus::new(self.items.len() + self.limits.len(), engine),
            is_placed: engine.new_cells(self.items.iter().map(|_| 0)),
            unplaced: engine.new_cells([self.items.len() as i64]),
            spare: engine.new_cells([self.sizes.iter().sum()]),
            loads,
            minima,
            bins: self,
        };
        engine.add_lazy(when, loads);
    }

    fn bin_of(&self, value: i64) -> usize {
        self.values.binary_search(&value).unwrap_or(self.values.len())
    }

    /// The bins that the products of `sign` with the numbers from `from` on name, each with its first such number.
    fn bins_from(&self, from: i64, sign: i64) -> impl Iterator<Item = (i64, usize)> {
        let (count, mut number) = (self.values.len(), from);
        let mut passed = if sign > 0 {
            self.values.partition_point(|value| *value < from)
        } else {
            count - self.values.partition_point(|value| *value <= -from)
        };
        std::iter::from_fn(move || {
            let bin = (passed < count).then(|| if sign > 0 { passed } else { count - 1 - passed });
            let (first, named) = (number, bin.map_or(2 * MAX_VALUE, |bin| sign * self.values[bin]));
            let bin = bin.filter(|_| named == first);
            (passed, number) = if bin.is_some() { (passed + 1, first + 1) } else { (passed, named) };
            Some((first, bin.unwrap_or(count)))
        })
    }
}

struct LazyLoads {
    bins: Bins,
    /// On the items, and then the limits.
    focus: Focus,
    is_placed: Cell,
    unplaced: Cell,
    /// By bin: its load, and the least value of its limit as last read.
    loads: Cell,
    minima: Cell,
    /// The total size, less those least values. Only exact limits count.
    spare: Cell,
}

impl LazyLoads {
    fn place(&self, item: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let is_new = cx.cell(self.is_placed.offset(item)) == 0;
        let Some(value) = cx.value(self.bins.items[item]).filter(|_| is_new) else { return Ok(()) };
        let bin = self.bins.bin_of(value);
        let load = cx.cell(self.loads.offset(bin)) + self.bins.sizes[item];
        cx.set_cell(self.loads.offset(bin), load);
        cx.set_cell(self.is_placed.offset(item), 1);
        cx.set_cell(self.unplaced, cx.cell(self.unplaced) - 1);
        cx.set_min(self.bins.limits[bin], load, Lazy(LOAD + bin as u32))?;
        self.reserve(bin, cx)
    }

    fn reserve(&self, bin: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let rise = cx.min(self.bins.limits[bin]) - cx.cell(self.minima.offset(bin));
        if self.bins.is_exact && rise > 0 {
            cx.set_cell(self.minima.offset(bin), cx.min(self.bins.limits[bin]));
            cx.set_cell(self.spare, cx.cell(self.spare) - rise);
        }
        if cx.cell(self.spare) < 0 { Err(cx.fail(Lazy(OVERBOOKED))) } else { Ok(()) }
    }

    fn skip_full_bins(&self, side: Side, cx: &mut Context) -> Result<(), Contradiction> {
        let (x, size) = (side.view(&self.bins.items), self.bins.sizes[side.argument]);
        let fits = |bin: usize| {
            let load = cx.cell(self.loads.offset(bin)) + size;
            load <= cx.max(self.bins.limits[bin]) && load - cx.cell(self.minima.offset(bin)) <= cx.cell(self.spare)
        };
        let mut bins = self.bins.bins_from(cx.min(x), side.sign).enumerate();
        let (skipped, (first, _)) = bins.find(|&(_, (at, bin))| at > cx.max(x) || fits(bin)).expect("there is no end");
        cx.spend(skipped);
        cx.set_min(x, first.min(cx.max(x) + 1), Lazy(side.payload()))
    }

    /// Adds the items that were in the bins that are `wanted`, and gives the loads of those.
    fn explain_loads(&self, wanted: impl Fn(usize) -> bool, why: &mut Explainer) -> Vec<i64> {
        let mut loads = vec![0; self.bins.limits.len()];
        for (&x, size) in self.bins.items.iter().zip(&self.bins.sizes) {
            let range = why.range(x);
            if let Some(bin) = range.is_point().then(|| self.bins.bin_of(range.lo)).filter(|bin| wanted(*bin)) {
                why.add_value(x);
                loads[bin] += size;
            }
        }
        loads
    }

    fn explain_skip(&self, side: Side, fact: Lit, why: &mut Explainer) {
        let (x, limits) = (side.view(&self.bins.items), &self.bins.limits);
        let mut is_skipped = vec![false; limits.len()];
        let skipped = self.bins.bins_from(why.min(x), side.sign).take_while(|(at, _)| *at < x.threshold(fact));
        skipped.for_each(|(_, bin)| is_skipped[bin] = true);
        why.add_min(x);
        let (loads, mut lacks_spare) = (self.explain_loads(|bin| is_skipped[bin], why), false);
        for bin in (0..limits.len()).filter(|bin| is_skipped[*bin]) {
            let is_over = limits[bin].at_most(loads[bin] + self.bins.sizes[side.argument] - 1);
            if why.is_true(is_over) { why.add(is_over) } else { lacks_spare = true }
        }
        limits.iter().filter(|_| lacks_spare).for_each(|limit| why.add_min(*limit));
    }
}

impl Propagator for LazyLoads {
    fn subscribe(&self, to: &mut Subscriptions) {
        Focus::subscribe(&[&self.bins.items[..], &self.bins.limits].concat(), Change::Bounds, to);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn notice(&mut self, tag: u32, _gain: i64, _store: &mut Store) -> bool {
        self.focus.notice(tag)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let (arguments, count) = (self.focus.changed_or_next(&self.bins.items, cx), self.bins.items.len());
        for &at in &arguments {
            if at < count { self.place(at, cx) } else { self.reserve(at - count, cx) }?;
        }
        for side in arguments.into_iter().filter(|at| *at < count).flat_map(Side::both) {
            if !cx.is_fixed(self.bins.items[side.argument]) {
                self.skip_full_bins(side, cx)?;
            }
        }
        if self.bins.is_exact && cx.cell(self.unplaced) == 0 {
            for (bin, limit) in self.bins.limits.iter().enumerate() {
                cx.set_max(*limit, cx.cell(self.loads.offset(bin)), Lazy(ALL_PLACED))?;
            }
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        match payload {
            OVERBOOKED => self.bins.limits.iter().for_each(|limit| why.add_min(*limit)),
            ALL_PLACED => self.bins.items.iter().for_each(|x| why.add_value(*x)),
            LOAD.. => _ = self.explain_loads(|bin| bin == (payload - LOAD) as usize, why),
            _ => self.explain_skip(Side::of_payload(payload), fact, why),
        }
    }
}
