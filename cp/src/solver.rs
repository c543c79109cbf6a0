//! Setting up a search.

use std::fmt;
use std::time::Duration;

use cp_engine::search::real::{Bisection, Contractor};
use cp_engine::search::{
    Assignment, Brancher, Decision, Event, Learner, Memory, Monitor, Move, Node, Restarts, StopHandle, Trace,
};
use cp_engine::{Certainty, Error, Options, Search, Solution, Variable};
use cp_report::{Gantt, Log, Report, Watch};

use crate::{FromSolution, Outcome, ParetoFront, Problem, Solutions};

/// The settings of one search. [`Problem::solver`] makes it. Each setting is described in [`Options`].
#[must_use = "a solver does nothing until `solve` or `solutions` is called"]
pub struct Solver<S: FromSolution = Solution> {
    problem: Problem<S>,
    options: Options,
    watch: Watch,
}

macro_rules! settings {
    ($($name:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[doc = concat!("See [`Options::", stringify!($name), "`].")]
        pub fn $name(self, $($argument: $type),*) -> Self {
            Self { options: self.options.$name($($argument),*), ..self }
        }
    )*};
}

macro_rules! checked_settings {
    ($($name:ident($($argument:ident: $type:ty),*);)*) => {$(
        #[doc = concat!("See [`Options::", stringify!($name), "`].")]
        ///
        /// # Errors
        ///
        /// If it makes no sense for this problem, as with a variable of another model.
        pub fn $name(self, $($argument: $type),*) -> Result<Self, Error> {
            let options = self.options.$name($($argument),*);
            options.check(&self.problem.model)?;
            Ok(Self { options, ..self })
        }
    )*};
}

impl<S: FromSolution> Solver<S> {
    pub(crate) fn new(problem: Problem<S>) -> Self {
        Self { problem, options: Options::default(), watch: Watch::default() }
    }

