//! Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) from one solution to the next. A step is a move, most often
//! one that lessens a term of the cost, and a chain that mends all that it broke.

use rand::RngExt;

use super::Bandit;
use super::state::Mark;
use super::walk::{REACHES, STYLES, Walk};
use crate::kernel::store::{Bounds, View};
use crate::params::Params;

/// The moves that are tried at one temperature and with one reach.
pub(super) const BATCH: u32 = 32;

pub(super) struct Annealing {
    styles: Bandit<{ STYLES.len() }>,
    reaches: Bandit<REACHES>,
    /// The latest rises of the cost that it was offered. They give the scale of the temperature.
    rises: Vec<f64>,
    offers: usize,
}

impl Annealing {
    pub fn new(params: &Params) -> Annealing {
        let styles = Bandit::new(params.local_style_memory, params.local_exploration);
        let reaches = Bandit::new(params.annealing_reach_memory, params.annealing_reach_exploration);
        Annealing { styles, reaches, rises: Vec::new(), offers: 0 }
    }

    /// A small rise: one that a tenth of the latest are below.
    pub fn small_rise(&self) -> Option<f64> {
        let mut rises = self.rises.clone();
        rises.sort_unstable_by(f64::total_cmp);
        rises.get(rises.len() / 10).copied()
    }

    /// Tries some moves, and saves each solution that costs less than `least`. It gives how many it tried since the last.
    pub fn run(&mut self, walk: &mut Walk, cost: View, temperature: f64, least: &mut i64) -> u32 {
        let (start, mut travel, mut idle) = (walk.state.work, 0.0, 0);
        walk.reach = self.reaches.choose(|_| true, &mut walk.gear.rng);
        for _ in 0..BATCH {
            let before = walk.state.min(cost);
            self.step(walk, cost, temperature);
            let after = walk.state.min(cost);
            (travel, idle) = (travel + (before - after).max(0) as f64, idle + 1);
            if after < *least {
                (*least, idle) = (after, 0);
                walk.state.save();
            }
        }
        walk.reach.take().into_iter().for_each(|reach| self.reaches.record(reach, walk.state.work - start, travel));
        idle
    }

    /// Tries one move from a solution, and ends at a solution.
    fn step(&mut self, walk: &mut Walk, cost: View, temperature: f64) {
        let (params, mark, before) = (&walk.net.params, walk.state.mark(), walk.state.min(cost));
        let allowance = -temperature * (1.0 - walk.gear.rng.random::<f64>()).ln();
        let ceiling = before.saturating_add(allowance as i64);
        walk.state.work += 12;
        walk.clear();
        let is_guided = walk.gear.rng.random_bool(params.annealing_guided_share);
        let Some(first) = (if is_guided { walk.draft_towards(cost.var(), -cost.key.sign()) } else { walk.draft_any() })
        else {
            return walk.state.commit();
        };
        walk.apply_and_lock(first);
        if !walk.state.is_feasible() && walk.state.min(cost) <= ceiling {
            self.mend(walk, mark, cost, (before, ceiling));
        }
        walk.unlock();
        let rise = walk.state.min(cost) - before;
        if rise > 0 {
            self.offers += 1;
            match self.rises.get_mut(self.offers % params.annealing_samples) {
                Some(oldest) => *oldest = rise as f64,
                None => self.rises.push(rise as f64),
            }
        }
        if !walk.state.is_feasible() || before + rise > ceiling {
            walk.state.undo(walk.net, mark);
        }
        walk.state.commit();
    }

    fn mend(&mut self, walk: &mut Walk, mark: Mark, cost: View, (before, ceiling): (i64, i64)) {
        let start = walk.state.work;
        let Some(style) = self.styles.choose(|style| STYLES[style].suits(walk.net), &mut walk.gear.rng) else { return };
        walk.chain(mark, STYLES[style], Some(ceiling));
        let gain = match walk.state.min(cost) {
            after if !walk.state.is_feasible() || after > ceiling => 0.0,
            after if after < before => 1.0,
            _ => walk.net.params.local_exploration,
        };
        self.styles.record(style, walk.state.work - start, gain);
    }
}
