//! Several workers, on threads. They run in rounds, and exchange between them, so they share nothing while they run.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Options;
use super::options::Method;
use super::worker::{Find, Report, Worker};

/// The work in a round: some milliseconds.
const ROUND: u64 = 1 << 21;
/// The most values that a worker gathers from its solutions in a round.
const MAX_GATHERED: usize = 1 << 20;

/// Runs `task` on each of `items`, each on a thread. A panic sets `abort`, and is passed on when all have ended.
pub(super) fn in_parallel<T: Send, R: Send>(items: Vec<T>, abort: &AtomicBool, task: impl Fn(T) -> R + Sync) -> Vec<R> {
    struct AbortOnPanic<'a>(&'a AtomicBool);
    impl Drop for AbortOnPanic<'_> {
        fn drop(&mut self) {
            self.0.fetch_or(std::thread::panicking(), Ordering::Relaxed);
        }
    }
    let guarded = |item: T| {
        let _guard = AbortOnPanic(abort);
        task(item)
    };
    let mut items = items.into_iter();
    let first = items.next();
    std::thread::scope(|scope| {
        let others: Vec<_> = items.map(|item| scope.spawn(|| guarded(item))).collect();
        let own = first.map(guarded);
        let joined =
            others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        own.into_iter().chain(joined).collect()
    })
}

/// What a worker does with a solution in a round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Harvest {
    /// Ends the round with it.
    One,
    /// Keeps it, and goes on.
    Many,
    /// Only counts it.
    Count,
}

/// What a worker did in a round.
pub(super) struct Turn {
    pub report: Report,
    pub finds: Vec<Find>,
    pub counted: u64,
}

/// Runs a round. Unless it is to be `reproducible`, the first worker to finish its turn sets `pause` for the others.
pub(super) fn run_round(workers: &mut [Worker], harvest: Harvest, reproducible: bool, pause: &AtomicBool) -> Vec<Turn> {
    // Counting threads have nothing to exchange, and so meet seldom.
    let round = if harvest == Harvest::Count { 32 * ROUND } else { ROUND };
    let turns = in_parallel(workers.iter_mut().collect(), pause, |worker| {
        let (start, mut turn) =
            (worker.node.engine.budget.work(), Turn { report: Report::Paused, finds: Vec::new(), counted: 0 });
        let most = MAX_GATHERED / (8 + worker.node.lowered.bindings.len());
        loop {
            turn.report = worker.advance(round.saturating_sub(worker.node.engine.budget.work() - start));
            match (turn.report, harvest) {
                (Report::Solution, Harvest::Count) => turn.counted += 1,
                (Report::Solution, _) => turn.finds.push(worker.find()),
                _ => break,
            }
            if harvest == Harvest::One || turn.finds.len() > most {
                break;
            }
        }
        // One that has nothing left to do must not keep stopping the rest.
        let is_idle =
            turn.report == Report::Incomplete || (turn.report == Report::Exhausted && harvest != Harvest::One);
        pause.fetch_or(!reproducible && !is_idle, Ordering::Relaxed);
        turn
    });
    pause.store(false, Ordering::Relaxed);
    turns
}

/// Passes clauses and bounds between the members of a portfolio.
pub(super) fn exchange(workers: &mut [Worker]) {
    let bound = workers.iter().map(|worker| worker.node.goals.bound()).max().unwrap_or(i64::MIN);
    for source in 0..workers.len() {
        let clauses = workers[source].take_exported();
        workers
            .iter_mut()
            .enumerate()
            .filter(|(index, _)| *index != source)
            .for_each(|(_, other)| other.import(&clauses));
        workers[source].adopt_bound(bound);
    }
}

/// The members of a portfolio: the user's own, and then variations on the user's method.
pub(super) fn portfolio(options: &Options, optimises: bool) -> Vec<(Arc<str>, Method)> {
    let mut members = options.members.clone();
    for index in 0..options.threads.unwrap_or(0).saturating_sub(members.len()) {
        let mut method = options.method.clone();
        let mut name = "default";
        if index > 0 {
            method.seed = method.seed.wrapping_add(index as u64);
            (method.free_search, method.moves, method.restarts) = (true, None, None);
            method.strategy.retain(|brancher| !brancher.is_greedy());
            name = "reseeded";
        }
        if index % 2 == 1 && optimises {
            (name, method.favours_lns) = ("neighbourhoods", true);
        } else if index % 4 == 1 || index % 8 == 2 {
            (name, method.no_learning) = ("other learning", !method.no_learning);
        }
        members.push((name.into(), method));
    }
    members
}
