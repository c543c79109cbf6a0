//! Violations of loads: by how much each is off. An update takes constant time.

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::violation::{Violation, Wish, from_anywhere};

/// The arguments are the bin of each item, and then the limit of each bin.
pub(super) struct Loads {
    sizes: Vec<i64>,
    /// By bin: its limit, less its load.
    room: Vec<i128>,
    must_be_full: bool,
    total: i128,
}

impl Loads {
    pub fn boxed(values: &[i64], sizes: &[i64], must_be_full: bool) -> Box<dyn Violation> {
        let (bins, limits) = values.split_at(sizes.len());
        let mut loads = Loads { sizes: sizes.to_vec(), room: vec![0; limits.len()], must_be_full, total: 0 };
        limits.iter().enumerate().for_each(|(bin, limit)| loads.widen(bin, (*limit).into()));
        bins.iter().enumerate().for_each(|(item, bin)| loads.put(item, *bin, 1));
        Box::new(loads)
    }

    fn error(&self, bin: usize) -> i128 {
        if self.must_be_full { self.room[bin].abs() } else { (-self.room[bin]).max(0) }
    }

    fn widen(&mut self, bin: usize, change: i128) {
        self.total -= self.error(bin);
        self.room[bin] += change;
        self.total += self.error(bin);
    }

    fn put(&mut self, item: usize, bin: i64, times: i128) {
        let size = i128::from(self.sizes[item]);
        match usize::try_from(bin).ok().filter(|bin| *bin < self.room.len()) {
            Some(bin) => self.widen(bin, -times * size),
            None => self.total += times * (size + 1),
        }
    }
}

impl Violation for Loads {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        if let Some(bin) = place.checked_sub(self.sizes.len()) {
            return self.widen(bin, (values[place] - old).into());
        }
        self.put(place, old, -1);
        self.put(place, values[place], 1);
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        self.total
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let bin = from_anywhere(self.room.len(), rng).find(|bin| self.error(*bin) > 0)?;
        let (limit, is_over) = (self.sizes.len() + bin, self.room[bin] < 0);
        if rng.random_ratio(1, 4) {
            return Some((limit, Wish::Exactly((i128::from(values[limit]) - self.room[bin]).try_into().ok()?)));
        }
        let item = from_anywhere(self.sizes.len(), rng).find(|item| (values[*item] == bin as i64) == is_over)?;
        if !is_over {
            return Some((item, Wish::Exactly(bin as i64)));
        }
        let fitting = from_anywhere(self.room.len(), rng).find(|bin| self.room[*bin] >= self.sizes[item].into());
        Some((item, fitting.filter(|_| rng.random()).map_or(Wish::Other, |bin| Wish::Exactly(bin as i64))))
    }
}

/// The arguments are the weight, the profit, and the count of each item.
pub(super) struct Sack {
    items: Vec<[i64; 2]>,
    totals: [i128; 2],
    negatives: i128,
}

impl Sack {
    pub fn boxed(values: &[i64], items: &[(i64, i64)]) -> Box<dyn Violation> {
        let mut sack = Sack { items: items.iter().map(|item| (*item).into()).collect(), totals: [0; 2], negatives: 0 };
        (2..values.len()).for_each(|place| sack.update(values, place, 0));
        Box::new(sack)
    }
}

impl Violation for Sack {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        let Some(item) = place.checked_sub(2) else { return };
        for (total, each) in self.totals.iter_mut().zip(self.items[item]) {
            *total += i128::from(each) * i128::from(values[place] - old);
        }
        self.negatives += i128::from(values[place] < 0) - i128::from(old < 0);
    }

    fn degree(&mut self, values: &[i64]) -> i128 {
        self.negatives + (0..2).map(|side| (self.totals[side] - i128::from(values[side])).abs()).sum::<i128>()
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let side = from_anywhere(2, rng).find(|side| self.totals[*side] != values[*side].into())?;
        rng.random::<bool>().then_some((side, Wish::Exactly(self.totals[side].try_into().ok()?)))
    }
}
