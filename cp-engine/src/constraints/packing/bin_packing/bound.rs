//! Fails when the items left need more bins than there are, by Martello and Toth's bound L2 (1990), in O(n log n).
//!
//! Every bin is given the largest capacity, and an item that stands for what it holds or lacks (Shaw, 2004).

use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, View};

pub(super) struct TooFewBins {
    /// The size and the bin of each item.
    items: Vec<(i64, View)>,
    loads: Vec<View>,
    sizes: Vec<i64>,
}

impl TooFewBins {
    pub fn new(items: Vec<(i64, View)>, loads: Vec<View>) -> TooFewBins {
        TooFewBins { items, loads, sizes: Vec::new() }
    }
}

/// Whether `sizes`, in increasing order, are shown not to fit in `bins` bins.
fn overflows(sizes: &[i64], bins: usize, capacity: i64) -> bool {
    let (small, mut large) = sizes.split_at(sizes.partition_point(|size| 2 * size <= capacity));
    if large.len() > bins {
        return true;
    }
    // For each small size in turn: smaller items count for nothing, and an item that leaves it no room fills its bin.
    let mut excess = sizes.iter().map(|size| i128::from(*size)).sum::<i128>() - bins as i128 * i128::from(capacity);
    for &least in small {
        while let Some((size, rest)) = large.split_last().filter(|(size, _)| **size + least > capacity) {
            excess += i128::from(capacity - size);
            large = rest;
        }
        if excess > 0 {
            return true;
        }
        excess -= i128::from(least);
    }
    false
}

impl Propagator for TooFewBins {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(self.items.iter().map(|(_, bin)| bin), Change::Fixed);
        to.add_all(&self.loads, Change::Max);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let capacity = self.loads.iter().map(|load| cx.max(*load)).max().unwrap_or(0);
        self.sizes.clear();
        self.sizes.extend(self.loads.iter().map(|load| capacity - cx.max(*load)));
        for &(size, bin) in &self.items {
            match cx.value(bin).and_then(|bin| self.sizes[..self.loads.len()].get_mut(usize::try_from(bin).ok()?)) {
                Some(taken) => *taken += size,
                None => self.sizes.push(size),
            }
        }
        self.sizes.sort_unstable();
        if !overflows(&self.sizes, self.loads.len(), capacity) {
            return Ok(Progress::Fixpoint);
        }
        Err(cx.fail(because(|why| {
            self.loads.iter().for_each(|load| why.add_max(*load));
            for &(_, bin) in &self.items {
                if why.range(bin).is_point() {
                    why.add_value(bin);
                }
            }
        })))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sees_more_than_the_total_size() {
        assert!(overflows(&[6, 6, 6], 2, 10));
        assert!(overflows(&[4, 4, 4, 7, 7], 3, 10));
        assert!(!overflows(&[3, 3, 4, 7, 7], 3, 10));
    }
}
