//! The real part of a solution.

use std::collections::HashMap;
use std::sync::Arc;

use super::RealAtom;
use crate::real::Certainty;
use crate::real::interval::Interval;

/// Tells an atom from others while its model lives. Copies of an expression share their atoms.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct AtomId(usize);

impl AtomId {
    pub(crate) fn of(atom: &Arc<RealAtom>) -> AtomId {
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
