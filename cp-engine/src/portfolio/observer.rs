//! The one way to watch a search. An observer cannot change it, and with none the search loop tests one flag.

use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Search, Solution};
use crate::model::Model;
use crate::tree_search::{Event, StepView, TreeSearch};

/// Which tree search a step is of.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct TreeId {
    /// Its thread, from 0.
    pub thread: usize,
    /// How many threads there are.
    pub threads: usize,
    /// The subsolver that has it, if it takes turns with the thread's first. It then has no start or close of its own.
    pub companion: Option<&'static str>,
}

/// How closely an observer follows a tree search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    /// It hears each [`Event`].
    Steps,
    /// It also reads [`StepView::changes`].
    Changes,
}

/// Watches a search. It hears of steps on the thread that takes them, and of the rest on the one that asks for solutions.
pub trait Observer: Send {
    /// Hears of a new tree search, and says whether it wants the steps of that.
    fn follow(&mut self, _tree: TreeId) -> Option<Detail> {
        None
    }

    /// Hears of a step. After a `Break` it hears no more of that tree, and costs it nothing.
    fn step(&mut self, _tree: TreeId, _event: Event, _view: &mut StepView) -> ControlFlow<()> {
        ControlFlow::Break(())
    }

    /// Hears that some work has been done, or that the bound has moved.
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

fn lock<'a>(observer: &'a Mutex<dyn Observer + 'static>) -> MutexGuard<'a, dyn Observer + 'static> {
    observer.lock().unwrap_or_else(PoisonError::into_inner)
}

#[derive(Clone, Default)]
pub(crate) struct Observers {
    all: Vec<Arc<Mutex<dyn Observer>>>,
    /// The work and the bound at the last tick.
    at_tick: (u64, Option<i64>),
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
        self.all.iter().for_each(|observer| tell(&mut *lock(observer)));
    }

    /// Has `tree` tell its steps to those that want them.
    pub fn follow(&self, id: TreeId, tree: &mut TreeSearch, model: &Arc<Model>) {
        let follower = |observer: &Arc<Mutex<dyn Observer>>| Some((lock(observer).follow(id)?, observer.clone()));
        let mut followers: Vec<_> = self.all.iter().filter_map(follower).collect();
        if followers.is_empty() {
            return;
        }
        let wants_changes = followers.iter().any(|follower| follower.0 == Detail::Changes);
        let hook = move |event: Event, view: &mut StepView| {
            if !(id.companion.is_some() && matches!(event, Event::Start | Event::Close)) {
                followers.retain(|(_, observer)| lock(observer).step(id, event, view).is_continue());
            }
            !followers.is_empty()
        };
        tree.watch(Box::new(hook), model.clone(), wants_changes);
    }

    pub fn want_solution(&self) -> bool {
        self.all.iter().any(|observer| lock(observer).wants_solution())
    }

    /// Notes that the search has gone on, to `work` in all and to `bound`, and tells whether a tick is due.
    pub fn take_tick(&mut self, work: u64, bound: Option<i64>, interval: u64) -> bool {
        self.has_stopped = false;
        let is_due = work.abs_diff(self.at_tick.0) >= interval || bound != self.at_tick.1;
        self.at_tick = if is_due { (work, bound) } else { self.at_tick };
        is_due
    }

    /// Whether a stop is news.
    pub fn take_stop(&mut self) -> bool {
        !std::mem::replace(&mut self.has_stopped, true)
    }
}
