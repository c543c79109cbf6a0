//! Constraints that tie two views of the same decision together.

mod booleans;
mod inverse;
mod symmetric;
mod violation;

pub use booleans::{channel_bits, channel_bounds, channel_values};
pub use inverse::{inverse, inverse_with};
pub use symmetric::symmetric_all_different;
