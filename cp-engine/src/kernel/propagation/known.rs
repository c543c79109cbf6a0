//! A solution that no inference may exclude. Tests use it to catch a wrong reason or clause in the act.

use super::Engine;
use crate::kernel::store::{Lit, Reason, Role};

impl Engine {
    /// Whether `lit` holds in the known solution, if there is one and it has that variable.
    fn known_truth(&self, lit: Lit) -> Option<bool> {
        let values = self.known_solution.as_ref()?;
        let value = match self.store.role(lit.key.var()) {
            Role::Equals(owner, value) => (*values.get(owner.index())? == value).into(),
            _ => *values.get(lit.key.var().index())?,
        };
        Some(value * lit.key.sign() >= lit.bound)
    }

    fn culprit(&self, reason: Reason) -> &'static str {
        match reason {
            Reason::Lazy(id, _) | Reason::LazyAtBound(id, _) => self.posted[id.index()].propagator.name(),
            Reason::Clause(_) => "a clause",
            Reason::Lit(..) => "a binary clause or a propagator's one fact",
            Reason::Stored(..) => "a propagator's eager reason",
            Reason::Difference(..) => "a difference",
            Reason::Domain => "a domain",
            Reason::Decision | Reason::AllDecisions => "the search",
        }
    }

    #[cold]
    pub(super) fn check_reason(&self, reason: Reason, premises: &[Lit], fact: Lit) {
        let is_wrong =
            self.known_truth(fact) == Some(false) && premises.iter().all(|lit| self.known_truth(*lit) == Some(true));
        assert!(!is_wrong, "{} excludes the known solution: {premises:?} imply {fact:?}", self.culprit(reason));
    }

    /// Checks a clause that has been learned, or that comes from another search.
    #[inline]
    pub(crate) fn check_clause(&self, clause: &[Lit], source: &str) {
        let is_wrong = self.known_solution.is_some() && clause.iter().all(|lit| self.known_truth(*lit) == Some(false));
        assert!(!is_wrong, "{source} excludes the known solution: {clause:?}");
    }

    /// Checks the events of the root, which are never explained.
    #[cold]
    pub(super) fn check_root(&self) {
        for at in 1..self.store.now() {
            let event = self.store.event(at);
            self.check_reason(self.store.cause(at).reason, &[], event.key.at_least(event.new));
        }
        assert!(!self.infeasible, "{} excludes the known solution", self.culprit(self.store.failure().reason));
    }
}
