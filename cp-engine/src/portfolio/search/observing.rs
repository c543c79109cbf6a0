//! What a search tells its observers, and what they can ask of it.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Search;
use crate::accounts::Efforts;
use crate::kernel::propagation::Budget;
use crate::model::{Error, ErrorKind, Model, Origin};
use crate::portfolio::presolved::Presolved;
use crate::portfolio::scheduler::Scheduler;
use crate::portfolio::{Contribution, Options};
use crate::presolve::PresolveSummary;
use crate::tree_search::{Operator, StopHandle, describe};

impl Search {
    /// The model that it searches.
    #[doc(hidden)]
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// How many threads it started with.
    #[doc(hidden)]
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// What is left of its time limit, if it has one.
    #[doc(hidden)]
    pub fn time_left(&self) -> Option<Duration> {
        self.deadline.map(|deadline| deadline.saturating_duration_since(Instant::now()))
    }

    /// What presolve did, if it ran.
    #[doc(hidden)]
    pub fn presolve_summary(&self) -> Option<&PresolveSummary> {
        self.presolve_summary.as_ref()
    }

    /// The model as a search with these options has it after presolve, as text for people. The format is not stable.
    ///
    /// # Errors
    /// What [`Options::check`] gives, or [`ErrorKind::Stopped`] if a stop handle is used first.
    pub fn presolved(model: &Model, options: &Options) -> Result<String, Error> {
        options.check(model)?;
        let budget = Budget::new(None, options.limits.handle.iter().map(StopHandle::flag).collect());
        let Presolved { flat, summary, .. } = Presolved::new(model, options, &budget)?.ok_or(ErrorKind::Stopped)?;
        Ok(summary.map(|summary| format!("// {summary}\n")).unwrap_or_default() + &flat.describe(model))
    }

    /// What each line has cost so far. It is all zero unless the search is [metered](crate::Options::meter).
    #[doc(hidden)]
    pub fn efforts(&self) -> Efforts {
        let mut efforts = self.earlier_efforts.clone();
        self.schedulers.iter().for_each(|scheduler| scheduler.add_efforts(&mut efforts));
        efforts
    }

    /// What each subsolver has done so far, on all threads together.
    #[doc(hidden)]
    pub fn contributions(&self) -> Vec<Contribution> {
        let mut totals = self.earlier_contributions.clone();
        for part in self.schedulers.iter().flat_map(Scheduler::contributions) {
            match totals.iter_mut().find(|total| total.name == part.name) {
                Some(total) => {
                    total.work += part.work;
                    total.solutions += part.solutions;
                    total.bounds += part.bounds;
                }
                None => totals.push(part),
            }
        }
        totals
    }

    /// The name of the subsolver that proved the bound of the objective, once the search has run.
    #[doc(hidden)]
    pub fn bound_subsolver(&self) -> Option<&'static str> {
        self.bound.map(|bound| bound.1)
    }

    /// Tells the observers that it has stopped, unless they know.
    #[doc(hidden)]
    pub fn tell_of_stop(&mut self) {
        if self.options.observers.take_stop() {
            self.options.observers.each(|observer| observer.stop(self));
        }
    }

    pub(super) fn tell_of_work(&mut self) {
        let (work, bound) = (self.work(), self.bound.map(|bound| bound.0));
        if self.options.observers.take_tick(work, bound, self.options.params.tick_work) {
            self.options.observers.each(|observer| observer.tick(self));
        }
    }

    /// A model whose constraints are just what this search must satisfy, and the handle that stops it.
    pub(crate) fn question(&self) -> (Arc<Model>, Option<StopHandle>) {
        let (options, handle) = (&self.options, self.options.limits.handle.clone());
        if options.disabled.is_empty() && options.assumptions.is_empty() {
            return (self.model.clone(), handle);
        }
        let (mut model, names) = (self.model.without(&options.disabled), self.model.names());
        for (fact, x) in options.assumptions.iter().filter_map(|fact| Some((fact, self.model.as_int(fact.variable()?))))
        {
            let constraint = match fact.operator() {
                Operator::Assign => x.eq(fact.value()),
                Operator::Remove => x.ne(fact.value()),
                Operator::Split => x.le(fact.value()),
                Operator::ReverseSplit => x.ge(fact.value()),
            };
            model.post_at(
                Origin::new("", "", 0).with_label(format!("assumed: {}", describe(&names, *fact))),
                constraint,
            );
        }
        (Arc::new(model), handle)
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.tell_of_stop();
        }
    }
}
