//! Linear constraints on reals, which go to the simplex.

use std::ops::Bound;

use super::*;
use crate::{BoolExpr, Certainty, IntoBoolExpr, IntoRealExpr, RealExpr, RealVar};

fn total(terms: impl IntoIterator<Item = RealExpr>) -> RealExpr {
    terms.into_iter().fold(0.0.into_real_expr(), |total, term| total + term)
}

/// The status, the value and the bound.
fn ending(model: &Model, options: Options) -> (Status, Option<f64>, f64) {
    let (search, best) = run(model.clone(), options.work_limit(1 << 26).check_solutions(true));
    assert!(best.is_none_or(|best| best.objectives().is_empty()));
    let objective = search.real_objective().unwrap();
    (search.status(), objective.value(), objective.bound())
}

/// A model in whose rows each real has a sum of its own, so that a grid has an optimum, and the cost of that.
fn on_a_grid(rng: &mut SmallRng) -> (Model, Option<f64>) {
    let mut model = Model::new();
    let reals: Vec<RealVar> = (0..3).map(|_| model.real_var(-0.2..=0.5)).collect();
    let flags: Vec<IntVar> = (0..3).map(|_| model.int_var(0..=1)).collect();
    // Each row is a difference of reals, against tenths that depend on the flags.
    let mut rows = Vec::new();
    for _ in 0..rng.random_range(2..7) {
        let [a, b, flag, guard] = [3, 3, 3, 5].map(|count| rng.random_range(0..count));
        let (weight, limit, is_equation) = (rng.random_range(-4..=4), rng.random_range(-3..=5), rng.random_ratio(1, 4));
        let (left, right) = ((reals[a] - reals[b]) * 30.0, (flags[flag] * weight + limit).as_real() * 3.0);
        let row = if is_equation { left.eq(right) } else { left.le(right) };
        model.post(flags.get(guard).map_or(false.into_bool_expr(), |guard| (*guard).eq(0)) | row);
        rows.push(move |x: &[i64]| {
            let excess = x[a] - x[b] - x[3 + flag] * weight - limit;
            x.get(3 + guard) == Some(&0) || excess == 0 || (excess < 0 && !is_equation)
        });
    }
    let prices = [(); 6].map(|()| rng.random_range(-9.0..9.0));
    let tenths = flags.iter().map(|flag| flag.as_real() / 10.0);
    let unknowns = reals.iter().map(|x| x.into_real_expr()).chain(tenths);
    model.minimize_real(total(unknowns.zip(prices).map(|(x, price)| x * price)));
    let axes = [vec![Vec::from_iter(-2..=5); 3], vec![vec![0, 1]; 3]].concat();
    let points = crate::harness::cartesian_product(&axes).into_iter().filter(|x| rows.iter().all(|row| row(x)));
    (model, points.map(|x| x.iter().zip(prices).map(|(x, price)| *x as f64 / 10.0 * price).sum()).reduce(f64::min))
}

#[test]
fn the_optimum_is_that_of_brute_force_whatever_the_simplex_says() {
    for_each_seed(300, |rng| {
        let ((model, least), noise) = (on_a_grid(rng), [0.0, 0.0, 0.0, 1e-6, 0.3][rng.random_range(0..5)]);
        let options = shrunk().param("relaxation_noise", noise).presolve(rng.random()).param("round_work", 300);
        let (status, value, bound) = ending(&model, options.threads([1, 1, 2][rng.random_range(0..3)]));
        assert!(least.is_none_or(|least| bound <= least + 1e-12 && status != Status::Infeasible));
        if noise == 0.0 {
            assert_eq!(status, if least.is_some() { Status::Optimal } else { Status::Infeasible });
            assert!(
                least
                    .zip(value)
                    .is_none_or(|(least, value)| (-1e-12..=1e-6 + 1e-4 * value.abs()).contains(&(value - least)))
            );
        }
    });
}

fn with_two(ends: (Bound<f64>, Bound<f64>), state: impl Fn(RealVar, RealVar) -> (BoolExpr, RealExpr)) -> Model {
    let mut model = Model::new();
    let (constraint, cost) = state(model.real_var(ends), model.real_var(ends));
    model.post(constraint);
    model.minimize_real(cost);
    model
}

