//! The branching that needs no tuning, and that completes any other.
//!
//! It takes the most active literal, or else a variable with few values, and goes the way of the best solution, or
//! else the way that it last went. A schedule is built from left to right instead, the most urgent task first.

mod activity;
mod heap;
mod preferences;

use activity::Activity;
use fixedbitset::FixedBitSet;
use preferences::Preferences;

use super::{Brancher, Cursor};
use crate::model::AnyVar;
use crate::search::{Decision, Node};
use crate::store::{Lit, Role, Store, Var, View};

/// With more variables than this, only the next few are compared.
const MAX_FULL_SCAN: usize = 5000;
const SHORT_SCAN: usize = 32;
/// Without learning, a domain of more values than this is split, so that a refutation removes half of it.
const MAX_STEPPED: u64 = 256;

pub(in crate::search) struct DefaultBrancher {
    activity: Activity,
    /// Set while conflicts are not analysed, and the activities are stale.
    pub ignores_activity: bool,
    preferences: Preferences,
    /// Whether nearly all the model's own variables are times, and there is an objective.
    is_schedule: bool,
    /// The model's own variables, and then all the others.
    own: (Vec<View>, Cursor),
    rest: (Vec<View>, Cursor),
}

impl DefaultBrancher {
    pub fn new(node: &mut Node, hints: &[(AnyVar, i64)], seed: u64) -> DefaultBrancher {
        let (store, costs) = (&node.engine.store, &node.lowered.costs);
        let mut preferences = Preferences::new(store);
        costs.iter().rev().for_each(|cost| preferences.prefer(*cost, i64::MIN, store));
        hints.iter().for_each(|&(x, value)| preferences.prefer(node.view(x), value, store));

        let visible = node.lowered.visible.iter().map(|x| node.view(x));
        let mut own: Vec<View> = visible.filter(|x| costs.iter().all(|cost| cost.var() != x.var())).collect();
        let all = (0..store.var_count() as u32).map(Var).filter(|var| store.owner(*var) == *var).map(View::from);
        if !store.is_learning() && own.iter().any(|x| store.size(*x) > MAX_STEPPED) {
            // Nothing else would settle a disjunction before the wide variables in it are all tried.
            own.extend(all.clone().filter(|x| store.size(*x) == 2));
        }
        let rest = costs.iter().copied().chain(all).collect();
        let are_times = |times: FixedBitSet| {
            let open = || own.iter().filter(|x| !store.is_fixed(**x));
            10 * open().filter(|x| times.contains(x.var().index())).count() >= 9 * open().count()
        };
        let is_schedule = store.is_learning() && !costs.is_empty() && node.engine.timeline().is_some_and(are_times);
        if seed != 0 {
            node.shuffle(&mut own);
        }
        DefaultBrancher {
            activity: Activity::new(),
            ignores_activity: false,
            preferences,
            is_schedule,
            own: (own, Cursor(None)),
            rest: (rest, Cursor(None)),
        }
    }

    /// Credits the facts that took part in a conflict.
    pub fn on_conflict(&mut self, facts: &[Lit], store: &Store) {
        self.activity.reward(facts, store);
    }

    /// Prepares for going back to `level`.
    #[inline]
    pub fn on_backtrack(&mut self, level: u32, node: &Node) {
        let store = &node.engine.store;
        if store.is_learning() {
            self.activity.backtrack(store.level(), level);
            if !follows_incumbent(node) {
                self.preferences.save(store.events_from(store.level_start(level + 1)));
            }
        }
    }

    fn preferred(&self, var: Var, node: &Node) -> i64 {
        match node.engine.store.role(var) {
            Role::Equals(owner, value) => (self.preferred(owner, node) == value).into(),
            _ if follows_incumbent(node) => node.incumbent.get(var.index()).copied().unwrap_or(0),
            _ => self.preferences.of(var),
        }
    }

    fn select(&mut self, node: &mut Node) -> Option<View> {
        let (own, rest) = (&self.own.0, &self.rest.0);
        let first = self.own.1.advance(own, &mut node.engine.store);
        if first == own.len() {
            return rest.get(self.rest.1.advance(rest, &mut node.engine.store)).copied();
        }
        let compared =
            &own[first..own.len().min(first + if own.len() > MAX_FULL_SCAN { SHORT_SCAN } else { own.len() })];
        node.engine.budget.spend(compared.len() as u64);
        let store = &node.engine.store;
        let open = compared.iter().copied().filter(|x| !store.is_fixed(*x));
        if self.is_schedule {
            return open.min_by_key(|x| (store.min(*x), store.max(*x)));
        }
        if store.is_learning() {
            return fewest_values(open, store);
        }
        open.min_by_key(|x| {
            let weight = 1 + node.engine.degree(x.var()) as u64 + node.history.of(x.var()).conflicts;
            (store.size(*x) as f64 / weight as f64).to_bits()
        })
    }

    fn towards_preferred(&self, var: Var, node: &Node) -> Lit {
        let (x, store) = (View::from(var), &node.engine.store);
        let range = store.range(x);
        if self.is_schedule && range.hi - range.lo > 1 {
            return x.at_most(range.lo);
        }
        let value = store.nearest_value(x, self.preferred(var, node));
        if !store.is_learning() && store.size(x) > MAX_STEPPED {
            let middle = range.lo + (range.hi - range.lo) / 2;
            return x.at_most(middle).with_sign(value <= middle);
        }
        match store.find_equals(var, value) {
            Some(equals) if store.is_learning() => equals,
            _ if value == range.lo => x.at_most(value),
            _ => x.at_least(value),
        }
    }
}

fn follows_incumbent(node: &Node) -> bool {
    !node.incumbent.is_empty() && !node.goals.is_empty()
}

fn fewest_values(open: impl Iterator<Item = View>, store: &Store) -> Option<View> {
    let (mut best, mut fewest) = (None, u64::MAX);
    for x in open {
        let size = store.size(x);
        if size < fewest {
            (best, fewest) = (Some(x), size);
        }
        if size == 2 {
            break;
        }
    }
    best
}

impl Brancher for DefaultBrancher {
    #[inline]
    fn decide(&mut self, node: &mut Node) -> Option<Decision> {
        let uses_activity = node.engine.store.is_learning() && !self.ignores_activity;
        let lit = match uses_activity.then(|| self.activity.pop(&node.engine.store)).flatten() {
            Some(lit) => lit.with_sign(self.preferred(lit.key.var(), node) >= lit.bound),
            None => self.select(node).map(|x| self.towards_preferred(x.var(), node))?,
        };
        Some(Decision::of_lit(lit))
    }
}
