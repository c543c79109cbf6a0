//! Why a model has no solution, what to give up, why not, and how.
//!
//! Each question gets engines of its own, in which constraints are under Booleans that can be assumed or not. So a
//! model that is never asked about pays nothing.

mod conflicts;
mod prover;
mod relaxation;
mod report;

use std::sync::Arc;
use std::time::{Duration, Instant};

pub use conflicts::Conflicts;
pub use relaxation::Relaxation;
pub use report::Conflict;

use crate::kernel::propagation::Budget;
use crate::model::{Error, ErrorKind, Model, Origin, Variable};
use crate::params::Params;
use crate::portfolio::{Assignment, Options, Search};
pub use crate::tree_search::{Chain, Inference};
use crate::tree_search::{Decision, StopHandle};

type Price = Arc<dyn Fn(&Origin) -> Option<u64> + Send + Sync>;

/// Questions about one model. Each fails with [`ErrorKind::Stopped`] if a limit comes before any answer.
#[derive(Clone)]
#[must_use]
pub struct Inquiry {
    model: Arc<Model>,
    time_limit: Option<Duration>,
    handle: Option<StopHandle>,
    by_label: bool,
    background: Vec<String>,
    price: Option<Price>,
    params: Arc<Params>,
}

impl Inquiry {
    /// Questions about `model`, with no limit.
    pub fn new(model: Arc<Model>) -> Inquiry {
        let (background, params) = (Vec::new(), Params::shared_default());
        Inquiry { model, time_limit: None, handle: None, by_label: false, background, price: None, params }
    }

    /// The same with the [small parameters](Params::shrink) of tests.
    #[cfg(test)]
    pub(crate) fn shrunk(model: Arc<Model>) -> Inquiry {
        let mut inquiry = Inquiry::new(model);
        Arc::make_mut(&mut inquiry.params).shrink();
        inquiry
    }

    /// Questions about what `search` was asked: without the constraints that it leaves out, with its assumptions as
    /// constraints, and with its stop handle.
    #[doc(hidden)]
    pub fn about(search: &Search) -> Inquiry {
        let (model, handle) = search.question();
        Inquiry { handle, ..Inquiry::new(model) }
    }

    /// Gives each question this long. It is then answered as well as it can be by that time.
    pub fn time_limit(self, limit: Duration) -> Inquiry {
        Inquiry { time_limit: Some(limit), ..self }
    }

    /// Stops as the time limit does, when `handle` is used.
    pub fn stop_handle(self, handle: &StopHandle) -> Inquiry {
        Inquiry { handle: Some(handle.clone()), ..self }
    }

    /// Finds a minimal set of labels first, and then a minimal set of the constraints that have them.
    pub fn by_label(self) -> Inquiry {
        Inquiry { by_label: true, ..self }
    }

    /// Never blames or drops the constraints that have this label.
    pub fn background(mut self, label: &str) -> Inquiry {
        self.background.push(label.into());
        self
    }

    /// What it costs to drop each constraint in a [relaxation](Inquiry::relaxation), or `None` if it must stay. The
    /// default is 1.
    pub fn prices(self, price: impl Fn(&Origin) -> Option<u64> + Send + Sync + 'static) -> Inquiry {
        Inquiry { price: Some(Arc::new(price)), ..self }
    }

    /// A minimal set of constraints that cannot hold together, or `None` if there is a solution.
    ///
    /// # Errors
    /// If the model or a setting is wrong, or a limit comes first.
    pub fn conflict(&self) -> Result<Option<Conflict>, Error> {
        self.conflicts().next().transpose()
    }

    /// Every minimal conflict, each once, lazily. There may be very many.
    pub fn conflicts(&self) -> Conflicts {
        Conflicts::new(self.clone())
    }

