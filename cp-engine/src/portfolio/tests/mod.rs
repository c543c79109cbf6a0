//! Whole searches.

mod branch_and_cut;
mod combinations;
mod continuous;
mod controls;
mod creep;
mod faults;
mod finders;
mod guidance;
mod hints;
mod linear_forms;
mod memory;
mod proofs;
mod questions;
mod relaxation;
mod subsolvers;
mod watching;

use std::sync::Arc;
use std::time::Duration;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

pub(crate) use branch_and_cut::tree_search;
pub(crate) use combinations::random_method;
pub(crate) use subsolvers::random_subsolvers;

use crate::constraints::all_different;
use crate::harness::{OnFailure, enumerate, seeds};
use crate::search::*;
use crate::{IntVar, Model, Origin, any, linear};

/// The default options, with turns, windows and clause limits that tiny models reach.
fn shrunk() -> Options {
    Options::default().shrunk()
}

/// The same with no presolve, which would leave little of a test's model to search.
fn unaided() -> Options {
    shrunk().presolve(false)
}

fn run(model: impl Into<Arc<Model>>, options: Options) -> (Search, Option<Solution>) {
    let mut search = Search::new(model.into(), options).unwrap();
    let last = std::iter::from_fn(|| search.next_solution()).last();
    (search, last)
}

fn both_ways() -> [Options; 2] {
    [true, false].map(|learning| shrunk().learning(learning))
}

pub(crate) fn pigeons(holes: i64, spacing: i64) -> Model {
    let mut model = Model::new();
    let xs: Vec<_> = (0..=holes).map(|_| model.int_var(0..holes * spacing)).collect();
    // This hides the pairs from presolve, which would leave nothing to search.
    let is_on = model.bool_var();
    for j in 0..xs.len() {
        (0..j).for_each(|i| model.post(!is_on | (xs[i] + spacing).le(xs[j]) | (xs[j] + spacing).le(xs[i])));
    }
    model.post(is_on);
    model
}

fn queens(n: usize) -> (Arc<Model>, Vec<IntVar>) {
    let mut model = Model::new();
    let q: Vec<_> = (0..n).map(|_| model.int_var(0..n)).collect();
    for slope in [-1, 0, 1] {
        model.post(all_different((0..n).map(|i| q[i] + slope * i as i64)));
    }
    (Arc::new(model), q)
}

/// Runs `test` with each of some seeds. `CP_CASES` sets how many.
pub(crate) fn for_each_seed(count: u64, test: impl Fn(&mut SmallRng)) {
    for seed in seeds(count) {
        let _context = OnFailure(|| format!("seed {seed}"));
        test(&mut SmallRng::seed_from_u64(seed));
    }
}

/// A model of six variables over `0..4` that needs search, and its solutions by brute force.
#[derive(Clone)]
struct Puzzle {
    model: Model,
    xs: Vec<IntVar>,
    solutions: Vec<Vec<i64>>,
    /// The weights of what is maximised.
    goals: Vec<[i64; 6]>,
}

impl Puzzle {
    fn new(rng: &mut SmallRng) -> Puzzle {
        let mut model = Model::new();
        let xs = (0..6).map(|_| model.int_var(0..4)).collect();
        let solutions = (0..1 << 12).map(|code| (0..6).map(|i| code >> (2 * i) & 3).collect()).collect();
        let mut puzzle = Puzzle { model, xs, solutions, goals: Vec::new() };
        for _ in 0..rng.random_range(6..16) {
            let holds = puzzle.post(Origin::new("", "", 1), rng);
            puzzle.solutions.retain(|values| holds(values));
        }
        puzzle
    }

    /// Posts a random constraint, and gives its meaning.
    fn post(&mut self, origin: Origin, rng: &mut SmallRng) -> impl Fn(&[i64]) -> bool + use<> {
        let sides = [(); 2].map(|()| {
            let terms = [(); 3].map(|()| (rng.random_range(-2..=2), rng.random_range(0..6)));
            (terms, rng.random_range(-1..=3), rng.random::<bool>())
        });
        let alternatives = sides.map(|(terms, limit, exact)| {
            let total = linear(terms.map(|(a, i)| (a, self.xs[i])));
            if exact { total.eq(limit) } else { total.le(limit) }
        });
        self.model.post_at(origin, any(alternatives));
        move |values| {
            sides.iter().any(|(terms, limit, exact)| {
                let total: i64 = terms.iter().map(|&(a, i)| a * values[i]).sum();
                if *exact { total == *limit } else { total <= *limit }
            })
        }
    }

    fn with_goals(mut self, count: usize, rng: &mut SmallRng) -> Puzzle {
        self.goals = (0..count).map(|_| [(); 6].map(|()| rng.random_range(-2..=3))).collect();
        for weights in &self.goals {
            self.model.maximize(linear(weights.iter().copied().zip(self.xs.iter().copied())));
        }
        self
    }

    fn score(&self, values: &[i64]) -> Vec<i64> {
        self.goals.iter().map(|weights| weights.iter().zip(values).map(|(a, b)| a * b).sum()).collect()
    }

    fn best(&self) -> Option<Vec<i64>> {
        self.solutions.iter().map(|values| self.score(values)).max()
    }

    fn search(&self, options: Options) -> Search {
        Search::new(Arc::new(self.model.clone()), options).unwrap()
    }
}

pub(crate) fn sorted<T: Ord>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut items = Vec::from_iter(items);
    items.sort();
    items
}

fn all_values(search: &mut Search) -> Vec<Vec<i64>> {
    sorted(std::iter::from_fn(|| search.next_solution()).map(|solution| solution.values.integers))
}
