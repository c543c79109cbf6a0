//! The figures of a search: its objective, and its work.

use std::fmt;
use std::time::Duration;

/// The state of an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective<T = i64> {
    pub(crate) value: Option<T>,
    pub(crate) bound: T,
}

impl<T> Objective<T> {
    /// The value in the best solution so far. A real one that no float stands for is rounded to the worse side.
    pub fn value(self) -> Option<T> {
        self.value
    }

    /// No solution is better than this.
    pub fn bound(self) -> T {
        self.bound
    }
}

/// How much work a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(default))]
pub struct Stats {
    /// Solutions found.
    pub solutions: u64,
    /// Decisions, their opposites when those were tried, and boxes of reals.
    pub nodes: u64,
    /// Conflicts.
    pub failures: u64,
    /// The times that the search went back up.
    pub backtracks: u64,
    /// Restarts.
    pub restarts: u64,
    /// Runs of propagators. Clauses and differences of two variables are not counted.
    pub propagations: u64,
    /// Clauses learned.
    pub nogoods: u64,
    /// The most decisions in force at once.
    pub peak_depth: u64,
    /// The engine's variables, with its helpers.
    pub variables: u64,
    /// Propagators.
    pub propagators: u64,
    /// Clauses that were not learned.
    pub clauses: u64,
    /// The time taken to post the model to the engine.
    pub build_time: Duration,
    /// The time spent searching.
    pub solve_time: Duration,
}

impl Stats {
    /// Adds the work of another tree search on the same model.
    pub(crate) fn absorb(&mut self, other: &Stats) {
        self.solutions += other.solutions;
        self.nodes += other.nodes;
        self.failures += other.failures;
        self.backtracks += other.backtracks;
        self.restarts += other.restarts;
        self.propagations += other.propagations;
        self.nogoods += other.nogoods;
        self.peak_depth = self.peak_depth.max(other.peak_depth);
        self.variables = self.variables.max(other.variables);
        self.propagators = self.propagators.max(other.propagators);
        self.clauses = self.clauses.max(other.clauses);
    }
}

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Stats { solutions, nodes, failures, restarts, propagations, .. } = self;
        let seconds = (self.build_time + self.solve_time).as_secs_f64();
        write!(f, "solutions {solutions}, nodes {nodes}, failures {failures}, restarts {restarts}, ")?;
        write!(f, "propagations {propagations}, time {seconds:.3} s")
    }
}
