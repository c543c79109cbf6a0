//! Branch and cut on the linear relaxation, on an engine of its own.
//!
//! Its share follows how much of the gap its bound has closed, so it is soon starved on a model that it cannot help.

use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::flat::Flat;
use crate::kernel::store::View;
use crate::load::Image;
use crate::relaxation::share_for_gap;
use crate::tree_search::{Node, Report, TreeSearch};

/// A branch and cut, with what it was loaded from.
pub(crate) struct RelaxedTree {
    pub tree: TreeSearch,
    /// It has a flat model of its own if that was presolved again.
    pub flat: Option<Flat>,
    pub image: Image,
}

pub(crate) struct Relaxed {
    own: Option<Box<RelaxedTree>>,
    /// Its share is never less.
    least_share: f64,
    /// The work of the shared tree search at which it next wants a turn.
    due_at: u64,
    /// The bound on the cost before any search.
    first_bound: i64,
    /// Its share while it is new. A schedule has a weak relaxation, which must prove its worth first.
    hope_share: f64,
    /// The work that it has earned and not done. One step can take it far into debt.
    credit: i64,
    /// Its gap when that last shrank by a step, and its work then.
    mark: (f64, u64),
    /// Its work when it last found a solution.
    found_at: u64,
}

impl Relaxed {
    /// It is to take turns with the search at `top`, which has just been loaded.
    pub fn new(top: &Node, is_forced: bool) -> Relaxed {
        let params = top.params();
        let patience = if top.goals.is_empty() { params.relaxation_patience } else { 1 };
        let due_at = patience * (params.relaxation_head_start + top.work());
        let least_share = if is_forced { params.relaxation_most_share } else { params.relaxation_least_share };
        Relaxed {
            own: None,
            least_share,
            due_at,
            first_bound: 0,
            hope_share: params.relaxation_hope_share,
            credit: 0,
            mark: (f64::INFINITY, 0),
            found_at: 0,
        }
    }

    fn prospect(&mut self, shared: &Shared) -> Gain {
        let Some(tree) = self.own.as_ref().map(|own| &own.tree).filter(|tree| tree.has_relaxation()) else {
            return Gain::Hopeless;
        };
        let (params, work) = (tree.node.params(), tree.node.work());
        let Some((own, other)) = tree.node.goals.first_cost().zip(shared.tree.node.goals.first_cost()) else {
            return Gain::Prospect(self.least_share);
        };
        let is_ahead = own.bound > other.bound || tree.node.loaded.costs.len() > 1;
        // Its gap says little until the root is solved, and its heuristics have had their chance to find a good solution.
        let patience = if is_ahead { params.relaxation_hope_work } else { params.relaxation_trial_work };
        let hope = self.hope_share * (patience as f64 / (work - self.found_at + 1) as f64).min(1.0).powi(2);
        let mut share = 0.0;
        if let Some(best) = own.value.into_iter().chain(other.value).min().filter(|_| is_ahead) {
            let gap = best as f64 - own.bound as f64;
            if gap < params.relaxation_gap_step * self.mark.0 {
                self.mark = (gap, work);
            }
            // A gap that has stood for most of its life is unlikely to close.
            let fresh_for = params.relaxation_stale_factor * (self.mark.1 + params.relaxation_hope_work) as f64;
            let staleness = (work as f64 / fresh_for).max(1.0);
            share = share_for_gap(self.first_bound, own.bound, best, params) / staleness.powi(2);
        }
        Gain::Prospect(share.max(hope).max(self.least_share))
    }
}

/// Whether the root has fixed so many columns that a smaller model repays the loss of the tree, or has settled the cost.
fn is_worth_presolving(tree: &TreeSearch) -> bool {
    let (node, Some(relaxation)) = (&tree.node, &tree.node.relaxation) else { return false };
    let is_settled = |cost: &View| node.engine.store.root_range(*cost).is_point();
    let has_next_cost =
        relaxation.cost().key().is_some_and(|key| is_settled(&key.into())) && !node.loaded.costs.iter().all(is_settled);
    let (fixed, open) = relaxation.fixed_and_open();
    let params = node.params();
    // Each node of the tree that would be lost makes it wait for one more column.
    let is_smaller = fixed as f64 >= params.represolve_share * (fixed + open) as f64
        && fixed as u64 >= params.represolve_least_columns + tree.own_failures() / params.represolve_failures;
    has_next_cost || is_smaller
}

impl Subsolver for Relaxed {
    fn name(&self) -> &'static str {
        "relaxation"
    }

    fn start_turn(&mut self, Shared { tree: other, .. }: &Shared, earned: u64, loader: &dyn Loader) -> Option<u64> {
        let (work, params) = (other.node.work(), other.node.params());
        if work < self.due_at {
            return None;
        }
        self.due_at = work + 1;
        if let Some(own) = &mut self.own {
            self.credit = self.credit.min(0).saturating_add_unsigned(earned);
            if is_worth_presolving(&own.tree)
                && let Ok(Some(mut next)) = loader.relaxed_search(Some(own))
            {
                next.tree.take_over(&own.tree);
                **own = next;
            }
            return Some(self.credit.max(0) as u64);
        }
        self.first_bound = other.node.goals.bound();
        if other.node.engine.timeline().is_some() {
            self.hope_share = self.least_share;
        }
        // With no engine, it gives up in this turn.
        if other.limits.has_room_for(3 * other.node.engine.bytes())
            && let Ok(own) = loader.relaxed_search(None)
        {
            self.own = Some(Box::new(own?));
        }
        self.credit = params.turn_work as i64;
        Some(params.turn_work)
    }

    fn work(&mut self, shared: &mut Shared, left: u64, slice: u64) -> Outcome {
        let Some(RelaxedTree { tree, .. }) = self.own.as_deref_mut() else { return Outcome::TurnOver(Gain::Hopeless) };
        shared.best.iter().for_each(|best| tree.offer(best));
        let (start, end) = (tree.node.work(), tree.node.work().saturating_add(left));
        let report = tree.advance(left.min(slice));
        self.credit = self.credit.saturating_sub_unsigned(tree.node.work() - start);
        match report {
            Report::Solution => {
                self.found_at = tree.node.work();
                Outcome::Found(tree.find())
            }
            Report::Paused if tree.node.work() >= end => Outcome::TurnOver(self.prospect(shared)),
            report => Outcome::Report(report),
        }
    }

    fn own_tree(&self) -> Option<&TreeSearch> {
        self.own.as_ref().map(|own| &own.tree)
    }

    fn own_tree_mut(&mut self) -> Option<&mut TreeSearch> {
        self.own.as_mut().map(|own| &mut own.tree)
    }
}
