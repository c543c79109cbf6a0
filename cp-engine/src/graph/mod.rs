//! Algorithms on plain graphs.

mod cliques;
mod components;

pub(crate) use cliques::{Link, cover_by_cliques};
pub(crate) use components::*;
