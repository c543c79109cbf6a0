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
    /// The whole space was searched, though the run may go on to explain the answer.
    is_complete: bool,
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

    fn write_held(&mut self) {
        if let Some(assignments) = self.held.take() {
            self.write_solution(&assignments);
        }
    }
}

impl Report {
    pub fn new() -> Report {
        Report(Arc::new(Mutex::new(State {
            out: BufWriter::new(io::stdout()),
            has_solution: false,
            is_complete: false,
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

    /// Notes that the whole space was searched. The best solution is then final, and is printed.
    pub fn note_complete(&self) {
        let mut state = self.lock();
        state.is_complete = true;
        state.write_held();
    }

    /// Forgets the best solution, which is no answer.
    pub fn drop_held(&self) {
        self.lock().held = None;
    }

    /// Prints the best solution and an error in place of a verdict, and exits.
    pub fn abandon(&self, message: impl Display) -> ! {
        let mut state = self.lock();
        state.write_held();
        check(state.out.flush());
        fail(message)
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

    /// Prints `text` in place of any answer, and exits.
    pub fn finish_with(&self, text: &str) -> ! {
        let mut state = self.lock();
        state.write(text);
        check(state.out.flush());
        process::exit(0)
    }

    /// Prints that no solution is the best, and exits.
    pub fn finish_unbounded(&self, statistics: &str) -> ! {
        self.finish_with(&format!("=====UNBOUNDED=====\n{statistics}"))
    }

    /// Prints the end of the output, and exits.
    pub fn finish(&self, statistics: &str) -> ! {
        let mut state = self.lock();
        state.write_held();
        let verdict = match (state.has_solution, state.is_complete) {
            (true, true) => "==========\n",
            (true, false) => "",
            (false, true) => "=====UNSATISFIABLE=====\n",
            (false, false) => "=====UNKNOWN=====\n",
        };
        state.write(verdict);
        state.write(statistics);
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
