//! Finds the structures that a model states in pieces.

pub(super) mod all_different;
pub(super) mod cost_tables;
pub(super) mod machines;
pub(super) mod one_hot;
