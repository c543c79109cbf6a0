//! A task as propagators see it.

use crate::kernel::propagation::{Change, Explainer, Subscriptions};
use crate::kernel::store::{Lit, Store, View};
use crate::load::Lowering;
use crate::model::IntoIntExpr;

#[derive(Clone, Copy)]
pub(crate) struct Activity {
    pub start: View,
    pub duration: View,
    pub end: View,
    /// Whether it takes part in the constraint.
    pub active: Lit,
}

/// An activity's earliest start, least duration and latest end.
#[derive(Clone, Copy, Default)]
pub(crate) struct Window {
    pub start: i64,
    pub length: i64,
    pub end: i64,
}

impl Window {
    pub fn earliest_end(self) -> i64 {
        self.start + self.length
    }

    pub fn latest_start(self) -> i64 {
        self.end - self.length
    }
}

impl Activity {
    /// Also keeps the duration from being negative whenever `when` is true.
    pub fn new(start: View, duration: View, active: Lit, when: Lit, to: &mut Lowering) -> Activity {
        to.engine.add_clause([!when, duration.at_least(0)]);
        Activity { start, duration, end: to.view(start.into_int_expr() + duration), active }
    }

    /// The same with time running backwards, so that code that raises starts also lowers ends.
    pub fn mirrored(&self) -> Activity {
        Activity { start: -self.end, end: -self.start, ..*self }
    }

    pub fn window(&self, store: &Store) -> Window {
        Window { start: store.min(self.start), length: store.min(self.duration), end: store.max(self.end) }
    }

    pub fn subscribe(&self, to: &mut Subscriptions) {
        to.add(self.start, Change::Bounds);
        if self.end.var() != self.start.var() {
            to.add(self.end, Change::Bounds);
        }
        to.add(self.duration, Change::Min);
        to.add_lit(self.active);
    }

    /// Adds that it was active, and no shorter than `window` nor outside it.
    pub fn explain(&self, window: Window, why: &mut Explainer) {
        why.extend([self.active, self.duration.at_least(window.length)]);
        why.extend([self.start.at_least(window.start), self.end.at_most(window.end)]);
    }

    /// Makes `next` start at least `gap` after this ends, whenever `when` is true.
    pub fn precede(&self, next: &Activity, gap: i64, when: Lit, to: &mut Lowering) {
        to.enforce(when, (self.end.into_int_expr() + gap).le(next.start));
    }
}

/// A way for two activities to be apart: the first, the gap after it, and the second.
pub(crate) type Order<'a> = (&'a Activity, i64, &'a Activity);

/// Makes one of `orders` hold if `when` is true and its activities are active, with a Boolean for each.
pub(crate) fn post_one_of(orders: &[Order], when: Lit, to: &mut Lowering) {
    let (store, conditions) = (to.store(), [when, orders[0].0.active, orders[0].2.active]);
    let is_settled = orders.iter().any(|(a, gap, b)| store.max(a.end) + gap <= store.min(b.start));
    if is_settled || conditions.iter().any(|lit| store.is_false(*lit)) {
        return;
    }
    let orders: Vec<_> = orders.iter().filter(|(a, gap, b)| store.min(a.end) + gap <= store.max(b.start)).collect();
    let choices = if orders.len() == 2 && conditions.iter().all(|lit| store.is_true(*lit)) {
        let choice = to.engine.new_bool();
        vec![choice, !choice]
    } else {
        let choices: Vec<Lit> = orders.iter().map(|_| to.engine.new_bool()).collect();
        to.engine.add_clause(choices.iter().copied().chain(conditions.map(|lit| !lit)));
        // An order that does not matter is false, so the search spends no decision on it.
        for &choice in &choices {
            conditions.iter().for_each(|&lit| to.engine.add_clause([!choice, lit]));
        }
        choices
    };
    for (&(first, gap, second), choice) in orders.into_iter().zip(choices) {
        first.precede(second, gap, choice, to);
    }
}
