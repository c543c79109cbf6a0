//! Adaptive large neighbourhood search (Shaw, 1998; Ropke and Pisinger, 2006), when an optimisation has stalled.

use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::model::AnyVar;
use crate::tree_search::{Lns, Node, PropagationGuided, RandomNeighbourhood, Reordering, Report, Run, RunEnd, Segment};

#[derive(Default)]
pub(crate) struct Neighbourhoods {
    lns: Option<Lns>,
    /// What has happened in this turn.
    has_run: bool,
    has_improved: bool,
}

impl Neighbourhoods {
    /// The next run, unless the turn is over.
    fn plan(&mut self, last: Option<RunEnd>, top: &mut Node, branched: &[AnyVar], end: u64) -> Option<Run> {
        let lns = self.lns.get_or_insert_with(|| suitable(branched, top));
        lns.review(last, top.params());
        self.has_improved |= matches!(last, Some(RunEnd::Improved));
        let is_over = std::mem::replace(&mut self.has_run, true) && top.work() >= end;
        (!is_over && !lns.is_empty()).then(|| lns.neighbourhood_run(top))
    }
}

/// The neighbourhoods that suit the model, on the variables that the user's branchers decide if there are any.
fn suitable(branched: &[AnyVar], top: &Node) -> Lns {
    let is_cost = |x: &AnyVar| top.loaded.costs.iter().any(|cost| cost.var() == top.view(x).var());
    let listed = if branched.is_empty() { &top.loaded.visible } else { branched };
    let variables: Vec<AnyVar> = listed.iter().copied().filter(|x| !is_cost(x) && top.value(x).is_none()).collect();
    let (mut lns, failures) = (Lns::new().adaptive(), top.params().lns_failures);
    for reordering in Reordering::both(top).into_iter().flatten() {
        lns = lns.with(reordering, failures);
    }
    if (4..=top.params().lns_most_guided).contains(&variables.len()) {
        lns = lns.with(PropagationGuided::reverse(&variables), failures);
    }
    if variables.len() >= 4 {
        lns = lns.with(RandomNeighbourhood::new(&variables), failures);
        lns = lns.with(Segment(variables), failures);
    }
    lns
}

impl Subsolver for Neighbourhoods {
    fn name(&self) -> &'static str {
        "neighbourhoods"
    }

    fn start_turn(&mut self, shared: &Shared, earned: u64, _: &dyn Loader) -> Option<u64> {
        (self.has_run, self.has_improved) = (false, false);
        shared.is_stalled.then_some(earned)
    }

    fn work(&mut self, Shared { tree, .. }: &mut Shared, left: u64, slice: u64, _: &dyn Loader) -> Outcome {
        let end = tree.node.work().saturating_add(left);
        let branched = if self.lns.is_none() { tree.branched_variables() } else { Vec::new() };
        match tree.steer(slice, |last, top| self.plan(last, top, &branched, end)) {
            Report::Idle if self.lns.as_ref().is_some_and(Lns::is_empty) => Outcome::TurnOver(Gain::Hopeless),
            Report::Idle => Outcome::TurnOver(Gain::of(self.has_improved)),
            report => Outcome::Report(report),
        }
    }
}
