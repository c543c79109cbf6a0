//! Core-guided search: raises the bound of an objective that is a sum (Andres and others, 2012; Gange and others, 2020).

mod exclusions;
mod objective;

use objective::Reformulation;

use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::tree_search::{Node, Report, Run, RunEnd};

#[derive(Default)]
pub(crate) struct Cores {
    objective: Option<Reformulation>,
    /// The gap before the first run of this turn.
    first_gap: Option<i128>,
    /// What this turn has gained, once its runs are over.
    gain: Option<Gain>,
}

impl Cores {
    /// The next run, unless the turn is over.
    fn plan(&mut self, last: Option<RunEnd>, top: &mut Node, end: u64) -> Option<Run> {
        self.objective = self.objective.take().or_else(|| Reformulation::new(top));
        let Some(objective) = &mut self.objective else {
            self.gain = Some(Gain::Hopeless);
            return None;
        };
        let Some(first_gap) = self.first_gap else {
            self.first_gap = Some(objective.gap(top));
            objective.relax_exclusions(top);
            return Some(Run { work_limit: Some(end.saturating_sub(top.work())), ..objective.run(top) });
        };
        objective.review(last, top);
        if top.work() < end {
            return Some(Run { work_limit: Some(end - top.work()), ..objective.run(top) });
        }
        let closed = first_gap - objective.gap(top);
        self.gain = Some(Gain::of(i128::from(top.params().core_gain_parts) * closed >= first_gap));
        objective.post(&mut top.engine);
        None
    }
}

impl Subsolver for Cores {
    fn name(&self) -> &'static str {
        "cores"
    }

    fn start_turn(&mut self, shared: &Shared, earned: u64, _: &dyn Loader) -> Option<u64> {
        (self.first_gap, self.gain) = (None, None);
        shared.is_stalled.then_some(earned)
    }

    fn work(&mut self, Shared { tree, .. }: &mut Shared, left: u64, slice: u64, _: &dyn Loader) -> Outcome {
        let end = tree.node.work().saturating_add(left);
        // What it posts last is propagated in its own turn, so that the bound which follows counts as its own.
        match (self.gain, tree.steer(slice, |last, top| self.gain.is_none().then(|| self.plan(last, top, end))?)) {
            (Some(gain), Report::Idle) => Outcome::TurnOver(gain),
            (_, report) => Outcome::Report(report),
        }
    }
}

#[cfg(test)]
mod tests;
