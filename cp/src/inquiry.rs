//! Questions about a problem.

use std::fmt;
use std::time::Duration;

use cp_engine::explain::{self, Chain, Conflict, Conflicts, Relaxation};
use cp_engine::search::{Assignment, Decision, StopHandle};
use cp_engine::{Error, Origin, Solution, Variable};

use crate::language::lend;
use crate::{FromSolution, Problem, Variables};

/// Asks why a problem has no solution, what to give up, why not, and how. [`Problem::inquire`] makes it.
#[must_use = "an inquiry does nothing until it is asked a question"]
pub struct Inquiry<S: FromSolution = Solution> {
    problem: Problem<S>,
    inner: explain::Inquiry,
}

impl<S: FromSolution> Problem<S> {
    /// A minimal set of constraints that cannot hold together, or `None` if there is a solution.
    ///
    /// ```
    /// use cp::prelude::*;
    ///
    /// let problem = model! { var x, y: 0..=9; x < y; x + y >= 3; y <= x; }?;
    /// let conflict = problem.explain().expect("there is no solution");
    /// assert_eq!(conflict.len(), 2);
    /// println!("{conflict}");
    /// # Ok::<(), cp::Error>(())
    /// ```
    pub fn explain(&self) -> Option<Conflict> {
        self.inquire().conflict().expect("the model was checked, and there is no limit")
    }

    /// More questions than [`explain`](Problem::explain), with settings.
    pub fn inquire(&self) -> Inquiry<S> {
        Inquiry { problem: self.clone(), inner: explain::Inquiry::new(self.model.clone()) }
    }
}

/// Settings.
impl<S: FromSolution> Inquiry<S> {
    /// Gives each question this long. It is then answered as well as it can be by that time.
    pub fn time_limit(self, limit: Duration) -> Self {
        Self { inner: self.inner.time_limit(limit), ..self }
    }

    /// Stops as the time limit does, when `handle` is used.
    pub fn stop_handle(self, handle: &StopHandle) -> Self {
        Self { inner: self.inner.stop_handle(handle), ..self }
    }

    /// Finds a minimal set of labels first, and then a minimal set of the constraints that have them.
    pub fn by_label(self) -> Self {
        Self { inner: self.inner.by_label(), ..self }
    }

    /// Never blames or drops the constraints that have this label, as if they were marked `#[background]`.
    pub fn background(self, label: &str) -> Self {
        Self { inner: self.inner.background(label), ..self }
    }

    /// What it costs to drop each constraint in a [relaxation](Inquiry::relaxation), or `None` if it must stay. The
    /// default is 1.
    pub fn prices(self, price: impl Fn(&Origin) -> Option<u64> + Send + Sync + 'static) -> Self {
        Self { inner: self.inner.prices(price), ..self }
    }
}

/// Questions. Each gives an `Err` if a setting or an argument makes no sense for the problem, and one of the kind
/// [`Stopped`](crate::ErrorKind::Stopped) if a limit comes before any answer.
#[allow(clippy::missing_errors_doc, reason = "they are the same for all")]
impl<S: FromSolution> Inquiry<S> {
    /// A minimal set of constraints that cannot hold together, or `None` if there is a solution.
    pub fn conflict(&self) -> Result<Option<Conflict>, Error> {
        self.inner.conflict()
    }

    /// Every minimal conflict, each once, lazily. There may be very many.
    pub fn conflicts(&self) -> Conflicts {
        self.inner.conflicts()
    }

    /// The cheapest constraints to drop, with a solution of the rest, or `None` if the background has no solution.
    pub fn relaxation(&self) -> Result<Option<Relaxation<S>>, Error> {
        Ok(self.inner.relaxation()?.map(|found| found.read(|solution| S::read(&self.problem.variables, solution))))
    }

    /// A minimal set of constraints that rules out a wish, written as for [`Problem::add`], or `None` if nothing does.
    pub fn why_not(&self, wish: impl FnOnce(&Variables<S>)) -> Result<Option<Conflict>, Error> {
        self.inner.why_not(|model| lend(model, || wish(&self.problem.variables)))
    }

    /// Why `x` cannot be `value`.
    pub fn why_not_value(&self, x: impl Variable, value: i64) -> Result<Option<Conflict>, Error> {
        self.inner.why_not_value(x, value)
    }

    /// Why no solution has these values.
    pub fn why_not_assignment(&self, assignment: &Assignment) -> Result<Option<Conflict>, Error> {
        self.inner.why_not_assignment(assignment)
    }

    /// Why the first objective cannot be better than `value`.
    pub fn why_not_better(&self, value: i64) -> Result<Option<Conflict>, Error> {
        self.inner.why_not_better(value)
    }

    /// How propagation alone, with no search, comes to `fact`, or `None` if it does not.
    pub fn how(&self, fact: Decision) -> Result<Option<Chain>, Error> {
        self.inner.how(fact)
    }

    /// How propagation alone comes to a contradiction, or `None` if it does not.
    pub fn how_it_fails(&self) -> Result<Option<Chain>, Error> {
        self.inner.how_it_fails()
    }
}

impl<S: FromSolution> fmt::Debug for Inquiry<S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Inquiry").field("problem", &self.problem).finish_non_exhaustive()
    }
}
