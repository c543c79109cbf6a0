//! Weighted violation search (Morris, 1993; Luteberget and Sartor, 2023; Davies, Didier and Perron, 2024).
//!
//! A step takes a violated constraint, and makes the best of some moves for it, if that lessens the weighted violation.
//! Failing that it tries a compound move, and failing that the constraint gains weight.

use rand::RngExt;

use super::Bandit;
use super::network::NodeId;
use super::walk::{STYLES, Walk};
use crate::params::Params;

pub(super) struct Weighting {
    styles: Bandit<{ STYLES.len() }>,
    /// The work and the successes of simple moves, and of compound ones.
    records: [(u64, u64); 2],
    /// The steps since the last move.
    idle: u32,
}

impl Weighting {
    pub fn new(params: &Params) -> Weighting {
        let styles = Bandit::new(params.local_style_memory, params.local_exploration);
        Weighting { styles, records: [(1, 1); 2], idle: 0 }
    }

    /// Takes a step, unless nothing is violated.
    pub fn step(&mut self, walk: &mut Walk) {
        let Some(node) = walk.state.any_violated(&mut walk.gear.rng) else { return };
        let (params, start) = (&walk.net.params, walk.state.work);
        walk.state.work += 8;
        walk.draft_for(node, params.local_samples);
        if params.local_jumps {
            walk.draft_jumps();
        }
        let best = walk.best_draft(0.0);
        let is_gain = best.is_some_and(|best| is_gain(best.1, node, walk));
        self.note(0, walk.state.work - start, is_gain);
        match best {
            Some((number, _)) if is_gain => {
                walk.apply(number);
                self.idle = 0;
            }
            // A move that loses nothing crosses a plateau.
            Some((number, loss)) if loss <= 0.0 && walk.gear.rng.random() => {
                self.add_weight(node, walk);
                walk.apply(number);
            }
            Some((number, _)) if self.may_compound(walk) && self.compound(number, node, walk) => self.idle = 0,
            _ => self.add_weight(node, walk),
        }
        walk.state.commit();
    }

    /// The steps grow while nothing moves, as weights of very different sizes would take long to catch up.
    fn add_weight(&mut self, node: NodeId, walk: &mut Walk) {
        self.idle = self.idle.saturating_add(1);
        let units =
            1.0 + (self.idle / walk.state.violated as u32 / walk.net.params.local_idle_steps).min(1 << 20) as f32;
        walk.state.gauges[node.index()].weight += units * units / walk.net.scales.nodes[node.index()].step;
    }

    fn note(&mut self, kind: usize, work: u64, is_gain: bool) {
        self.records[kind] = (self.records[kind].0 + work, self.records[kind].1 + u64::from(is_gain));
    }

    /// Compound moves get work while a success of theirs is not much dearer than a simple one, and a little in any case.
    fn may_compound(&self, walk: &Walk) -> bool {
        let ([simple, compound], params) = (self.records.map(|it| (it.0 as f64, it.1 as f64)), &walk.net.params);
        compound.0 < params.local_exploration * simple.0
            || compound.0 / compound.1 < params.local_compound_price * simple.0 / simple.1
    }

    /// Starts a chain with the `best` drafted move or with any other, and keeps it if it is a gain.
    fn compound(&mut self, best: usize, node: NodeId, walk: &mut Walk) -> bool {
        let (start, mark, drafted) = (walk.state.work, walk.state.mark(), walk.drafted());
        let Some(style) = self.styles.choose(|style| STYLES[style].suits(walk.net), &mut walk.gear.rng) else {
            return false;
        };
        let first = if walk.gear.rng.random_ratio(1, 4) { best } else { walk.gear.rng.random_range(0..drafted) };
        walk.apply_and_lock(first);
        walk.chain(mark, STYLES[style], None);
        walk.unlock();
        let is_gain = is_gain(walk.state.loss, node, walk);
        if !is_gain {
            walk.state.undo(walk.net, mark);
        }
        self.styles.record(style, walk.state.work - start, f64::from(is_gain));
        self.note(1, walk.state.work - start, is_gain);
        is_gain
    }
}

/// Whether a `loss` is below zero by more than its rounding errors.
fn is_gain(loss: f64, node: NodeId, walk: &Walk) -> bool {
    loss < -1e-6 * f64::from(walk.state.gauges[node.index()].weight)
}
