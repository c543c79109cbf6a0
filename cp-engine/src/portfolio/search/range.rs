//! Withdraws what a search has claimed, if that rests on the engine's range and not on the model.

use std::sync::Arc;

use super::Search;
use crate::kernel::propagation::Budget;
use crate::model::{Model, Valuation};
use crate::portfolio::{Options, Status};
use crate::tree_search::{Aim, StopHandle};
use crate::unbounded::{Doubt, Sought};

/// A real this large has been stopped by the floats, and not by the model.
const HUGE: f64 = 1e300;

impl Search {
    /// The name of a variable with no stated bound, if the search could not show that its result holds for values beyond
    /// its own range. It then claims no optimum, no bound, no infeasibility, and no end of the solutions.
    pub fn unbounded_variable(&self) -> Option<&str> {
        self.unbounded.as_deref()
    }

    /// Whether it is proved that every solution has a better one. That is tried for linear objectives and constraints.
    /// [`unbounded_variable`](Search::unbounded_variable) then names a variable that takes part.
    pub fn is_unbounded(&self) -> bool {
        self.is_unbounded
    }

    /// Looks over the claims of a search that has ended or stopped.
    pub(super) fn review_range(&mut self) {
        if std::mem::replace(&mut self.is_reviewed, true) {
            return;
        }
        let escape = self.real_standing().and_then(|standing| standing.escape);
        let escaped = escape.map(|place| self.model.names().of_real(self.model.reals[place].var, place));
        self.unbounded = escaped.or_else(|| self.escaped_real.clone()).or_else(|| self.doubted_integer());
        self.is_unbounded = escape.is_some() || (self.unbounded.is_some() && self.has_improving_direction());
        if self.unbounded.is_some() && self.ended.is_some() {
            (self.ended, self.is_near_enough) = (Some(false), false);
        }
    }

    fn has_improving_direction(&self) -> bool {
        let (params, limits) = (&self.options.params, &self.options.limits);
        let budget = Budget::new(self.deadline, limits.handle.iter().map(StopHandle::flag).collect());
        let mut budget = budget.with_most_work(Some(params.range_proof_work + 2 * self.work()));
        self.best.is_some() && self.question().0.has_improving_direction(params, &mut budget)
    }

    /// Notes whether the solution that has just been found owes its cost to the end of the floats.
    pub(super) fn note_escape(&mut self, values: &Valuation) {
        if values.reals.as_ref().and_then(|reals| reals.cost).is_none_or(|cost| cost.abs() < HUGE) {
            return self.escaped_real = None;
        }
        let names = self.model.names();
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
            (Aim::Best | Aim::First, Some(best))
                if is_exhausted && !self.is_near_enough && !best.is_empty() && self.model.real_sense().is_none() =>
            {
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
