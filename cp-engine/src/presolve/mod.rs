//! Finds global constraints that a model states in pieces.
//!
//! A rule reads only constraints that always hold, and posts only what follows from them. So it changes no solution,
//! and no explanation, in which each constraint has a switch.

mod machines;
#[cfg(test)]
mod tests;
mod unequal;

use crate::model::{Lowering, Pieces};

/// The fewest variables that are worth a global constraint.
const LEAST_CLIQUE: usize = 4;

/// Applies each rule, once all the constraints are posted.
pub(crate) fn presolve(pieces: Pieces, to: &mut Lowering) {
    unequal::post(&pieces.unequal, to);
    machines::post(&pieces, to);
}
