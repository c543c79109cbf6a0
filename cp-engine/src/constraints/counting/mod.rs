//! Constraints on how often values occur, and what they add up to.

mod cardinality;
mod domain_sum;
mod n_values;
mod occurrences;
mod sliding;
mod stretch;
mod violation;

pub use cardinality::{
    global_cardinality, global_cardinality_closed, global_cardinality_closed_with, global_cardinality_with,
};
pub use domain_sum::domain_sum;
pub use n_values::n_values;
pub use occurrences::{among, count_equal};
pub use sliding::{sliding_among, sliding_sum};
pub use stretch::stretch;
pub(super) use violation::Total;
