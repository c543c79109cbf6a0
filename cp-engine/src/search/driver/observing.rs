//! What a search tells its observers, and what they can ask of it.

use std::cell::LazyCell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::Search;
use crate::accounts::Efforts;
use crate::model::{Model, Origin};
use crate::search::trace::describe;
use crate::search::{Operator, StopHandle};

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

    /// What each line has cost so far. It is all zero unless the search is [metered](crate::Options::meter).
    #[doc(hidden)]
    pub fn efforts(&self) -> Efforts {
        let mut efforts = self.earlier_efforts.clone();
        self.workers.iter().for_each(|worker| worker.add_efforts(&mut efforts));
        efforts
    }

    /// Tells the observers that it has stopped, unless they know.
    #[doc(hidden)]
    pub fn tell_of_stop(&mut self) {
        if self.options.observers.take_stop() {
            self.options.observers.each(|observer| observer.stop(self));
        }
    }

    pub(super) fn tell_of_work(&mut self) {
        let work = self.workers.iter().map(|worker| worker.node.engine.budget.work()).sum();
        if self.options.observers.take_tick(work) {
            self.options.observers.each(|observer| observer.tick(self));
        }
    }

    pub(super) fn admit_listeners(&mut self) {
        let names = LazyCell::new(|| Arc::new(self.model.names()));
        for (thread, worker) in self.workers.iter_mut().enumerate().filter(|_| self.options.accounts.is_some()) {
            let mut listeners = Vec::new();
            self.options.observers.each(|observer| listeners.extend(observer.listener(thread, self.threads)));
            if !listeners.is_empty() {
                worker.admit(listeners, self.model.clone(), Arc::clone(&names));
            }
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
