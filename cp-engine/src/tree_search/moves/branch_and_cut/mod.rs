//! Branch and cut: a best-bound search on the relaxation, which takes turns with heuristics that look for solutions.

mod heuristics;

use heuristics::Heuristics;

use super::{HybridBestFirst, Move, Run, RunEnd};
use crate::relaxation::Rule;
use crate::tree_search::{Method, Node};

pub(crate) struct BranchAndCut {
    tree: HybridBestFirst,
    heuristics: Heuristics,
    /// Whether the last run was of the tree.
    is_in_tree: bool,
    has_started: bool,
    /// The work when that run began.
    started_at: u64,
    /// Whether nearly all its work goes to the heuristics, as another thread has the proof.
    seeks_solutions: bool,
    /// Whether its first run must be left to hints.
    has_hints: bool,
}

impl BranchAndCut {
    pub fn new(method: &Method) -> BranchAndCut {
        let ((tree, heuristics), seeks_solutions) = (Default::default(), method.seeks_solutions);
        let has_hints = !method.hints.is_empty();
        BranchAndCut {
            tree,
            heuristics,
            is_in_tree: false,
            has_started: false,
            started_at: 0,
            seeks_solutions,
            has_hints,
        }
    }

    fn tree_run(&mut self, top: &Node) -> Option<Run> {
        if top.params().relaxation_best_bound {
            return self.tree.best_run(top);
        }
        // The root stays the only open node. Each run is as long as all before it, so one of them ends the search.
        Some(Run::new().failure_limit(1 + top.stats.failures))
    }
}

impl Move for BranchAndCut {
    fn next_run(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Run> {
        let work = top.work() - std::mem::replace(&mut self.started_at, top.work());
        if !std::mem::replace(&mut self.has_started, true) {
            self.tree.review(None, top);
            // The heuristics start with as much work as the root took.
            self.heuristics.grant(top.relaxation.as_ref().map_or(0, |relaxation| relaxation.work()) as f64);
        } else if self.is_in_tree {
            self.tree.review(last, top);
            let share = if self.seeks_solutions { top.params().most_share } else { self.heuristics.share(top) };
            self.heuristics.grant(share * work as f64);
        } else {
            self.heuristics.review(last, work, top.params());
        }
        if self.tree.is_complete() {
            return None;
        }
        let heuristic = if std::mem::take(&mut self.has_hints) { None } else { self.heuristics.next_run(top) };
        self.is_in_tree = heuristic.is_none();
        let (run, rule) = heuristic.or_else(|| Some((self.tree_run(top)?, Rule::Reliability)))?;
        top.relaxation.iter_mut().for_each(|relaxation| relaxation.start_run(rule.clone(), &top.engine));
        Some(run)
    }

    fn is_complete(&self) -> bool {
        self.tree.is_complete()
    }

    fn least_cost(&self) -> Option<i64> {
        self.tree.least_cost()
    }
}
