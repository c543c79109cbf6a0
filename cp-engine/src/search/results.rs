//! What a search reports.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use crate::model::{BoolVar, Error, Evaluation, Handle, IntVar, Model, Variable};

/// What is known about a problem.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// No solution is better than the last one found.
    Optimal,
    /// A solution was found.
    Feasible,
    /// There is no solution.
    Infeasible,
    /// The search stopped before it found a solution or showed that there is none.
    Unknown,
}

/// The state of an objective.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Objective {
    pub(super) value: Option<i64>,
    pub(super) bound: i64,
}

impl Objective {
    /// The value in the best solution so far.
    pub fn value(self) -> Option<i64> {
        self.value
    }

    /// No solution is better than this.
    pub fn bound(self) -> i64 {
        self.bound
    }
}

/// A value for each variable of a model.
#[derive(Clone)]
pub struct Solution {
    pub(super) model: Arc<Model>,
    pub(crate) values: Vec<i64>,
}

impl Solution {
    /// The value of `var`.
    ///
    /// # Errors
    /// If it belongs to another model, or names an expression that is undefined here.
    pub fn int(&self, var: IntVar) -> Result<i64, Error> {
        self.value(var.handle())
    }

    /// The value of `var`.
    ///
    /// # Errors
    /// If it belongs to another model.
    pub fn bool(&self, var: BoolVar) -> Result<bool, Error> {
        self.value(var.handle()).map(|value| value == 1)
    }

    fn value(&self, handle: Handle) -> Result<i64, Error> {
        Ok(Evaluation::new(&self.model, &self.values).value(handle)?)
    }
}

impl fmt::Debug for Solution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Solution").field(&self.values).finish()
    }
}

/// How much work a search has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Solutions found.
    pub solutions: u64,
    /// Decisions, and their opposites when those were tried.
    pub nodes: u64,
    /// Conflicts.
    pub failures: u64,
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

impl fmt::Display for Stats {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Stats { solutions, nodes, failures, restarts, propagations, .. } = self;
        let seconds = (self.build_time + self.solve_time).as_secs_f64();
        write!(f, "solutions {solutions}, nodes {nodes}, failures {failures}, restarts {restarts}, ")?;
        write!(f, "propagations {propagations}, time {seconds:.3} s")
    }
}