    settings! {
        seed(seed: u64);
        learning(learning: bool);
        presolve(presolve: bool);
        free_search(free_search: bool);
        restarts(restarts: Restarts);
        restart_after(limit: impl Fn(u64) -> u64 + Send + Sync + 'static);
        restart_on_solution();
        check_solutions(check: bool);
        monitor(monitor: impl Monitor + 'static);
        trace(monitor: impl FnMut(Event, &mut Trace) + Send + 'static);
        learner(learner: impl Learner + Clone + 'static);
        time_limit(limit: Duration);
        solution_limit(solutions: u64);
        node_limit(nodes: u64);
        failure_limit(failures: u64);
        backtrack_limit(backtracks: u64);
        restart_limit(restarts: u64);
        memory_limit(bytes: u64);
        stop_when(test: impl Fn(&Node) -> bool + Send + Sync + 'static);
        stop_handle(handle: &StopHandle);
        threads(threads: usize);
        reproducible(reproducible: bool);
        contractor(contractor: impl Contractor + Clone + 'static);
        bisection(bisection: Bisection);
    }

    checked_settings! {
        branch(brancher: impl Brancher + Clone + 'static);
        moves(moves: impl Move + Clone + 'static);
        hint(values: &Assignment);
        target_gap(share: f64);
        real_gap(absolute: f64, relative: f64);
        step(step: u64);
        cut(cut: impl Fn(i64) -> i64 + Send + Sync + 'static);
        assume(fact: Decision);
        disable(label: &str);
        project(variables: impl IntoIterator<Item: Variable>);
        memory(memory: &Memory);
        local_search();
        shard(index: usize, count: usize);
        member(name: &str, options: Options);
        param(name: &str, value: impl std::fmt::Display);
    }

    fn start(self, aim: fn(Options) -> Options) -> Solutions<S> {
        let (options, watched) = self.watch.attach(&self.problem.model, aim(self.options));
        let search = Search::new(self.problem.model.clone(), options);
        Solutions::new(
            self.problem,
            search.expect("the model and the options were checked when they were set"),
            watched,
        )
    }

    /// Finds a solution, or the best one if there is an objective.
    pub fn solve(self) -> Outcome<S> {
        self.start(Options::first_solution).solve()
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
        self.start(|options| options)
    }

    /// As [`solutions`](Self::solutions), with what is proved about each one's box of reals.
    pub fn boxes(self) -> impl Iterator<Item = (S, Certainty)> {
        let mut solutions = self.solutions();
        std::iter::from_fn(move || solutions.next().zip(solutions.certainty()))
    }

    /// Proves the optimum, and then gives lazily each solution that has it. If a limit stops the proof there are none,
    /// and the [outcome](Solutions::outcome) has the best so far.
    pub fn optimal_solutions(self) -> Solutions<S> {
        self.solutions().only_optimal()
    }

    /// Finds a solution for each combination of the objectives that no other beats in all of them at once.
    pub fn pareto_front(self) -> ParetoFront<S> {
        self.start(Options::pareto).into_front()
    }

    /// Propagates with no search, and shows the domains to `look`. It is `None` if propagation finds that there is no
    /// solution, runs out of time, or has an error that [`try_propagate`](Self::try_propagate) would give.
    ///
    /// ```
    /// use cp::prelude::*;
    ///
    /// let problem = model! { var x, y: 0..=9; x + 7 < y; }?;
    /// let x = problem.variables().x;
    /// assert_eq!(problem.solver().propagate(|domains| domains.max(x)), Some(1));
    /// # Ok::<(), cp::Error>(())
    /// ```
    pub fn propagate<T>(self, look: impl FnOnce(&Node) -> T) -> Option<T> {
        self.try_propagate(look).ok()?
    }

    /// As [`propagate`](Self::propagate), with faults told apart from a lack of solutions.
    ///
    /// # Errors
    ///
    /// If `look` uses a variable that the [`Node`] does not have, as one of another model.
    pub fn try_propagate<T>(self, look: impl FnOnce(&Node) -> T) -> Result<Option<T>, Error> {
        let mut solutions = self.start(|options| options.threads(1).for_propagation());
        let seen = solutions.search.propagate(look);
        solutions.error().map_or(Ok(seen), Err)
    }
}

/// Looking at the search. With none of these, it prints and records nothing.
impl<S: FromSolution> Solver<S> {
    /// Shows the time, the best value, the bound, the gap, the nodes and the conflicts on standard error: as one live
    /// line on a terminal, and otherwise as plain lines. It obeys `NO_COLOR`.
    pub fn progress(self) -> Self {
        Self { watch: self.watch.progress(), ..self }
    }

    /// Prints what `log` asks for, in the model's names.
    pub fn log(self, log: Log) -> Self {
        Self { watch: self.watch.log(log), ..self }
    }

    /// Counts the work of each line of the model, for [`Outcome::profile`].
    pub fn profile(self) -> Self {
        Self { watch: self.watch.profile(), ..self }
    }

    /// Keeps a [profile](Self::profile), and writes one HTML file about the search when it ends, is stopped or is
    /// dropped. It takes a path, or a [`Report`] with settings.
    ///
    /// # Errors
    ///
    /// If the file cannot be written. A failure that only shows after the search is printed on standard error, and is
    /// in [`Outcome::report_error`].
    pub fn report(self, report: impl Into<Report>) -> Result<Self, Error> {
        Ok(Self { watch: self.watch.report(report.into())?, ..self })
    }

    /// Adds to the [report](Self::report) the chart that `draw` makes of its solution.
    pub fn gantt(self, draw: impl Fn(&S) -> Gantt + Send + Sync + 'static) -> Self {
        let variables = self.problem.variables.clone();
        Self { watch: self.watch.gantt(move |solution| draw(&S::read(&variables, solution))), ..self }
    }
}

impl<S: FromSolution> fmt::Debug for Solver<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("problem", &self.problem).finish_non_exhaustive()
    }
}
