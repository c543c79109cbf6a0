//! Scaled expressions against a judge that shares nothing with the model: its own trees, on its own fractions.

use std::sync::Arc;

use num_traits::{Pow, Signed, Zero};
use rand::RngExt;
use rand::rngs::SmallRng;

use crate::harness::{cartesian_product, enumerate};
use crate::portfolio::tests::{for_each_seed, sorted};
use crate::rational::{Rational, integer};
use crate::{Domain, IntVar, IntoRealExpr, Model, Options, RealExpr, Search, real_element};

type Apply = fn(Rational, Rational) -> Option<Rational>;

type Meaning = Box<dyn Fn(&[i64]) -> Option<Rational>>;

fn constant(rng: &mut SmallRng) -> (f64, Rational) {
    let (digits, exponent): (i64, i32) = match rng.random_range(0..8) {
        0 => (rng.random_range(-999_999_999_999_999..=999_999_999_999_999), rng.random_range(-16..=-12)),
        1 => (rng.random_range(-9..=9), rng.random_range(-25..=25)),
        _ => (rng.random_range(-9..=9), -1),
    };
    (format!("{digits}e{exponent}").parse().unwrap(), integer(digits) * Pow::pow(integer(10), exponent))
}

fn tree(model: &mut Model, xs: &[IntVar], depth: u32, rng: &mut SmallRng) -> (RealExpr, Meaning) {
    let place = rng.random_range(0..xs.len());
    if depth == 0 {
        let (float, exact) = constant(rng);
        return match rng.random_ratio(1, 4) {
            true => (float.into_real_expr(), Box::new(move |_| Some(exact.clone()))),
            false => (xs[place].as_real() * float, Box::new(move |values| Some(&exact * integer(values[place])))),
        };
    }
    let ((a, f), (b, g)) = (tree(model, xs, depth - 1, rng), tree(model, xs, rng.random_range(0..depth), rng));
    let (expr, apply): (RealExpr, Apply) = match rng.random_range(0..11) {
        0..=2 => (a + b, |a, b| Some(a + b)),
        3 => (a - b, |a, b| Some(a - b)),
        4 => (a * b, |a, b| Some(a * b)),
        5 => (a / b, |a, b| (!b.is_zero()).then(|| a / b)),
        6 => (a.min(b), |a, b| Some(a.min(b))),
        7 => (a.max(b), |a, b| Some(a.max(b))),
        8 => (a.abs() - b, |a, b| Some(a.abs() - b)),
        9 => (a.sign() + b, |a, b| Some(a.signum() + b)),
        _ => {
            let cell = move |values: &[i64]| [&f, &g].get(usize::try_from(values[place]).ok()?)?(values);
            return (real_element([a, b], xs[place]), Box::new(cell));
        }
    };
    let expr = if rng.random_ratio(1, 3) { model.define_real(expr).into_real_expr() } else { expr };
    (expr, Box::new(move |values| apply(f(values)?, g(values)?)))
}

/// Three variables, one of which may be huge, and all their values.
fn variables(rng: &mut SmallRng) -> (Model, Vec<IntVar>, Vec<Vec<i64>>) {
    let far = if rng.random_ratio(1, 4) { 1 << rng.random_range(20..=60) } else { 3 };
    let (mut model, domains) = (Model::new(), [vec![-1, 0, 1, 2], vec![0, 1, 2], vec![-far, 0, 1, far]]);
    let xs = domains.iter().map(|values| model.int_var(Domain::one_of(values))).collect();
    (model, xs, cartesian_product(&domains))
}

#[test]
fn a_comparison_has_just_its_exact_solutions() {
    let scaled = std::cell::Cell::new(0_i64);
    for_each_seed(400, |rng| {
        let (mut model, xs, mut points) = variables(rng);
        let ((a, f), (b, g)) = (tree(&mut model, &xs, 2, rng), tree(&mut model, &xs, 0, rng));
        let (holds, meaning): (_, fn(&Rational, &Rational) -> bool) = match rng.random_range(0..4) {
            0 => (a.eq(b), Rational::eq),
            1 => (a.ne(b), Rational::ne),
            2 => (a.lt(b), Rational::lt),
            _ => (a.ge(b), Rational::ge),
        };
        let truth: bool = rng.random();
        model.post(if truth { holds } else { !holds });
        scaled.set(scaled.get() + if model.is_continuous() { -9 } else { 1 });
        if !model.is_continuous() {
            points.retain(|values| f(values).zip(g(values)).is_some_and(|(a, b)| meaning(&a, &b)) == truth);
            assert_eq!(sorted(enumerate(&Arc::new(model), Options::default().learning(rng.random()))), sorted(points));
        }
    });
    assert!(scaled.get() >= 0, "over a tenth are left to intervals");
}

#[test]
fn an_objective_reaches_its_exact_optimum() {
    let scaled = std::cell::Cell::new(0_i64);
    for_each_seed(300, |rng| {
        let (mut model, xs, points) = variables(rng);
        let (cost, meaning) = tree(&mut model, &xs, 2, rng);
        model.minimize_real(cost);
        scaled.set(scaled.get() + if model.is_continuous() { -2 } else { 1 });
        if !model.is_continuous() {
            let mut search = Search::new(Arc::new(model), Options::default()).unwrap();
            let best = std::iter::from_fn(|| search.next_solution()).last();
            let found = best.map(|best| meaning(&best.values.integers).expect("an objective is defined"));
            assert_eq!(found, points.iter().filter_map(|values| meaning(values)).min());
        }
    });
    assert!(scaled.get() >= 0, "over a third are left to intervals");
}
