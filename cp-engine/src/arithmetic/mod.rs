//! Integer arithmetic on intervals, forward and backward.

mod division;
mod operators;
mod power;
mod range;
mod relation;

pub use division::{DivEuclid, Quotient, RemEuclid, Remainder};
pub(crate) use operators::Operation;
pub use operators::{Absolute, Difference, Maximum, Minimum, Negation, Product, Sum};
pub use operators::{BinaryOperator, UnaryOperator};
pub use power::{Power, Squaring};
pub use range::IntRange;
pub(crate) use range::{div_ceil, div_floor, gcd};
pub use relation::Relation;

/// The greatest magnitude of a variable or of a non-linear term: 2^60, a little over 10^18.
pub const MAX_VALUE: i64 = 1 << 60;

#[cfg(test)]
mod tests;
