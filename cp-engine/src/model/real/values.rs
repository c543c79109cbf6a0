//! The real part of a solution.

use std::collections::HashMap;
use std::sync::Arc;

use super::RealAtom;
use crate::interval::Interval;

/// What is proved about the box of a solution. A solution with no reals is `Proved`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Certainty {
    /// Each of its points that is in the declared domains is a solution.
    Inner,
    /// It holds a solution.
    Proved,
    /// There are only inequalities, and the box is too small to split: some of its points may be solutions.
    Boundary,
    /// There are equations, and the box is too small to split: it may hold a solution.
    Unproved,
}

impl Certainty {
    /// Whether the box is sure to hold a solution.
    pub fn is_proved(self) -> bool {
        matches!(self, Certainty::Inner | Certainty::Proved)
    }
}

/// Tells an atom from others while its model lives. Copies of an expression share their atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AtomId(usize);

impl AtomId {
    pub(in crate::model) fn of(atom: &Arc<RealAtom>) -> AtomId {
        AtomId(Arc::as_ptr(atom).addr())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RealValues {
    /// For each declared real.
    pub bounds: Vec<Interval>,
    pub certainty: Certainty,
    /// An upper bound of the real cost, if there is one.
    pub cost: Option<f64>,
    /// The truth that the search asked of each atom. A box alone cannot show that an equation holds.
    pub truths: Arc<HashMap<AtomId, bool>>,
}
