//! The order in which the tree is explored.
//!
//! A move is a series of runs. Each run is a depth-first search from the top, which may assume some facts, give up
//! after some failures, and cut off nodes.

mod best_first;
mod branch_and_cut;
mod discrepancy;
mod lns;
mod path;
mod sequence;

pub use best_first::HybridBestFirst;
pub(crate) use branch_and_cut::BranchAndCut;
pub use discrepancy::{DepthBoundedDiscrepancy, LimitedDiscrepancy};
pub use lns::{ExplanationGuided, Lns, Neighbourhood, PropagationGuided, RandomNeighbourhood, TimeWindow};
pub(crate) use lns::{Reordering, Segment};
pub use path::{Path, Step};
pub use sequence::InSequence;

use super::{Decision, Node};
use crate::model::AnyVar;

/// Plans the runs of a search. A closure `|last: Option<RunEnd>, top: &mut Node| -> Option<Run>` is one.
///
/// The search ends by itself when a run that assumes nothing is exhausted. No solution is ever given twice.
pub trait Move: Send + Sync {
    /// The next run, given how the last one ended, or `None` to end the search.
    fn next_run(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Run>;

    /// Whether to explore below the node that `path` leads to. It is asked only in a run that [cuts](Run::cutting).
    fn admits(&mut self, _path: Path) -> bool {
        true
    }

    /// Whether its runs so far have together exhausted the whole tree. The search trusts this.
    fn is_complete(&self) -> bool {
        false
    }

    /// A lower bound on [`Node::least_cost`] in all that is still to explore. The search trusts this.
    fn least_cost(&self) -> Option<i64> {
        None
    }

    /// The variables that it reads. Only the named expressions among them must be listed.
    fn variables(&self) -> Vec<AnyVar> {
        Vec::new()
    }
}

impl<F: FnMut(Option<RunEnd>, &mut Node) -> Option<Run> + Send + Sync> Move for F {
    fn next_run(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Run> {
        self(last, top)
    }
}

/// One depth-first search from the top.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Run {
    pub(crate) assumed: Vec<Decision>,
    pub(crate) kept: Vec<Decision>,
    pub(crate) failure_limit: Option<u64>,
    pub(crate) work_limit: Option<u64>,
    pub(crate) cuts: bool,
}

impl Run {
    /// A run of the whole tree.
    pub fn new() -> Run {
        Run::default()
    }

    /// Looks only where all of `facts` hold.
    pub fn assuming(mut self, facts: impl IntoIterator<Item = Decision>) -> Run {
        self.assumed.extend(facts);
        self
    }

    /// Assumes each of `facts` in turn, unless it contradicts those before it.
    pub fn keeping(mut self, facts: impl IntoIterator<Item = Decision>) -> Run {
        self.kept.extend(facts);
        self
    }

    /// Gives up after this many failures.
    pub fn failure_limit(self, failures: u64) -> Run {
        Run { failure_limit: Some(failures.max(1)), ..self }
    }

    /// Asks [`Move::admits`] at each node.
    pub fn cutting(self) -> Run {
        Run { cuts: true, ..self }
    }
}

/// How a run ended.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum RunEnd<'a> {
    /// Nothing new is left under its assumptions.
    Exhausted,
    /// It ran to its end, but cut off some nodes.
    Incomplete,
    /// There is a better solution. Another thread may have found it.
    Improved,
    /// It reached its failure limit, at the end of this path.
    Interrupted(Path<'a>),
}

/// One run of the whole tree, with no neighbourhoods.
#[derive(Clone, Copy, Debug, Default)]
pub struct DepthFirst;

impl Move for DepthFirst {
    fn next_run(&mut self, last: Option<RunEnd>, _: &mut Node) -> Option<Run> {
        (!matches!(last, Some(RunEnd::Incomplete))).then(Run::new)
    }
}
