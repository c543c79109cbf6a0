//! Clauses, propagated with two watched literals. No clause has two literals on the same key.

mod arena;
mod deletion;
mod packed;
mod watches;

use arena::Arena;
use deletion::Learned;
use packed::Packed;
use watches::{Watch, Watches, clamp};

use crate::accounts::Source;
use crate::kernel::store::{ClauseId, Contradiction, Event, Key, Lit, Reason, Store};

#[derive(Debug, Default)]
pub(crate) struct Clauses {
    arena: Arena,
    watches: Watches,
    learned: Vec<Learned>,
    learned_limit: usize,
    /// Advances with each learned clause, to date their uses.
    clock: u32,
    permanent_count: u64,
    binary_count: usize,
    /// What new clauses are charged to, in a metered engine.
    pub source: Source,
}

/// An event, as the watches see it.
#[derive(Clone, Copy)]
struct Rise {
    key: Key,
    /// The triggers that it passed.
    from: i32,
    to: i32,
}

impl Clauses {
    /// Adds a clause that is never deleted, watching the first two of `lits`.
    pub fn add_permanent(&mut self, lits: &[Lit], store: &Store) {
        self.permanent_count += 1;
        self.attach(lits, None, store);
    }

    /// Adds a learned clause that spans `levels` decision levels, and gives the reason for its first literal.
    /// The second is the last to have become false.
    pub fn add_learned(&mut self, lits: &[Lit], levels: u32, store: &mut Store) -> Reason {
        self.clock = self.clock.wrapping_add(1);
        if lits.len() == 1 {
            return Reason::Stored(0, 0);
        }
        let Some(id) = self.attach(lits, Some(self.learned.len() as u32), store) else {
            return store.because(!lits[1]);
        };
        self.learned.push(Learned::new(levels, self.clock));
        Reason::Clause(id)
    }

    /// Adds a clause that can be deleted, and that has no false literal.
    pub fn add_shared(&mut self, lits: &[Lit], levels: u32, store: &Store) {
        if self.attach(lits, Some(self.learned.len() as u32), store).is_some() {
            self.learned.push(Learned::new(levels, self.clock));
        }
    }

    /// Charges each clause to the source that `renumber` gives for its own.
    pub fn renumber_sources(&mut self, renumber: impl Fn(Source) -> Source) {
        let mut id = ClauseId(0);
        while id != self.arena.end() {
            self.arena.set_source(id, renumber(self.arena.source(id)));
            id = self.arena.following(id);
        }
    }

    fn attach(&mut self, lits: &[Lit], learned: Option<u32>, store: &Store) -> Option<ClauseId> {
        let (first, second) = (Packed::narrow(lits[0]), Packed::narrow(lits[1]));
        // An inline clause has no room for its source.
        let inline = lits.len() == 2 && first.is_some() && second.is_some() && self.source.statement().is_none();
        self.binary_count += usize::from(inline);
        let id = (!inline).then(|| self.arena.add(lits.iter().copied(), learned, self.source));
        for (watched, other) in [(lits[0], second), (lits[1], first)] {
            self.watches.add(watched, other.unwrap_or(Packed::FALSE), id.unwrap_or(Watch::BINARY), store);
        }
        id
    }

    /// About how much memory they take.
    pub fn bytes(&self) -> usize {
        let watched = self.binary_count + self.learned.len() + self.permanent_count as usize;
        size_of::<Packed>() * self.arena.end().0 as usize + 2 * size_of::<Watch>() * watched
    }

    pub fn permanent_count(&self) -> u64 {
        self.permanent_count
    }

    #[inline]
    pub fn source_of(&self, id: ClauseId) -> Source {
        self.arena.source(id)
    }

    /// Adds the facts that made clause `id` set its first literal.
    #[inline]
    pub fn explain(&self, id: ClauseId, lits: &mut Vec<Lit>) {
        lits.extend(self.arena.lits(id).skip(1).map(|lit| !lit));
    }

