//! The share of a subsolver that only finds solutions. Its gains come at ever longer intervals, so each one buys it work in
//! proportion to all that it has done. What it wastes after its last gain is then bounded by what led up to that.

use super::{Gain, Shared};
use crate::params::Params;

pub(super) struct Appetite {
    /// Its work at which its first chance or a small gain is used up, and at which a large gain is.
    hope_ends_at: u64,
    bought_until: u64,
    /// The share of the gap that it has closed since its last large gain.
    closed: f64,
    /// Its share is never less.
    least_share: f64,
}

impl Appetite {
    pub fn new(least_share: f64) -> Appetite {
        Appetite { hope_ends_at: 0, bought_until: 0, closed: 0.0, least_share }
    }

    /// Gives it its first chance, on a model of this size.
    pub fn begin(&mut self, size: u64, params: &Params) {
        self.hope_ends_at = params.finder_hope_work + params.finder_hope_passes * size;
    }

    /// Notes that it has found a solution with these `costs`, after so much `work` in all, which is not yet shared.
    pub fn feed(&mut self, work: u64, costs: &[i64], Shared { tree, best, .. }: &Shared) {
        let params = tree.node.params();
        let bought = ((1.0 + params.finder_patience) * work as f64) as u64 + params.finder_first_turn;
        let last = best.as_ref().and_then(|best| best.costs.first());
        let closed = |(last, cost): (&i64, &i64)| {
            (last - cost) as f64 / (*last as f64 - tree.node.goals.bound() as f64).max(1.0)
        };
        self.closed += last.zip(costs.first()).map_or(1.0, closed);
        self.hope_ends_at = self.hope_ends_at.max(bought);
        if self.closed >= params.finder_large_gain {
            (self.closed, self.bought_until) = (0.0, bought);
        }
    }

    pub fn prospect(&self, work: u64, Shared { tree, best, .. }: &Shared) -> Gain {
        let params = tree.node.params();
        // The longer a proof has taken, the likelier the search is to be stopped without one.
        let age = (tree.node.work() as f64 / params.finder_late_work as f64).min(1.0);
        let share = match () {
            () if work < self.bought_until => params.finder_gain_share,
            () if work < self.hope_ends_at && tree.node.goals.is_empty() => params.finder_blind_share,
            () if work < self.hope_ends_at => params.finder_hope_share,
            () if tree.node.goals.is_empty() => params.finder_least_share,
            () if best.is_none() => params.finder_late_share,
            () => params.finder_least_share.max(age * params.finder_late_share),
        };
        Gain::Prospect(share.max(self.least_share))
    }
}
