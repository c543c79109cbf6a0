//! Circuits, paths and trees on the nodes `0..n`, each given by a variable for the node that comes next.

mod circuit;
mod path;
mod successors;
mod tree;
mod violation;

pub use circuit::{circuit, sub_circuit};
pub use path::{path, sub_path};
pub use tree::{forest, tree};
