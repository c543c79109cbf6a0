//! Charges the work of propagation to the lines of the model.
//!
//! The fixpoint loop knows nothing of this. A metered engine wraps each propagator in one that counts, and after each
//! propagation reads off the trail what clauses and differences have done.

use std::time::Instant;

use super::{Context, Cost, Engine, Explainer, Halt, Inequality, Progress, Propagator, Sketch, Subscriptions};
use crate::accounts::{Accounts, Source};
use crate::kernel::store::{Contradiction, Failure, Key, Ledger, Lit, Position, Reason, Store};

impl Engine {
    /// Starts to keep `accounts`. Nothing has been posted yet.
    pub(crate) fn meter(&mut self, accounts: Accounts) {
        self.store.keep_ledger(Ledger::new(accounts));
    }

    /// The same for an engine that is kept while its model grows. `sizes` are the numbers of the model's constraints,
    /// soft constraints and objectives, which say where the statements that were posted earlier are now.
    pub(crate) fn meter_again(&mut self, accounts: Accounts, sizes: [usize; 3]) {
        let mut ledger = Ledger { sizes, start: self.head, ..Ledger::new(accounts) };
        if let Some(old) = self.store.ledger.take().or(self.idle_ledger.take()) {
            let renumber = |source: Source| source.renumbered(old.sizes, sizes);
            self.clauses.renumber_sources(renumber);
            [ledger.differences, ledger.variables, ledger.propagators] =
                [&old.differences, &old.variables, &old.propagators]
                    .map(|list| list.iter().copied().map(renumber).collect());
            ledger.wrapped = old.wrapped;
            ledger.makers.resize((self.store.now() - self.head) as usize, None);
        }
        self.store.keep_ledger(ledger);
    }

    /// Once all is posted: has the propagators count their calls if the search `is_metered`, or else puts the ledger by.
    pub(crate) fn finish_metering(&mut self, is_metered: bool) {
        let Some(ledger) = self.store.ledger.as_deref_mut().filter(|_| is_metered) else {
            return self.idle_ledger = self.store.ledger.take();
        };
        let first = std::mem::replace(&mut ledger.wrapped, ledger.propagators.len());
        for mut posted in self.posted.split_off(first) {
            if ledger.propagators.get(self.posted.len()).is_some_and(|source| source.statement().is_some()) {
                posted.propagator = Box::new(Metered(posted.propagator));
            }
            self.posted.push(posted);
        }
    }

    /// What is being posted, if the engine is metered.
    pub(crate) fn source(&self) -> Source {
        self.clauses.source
    }

    /// Adds the prunings that each source made before there was an engine.
    pub(crate) fn credit(&mut self, prunings: &[u32]) {
        let Some(ledger) = self.store.ledger.as_deref_mut() else { return };
        (0..)
            .zip(prunings)
            .for_each(|(source, count)| ledger.accounts.of(Source(source)).effort.prunings += u64::from(*count));
    }

    /// Charges to `next` all that is posted from now on.
    #[inline]
    pub(crate) fn post_for(&mut self, next: Source) {
        let (now, variables) = (self.store.now(), self.store.var_count());
        let Some(ledger) = self.store.ledger.as_deref_mut() else { return };
        let source = std::mem::replace(&mut self.clauses.source, next);
        ledger.differences.resize(self.differences.len(), source);
        ledger.variables.resize(variables, source);
        ledger.propagators.resize(self.posted.len(), source);
        ledger.claim(source, ledger.start + ledger.makers.len() as Position, now);
        if self.infeasible && ledger.culprit.is_none() {
            ledger.blame(source, Lit::FALSE);
        }
    }

    /// Runs to the fixpoint, and charges all that it took.
    #[inline(never)]
    pub(super) fn run_metered(&mut self) -> Result<(), Halt> {
        let level = self.store.level();
        let started = self.store.ledger.as_deref_mut().and_then(|ledger| ledger.open(self.head, level));
        let result = self.run_to_fixpoint();
        let Some(mut ledger) = self.store.ledger.take() else { return result };
        started.into_iter().for_each(|started| ledger.fixpoints.end_timed_call(started));
        if result == Err(Halt::Contradiction) && ledger.culprit.is_none() {
            let source = self.source_of_failure(&ledger);
            ledger.blame(source, self.store.failure().lit);
        }
        self.charge_events(&mut ledger, if result == Err(Halt::Stopped) { self.head } else { self.store.now() });
        self.store.ledger = Some(ledger);
        result
    }

    /// Lets `rewrite` drop or merge the events that have been handled, once they are charged.
    pub(super) fn rewrite_trail(&mut self, rewrite: impl FnOnce(&mut Engine)) {
        let mut ledger = self.store.ledger.take();
        ledger.iter_mut().for_each(|ledger| self.charge_events(ledger, self.head));
        rewrite(self);
        ledger.iter_mut().for_each(|ledger| ledger.start = self.head);
        self.store.ledger = ledger;
    }

