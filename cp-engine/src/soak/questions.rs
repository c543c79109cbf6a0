//! What is asked of a specimen, and the check of each answer.

use std::collections::BTreeSet;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::settings;
use super::specimen::{Point, Specimen};
use crate::explain::Inquiry;
use crate::harness::audit_reasons;
use crate::portfolio::tests::sorted;
use crate::rational::{self, Rational};
use crate::{Options, Search, Status};

pub(super) fn ask(specimen: &Specimen, rng: &mut SmallRng) {
    let options = settings(&specimen.xs, rng);
    let _ = match specimen.model.senses().count() {
        0 => enumerate(specimen, options, rng),
        2.. if rng.random_ratio(1, 3) => find_front(specimen, options),
        _ => optimise(specimen, options, rng),
    };
    if specimen.solutions().next().is_none() && !specimen.is_steep {
        explain(specimen);
    } else if !specimen.model.is_continuous() && !specimen.model.has_unbounded_variables() && rng.random_ratio(1, 3) {
        audit_reasons(&specimen.model, &specimen.solutions().map(|point| point.values.clone()).collect(), rng.random());
    }
}

/// It is `None` if the search has said that the engine's range was in its way, and so claims nothing.
fn claim(specimen: &Specimen, search: &Search) -> Option<()> {
    if search.unbounded_variable().is_some() {
        assert!(specimen.is_steep, "a modest variable is doubted");
        assert!(!search.is_exhausted() && search.status() != Status::Infeasible);
        return None;
    }
    let flat = || Search::presolved(&specimen.model, &Options::default()).unwrap();
    assert!(search.is_exhausted(), "the search does not end: {}\n{}", search.stats(), flat());
    Some(())
}

fn run(specimen: &Specimen, options: Options) -> Option<(Search, Vec<&Point>)> {
    let mut search = Search::new(specimen.model.clone(), options).unwrap();
    let mut found = Vec::new();
    while let Some(solution) = search.next_solution() {
        let point = specimen.point_of(&solution);
        let integers: Vec<Rational> = solution.objectives().into_iter().map(rational::integer).collect();
        let costs = point.costs.as_deref().expect("a solution has costs");
        assert_eq!(costs[..costs.len() - usize::from(search.real_objective().is_some())], integers);
        found.push(point);
    }
    claim(specimen, &search)?;
    Some((search, found))
}

fn enumerate(specimen: &Specimen, options: Options, rng: &mut SmallRng) -> Option<()> {
    let (options, shown) = match rng.random_range(0..4) {
        0 => (options.project(&specimen.xs[..2]), 2),
        1 => return find_one(specimen, options),
        _ => (options, usize::MAX),
    };
    let seen = |point: &Point| point.values[..shown.min(point.values.len())].to_vec();
    let expected: BTreeSet<_> = specimen.solutions().map(seen).collect();
    assert_eq!(sorted(run(specimen, options)?.1.into_iter().map(seen)), Vec::from_iter(expected));
    Some(())
}

/// `options`, with one of the best solutions to check each step against. A steep one may be beyond the engine's range.
fn knowing(specimen: &Specimen, options: Options) -> Options {
    let best = specimen.solutions().min_by_key(|point| &point.costs).filter(|_| !specimen.is_steep);
    best.into_iter().fold(options, |options, point| options.known_solution(&point.values))
}

fn find_one(specimen: &Specimen, options: Options) -> Option<()> {
    let mut search = Search::new(specimen.model.clone(), knowing(specimen, options).first_solution()).unwrap();
    match search.next_solution() {
        Some(solution) => _ = specimen.point_of(&solution),
        None => claim(specimen, &search).map(|()| assert_eq!(specimen.solutions().count(), 0))?,
    }
    Some(())
}

fn optimise(specimen: &Specimen, options: Options, rng: &mut SmallRng) -> Option<()> {
    let best = specimen.solutions().filter_map(|point| point.costs.clone()).min();
    let options = knowing(specimen, options);
    if rng.random_ratio(1, 8) {
        let mut search = Search::new(specimen.model.clone(), options).unwrap();
        search.seek_all_optimal();
        let (count, expected) = (search.count_solutions(), specimen.solutions().filter(|it| it.costs == best).count());
        return claim(specimen, &search).map(|()| assert_eq!(count, expected as u64));
    }
    let (search, found) = run(specimen, options)?;
    found
        .windows(2)
        .for_each(|pair| assert!(pair[0].costs > pair[1].costs, "{:?} follows {:?}", pair[1].costs, pair[0].costs));
    assert_eq!(found.last().and_then(|point| point.costs.clone()), best);
    assert_eq!(search.status(), if best.is_some() { Status::Optimal } else { Status::Infeasible });
    if let Some((price, best)) = search.real_objective().zip(best.as_ref().and_then(|best| best.last())) {
        assert_eq!((price.bound, price.value), (rational::rounded(best).0, Some(rational::rounded(best).1)));
    }
    Some(())
}

fn find_front(specimen: &Specimen, options: Options) -> Option<()> {
    let front = |points: Vec<&Point>| {
        let costs: BTreeSet<Vec<Rational>> = points.into_iter().filter_map(|point| point.costs.clone()).collect();
        let beats = |a: &Vec<Rational>, b: &Vec<Rational>| a != b && a.iter().zip(b).all(|(a, b)| a <= b);
        costs.iter().filter(|own| !costs.iter().any(|other| beats(other, own))).cloned().collect::<Vec<_>>()
    };
    assert_eq!(front(run(specimen, options.pareto())?.1), front(specimen.solutions().collect()));
    Some(())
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
