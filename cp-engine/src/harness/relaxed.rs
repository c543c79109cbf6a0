//! Checks the linear relaxation along dives: its rows and cuts allow each solution, and its reasons hold in all.

use std::collections::BTreeSet;

use rand::rngs::SmallRng;
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};

use super::audit::{MAX_DIVE_WORK, build, check_reasons, load, random_decision, witnesses};
use crate::kernel::propagation::{Budget, Engine, Halt};
use crate::kernel::store::{Bounds, Point, Var};
use crate::load::Image;
use crate::relaxation::{Cost, Relaxation, Rule};
use crate::tree_search::Start;
use crate::{Model, Options};

const DIVES: usize = 6;

pub(super) fn dive(model: &Model, solutions: &BTreeSet<Vec<i64>>, seed: u64) {
    let (rng, presolve) = (&mut SmallRng::seed_from_u64(seed), seed.is_multiple_of(3));
    let witnesses = witnesses(build(model, Options::default().presolve(presolve)), solutions, rng);
    let noise = if seed % 4 == 3 { 0.1 } else { 0.0 };
    let options = Options::default().presolve(presolve).param("relaxation_noise", noise).param("cut_tree_share", 1);
    let Start { mut engine, loaded, .. } = load(model, options, &mut Image::linearising(true));
    engine.budget = Budget::default().with_most_work(Some(MAX_DIVE_WORK));
    if witnesses.is_empty() || engine.propagate().is_err() {
        return;
    }
    let variables = || (0..loaded.common_variables as u32).map(Var);
    let open = |engine: &Engine, rng: &mut SmallRng| {
        variables().filter(|var| !engine.store.is_fixed((*var).into())).choose(rng)
    };
    let cost = open(&engine, rng).map(|var| if rng.random() { var.key() } else { var.key().negated() });
    let linearisation = *loaded.linearisation.expect("it was asked for");
    let Some(mut relaxation) = Relaxation::new(linearisation, cost.map_or(Cost::None, Cost::Integer), &mut engine)
    else {
        return;
    };
    for number in 0..DIVES {
        let target = witnesses.choose(rng).filter(|_| number % 2 == 0).map(|witness| Point(witness));
        engine.backtrack(0);
        relaxation.start_run(Rule::Reliability, &engine);
        let halt = loop {
            if let Err(halt) = propagate(&mut relaxation, &mut engine) {
                break Some(halt);
            }
            let holds = |var: Var| target.is_none_or(|it| engine.store.contains(var.into(), it.lower(var.key())));
            assert!(variables().all(holds), "the relaxation has removed {:?}", target.map(|it| it.0));
            let towards = |target: Point, var: Var| {
                let facts = [var.key(), var.key().negated()].map(|key| key.at_least(target.lower(key)));
                facts.into_iter().find(|fact| engine.store.is_open(*fact))
            };
            let decision = match target {
                Some(target) => open(&engine, rng).and_then(|var| towards(target, var)),
                None => random_decision(&mut engine.store, rng),
            };
            let Some(decision) = decision else { break None };
            engine.decide(decision);
        };
        let has_failed = halt == Some(Halt::Contradiction);
        assert!(
            !has_failed || (target.is_none() && engine.store.level() > 0),
            "the relaxation refutes {:?}",
            target.map(|it| it.0)
        );
        if engine.store.level() == 0 || halt == Some(Halt::Stopped) {
            return;
        }
        check_reasons(&mut engine, has_failed, &witnesses);
    }
}

/// Runs the propagators and the relaxation to their common fixpoint.
pub(crate) fn propagate(relaxation: &mut Relaxation, engine: &mut Engine) -> Result<(), Halt> {
    loop {
        engine.propagate()?;
        if relaxation.propagate(engine)? {
            return Ok(());
        }
    }
}
