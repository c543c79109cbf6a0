//! Checks reasons and consistency along random dives.

use std::collections::BTreeSet;

use rand::rngs::SmallRng;
use rand::seq::IteratorRandom;
use rand::{RngExt, SeedableRng};

use super::case::cartesian_product;
use super::{Case, Values};
use crate::constraints::Consistency;
use crate::flat::Binding;
use crate::kernel::propagation::{Budget, Engine, Halt};
use crate::kernel::store::{Lit, Reason, Role, Store, Var, View};
use crate::load::Image;
use crate::portfolio::presolved::Presolved;
use crate::tree_search::Start;
use crate::{Model, Options};

const DIVES: usize = 12;
/// The most solutions that each reason is tested on.
const MAX_WITNESSES: usize = 400;
/// A dive into a whole model ends after this work, as a random bound on a wide helper can creep for ages.
pub(super) const MAX_DIVE_WORK: u64 = 1 << 26;

/// The consistency to check.
pub(super) struct Goal<'a> {
    pub level: Consistency,
    pub case: &'a Case,
    pub meaning: &'a dyn Fn(&Values) -> bool,
}

pub(super) fn load(model: &Model, options: Options, image: &mut Image) -> Start {
    let (options, budget) = (options.for_propagation(), Budget::default());
    let presolved = Presolved::new(model, &options, &budget).ok().flatten();
    let start = presolved.and_then(|presolved| presolved.load(&options, true, budget, image).ok()?);
    start.expect("the model is valid, and there is no limit")
}

pub(super) fn build(model: &Model, options: Options) -> (Engine, Vec<Binding>) {
    let Start { engine, loaded, .. } = load(model, options, &mut Image::default());
    (engine, loaded.bindings.into_iter().map(|binding| binding.expect("each variable is inspected")).collect())
}

pub(super) fn dive(
    model: &Model,
    solutions: &BTreeSet<Vec<i64>>,
    (seed, options): (u64, Options),
    goal: Option<&Goal>,
) {
    let mut rng = SmallRng::seed_from_u64(seed);
    let options = options.presolve(seed.is_multiple_of(2));
    let witnesses = witnesses(build(model, options.clone()), solutions, &mut rng);
    // Any bound counts as creeping, and all that a sketch gives is set.
    let (mut engine, bindings) = build(model, options.param("creep_moves", 0).param("creep_least_repeats", 0));
    for number in 0..DIVES {
        engine.backtrack(0);
        let most_work = goal.is_none().then(|| engine.budget.work() + MAX_DIVE_WORK);
        engine.budget.limit_as(&Budget::default().with_most_work(most_work));
        let mut halt = engine.propagate().err();
        while halt.is_none() {
            goal.iter().for_each(|goal| check_consistency(&engine.store, &bindings, solutions, goal));
            let Some(decision) = random_decision(&mut engine.store, &mut rng) else { break };
            engine.decide(decision);
            // Several changes at once reach states that single decisions do not.
            while let Some(extra) = random_decision(&mut engine.store, &mut rng).filter(|_| rng.random_ratio(1, 3)) {
                engine.store.set(extra, Reason::Decision).expect("it is open");
            }
            // Small domains never creep for long enough, so some dives look for a creep at once.
            let skipped = if number % 3 == 2 { engine.skip_creep(1 << rng.random_range(10..15)) } else { Ok(false) };
            halt = skipped.map_err(Halt::from).and_then(|_| engine.propagate()).err();
        }
        if engine.store.level() == 0 {
            return;
        }
        check_reasons(&mut engine, matches!(halt, Some(Halt::Contradiction)), &witnesses);
    }
}

pub(super) fn random_decision(store: &mut Store, rng: &mut SmallRng) -> Option<Lit> {
    let vars = (0..store.var_count() as u32).map(Var).filter(|var| store.owner(*var) == *var);
    let x = View::from(vars.filter(|var| !store.is_fixed((*var).into())).choose(rng)?);
    let value = rng.random_range(store.min(x)..store.max(x));
    let is_interior = value > store.min(x) && store.contains(x, value);
    let lit = if is_interior && rng.random() { store.equals(x.var(), value) } else { x.at_most(value) };
    Some(lit.with_sign(rng.random())).filter(|lit| store.is_open(*lit))
}

