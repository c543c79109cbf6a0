//! Notices when learning does not pay.

use super::Worker;

/// The failures between two verdicts.
const WINDOW: u64 = if cfg!(test) { 4 } else { 500 };
/// With a solution for every so many failures, the dead ends are too small to be worth remembering.
const FAILURES_PER_SOLUTION: u64 = 30;

#[derive(Debug, Default)]
pub(super) struct Payoff {
    /// The number of solutions at the last verdict.
    solutions: u64,
    is_poor: bool,
    should_drop: bool,
}

impl Payoff {
    /// Whether learning has just stopped paying, so that the clauses should go.
    #[inline]
    pub fn take_drop(&mut self) -> bool {
        std::mem::take(&mut self.should_drop)
    }
}

impl Worker {
    /// Whether to analyse this failure. An enumeration that is rich in solutions goes faster without.
    #[inline]
    pub(super) fn learning_pays(&mut self) -> bool {
        let (stats, payoff) = (&self.node.stats, &mut self.payoff);
        if stats.failures.is_multiple_of(WINDOW)
            && self.node.goals.is_empty()
            && self.core.is_none()
            && self.learner.is_none()
        {
            let found = stats.solutions - std::mem::replace(&mut payoff.solutions, stats.solutions);
            let is_poor = found * FAILURES_PER_SOLUTION >= WINDOW;
            payoff.should_drop = is_poor && !payoff.is_poor && self.memory.is_none();
            payoff.is_poor = is_poor;
            self.default.ignores_activity = is_poor;
        }
        !payoff.is_poor
    }
}
