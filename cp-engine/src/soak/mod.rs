//! Random whole models, asked random questions with random settings, against brute force or a planted optimum.
//!
//! `CP_CASES=1000000 cargo test --release -p cp-engine --lib soak` is the long run. `CP_SEED` sets the first seed.

mod block;
mod decimals;
mod globals;
mod planted;
mod questions;
mod specimen;
mod unbounded;

use std::collections::BTreeMap;
use std::time::Duration;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use crate::harness::{OnFailure, seeds};
use crate::portfolio::tests::{random_method, random_subsolvers};
use crate::presolve::rule_names;
use crate::{IntVar, Options, Search};
use specimen::Specimen;

/// A search that takes this long will never end.
const PATIENCE: Duration = Duration::from_secs(20);

/// A random way to search, with random rules of presolve switched off, and sometimes so little work for it that it is cut short.
fn settings(xs: &[IntVar], rng: &mut SmallRng) -> Options {
    let mut options = match rng.random_range(0..6) {
        0 => random_method(xs, rng),
        1 => random_method(xs, rng).confine_parts(),
        _ => Options::default().seed(rng.random()),
    };
    let off = [0, 0, 1, 4][rng.random_range(0..4)];
    for rule in rule_names() {
        options = options.param(&format!("presolve_{rule}"), !rng.random_ratio(off, 8));
    }
    if rng.random_ratio(1, 10) {
        options = options.param("presolve_least_work", rng.random_range(0..2000)).param("presolve_pass_work", 0);
        options = options.param("presolve_most_work", rng.random_range(0..20_000));
    }
    options = options.param("presolve_tiny_bits", 0).param("probing_globals", rng.random::<bool>());
    options = options.param("global_least", rng.random_range(3..=4)).param("one_hot_least", rng.random_range(3..=4));
    if rng.random_ratio(1, 3) {
        options = random_subsolvers(options, rng);
    }
    if rng.random_ratio(1, 3) {
        options = options.param("relaxation_noise", [1e-9, 1e-5, 1e-2, 1.0][rng.random_range(0..4)]);
    }
    if rng.random_ratio(1, 4) {
        options = options.with_shrunk_sizes(rng.random());
    }
    let threads = if rng.random_ratio(1, 30) { 2 } else { 1 };
    options.shrunk().presolve(rng.random_ratio(7, 8)).threads(threads).check_solutions(true).time_limit(PATIENCE)
}

/// In how many searches each rule of presolve has applied.
#[derive(Debug, Default)]
struct Coverage(BTreeMap<&'static str, u64>);

impl Coverage {
    fn note(&mut self, search: &Search) {
        let applied = search.presolve_summary().into_iter().flat_map(|summary| &summary.rules);
        applied.for_each(|(rule, _)| *self.0.entry(rule).or_default() += 1);
    }
}

#[test]
fn whole_models_agree_with_brute_force() {
    let (mut feasible, mut infeasible) = (0_u64, 0_u64);
    for seed in seeds(1500) {
        let mut rng = SmallRng::seed_from_u64(seed);
        let _context = OnFailure(|| format!("CP_SEED={seed} CP_CASES=1"));
        let specimen = Specimen::new(&mut rng);
        questions::ask(&specimen, &mut rng);
        *if specimen.solutions().next().is_some() { &mut feasible } else { &mut infeasible } += 1;
    }
    println!("{feasible} feasible and {infeasible} infeasible models");
    assert!(feasible + infeasible < 100 || feasible.min(infeasible) > (feasible + infeasible) / 10);
}

#[test]
fn a_planted_optimum_survives_every_rule() {
    let (mut coverage, seeds) = (Coverage::default(), seeds(1500));
    for seed in seeds.clone() {
        let _context = OnFailure(|| format!("CP_SEED={seed} CP_CASES=1"));
        planted::ask(&mut SmallRng::seed_from_u64(seed), &mut coverage);
    }
    println!("{coverage:?}");
    let idle: Vec<_> = rule_names().filter(|rule| !coverage.0.contains_key(rule)).collect();
    assert!(seeds.count() < 1500 || idle.is_empty(), "{idle:?} never applied");
}
