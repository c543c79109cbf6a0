//! Watching a whole search, from between its slices of work. The search loop pays nothing for it.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use super::{Event, Scene, Search, Solution};

/// The work between two ticks: well under a millisecond.
const WORK_BETWEEN_TICKS: u64 = 1 << 17;

/// Watches a search from the thread that asks it for solutions.
pub trait Observer: Send {
    /// What is to hear the steps of `thread`, one of `threads`, if anything. The search must be
    /// [metered](super::Options::meter) for it to be asked.
    fn listener(&mut self, _thread: usize, _threads: usize) -> Option<Box<dyn Listener>> {
        None
    }

    /// Hears that some work has been done.
    fn tick(&mut self, _search: &Search) {}

    /// Hears of a solution that is about to be given out.
    fn solution(&mut self, _solution: &Solution, _search: &Search) {}

    /// Whether the next solution must be built for it, even if the caller only counts.
    fn wants_solution(&self) -> bool {
        false
    }

    /// Hears that the search has ended, has been stopped, or is being dropped.
    fn stop(&mut self, _search: &Search) {}
}

/// Hears the steps of one thread.
pub trait Listener: Send {
    /// Hears of `event`. After a `Break` it hears no more, and costs nothing.
    fn hear(&mut self, event: Event, scene: &Scene) -> ControlFlow<()>;

    /// Whether it reads [`Scene::changes`].
    fn wants_changes(&self) -> bool {
        false
    }
}

#[derive(Clone, Default)]
pub(super) struct Observers {
    all: Vec<Arc<Mutex<dyn Observer>>>,
    work_at_tick: u64,
    /// Whether they have heard of a stop, and of nothing since.
    has_stopped: bool,
}

impl Observers {
    pub fn add(&mut self, observer: impl Observer + 'static) {
        self.all.push(Arc::new(Mutex::new(observer)));
    }

    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn each(&self, mut tell: impl FnMut(&mut dyn Observer)) {
        for observer in &self.all {
            tell(&mut *observer.lock().unwrap_or_else(PoisonError::into_inner));
        }
    }

    pub fn want_solution(&self) -> bool {
        let mut wanted = false;
        self.each(|observer| wanted |= observer.wants_solution());
        wanted
    }

    /// Notes that the search has gone on, to `work` in all, and tells whether a tick is due.
    pub fn take_tick(&mut self, work: u64) -> bool {
        self.has_stopped = false;
        let is_due = work.abs_diff(self.work_at_tick) >= WORK_BETWEEN_TICKS;
        self.work_at_tick = if is_due { work } else { self.work_at_tick };
        is_due
    }

    /// Whether a stop is news.
    pub fn take_stop(&mut self) -> bool {
        !std::mem::replace(&mut self.has_stopped, true)
    }
}
