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

/// What [`check_calls`] expects of a call that always holds.
pub fn everything() -> String {
    (0..27).map(|n| format!("{}{}{}", n / 9 + 1, n / 3 % 3 + 1, n % 3 + 1)).collect::<Vec<_>>().join(" ")
}

/// Checks one call of each of `count` predicates on `x`, `y` and `z` in `1..3`, against its solutions as digits.
pub fn check_calls(count: usize, calls: &[(&str, &str)]) {
    assert_eq!(calls.len(), count);
    let declarations = ["x", "y", "z"].map(|name| format!("var 1..3: {name} :: output_var;\n")).concat();
    for (call, expected) in calls {
        let found = solutions(&format!("{declarations}constraint {call};\nsolve satisfy;"));
        let digits: Vec<String> = found.iter().map(|text| text.matches(char::is_numeric).collect()).collect();
        let mut expected: Vec<&str> = expected.split(' ').collect();
        expected.sort_unstable();
        assert_eq!(digits, expected, "{call}");
    }
}