    fn charge_events(&self, ledger: &mut Ledger, end: Position) {
        let start = ledger.start;
        if ledger.changes.is_some() {
            self.list_changes(ledger, end);
        }
        let count = (end - start) as usize;
        ledger.makers.resize(ledger.makers.len().max(count), None);
        let events = self.store.events_from(start).iter().zip(self.store.causes_from(start));
        for ((event, cause), _) in events.zip(&ledger.makers[..count]).filter(|(_, maker)| maker.is_none()) {
            if let Some(source) = self.source_of_reason(cause.reason, event.key, &ledger.differences) {
                let account = ledger.accounts.of(source);
                account.effort.prunings += 1;
                account.followed += 1;
            }
        }
        ledger.makers.drain(..count);
        ledger.fixpoints.effort.prunings += count as u64;
        ledger.start = end;
    }

    #[cold]
    fn list_changes(&self, ledger: &mut Ledger, end: Position) {
        let change = |at: Position| {
            let event = self.store.event(at);
            Some((event.key.at_least(event.new), self.source_of_event(at, ledger)?))
        };
        let mut new: Vec<(Lit, Source)> = (ledger.start..end).filter_map(change).collect();
        ledger.changes.iter_mut().for_each(|changes| changes.append(&mut new));
    }

    /// The source of the clause or difference that `reason` is, as the reason for a rise of `key`.
    #[inline]
    fn source_of_reason(&self, reason: Reason, key: Key, differences: &[Source]) -> Option<Source> {
        match reason {
            Reason::Clause(id) => Some(self.clauses.source_of(id)),
            Reason::Difference(id, _) => differences.get(id.0 as usize).copied(),
            // A statement's clauses are never inline here, so this is a learned pair or a step within one domain.
            Reason::Lit(other, _) if self.store.owner(other.var()) != self.store.owner(key.var()) => {
                Some(Source::LEARNED)
            }
            _ => None,
        }
    }

    fn source_of_event(&self, at: Position, ledger: &Ledger) -> Option<Source> {
        let maker = ledger.makers.get((at - ledger.start) as usize).copied().flatten();
        let followed =
            || self.source_of_reason(self.store.cause(at).reason, self.store.event(at).key, &ledger.differences);
        maker.or_else(followed)
    }

    /// The source of a conflict that no propagator reported. A domain that empties is blamed on the last to narrow it.
    fn source_of_failure(&self, ledger: &Ledger) -> Source {
        let (Failure { lit, reason }, store) = (self.store.failure(), &self.store);
        let emptied = store.owner(lit.key.var());
        let narrowings = (ledger.start..store.now()).filter(|at| store.owner(store.event(*at).key.var()) == emptied);
        let last_narrower = || narrowings.rev().find_map(|at| self.source_of_event(at, ledger));
        self.source_of_reason(reason, lit.key, &ledger.differences).or_else(last_narrower).unwrap_or(Source::SOLVER)
    }
}

impl Context<'_> {
    /// Runs `filter` as one call for `source`.
    #[inline]
    pub(crate) fn metered<T>(
        &mut self,
        source: Source,
        filter: impl FnOnce(&mut Context) -> Result<T, Contradiction>,
    ) -> Result<T, Contradiction> {
        let before = self.store.now();
        let started = self.store.ledger.as_deref_mut().and_then(|ledger| ledger.accounts.of(source).start_call());
        let result = filter(self);
        if started.is_some() || self.store.now() > before || result.is_err() {
            self.end_call(source, before, started, result.is_err());
        }
        result
    }

    #[inline(never)]
    fn end_call(&mut self, source: Source, before: Position, started: Option<Instant>, has_failed: bool) {
        let (now, denied) = (self.store.now(), self.store.failure().lit);
        let Some(ledger) = self.store.ledger.as_deref_mut() else { return };
        started.into_iter().for_each(|started| ledger.accounts.of(source).end_timed_call(started));
        ledger.claim(source, before, now);
        if has_failed {
            ledger.blame(source, denied);
        }
    }

    /// Counts for `source` a pruning that is not on the trail.
    pub(crate) fn count_pruning(&mut self, source: Source) {
        self.store.ledger.iter_mut().for_each(|ledger| ledger.accounts.of(source).effort.prunings += 1);
    }
}

/// A propagator whose runs are charged to its source.
struct Metered(Box<dyn Propagator>);

impl Propagator for Metered {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.0.subscribe(to);
    }

    fn cost(&self) -> Cost {
        self.0.cost()
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let source = cx.store.ledger.as_ref().map_or(Source::SOLVER, |ledger| ledger.propagators[cx.id.index()]);
        cx.metered(source, |cx| self.0.propagate(cx))
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        self.0.explain(payload, fact, why);
    }

    fn notice(&mut self, tag: u32, gain: i64, store: &mut Store) -> bool {
        self.0.notice(tag, gain, store)
    }

    fn advice(&self, store: &Store) -> Option<Lit> {
        self.0.advice(store)
    }

    fn inequality_raising(&self, key: Key, store: &Store) -> Option<Inequality> {
        self.0.inequality_raising(key, store)
    }

    fn sketch(&self, to: &mut Sketch) {
        self.0.sketch(to);
    }
}
