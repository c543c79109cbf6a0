//! Rules out loads of one bin that no subset of its candidates makes, and the placements that would need one.
//!
//! The test looks for two subsets whose sums are neighbours on either side of the range, in O(n) (Shaw, 2004).

use crate::arithmetic::IntRange;
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit, View};

pub(super) struct Subsets {
    /// Each size, largest first, and whether the item is in this bin.
    items: Vec<(i64, Lit)>,
    load: View,
    open: Vec<(i64, Lit)>,
    sizes: Vec<i64>,
}

impl Subsets {
    pub fn new(items: Vec<(i64, Lit)>, load: View) -> Subsets {
        Subsets { items, load, open: Vec::new(), sizes: Vec::new() }
    }

    /// Adds where the items are, and that the load is within `range`.
    fn explain_bin(&self, range: IntRange, why: &mut Explainer) {
        for &(_, inside) in &self.items {
            let placement = [inside, !inside].into_iter().find(|fact| why.is_true(*fact));
            why.extend(placement);
        }
        why.add_within(self.load, range);
    }
}

/// A range around `lo..=hi` in which no subset of `sizes` has its sum, if one is found. The sizes do not increase.
fn gap_around(sizes: &[i64], lo: i64, hi: i64) -> Option<IntRange> {
    if lo <= 0 || hi >= sizes.iter().sum() {
        return None;
    }
    // The lower subset is the first `large` sizes and those from `small` on. The upper is one longer, and ends at
    // `small`.
    let (mut large, mut small, mut large_sum, mut small_sum) = (0, sizes.len(), 0, 0);
    while small_sum + sizes[small - 1] < lo {
        small -= 1;
        small_sum += sizes[small];
    }
    let mut upper = sizes[small - 1];
    while upper <= hi {
        large_sum += sizes[large];
        large += 1;
        if large_sum >= lo {
            return None;
        }
        upper += sizes[small];
        small_sum -= sizes[small];
        small += 1;
        while large_sum + small_sum >= lo {
            upper += sizes[small] - sizes[small - large - 1];
            small_sum -= sizes[small];
            small += 1;
        }
    }
    Some(IntRange::new(large_sum + small_sum + 1, upper - 1))
}

impl Propagator for Subsets {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.items.iter().for_each(|(_, inside)| to.add(inside.key.into(), Change::Bounds));
        to.add(self.load, Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let packed: i64 = self.items.iter().filter(|item| cx.is_true(item.1)).map(|item| item.0).sum();
        self.open.clear();
        self.open.extend(self.items.iter().filter(|item| cx.is_open(item.1)));
        self.sizes.clear();
        self.sizes.extend(self.open.iter().map(|item| item.0));
        let (load, any_load) = (cx.range(self.load), cx.root_range(self.load));
        let (lo, hi) = (load.lo - packed, load.hi - packed);
        if let Some(gap) = gap_around(&self.sizes, lo, lo) {
            let from = IntRange::new(packed + gap.lo, any_load.hi);
            cx.set_min(self.load, packed + gap.hi + 1, because(|why| self.explain_bin(from, why)))?;
        }
        if let Some(gap) = gap_around(&self.sizes, hi, hi) {
            let until = IntRange::new(any_load.lo, packed + gap.hi);
            cx.set_max(self.load, packed + gap.lo - 1, because(|why| self.explain_bin(until, why)))?;
        }
        if lo > 0 && self.open.len() <= cx.params.bin_probed_items {
            for (at, &(size, inside)) in self.open.iter().enumerate() {
                self.sizes.remove(at);
                for (placement, added) in [(inside, size), (!inside, 0)] {
                    if let Some(gap) = gap_around(&self.sizes, lo - added, hi - added) {
                        let loads = IntRange::new(packed + added + gap.lo, packed + added + gap.hi);
                        cx.set(!placement, because(|why| self.explain_bin(loads, why)))?;
                        return Ok(Progress::Partial);
                    }
                }
                self.sizes.insert(at, size);
            }
        }
        Ok(Progress::Partial)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::Case;

    #[test]
    fn no_subset_is_in_a_gap() {
        let (mut case, mut gaps) = (Case::new(0), 0);
        for _ in 0..20_000 {
            let least = case.number(1..=12);
            let mut sizes: Vec<i64> = (0..case.length(0..=7)).map(|_| case.number(least..=14)).collect();
            sizes.sort_by_key(|size| -size);
            let lo = case.number(-1..=50);
            let hi = lo + case.number(0..=3);
            let Some(gap) = gap_around(&sizes, lo, hi) else { continue };
            let total = |set: u32| (0..sizes.len()).filter(|i| set >> i & 1 == 1).map(|i| sizes[i]).sum();
            assert!(gap.contains(lo) && gap.contains(hi), "{sizes:?} {lo} {hi}");
            assert!((0..1 << sizes.len()).all(|set| !gap.contains(total(set))), "{sizes:?} {lo} {hi}");
            gaps += 1;
        }
        assert!(gaps > 1000);
    }
}
