//! Every family against brute force, with sensible floats and with garbage, and the cuts that each is known for.

mod known;
mod machines;
mod rows;
mod tours;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::tidying::MAX_COEFFICIENT;
use super::*;

fn row(terms: &[(u32, i64)], lower: Option<i64>, upper: Option<i64>) -> Row {
    let mut terms: Vec<_> = terms.iter().filter(|term| term.1 != 0).map(|term| (Column(term.0), term.1)).collect();
    terms.sort_unstable();
    Row { terms, lower, upper }
}

fn at_most(terms: &[(u32, i64)], upper: i64) -> Row {
    row(terms, None, Some(upper))
}

fn column(index: usize) -> Affine {
    Affine::column(Column(index as u32))
}

/// A point with no rows.
fn bare<'a>(extents: &'a [Extent], values: &'a [f64]) -> Point<'a> {
    Point { extents, values, rows: &[], duals: &[], model_rows: 0, params: &Params::DEFAULT }
}

fn separate(separator: impl FnOnce(&mut Cuts)) -> Vec<Cut> {
    let mut cuts = Cuts::new(u64::MAX);
    separator(&mut cuts);
    cuts.found
}

fn garbage(rng: &mut SmallRng) -> f64 {
    let odd = [f64::NAN, -f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 1e300, -1e300, 1e-300, 3e18, 0.0, 0.5];
    if rng.random_bool(0.5) { odd[rng.random_range(0..odd.len())] } else { rng.random_range(-9.0..9.0) }
}

/// In one case of four, replaces some of the values with garbage.
fn spoil(rng: &mut SmallRng, values: &mut [f64]) {
    if rng.random_bool(0.25) {
        for value in values {
            if rng.random_bool(0.3) {
                *value = garbage(rng);
            }
        }
    }
}

/// Every list with one item from each of the choices.
fn combinations<T: Copy>(choices: &[Vec<T>]) -> Vec<Vec<T>> {
    choices.iter().fold(vec![Vec::new()], |lists, items| {
        lists.iter().flat_map(|list| items.iter().map(move |&item| [list.as_slice(), &[item]].concat())).collect()
    })
}

/// Values of the columns, as fractions with one positive denominator.
#[derive(Debug)]
struct Solution {
    numerators: Vec<i128>,
    denominator: i128,
}

impl Solution {
    fn integers(numerators: Vec<i128>) -> Solution {
        Solution { numerators, denominator: 1 }
    }

    fn satisfies(&self, row: &Row) -> bool {
        let sum: i128 = row.terms.iter().map(|term| i128::from(term.1) * self.numerators[term.0.index()]).sum();
        row.lower.is_none_or(|lower| sum >= i128::from(lower) * self.denominator)
            && row.upper.is_none_or(|upper| sum <= i128::from(upper) * self.denominator)
    }
}

/// Checks all that a cut promises.
fn check(seed: u64, cuts: &[Cut], values: &[f64], solutions: &[Solution]) {
    for cut in cuts {
        let Row { terms, lower, .. } = &cut.row;
        assert!(lower.is_none() && cut.row.violation(values) > 0.0, "seed {seed}: {cut:?}");
        assert!(!terms.is_empty() && terms.is_sorted_by(|a, b| a.0 < b.0), "seed {seed}: {cut:?}");
        assert!(terms.iter().all(|it| (1..=MAX_COEFFICIENT).contains(&it.1.abs().into())), "seed {seed}: {cut:?}");
        let lost = solutions.iter().find(|solution| !solution.satisfies(&cut.row));
        assert!(lost.is_none(), "seed {seed}: {cut:?} cuts off {lost:?}");
    }
}

/// Runs a case for each seed, and checks that each of the families finds cuts in at least `least` of them.
fn run_cases(cases: u64, families: &[Family], least: usize, case: impl Fn(u64, &mut SmallRng) -> Vec<Cut>) {
    let found: Vec<Vec<Cut>> = (0..cases).map(|seed| case(seed, &mut SmallRng::seed_from_u64(seed))).collect();
    for &family in families {
        let count = found.iter().filter(|cuts| cuts.iter().any(|cut| cut.family == family)).count();
        assert!(count >= least, "{family:?} cuts in only {count} cases");
    }
}
