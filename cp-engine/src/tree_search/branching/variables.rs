//! Which variable to branch on.

use crate::model::AnyVar;
use crate::tree_search::Node;

/// Ranks open variables. A closure `|x: AnyVar, node: &mut Node| -> f64` is one.
pub trait VariableSelector: Send + Sync {
    /// The variable with the least score is chosen.
    fn score(&mut self, x: AnyVar, node: &mut Node) -> f64;

    /// Keeps only the `candidates` with the least score, in order.
    fn keep_best(&mut self, candidates: &mut Vec<AnyVar>, node: &mut Node) {
        let (mut kept, mut best) = (0, f64::INFINITY);
        for index in 0..candidates.len() {
            let score = self.score(candidates[index], node);
            if score < best {
                (kept, best) = (0, score);
            }
            if score == best {
                candidates[kept] = candidates[index];
                kept += 1;
            }
        }
        candidates.truncate(kept.max(1));
    }

    /// Whether it always takes the first candidate, so that the others need not be listed.
    fn takes_first(&self) -> bool {
        false
    }

    /// As [`Brancher::reads_history`](super::Brancher::reads_history).
    fn reads_history(&self) -> bool {
        true
    }
}

impl<F: FnMut(AnyVar, &mut Node) -> f64 + Send + Sync> VariableSelector for F {
    fn score(&mut self, x: AnyVar, node: &mut Node) -> f64 {
        self(x, node)
    }
}

/// The usual ways to choose a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum VariableChoice {
    /// The first.
    InputOrder,
    /// The one with the fewest values.
    FirstFail,
    /// The one with the most values.
    AntiFirstFail,
    /// The one with the least minimum.
    Smallest,
    /// The one with the greatest maximum.
    Largest,
    /// The one in the most constraints.
    Occurrence,
    /// The fewest values, and then the most constraints.
    MostConstrained,
    /// The widest gap between its two least values.
    MaxRegret,
    /// Any, at random.
    Random,
    /// The fewest values for the number of its constraints and conflicts.
    DomWDeg,
    /// The fewest values for how often it has been in conflicts of late.
    ConflictHistory,
    /// The fewest values for how often decisions have changed it of late.
    Activity,
    /// The one on which decisions have removed the most. Each is tried once first.
    Impact,
    /// The one whose decision led to the last conflict. The others tie.
    LastConflict,
    /// The one whose decision most recently led to a conflict. Those whose never did tie.
    ConflictOrdering,
}

impl VariableSelector for VariableChoice {
    #[inline]
    fn score(&mut self, x: AnyVar, node: &mut Node) -> f64 {
        let size = |node: &Node| node.size(x) as f64;
        match self {
            VariableChoice::InputOrder => 0.0,
            VariableChoice::FirstFail => size(node),
            VariableChoice::AntiFirstFail => -size(node),
            VariableChoice::Smallest => node.min(x) as f64,
            VariableChoice::Largest => -node.max(x) as f64,
            VariableChoice::Occurrence => -(node.degree(x) as f64),
            VariableChoice::MostConstrained => size(node) + 1.0 / (2 + node.degree(x)) as f64,
            VariableChoice::MaxRegret => node.values(x).nth(1).map_or(0, |next| node.min(x) - next) as f64,
            VariableChoice::Random => node.random(1 << 32) as f64,
            VariableChoice::DomWDeg => size(node) / (1 + node.degree(x) as u64 + node.conflicts(x)) as f64,
            VariableChoice::ConflictHistory => size(node) / (node.conflict_rate(x) + 1e-4),
            VariableChoice::Activity => size(node) / (node.activity(x) + 1e-4),
            VariableChoice::Impact => -node.impact(x).unwrap_or(2.0),
            VariableChoice::LastConflict => (node.record(x).last_failed_decision < node.history.conflicts).into(),
            VariableChoice::ConflictOrdering => -(node.record(x).last_failed_decision as f64),
        }
    }

    fn takes_first(&self) -> bool {
        *self == VariableChoice::InputOrder
    }

    fn reads_history(&self) -> bool {
        use VariableChoice::{Activity, ConflictHistory, ConflictOrdering, DomWDeg, Impact, LastConflict};
        matches!(self, DomWDeg | ConflictHistory | Activity | Impact | LastConflict | ConflictOrdering)
    }
}
