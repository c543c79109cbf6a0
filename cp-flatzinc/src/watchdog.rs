//! Ends the run at the time limit, at the memory limit or on a signal, whatever the main thread is doing: even waiting for input.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use signal_hook::consts::{SIGINT, SIGTERM};

use crate::report::Report;

/// How often the watchdog wakes. It also flushes the output, so that a flood of solutions needs few writes.
const TICK: Duration = Duration::from_millis(10);
/// How long the search gets to stop by itself, which lets it print its statistics.
pub const GRACE: Duration = Duration::from_millis(300);
/// The same, if it also has to write the page of `--report`.
pub const GRACE_WITH_PAGE: Duration = Duration::from_secs(5);

/// Why a run has ended with no verdict.
pub const OUT_OF_MEMORY: &str = "% Stopped at the memory limit.\n";

/// The memory of the process, or 0 where the system does not tell.
pub fn resident_bytes() -> u64 {
    memory_stats::memory_stats().map_or(0, |stats| stats.physical_mem as u64)
}

/// Starts watching, and returns the flag that asks the search to stop.
pub fn start(
    report: Report,
    deadline: Option<Instant>,
    most_bytes: Option<u64>,
    grace: Duration,
) -> io::Result<Arc<AtomicBool>> {
    let stop = Arc::new(AtomicBool::new(false));
    for signal in [SIGINT, SIGTERM] {
        signal_hook::flag::register(signal, Arc::clone(&stop))?;
    }
    let flag = Arc::clone(&stop);
    thread::Builder::new().spawn(move || {
        while !stop.load(Ordering::Relaxed) && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            thread::sleep(TICK);
            report.flush();
            // The search goes by an estimate, and should have stopped before. It gets no grace in which to take more.
            if most_bytes.is_some_and(|most| resident_bytes() >= most) {
                report.print_comments(OUT_OF_MEMORY);
                report.finish("");
            }
        }
        stop.store(true, Ordering::Relaxed);
        thread::sleep(grace);
        report.finish("")
    })?;
    Ok(flag)
}
