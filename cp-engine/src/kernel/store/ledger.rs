//! Which part of the model made each change. Only the store of a metered search has a ledger.

use std::time::{Duration, Instant};

use super::{Lit, Position};
use crate::accounts::{Account, Accounts, Effort, Source};

#[derive(Debug)]
pub(crate) struct Ledger {
    pub accounts: Accounts,
    /// The source of each difference, variable and propagator that lowering made.
    pub differences: Vec<Source>,
    pub variables: Vec<Source>,
    pub propagators: Vec<Source>,
    /// How many of the propagators have been made to count their calls.
    pub wrapped: usize,
    /// The numbers of constraints, soft constraints and objectives, if the model may grow.
    pub sizes: [usize; 3],

    /// The first event that has not been charged.
    pub start: Position,
    /// For the events from there on, the source of each that a propagator or the posting of a constraint made.
    pub makers: Vec<Option<Source>>,
    /// Its calls are whole propagations, and its prunings are all their events.
    pub fixpoints: Account,

    /// What failed last, and the fact that it could not make true, or else [`Lit::FALSE`].
    pub culprit: Option<(Source, Lit)>,
    /// The lowest level that has been propagated since observers last heard.
    pub shallowest: u32,
    /// What has changed since then, if an observer wants to know.
    pub changes: Option<Vec<(Lit, Source)>>,
}

impl Ledger {
    pub fn new(accounts: Accounts) -> Ledger {
        let (differences, variables, propagators, makers, fixpoints, culprit, shallowest, changes) = Default::default();
        let (start, wrapped, sizes) = (1, 0, [0; 3]);
        Ledger {
            accounts,
            differences,
            variables,
            propagators,
            wrapped,
            sizes,
            start,
            makers,
            fixpoints,
            culprit,
            shallowest,
            changes,
        }
    }

    /// Starts on a propagation at `level`, from the event at `head`. Reads the clock if this one is to be timed.
    #[inline]
    pub fn open(&mut self, head: Position, level: u32) -> Option<Instant> {
        if std::mem::replace(&mut self.start, head) != head {
            self.makers.clear();
        }
        (self.culprit, self.shallowest) = (None, self.shallowest.min(level));
        self.fixpoints.start_call()
    }

    /// Notes that `source` made the events `from..to`.
    #[inline]
    pub fn claim(&mut self, source: Source, from: Position, to: Position) {
        self.accounts.of(source).effort.prunings += u64::from(to - from);
        self.makers.resize((from - self.start) as usize, None);
        self.makers.resize((to - self.start) as usize, Some(source));
    }

    /// Adds the efforts of an engine that this one replaces.
    pub fn inherit(&mut self, old: &Ledger) {
        for (account, effort) in self.accounts.all.iter_mut().zip(old.efforts()) {
            account.inherit(effort);
        }
    }

    pub fn blame(&mut self, source: Source, denied: Lit) {
        self.accounts.of(source).effort.conflicts += 1;
        self.culprit = Some((source, denied));
    }

    /// The effort of each account. Clauses and differences are too quick to time, so the time of propagation outside
    /// propagators is shared evenly among all events, and an account gets the shares of those that it made that way.
    pub fn efforts(&self) -> impl ExactSizeIterator<Item = Effort> {
        let in_propagators: Duration = self.accounts.all.iter().map(|account| account.effort.time).sum();
        let Effort { time, prunings: events, .. } = self.fixpoints.effort;
        let outside = time.saturating_sub(in_propagators);
        self.accounts.all.iter().map(move |account| {
            let share = outside.mul_f64(account.followed as f64 / events.max(1) as f64);
            Effort { time: account.effort.time + share, ..account.effort }
        })
    }
}
