//! What lowering notes for presolve.

use std::ops::Range;

use super::Lowering;
use crate::accounts::Source;
use crate::arithmetic::Relation;
use crate::primitives::linear::LinearSum;
use crate::store::Var;

/// Posts what has been held back, and whatever else follows.
pub(crate) type Presolver = fn(Pieces, &mut Lowering);

/// `x != y + offset`, which always holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Unequal {
    pub x: Var,
    pub y: Var,
    pub offset: i32,
    pub source: Source,
}

#[derive(Debug, Default)]
pub(crate) struct Pieces {
    /// These have not been posted.
    pub unequal: Vec<Unequal>,
    /// The indices of the Booleans whose orders have been reasoned on already, in rising stretches.
    pub handled: Vec<Range<usize>>,
}

impl Pieces {
    pub fn is_handled(&self, var: Var) -> bool {
        let at = self.handled.partition_point(|stretch| stretch.end <= var.index());
        self.handled.get(at).is_some_and(|stretch| stretch.contains(&var.index()))
    }
}

impl Lowering<'_> {
    /// Keeps `sum relation 0`, which always holds, for presolve to post, if that wants it.
    pub(super) fn hold_back(&mut self, sum: &LinearSum, relation: Relation) -> bool {
        let (Relation::Ne, [(1, x), (-1, y)] | [(-1, y), (1, x)]) = (relation, &sum.terms[..]) else { return false };
        let (Ok(offset), Some(_)) = (i32::try_from(-sum.constant), self.presolver) else { return false };
        self.pieces.unequal.push(Unequal { x: *x, y: *y, offset, source: self.engine.source() });
        true
    }

    pub(super) fn presolve(&mut self) {
        if let Some(presolver) = self.presolver.take() {
            presolver(std::mem::take(&mut self.pieces), self);
            self.engine.post_for(Source::SOLVER);
        }
    }
}

/// The form that `sum relation 0` shares with its mirror image and its negation, and whether it says the same.
pub(super) fn canonical(sum: &LinearSum, relation: Relation) -> ((LinearSum, Relation), bool) {
    let is_mirrored = sum.terms.first().is_some_and(|term| term.0 < 0);
    let sum = if is_mirrored { -sum.clone() } else { sum.clone() };
    match (relation, is_mirrored) {
        (Relation::Eq | Relation::Ne, _) => ((sum, Relation::Eq), relation == Relation::Eq),
        (Relation::Le, false) | (Relation::Ge, true) => ((sum, Relation::Le), true),
        (Relation::Gt, false) | (Relation::Lt, true) => ((sum, Relation::Le), false),
        (Relation::Lt, false) | (Relation::Gt, true) => ((sum.plus(1), Relation::Le), true),
        (Relation::Ge, false) | (Relation::Le, true) => ((sum.plus(1), Relation::Le), false),
    }
}
