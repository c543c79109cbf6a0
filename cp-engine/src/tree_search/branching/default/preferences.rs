//! The value that the default search prefers for each variable.

use crate::kernel::store::{Event, Store, Var, View};

/// Each starts at the value nearest zero, and is then pulled into every domain that the variable has had.
#[derive(Debug)]
pub(super) struct Preferences(Vec<i64>);

impl Preferences {
    pub fn new(store: &Store) -> Preferences {
        let initial = |index: usize| {
            let range = store.range(Var(index as u32).into());
            0.clamp(range.lo, range.hi)
        };
        Preferences((0..store.var_count()).map(initial).collect())
    }

    /// Prefers `value` for `x`.
    pub fn prefer(&mut self, x: View, value: i64, store: &Store) {
        let range = store.range(x);
        self.0[x.var().index()] = x.at_least(value.clamp(range.lo, range.hi)).bound * x.key.sign();
    }

    /// Remembers events that are about to be undone.
    pub fn save(&mut self, events: &[Event]) {
        for event in events {
            if let Some(saved) = self.0.get_mut(event.key.var().index()) {
                let sign = event.key.sign();
                *saved = (*saved * sign).max(event.new) * sign;
            }
        }
    }

    /// The preferred value of `var`, which may be outside its domain.
    pub fn of(&self, var: Var) -> i64 {
        self.0.get(var.index()).copied().unwrap_or(0)
    }
}
