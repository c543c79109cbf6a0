//! Ways to recover from a conflict by its decisions alone, in place of clause learning.

use std::collections::HashMap;

use super::{Decision, Node};

/// Chooses how to recover from a conflict. A closure `|culprits: &[Decision], node: &Node| -> Repair` is one.
pub trait Learner: Send + Sync {
    /// `culprits` are the decisions that the conflict rests on, the oldest first. There is at least one.
    fn repair(&mut self, culprits: &[Decision], node: &Node) -> Repair;
}

impl<F: FnMut(&[Decision], &Node) -> Repair + Send + Sync> Learner for F {
    fn repair(&mut self, culprits: &[Decision], node: &Node) -> Repair {
        self(culprits, node)
    }
}

/// Which decision to undo, and what to keep.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Repair {
    pub(crate) culprit: usize,
    pub(crate) records: bool,
    pub(crate) keeps_later: bool,
}

impl Repair {
    /// Undoes the culprit at this place, or the last one if there are fewer, and all decisions after it.
    pub fn undo(culprit: usize) -> Repair {
        Repair { culprit, records: false, keeps_later: false }
    }

    /// Records the culprits as a nogood. That is always done unless the last of them is the one undone.
    pub fn recording(self) -> Repair {
        Repair { records: true, ..self }
    }

    /// Makes the later decisions again, as far as they are still possible.
    pub fn keeping_later(self) -> Repair {
        Repair { keeps_later: true, ..self }
    }
}

/// Conflict-directed backjumping (Prosser, 1993): refutes the last culprit.
#[derive(Clone, Copy, Debug, Default)]
pub struct Backjumping {
    records: bool,
}

impl Backjumping {
    /// It keeps a refutation only while the search is below it.
    pub fn new() -> Backjumping {
        Backjumping::default()
    }

    /// It also records each set of culprits as a nogood.
    pub fn with_nogoods() -> Backjumping {
        Backjumping { records: true }
    }
}

impl Learner for Backjumping {
    fn repair(&mut self, culprits: &[Decision], _: &Node) -> Repair {
        Repair { records: self.records, ..Repair::undo(culprits.len() - 1) }
    }
}

/// Dynamic backtracking (Ginsberg, 1993): refutes the last culprit, and keeps the decisions after it.
#[derive(Clone, Copy, Debug, Default)]
pub struct DynamicBacktracking;

impl Learner for DynamicBacktracking {
    fn repair(&mut self, culprits: &[Decision], _: &Node) -> Repair {
        Repair::undo(culprits.len() - 1).recording().keeping_later()
    }
}

/// Path repair (Jussien and Lhomme, 2002): undoes the culprit that has been blamed the most, wherever it is, and keeps
/// all the other decisions. Nogoods are its tabu list, and are deleted with age, so it could go round for ever. It
/// therefore takes turns with [`DynamicBacktracking`], which cannot, and each turn is twice as long as the last.
#[derive(Clone, Debug, Default)]
pub struct PathRepair {
    blame: HashMap<Decision, f64>,
    conflicts: u64,
}

impl PathRepair {
    /// The learner, with no blame yet.
    pub fn new() -> PathRepair {
        PathRepair::default()
    }
}

impl Learner for PathRepair {
    fn repair(&mut self, culprits: &[Decision], node: &Node) -> Repair {
        self.conflicts += 1;
        let is_late_in_doubling = self.conflicts >= 3 * self.conflicts.next_power_of_two() / 4;
        if self.conflicts > node.params().path_repair_head_start && is_late_in_doubling {
            return DynamicBacktracking.repair(culprits, node);
        }
        for culprit in culprits {
            *self.blame.entry(*culprit).or_default() += 1.0 / culprits.len() as f64;
        }
        let worst = (0..culprits.len()).max_by(|a, b| self.blame[&culprits[*a]].total_cmp(&self.blame[&culprits[*b]]));
        let worst = worst.unwrap_or(0);
        self.blame.remove(&culprits[worst]);
        Repair::undo(worst).recording().keeping_later()
    }
}
