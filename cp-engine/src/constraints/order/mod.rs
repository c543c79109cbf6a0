//! Constraints on the order of values and of lists.

mod arg_extreme;
mod lex;
mod monotone;
mod precede;
mod sort;

pub use arg_extreme::{arg_max, arg_min};
pub use lex::{lex_chain_less, lex_chain_less_eq, lex_less, lex_less_eq};
pub use monotone::{decreasing, increasing, strictly_decreasing, strictly_increasing};
pub use precede::value_precede_chain;
pub use sort::{key_sort, sort};
