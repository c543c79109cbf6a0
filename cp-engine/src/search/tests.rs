//! Whole searches.

use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::constraints::all_different;
use crate::harness::{OnFailure, enumerate};
use crate::{Domain, IntVar, any, linear};

fn run(model: Model, options: Options) -> (Search, Option<Solution>) {
    let mut search = Search::new(Arc::new(model), options).unwrap();
    let last = std::iter::from_fn(|| search.next_solution()).last();
    (search, last)
}

fn both_ways() -> [Options; 2] {
    [true, false].map(|learning| Options::default().learning(learning))
}

/// A model of six variables over `0..4` that needs search, and its solutions by brute force.
fn random_model(rng: &mut SmallRng) -> (Model, Vec<IntVar>, Vec<Vec<i64>>) {
    let mut model = Model::new();
    let xs: Vec<IntVar> = (0..6).map(|_| model.int_var(0..4)).collect();
    let mut solutions: Vec<Vec<i64>> = (0..1 << 12).map(|code| (0..6).map(|i| code >> (2 * i) & 3).collect()).collect();
    for _ in 0..rng.random_range(3..14) {
        let sides = [(); 2].map(|()| {
            let terms = [(); 3].map(|()| (rng.random_range(-2..=2), rng.random_range(0..6)));
            (terms, rng.random_range(-3..=3), rng.random::<bool>())
        });
        model.post(any(sides.map(|(terms, limit, exact)| {
            let total = linear(terms.map(|(a, i)| (a, xs[i])));
            if exact { total.eq(limit) } else { total.le(limit) }
        })));
        solutions.retain(|values| {
            sides.iter().any(|(terms, limit, exact)| {
                let total: i64 = terms.iter().map(|&(a, i)| a * values[i]).sum();
                if *exact { total == *limit } else { total <= *limit }
            })
        });
    }
    (model, xs, solutions)
}

fn random_options(xs: &[IntVar], rng: &mut SmallRng) -> Options {
    use ValueChoice as V;
    use VariableChoice as X;
    let variables = [
        X::InputOrder,
        X::FirstFail,
        X::AntiFirstFail,
        X::Smallest,
        X::Largest,
        X::Occurrence,
        X::MostConstrained,
        X::MaxRegret,
        X::DomWDeg,
        X::Random,
    ];
    let values = [
        V::Min,
        V::Max,
        V::Middle,
        V::Median,
        V::Random,
        V::Split,
        V::ReverseSplit,
        V::SplitRandom,
        V::Interval,
        V::ExcludeMin,
        V::ExcludeMax,
        V::ExcludeMedian,
        V::ExcludeRandom,
    ];
    let restarts = [
        Restarts::Never,
        Restarts::Constant(1),
        Restarts::Luby(1),
        Restarts::Linear(2),
        Restarts::Geometric { base: 1.5, scale: 1 },
    ];
    let phases = (0..rng.random_range(0..3)).map(|_| {
        Phase::new(&xs[rng.random_range(0..6)..], variables[rng.random_range(0..10)], values[rng.random_range(0..13)])
    });
    let options = Options::default().strategy(phases.collect()).restarts(restarts[rng.random_range(0..5)]);
    let options = options.hint(xs[rng.random_range(0..6)], rng.random_range(-1..5));
    options.learning(rng.random()).free_search(rng.random_ratio(1, 4)).seed(rng.random())
}

#[test]
fn every_search_gives_each_visible_solution_once() {
    for seed in 0..400 {
        let (_context, rng) = (OnFailure(|| format!("seed {seed}")), &mut SmallRng::seed_from_u64(seed));
        let (mut model, xs, solutions) = random_model(rng);
        let shown = rng.random_range(0..=6);
        xs[shown..].iter().for_each(|x| model.hide(x));
        let expected: BTreeSet<&[i64]> = solutions.iter().map(|values| &values[..shown]).collect();
        let found = enumerate(&Arc::new(model), random_options(&xs, rng));
        let mut found: Vec<&[i64]> = found.iter().map(|values| &values[..shown]).collect();
        found.sort_unstable();
        assert_eq!(found, Vec::from_iter(expected));
    }
}

