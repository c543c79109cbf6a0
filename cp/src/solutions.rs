//! A search in progress.

use std::fmt;
use std::iter::FusedIterator;

use cp_engine::search::Limit;
use cp_engine::{Certainty, Error, Objective, Search, Solution, Stats};
use cp_report::Watched;

use crate::{FromSolution, Outcome, ParetoFront, Problem};

/// A search in progress, as an iterator of its solutions. [`Solver::solutions`](crate::Solver::solutions) makes it.
#[must_use = "the search only runs while solutions are asked for"]
pub struct Solutions<S: FromSolution = Solution> {
    problem: Problem<S>,
    pub(crate) search: Search,
    watched: Watched,
    last: Option<Solution>,
}

impl<S: FromSolution> Solutions<S> {
    pub(crate) fn new(problem: Problem<S>, search: Search, watched: Watched) -> Self {
        Self { problem, search, watched, last: None }
    }

    pub(crate) fn only_optimal(mut self) -> Self {
        self.last = self.search.seek_all_optimal();
        self
    }

    pub(crate) fn into_front(mut self) -> ParetoFront<S> {
        let mut front: Vec<Solution> = Vec::new();
        while let Some(solution) = self.search.next_solution() {
            front.retain(|earlier| !solution.dominates(earlier));
            front.push(solution);
        }
        let solutions = front.iter().map(|solution| S::read(&self.problem.variables, solution)).collect();
        ParetoFront { solutions, outcome: self.outcome_with(None) }
    }

    /// Searches on to the next solution, or to the best one if there is an objective.
    pub fn solve(&mut self) -> Outcome<S> {
        while self.advance() && (self.objective().is_some() || self.real_objective().is_some()) {}
        self.search.tell_of_stop();
        self.outcome()
    }

    /// Lets a search that a limit has stopped go on, with the same allowance for each limit again.
    pub fn resume(&mut self) -> &mut Self {
        self.search.resume();
        self
    }

    /// Counts the solutions that are still to come, without building them. [`Iterator::count`] does this too.
    pub fn count_rest(&mut self) -> u64 {
        self.search.count_solutions()
    }

    /// The best value so far and the proven bound of the first objective, if the model has an integer one.
    pub fn objective(&self) -> Option<Objective> {
        self.search.objective()
    }

    /// The same for a real objective.
    pub fn real_objective(&self) -> Option<Objective<f64>> {
        self.search.real_objective()
    }

    /// What is proved about the box of the last solution.
    pub fn certainty(&self) -> Option<Certainty> {
        self.last.as_ref().map(Solution::certainty)
    }

    /// How much work the search has done so far.
    pub fn stats(&self) -> Stats {
        self.search.stats()
    }

    /// Whether nothing is left to search. After the last solution, `false` means a limit, an incomplete search, or an
    /// [unbounded variable](Outcome::unbounded_variable).
    pub fn is_exhausted(&self) -> bool {
        self.search.is_exhausted()
    }

    /// The limit that has stopped the search, if one has.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.search.stopped_by()
    }

    /// The fault of a part of the search, such as a brancher that read a variable of another model. It stops the
    /// search, and what was found and proved before still holds.
    pub fn error(&self) -> Option<Error> {
        self.search.error()
    }

    /// The name of the member of the portfolio that found the last solution.
    pub fn found_by(&self) -> Option<&str> {
        self.last.as_ref()?.found_by()
    }

    /// What has been found and proved so far. This does not search any further.
    pub fn outcome(&self) -> Outcome<S> {
        self.outcome_with(self.read())
    }

    fn outcome_with<T>(&self, solution: Option<T>) -> Outcome<T> {
        let (status, stopped_by) = (self.search.status(), self.stopped_by());
        let violated = self.last.as_ref().map(Solution::violated).unwrap_or_default();
        let (objective, real_objective, certainty) = (self.objective(), self.real_objective(), self.certainty());
        let (stats, profile, report_error) =
            (self.stats(), self.watched.profile(&self.search), self.watched.report_error());
        Outcome {
            status,
            solution,
            objective,
            real_objective,
            certainty,
            stats,
            stopped_by,
            violated,
            is_unbounded: self.search.is_unbounded(),
            unbounded_variable: self.search.unbounded_variable().map(str::to_owned),
            profile,
            report_error,
            error: self.error(),
        }
    }

    fn advance(&mut self) -> bool {
        self.search.next_solution().map(|solution| self.last = Some(solution)).is_some()
    }

    fn read(&self) -> Option<S> {
        self.last.as_ref().map(|solution| S::read(&self.problem.variables, solution))
    }
}

impl<S: FromSolution> Iterator for Solutions<S> {
    type Item = S;

    fn next(&mut self) -> Option<S> {
        self.advance().then(|| self.read())?
    }

    fn count(mut self) -> usize {
        self.count_rest() as usize
    }
}

/// After `None`, only [`resume`](Solutions::resume) brings more.
impl<S: FromSolution> FusedIterator for Solutions<S> {}

impl<S: FromSolution> fmt::Debug for Solutions<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("status", &self.search.status()).finish_non_exhaustive()
    }
}
