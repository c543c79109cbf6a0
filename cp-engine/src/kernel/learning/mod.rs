//! Conflict analysis: resolves a conflict back to its first unique implication point, and minimises the clause.
//!
//! Each event is explained only for the weakest bound that the conflict needs from it. Many events with long
//! reasons, as a long sum makes, take time in the square of its length, so an analysis reads only so many facts.

mod ancestry;
mod complete;
mod minimise;

use crate::kernel::propagation::Engine;
use crate::kernel::store::{Lit, Position, Reason, Store};
pub(crate) use ancestry::{ancestors, culprit_levels};
pub(crate) use complete::complete;

/// A clause that a conflict implies.
#[derive(Debug, Default)]
pub(crate) struct Nogood {
    /// The first becomes true on backjumping, and the second is the latest of the rest.
    pub clause: Vec<Lit>,
    /// The level of the first literal's negation.
    pub conflict_level: u32,
    /// The level at which the clause sets its first literal.
    pub backjump_level: u32,
    /// The number of distinct levels in the clause.
    pub levels: u32,
    /// Every fact that took part.
    pub involved: Vec<Lit>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mark {
    #[default]
    None,
    /// It is at the conflict level, and waits to be explained.
    Pending,
    /// Its bound, up to the needed one, follows from the nogood.
    Implied,
    /// Minimisation could not show that.
    Needed,
}

/// A true literal, and the event that made it so.
#[derive(Clone, Copy, Debug)]
struct Fact {
    lit: Lit,
    at: Position,
}

#[derive(Debug, Default)]
pub(crate) struct Analysis {
    pub nogood: Nogood,
    /// By position: its mark, and the bound that the mark is about.
    marks: Vec<(Mark, i64)>,
    marked: Vec<Position>,
    pending: u32,
    /// The facts from earlier levels, the strongest for each key.
    earlier: Vec<Fact>,
    /// Spare room for the facts that minimisation keeps.
    kept: Vec<Fact>,
    /// By key: its index in `earlier`, if the fact there has that key.
    places: Vec<u32>,
    /// By level: the first position at that level among `earlier`, or 0.
    first_at_level: Vec<Position>,
    /// The reasons being read, as a stack.
    reasons: Vec<Lit>,
    /// How many more facts of reasons this analysis may read.
    allowance: usize,
}

impl Analysis {
    /// Analyses the engine's conflict into `self.nogood`. If it lies at a level up to `floor`, which the search
    /// cannot jump over, it gives that level instead.
    pub fn analyse(&mut self, engine: &mut Engine, floor: u32) -> Result<(), u32> {
        self.marks.resize(self.marks.len().max(engine.store.now() as usize), (Mark::None, 0));
        self.places.resize(engine.store.all_bounds().len(), 0);
        self.earlier.clear();
        self.nogood.involved.clear();
        self.reasons.clear();
        self.allowance = engine.store.params.analysis_facts;
        if let Reason::Clause(id) = engine.store.failure().reason {
            engine.clauses.touch(id);
        }
        engine.explain_conflict(&mut self.reasons);

        // A propagator may notice a conflict late, below the current level.
        let store = &engine.store;
        let mut at = self.reasons.iter().map(|lit| store.position_of(*lit)).max().unwrap_or(0);
        let level = store.cause(at).level;
        if level <= floor {
            return Err(level);
        }
        let level_start = store.level_start(level);
        let cut = loop {
            self.absorb_reasons(&engine.store, level_start);
            while self.marks[at as usize].0 != Mark::Pending {
                at -= 1;
            }
            let lit = engine.store.event(at).key.at_least(std::mem::take(&mut self.marks[at as usize]).1);
            self.nogood.involved.push(lit);
            self.pending -= 1;
            if self.pending == 0 {
                break lit;
            }
            if let Reason::Clause(id) = engine.store.cause(at).reason {
                engine.clauses.touch(id);
            }
            if self.allowance == 0 {
                self.blame_decisions(level, at, &engine.store);
            } else {
                engine.explain(at, lit, &mut self.reasons);
                self.allowance = self.allowance.saturating_sub(self.reasons.len());
            }
        };
        self.nogood.involved.extend(self.earlier.iter().map(|fact| fact.lit));
        // The cut is later than any other fact on its key, and so stronger.
        self.earlier.retain(|fact| fact.lit.key != cut.key);
        self.minimise(engine);
        self.finish(cut, level, &engine.store);
        // Such a conflict stands for a pruning that was put off. To jump back for each would make a dive quadratic, so
        // the search backtracks chronologically (Nadel and Ryvchin, 2018).
        if engine.has_lazy_conflict && self.nogood.backjump_level > 0 {
            self.nogood.backjump_level = level - 1;
        }
        Ok(())
    }

    /// Takes the decisions up to `level` in place of all the facts so far, of which those pending are before `end`.
    #[cold]
    fn blame_decisions(&mut self, level: u32, end: Position, store: &Store) {
        self.marks[store.level_start(level) as usize..end as usize].fill((Mark::None, 0));
        self.pending = 0;
        self.earlier.clear();
        let decisions = (1..=level).map(|level| store.event(store.level_start(level)));
        self.reasons.extend(decisions.map(|decision| decision.key.at_least(decision.new)));
    }

    /// Sorts the reasons into facts of the conflict level and those of earlier levels.
    fn absorb_reasons(&mut self, store: &Store, level_start: Position) {
        while let Some(lit) = self.reasons.pop() {
            let at = store.position_of(lit);
            if at >= level_start {
                let (mark, needed) = &mut self.marks[at as usize];
                if *mark == Mark::Pending {
                    *needed = lit.bound.max(*needed);
                } else {
                    (*mark, *needed) = (Mark::Pending, lit.bound);
                    self.pending += 1;
                }
            } else if at > 0 {
                let place = &mut self.places[lit.key.index()];
                match self.earlier.get_mut(*place as usize).filter(|fact| fact.lit.key == lit.key) {
                    Some(fact) if fact.lit.bound >= lit.bound => {}
                    Some(fact) => *fact = Fact { lit, at },
                    None => {
                        *place = self.earlier.len() as u32;
                        self.earlier.push(Fact { lit, at });
                    }
                }
            }
        }
    }

    /// Writes the nogood. The earlier facts are in the order of the trail.
    fn finish(&mut self, cut: Lit, level: u32, store: &Store) {
        let level_of = |fact: &Fact| store.cause(fact.at).level;
        let nogood = &mut self.nogood;
        nogood.clause.clear();
        nogood.clause.push(!cut);
        nogood.clause.extend(self.earlier.iter().rev().map(|fact| !fact.lit));
        nogood.conflict_level = level;
        nogood.backjump_level = self.earlier.last().map_or(0, level_of);
        nogood.levels = 1 + self.earlier.chunk_by(|a, b| level_of(a) == level_of(b)).count() as u32;
    }
}
