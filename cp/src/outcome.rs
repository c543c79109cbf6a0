//! What a search found.

use cp_engine::{Objective, Stats, Status};

/// What a search found, and what it proved.
#[derive(Clone, Debug)]
#[must_use]
pub struct Outcome<S> {
    pub(crate) status: Status,
    pub(crate) solution: Option<S>,
    pub(crate) objective: Option<Objective>,
    pub(crate) stats: Stats,
}

impl<S> Outcome<S> {
    /// Whether there is a solution, and whether it is proved to be the best.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The last solution found, which is the best if there is an objective.
    pub fn solution(&self) -> Option<&S> {
        self.solution.as_ref()
    }

    /// Takes the solution out.
    pub fn into_solution(self) -> Option<S> {
        self.solution
    }

    /// The best value and the proven bound of the first objective, if the model has one.
    pub fn objective(&self) -> Option<Objective> {
        self.objective
    }

    /// How much work the search did.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }
}
