//! What the `model!` language means. Most tests compare a model's solutions with the same condition in plain Rust.

// The tests write what users would, and that is not always what clippy prefers.
#![allow(clippy::style, clippy::complexity, clippy::useless_vec)]

mod bad_input;
mod branches;
mod decimals;
mod declarations;
mod explanations;
mod expressions;
mod globals;
mod graphs;
mod indexing;
mod iterators;
mod models;
mod origins;
mod plain_rust;
mod reals;
mod reuse;
mod sets;
mod solving;

use std::fmt::Debug;

use cp::{FromSolution, Problem};

/// Every solution, sorted, after checking that learning does not change them.
#[track_caller]
fn solutions<S: FromSolution, T: Ord + Debug>(problem: &Problem<S>, read: impl Fn(S) -> T) -> Vec<T> {
    let [with, without] = [true, false].map(|learning| {
        let mut all: Vec<T> = problem.solver().learning(learning).solutions().map(&read).collect();
        all.sort();
        all
    });
    assert_eq!(with, without, "learning changes the solutions");
    with
}

/// Asserts that statements on `x` and `y` in `-4..=4` allow exactly the pairs that a plain Rust condition does.
macro_rules! means {
    (|$x:ident, $y:ident| { $($model:tt)* }, $plain:expr) => {{
        let problem = cp::model! { var $x, $y: -4..=4; $($model)* }.unwrap();
        let pairs = (-4..=4_i64).flat_map(|x| (-4..=4_i64).map(move |y| (x, y)));
        #[allow(unused_variables)]
        let expected: Vec<_> = pairs.filter(|&($x, $y)| $plain).collect();
        assert_eq!(crate::solutions(&problem, |solution| (solution.$x, solution.$y)), expected);
    }};
}
use means;

/// Asserts that a condition means in a model what it means in Rust.
macro_rules! as_in_rust {
    (|$x:ident, $y:ident| $($condition:tt)*) => {
        crate::means!(|$x, $y| { $($condition)*; }, $($condition)*)
    };
}
use as_in_rust;
