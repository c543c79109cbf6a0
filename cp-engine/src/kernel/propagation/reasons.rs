//! Expands any reason into literals.

use super::{Engine, Explainer};
use crate::kernel::store::{Failure, Lit, Position, Reason};

impl Engine {
    /// Adds to `lits` facts from before the event at `at` that imply `fact`, which that event made true.
    #[inline]
    pub(crate) fn explain(&mut self, at: Position, fact: Lit, lits: &mut Vec<Lit>) {
        let before = lits.len();
        self.expand(self.store.cause(at).reason, fact, at, lits);
        if self.known_solution.is_some() {
            self.check_reason(self.store.cause(at).reason, &lits[before..], fact);
        }
        self.budget.spend(4 + 2 * (lits.len() - before) as u64);
    }

    /// Adds to `lits` true facts that cannot hold together, after a conflict.
    pub(crate) fn explain_conflict(&mut self, lits: &mut Vec<Lit>) {
        let Failure { lit, reason } = self.store.failure();
        let before = lits.len();
        self.expand(reason, lit, self.store.now(), lits);
        if self.known_solution.is_some() {
            self.check_reason(reason, &lits[before..], lit);
        }
        lits.push(!lit);
    }

    #[inline]
    fn expand(&mut self, reason: Reason, fact: Lit, time: Position, lits: &mut Vec<Lit>) {
        let store = &self.store;
        match reason {
            Reason::Lit(key, bound) => lits.push(key.at_least(bound.into())),
            Reason::Clause(id) => self.clauses.explain(id, lits),
            Reason::Stored(start, end) => lits.extend_from_slice(store.stored(start, end)),
            Reason::Domain => store.explain_domain(fact, store.lower_before(fact.key, time), lits),
            Reason::Difference(id, direction) => {
                self.differences.explain(id, direction, fact, &mut Explainer::new(store, time, lits));
            }
            Reason::Lazy(id, payload) | Reason::LazyAtBound(id, payload) => {
                let posted = &mut self.posted[id.index()];
                let mut why = Explainer::new(store, time, lits);
                posted.propagator.explain(payload, fact, &mut why);
                why.add(posted.guard);
                if matches!(reason, Reason::LazyAtBound(..)) {
                    why.add(fact.key.at_least(fact.bound - 1));
                }
                self.budget.spend(posted.explaining_work.into());
            }
            Reason::AllDecisions => {
                let starts = (1..=store.level()).map(|level| store.level_start(level)).take_while(|&at| at < time);
                lits.extend(starts.map(|at| store.event(at)).map(|decision| decision.key.at_least(decision.new)));
            }
            Reason::Decision => unreachable!("a decision has no reason"),
        }
    }
}
