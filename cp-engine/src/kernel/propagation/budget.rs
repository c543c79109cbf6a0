//! The time limit and the stop flags, checked often enough to hold inside propagation.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

/// Units of work between two looks at the clock. A unit takes some nanoseconds.
const WORK_BETWEEN_CHECKS: u64 = 1 << 14;

#[derive(Clone, Debug, Default)]
pub(crate) struct Budget {
    deadline: Option<Instant>,
    stop_flags: Vec<Arc<AtomicBool>>,
    most_work: Option<u64>,
    /// The memory that what is being built may take, and what it takes.
    most_bytes: Option<usize>,
    bytes: usize,
    work: u64,
    next_check: u64,
}

impl Budget {
    pub fn new(deadline: Option<Instant>, stop_flags: Vec<Arc<AtomicBool>>) -> Budget {
        Budget { deadline, stop_flags, ..Budget::default() }
    }

    pub fn with_most_work(self, most_work: Option<u64>) -> Budget {
        Budget { most_work, ..self }
    }

    pub fn with_most_bytes(self, most_bytes: Option<usize>) -> Budget {
        Budget { most_bytes, ..self }
    }

    /// Notes how much memory the thing that is being built takes now.
    #[inline]
    pub fn hold(&mut self, bytes: usize) {
        self.bytes = bytes;
    }

    /// Takes the limits of `other`, and keeps its own count of work.
    pub fn limit_as(&mut self, other: &Budget) {
        *self = Budget { work: self.work, next_check: self.next_check, ..other.clone() };
    }

    pub fn set_deadline(&mut self, deadline: Option<Instant>) {
        self.deadline = deadline;
    }

    /// Brings the deadline forward to `end`, if that is earlier.
    pub fn end_by(&mut self, end: Option<Instant>) {
        self.deadline = self.deadline.into_iter().chain(end).min();
    }

    #[inline]
    pub fn spend(&mut self, work: u64) {
        self.work += work;
    }

    /// The work so far. Unlike time, it is the same in every run.
    pub fn work(&self) -> u64 {
        self.work
    }

    /// Whether enough work has been done to ask [`Budget::is_spent`] again.
    #[inline]
    pub fn is_check_due(&self) -> bool {
        self.work >= self.next_check
    }

    pub fn is_spent(&mut self) -> bool {
        let spent = self.stop_flags.iter().any(|flag| flag.load(Ordering::Relaxed))
            || self.most_work.is_some_and(|most| self.work >= most)
            || self.most_bytes.is_some_and(|most| self.bytes >= most)
            || self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        self.next_check = if spent { 0 } else { self.work + WORK_BETWEEN_CHECKS };
        spent
    }
}
