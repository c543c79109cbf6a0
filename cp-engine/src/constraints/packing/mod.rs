//! Items in a sack, in bins, and on a plane.

mod bin_packing;
mod diffn;
mod knapsack;
mod violation;

pub use bin_packing::{bin_loads, bin_packing};
pub use diffn::{Diffn, diffn, diffn_with};
pub use knapsack::knapsack;
