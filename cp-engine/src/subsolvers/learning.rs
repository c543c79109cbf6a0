//! The search of the whole tree, which learns unless it is told not to. It is complete, and sets the others' pace.

use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::tree_search::{Node, Report, Run, RunEnd};

pub(crate) struct Learning {
    name: &'static str,
    /// It is switched off, and does only what the others cannot: find the first solution, and go on with the proof.
    only_helps: bool,
    /// The failures with no better solution after which it has stalled.
    patience: u64,
    /// The work of the tree search when it came back from its last stall.
    since: u64,
}

impl Learning {
    pub fn new(top: &Node, only_helps: bool) -> Learning {
        let name = if top.engine.store.is_learning() { "learning" } else { "plain" };
        Learning { name, only_helps, patience: if only_helps { 1 } else { top.params().stall_failures }, since: 0 }
    }

    /// The next run, unless it has stalled.
    fn plan(&mut self, last: Option<RunEnd>, top: &Node) -> Option<Run> {
        if top.incumbent.is_empty() {
            return Some(Run::new());
        }
        let params = top.params();
        let is_stalled = matches!(last, Some(RunEnd::Interrupted(_))) || top.work() - self.since >= params.stall_work;
        if is_stalled {
            self.patience = params.stall_most_failures.min(2 * self.patience);
        }
        let goes_on = !(is_stalled || self.only_helps && last.is_some());
        goes_on.then(|| Run { work_limit: Some(params.stall_work), ..Run::new().failure_limit(self.patience) })
    }
}

impl Subsolver for Learning {
    fn name(&self) -> &'static str {
        self.name
    }

    fn start_turn(&mut self, shared: &Shared, _: u64, _: &dyn Loader) -> Option<u64> {
        if shared.is_stalled {
            self.since = shared.tree.node.work();
        }
        Some(shared.tree.node.params().turn_work)
    }

    fn work(&mut self, shared: &mut Shared, left: u64, slice: u64, _: &dyn Loader) -> Outcome {
        let end = shared.tree.node.work() + left;
        let (until, was_following) = (shared.tree.node.work() + left.min(slice), shared.tree.is_following_hints());
        // It follows hints step by step, to give way as soon as one fails: local search keeps more of the others.
        let report = loop {
            let (before, tree) = (shared.tree.node.work(), &mut shared.tree);
            let report = tree.steer(if was_following { 1 } else { until - before }, |last, top| self.plan(last, top));
            if report != Report::Paused
                || !tree.is_following_hints()
                || !(before + 1..until).contains(&tree.node.work())
            {
                break report;
            }
        };
        shared.is_stalled = report == Report::Idle;
        let is_over = shared.tree.node.work() >= end || (was_following && shared.tree.has_broken_hints());
        if shared.is_stalled || (report == Report::Paused && is_over) {
            return Outcome::TurnOver(Gain::Nothing);
        }
        Outcome::Report(report)
    }
}
