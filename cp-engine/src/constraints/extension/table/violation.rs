//! The violation of a table: the fewest arguments that must change to match a row, or the forbidden rows that match.
//! An update reads one column.

use std::sync::Arc;

use rand::rngs::SmallRng;

use super::WILDCARD;
use crate::violation::{Violation, Wish, from_anywhere};

pub(super) struct Mismatches {
    cells: Arc<[i64]>,
    is_allowed: bool,
    /// By row.
    counts: Vec<u32>,
}

fn differs(cell: i64, value: i64) -> bool {
    cell != value && cell != WILDCARD
}

impl Mismatches {
    pub fn boxed(values: &[i64], cells: &Arc<[i64]>, is_allowed: bool) -> Box<dyn Violation> {
        let count =
            |row: &[i64]| row.iter().zip(values).filter(|(cell, value)| differs(**cell, **value)).count() as u32;
        Box::new(Mismatches {
            counts: cells.chunks(values.len()).map(count).collect(),
            cells: cells.clone(),
            is_allowed,
        })
    }
}

impl Violation for Mismatches {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        for (count, row) in self.counts.iter_mut().zip(self.cells.chunks(values.len())) {
            *count = *count + u32::from(differs(row[place], values[place])) - u32::from(differs(row[place], old));
        }
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        match self.is_allowed {
            true => self.counts.iter().min().map_or(1, |least| (*least).into()),
            false => self.counts.iter().filter(|count| **count == 0).count() as i128,
        }
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let nearest = from_anywhere(self.counts.len(), rng).filter(|_| self.is_allowed);
        let row = &self.cells[values.len() * nearest.min_by_key(|row| self.counts[*row])?..];
        let place = from_anywhere(values.len(), rng).find(|place| differs(row[*place], values[*place]))?;
        Some((place, Wish::Exactly(row[place])))
    }

    fn effort(&self) -> usize {
        8 + self.counts.len()
    }
}
