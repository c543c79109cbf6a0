//! Models that are too large for brute force, and whose optimum is known all the same.
//!
//! Brute force finds the best point of each of several blocks. Constraints across the blocks are then made to hold there,
//! so they can only take away other solutions. A repeated block brings symmetry.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::block::{Block, Maker};
use super::{Coverage, settings};
use crate::harness::cartesian_product;
use crate::model::{Evaluation, Valuation};
use crate::{IntVar, Model, Search, Status, Variable, sum};

/// Each solution of the block that `seed` makes, with its cost.
fn solutions(seed: u64) -> Vec<(i64, Vec<i64>)> {
    let mut model = Model::new();
    let block = Block::add_to(&mut model, seed);
    let cost = model.define(block.cost);
    let solution = |integers| {
        let values = Valuation { integers, reals: None };
        Evaluation::of(&model, &values).violations().next().is_none().then_some(())?;
        Some((Evaluation::of(&model, &values).value(cost.handle()).ok()?, values.integers))
    };
    cartesian_product(&model.declared_values()).into_iter().filter_map(solution).collect()
}

pub(super) fn ask(rng: &mut SmallRng, coverage: &mut Coverage) {
    let mut seeds: Vec<u64> = vec![rng.random()];
    for _ in 1..[1, 1, 1, 1, 1, 2, 3, 5, 8][rng.random_range(0..9)] {
        seeds.push(if rng.random_ratio(1, 3) { seeds[0] } else { rng.random() });
    }
    if seeds.len() == 1 && rng.random_ratio(1, 4) {
        return count(seeds[0], rng, coverage);
    }
    let mut model = Model::new();
    let mut maker = Maker { rng, model: &mut model, flags: Vec::new(), xs: Vec::new() };
    let (mut costs, mut optimum, mut point) = (Vec::new(), 0, Vec::new());
    for &seed in &seeds {
        let (block, (least, values)) =
            (Block::add_to(maker.model, seed), solutions(seed).into_iter().min().expect("it fits a point"));
        maker.flags.extend(block.flags.iter().zip(&values).map(|(flag, value)| (*flag, *value == 1)));
        maker.xs.extend(block.xs.iter().copied().zip(values[block.flags.len()..].iter().copied()));
        costs.push(block.cost);
        optimum += least;
        point.extend(values);
    }
    (0..maker.rng.random_range(0..2 * seeds.len() - 1)).for_each(|_| maker.post());
    let xs: Vec<IntVar> = maker.xs.iter().map(|it| it.0).collect();
    let (options, question) = (settings(&xs, rng).first_solution(), rng.random_range(0..6));
    match question {
        0 => model.post(sum(costs).lt(optimum)),
        1 => model.post(sum(costs).le(optimum)),
        _ => model.minimize(sum(costs)),
    }
    let options = if question == 0 { options } else { options.known_solution(&point) };
    // Some ways to search take very long on these, and the known solution has been checked until then.
    let mut search = Search::new(Arc::new(model), options.failure_limit(1 << 13)).unwrap();
    let last = std::iter::from_fn(|| search.next_solution()).last();
    coverage.note(&search);
    match (question, search.status()) {
        (0, status) => assert!(matches!(status, Status::Infeasible | Status::Unknown)),
        (_, Status::Infeasible) => panic!("the planted solution is lost"),
        (_, Status::Optimal) => assert_eq!(last.expect("there is an optimum").objectives(), [optimum]),
        _ => assert!(search.objective().is_none_or(|objective| objective.bound() <= optimum)),
    }
}

/// Lists the solutions of one block, some of whose variables are hidden.
fn count(seed: u64, rng: &mut SmallRng, coverage: &mut Coverage) {
    let mut model = Model::new();
    let block = Block::add_to(&mut model, seed);
    let is_shown: Vec<bool> = block.variables().map(|_| rng.random_ratio(2, 3)).collect();
    block.variables().zip(&is_shown).filter(|(_, is_shown)| !**is_shown).for_each(|(x, _)| model.hide(x));
    let shown = |values: &[i64]| Vec::from_iter(values.iter().zip(&is_shown).filter(|it| *it.1).map(|it| *it.0));
    let expected: BTreeSet<Vec<i64>> = solutions(seed).iter().map(|(_, values)| shown(values)).collect();
    let mut search = Search::new(Arc::new(model), settings(&block.xs, rng)).unwrap();
    let mut found: Vec<_> =
        std::iter::from_fn(|| search.next_solution()).map(|it| shown(&it.values.integers)).collect();
    found.sort();
    assert_eq!(found, Vec::from_iter(expected));
    coverage.note(&search);
}
