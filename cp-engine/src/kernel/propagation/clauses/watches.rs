//! Watch lists. A Boolean or a small domain has one for each literal; a wide domain shares each among nearby bounds.

use std::ops::Range;

use super::packed::Packed;
use crate::kernel::propagation::key_map::KeyMap;
use crate::kernel::store::{ClauseId, Key, Lit, Store};

/// The most lists that one key has.
const MAX_LISTS: i64 = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    /// While this literal is true the clause is not looked at. In a binary clause, it is the other literal.
    pub blocker: Packed,
    pub clause: ClauseId,
    /// The bound, clamped to 32 bits, at which the watched literal becomes false.
    pub trigger: i32,
}

impl Watch {
    /// Marks a clause of two literals, which lives only in its watches.
    pub const BINARY: ClauseId = ClauseId(u32::MAX);
}

#[inline]
pub(super) fn clamp(bound: i64) -> i32 {
    bound.clamp(i32::MIN.into(), i32::MAX.into()) as i32
}

/// The lists of a key that is not a Boolean. List `i` holds the triggers from `base + (i << shift)` on.
#[derive(Debug)]
pub(super) struct Buckets {
    base: i64,
    shift: u32,
    pub lists: Box<[Vec<Watch>]>,
}

impl Buckets {
    /// The first trigger that `key` can still reach, and how far off the last is.
    fn reach(key: Key, store: &Store) -> (i64, i64) {
        let first = i64::from(clamp(store.root_lower(key) + 1));
        (first, (i64::from(clamp(-store.root_lower(key.negated()))) - first).max(0))
    }

    fn shift_for(span: i64) -> u32 {
        (span / MAX_LISTS).checked_ilog2().map_or(0, |log| log + 1)
    }

    fn new(key: Key, store: &Store) -> Buckets {
        let (base, span) = Buckets::reach(key, store);
        let shift = Buckets::shift_for(span);
        Buckets { base, shift, lists: (0..=span >> shift).map(|_| Vec::new()).collect() }
    }

    #[inline]
    fn index(&self, trigger: i32) -> usize {
        (((i64::from(trigger) - self.base).max(0) >> self.shift) as usize).min(self.lists.len() - 1)
    }

    /// The lists that may hold a trigger in `from..=to`.
    #[inline]
    pub fn covering(&self, from: i32, to: i32) -> Range<usize> {
        self.index(from)..self.index(to) + 1
    }
}

#[derive(Debug, Default)]
pub(super) struct KeyWatches {
    pub single: Vec<Watch>,
    pub buckets: Option<Box<Buckets>>,
}

#[derive(Debug, Default)]
pub(super) struct Watches {
    pub by_key: KeyMap<KeyWatches>,
}

impl Watches {
    /// Visits `clause` when `watched` becomes false.
    #[inline(always)]
    pub fn add(&mut self, watched: Lit, blocker: Packed, clause: ClauseId, store: &Store) {
        let Lit { key, bound } = !watched;
        let watch = Watch { blocker, clause, trigger: clamp(bound) };
        match self.by_key.get_mut(key) {
            Some(KeyWatches { buckets: Some(buckets), .. }) => buckets.lists[buckets.index(watch.trigger)].push(watch),
            Some(KeyWatches { single, .. }) if single.capacity() > 0 => single.push(watch),
            _ => self.add_first(key, watch, store),
        }
    }

    #[cold]
    fn add_first(&mut self, key: Key, watch: Watch, store: &Store) {
        let watches = self.by_key.entry(key);
        if has_one_step(key, store) {
            return watches.single.push(watch);
        }
        let buckets = watches.buckets.get_or_insert_with(|| Box::new(Buckets::new(key, store)));
        let index = buckets.index(watch.trigger);
        buckets.lists[index].push(watch);
    }

    /// Keeps the watches for which `keep` says so, and spreads them more finely where a root domain has shrunk.
    pub fn retain(&mut self, store: &Store, mut keep: impl FnMut(&mut Watch) -> bool) {
        self.by_key.for_each(|key, watches| {
            watches.single.retain_mut(&mut keep);
            let Some(buckets) = &mut watches.buckets else { return };
            buckets.lists.iter_mut().for_each(|list| list.retain_mut(&mut keep));
            if Buckets::shift_for(Buckets::reach(key, store).1) < buckets.shift {
                let coarse = std::mem::replace(&mut **buckets, Buckets::new(key, store));
                for watch in coarse.lists.into_iter().flatten() {
                    buckets.lists[buckets.index(watch.trigger)].push(watch);
                }
            }
        });
    }
}

/// Whether only one event can ever happen to `key`, so that its watches need no thresholds.
#[inline]
fn has_one_step(key: Key, store: &Store) -> bool {
    store.root_lower(key) + store.root_lower(key.negated()) >= -1
}
