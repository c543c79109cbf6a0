//! What can stop a search early.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Node, Stats};

/// The limit that stopped a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Limit {
    /// The time limit.
    Time,
    /// The number of solutions.
    Solutions,
    /// The number of nodes.
    Nodes,
    /// The number of failures.
    Failures,
    /// The number of backtracks.
    Backtracks,
    /// The number of restarts.
    Restarts,
    /// The memory limit.
    Memory,
    /// The best solution is within the target gap of the bound.
    Gap,
    /// The user's own test.
    Custom,
    /// A [`StopHandle`].
    Handle,
    /// A part of the search was at fault, as the search's `error` says. It cannot be resumed.
    Error,
}

/// Stops a search from another thread, or from a Ctrl-C handler. Its clones are the same handle.
#[derive(Clone, Debug, Default)]
pub struct StopHandle(pub(crate) Arc<AtomicBool>);

impl StopHandle {
    /// A handle that has not been used.
    pub fn new() -> StopHandle {
        StopHandle::default()
    }

    /// Stops every search that has this handle, within a moment. Resuming one clears the handle.
    pub fn stop(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    pub(crate) fn flag(&self) -> Arc<AtomicBool> {
        self.0.clone()
    }

    /// Whether it has been used.
    pub fn is_stopped(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// A handle that stops when `flag` is set, as a signal handler can do.
impl From<Arc<AtomicBool>> for StopHandle {
    fn from(flag: Arc<AtomicBool>) -> StopHandle {
        StopHandle(flag)
    }
}

pub(crate) type Test = Arc<dyn Fn(&Node) -> bool + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Limits {
    pub time: Option<Duration>,
    pub handle: Option<StopHandle>,
    pub solutions: Option<u64>,
    pub gap: Option<f64>,
    /// Units of work. Unlike the counts, this holds inside propagation.
    pub work: Option<u64>,
    /// Those that each thread checks for itself, after each step.
    pub counts: Vec<(Limit, u64)>,
    pub tests: Vec<Test>,
}

impl Limits {
    /// A limit that a thread has reached, counting from when it had done the work `before`.
    #[inline]
    pub fn reached(&self, node: &Node, before: &Stats) -> Option<Limit> {
        if self.counts.is_empty() && self.tests.is_empty() {
            return None;
        }
        let count = |of: fn(&Stats) -> u64| of(&node.stats) + of(&node.elsewhere.stats) - of(before);
        let used = |limit: Limit| match limit {
            Limit::Nodes => count(|stats| stats.nodes),
            Limit::Failures => count(|stats| stats.failures),
            Limit::Backtracks => count(|stats| stats.backtracks),
            Limit::Restarts => count(|stats| stats.restarts),
            _ => node.bytes() as u64,
        };
        let counted = self.counts.iter().find(|(limit, most)| used(*limit) >= *most).map(|count| count.0);
        counted.or_else(|| self.tests.iter().any(|test| test(node)).then_some(Limit::Custom))
    }

    /// The memory that the whole search may take.
    pub fn most_bytes(&self) -> Option<usize> {
        self.counts.iter().find(|count| count.0 == Limit::Memory).map(|count| count.1.try_into().unwrap_or(usize::MAX))
    }

    /// Whether it may take so much.
    pub fn has_room_for(&self, bytes: usize) -> bool {
        self.most_bytes().is_none_or(|most| bytes < most)
    }
}
