//! A whole search: the one scheduler of subsolvers, on one thread or on many, and what they share.

mod assignment;
mod cubes;
mod members;
mod monitor;
mod observer;
mod options;
pub(crate) mod presolved;
mod results;
mod scheduler;
mod search;
mod threads;

pub use assignment::Assignment;
pub use monitor::Monitor;
pub use observer::{Detail, Observer, TreeId};
pub use options::Options;
pub use results::{Snapshot, Solution, Status};
pub use scheduler::Contribution;
pub use search::Search;
pub(crate) use search::prover;

#[cfg(test)]
pub(crate) mod tests;
