//! Checks a state against the meaning of its constraints, along random moves.

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::network::{Form, Network};
use super::walk::{Gear, STYLES, Walk};
use super::{Chooser, Neighbourhood, Restriction, State};
use crate::kernel::store::{Bounds, Point, Var};

/// Makes, mends and undoes so many random `moves`.
///
/// # Panics
/// If a violation is zero where its constraint does not hold or the other way round, if one differs from what is computed
/// anew, if a move breaks a structure, or if a restriction differs from the model.
pub(crate) fn audit(net: &Network, moves: usize, seed: u64) {
    let (mut state, mut gear) = (State::new(net, &net.start), Gear::new(net, SmallRng::seed_from_u64(seed)));
    let mut walk = Walk::new(net, &mut state, &mut gear);
    compare(net, walk.state);
    for _ in 0..moves {
        let (mark, before) = (walk.state.mark(), walk.state.values.clone());
        walk.clear();
        match walk.state.any_violated(&mut walk.gear.rng).filter(|_| walk.gear.rng.random()) {
            Some(node) => walk.draft_for(node, 2),
            None => _ = walk.draft_any(),
        }
        if walk.drafted() > 0 {
            walk.apply_and_lock(0);
            compare(net, walk.state);
        }
        if let Some(style) = STYLES.get(walk.gear.rng.random_range(0..3 * STYLES.len())) {
            walk.chain(mark, *style, None);
            compare(net, walk.state);
        }
        walk.unlock();
        if walk.gear.rng.random_ratio(1, 4) {
            walk.state.undo(net, mark);
            assert_eq!(walk.state.values, before, "a move was not undone");
            compare(net, walk.state);
        }
        walk.state.commit();
        if walk.state.is_feasible() && walk.gear.rng.random_ratio(1, 4) {
            restrict(&mut walk);
        }
    }
}

/// Checks that a restriction of a solution allows a move within it just when the whole model does.
fn restrict(walk: &mut Walk) {
    let (net, kind) = (walk.net, Neighbourhood::ALL[walk.gear.rng.random_range(0..Neighbourhood::ALL.len())]);
    let size = walk.gear.rng.random_range(1..=3);
    let free = Chooser::new(net, walk.gear.rng.random()).choose(net, walk.state, kind, size, Vec::new());
    let Restriction { flat, outer } = Restriction::new(net, walk.state, &free);
    for _ in 0..4 {
        let mark = walk.state.mark();
        walk.clear();
        let is_within = |walk: &Walk| walk.writes(0).iter().all(|write| free.contains(&write.0));
        walk.draft_any().filter(|_| is_within(walk)).into_iter().for_each(|number| walk.apply(number));
        let point: Vec<i64> = [Var::ZERO].iter().chain(&outer).map(|var| walk.state.values[var.index()]).collect();
        let is_allowed = !flat.domains.has_failed
            && flat.domains.variables().all(|var| flat.domains.of(var).contains(point[var.index()]))
            && flat.iter().all(|(_, constraint)| constraint.holds(&Point(&point)));
        assert_eq!(is_allowed, walk.state.is_feasible(), "the restriction to {free:?} differs from the model");
        let costs: Vec<i64> = flat.interface.costs.iter().map(|cost| Point(&point).min(*cost)).collect();
        assert_eq!(costs, walk.state.costs(net), "the restriction to {free:?} has other costs");
        walk.state.undo(net, mark);
    }
}

fn compare(net: &Network, state: &State) {
    let within = |(var, value): (u32, &i64)| net.domains.of(Var(var)).contains(*value);
    assert!((0..).zip(&state.values).all(within), "a value is outside its domain");
    for structure in &net.structures {
        assert!(net.flat.get(structure.id).is_some_and(|it| it.holds(state)), "a move broke {structure:?}");
    }
    let fresh = State::new(net, &state.values);
    // A gate that guards a constraint on itself may settle on either value.
    assert!(fresh.values == state.values || !net.gates.is_empty(), "a defined value differs from the recomputed one");
    for node in net.node_ids().filter(|node| !matches!(net.node(*node).form, Form::Gate(_))) {
        let (constraint, violation) = (net.constraint(node), state.gauges[node.index()].violation);
        assert!(violation >= 0.0 && (violation == 0.0) == constraint.holds(state), "{violation} for {constraint:?}");
        if fresh.values == state.values {
            assert_eq!(
                violation,
                fresh.gauges[node.index()].violation,
                "the recomputed violation of {constraint:?} differs"
            );
        }
    }
    assert_eq!(state.violated, state.gauges.iter().filter(|gauge| gauge.violation > 0.0).count());
}
