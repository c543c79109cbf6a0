//! When one call of `solve` stops: at its limits, or when it gets nowhere.

use crate::{Limits, STEPS_PER_WORK, Simplex, Status};

/// How often a solve may meet numerical trouble before it gives up.
const MAX_SETBACKS: u32 = 50;

/// A solve gives up after this many attempts at an iteration for each variable.
const ATTEMPTS_PER_VARIABLE: u64 = 100;

/// What is left of one call.
#[derive(Clone, Copy)]
pub struct Budget {
    first_iteration: u64,
    /// No limit applies before this iteration.
    first_stop: u64,
    last_iteration: u64,
    last_work: u64,
    attempts: u64,
    pub setbacks: u32,
}

impl Budget {
    pub fn new(simplex: &Simplex, limits: Limits) -> Budget {
        Budget {
            first_iteration: simplex.iterations,
            first_stop: 0,
            last_iteration: simplex.iterations.saturating_add(limits.iterations),
            last_work: simplex.work.saturating_add(limits.work.saturating_mul(STEPS_PER_WORK)),
            attempts: ATTEMPTS_PER_VARIABLE * (10 + simplex.basis.variables.len() as u64),
            setbacks: 0,
        }
    }

    /// The same, but with no limit before the iteration `first_stop`.
    pub fn at_least_until(self, first_stop: u64) -> Budget {
        Budget { first_stop, ..self }
    }

    pub fn is_hopeless(&self) -> bool {
        self.setbacks > MAX_SETBACKS
    }

    /// Counts an attempt at an iteration. Returns a status if there must be none.
    pub fn check(&mut self, simplex: &Simplex) -> Option<Status> {
        if self.attempts == 0 || self.is_hopeless() {
            return Some(Status::Failed);
        }
        self.attempts -= 1;
        // Catching up may take all the work, and calls that do nothing else would never end.
        let is_spent = simplex.work >= self.last_work && simplex.iterations > self.first_iteration;
        let is_over = is_spent || simplex.iterations >= self.last_iteration;
        (is_over && simplex.iterations >= self.first_stop).then_some(Status::Limit)
    }
}
