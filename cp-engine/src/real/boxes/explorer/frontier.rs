//! The boxes that are still to be examined.

use std::collections::BTreeMap;

use crate::real::interval::Interval;

pub(super) struct Waiting {
    /// The least comes first, and among equals the newest.
    pub rank: f64,
    pub bounds: Vec<Interval>,
    /// The variable that was split to make it.
    pub split: Option<usize>,
}

#[derive(Default)]
pub(super) struct Frontier {
    boxes: BTreeMap<(i64, i64), Waiting>,
    pushed: i64,
}

impl Frontier {
    pub fn push(&mut self, waiting: Waiting) {
        let size = waiting.rank.abs().to_bits() as i64;
        self.pushed += 1;
        self.boxes.insert((if waiting.rank < 0.0 { -size } else { size }, -self.pushed), waiting);
    }

    pub fn pop(&mut self) -> Option<Waiting> {
        self.boxes.pop_first().map(|entry| entry.1)
    }

    pub fn first(&self) -> Option<&Waiting> {
        self.boxes.values().next()
    }

    pub fn len(&self) -> usize {
        self.boxes.len()
    }
}
