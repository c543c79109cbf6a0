//! Setting up a search, and running it.

use std::fmt;
use std::iter::FusedIterator;
use std::time::Duration;

use cp_engine::{Error, Objective, Options, Phase, Search, Solution, Stats};

use crate::{FromSolution, Outcome, Problem};

/// The settings of one search. [`Problem::solver`] makes it.
#[must_use = "a solver does nothing until `solve` or `solutions` is called"]
pub struct Solver<S: FromSolution = Solution> {
    problem: Problem<S>,
    options: Options,
}

impl<S: FromSolution> Solver<S> {
    pub(crate) fn new(problem: Problem<S>) -> Self {
        Self { problem, options: Options::default() }
    }

    fn with(self, change: impl FnOnce(Options) -> Options) -> Self {
        Self { problem: self.problem, options: change(self.options) }
    }

    /// Stops the search this long after it starts, with the best solution so far. There is no limit by default.
    pub fn time_limit(self, limit: Duration) -> Self {
        self.with(|options| options.time_limit(limit))
    }

    /// Seeds the random choices. The same seed gives the same search.
    pub fn seed(self, seed: u64) -> Self {
        self.with(|options| options.seed(seed))
    }

    /// Turns clause learning on or off. Off can be faster for listing all the solutions of an easy problem.
    pub fn learning(self, learning: bool) -> Self {
        self.with(|options| options.learning(learning))
    }

    /// Branches as `phases` say, in order, instead of with the default search.
    ///
    /// # Errors
    ///
    /// If a phase has a variable of another model.
    pub fn strategy(self, phases: impl IntoIterator<Item = Phase>) -> Result<Self, Error> {
        let solver = self.with(|options| options.strategy(phases.into_iter().collect()));
        solver.options.check(&solver.problem.model)?;
        Ok(solver)
    }

    /// Finds a solution, or the best one if there is an objective.
    pub fn solve(self) -> Outcome<S> {
        let mut run = self.solutions();
        while run.advance() && run.objective().is_some() {}
        run.outcome()
    }

    /// Searches lazily for each solution once or, if there is an objective, for each improving one.
    ///
    /// Borrow the iterator to watch the solutions arrive and still get the outcome:
    ///
    /// ```
    /// use cp::prelude::*;
    ///
    /// let problem = model! { var x, y: 0..=9; x + y == 10; maximize x * y; }?;
    /// let mut run = problem.solver().solutions();
    /// for better in &mut run {
    ///     println!("{} x {}", better.x, better.y);
    /// }
    /// let outcome = run.outcome();
    /// assert_eq!(outcome.status(), Status::Optimal);
    /// assert_eq!(outcome.objective().map(|objective| objective.bound()), Some(25));
    /// # Ok::<(), cp::Error>(())
    /// ```
    pub fn solutions(self) -> Solutions<S> {
        let search = Search::new(self.problem.model.clone(), self.options);
        let search = search.expect("the model and the options were checked when they were set");
        Solutions { problem: self.problem, search, last: None, has_ended: false }
    }
}

impl<S: FromSolution> fmt::Debug for Solver<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("problem", &self.problem).finish_non_exhaustive()
    }
}

/// A search in progress, as an iterator of its solutions. [`Solver::solutions`] makes it.
#[must_use = "the search only runs while solutions are asked for"]
pub struct Solutions<S: FromSolution = Solution> {
    problem: Problem<S>,
    search: Search,
    last: Option<Solution>,
    has_ended: bool,
}

impl<S: FromSolution> Solutions<S> {
    /// The best value so far and the proven bound of the first objective, if the model has one.
    pub fn objective(&self) -> Option<Objective> {
        self.search.objective()
    }

    /// How much work the search has done so far.
    pub fn stats(&self) -> Stats {
        self.search.stats()
    }

    /// Whether nothing is left to search. After the last solution, `false` means that a limit was reached.
    pub fn is_exhausted(&self) -> bool {
        self.search.is_exhausted()
    }

    /// What has been found and proved so far. This does not search any further.
    pub fn outcome(&self) -> Outcome<S> {
        Outcome {
            status: self.search.status(),
            solution: self.read(),
            objective: self.objective(),
            stats: self.stats(),
        }
    }

    fn advance(&mut self) -> bool {
        if !self.has_ended {
            match self.search.next_solution() {
                Some(solution) => self.last = Some(solution),
                None => self.has_ended = true,
            }
        }
        !self.has_ended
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

    /// Counts the solutions without building them.
    fn count(mut self) -> usize {
        std::iter::from_fn(|| self.advance().then_some(())).count()
    }
}

impl<S: FromSolution> FusedIterator for Solutions<S> {}

impl<S: FromSolution> fmt::Debug for Solutions<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solutions").field("status", &self.search.status()).finish_non_exhaustive()
    }
}