/// Some solutions, each extended to a value for every variable of the engine, its helpers too.
pub(super) fn witnesses(
    (mut engine, bindings): (Engine, Vec<Binding>),
    solutions: &BTreeSet<Vec<i64>>,
    rng: &mut SmallRng,
) -> Vec<Vec<i64>> {
    let mut extend = |solution: &Vec<i64>, rng: &mut SmallRng| {
        engine.backtrack(0);
        engine.propagate().expect("there is a solution");
        engine.store.push_level();
        for (binding, &value) in bindings.iter().zip(solution) {
            let facts = binding.facts(value);
            facts.into_iter().for_each(|fact| engine.store.set(fact, Reason::Decision).expect("it is a solution"));
        }
        assert!(complete(&mut engine, rng), "the solution {solution:?} is refuted");
        (0..engine.store.var_count() as u32).map(|var| engine.store.lower(Var(var).key())).collect()
    };
    solutions.iter().step_by(solutions.len() / MAX_WITNESSES + 1).map(|solution| extend(solution, rng)).collect()
}

fn complete(engine: &mut Engine, rng: &mut SmallRng) -> bool {
    if engine.propagate().is_err() {
        return false;
    }
    let store = &engine.store;
    let Some(x) = (0..store.var_count() as u32).map(|var| View::from(Var(var))).find(|x| !store.is_fixed(*x)) else {
        return true;
    };
    let (level, lit) = (store.level(), x.at_most(rng.random_range(store.min(x)..store.max(x))).with_sign(rng.random()));
    [lit, !lit].into_iter().any(|lit| {
        engine.backtrack(level);
        engine.decide(lit);
        complete(engine, rng)
    })
}

/// Asks for each reason only now, at the end of the dive, for the strongest and the weakest fact of its event.
pub(super) fn check_reasons(engine: &mut Engine, failed: bool, witnesses: &[Vec<i64>]) {
    let check = |store: &Store, reason: &[Lit], fact: Lit, at: u32| {
        let early = |lit: &Lit| store.is_true(*lit) && store.position_of(*lit) < at;
        assert!(reason.iter().all(early), "{reason:?} did not all hold before {fact:?}");
        let holds = |lit: Lit, witness: &[i64]| {
            let value = match store.role(lit.key.var()) {
                Role::Equals(owner, value) => (witness[owner.index()] == value).into(),
                _ => witness[lit.key.var().index()],
            };
            value * lit.key.sign() >= lit.bound
        };
        let counterexample = witnesses.iter().find(|w| reason.iter().all(|lit| holds(*lit, w)) && !holds(fact, w));
        assert_eq!(counterexample, None, "{reason:?} does not imply {fact:?}");
    };
    if failed {
        let mut reason = Vec::new();
        engine.explain_conflict(&mut reason);
        check(&engine.store, &reason, Lit::FALSE, engine.store.now());
    }
    for at in 1..engine.store.now() {
        let event = engine.store.event(at);
        // After a long creep all the decisions stand for a reason, and those would not include the extra ones.
        if !matches!(engine.store.cause(at).reason, Reason::Decision | Reason::AllDecisions) {
            for fact in [event.key.at_least(event.new), event.key.at_least(event.old + 1)] {
                let mut reason = Vec::new();
                engine.explain(at, fact, &mut reason);
                check(&engine.store, &reason, fact, at);
            }
        }
    }
}

fn check_consistency(store: &Store, bindings: &[Binding], solutions: &BTreeSet<Vec<i64>>, goal: &Goal) {
    // The last is the flag.
    let views: Vec<View> = bindings[..bindings.len() - 1]
        .iter()
        .filter_map(|b| if let Binding::Int(x) = b { Some(*x) } else { None })
        .collect();
    let supports: Vec<Vec<i64>> = match goal.level {
        Consistency::Value => return,
        Consistency::Bounds => {
            let ranges: Vec<Vec<i64>> = views.iter().map(|x| (store.min(*x)..=store.max(*x)).collect()).collect();
            if ranges.iter().map(Vec::len).product::<usize>() > 5000 {
                return;
            }
            cartesian_product(&ranges).into_iter().filter(|v| (goal.meaning)(&goal.case.values(v.clone()))).collect()
        }
        Consistency::Domain => {
            let is_left =
                |solution: &&Vec<i64>| views.iter().zip(*solution).all(|(x, value)| store.contains(*x, *value));
            solutions.iter().filter(is_left).cloned().collect()
        }
    };
    let domains: Vec<Vec<i64>> = views.iter().map(|x| store.values(*x).collect()).collect();
    for (index, domain) in domains.iter().enumerate() {
        let ends = [domain[0], domain[domain.len() - 1]];
        for value in if goal.level == Consistency::Domain { &domain[..] } else { &ends[..] } {
            let supported = supports.iter().any(|support| support[index] == *value);
            assert!(supported, "{value} of variable {index} is left with no support in {domains:?}");
        }
    }
}
