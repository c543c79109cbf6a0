//! The standard output protocol, and the ways in which the process ends.
//!
//! The process exits from here without unwinding: freeing a large model would take time, and serve nobody.

use std::fmt::Display;
use std::io::{self, BufWriter, ErrorKind, Stdout, Write};
use std::process;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Writes a line to standard error, where a failure to write is no reason to stop.
pub fn log(message: impl Display) {
    let _ = writeln!(io::stderr(), "fzn-cp: {message}");
}

pub fn fail(message: impl Display) -> ! {
    log(format_args!("error: {message}"));
    process::exit(1)
}

/// What has been found so far. The search and the watchdog share it, and either may end the run.
#[derive(Clone)]
pub struct Report(Arc<Mutex<State>>);

struct State {
    out: BufWriter<Stdout>,
    has_solution: bool,
    /// That is proved, though the run goes on to explain it.
    is_unsatisfiable: bool,
    /// Something has failed that is no reason to withhold the answer.
    has_failed: bool,
    /// The best solution, if it is to be printed only at the end.
    held: Option<String>,
}

impl State {
    fn write(&mut self, text: &str) {
        check(self.out.write_all(text.as_bytes()));
    }

    fn write_solution(&mut self, assignments: &str) {
        self.write(assignments);
        self.write("----------\n");
    }
}

impl Report {
    pub fn new() -> Report {
        Report(Arc::new(Mutex::new(State {
            out: BufWriter::new(io::stdout()),
            has_solution: false,
            is_unsatisfiable: false,
            has_failed: false,
            held: None,
        })))
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn print_solution(&self, assignments: &str) {
        let mut state = self.lock();
        state.has_solution = true;
        state.write_solution(assignments);
    }

    /// Keeps a solution until a better one replaces it, or the run ends.
    pub fn hold_solution(&self, assignments: String) {
        let mut state = self.lock();
        state.has_solution = true;
        state.held = Some(assignments);
    }

    pub fn note_unsatisfiable(&self) {
        self.lock().is_unsatisfiable = true;
    }

    pub fn note_failure(&self) {
        self.lock().has_failed = true;
    }

    pub fn print_comments(&self, comments: &str) {
        self.lock().write(comments);
    }

    pub fn flush(&self) {
        check(self.lock().out.flush());
    }

    /// Prints the end of the output, and exits. `is_complete` says that the whole space was searched.
    pub fn finish(&self, is_complete: bool, statistics: &[(&str, String)]) -> ! {
        let mut state = self.lock();
        if let Some(assignments) = state.held.take() {
            state.write_solution(&assignments);
        }
        let verdict = match (state.has_solution, is_complete || state.is_unsatisfiable) {
            (true, true) => "==========\n",
            (true, false) => "",
            (false, true) => "=====UNSATISFIABLE=====\n",
            (false, false) => "=====UNKNOWN=====\n",
        };
        state.write(verdict);
        for (name, value) in statistics {
            state.write(&format!("%%%mzn-stat: {name}={value}\n"));
        }
        if !statistics.is_empty() {
            state.write("%%%mzn-stat-end\n");
        }
        check(state.out.flush());
        process::exit(state.has_failed.into())
    }
}

/// A closed pipe means that the reader has all it wants.
fn check(written: io::Result<()>) {
    match written {
        Ok(()) => {}
        Err(error) if error.kind() == ErrorKind::BrokenPipe => process::exit(0),
        Err(error) => fail(format_args!("cannot write the output: {error}")),
    }
}
