//! Deletes the learned clauses that have not earned their place, and compacts the arena.

use fixedbitset::FixedBitSet;

use super::Clauses;
use super::arena::Arena;
use super::watches::Watch;
use crate::kernel::store::{ClauseId, Reason, Store};
use crate::params::Params;

#[derive(Clone, Copy, Debug)]
pub(super) struct Learned {
    /// The number of decision levels among its literals, known as the LBD.
    levels: u32,
    last_used: u32,
}

impl Learned {
    pub fn new(levels: u32, now: u32) -> Learned {
        Learned { levels, last_used: now }
    }

    /// A clause that spans few levels ages more slowly than the rest (Audemard and Simon, 2009).
    fn age(&self, now: u32, params: &Params) -> f32 {
        let tiers = [(params.glue_levels, params.glue_slowdown), (params.tier_levels, params.tier_slowdown)];
        let slowdown = tiers.iter().find(|tier| self.levels <= tier.0).map_or(1.0, |tier| tier.1);
        now.wrapping_sub(self.last_used) as f32 / slowdown
    }
}

impl Clauses {
    #[inline]
    pub fn reduce_if_due(&mut self, store: &mut Store) {
        if self.learned.len() >= self.learned_limit && self.learned.len() >= store.params.clauses_first_limit {
            self.reduce(store);
            let first = store.params.clauses_first_limit;
            let grown = (self.learned_limit.max(first) + first / 20).min(store.params.clauses_most);
            self.learned_limit = grown.max(self.learned.len() + first / 2);
        }
    }

    /// Notes that clause `id` took part in a conflict.
    #[inline]
    pub fn touch(&mut self, id: ClauseId) {
        if let Some(index) = self.arena.learned_index(id) {
            self.learned[index as usize].last_used = self.clock;
        }
    }

    /// Deletes all the learned clauses that are not reasons.
    pub fn forget(&mut self, store: &mut Store) {
        self.keep_younger(-1.0, store);
    }

    /// Deletes the older half of the learned clauses.
    fn reduce(&mut self, store: &mut Store) {
        let mut ages: Vec<f32> = self.learned.iter().map(|clause| clause.age(self.clock, &store.params)).collect();
        let middle = ages.len() / 2;
        self.keep_younger(*ages.select_nth_unstable_by(middle, f32::total_cmp).1, store);
    }

    /// Deletes the learned clauses that are older, and any clause that holds at the root. Reasons stay.
    fn keep_younger(&mut self, oldest_kept: f32, store: &mut Store) {
        let mut locked = FixedBitSet::with_capacity(self.arena.end().0 as usize);
        for reason in store.reasons_mut() {
            if let Reason::Clause(id) = reason {
                locked.insert(id.0 as usize);
            }
        }
        let (mut old, old_learned) = (std::mem::take(&mut self.arena), std::mem::take(&mut self.learned));
        let mut id = ClauseId(0);
        while id != old.end() {
            let learned = old.learned_index(id).map(|index| old_learned[index as usize]);
            let useful = learned.is_none_or(|clause| clause.age(self.clock, &store.params) <= oldest_kept)
                && !old.lits(id).any(|lit| store.root_lower(lit.key) >= lit.bound);
            let moved = (useful || locked[id.0 as usize]).then(|| self.copy_from(&old, id, learned));
            old.set_moved(id, moved);
            id = old.following(id);
        }
        for reason in store.reasons_mut() {
            if let Reason::Clause(id) = reason {
                *id = old.moved(*id).expect("a reason is kept");
            }
        }
        self.watches.retain(store, |watch| {
            if watch.clause == Watch::BINARY {
                let other = watch.blocker.unpack_narrow();
                return store.root_lower(other.key) < other.bound;
            }
            old.moved(watch.clause).map(|moved| watch.clause = moved).is_some()
        });
    }

    fn copy_from(&mut self, old: &Arena, id: ClauseId, learned: Option<Learned>) -> ClauseId {
        let id = self.arena.add(old.lits(id), learned.map(|_| self.learned.len() as u32), old.source(id));
        self.learned.extend(learned);
        id
    }
}

#[test]
fn a_shared_clause_propagates_until_it_is_deleted() {
    use crate::kernel::propagation::{Budget, Engine};
    for (is_shared, is_deleted) in [(false, true), (true, false), (true, true)] {
        let mut engine = Engine::new(true, Budget::default());
        let lits = [(); 3].map(|()| engine.new_bool());
        if is_shared {
            engine.add_shared_clause(lits, 3)
        } else {
            engine.add_clause(lits)
        }
        if is_deleted {
            engine.clauses.forget(&mut engine.store);
        }
        lits[1..].iter().for_each(|lit| engine.require(!*lit));
        assert_eq!((engine.propagate(), engine.store.is_true(lits[0])), (Ok(()), !(is_shared && is_deleted)));
    }
}
