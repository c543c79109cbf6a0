//! Branch and cut on the kinds of model that it is for, against a search that has no relaxation.

use std::collections::HashSet;

use super::subsolvers::{only, work_of};
use super::*;
use crate::constraints::{Automaton, circuit, cost_regular, cumulative, no_overlap, table};
use crate::kernel::propagation::Budget;
use crate::load::Image;
use crate::portfolio::presolved::Presolved;
use crate::relaxation::{Cost, Family, Relaxation};
use crate::tree_search::Start;
use crate::{Domain, IntExpr, IntoIntExpr, element, max, sum};

type Maker = fn(&mut Model, &mut SmallRng) -> IntExpr;

const MAKERS: [Maker; 8] = [knapsacks, lot_sizing, depots, independent_set, tour, tardiness, project, shifts];

pub(super) fn numbers(count: usize, most: i64, rng: &mut SmallRng) -> Vec<i64> {
    (0..count).map(|_| rng.random_range(1..=most)).collect()
}

pub(super) fn variables(count: usize, most: i64, model: &mut Model) -> Vec<IntVar> {
    (0..count).map(|_| model.int_var(0..=most)).collect()
}

pub(super) fn weighted(xs: &[IntVar], most: i64, rng: &mut SmallRng) -> IntExpr {
    linear(numbers(xs.len(), most, rng).into_iter().zip(xs.iter().copied()))
}

fn knapsacks(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let xs = variables(12, rng.random_range(1..=2), model);
    (0..3).for_each(|_| model.post(weighted(&xs, 40, rng).le(100)));
    -weighted(&xs, 60, rng)
}

fn lot_sizing(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let (make, stock) = (variables(5, 14, model), variables(5, 30, model));
    for (at, demand) in numbers(5, 9, rng).into_iter().enumerate() {
        model.post((sum(stock[..at].last()) + make[at] - demand).eq(stock[at]));
    }
    sum(make.iter().map(|x| (*x).gt(0).as_int() * rng.random_range(10..40))) + weighted(&stock, 3, rng)
}

fn depots(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let (open, ship) = (variables(4, 1, model), [(); 2].map(|()| variables(4, 7, model)));
    ship.iter().for_each(|from| model.post(sum(from).ge(rng.random_range(3..=7))));
    (0..4).for_each(|at| model.post((ship[0][at] + ship[1][at]).le(open[at] * rng.random_range(4..=12))));
    weighted(&open, 40, rng) + weighted(&ship.concat(), 5, rng)
}

fn independent_set(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let (xs, density) = (variables(16, 1, model), rng.random_range(2..=5));
    for j in 0..xs.len() {
        (0..j).filter(|_| rng.random_ratio(density, 10)).for_each(|i| model.post((xs[i] + xs[j]).le(1)));
    }
    -weighted(&xs, 9, rng) - 9 * sum(&xs)
}

fn tour(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let (next, places) = (variables(8, 7, model), [(); 2].map(|()| numbers(8, 30, rng)));
    model.post(circuit(&next));
    let distance = |a: usize, b: usize| places.iter().map(|axis| (axis[a] - axis[b]).abs()).sum::<i64>();
    sum((0..8).map(|from| element((0..8).map(|to| distance(from, to)), next[from])))
}

fn tardiness(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let (starts, lengths) = (variables(5, 30, model), numbers(5, 6, rng));
    model.post(no_overlap(starts.iter().copied().zip(lengths)));
    sum(starts.iter().map(|start| (*start - rng.random_range(0..4)).max(0) * rng.random_range(1..5)))
}

fn project(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let (starts, lengths) = (variables(6, 24, model), numbers(6, 4, rng));
    model.post(cumulative(starts.iter().copied().zip(lengths.clone()), numbers(6, 3, rng), 4));
    max(starts.iter().zip(lengths).map(|(start, length)| *start + length))
}

fn shifts(model: &mut Model, rng: &mut SmallRng) -> IntExpr {
    let (days, cost, prices) = (variables(7, 2, model), model.int_var(0..=99), numbers(21, 9, rng));
    let never_twice =
        (0..4).flat_map(|state| (0..3).filter(move |symbol| *symbol != state).map(move |it| (state, it, it)));
    let automaton = Automaton::new(4, 3, 0..3, never_twice);
    model.post(cost_regular(&days, &automaton, |step| prices[3 * step.position + step.symbol as usize], cost));
    model.post(table([days[0], days[3], days[6]], [[0, 1, 2], [1, 1, 0], [2, 0, 0], [2, 2, 1]]));
    cost + days[1] * days[5] - (days[2] - days[4]).abs()
}

