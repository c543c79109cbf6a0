//! Rules that keep only one optimum: each shows that a solution can be moved, at no cost, to where it leaves room.

pub(super) mod blocked;
pub(super) mod dominance;
pub(super) mod dual;
mod locks;
pub(super) mod symmetry;
