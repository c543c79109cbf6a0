//! Algorithms on plain graphs.

mod automorphisms;
mod cliques;
mod components;
mod sets;

pub(crate) use automorphisms::{ColouredGraph, Edge};
pub(crate) use cliques::{Clique, Link, cover_by_cliques};
pub(crate) use components::*;
pub(crate) use sets::DisjointSets;
