//! A task as propagators see it.

use crate::arithmetic::IntRange;
use crate::kernel::propagation::{Change, Explainer, Subscriptions};
use crate::kernel::store::{Lit, Store, View};
use crate::load::Lowering;
use crate::model::IntoIntExpr;
use crate::relaxation::Affine;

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

    /// Tells the relaxation, for its cuts, that these tasks with their demands share `capacity`.
    pub fn relax<'a>(
        tasks: impl Iterator<Item = (&'a Activity, View)> + Clone,
        capacity: View,
        when: Lit,
        to: &mut Lowering,
    ) {
        to.relax(|lp| {
            let store = lp.store;
            let task = |(task, demand): (&Activity, View)| {
                // An optional task on a resource is one whose demand can be zero.
                let (active, least) = match store.next_value(demand, 1) {
                    Some(least) if store.is_true(task.active) => (demand.at_least(1), least),
                    _ => (task.active, store.min(demand)),
                };
                (task.start, active, store.min(task.duration), least)
            };
            // The work of the tasks that are sure to run fits between the first start and the last end.
            let sure = || tasks.clone().filter(|it| store.is_true(it.0.active) && store.min(it.0.duration) > 0);
            let window = sure()
                .map(|(task, _)| IntRange::new(store.min(task.start), store.max(task.end)))
                .reduce(IntRange::hull);
            if let Some(window) = window.filter(|_| !store.is_fixed(capacity)) {
                let room = Affine::default().plus(i128::from(window.lo) - i128::from(window.hi), &lp.view(capacity));
                let excess =
                    sure().fold(room, |sum, (task, demand)| sum.plus(store.min(task.duration), &lp.view(demand)));
                lp.at_most_zero(when, excess);
            }
            if store.is_true(when) {
                lp.machine(store.max(capacity), tasks.map(task));
            }
        });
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
