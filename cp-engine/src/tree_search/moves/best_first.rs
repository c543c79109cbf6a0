//! Hybrid best-first search (Allouche and others, 2015).

use std::collections::BTreeMap;
use std::sync::Arc;

use super::{Move, Path, Run, RunEnd};
use crate::tree_search::{Decision, Node};

/// Runs depth first for some failures, then goes to the open node with the least cost. That raises the proven bound
/// sooner. The runs get longer while getting to their nodes takes over a tenth of the work.
#[derive(Clone, Debug, Default)]
pub struct HybridBestFirst {
    /// By least cost, and then the newest first, which is the deepest.
    open: BTreeMap<(i64, i64), OpenNode>,
    opened: i64,
    current: Option<(i64, OpenNode)>,
    doublings: u32,
    replayed: u64,
}

/// The first `length` of `facts`, and then `last`.
#[derive(Clone, Debug, Default)]
struct OpenNode {
    facts: Arc<[Decision]>,
    length: usize,
    last: Option<Decision>,
}

impl OpenNode {
    fn facts(&self) -> impl Iterator<Item = Decision> {
        self.facts[..self.length].iter().copied().chain(self.last)
    }
}

impl HybridBestFirst {
    /// The move, which is complete.
    pub fn new() -> HybridBestFirst {
        HybridBestFirst::default()
    }

    fn push(&mut self, cost: i64, node: OpenNode) {
        self.opened += 1;
        self.open.insert((cost, -self.opened), node);
    }

    /// Opens the other side of each decision on `path`, which started at `start`, and the node at its end.
    fn open_along(&mut self, path: Path, start: &OpenNode, mut cost: i64) {
        let facts: Arc<[Decision]> = start.facts().chain(path.steps().map(|step| step.fact())).collect();
        for (length, step) in (start.facts().count()..).zip(path.steps()) {
            cost = cost.max(step.least_cost().unwrap_or(cost));
            if !step.is_refutation() {
                self.push(cost, OpenNode { facts: facts.clone(), length, last: Some(step.fact().negated()) });
            }
        }
        self.push(cost, OpenNode { length: facts.len(), facts, last: None });
    }

    /// Learns from the end of its last run, or starts if there was none.
    pub(super) fn review(&mut self, last: Option<RunEnd>, top: &Node) {
        match (last, self.current.take()) {
            (None, _) => self.push(top.least_cost_or_rank().unwrap_or(0), OpenNode::default()),
            (Some(RunEnd::Interrupted(path)), Some((cost, node))) => self.open_along(path, &node, cost),
            (Some(RunEnd::Improved), Some((cost, node))) => self.push(cost, node),
            _ => {}
        }
    }

    /// A run from the open node with the least cost, if any can have a better solution.
    pub(super) fn best_run(&mut self, top: &Node) -> Option<Run> {
        let ((cost, _), node) = self.open.pop_first()?;
        if top.loaded.costs.first().is_some_and(|first| cost > top.engine.store.max(*first)) {
            self.open.clear();
            return None;
        }
        self.replayed += node.length as u64;
        let (params, doublings) = (top.params(), self.doublings);
        let is_wasteful = params.best_first_replay_parts * self.replayed > top.stats.nodes;
        self.doublings =
            if is_wasteful { (doublings + 1).min(params.best_first_doublings) } else { doublings.saturating_sub(1) };
        let run = Run::new().assuming(node.facts()).failure_limit(1 << self.doublings);
        self.current = Some((cost, node));
        Some(run)
    }
}

impl Move for HybridBestFirst {
    fn next_run(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Run> {
        self.review(last, top);
        self.best_run(top)
    }

    fn is_complete(&self) -> bool {
        self.open.is_empty() && self.current.is_none()
    }

    fn least_cost(&self) -> Option<i64> {
        self.current.as_ref().map(|current| current.0).or(self.open.first_key_value().map(|first| first.0.0))
    }
}
