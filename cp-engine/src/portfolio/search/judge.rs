//! Tests each solution against the user's own expressions, which share no code with presolve or the propagators.

use super::Search;
use crate::fault::Cause;
use crate::model::{Error, ErrorKind, Evaluation};
use crate::portfolio::Solution;
use crate::tree_search::Limit;

const UNLISTED: &str = "a part of the search used a named expression or a hidden Boolean that the search does not have: \
                        list it in the part's `variables`, and give a `Region` only declared reals";

impl Search {
    /// The fault of a part of the search, such as a brancher that read a variable of another model. It stops the
    /// search, and what was found and proved before still holds.
    pub fn error(&self) -> Option<Error> {
        Some(match self.options.fault.cause()? {
            Cause::MissingVariable(handle) if self.model.check_variable(handle) != Err(ErrorKind::ForeignVariable) => {
                ErrorKind::InvalidArgument(UNLISTED.into()).into()
            }
            Cause::MissingVariable(_) | Cause::MissingHelper => ErrorKind::ForeignVariable.into(),
            Cause::WrongSolution(place) => {
                Error::new(ErrorKind::WrongSolution, place.map(|place| self.model.origin(place).clone()))
            }
        })
    }

    /// It gives `None`, and stops the search for good, if `solution` is wrong.
    pub(super) fn judge(&mut self, solution: &Solution) -> Option<()> {
        if self.options.check_solutions == Some(false) || !solution.certainty().is_proved() {
            return Some(());
        }
        let mut evaluation = Evaluation::of(&self.model, &solution.values);
        let has_its_costs = solution.costs.is_empty() || evaluation.costs().as_ref() == Some(&solution.costs);
        let is_within_domains = evaluation.is_within_domains();
        let is_on =
            |place: &usize| !self.options.disabled.iter().any(|label| self.model.origin(*place).is_under(label));
        let violated = evaluation.broken_places().find(is_on);
        if violated.is_none() && is_within_domains && has_its_costs {
            return Some(());
        }
        if self.options.check_solutions.unwrap_or(cfg!(debug_assertions)) {
            match violated {
                Some(place) => panic!("{solution:?} violates {}", self.model.origin(place)),
                None => panic!("{solution:?} is outside its domains, or does not have the costs {:?}", solution.costs),
            }
        }
        self.options.fault.note(Cause::WrongSolution(violated));
        self.waiting.clear();
        (self.solutions, self.ended, self.stopped_by) = (self.solutions - 1, None, Some(Limit::Error));
        None
    }
}
