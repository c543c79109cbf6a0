//! Constraints on whether values differ.

mod all_different;

pub use all_different::{all_different, all_different_with};