#[test]
fn every_search_finds_the_lexicographic_optimum() {
    for seed in 0..400 {
        let (_context, rng) = (OnFailure(|| format!("seed {seed}")), &mut SmallRng::seed_from_u64(seed));
        let (mut model, xs, solutions) = random_model(rng);
        let goals: Vec<[i64; 6]> =
            (0..rng.random_range(1..=3)).map(|_| [(); 6].map(|()| rng.random_range(-2..=3))).collect();
        goals.iter().for_each(|weights| model.maximize(linear(weights.iter().copied().zip(xs.iter().copied()))));
        let score = |values: &Vec<i64>| -> Vec<i64> {
            goals.iter().map(|weights| weights.iter().zip(values).map(|(a, b)| a * b).sum()).collect()
        };
        let best = solutions.iter().map(score).max();
        let mut search = Search::new(Arc::new(model), random_options(&xs, rng)).unwrap();
        let mut last = None;
        while let Some(solution) = search.next_solution() {
            assert!(Some(score(&solution.values)) > last);
            last = Some(score(&solution.values));
            assert!(search.objective().unwrap().bound() >= best.as_ref().unwrap()[0]);
        }
        assert_eq!(last, best);
        assert_eq!(search.status(), if best.is_some() { Status::Optimal } else { Status::Infeasible });
        if let Some(best) = best {
            assert_eq!(search.objective(), Some(Objective { value: Some(best[0]), bound: best[0] }));
        }
    }
}

fn pigeons(holes: i64, spacing: i64) -> Model {
    let mut model = Model::new();
    let xs: Vec<_> = (0..=holes).map(|_| model.int_var(0..holes * spacing)).collect();
    for j in 0..xs.len() {
        (0..j).for_each(|i| model.post((xs[i] + spacing).le(xs[j]) | (xs[j] + spacing).le(xs[i])));
    }
    model
}

#[test]
fn proofs_survive_clause_deletion_on_narrow_and_wide_domains() {
    for spacing in [1, 1000, 1 << 40] {
        let mut search = Search::new(Arc::new(pigeons(6, spacing)), Options::default()).unwrap();
        search.learned_limit = 100;
        assert!(search.next_solution().is_none());
        assert_eq!(search.status(), Status::Infeasible);
        assert!(search.learned_limit > 100, "no clause was deleted");
    }
}

#[test]
fn enumeration_survives_clause_deletion() {
    let mut model = Model::new();
    let q: Vec<_> = (0..10).map(|_| model.int_var(0..10)).collect();
    for slope in [-1, 0, 1] {
        model.post(all_different((0..10).map(|i| q[i] + slope * i as i64)));
    }
    for options in both_ways() {
        let mut search = Search::new(Arc::new(model.clone()), options).unwrap();
        search.learned_limit = 20;
        assert_eq!(std::iter::from_fn(|| search.next_solution()).count(), 724);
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
        let (search, _) = run(model, options);
        assert_eq!(search.status(), Status::Infeasible);
        assert!(search.engine.budget.work() < 10_000_000);
    }
}

#[test]
fn a_creep_that_is_not_linear_keeps_the_trail_short_and_the_answer_right() {
    for options in both_ways() {
        let mut model = Model::new();
        let (on, [x, y]) = (model.bool_var(), [(); 2].map(|()| model.int_var(0..=1_500_000)));
        let z = x.max(y);
        model.post(on.implies(x.lt(z.clone()) & y.lt(z)));
        model.maximize(on.as_int());
        let (search, _) = run(model, options);
        assert_eq!(search.objective(), Some(Objective { value: Some(0), bound: 0 }));
    }
}

#[test]
fn limits_hold_inside_propagation() {
    let mut model = Model::new();
    let [x, y] = [(); 2].map(|()| model.int_var(Domain::unbounded()));
    let z = model.define(x.max(y));
    model.post(x.lt(z) & y.lt(z));
    let (search, _) = run(model, Options::default().time_limit(Duration::from_millis(20)));
    assert_eq!((search.status(), search.stats().nodes), (Status::Unknown, 0));
}

#[test]
fn a_stopped_search_goes_on_when_the_flag_is_cleared() {
    let flag = Arc::new(AtomicBool::new(false));
    let mut search = Search::new(Arc::new(pigeons(6, 1)), Options::default().stop_flag(flag.clone())).unwrap();
    flag.store(true, Ordering::Relaxed);
    assert!(search.next_solution().is_none());
    assert_eq!(search.status(), Status::Unknown);
    flag.store(false, Ordering::Relaxed);
    assert!(search.next_solution().is_none());
    assert_eq!(search.status(), Status::Infeasible);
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
