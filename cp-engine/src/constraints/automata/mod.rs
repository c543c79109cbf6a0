//! Constraints on the word that a list spells.

mod automaton;
mod mdd;
mod regex;
mod regular;

pub use automaton::Automaton;
pub use mdd::{Mdd, mdd};
pub(super) use regular::spelled_by;
pub use regular::{Transition, cost_regular, multi_cost_regular, regular};
