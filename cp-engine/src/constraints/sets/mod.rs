//! Sets of integers. A set is a Boolean for each value that it may hold, so it learns and reifies like any Boolean.

mod algebra;
mod channelling;
mod cliques;
mod expr;
mod families;
mod numbers;
mod order;
mod relations;
#[cfg(test)]
mod tests;
mod variable;

pub use algebra::{intersection_of, set_element, union_of};
pub use channelling::{channel_sets, inverse_sets, set_of, symmetric_sets, takes_values};
pub use expr::{IntoSetExpr, SetExpr};
pub use families::{all_different_sets, all_disjoint, all_equal_sets, count_empty, partition};
pub(super) use numbers::counted_if;
pub use variable::{SetDomain, SetVar, subset_of};
