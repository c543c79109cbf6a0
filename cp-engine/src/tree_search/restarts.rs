//! When to restart.

use std::sync::Arc;

use super::Method;
use crate::params::Params;

/// How many failures each run of the search may have before it restarts.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Restarts {
    /// No restarts.
    Never,
    /// Always this many.
    Constant(u64),
    /// This many, then twice as many, then three times.
    Linear(u64),
    /// `scale`, and then `base` times more in each run.
    Geometric {
        /// The growth from one run to the next.
        base: f64,
        /// The first run's failures.
        scale: u64,
    },
    /// This many times Luby's sequence 1, 1, 2, 1, 1, 2, 4.
    Luby(u64),
}

impl Restarts {
    /// The failures allowed in the run after `done` restarts.
    fn limit(self, done: u64) -> u64 {
        match self {
            Restarts::Never => u64::MAX,
            Restarts::Constant(scale) => scale,
            Restarts::Linear(scale) => scale.saturating_mul(done + 1),
            Restarts::Geometric { base, scale } => (scale as f64 * base.max(1.0).powf(done as f64)) as u64,
            Restarts::Luby(scale) => scale.saturating_mul(luby(done + 1)),
        }
    }
}

#[derive(Clone)]
pub(crate) enum Schedule {
    Standard(Restarts),
    Custom(Arc<dyn Fn(u64) -> u64 + Send + Sync>),
}

/// Tells one tree search when to restart.
pub(crate) struct Restarter {
    schedule: Schedule,
    count: u64,
    /// The number of failures at which it is next due.
    due_at: u64,
    /// The runs that learned no clauses. Such runs must get ever longer for the search to be sure to end.
    forgetful: u64,
    pub on_solution: bool,
}

impl Restarter {
    pub fn new(method: &Method, is_free: bool, params: &Params) -> Restarter {
        let default = if is_free && !method.no_learning && method.learner.is_none() {
            Restarts::Luby(params.restart_failures)
        } else {
            Restarts::Never
        };
        let schedule = method.restarts.clone().filter(|_| !method.free_search).unwrap_or(Schedule::Standard(default));
        let on_solution = method.restart_on_solution;
        let mut restarter = Restarter { schedule, count: 0, due_at: 0, forgetful: 0, on_solution };
        restarter.plan(0);
        restarter
    }

    pub fn is_active(&self) -> bool {
        !matches!(self.schedule, Schedule::Standard(Restarts::Never))
    }

    #[inline]
    pub fn is_due(&self, failures: u64) -> bool {
        failures >= self.due_at
    }

    pub fn on_restart(&mut self, failures: u64, has_learned: bool) {
        self.count += 1;
        self.forgetful += u64::from(!has_learned);
        self.plan(failures);
    }

    fn plan(&mut self, failures: u64) {
        let limit = match &self.schedule {
            Schedule::Standard(restarts) => restarts.limit(self.count),
            Schedule::Custom(limit) => limit(self.count),
        };
        self.due_at = failures.saturating_add(limit.max(self.forgetful / 4).max(1));
    }
}

fn luby(mut index: u64) -> u64 {
    while !(index + 1).is_power_of_two() {
        index -= (1 << index.ilog2()) - 1;
    }
    index.div_ceil(2)
}

#[test]
fn luby_sequence() {
    assert_eq!((1..=15).map(luby).collect::<Vec<_>>(), [1, 1, 2, 1, 1, 2, 4, 1, 1, 2, 1, 1, 2, 4, 8]);
}

#[test]
fn runs_that_learn_no_clauses_get_longer() {
    let length_after = |has_learned: bool| {
        let schedule = Schedule::Custom(Arc::new(|_| 1));
        let mut restarter = Restarter { schedule, count: 0, due_at: 0, forgetful: 0, on_solution: false };
        (0..400).for_each(|_| restarter.on_restart(0, has_learned));
        restarter.due_at
    };
    assert_eq!((length_after(true), length_after(false)), (1, 100));
}
