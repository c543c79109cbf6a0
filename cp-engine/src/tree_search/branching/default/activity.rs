//! VSIDS (Moskewicz and others, 2001): the search branches on what recent conflicts were about.
//!
//! A Boolean is one candidate. An integer has a candidate for each bound, or, if it is wide, for each stretch of
//! bounds; that candidate stands for the bound in the stretch that was last in a conflict.

use super::heap::Heap;
use crate::kernel::store::{Lit, Store};
use crate::params::Params;

/// Where a variable's candidates are. Candidate `first + i` covers the bounds from `base + (i << shift)` on.
#[derive(Clone, Copy, Debug)]
struct Stretches {
    base: i64,
    first: u32,
    shift: u8,
}

#[derive(Debug)]
pub(super) struct Activity {
    by_var: Vec<Option<Stretches>>,
    /// Each is a lower bound of a variable, or `Lit::TRUE` if it has not been in a conflict.
    candidates: Vec<Lit>,
    heap: Heap,
    /// By level: the candidates that were taken from the heap because they were decided at that level.
    parked: Vec<Vec<u32>>,
    increment: f64,
    decay: f64,
    most_stretches: i64,
}

impl Activity {
    pub fn new(params: &Params) -> Activity {
        Activity {
            by_var: Vec::new(),
            candidates: Vec::new(),
            heap: Heap::default(),
            parked: Vec::new(),
            increment: 1.0,
            decay: params.vsids_decay,
            most_stretches: params.vsids_stretches,
        }
    }

    /// Credits the facts that took part in one conflict.
    pub fn reward(&mut self, facts: &[Lit], store: &Store) {
        self.by_var.resize(store.var_count(), None);
        for &fact in facts {
            let lit = fact.with_sign(!fact.key.is_negative());
            let candidate = self.candidate(lit, store);
            self.heap.raise(candidate, self.increment);
            if std::mem::replace(&mut self.candidates[candidate as usize], lit) != lit {
                self.heap.insert(candidate);
            }
        }
        self.increment /= self.decay;
        if self.increment > 1e100 {
            self.heap.scale(1e-100);
            self.increment *= 1e-100;
        }
    }

    #[inline]
    fn candidate(&mut self, lit: Lit, store: &Store) -> u32 {
        let var = lit.key.var();
        let span = || store.root_range(var.into()).hi - store.root_range(var.into()).lo - 1;
        // The stretches are laid out again when the root domain has shrunk to a few of them.
        let current =
            self.by_var[var.index()].filter(|own| own.shift == 0 || span() >> own.shift >= self.most_stretches / 8);
        let stretches = current.unwrap_or_else(|| {
            let shift = (span() / self.most_stretches).checked_ilog2().map_or(0, |log| log + 1);
            let first = self.candidates.len();
            self.candidates.resize(first + (span() >> shift) as usize + 1, Lit::TRUE);
            self.heap.grow(self.candidates.len());
            *self.by_var[var.index()].insert(Stretches {
                base: store.root_lower(lit.key) + 1,
                first: first as u32,
                shift: shift as u8,
            })
        });
        stretches.first + ((lit.bound - stretches.base) >> stretches.shift) as u32
    }

    /// The most active open literal, which the caller decides one way or the other.
    pub fn pop(&mut self, store: &Store) -> Option<Lit> {
        self.parked.resize_with(self.parked.len().max(store.level() as usize + 2), Vec::new);
        loop {
            let candidate = self.heap.pop()?;
            let lit = self.candidates[candidate as usize];
            if store.is_open(lit) {
                self.parked[store.level() as usize + 1].push(candidate);
                return Some(lit);
            }
            let level = store.cause(store.position_of(lit.with_sign(store.is_true(lit)))).level;
            if level > 0 {
                self.parked[level as usize].push(candidate);
            }
        }
    }

    /// Prepares for going back from level `from` to level `to`.
    pub fn backtrack(&mut self, from: u32, to: u32) {
        for parked in self.parked.iter_mut().take(from as usize + 1).skip(to as usize + 1) {
            parked.drain(..).for_each(|candidate| self.heap.insert(candidate));
        }
    }
}
