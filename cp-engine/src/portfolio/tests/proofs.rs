//! Searches that must end, and soon.

use super::*;
use crate::Domain;

#[test]
fn proofs_survive_clause_deletion_on_narrow_and_wide_domains() {
    for spacing in [1, 1000, 1 << 40] {
        let (search, _) = run(pigeons(6, spacing), unaided());
        assert_eq!(search.status(), Status::Infeasible);
        assert!(search.stats().nogoods > 200, "too few clauses for any to be deleted");
    }
}

#[test]
fn enumeration_survives_clause_deletion() {
    for options in both_ways() {
        assert_eq!(Search::new(queens(9).0, options).unwrap().count_solutions(), 352);
    }
}

#[test]
fn cycles_are_refuted_without_creeping() {
    type Build = fn(&mut Model, IntVar, IntVar, IntVar);
    let cycles: [Build; 5] = [
        |model, x, y, _| model.post(x.lt(y) & y.lt(x)),
        |model, x, y, z| model.post(x.lt(y) & y.eq(z + 1) & z.le(x - 1) & x.eq(x)),
        |model, x, y, z| model.post((x + z).lt(y) & (y - z).le(x) & z.le(0)),
        |model, x, y, _| model.post((2 * x).lt(3 * y) & (3 * y).lt(2 * x)),
        |model, x, y, z| model.post(x.lt(y) & y.lt(z) & (z.lt(x) | z.lt(y))),
    ];
    for (build, options) in cycles.into_iter().flat_map(|build| both_ways().map(|options| (build, options))) {
        let mut model = Model::new();
        let [x, y, z] = [(); 3].map(|()| model.int_var(0..=1_000_000_000_000_i64));
        build(&mut model, x, y, z);
        let (search, _) = run(model, options.stop_when(|node| node.engine.budget.work() > 10_000_000));
        assert_eq!(search.status(), Status::Infeasible);
    }
}

#[test]
fn a_creep_that_is_not_skipped_keeps_the_trail_short_and_the_answer_right() {
    for options in both_ways() {
        let mut model = Model::new();
        let (on, [x, y]) = (model.bool_var(), [(); 2].map(|()| model.int_var(0..=1_500_000)));
        let z = x.max(y);
        model.post(on.implies(x.lt(z.clone()) & y.lt(z)));
        model.maximize(on.as_int());
        let (search, _) = run(model, options.param("creep_share", 0));
        assert_eq!(search.objective(), Some(Objective { value: Some(0), bound: 0 }));
    }
}

#[test]
fn a_cycle_through_a_selected_cell_is_refuted_at_once() {
    for options in both_ways() {
        let mut model = Model::new();
        let (index, xs) = (model.int_var(0..3), [(); 3].map(|()| model.int_var(0..1_i64 << 50)));
        let selected = model.define(crate::element(xs, index));
        model.post(xs[0].lt(selected));
        let options = options.branch(Phase::new([index], VariableChoice::InputOrder, ValueChoice::Min));
        let mut search = Search::new(model.into(), options.first_solution().work_limit(1 << 24)).unwrap();
        assert_eq!(search.next_solution().map(|solution| solution.values.integers[0]), Some(1));
    }
}

#[test]
fn limits_hold_inside_propagation() {
    let mut model = Model::new();
    let [x, y] = [(); 2].map(|()| model.int_var(Domain::unbounded()));
    let z = model.define(x.max(y));
    model.post(x.lt(z) & y.lt(z));
    let (search, _) = run(model, unaided().param("creep_share", 0).time_limit(Duration::from_millis(20)));
    assert_eq!((search.status(), search.stats().nodes, search.stopped_by()), (Status::Unknown, 0, Some(Limit::Time)));
}

#[test]
fn a_wide_objective_does_not_improve_one_step_at_a_time() {
    for options in both_ways() {
        let mut model = Model::new();
        let [x, y] = [(); 2].map(|()| model.int_var(0..=1_000_000_000_000_i64));
        model.post((x + 2 * y).le(1_000_000_000_001_i64));
        model.maximize(x + 3 * y);
        let (search, _) = run(model, options);
        assert_eq!(search.objective().unwrap().value(), Some(1_500_000_000_001));
        assert!(search.stats().solutions < 1000);
    }
}
