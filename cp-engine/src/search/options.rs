//! What a search is asked to do.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use super::{Phase, Restarts};
use crate::model::{Error, Handle, Model, Variable};

/// The settings of a [`Search`](super::Search). The defaults need no tuning.
#[derive(Clone, Debug)]
#[must_use]
pub struct Options {
    pub(super) time_limit: Option<Duration>,
    pub(super) stop_flag: Option<Arc<AtomicBool>>,
    pub(super) seed: u64,
    pub(super) learning: bool,
    pub(super) strategy: Vec<Phase>,
    pub(super) free_search: bool,
    pub(super) restarts: Option<Restarts>,
    pub(super) hints: Vec<(Handle, i64)>,
}

impl Default for Options {
    fn default() -> Options {
        Options {
            time_limit: None,
            stop_flag: None,
            seed: 0,
            learning: true,
            strategy: Vec::new(),
            free_search: false,
            restarts: None,
            hints: Vec::new(),
        }
    }
}

impl Options {
    /// Stops this long after the search is made, even in the middle of propagation.
    pub fn time_limit(self, limit: Duration) -> Options {
        Options { time_limit: Some(limit), ..self }
    }

    /// Stops soon after `flag` is set.
    pub fn stop_flag(self, flag: Arc<AtomicBool>) -> Options {
        Options { stop_flag: Some(flag), ..self }
    }

    /// Seeds the random choices. The same seed gives the same search.
    pub fn seed(self, seed: u64) -> Options {
        Options { seed, ..self }
    }

    /// Whether to learn clauses from conflicts. It is on by default; enumeration is often faster without.
    pub fn learning(self, learning: bool) -> Options {
        Options { learning, ..self }
    }

    /// Branches by these phases in order. Variables that they leave out are still completed.
    pub fn strategy(self, strategy: Vec<Phase>) -> Options {
        Options { strategy, ..self }
    }

    /// Treats the strategy and the restarts as advice: the strategy alternates with the default search.
    pub fn free_search(self, free_search: bool) -> Options {
        Options { free_search, ..self }
    }

    /// When to restart. A strategy that is followed exactly does not, unless this says so.
    pub fn restarts(self, restarts: Restarts) -> Options {
        Options { restarts: Some(restarts), ..self }
    }

    /// Tries `value` first for `variable`. It need not be feasible.
    pub fn hint(mut self, variable: impl Variable, value: i64) -> Options {
        self.hints.push((variable.handle(), value));
        self
    }

    /// Whether a search of `model` can start with these options.
    ///
    /// # Errors
    /// The model's first fault, or a variable here that is not the model's.
    pub fn check(&self, model: &Model) -> Result<(), Error> {
        model.check()?;
        Ok(self.handles().into_iter().try_for_each(|handle| model.check_variable(handle))?)
    }

    /// The variables that the search steers by: the hinted ones, then those of each phase.
    pub(super) fn handles(&self) -> Vec<Handle> {
        let phased = self.strategy.iter().flat_map(|phase| &phase.variables);
        self.hints.iter().map(|hint| &hint.0).chain(phased).copied().collect()
    }
}
