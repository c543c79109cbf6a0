//! The default move: depth first, with large neighbourhoods when an optimisation stalls.

use super::lns::{Reordering, Segment};
use super::{DepthFirst, Lns, Move, PropagationGuided, RandomNeighbourhood, Run, RunEnd};
use crate::model::AnyVar;
use crate::search::Node;

/// The failures with no better solution after which the search has stalled.
const PATIENCE: u64 = 2000;
/// A large model may neither fail nor gain much for long. A turn on its whole tree ends after this much work.
const LONGEST_TURN: u64 = 1 << 28;
const NEIGHBOURHOOD_FAILURES: u64 = 100;
/// The least and the most work for neighbourhoods, for each unit of work on the whole tree.
const SHARES: (f64, f64) = (0.1, 8.0);
/// Watching propagation takes time in the square of the number of variables.
const MAX_GUIDED: usize = 1000;

/// The two kinds of run take turns. Neighbourhoods get a larger share of the work after a turn in which they improved,
/// and a smaller one after a turn in which they did not.
pub(in crate::search) struct Automatic {
    /// What the user's branchers decide, if there are any.
    variables: Vec<AnyVar>,
    lns: Option<Lns>,
    share: f64,
    least_share: f64,
    turn: Turn,
}

enum Turn {
    Whole { since: u64 },
    Neighbourhoods { until: u64, improved: bool },
}

impl Automatic {
    pub fn new(variables: Vec<AnyVar>, favours_lns: bool) -> Automatic {
        let (share, least_share) = if favours_lns { (SHARES.1, SHARES.1 / 2.0) } else { (1.0, SHARES.0) };
        Automatic { variables, lns: None, share, least_share, turn: Turn::Whole { since: 0 } }
    }
}

fn neighbourhoods(branched: &[AnyVar], top: &Node) -> Lns {
    let is_cost = |x: &AnyVar| top.lowered.costs.iter().any(|cost| cost.var() == top.view(x).var());
    let listed = if branched.is_empty() { &top.lowered.visible } else { branched };
    let variables: Vec<AnyVar> = listed.iter().copied().filter(|x| !is_cost(x) && top.value(x).is_none()).collect();
    let mut lns = Lns::new().adaptive();
    for reordering in Reordering::both(top).into_iter().flatten() {
        lns = lns.with(reordering, NEIGHBOURHOOD_FAILURES);
    }
    if (4..=MAX_GUIDED).contains(&variables.len()) {
        lns = lns.with(PropagationGuided::reverse(&variables), NEIGHBOURHOOD_FAILURES);
    }
    if variables.len() >= 4 {
        lns = lns.with(RandomNeighbourhood::new(&variables), NEIGHBOURHOOD_FAILURES);
        lns = lns.with(Segment(variables), NEIGHBOURHOOD_FAILURES);
    }
    lns
}

impl Move for Automatic {
    fn next_run(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Run> {
        if top.incumbent.is_empty() || self.lns.as_ref().is_some_and(Lns::is_empty) {
            return DepthFirst.next_run(last, top);
        }
        let (now, has_improved) = (top.engine.budget.work(), matches!(last, Some(RunEnd::Improved)));
        match &mut self.turn {
            Turn::Whole { since } if matches!(last, Some(RunEnd::Interrupted(_))) || now - *since >= LONGEST_TURN => {
                let until = now + ((now - *since) as f64 * self.share) as u64;
                self.turn = Turn::Neighbourhoods { until, improved: false };
            }
            Turn::Whole { .. } => {}
            Turn::Neighbourhoods { until, improved } => {
                *improved |= has_improved;
                if now >= *until {
                    self.share = (self.share * if *improved { 2.0 } else { 0.6 }).clamp(self.least_share, SHARES.1);
                    self.turn = Turn::Whole { since: now };
                }
            }
        }
        if let Some(lns) = &mut self.lns {
            lns.review(last);
        }
        if matches!(self.turn, Turn::Whole { .. }) {
            return Some(Run { work_limit: Some(LONGEST_TURN), ..Run::new().failure_limit(PATIENCE) });
        }
        let lns = self.lns.get_or_insert_with(|| neighbourhoods(&self.variables, top));
        Some(if lns.is_empty() { Run::new() } else { lns.neighbourhood_run(top) })
    }
}
