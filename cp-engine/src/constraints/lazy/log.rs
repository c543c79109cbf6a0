//! What a propagator has added to a structure of its own, so that it can take out what backtracking has undone.

use crate::kernel::propagation::{Context, Engine};
use crate::kernel::store::{Cell, Store};

pub(in crate::constraints) struct Log<T> {
    entries: Vec<T>,
    in_force: Cell,
}

impl<T> Log<T> {
    pub fn new(engine: &mut Engine) -> Log<T> {
        Log { entries: Vec::new(), in_force: engine.new_cells([0]) }
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// Adds `entry`, once all that were undone have been taken out.
    pub fn push(&mut self, entry: T, cx: &mut Context) {
        debug_assert_eq!(self.entries.len() as i64, cx.cell(self.in_force));
        self.entries.push(entry);
        cx.set_cell(self.in_force, self.entries.len() as i64);
    }

    /// Takes out the last entry, if it was undone.
    pub fn pop_undone(&mut self, store: &Store) -> Option<T> {
        if self.entries.len() as i64 > store.cell(self.in_force) { self.entries.pop() } else { None }
    }
}