    /// A minimal set of constraints that rules out what `wish` posts, or `None` if nothing does.
    ///
    /// # Errors
    /// As [`conflict`](Inquiry::conflict), or if the wish is wrong.
    pub fn why_not(&self, wish: impl FnOnce(&mut Model)) -> Result<Option<Conflict>, Error> {
        let mut model = Model::clone(&self.model);
        model.transaction(wish)?;
        model.make_background_from(self.model.origins().count());
        let conflict = Inquiry { model: Arc::new(model), ..self.clone() }.conflict()?;
        Ok(conflict.map(|conflict| Conflict { is_about_wish: true, ..conflict }))
    }

    /// Why `x` cannot be `value`.
    ///
    /// # Errors
    /// As [`why_not`](Inquiry::why_not).
    pub fn why_not_value(&self, x: impl Variable, value: i64) -> Result<Option<Conflict>, Error> {
        self.why_not_assignment(&Assignment::new().set(x, value))
    }

    /// Why no solution has these values.
    ///
    /// # Errors
    /// As [`why_not`](Inquiry::why_not).
    pub fn why_not_assignment(&self, assignment: &Assignment) -> Result<Option<Conflict>, Error> {
        let pairs = assignment.exact_pairs()?;
        self.why_not(|model| pairs.iter().for_each(|&(x, value)| model.post(model.as_int(x).eq(value))))
    }

    /// Why the first objective cannot be better than `value`.
    ///
    /// # Errors
    /// As [`why_not`](Inquiry::why_not), or if there is no objective.
    pub fn why_not_better(&self, value: i64) -> Result<Option<Conflict>, Error> {
        let mut demanded = Ok(());
        let conflict = self.why_not(|model| demanded = model.demand_better_than(value));
        demanded?;
        conflict
    }

    /// How propagation alone, with no search, comes to `fact`, or `None` if it does not.
    ///
    /// # Errors
    /// If the model or the variable is wrong, or a limit comes first.
    pub fn how(&self, fact: Decision) -> Result<Option<Chain>, Error> {
        self.traced(Some(fact))
    }

    /// How propagation alone comes to a contradiction, or `None` if it does not.
    ///
    /// # Errors
    /// If the model is wrong, or a limit comes first.
    pub fn how_it_fails(&self) -> Result<Option<Chain>, Error> {
        self.traced(None)
    }

    fn traced(&self, fact: Option<Decision>) -> Result<Option<Chain>, Error> {
        let options = self.options(self.deadline()).project(fact.and_then(Decision::variable)).trace(|_, _| {});
        let answer = Search::new(self.model.clone(), options)?.trace_top(|trace| match fact {
            Some(fact) => trace.how(fact),
            None => trace.how_it_failed(),
        });
        answer.ok_or(ErrorKind::Stopped.into())
    }

    fn deadline(&self) -> Option<Instant> {
        self.time_limit.and_then(|limit| Instant::now().checked_add(limit))
    }

    fn budget(&self, deadline: Option<Instant>) -> Budget {
        Budget::new(deadline, self.handle.iter().map(StopHandle::flag).collect())
    }

    fn options(&self, deadline: Option<Instant>) -> Options {
        let left = deadline.map_or(Duration::MAX, |deadline| deadline.saturating_duration_since(Instant::now()));
        let options = Options::default().with_params(&self.params);
        self.handle.iter().fold(options.time_limit(left), Options::stop_handle)
    }

    /// The places of the constraints that may be blamed.
    fn suspects(&self) -> Result<Vec<usize>, Error> {
        self.background.iter().fold(Options::default(), |options, label| options.disable(label)).check(&self.model)?;
        let is_suspect = |place: &usize| {
            let is_excused = self.background.iter().any(|label| self.model.origin(*place).is_under(label));
            self.model.is_blamable(*place) && self.model.is_guardable(*place) && !is_excused
        };
        Ok((0..self.model.origins().count()).filter(is_suspect).collect())
    }
}

impl std::fmt::Debug for Inquiry {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Inquiry").field("time_limit", &self.time_limit).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests;
