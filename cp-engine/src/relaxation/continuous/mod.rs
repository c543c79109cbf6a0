//! Linear constraints on reals, solved exactly once the integers are fixed.

// Each module imports only those above it.
mod elimination;
mod vertex;

mod leaf;

pub(crate) use leaf::{LeafProgram, Refutation};
pub(crate) use vertex::improving_direction;