/// A model, and the values and the cost of an optimum.
fn solved(maker: Maker, rng: &mut SmallRng) -> (Arc<Model>, Vec<i64>, Vec<i64>) {
    let mut model = Model::new();
    let cost = maker(&mut model, rng);
    model.minimize(cost);
    let model = Arc::new(model);
    let (search, best) = run(model.clone(), Options::default().param("subsolver_relaxation", false));
    assert_eq!(search.status(), Status::Optimal);
    let best = best.unwrap();
    (model, best.values.integers.clone(), best.objectives())
}

#[test]
fn it_proves_the_same_optimum_whatever_the_simplex_says() {
    for_each_seed(160, |rng| {
        let (model, values, optimum) = solved(MAKERS[rng.random_range(0..MAKERS.len())], rng);
        let noise = [0.0, 0.0, 1e-7, 1e-3, 0.5][rng.random_range(0..5)];
        let options = only("relaxation", shrunk()).param("relaxation_noise", noise).presolve(rng.random());
        let (search, best) = run(model, options.known_solution(&values).seed(rng.random()));
        assert_eq!((search.status(), best.unwrap().objectives()), (Status::Optimal, optimum));
        assert!(work_of("relaxation", &search) > 0);
    });
}

#[test]
fn every_family_of_cuts_is_found_and_keeps_the_optimum() {
    let mut seen = HashSet::new();
    for seed in seeds(160) {
        let (model, values, _) = solved(MAKERS[seed as usize % MAKERS.len()], &mut SmallRng::seed_from_u64(seed));
        let options = Options::default().presolve(seed % 3 == 0).known_solution(&values);
        let presolved = Presolved::new(&model, &options, &Budget::default()).unwrap().unwrap();
        let start = presolved.load(&options, true, Budget::default(), &mut Image::linearising(true));
        let Start { mut engine, loaded, .. } = start.unwrap().unwrap();
        assert!(engine.known_solution.is_some() && engine.propagate().is_ok());
        let cost = Cost::Integer(loaded.costs[0].key);
        let mut relaxation = Relaxation::new(*loaded.linearisation.unwrap(), cost, &mut engine).unwrap();
        crate::harness::relaxed::propagate(&mut relaxation, &mut engine).unwrap();
        seen.extend(relaxation.cut_families());
    }
    let missing: Vec<_> = Family::ALL.into_iter().filter(|family| !seen.contains(family)).collect();
    assert!(seeds(160).count() < 160 || missing.is_empty(), "{missing:?} were never found");
}

/// The search ends within this work, in which one with no relaxation gets nowhere.
fn quickly(model: Model) -> (Status, Option<Vec<i64>>) {
    let (search, best) = run(model, Options::default().first_solution().work_limit(1 << 26));
    (search.status(), best.map(|best| best.objectives()))
}

#[test]
fn sums_of_rows_refute_what_clauses_cannot() {
    let mut model = Model::new();
    let at: Vec<_> = (0..21).map(|_| variables(20, 1, &mut model)).collect();
    at.iter().for_each(|desks| model.post(sum(desks).eq(1)));
    (0..20).for_each(|desk| model.post(sum(at.iter().map(|desks| desks[desk])).le(1)));
    assert_eq!(quickly(model), (Status::Infeasible, None));

    // The multipliers must be exact, or the columns would not cancel.
    let mut model = Model::new();
    let gains: Vec<_> = (0..10).map(|_| model.int_var(Domain::unbounded())).collect();
    gains.windows(7).for_each(|days| model.post(sum(days).ge(1)));
    gains.windows(4).for_each(|days| model.post(sum(days).le(-1)));
    assert_eq!(quickly(model), (Status::Infeasible, None));
}

#[test]
fn a_tight_packing_is_found_where_the_cost_is_flat() {
    let (mut model, rng) = (Model::new(), &mut SmallRng::seed_from_u64(0));
    // Three items fill each of twelve bins, to within two.
    let triple = |_| {
        let (a, b) = (rng.random_range(25..=60), rng.random_range(25..=60));
        [a, b, 148 - a - b]
    };
    let sizes: Vec<i64> = (0..12).flat_map(triple).collect();
    let (used, inside) =
        (variables(18, 1, &mut model), Vec::from_iter(sizes.iter().map(|_| variables(18, 1, &mut model))));
    inside.iter().for_each(|bins| model.post(sum(bins).eq(1)));
    (0..18).for_each(|bin| {
        model.post(linear(sizes.iter().zip(&inside).map(|(size, bins)| (*size, bins[bin]))).le(used[bin] * 150))
    });
    model.minimize(sum(&used));
    let (search, best) = run(model, only("relaxation", Options::default()).work_limit(1 << 30));
    assert_eq!((search.status(), best.unwrap().objectives()), (Status::Optimal, vec![12]));
}

