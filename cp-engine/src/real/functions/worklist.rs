//! The constraints that wait to be narrowed by.

use std::collections::VecDeque;

/// A queue that holds each constraint at most once.
#[derive(Clone, Debug, Default)]
pub(super) struct Worklist {
    queue: VecDeque<usize>,
    is_queued: Vec<bool>,
}

impl Worklist {
    pub fn new(constraints: usize) -> Worklist {
        Worklist { queue: VecDeque::new(), is_queued: vec![false; constraints] }
    }

    /// How many passes one propagation of so many constraints may make. A bound can creep towards zero or infinity by a
    /// fixed share for many thousands of rounds.
    pub fn most_passes(constraints: usize) -> usize {
        64 * (constraints + 4)
    }

    #[inline]
    pub fn add(&mut self, constraints: impl IntoIterator<Item = usize>) {
        let is_new = |index: &usize| !std::mem::replace(&mut self.is_queued[*index], true);
        self.queue.extend(constraints.into_iter().filter(is_new));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<usize> {
        self.queue.pop_front().inspect(|index| self.is_queued[*index] = false)
    }

    pub fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
