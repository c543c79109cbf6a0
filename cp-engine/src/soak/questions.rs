//! What is asked of a specimen, and the check of each answer.

use std::collections::BTreeSet;
use std::time::Duration;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::specimen::Specimen;
use crate::explain::Inquiry;
use crate::harness::audit_reasons;
use crate::search::tests::{random_method, sorted};
use crate::{Options, Search, Solution, Status};

/// A search that takes this long will never end.
const PATIENCE: Duration = Duration::from_secs(20);

pub(super) fn ask(specimen: &Specimen, rng: &mut SmallRng) {
    let options = if rng.random() { random_method(&specimen.xs, rng) } else { Options::default().seed(rng.random()) };
    let threads = if rng.random_ratio(1, 30) { 2 } else { 1 };
    let options = options.presolve(rng.random_ratio(3, 4)).threads(threads).check_solutions(true).time_limit(PATIENCE);
    match specimen.model.senses().count() {
        0 => enumerate(specimen, options, rng),
        2.. if rng.random_ratio(1, 3) => find_front(specimen, options),
        _ => optimise(specimen, options, rng),
    }
    if specimen.solutions().next().is_none() {
        explain(specimen);
    } else if !specimen.model.is_continuous() && rng.random_ratio(1, 3) {
        audit_reasons(&specimen.model, &specimen.solutions().map(|point| point.values.clone()).collect(), rng.random());
    }
}

fn run(specimen: &Specimen, options: Options) -> (Search, Vec<Solution>) {
    let mut search = Search::new(specimen.model.clone(), options).unwrap();
    let found: Vec<Solution> = std::iter::from_fn(|| search.next_solution()).collect();
    assert!(search.is_exhausted(), "the search does not end: {}", search.stats());
    for solution in &found {
        let point = specimen.solutions().find(|point| point.values == solution.values.integers);
        assert_eq!(point.expect("a solution is wrong").costs, Some(solution.objectives()));
    }
    (search, found)
}

fn enumerate(specimen: &Specimen, options: Options, rng: &mut SmallRng) {
    let (options, shown) = match rng.random_range(0..4) {
        0 => (options.project(&specimen.xs[..2]), 2),
        1 => (options.first_solution(), usize::MAX),
        _ => (options, usize::MAX),
    };
    let seen = |values: &[i64]| values[..shown.min(values.len())].to_vec();
    let expected: BTreeSet<_> = specimen.solutions().map(|point| seen(&point.values)).collect();
    let found = sorted(run(specimen, options).1.iter().map(|solution| seen(&solution.values.integers)));
    assert_eq!(found, Vec::from_iter(expected));
}

fn optimise(specimen: &Specimen, options: Options, rng: &mut SmallRng) {
    let best = specimen.solutions().filter_map(|point| point.costs.clone()).min();
    if rng.random_ratio(1, 8) {
        let mut search = Search::new(specimen.model.clone(), options).unwrap();
        search.seek_all_optimal();
        let expected = specimen.solutions().filter(|point| point.costs == best).count();
        return assert_eq!(search.count_solutions(), expected as u64);
    }
    let (search, found) = run(specimen, options);
    assert!(found.windows(2).all(|pair| pair[0].objectives() > pair[1].objectives()));
    assert_eq!(found.last().map(Solution::objectives), best);
    assert_eq!(search.status(), if best.is_some() { Status::Optimal } else { Status::Infeasible });
}

fn find_front(specimen: &Specimen, options: Options) {
    let front = |costs: BTreeSet<Vec<i64>>| {
        let beats = |a: &Vec<i64>, b: &Vec<i64>| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        costs.iter().filter(|own| !costs.iter().any(|other| beats(other, own))).cloned().collect::<Vec<_>>()
    };
    let found = run(specimen, options.pareto()).1.iter().map(Solution::objectives).collect();
    assert_eq!(front(found), front(specimen.solutions().filter_map(|point| point.costs.clone()).collect()));
}

fn explain(specimen: &Specimen) {
    let Some(conflict) = Inquiry::new(specimen.model.clone()).conflict().unwrap() else {
        panic!("no conflict is found")
    };
    let bits: Vec<u32> = conflict.places().iter().map(|place| 1 << (place - specimen.declared)).collect();
    let is_possible = |mask: u32| specimen.points_meeting(mask | specimen.background).next().is_some();
    let mask: u32 = bits.iter().sum();
    assert!(!is_possible(mask), "the conflict {mask:b} can hold");
    assert!(bits.iter().all(|bit| is_possible(mask ^ bit)), "the conflict {mask:b} is not minimal");
}
