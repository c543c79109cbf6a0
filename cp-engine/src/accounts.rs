//! What each line of a model has cost. Only a metered search keeps these.

use std::sync::Arc;
use std::time::{Duration, Instant};

/// Of a line's calls, the share that is timed falls to about one in this many.
const SAMPLING_STRIDE: u64 = 128;

/// What a propagator, clause or difference was posted for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Source(pub u32);

impl Source {
    /// The domains and the search itself.
    pub const SOLVER: Source = Source(0);
    pub const LEARNED: Source = Source(1);
    const FIRST_STATEMENT: usize = 2;

    /// The statement at `place` in [`Model::statements`](crate::Model::statements).
    pub fn of_statement(place: usize) -> Source {
        Source((Source::FIRST_STATEMENT + place) as u32)
    }

    /// The same source, once the lists that make up the statements have gone from the lengths `old` to `new`.
    pub fn renumbered(self, old: [usize; 3], new: [usize; 3]) -> Source {
        let Some(mut index) = self.statement() else { return self };
        let mut start = 0;
        for (old, new) in old.into_iter().zip(new) {
            if index < old {
                return if index < new { Source::of_statement(start + index) } else { Source::SOLVER };
            }
            (index, start) = (index - old, start + new);
        }
        Source::SOLVER
    }

    pub fn statement(self) -> Option<usize> {
        (self.0 as usize).checked_sub(Source::FIRST_STATEMENT)
    }
}

/// The work that a search did for one part of a model.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// Runs of its propagators. Clauses and differences of two variables are followed with no call.
    pub calls: u64,
    /// The bounds that it moved and the values that it removed.
    pub prunings: u64,
    /// The times that it could not hold.
    pub conflicts: u64,
    /// An estimate from samples, summed over threads.
    pub time: Duration,
}

impl std::ops::AddAssign for Effort {
    fn add_assign(&mut self, other: Effort) {
        self.calls += other.calls;
        self.prunings += other.prunings;
        self.conflicts += other.conflicts;
        self.time += other.time;
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Account {
    pub effort: Effort,
    /// Those of the prunings that its clauses and differences made.
    pub followed: u64,
    /// The numbers of the last call that was timed, and of the next to be.
    last_timed: u64,
    next_timed: u64,
}

impl Account {
    /// Adds an effort whose calls have been timed.
    pub fn inherit(&mut self, effort: Effort) {
        self.effort += effort;
        (self.last_timed, self.next_timed) = (self.last_timed + effort.calls, self.next_timed + effort.calls);
    }

    /// Counts a call, and reads the clock if it is one of those to be timed.
    #[inline]
    pub fn start_call(&mut self) -> Option<Instant> {
        self.effort.calls += 1;
        (self.effort.calls >= self.next_timed).then(Instant::now)
    }

    /// Ends a timed call, which stands for all since the last such. The strides vary, so as not to fall in step with
    /// a loop of the model.
    #[cold]
    pub fn end_timed_call(&mut self, started: Instant) {
        let (elapsed, calls) = (started.elapsed().saturating_sub(clock_overhead()), self.effort.calls);
        self.effort.time += elapsed * (calls - self.last_timed) as u32;
        let scrambled = calls.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32;
        self.last_timed = calls;
        self.next_timed = calls + 1 + scrambled % (1 + (calls / 8).min(2 * SAMPLING_STRIDE));
    }
}

/// What timing nothing takes, which is as long as a cheap propagator does.
fn clock_overhead() -> Duration {
    static OVERHEAD: std::sync::OnceLock<Duration> = std::sync::OnceLock::new();
    *OVERHEAD.get_or_init(|| (0..32).map(|_| Instant::now().elapsed()).min().unwrap_or_default())
}

/// An account for the solver, one for learned clauses, and one for each line.
#[derive(Clone, Debug)]
pub(crate) struct Accounts {
    /// The account of each source.
    places: Arc<[u32]>,
    pub all: Vec<Account>,
}

impl Accounts {
    /// `lines` has the line of each statement, numbered from 0.
    pub fn new(lines: &[u32]) -> Accounts {
        let own = [Source::SOLVER, Source::LEARNED].into_iter();
        let places: Arc<[u32]> =
            own.chain(lines.iter().map(|line| Source::of_statement(*line as usize))).map(|source| source.0).collect();
        let count = places.iter().max().map_or(0, |last| *last as usize + 1);
        Accounts { places, all: vec![Account::default(); count] }
    }

    #[inline]
    pub fn of(&mut self, source: Source) -> &mut Account {
        &mut self.all[self.places[source.0 as usize] as usize]
    }
}

/// The work of a metered search.
#[derive(Clone, Debug, Default)]
pub struct Efforts(Vec<Effort>);

impl Efforts {
    pub(crate) fn add(&mut self, efforts: impl ExactSizeIterator<Item = Effort>) {
        self.0.resize(efforts.len(), Effort::default());
        self.0.iter_mut().zip(efforts).for_each(|(total, effort)| *total += effort);
    }

    pub(crate) fn absorb(&mut self, other: &Efforts) {
        if !other.0.is_empty() {
            self.add(other.0.iter().copied());
        }
    }

    /// That of the line with this number.
    pub fn of_line(&self, line: usize) -> Effort {
        self.of(Source::of_statement(line))
    }

    /// That of the learned clauses.
    pub fn learned(&self) -> Effort {
        self.of(Source::LEARNED)
    }

    fn of(&self, account: Source) -> Effort {
        self.0.get(account.0 as usize).copied().unwrap_or_default()
    }
}
