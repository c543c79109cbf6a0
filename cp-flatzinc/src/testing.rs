//! Solving in the tests' own process.

use std::iter;
use std::sync::Arc;

use cp_engine::{Options, Search};

use crate::{output, read};

/// Each solution as it would be printed, in the order found.
pub fn solutions_in_order(source: &str) -> Vec<String> {
    let instance = read::read(source.as_bytes()).unwrap_or_else(|fault| panic!("{fault} in\n{source}"));
    let options = instance.strategy.apply(Options::default(), false);
    let mut search = Search::new(Arc::new(instance.model), options).unwrap();
    iter::from_fn(|| search.next_solution()).map(|found| output::format(&instance.outputs, &found).unwrap()).collect()
}

pub fn solutions(source: &str) -> Vec<String> {
    let mut solutions = solutions_in_order(source);
    solutions.sort();
    solutions
}
