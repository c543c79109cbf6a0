//! The linear relaxation: floats guess, and integers decide.
//!
//! The simplex runs in floats, and may be wrong. Its duals, or its ray, are rounded to integers, and the rows are added
//! up exactly. That sum is valid whatever the multipliers were, and is propagated and explained as any other. Cuts are
//! derived in the same way. So a numerical error costs strength, and never an answer.

// Each module imports only those above it.
mod fractions;
mod noise;
mod row;
mod share;
mod subject;

mod continuous;
mod cuts;

mod cost;
mod program;

mod linearisation;

mod exact;
mod inference;
mod pool;

mod lp;

mod pseudo_costs;
mod pump;
mod repair;
mod separation;

mod branching;

mod node;

pub(crate) use branching::Rule;
pub(crate) use continuous::{LeafProgram, Refutation, improving_direction};
pub(crate) use cost::{Cost, of_rank, rank};
#[cfg(test)]
pub(crate) use cuts::Family;
pub(crate) use linearisation::{Linearisation, Writer};
pub(crate) use node::Relaxation;
pub(crate) use row::Affine;
pub(crate) use share::share_for_gap;
pub(crate) use subject::Subject;
