//! When to restart.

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
    pub(super) fn limit(self, done: u64) -> u64 {
        let limit = match self {
            Restarts::Never => u64::MAX,
            Restarts::Constant(scale) => scale,
            Restarts::Linear(scale) => scale.saturating_mul(done + 1),
            Restarts::Geometric { base, scale } => (scale as f64 * base.max(1.0).powf(done as f64)) as u64,
            Restarts::Luby(scale) => scale.saturating_mul(luby(done + 1)),
        };
        limit.max(1)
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
