//! Constraints that list their solutions.

pub(super) mod diagram;
mod table;

pub use table::{TableEntry, forbidden_table, table};
