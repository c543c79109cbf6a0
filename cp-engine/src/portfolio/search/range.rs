//! Withdraws what a search has claimed, if that rests on the engine's range and not on the model.

use std::sync::Arc;

use super::Search;
use crate::model::Model;
use crate::portfolio::{Options, Status};
use crate::tree_search::Aim;
use crate::unbounded::{Doubt, Sought};

/// A real this large has been stopped by the floats, and not by the model.
const HUGE: f64 = 1e300;

impl Search {
    /// The name of a variable with no stated bound, if the search could not show that its result holds for values beyond
    /// its own range. It then claims no optimum, no bound, no infeasibility, and no end of the solutions.
    pub fn unbounded_variable(&self) -> Option<&str> {
        self.unbounded.as_deref()
    }

    /// Looks over the claims of a search that has ended or stopped.
    pub(super) fn review_range(&mut self) {
        if std::mem::replace(&mut self.is_reviewed, true) {
            return;
        }
        self.unbounded = self.escaped_real.clone().or_else(|| self.doubted_integer());
        if self.unbounded.is_some() && self.ended.is_some() {
            (self.ended, self.is_near_enough) = (Some(false), false);
        }
    }

    /// Notes whether the solution that the only thread has just found owes its cost to the end of the floats.
    pub(super) fn note_escape(&mut self) {
        if self.real_objective().and_then(|objective| objective.value).is_none_or(|value| value.abs() < HUGE) {
            return self.escaped_real = None;
        }
        let (values, names) = (self.schedulers[0].values(), self.model.names());
        let bounds = values.reals.iter().flat_map(|reals| &reals.bounds);
        let unbounded =
            self.model.reals().iter().zip(bounds).enumerate().filter(|(_, it)| !it.0.domain.outer.is_bounded());
        let farthest = unbounded.max_by(|(_, a), (_, b)| a.1.magnitude().total_cmp(&b.1.magnitude()));
        self.escaped_real = farthest.map(|(place, (real, _))| names.of_real(real.var, place));
    }

    fn doubted_integer(&self) -> Option<String> {
        self.model.has_unbounded_variables().then_some(())?;
        let (is_exhausted, known) = (self.ended == Some(true), self.solutions + self.waiting.len() as u64);
        let bound = self.first_cost().map(|cost| [cost.bound]);
        let sought = match (&self.options.aim, &self.best) {
            _ if is_exhausted && known == 0 => Sought::Others(0),
            (Aim::Exactly(costs), _) => Sought::Ties(costs, is_exhausted.then_some(known)?),
            (Aim::Pareto, Some(_)) if is_exhausted => Sought::Undominated(&self.front),
            (Aim::Best | Aim::First, Some(best)) if is_exhausted && !self.is_near_enough && !best.is_empty() => {
                Sought::Cheaper(best)
            }
            _ => match (self.model.real_sense().zip(self.real_objective()), &bound) {
                (Some((maximize, objective)), _) => Sought::Below(objective.bound * if maximize { -1.0 } else { 1.0 }),
                (None, Some(bound)) if !matches!(self.options.aim, Aim::Any) => Sought::Cheaper(bound),
                _ => Sought::Others(is_exhausted.then_some(known)?),
            },
        };
        let Doubt { variable, relaxation } = Arc::unwrap_or_clone(self.question().0).doubt(&sought)?;
        let is_refuted = relaxation.filter(|_| is_exhausted).is_some_and(|relaxation| self.refutes(relaxation));
        (!is_refuted).then_some(variable)
    }

    fn refutes(&self, model: Model) -> bool {
        let mut options =
            Options::default().first_solution().work_limit(self.options.params.range_proof_work + 2 * self.work());
        options.limits.handle.clone_from(&self.options.limits.handle);
        options.limits.time = self.time_left();
        Search::new(Arc::new(model), options)
            .is_ok_and(|mut search| search.next_solution().is_none() && search.status() == Status::Infeasible)
    }
}
