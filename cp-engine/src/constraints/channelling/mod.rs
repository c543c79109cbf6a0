//! Constraints that tie two views of the same decision together.

mod booleans;
mod inverse;

pub use booleans::{channel_bits, channel_bounds, channel_values};
pub use inverse::{inverse, inverse_with};
