//! Graphs. A graph is a Boolean for each node and edge that it may have, so it learns and reifies like any Boolean.

mod bounds;
mod channelling;
mod components;
mod diameter;
mod expr;
mod joins;
mod literals;
mod meaning;
mod no_cycle;
mod properties;
mod reach;
mod shape;
mod structure;
mod subgraph;
#[cfg(test)]
mod tests;
mod variable;

pub use expr::GraphExpr;
pub use subgraph::Subgraph;
pub use variable::{Edge, GraphDomain, GraphVar, digraph, graph};
