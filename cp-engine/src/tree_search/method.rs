//! How one tree search goes about its question.

use super::{Brancher, Learner, Move, Schedule};
use crate::model::AnyVar;
use crate::part::Part;

/// The settings that change how a search goes, and not what it finds.
#[derive(Clone, Default)]
pub(crate) struct Method {
    pub seed: u64,
    pub no_learning: bool,
    pub strategy: Vec<Part<dyn Brancher>>,
    pub free_search: bool,
    pub moves: Option<Part<dyn Move>>,
    pub learner: Option<Part<dyn Learner>>,
    pub restarts: Option<Schedule>,
    pub restart_on_solution: bool,
    /// Whether it leaves the proof to other threads, if it is a branch and cut.
    pub seeks_solutions: bool,
    pub hints: Vec<(AnyVar, i64)>,
}

impl Method {
    /// The variables that it steers by.
    pub fn variables(&self) -> Vec<AnyVar> {
        let branched = self.strategy.iter().flat_map(|brancher| brancher.variables());
        let moved = self.moves.iter().flat_map(|moves| moves.variables());
        self.hints.iter().map(|hint| hint.0).chain(branched).chain(moved).collect()
    }

    /// Whether the user has chosen at most the branching, and that leaves the search complete.
    pub fn is_default(&self) -> bool {
        !self.no_learning && self.moves.is_none() && self.learner.is_none() && !self.is_greedy()
    }

    pub fn is_greedy(&self) -> bool {
        self.strategy.iter().any(|brancher| brancher.is_greedy())
    }
}