#[test]
fn a_unit_counts_beside_a_huge_coefficient() {
    const TERA: i64 = 1_000_000_000_000;
    let mut model = Model::new();
    let (rented, kinds) = (variables(5, 1, &mut model), [(); 2].map(|()| variables(5, 2 * TERA, &mut model)));
    (0..5).for_each(|at| model.post((kinds[0][at] + kinds[1][at]).le(rented[at] * (TERA + at as i64))));
    // The three largest are one short.
    model.post(sum(&kinds[0]).ge(TERA + 4) & sum(&kinds[1]).ge(2 * TERA + 6));
    model.minimize(linear([31, 37, 41, 43, 47].into_iter().zip(rented)));
    assert_eq!(quickly(model), (Status::Optimal, Some(vec![31 + 37 + 41 + 43])));
}

#[test]
fn each_objective_gets_its_turn_and_so_does_a_search_that_remembers() {
    let assignment = |model: &mut Model, seed: u64| {
        let (jobs, rng) = (variables(25, 24, model), &mut SmallRng::seed_from_u64(seed));
        model.post(all_different(&jobs));
        sum(jobs.iter().map(|job| element(numbers(25, 999, rng), *job)))
    };
    let (mut both, mut optima) = (Model::new(), Vec::new());
    for seed in 0..2 {
        let mut one = Model::new();
        let costs = [assignment(&mut one, seed), assignment(&mut both, seed)];
        one.minimize(costs[0].clone());
        both.minimize(costs[1].clone());
        let (search, best) = run(one, Options::default().memory(&Memory::new()).work_limit(1 << 26));
        assert_eq!(search.status(), Status::Optimal);
        optima.extend(best.unwrap().objectives());
    }
    assert_eq!(quickly(both), (Status::Optimal, Some(optima)));
}

#[test]
fn it_prunes_for_branchers_that_are_followed_exactly() {
    let (mut model, rng) = (Model::new(), &mut SmallRng::seed_from_u64(0));
    let jobs = variables(18, 17, &mut model);
    model.post(all_different(&jobs));
    model.minimize(sum(jobs.iter().map(|job| element(numbers(18, 999, rng), *job))));
    let phase = Phase::new(&jobs, VariableChoice::InputOrder, ValueChoice::Min);
    let mut search = Search::new(Arc::new(model.clone()), shrunk().branch(phase).work_limit(1 << 26)).unwrap();
    let found: Vec<Solution> = std::iter::from_fn(|| search.next_solution()).collect();
    assert!(found.is_sorted_by_key(|solution| solution.values.integers.clone()));
    assert_eq!((search.status(), found.last().map(Solution::objectives)), quickly(model));
}

#[test]
fn a_search_that_creeps_leaps_even_under_a_strategy() {
    let mut model = Model::new();
    let xs = variables(2, 500_000_000, &mut model);
    model.post(sum(&xs).le(900_000_000));
    model.maximize(xs[0] * 2 + xs[1]);
    let phase = Phase::new(&xs, VariableChoice::InputOrder, ValueChoice::Min);
    let (search, best) = run(model, Options::default().branch(phase).work_limit(1 << 26));
    assert_eq!((search.status(), best.unwrap().objectives()), (Status::Optimal, vec![1_400_000_000]));
}

#[test]
fn an_integer_objective_is_proved_unbounded_only_if_it_is() {
    let is_unbounded = |constraint: &dyn Fn(IntExpr, IntExpr) -> crate::BoolExpr| {
        let mut model = Model::new();
        let [x, y] = [(); 2].map(|()| model.int_var(Domain::unbounded()).into_int_expr());
        model.post(y.clone().ge(0) & constraint(x.clone(), y.clone()));
        model.maximize(x);
        run(model, Options::default().work_limit(1 << 24)).0.is_unbounded()
    };
    assert!(is_unbounded(&|x, y| x.le(y * 2 + 1)));
    assert!(!is_unbounded(&|x, y| (x.clone() * 3).le(y.clone() * 2) & (y * 3).le(x * 4 + 9)));
    assert!(!is_unbounded(&|x, y| (x.clone() + y).le(1) | x.le(3)));
}
