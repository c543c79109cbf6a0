use std::sync::Arc;

use crate::constraints::{all_different, table};
use crate::explain::Inquiry;
use crate::{Domain, IntVar, MAX_VALUE, Model, Options, Search, Status, element, sum};

/// A search that has ended, of a model on the unbounded `x`, `y` and `z`.
fn ended(options: Options, build: impl FnOnce(&mut Model, [IntVar; 3])) -> Search {
    let mut model = Model::new();
    let xs = ["x", "y", "z"].map(|name| {
        let x = model.int_var(Domain::unbounded());
        model.name(x, name);
        x
    });
    build(&mut model, xs);
    let mut search = Search::new(Arc::new(model), options).unwrap();
    search.count_solutions();
    search
}

/// The status, and the variable that is doubted.
fn answer(build: impl FnOnce(&mut Model, [IntVar; 3])) -> (Status, Option<String>) {
    let search = ended(Options::default(), build);
    assert_eq!(search.is_exhausted(), search.unbounded_variable().is_none());
    (search.status(), search.unbounded_variable().map(str::to_owned))
}

fn doubted(status: Status, name: &str) -> (Status, Option<String>) {
    (status, Some(name.into()))
}

#[test]
fn an_optimum_at_the_limit_is_not_claimed() {
    let search = ended(Options::default(), |model, [_, y, _]| model.maximize(y));
    assert_eq!((search.status(), search.unbounded_variable()), (Status::Feasible, Some("y")));
    assert_eq!(search.objective().map(|it| (it.value, it.bound)), Some((Some(MAX_VALUE), i64::MAX)));

    let hidden_behind_a_square = answer(|model, [x, y, _]| {
        [y.eq(x * x), x.ge(0)].into_iter().for_each(|it| model.post(it));
        model.maximize(x);
    });
    assert_eq!(hidden_behind_a_square.0, Status::Feasible);
}

#[test]
fn nor_is_an_optimum_whose_proof_needs_the_limit() {
    let steep = answer(|model, [x, y, z]| {
        let flag = model.bool_var();
        model.post(y.eq(x * 10_000_000_000_i64) & z.eq(y * 10_000_000_000_i64) & flag.implies(x.ge(1)));
        model.maximize(flag.as_int());
    });
    assert_eq!(steep, doubted(Status::Feasible, "x"));
}

#[test]
fn nor_is_infeasibility() {
    let square =
        answer(|model, [x, y, _]| [x.ge(2_000_000_000), y.eq(x * x)].into_iter().for_each(|it| model.post(it)));
    assert_eq!(square, doubted(Status::Unknown, "y"));
    assert_eq!(answer(|model, [x, y, _]| model.post(x.ge(MAX_VALUE / 2) & y.gt(x * 3))), doubted(Status::Unknown, "y"));
    let either = answer(|model, [x, ..]| model.post(x.gt(MAX_VALUE) | x.lt(-MAX_VALUE)));
    assert_eq!(either, doubted(Status::Unknown, "x"));
}

#[test]
fn nor_is_the_end_of_the_solutions() {
    let count = |step: i64| {
        let search = ended(Options::default(), |model, [x, y, z]| {
            model.post(x.eq(y * step) & z.eq(0) & y.ge(0) & (y.le(2) | y.ge(1 << 20)))
        });
        (search.stats().solutions, search.unbounded_variable().is_some())
    };
    assert_eq!(count(1 << 41), (3, true));
    let two = ended(Options::default(), |model, [x, y, z]| model.post((x.eq(3) | x.eq(5)) & y.eq(x + 1) & z.eq(y)));
    assert_eq!((two.stats().solutions, two.is_exhausted()), (2, true));
}

#[test]
fn a_stated_bound_is_the_users() {
    let mut model = Model::new();
    let x = model.int_var(0..=MAX_VALUE);
    model.maximize(x);
    let mut search = Search::new(Arc::new(model), Options::default()).unwrap();
    search.count_solutions();
    assert_eq!(search.status(), Status::Optimal);
}

