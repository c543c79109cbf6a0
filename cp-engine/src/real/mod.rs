//! Real numbers: intervals, constraints as functions of a box, and the search of boxes with its contractors.

// Each module imports only those above it.
pub(crate) mod interval;

mod domain;
pub(crate) mod functions;

pub(crate) mod boxes;

pub use domain::{Certainty, RealDomain};
