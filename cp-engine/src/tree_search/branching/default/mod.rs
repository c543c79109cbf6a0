//! The branching that needs no tuning, and that completes any other.
//!
//! It takes the most active literal (VSIDS), or else a variable with few values, and goes the way of the best solution, or
//! else the way that it last went (phase saving). A schedule is built from left to right instead, the most urgent task first,
//! once any hinted tasks are in place.

mod activity;
mod draft;
mod heap;
mod preferences;

use activity::Activity;
use draft::Draft;
use fixedbitset::FixedBitSet;
use preferences::Preferences;

use super::{Brancher, Cursor};
use crate::kernel::store::{Lit, Role, Store, Var, View};
use crate::model::AnyVar;
use crate::tree_search::{Decision, Node};

pub(crate) struct DefaultBrancher {
    activity: Activity,
    /// Set while conflicts are not analysed, and the activities are stale.
    pub ignores_activity: bool,
    preferences: Preferences,
    /// Whether nearly all the model's own variables are times, and there is an objective.
    is_schedule: bool,
    /// The hints of a schedule, until there is a solution. Preferences cannot carry them, as times go leftmost.
    draft: Draft,
    /// How often it has started afresh, unless it is not to.
    rephasings: Option<u32>,
    /// The model's own variables, and then all the others.
    own: (Vec<View>, Cursor),
    rest: (Vec<View>, Cursor),
}

impl DefaultBrancher {
    pub fn new(node: &mut Node, hints: &[(AnyVar, i64)], seed: u64) -> DefaultBrancher {
        let (store, costs) = (&node.engine.store, &node.loaded.costs);
        let mut preferences = Preferences::new(store);
        costs.iter().rev().for_each(|cost| preferences.prefer(*cost, i64::MIN, store));
        hints.iter().for_each(|&(x, value)| preferences.prefer(node.view(x), value, store));

        let visible = node.loaded.visible.iter().map(|x| node.view(x));
        let mut own: Vec<View> = visible.filter(|x| costs.iter().all(|cost| cost.var() != x.var())).collect();
        let all = (0..store.var_count() as u32).map(Var).filter(|var| store.owner(*var) == *var).map(View::from);
        if !store.is_learning() && own.iter().any(|x| store.size(*x) > store.params.stepped_values) {
            // Nothing else would settle a disjunction before the wide variables in it are all tried.
            own.extend(all.clone().filter(|x| store.size(*x) == 2));
        }
        let rest = costs.iter().copied().chain(all).filter(|x| Some(*x) != node.loaded.rank).collect();
        let are_times = |times: FixedBitSet| {
            let open = || own.iter().filter(|x| !store.is_fixed(**x));
            10 * open().filter(|x| times.contains(x.var().index())).count() >= 9 * open().count()
        };
        let is_schedule = store.is_learning() && !costs.is_empty() && node.engine.timeline().is_some_and(are_times);
        let is_boolean = own.iter().all(|x| store.size(*x) <= 2) && store.is_learning();
        if seed != 0 {
            node.shuffle(&mut own);
        }
        DefaultBrancher {
            activity: Activity::new(node.params()),
            ignores_activity: false,
            preferences,
            is_schedule,
            draft: if is_schedule { Draft::new(hints, node) } else { Draft::default() },
            rephasings: (is_boolean && hints.is_empty()).then_some(0),
            own: (own, Cursor(None)),
            rest: (rest, Cursor(None)),
        }
    }

    /// Credits the facts that took part in a conflict.
    pub fn on_conflict(&mut self, facts: &[Lit], store: &Store) {
        self.activity.reward(facts, store);
    }

    /// At the top of a long search of Booleans with no solution, starts afresh from the other value of each. Saved phases
    /// keep a search near where it began, and nothing says which value is the better start (Biere and Fleury, 2020).
    pub fn rephase_if_due(&mut self, node: &Node) {
        let is_due = |count: &u32| node.stats.failures >> (2 * count).min(63) >= node.params().rephase_failures;
        let Some(count) =
            self.rephasings.filter(is_due).filter(|_| node.stats.solutions == 0 && node.incumbent.is_empty())
        else {
            return;
        };
        let store = &node.engine.store;
        (self.activity, self.preferences) = (Activity::new(node.params()), Preferences::new(store));
        self.own.0.iter().filter(|_| count % 2 == 0).for_each(|x| self.preferences.prefer(*x, i64::MAX, store));
        self.rephasings = Some(count + 1);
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
        let count = if own.len() > node.params().scan_most { node.params().scan_few } else { own.len() };
        let compared = &own[first..own.len().min(first + count)];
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
        if !store.is_learning() && store.size(x) > store.params.stepped_values {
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
            None => {
                let hinted = node.incumbent.is_empty().then(|| self.draft.step(&mut node.engine.store)).flatten();
                hinted.or_else(|| self.select(node).map(|x| self.towards_preferred(x.var(), node)))?
            }
        };
        Some(Decision::of_lit(lit))
    }
}
