//! The parts of a local search, one at a time. The harness checks the violations, and `portfolio` whole searches.

use std::collections::BTreeSet;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::walk::{Gear, Walk};
use super::*;
use crate::constraints::{all_different, circuit, exactly_one, no_overlap, sub_circuit};
use crate::kernel::propagation::Budget;
use crate::params::Params;
use crate::portfolio::presolved::Presolved;
use crate::{IntVar, Model, Options, element, linear, sum};

fn network(model: &Model) -> Network {
    let presolved = Presolved::new(model, &Options::default().presolve(false), &Budget::default()).unwrap().unwrap();
    Network::new(&presolved.flat, std::iter::empty(), &Params::shared_default(), &mut Budget::default()).unwrap()
}

/// How many assignments random moves come to, with one structure on so many variables below `values`.
fn reached(count: usize, values: i64, post: impl Fn(&[IntVar]) -> crate::BoolExpr) -> usize {
    let mut model = Model::new();
    let xs: Vec<IntVar> = (0..count).map(|_| model.int_var(0..values)).collect();
    model.post(post(&xs));
    let net = network(&model);
    assert_eq!(net.structures.len(), 1);
    audit(&net, 500, 0);
    let (mut state, mut gear) = (State::new(&net, &net.start), Gear::new(&net, SmallRng::seed_from_u64(0)));
    let mut walk = Walk::new(&net, &mut state, &mut gear);
    let step = |_| {
        walk.clear();
        walk.draft_any().into_iter().for_each(|number| walk.apply(number));
        walk.state.commit();
        assert!(net.flat.iter().all(|(_, constraint)| constraint.holds(walk.state)));
        walk.state.values.clone()
    };
    (0..20_000).map(step).collect::<BTreeSet<_>>().len()
}

#[test]
fn the_moves_of_a_structure_reach_all_its_solutions_and_nothing_else() {
    assert_eq!(reached(5, 2, |xs| exactly_one(xs.iter().map(|x| x.ge(1)))), 5);
    assert_eq!(reached(5, 5, |xs| all_different(xs)), 120);
    assert_eq!(reached(6, 6, |xs| circuit(xs)), 120);
    // The empty one, and those of two to five nodes.
    assert_eq!(reached(5, 5, |xs| sub_circuit(xs)), 1 + 10 + 10 * 2 + 5 * 6 + 24);
    // Three tasks of length 2 in any order, and two idle units in four gaps.
    assert_eq!(reached(3, 7, |xs| no_overlap(xs.iter().map(|x| (*x, 2)))), 6 * 10);
}

#[test]
fn long_moves_keep_their_structures() {
    let mut model = Model::new();
    let next: Vec<IntVar> = (0..60).map(|_| model.int_var(0..60)).collect();
    let starts: Vec<IntVar> = (0..40).map(|_| model.int_var(0..300)).collect();
    model.post(circuit(&next) & no_overlap(starts.iter().zip((1..10).cycle()).map(|(x, length)| (*x, length))));
    let net = network(&model);
    assert_eq!(net.structures.len(), 2);
    audit(&net, 2000, 1);
}

#[test]
fn no_value_has_less_weighted_violation_than_the_jump_value() {
    for seed in 0..200 {
        let (mut model, mut rng) = (Model::new(), SmallRng::seed_from_u64(seed));
        let (x, y) = (model.int_var(-20..=20), model.int_var(-200..=200));
        // With unit coefficients, each breakpoint is whole.
        (0..6).for_each(|_| {
            let terms = [([-1, 1][rng.random_range(0..2)], x), (rng.random_range(2..5), y)];
            model.post(linear(terms).le(rng.random_range(-15..15)));
        });
        let net = network(&model);
        let var = net.flat.interface.var_of(crate::AnyVar::new(x));
        let (mut state, mut gear) = (State::new(&net, &net.start), Gear::new(&net, rng.clone()));
        state.gauges.iter_mut().for_each(|gauge| gauge.weight = rng.random_range(1..10) as f32);
        let jump = Walk::new(&net, &mut state, &mut gear).jump_value(var);
        let mut loss = |value: i64| {
            let mark = state.mark();
            state.apply(&net, &[(var, value)]);
            let loss = state.loss;
            state.undo(&net, mark);
            loss
        };
        let at_jump = loss(jump);
        assert!((-20..=20).all(|value| loss(value) >= at_jump), "seed {seed}");
    }
}

/// So many blocks of a few choices, with a budget and a cost over all of them.
fn blocks(count: usize) -> Model {
    let mut model = Model::new();
    let xs: Vec<IntVar> = (0..count).map(|_| model.int_var(0..4)).collect();
    xs.chunks(4).for_each(|block| model.post(sum(block).le(6)));
    model.post(sum(&xs).le(count));
    model.minimize(sum(xs.iter().map(|x| element([7, 5, 2, 1], *x))));
    model
}

#[test]
fn a_restriction_is_no_larger_for_a_larger_model() {
    for kind in Neighbourhood::ALL {
        let sizes = [200, 20_000].map(|count| {
            let net = network(&blocks(count));
            let (mut state, mut chooser) = (State::new(&net, &net.start), Chooser::new(&net, 0));
            assert!(state.is_feasible());
            let free = chooser.choose(&net, &mut state, kind, 10, Vec::new());
            assert_eq!(free.len(), 10, "{kind:?}");
            Restriction::new(&net, &state, &free).flat.size()
        });
        assert!(sizes.iter().all(|size| (60..=130).contains(size)), "{kind:?}: {sizes:?}");
    }
}
