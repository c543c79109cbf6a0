//! Branch and cut on the linear relaxation, on an engine of its own.
//!
//! Its share follows how much of the gap its bound has closed, so it is soon starved on a model that it cannot help.

use std::sync::Arc;

use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::flat::Flat;
use crate::kernel::store::{Role, Var, View};
use crate::load::Image;
use crate::relaxation::{Subject, share_for_gap};
use crate::tree_search::{Node, Report, TreeSearch};

/// A branch and cut, with what it was loaded from.
pub(crate) struct RelaxedTree {
    pub tree: TreeSearch,
    /// It has a flat model of its own if that was presolved again.
    pub flat: Option<Arc<Flat>>,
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
    /// Its work at which it next shares the solution of its root.
    shares_at: u64,
    /// The work of loading the model, which stands for its size.
    load_work: u64,
    /// Its work when its root was first solved.
    root_work: Option<u64>,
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
        // Loading a large model again takes long, so local search first gets as long to find a good solution.
        let wait = if top.work() >= params.relaxation_large_load { top.work() } else { 0 };
        let due_at = patience * (params.relaxation_head_start + top.work()) + wait;
        let least_share = if is_forced { params.relaxation_most_share } else { params.relaxation_least_share };
        Relaxed {
            own: None,
            least_share,
            due_at,
            first_bound: 0,
            hope_share: params.relaxation_hope_share,
            shares_at: 0,
            load_work: top.work(),
            root_work: None,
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
        let is_at_root = tree.node.relaxation.as_ref().is_none_or(|relaxation| relaxation.root_values().is_empty());
        let patience = patience.max(if is_at_root { params.relaxation_root_loads * self.load_work } else { 0 });
        // On a large model the bound takes long to rise, and the heuristics as long again.
        let rising_work = if is_at_root { self.mark.1 } else { *self.root_work.get_or_insert(work) };
        let patience = patience.max(if is_ahead { 2 * rising_work } else { 0 });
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

/// The value of each open variable of the flat model in the solution of the relaxation's root, as far as that tells.
fn root_solution(top: &Node) -> Option<Vec<(Var, f64)>> {
    let (relaxation, store) = (top.relaxation.as_ref().filter(|it| !it.root_values().is_empty())?, &top.engine.store);
    let columns = || relaxation.subjects().iter().zip(relaxation.root_values());
    let mut values: Vec<Option<f64>> = vec![None; store.var_count()];
    for (subject, value) in columns() {
        if let Subject::Var(var) = subject {
            values[var.index()] = Some(*value);
        }
    }
    // A mean of labels says little, so a value that is more likely than not goes first.
    for (var, _) in columns().filter(|it| *it.1 > 0.5).filter_map(|it| Some((it.0.var()?, it.1))) {
        if let Role::Equals(owner, value) = store.role(var) {
            values[owner.index()] = Some(value as f64);
        }
    }
    let value = |&(var, x): &(Var, View)| {
        let fixed = Some(store.root_range(x)).filter(|range| range.is_point()).map(|range| range.lo as f64);
        let open = || Some(values[x.var().index()]? * x.key.sign() as f64 * f64::from(x.scale) + x.offset as f64);
        Some((var, fixed.or_else(open)?))
    };
    Some(top.loaded.open_views().iter().filter_map(value).collect())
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
            if is_worth_presolving(&own.tree)
                && let Ok(Some(mut next)) = loader.relaxed_search(Some(own))
            {
                next.tree.take_over(&own.tree);
                **own = next;
            }
            return Some(earned);
        }
        self.first_bound = other.node.goals.bound();
        if other.node.engine.timeline().is_some() {
            self.hope_share = self.least_share;
        }
        // With no engine, it gives up in this turn.
        if other.limits.has_room_for(3 * other.node.engine.bytes() + other.node.elsewhere.bytes)
            && let Ok(own) = loader.relaxed_search(None)
        {
            self.own = Some(Box::new(own?));
        }
        Some(params.turn_work)
    }

    fn work(&mut self, shared: &mut Shared, left: u64, slice: u64, _: &dyn Loader) -> Outcome {
        let Some(RelaxedTree { tree, .. }) = self.own.as_deref_mut() else { return Outcome::TurnOver(Gain::Hopeless) };
        shared.best.iter().for_each(|best| tree.offer(best));
        let end = tree.node.work().saturating_add(left);
        let report = tree.advance(left.min(slice));
        if tree.node.work() >= self.shares_at
            && let Some(point) = root_solution(&tree.node)
        {
            shared.relaxed = Some((point.into(), shared.relaxed.as_ref().map_or(1, |last| last.1 + 1)));
            self.shares_at = 4 * tree.node.work();
        }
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
