//! Constraints on Booleans.

mod clause;
mod one;
mod parity;
mod pseudo_boolean;

pub use clause::clause;
pub use one::{at_most_one, exactly_one};
pub use parity::{even_parity, odd_parity};
pub use pseudo_boolean::pseudo_boolean;
