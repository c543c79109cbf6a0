//! The default move: depth first and, when an optimisation stalls, cores and large neighbourhoods.

use super::cores::Cores;
use super::lns::{Reordering, Segment};
use super::{DepthFirst, Lns, Move, PropagationGuided, RandomNeighbourhood, Run, RunEnd};
use crate::model::AnyVar;
use crate::search::Node;

/// The failures with no better solution after which the search has stalled: at first, and at most.
const PATIENCE: (u64, u64) = if cfg!(test) { (1, 4) } else { (250, 2000) };
/// A large model may neither fail nor gain much for long. A turn on its whole tree ends after this much work.
const LONGEST_TURN: u64 = 1 << 28;
const NEIGHBOURHOOD_FAILURES: u64 = 100;
/// The least and the most work for another kind of turn, for each unit of work on the whole tree.
const SHARES: (f64, f64) = (0.1, 8.0);
/// A turn of cores has done well if it closes one part in this many of the gap.
const GOOD_GAIN: i128 = 8;
/// Watching propagation takes time in the square of the number of variables.
const MAX_GUIDED: usize = 1000;

/// The three kinds of run take turns. Cores and neighbourhoods each get a larger share of the work after a turn in
/// which they gained, and a smaller one after a turn in which they did not.
pub(in crate::search) struct Automatic {
    /// What the user's branchers decide, if there are any.
    variables: Vec<AnyVar>,
    lns: Option<Lns>,
    /// Once they have been sought: the cores, if the objective is a sum.
    cores: Option<Option<Cores>>,
    lns_share: Share,
    core_share: Share,
    patience: u64,
    turn: Turn,
    /// The work at the start of this turn, and in the last turn on the whole tree.
    since: u64,
    whole_work: u64,
}

#[derive(Clone, Copy)]
enum Turn {
    Whole,
    Cores { first_gap: i128 },
    Neighbourhoods { improved: bool },
}

struct Share {
    now: f64,
    least: f64,
}

impl Share {
    fn of(&self, work: u64) -> u64 {
        (work as f64 * self.now) as u64
    }

    fn adapt(&mut self, has_gained: bool) {
        self.now = (self.now * if has_gained { 2.0 } else { 0.5 }).clamp(self.least, SHARES.1);
    }
}

impl Automatic {
    pub fn new(variables: Vec<AnyVar>, favours_lns: bool) -> Automatic {
        let usual = || Share { now: 1.0, least: SHARES.0 };
        Automatic {
            variables,
            lns: None,
            cores: favours_lns.then_some(None),
            lns_share: if favours_lns { Share { now: SHARES.1, least: SHARES.1 / 2.0 } } else { usual() },
            core_share: usual(),
            patience: PATIENCE.0,
            turn: Turn::Whole,
            since: 0,
            whole_work: 0,
        }
    }

    /// Learns from the last run, and gives the next kind of turn if this one is over.
    fn review(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Turn> {
        let spent = top.engine.budget.work() - self.since;
        match &mut self.turn {
            Turn::Whole => (matches!(last, Some(RunEnd::Interrupted(_))) || spent >= LONGEST_TURN).then(|| {
                (self.whole_work, self.patience) = (spent, PATIENCE.1.min(2 * self.patience));
                Turn::Neighbourhoods { improved: false }
            }),
            Turn::Neighbourhoods { improved } => {
                self.lns.iter_mut().for_each(|lns| lns.review(last));
                *improved |= matches!(last, Some(RunEnd::Improved));
                (spent >= self.lns_share.of(self.whole_work) || self.lns.as_ref().is_some_and(Lns::is_empty))
                    .then_some(())?;
                self.lns_share.adapt(*improved);
                let cores = self.cores.get_or_insert_with(|| Cores::new(top)).as_ref();
                Some(cores.map_or(Turn::Whole, |cores| Turn::Cores { first_gap: cores.gap(top) }))
            }
            Turn::Cores { first_gap } => {
                let cores = self.cores.as_mut()?.as_mut()?;
                cores.review(last, top);
                (spent >= self.core_share.of(self.whole_work)).then(|| {
                    self.core_share.adapt(GOOD_GAIN * (*first_gap - cores.gap(top)) >= *first_gap);
                    cores.post(&mut top.engine);
                    Turn::Whole
                })
            }
        }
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
        if top.incumbent.is_empty() {
            return DepthFirst.next_run(last, top);
        }
        if let Some(turn) = self.review(last, top) {
            (self.turn, self.since) = (turn, top.engine.budget.work());
        }
        Some(match (self.turn, &mut self.cores) {
            (Turn::Cores { .. }, Some(Some(cores))) => {
                let end = self.since + self.core_share.of(self.whole_work);
                Run { work_limit: Some(end.saturating_sub(top.engine.budget.work())), ..cores.run(top) }
            }
            (Turn::Neighbourhoods { .. }, _) => {
                let lns = self.lns.get_or_insert_with(|| neighbourhoods(&self.variables, top));
                if lns.is_empty() { Run::new().failure_limit(1) } else { lns.neighbourhood_run(top) }
            }
            _ => Run { work_limit: Some(LONGEST_TURN), ..Run::new().failure_limit(self.patience) },
        })
    }
}