#[test]
fn implied_bounds_settle_a_result() {
    let builds: [fn(&mut Model, [IntVar; 3]); 5] = [
        |model, [x, y, _]| [y.eq(x * x), x.ge(2000)].into_iter().for_each(|it| model.post(it)),
        |model, [x, y, z]| [y.eq(x * z), x.ge(7), z.gt(x)].into_iter().for_each(|it| model.post(it)),
        |model, [x, y, z]| [y.eq(x.pow(z)), x.ge(3), z.ge(2)].into_iter().for_each(|it| model.post(it)),
        |model, [x, y, z]| [y.eq(x * z), table([x, z], [[2, 3], [4, 1]])].into_iter().for_each(|it| model.post(it)),
        |model, [x, y, z]| [y.eq(z * z), z.eq(element([4, -3, 9], x))].into_iter().for_each(|it| model.post(it)),
    ];
    for (number, build) in builds.into_iter().enumerate() {
        let found = answer(|model, xs| {
            build(model, xs);
            model.minimize(xs[1]);
        });
        assert_eq!(found, (Status::Optimal, None), "model {number}");
    }
}

#[test]
fn so_do_small_coefficients() {
    assert_eq!(answer(|model, [x, y, z]| model.post(x.lt(y) & y.lt(z) & z.lt(x))), (Status::Infeasible, None));
    assert_eq!(answer(|model, [x, y, _]| model.post((x * 2).eq(y * 4 + 1))), (Status::Infeasible, None));
    let slack = answer(|model, [x, y, z]| {
        model.post(all_different([x, y, z]) & x.ge(0) & y.ge(0) & z.ge(0) & y.le(1));
        model.minimize(x);
    });
    assert_eq!(slack, (Status::Optimal, None));
}

#[test]
fn and_so_does_a_proof_that_needs_no_unbounded_variable() {
    let pigeons = answer(|model, [x, y, z]| {
        let birds = [(); 4].map(|()| model.int_var(0..3));
        [z.eq(x * y), z.ge(sum(birds)), all_different(birds)].into_iter().for_each(|it| model.post(it));
    });
    assert_eq!(pigeons, (Status::Infeasible, None));
}

#[test]
fn a_front_and_a_second_objective_are_reviewed_too() {
    let build = |is_bounded: bool| {
        move |model: &mut Model, [x, y, _]: [IntVar; 3]| {
            model.post(x.ge(0) & x.le(2) & (x + y).ge(2) & (y.le(9) | !is_bounded));
            model.minimize(x);
            if is_bounded { model.minimize(y) } else { model.maximize(y) }
        }
    };
    assert_eq!(ended(Options::default().pareto(), build(true)).status(), Status::Optimal);
    assert_eq!(answer(build(true)), (Status::Optimal, None));
    assert_eq!(answer(build(false)), doubted(Status::Feasible, "y"));
}

#[test]
fn an_explanation_says_when_it_needs_the_range() {
    let inquiry = |least: i64| {
        let mut model = Model::new();
        let [x, y] = [(); 2].map(|()| model.int_var(Domain::unbounded()));
        [x.ge(least), y.gt(x), y.le(if least == 0 { 0 } else { i64::MAX })].into_iter().for_each(|it| model.post(it));
        Inquiry::new(Arc::new(model))
    };
    for (least, rests_on_range) in [(0, false), (MAX_VALUE, true)] {
        assert_eq!(!inquiry(least).conflict().unwrap().unwrap().domains().is_empty(), rests_on_range);
        assert_eq!(!inquiry(least).relaxation().unwrap().unwrap().is_cheapest(), rests_on_range);
    }
}

#[test]
fn a_real_objective_that_runs_to_the_end_of_the_floats_is_not_optimal() {
    let mut model = Model::new();
    let (small, large) = (model.real_var(0.0..=1.0), model.real_var(0.0..));
    model.name_real(large, "large");
    model.maximize_real(small + large * 3.0);
    let mut search = Search::new(Arc::new(model), Options::default()).unwrap();
    search.count_solutions();
    assert_eq!((search.status(), search.unbounded_variable()), (Status::Feasible, Some("large")));
}
