//! A tree size estimate: how much of the tree a depth-first search has covered (after Knuth, 1975).
//!
//! A decision passes to its child the share of the values that it keeps.

use super::TreeSearch;
use crate::kernel::store::{Lit, Role, Store};

#[derive(Debug, Default)]
pub(super) struct TreeSizeEstimate {
    /// By level: the share of the tree that is neither covered nor passed on.
    shares: Vec<f64>,
    covered: f64,
}

impl TreeSizeEstimate {
    /// Notes that the open `lit` is about to be decided.
    pub fn descend(&mut self, lit: Lit, store: &Store) {
        let level = store.level() as usize;
        self.shares.resize(level + 1, if level == 0 { 1.0 } else { 0.0 });
        let share = self.shares[level] * kept_share(lit, store);
        self.shares[level] -= share;
        self.shares.push(share);
    }

    /// Notes that nothing is left under the decision at `level`.
    pub fn refute(&mut self, level: u32) {
        self.covered += self.shares.drain(self.shares.len().min(level as usize)..).sum::<f64>();
    }
}

impl TreeSearch {
    /// About what share of its tree it has covered, if it is a companion.
    pub fn covered(&self) -> f64 {
        self.tree_size.as_ref().map_or(0.0, |estimate| estimate.covered)
    }
}

fn kept_share(lit: Lit, store: &Store) -> f64 {
    let one_value = || 1.0 / store.size(store.owner(lit.key.var()).into()) as f64;
    let (lower, upper) = (store.lower(lit.key), store.upper(lit.key));
    match store.role(lit.key.var()) {
        Role::Equals(..) if lit.key.is_negative() => 1.0 - one_value(),
        _ if lit.bound == upper => one_value(),
        _ => (upper - lit.bound + 1) as f64 / (upper - lower + 1) as f64,
    }
}
