//! Violations that count how often each value occurs. An update takes constant time.

use rand::rngs::SmallRng;
use rustc_hash::FxHashMap;

use crate::model::Domain;
use crate::violation::{Violation, Wish, from_anywhere};

/// How often each value occurs in a list.
#[derive(Default)]
pub(in crate::constraints) struct Occurrences(FxHashMap<i64, u32>);

impl Occurrences {
    pub fn of(values: impl IntoIterator<Item = i64>) -> Occurrences {
        let mut occurrences = Occurrences::default();
        values.into_iter().for_each(|value| occurrences.add(value));
        occurrences
    }

    pub fn add(&mut self, value: i64) {
        *self.0.entry(value).or_default() += 1;
    }

    pub fn remove(&mut self, value: i64) {
        match self.0.get_mut(&value) {
            Some(count) if *count > 1 => *count -= 1,
            _ => _ = self.0.remove(&value),
        }
    }

    pub fn count(&self, value: i64) -> u32 {
        self.0.get(&value).copied().unwrap_or(0)
    }

    pub fn distinct(&self) -> usize {
        self.0.len()
    }
}

/// The arguments that repeat an earlier one, unless their value is exempt.
pub(super) struct Repeats {
    exempt: Domain,
    occurrences: Occurrences,
    counted: usize,
}

impl Repeats {
    pub fn boxed(values: &[i64], exempt: Domain) -> Box<dyn Violation> {
        let counted = values.iter().copied().filter(|value| !exempt.contains(*value));
        Box::new(Repeats { occurrences: Occurrences::of(counted.clone()), counted: counted.count(), exempt })
    }
}

impl Violation for Repeats {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        if !self.exempt.contains(old) {
            self.occurrences.remove(old);
            self.counted -= 1;
        }
        if !self.exempt.contains(values[place]) {
            self.occurrences.add(values[place]);
            self.counted += 1;
        }
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        (self.counted - self.occurrences.distinct()) as i128
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        Some((from_anywhere(values.len(), rng).find(|place| self.occurrences.count(values[*place]) > 1)?, Wish::Other))
    }
}
