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
    pub is_poor: bool,
    should_drop: bool,
    /// Over the nogoods so far: the levels that each spans, and the levels that there were.
    levels: (u64, u64),
}

impl Payoff {
    #[inline]
    pub fn note_nogood(&mut self, spanned: u32, level: u32) {
        self.levels = (self.levels.0 + u64::from(spanned), self.levels.1 + u64::from(level));
    }

    /// Near 1, a nogood says little more than backtracking would.
    pub fn spanned(&self) -> f64 {
        self.levels.0 as f64 / self.levels.1.max(1) as f64
    }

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
            && self.node.core.is_none()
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