    /// Visits the clauses that watch a literal which `event` made false, and gives the work done.
    #[inline]
    pub fn propagate(&mut self, event: Event, store: &mut Store) -> Result<usize, Contradiction> {
        let key = event.key;
        let Some(watches) = self.watches.by_key.get_mut(key) else { return Ok(0) };
        if !watches.single.is_empty() {
            let mut list = std::mem::take(&mut watches.single);
            let work = list.len();
            let result = self.visit::<false>(&mut list, Rise { key, from: 0, to: 0 }, store);
            self.watches.by_key.entry(key).single = list;
            return result.map(|()| work);
        }
        if watches.buckets.is_none() { Ok(0) } else { self.propagate_buckets(event, store) }
    }

    fn propagate_buckets(&mut self, event: Event, store: &mut Store) -> Result<usize, Contradiction> {
        let rise = Rise { key: event.key, from: clamp(event.old + 1), to: clamp(event.new) };
        let Some(mut buckets) = self.watches.by_key.entry(rise.key).buckets.take() else { return Ok(0) };
        let covering = buckets.covering(rise.from, rise.to);
        let result = buckets.lists[covering].iter_mut().filter(|list| !list.is_empty()).try_fold(0, |work, list| {
            let work = work + list.len();
            self.visit::<true>(list, rise, store).map(|()| work)
        });
        self.watches.by_key.entry(rise.key).buckets = Some(buckets);
        result
    }

    #[inline(never)]
    fn visit<const THRESHOLDS: bool>(
        &mut self,
        list: &mut Vec<Watch>,
        rise: Rise,
        store: &mut Store,
    ) -> Result<(), Contradiction> {
        let watches = list.as_mut_slice();
        let (mut kept, mut next) = (0, 0);
        let mut result = Ok(());
        while let Some(&watch) = watches.get(next) {
            next += 1;
            watches[kept] = watch;
            kept += 1;
            let unaffected = THRESHOLDS && (watch.trigger < rise.from || watch.trigger > rise.to);
            if unaffected || store.is_true(watch.blocker.unpack_narrow()) {
                continue;
            }
            let (unit, reason) = if watch.clause == Watch::BINARY {
                (watch.blocker.unpack_narrow(), Reason::Lit(rise.key, watch.trigger))
            } else {
                match self.rewatch(watch.clause, rise.key, store) {
                    Rewatched::Moved => {
                        kept -= 1;
                        continue;
                    }
                    Rewatched::Kept(blocker) => {
                        watches[kept - 1].blocker = blocker.as_blocker();
                        continue;
                    }
                    Rewatched::Unit(unit) => {
                        watches[kept - 1].blocker = unit.as_blocker();
                        (unit.unpack(&self.arena.wide), Reason::Clause(watch.clause))
                    }
                }
            };
            result = store.set(unit, reason);
            if result.is_err() {
                break;
            }
        }
        list.drain(kept..next);
        result
    }

    /// Looks for another literal to watch, in place of the one that the rise of `risen` may have made false.
    #[inline(always)]
    fn rewatch(&mut self, id: ClauseId, risen: Key, store: &Store) -> Rewatched {
        let (resume, lits, wide) = self.arena.open(id);
        let bounds = store.all_bounds();
        let watched = usize::from(lits[0].unpack(wide).key != risen.negated());
        let other = lits[watched ^ 1];
        // A clamped trigger can fire before the literal is false.
        if other.is_true(bounds, wide) || (!wide.is_empty() && !lits[watched].is_false(bounds, wide)) {
            return Rewatched::Kept(other);
        }
        (lits[0], lits[1]) = (other, lits[watched]);
        let (start, open) = (*resume as usize, |lit: &Packed| !lit.is_false(bounds, wide));
        let later = lits[start..].iter().position(open).map(|at| at + start);
        let Some(found) = later.or_else(|| lits[2..start].iter().position(open).map(|at| at + 2)) else {
            return Rewatched::Unit(other);
        };
        *resume = found as i32;
        if lits[found].is_true(bounds, wide) {
            return Rewatched::Kept(lits[found]);
        }
        lits.swap(1, found);
        self.watches.add(lits[1].unpack(wide), other.as_blocker(), id, store);
        Rewatched::Moved
    }
}

enum Rewatched {
    /// The watch stays, with this blocker.
    Kept(Packed),
    /// The watch went to another list.
    Moved,
    /// Only this literal is left.
    Unit(Packed),
}
