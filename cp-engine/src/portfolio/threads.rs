//! Several schedulers, on threads. They run in rounds, and exchange between them, so they share nothing while they run.

use std::sync::atomic::{AtomicBool, Ordering};

use super::scheduler::Scheduler;
use super::search::Source;
use crate::tree_search::{Find, Report};

/// Runs `task` on each of `items`, each on a thread. A panic sets `abort`, and is passed on when all have ended.
pub(super) fn in_parallel<T: Send, R: Send>(
    mut items: impl Iterator<Item = T>,
    abort: &AtomicBool,
    task: impl Fn(T) -> R + Sync,
) -> Vec<R> {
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
    let first = items.next();
    std::thread::scope(|scope| {
        let others: Vec<_> = items.map(|item| scope.spawn(|| guarded(item))).collect();
        let own = first.map(guarded);
        let joined =
            others.into_iter().map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        own.into_iter().chain(joined).collect()
    })
}

/// What a thread does with a solution in a round.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnSolution {
    /// Ends the round with it.
    Stop,
    /// Keeps it, and goes on.
    Keep,
    /// Only counts it.
    Count,
}

/// What a thread did in a round.
pub(super) struct Round {
    pub report: Report,
    /// Each with the subsolver that found it.
    pub finds: Vec<(Find, &'static str)>,
    pub counted: u64,
}

/// Runs a round. Unless it is to be `reproducible`, the first thread to finish sets `pause` for the others.
pub(super) fn run_round(
    schedulers: &mut [Scheduler],
    source: Source,
    on_solution: OnSolution,
    reproducible: bool,
    pause: &AtomicBool,
) -> Vec<Round> {
    let rounds = in_parallel(schedulers.iter_mut().enumerate(), pause, |(thread, scheduler)| {
        // Counting threads have nothing to exchange, and so meet seldom.
        let params = scheduler.params();
        let end = scheduler.work()
            + params.round_work * if on_solution == OnSolution::Count { params.counting_rounds } else { 1 };
        let most = params.round_values / (8 + scheduler.tree().node.loaded.bindings.len());
        let mut round = Round { report: Report::Paused, finds: Vec::new(), counted: 0 };
        loop {
            round.report = scheduler.advance(end.saturating_sub(scheduler.work()), &source.for_thread(thread));
            match (round.report, on_solution) {
                (Report::Idle, _) => continue,
                (Report::Solution, OnSolution::Count) => round.counted += 1,
                (Report::Solution, _) => round.finds.push((scheduler.find(), scheduler.last_subsolver())),
                _ => break,
            }
            if on_solution == OnSolution::Stop || round.finds.len() > most {
                break;
            }
        }
        // One that has nothing left to do must not keep stopping the rest.
        let is_done = round.report == Report::Incomplete
            || (round.report == Report::Exhausted && on_solution != OnSolution::Stop);
        pause.fetch_or(!reproducible && !is_done, Ordering::Relaxed);
        round
    });
    pause.store(false, Ordering::Relaxed);
    rounds
}

/// Passes clauses and bounds between the members of a portfolio.
pub(super) fn exchange(schedulers: &mut [Scheduler]) {
    let bound = schedulers.iter().map(|scheduler| scheduler.bound().0).max().unwrap_or(i64::MIN);
    for source in 0..schedulers.len() {
        let clauses = schedulers[source].tree_mut().take_exports();
        let others = schedulers.iter_mut().enumerate().filter(|(index, _)| *index != source);
        others.for_each(|(_, other)| other.tree_mut().import(&clauses));
        schedulers[source].adopt_bound(bound);
    }
}