#[test]
fn a_vertex_that_is_no_float_is_proved() {
    let ends = (Bound::Included(0.1), Bound::Unbounded);
    let model = with_two(ends, |x, y| ((x * 3.0 + y).eq(1.1) & (x + y).ge(0.1), x + y));
    let (search, best) = run(model, shrunk());
    assert_eq!((search.status(), best.unwrap().certainty()), (Status::Optimal, Certainty::Proved));
    assert!((search.real_objective().unwrap().value().unwrap() - (0.1 + 1.0 / 3.0)).abs() < 1e-15);
}

#[test]
fn a_hint_comes_before_the_heuristics() {
    let mut model = Model::new();
    let (x, count) = (model.real_var(0.0..=9.0), model.int_var(0..=9));
    model.post((x + count.as_real()).ge(2.5));
    model.minimize_real(x + count.as_real() * 0.9);
    let mut search = Search::new(Arc::new(model), shrunk().hint(&Assignment::new().set(count, 7))).unwrap();
    assert_eq!(search.next_solution().unwrap().int(count), Ok(7));
}

#[test]
fn strict_rows_and_open_ends_are_kept() {
    let ends = (Bound::Excluded(0.0), Bound::Included(1.0));
    let (status, value, bound) = ending(&with_two(ends, |x, y| (x.lt(y), x + y)), shrunk());
    assert!(status == Status::Optimal && value.is_some_and(|value| 0.0 < value && value <= 1e-6) && bound <= 0.0);
    assert_eq!(ending(&with_two(ends, |x, y| (x.lt(y) & y.lt(x), x + y)), shrunk()).0, Status::Infeasible);
    assert_eq!(ending(&with_two(ends, |x, y| ((x + y).le(0.0), x + y)), shrunk()).0, Status::Infeasible);
}

#[test]
fn free_reals_are_bounded_or_proved_unbounded() {
    let free = (Bound::Unbounded, Bound::Unbounded);
    let bounded = with_two(free, |x, y| ((x * 0.3 - y * 0.7).ge(1.0) & (y * 0.9 - x * 0.2).ge(1.0), x * 0.1 + y * 0.2));
    let (status, value, _) = ending(&bounded, shrunk());
    assert!(status == Status::Optimal && value.is_some_and(|value| (value - 2.0).abs() < 1e-12));
    for threads in [1, 2] {
        let model = with_two(free, |x, y| (y.ge(0.0) & x.ge(y * 4.0), -(x * 3.0 + y * 5.0)));
        let (search, best) = run(model, shrunk().threads(threads));
        assert!(search.is_unbounded() && search.unbounded_variable().is_some() && best.is_some());
        assert_eq!((search.status(), search.real_objective().unwrap().bound()), (Status::Feasible, f64::NEG_INFINITY));
    }
}

#[test]
fn lot_sizing_in_reals_has_the_optimum_of_its_dynamic_program() {
    let (rng, mut model) = (&mut SmallRng::seed_from_u64(0), Model::new());
    let demands: Vec<f64> = (0..30).map(|_| f64::from(rng.random_range(100..900)) / 10.0).collect();
    let (mut stock, mut costs) = (0.0.into_real_expr(), Vec::new());
    for demand in &demands {
        let (make, left) = (model.real_var(0.0..=2000.0), model.real_var(0.0..));
        model.post((stock + make - *demand).eq(left));
        costs.push(make.gt(0.0).as_int().as_real() * 249.9 + left * 1.1);
        stock = left.into_real_expr();
    }
    model.minimize_real(total(costs));
    let mut least = vec![0.0];
    for end in 1..=demands.len() {
        let held = |start: usize| (start..end).map(|at| 1.1 * demands[at] * (at - start) as f64).sum::<f64>();
        least.push((0..end).map(|start| least[start] + 249.9 + held(start)).fold(f64::INFINITY, f64::min));
    }
    let ((status, value, bound), least) = (ending(&model, Options::default()), least[demands.len()]);
    assert!(
        status == Status::Optimal
            && bound <= least
            && value.is_some_and(|it| (least - 1e-6..least * 1.0002).contains(&it))
    );
}
