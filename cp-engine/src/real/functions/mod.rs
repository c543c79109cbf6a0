//! Constraints on real numbers, as functions of a box: an interval for each dimension.
//!
//! The dimensions are the real variables, then the cost, then the integers that the functions read.

mod condition;
pub mod form;
mod function;
mod link;
pub mod operators;
mod system;
#[cfg(test)]
mod vectors;
mod worklist;

pub(crate) use condition::{Condition, verdict};
pub(crate) use function::{Function, Operation, Slot};
pub(crate) use link::Link;
pub(crate) use system::{Constraint, Row, System, has_shrunk};
