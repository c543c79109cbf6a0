//! What the trail holds: each change of a bound, and why it was made.

use super::{Key, Lit};

/// A place on the trail. Place 0 stands for everything that holds at the root.
pub(crate) type Position = u32;

/// A lower bound rose from `old` to `new`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Event {
    pub key: Key,
    /// The event before this one on the same key.
    pub previous: Position,
    pub old: i64,
    pub new: i64,
}

/// Identifies a propagator within its engine.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct PropagatorId(pub u32);

impl PropagatorId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// The place of a clause in its arena.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct ClauseId(pub u32);

/// Identifies a difference constraint `condition -> to >= from + gap`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct DifferenceId(pub u32);

/// What a difference constraint changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Direction {
    /// It raised `to`.
    Forward,
    /// It lowered `from`.
    Backward,
    /// It made its condition false.
    Refuted,
}

/// Why a bound rose: a tag and one word, expanded into literals only when analysis asks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reason {
    /// The search chose it, or it needs no reason.
    Decision,
    /// One literal, whose bound fits in 32 bits.
    Lit(Key, i32),
    /// The other literals of a clause are false.
    Clause(ClauseId),
    /// A difference constraint.
    Difference(DifferenceId, Direction),
    /// A bound moved past holes, or two bounds met and made `x == k` true.
    Domain,
    /// The propagator explains on request, from this payload.
    Lazy(PropagatorId, u32),
    /// As `Lazy`, for a removed value that was the bound: the old bound is part of the reason.
    LazyAtBound(PropagatorId, u32),
    /// The literals were written out, at `start..end` of the store's list.
    Stored(u32, u32),
    /// All the decisions so far.
    AllDecisions,
}

/// The reason for an event, and the level at which it happened.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cause {
    pub reason: Reason,
    pub level: u32,
}

/// A domain became empty. The store remembers how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Contradiction(pub(super) ());

/// The attempt that caused a [`Contradiction`]: `reason` implies `lit`, which is false.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Failure {
    pub lit: Lit,
    pub reason: Reason,
}

/// A number that is restored on backtracking.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell(pub(super) u32);

impl Cell {
    /// The cell `steps` after this one, among those that were made together.
    #[inline]
    pub fn offset(self, steps: usize) -> Cell {
        Cell(self.0 + steps as u32)
    }
}
