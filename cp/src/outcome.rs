//! What a search found.

use cp_engine::search::Limit;
use cp_engine::{Certainty, Error, Objective, Origin, Stats, Status};
use cp_report::Profile;

/// What a search found, and what it proved.
#[derive(Clone, Debug)]
#[must_use]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Outcome<S> {
    pub(crate) status: Status,
    pub(crate) solution: Option<S>,
    pub(crate) objective: Option<Objective>,
    pub(crate) real_objective: Option<Objective<f64>>,
    pub(crate) certainty: Option<Certainty>,
    pub(crate) stats: Stats,
    pub(crate) stopped_by: Option<Limit>,
    pub(crate) violated: Vec<Origin>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub(crate) unbounded_variable: Option<String>,
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    pub(crate) is_unbounded: bool,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) profile: Option<Profile>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) report_error: Option<Error>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) error: Option<Error>,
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

    /// The best value and the proven bound of the first objective, if the model has an integer one.
    pub fn objective(&self) -> Option<Objective> {
        self.objective
    }

    /// The same for a real objective.
    pub fn real_objective(&self) -> Option<Objective<f64>> {
        self.real_objective
    }

    /// What is proved about the box of the solution.
    pub fn certainty(&self) -> Option<Certainty> {
        self.certainty
    }

    /// The soft constraints that the solution violates.
    pub fn violated(&self) -> &[Origin] {
        &self.violated
    }

    /// The limit that stopped the search, if one did.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.stopped_by
    }

    /// The name of a variable with no stated bound, if the result could be different for values beyond the solver's
    /// range. The status is then `Feasible` or `Unknown`, and the objective has no bound. Give the variable bounds.
    pub fn unbounded_variable(&self) -> Option<&str> {
        self.unbounded_variable.as_deref()
    }

    /// Whether it is proved that every solution has a better one, along a line on which linear constraints keep holding.
    /// The status is then `Feasible`, and [`unbounded_variable`](Outcome::unbounded_variable) names a variable.
    pub fn is_unbounded(&self) -> bool {
        self.is_unbounded
    }

    /// The fault of a part of the search, if one stopped it: see [`Solutions::error`](crate::Solutions::error).
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }

    /// How much work the search did.
    pub fn stats(&self) -> &Stats {
        &self.stats
    }

    /// That work by line of the model, if the solver kept a [profile](crate::Solver::profile) or wrote a report.
    pub fn profile(&self) -> Option<&Profile> {
        self.profile.as_ref()
    }

    /// Why the [report](crate::Solver::report) could not be written after all, as on a full disk.
    pub fn report_error(&self) -> Option<&Error> {
        self.report_error.as_ref()
    }
}

/// The solutions that no other beats in every objective at once.
#[derive(Clone, Debug)]
#[must_use]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ParetoFront<S> {
    pub(crate) solutions: Vec<S>,
    pub(crate) outcome: Outcome<()>,
}

impl<S> ParetoFront<S> {
    /// The solutions, in the order in which they were found.
    pub fn solutions(&self) -> &[S] {
        &self.solutions
    }

    /// [`Status::Optimal`] if this is proved to be the whole front. Otherwise an unseen solution may beat these.
    pub fn status(&self) -> Status {
        self.outcome.status
    }

    /// The limit that stopped the search, if one did.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.outcome.stopped_by
    }

    /// As [`Outcome::unbounded_variable`].
    pub fn unbounded_variable(&self) -> Option<&str> {
        self.outcome.unbounded_variable()
    }

    /// The fault of a part of the search, if one stopped it: see [`Solutions::error`](crate::Solutions::error).
    pub fn error(&self) -> Option<&Error> {
        self.outcome.error.as_ref()
    }

    /// How much work the search did.
    pub fn stats(&self) -> &Stats {
        &self.outcome.stats
    }

    /// That work by line of the model, if the solver kept a [profile](crate::Solver::profile) or wrote a report.
    pub fn profile(&self) -> Option<&Profile> {
        self.outcome.profile.as_ref()
    }

    /// Why the [report](crate::Solver::report) could not be written after all, as on a full disk.
    pub fn report_error(&self) -> Option<&Error> {
        self.outcome.report_error.as_ref()
    }
}

impl<S> IntoIterator for ParetoFront<S> {
    type Item = S;
    type IntoIter = std::vec::IntoIter<S>;

    fn into_iter(self) -> Self::IntoIter {
        self.solutions.into_iter()
    }
}
