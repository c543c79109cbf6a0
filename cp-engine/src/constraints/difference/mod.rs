//! Constraints on whether values differ.

mod all_different;
mod all_equal;
mod distance;
mod member;
mod violation;

pub(super) use all_different::LazyDistinct;
pub(crate) use all_different::implied_all_different;
pub use all_different::{
    all_different, all_different_except, all_different_except_with, all_different_with, all_different_with_precedences,
};
pub use all_equal::{all_equal, not_all_equal};
pub use distance::distance;
pub use member::member;
pub(super) use violation::Occurrences;
