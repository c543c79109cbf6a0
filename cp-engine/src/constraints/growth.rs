//! Tests that the work and the variables of a first solution grow in step with a large constraint.

use std::sync::Arc;

use super::*;
use crate::{BoolExpr, Domain, IntVar, Model, Options, Search, max, sum};

const WIDE: usize = 1_000_000_000;

fn ints(model: &mut Model, count: usize, values: usize) -> Vec<IntVar> {
    (0..count).map(|_| model.int_var(0..values)).collect()
}

fn sizes(count: usize, most: usize) -> impl Iterator<Item = usize> {
    (0..count).map(move |at| 1 + at * 7919 % most)
}

/// The work of a first solution, and the variables that the engine then has.
fn effort(size: usize, options: Options, build: impl Fn(&mut Model, usize) -> BoolExpr) -> [u64; 2] {
    let mut model = Model::new();
    let constraint = build(&mut model, size);
    model.post(constraint);
    // At these sizes the default brancher would compare all the variables for each decision.
    let options = options.param("scan_most", 0).check_solutions(true).work_limit(1 << 27);
    let mut search = Search::new(Arc::new(model), options).expect("the model is valid");
    assert!(search.next_solution().is_some(), "size {size} has no solution within the work limit");
    [search.contributions().iter().map(|it| it.work).sum(), search.stats().variables]
}

/// Twice the size may take three times as much, where a square would take four.
#[track_caller]
fn assert_linear_with(options: Options, build: impl Fn(&mut Model, usize) -> BoolExpr) {
    let [small, large] = [2000, 4000].map(|size| effort(size, options.clone(), &build));
    assert!((0..2).all(|at| large[at] < 3 * small[at]), "work and variables grow from {small:?} to {large:?}");
}

#[track_caller]
fn assert_linear(build: impl Fn(&mut Model, usize) -> BoolExpr) {
    assert_linear_with(Options::default(), build);
}

#[test]
fn of_all_different() {
    assert_linear(|m, n| all_different(ints(m, n, n).iter().rev()));
    assert_linear(|m, n| all_different_with(ints(m, n, WIDE), Consistency::Domain));
    assert_linear(|m, n| all_different_except(ints(m, n, n), [n - 1]));
    assert_linear(|m, n| all_different((0..n).map(|at| m.int_var(at..at + 3)).collect::<Vec<_>>()));
}

#[test]
fn of_a_lazy_constraint_whose_arguments_are_decided_out_of_focus() {
    let options = Options::default().param("focus_arguments", 0).param("restart_failures", 1 << 20);
    assert_linear_with(options.param("stall_failures", 1 << 20), |m, n| all_different(ints(m, n, n)));
}

#[test]
fn of_inverse() {
    assert_linear(|m, n| inverse(ints(m, n, n), ints(m, n, n)));
}

#[test]
fn of_routes() {
    assert_linear(|m, n| circuit(ints(m, n, n)));
    assert_linear(|m, n| tree(ints(m, n, n)));
    assert_linear(|m, n| {
        circuit((0..n).map(|at| m.int_var(Domain::one_of([(at + 1) % n, (at + 3) % n]))).collect::<Vec<_>>())
    });
}

#[test]
fn of_counting() {
    assert_linear(|m, n| n_values(ints(m, n, WIDE), n / 2));
    assert_linear(|m, n| global_cardinality(ints(m, n, n / 4), 0..n / 4, vec![4; n / 4]));
    assert_linear(|m, n| among(ints(m, n, n), [5, 77], 100));
}

#[test]
fn of_resources() {
    assert_linear(|m, n| no_overlap(ints(m, n, WIDE).into_iter().zip(sizes(n, 100))));
    assert_linear(|m, n| cumulative(ints(m, n, WIDE).into_iter().zip(sizes(n, 1000)), sizes(n, 5), 10));
    assert_linear(|m, n| bin_packing(ints(m, n, n / 4), sizes(n, 100), vec![300; n / 4]));
}

#[test]
fn of_order() {
    assert_linear(|m, n| strictly_increasing(ints(m, n, WIDE)));
    assert_linear(|m, n| strictly_decreasing(ints(m, n, WIDE)));
    assert_linear(|m, n| sort(ints(m, n, WIDE), ints(m, n, WIDE)));
    assert_linear(|m, n| value_precede_chain(0..n, ints(m, n, n)));
    assert_linear(|m, n| max(ints(m, n, WIDE)).ge(5));
}

#[test]
fn of_cost_regular() {
    let automaton = Automaton::new(2, 0, 0..2, [(0, 0, 1), (0, 1, 0), (1, 1, 0)]);
    assert_linear(|m, n| cost_regular(ints(m, n, 2), &automaton, |step| step.state + 1, m.int_var(0..2 * n)));
}

/// Once the first half is zero, each later term is forced, with all of that half for its reason, and the second sum fails.
#[test]
fn of_the_analysis_of_a_long_sum() {
    assert_linear_with(Options::default().presolve(false).param("subsolver_relaxation", false), |m, n| {
        let (early, late, spare) = (ints(m, n / 2, 2), ints(m, n / 2, 2), ints(m, 1, 2)[0]);
        let is_full = (sum(&early) + sum(&late) + spare).ge(n / 2 + 1);
        is_full & (sum(&late) + spare).le(n / 2)
    });
}
