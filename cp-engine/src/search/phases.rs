//! The value that the default search prefers for each variable.

use crate::store::{Event, Lit, Role, Store, Var, View};

#[derive(Debug, Default)]
pub(super) struct Phases {
    /// Starts at the value nearest zero, and is then pulled into each domain that the variable has had.
    saved: Vec<i64>,
    /// The best solution so far, when optimising.
    best: Vec<i64>,
}

impl Phases {
    pub fn new(store: &Store) -> Phases {
        let initial = |index: usize| {
            let range = store.range(Var(index as u32).into());
            0.clamp(range.lo, range.hi)
        };
        Phases { saved: (0..store.var_count()).map(initial).collect(), best: Vec::new() }
    }

    /// Prefers `value` for `x`.
    pub fn prefer(&mut self, x: View, value: i64, store: &Store) {
        let range = store.range(x);
        self.saved[x.var().index()] = x.at_least(value.clamp(range.lo, range.hi)).bound * x.key.sign();
    }

    /// Remembers events that are about to be undone.
    pub fn save(&mut self, events: &[Event]) {
        for event in events {
            if let Some(saved) = self.saved.get_mut(event.key.var().index()) {
                let sign = event.key.sign();
                *saved = (*saved * sign).max(event.new) * sign;
            }
        }
    }

    pub fn record_best(&mut self, store: &Store) {
        self.best.clear();
        self.best.extend((0..self.saved.len()).map(|index| store.lower(Var(index as u32).key())));
    }

    pub fn has_best(&self) -> bool {
        !self.best.is_empty()
    }

    /// The preferred value of `var`, which may be outside its domain.
    pub fn value(&self, var: Var, follow_best: bool, store: &Store) -> i64 {
        if let Role::Equals(owner, value) = store.role(var) {
            return (self.value(owner, follow_best, store) == value).into();
        }
        if follow_best && self.has_best() { self.best[var.index()] } else { self.saved[var.index()] }
    }

    /// `lit` or its negation, whichever the preferred value satisfies.
    pub fn orient(&self, lit: Lit, follow_best: bool, store: &Store) -> Lit {
        lit.with_sign(self.value(lit.key.var(), follow_best, store) * lit.key.sign() >= lit.bound)
    }
}
