//! Drops from a nogood each fact that the facts before it imply.

use super::{Analysis, Fact, Mark};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Position, Reason, Store};

impl Analysis {
    pub(super) fn minimise(&mut self, engine: &mut Engine) {
        self.earlier.sort_unstable_by_key(|fact| fact.at);
        self.first_at_level.resize(engine.store.level() as usize + 1, 0);
        for (place, fact) in self.earlier.iter().enumerate().rev() {
            self.places[fact.lit.key.index()] = place as u32;
            self.first_at_level[engine.store.cause(fact.at).level as usize] = fact.at;
        }
        // Going forward in time, and relying only on earlier facts, no two facts can be dropped for each other.
        let mut kept = std::mem::take(&mut self.kept);
        for place in 0..self.earlier.len() {
            let fact = self.earlier[place];
            if !self.follows(fact, fact.at, 0, engine) {
                kept.push(fact);
            }
        }
        for fact in self.earlier.drain(..) {
            self.first_at_level[engine.store.cause(fact.at).level as usize] = 0;
        }
        for at in self.marked.drain(..) {
            self.marks[at as usize].0 = Mark::None;
        }
        self.kept = std::mem::replace(&mut self.earlier, kept);
        self.merge_bounds(&engine.store);
    }

    /// Replaces `x >= k` and `x <= k` by `x == k`, where that is of the same level as the later of them.
    fn merge_bounds(&mut self, store: &Store) {
        let mut is_merged = false;
        for place in 0..self.earlier.len() {
            let Fact { lit, at } = self.earlier[place];
            self.places[lit.key.index()] = place as u32;
            let twin = self.places[lit.key.negated().index()] as usize;
            if self.earlier[..place].get(twin).is_some_and(|twin| twin.lit == lit.key.at_most(lit.bound))
                && let Some(equals) = store.value_literal(lit.key.into())
                && let merged = (Fact { lit: equals, at: store.position_of(equals) })
                && store.cause(merged.at).level == store.cause(at).level
            {
                (self.earlier[place], self.earlier[twin], is_merged) = (merged, merged, true);
            }
        }
        if is_merged {
            self.earlier.sort_unstable_by_key(|fact| fact.at);
            self.earlier.dedup_by_key(|fact| fact.at);
        }
    }

    /// Whether the reason for `fact` follows from the nogood's facts before `limit`.
    fn follows(&mut self, fact: Fact, limit: Position, depth: u32, engine: &mut Engine) -> bool {
        let cause = engine.store.cause(fact.at);
        let first = self.first_at_level[cause.level as usize];
        // A fact nearly always rests on an earlier one of its own level.
        if first == 0 || first >= fact.at || depth > engine.store.params.minimise_depth {
            return false;
        }
        if matches!(cause.reason, Reason::Decision | Reason::AllDecisions) || self.allowance == 0 {
            return false;
        }
        let start = self.reasons.len();
        engine.explain(fact.at, fact.lit, &mut self.reasons);
        self.allowance = self.allowance.saturating_sub(self.reasons.len() - start);
        let follows = (start..self.reasons.len()).all(|index| self.is_implied(index, limit, depth, engine));
        self.reasons.truncate(start);
        follows
    }

    fn is_implied(&mut self, index: usize, limit: Position, depth: u32, engine: &mut Engine) -> bool {
        let lit = self.reasons[index];
        let in_nogood = self.earlier.get(self.places[lit.key.index()] as usize);
        if in_nogood.is_some_and(|fact| fact.lit.key == lit.key && fact.lit.bound >= lit.bound && fact.at < limit) {
            return true;
        }
        let at = engine.store.position_of(lit);
        match self.marks[at as usize] {
            _ if at == 0 => true,
            (Mark::Implied, bound) if bound >= lit.bound => true,
            (Mark::Needed, _) => false,
            _ => {
                let follows = self.follows(Fact { lit, at }, limit, depth + 1, engine);
                self.marks[at as usize] = (if follows { Mark::Implied } else { Mark::Needed }, lit.bound);
                self.marked.push(at);
                follows
            }
        }
    }
}
