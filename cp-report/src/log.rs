//! Prints the steps of a search, in the model's names.

use std::fmt;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use cp_engine::search::Event;
use cp_engine::watch::{Culprit, Listener, Observer, Scene};
use cp_engine::{Search, Solution};

use crate::citation::Citation;
use crate::standing::{Standing, verdict};
use crate::text::one_line;
use crate::values;

/// What to print about a search, and where. At first that is nothing, on standard error.
///
/// If a write fails, the search goes on.
#[derive(Clone, Default)]
#[must_use]
pub struct Log {
    solutions: bool,
    decisions: bool,
    contradictions: bool,
    propagation: bool,
    statistics: bool,
    writer: Option<Arc<Mutex<dyn Write + Send>>>,
}

impl Log {
    /// A log of nothing yet.
    pub fn new() -> Log {
        Log::default()
    }

    /// A log of everything.
    pub fn all() -> Log {
        Log::new().solutions().decisions().contradictions().propagation().statistics()
    }

    /// Prints each solution.
    pub fn solutions(self) -> Log {
        Log { solutions: true, ..self }
    }

    /// Prints each decision, each fact that follows from a failed one, and each restart.
    pub fn decisions(self) -> Log {
        Log { decisions: true, ..self }
    }

    /// Prints each contradiction, with the constraint that failed.
    pub fn contradictions(self) -> Log {
        Log { contradictions: true, ..self }
    }

    /// Prints each change to the domain of an integer or Boolean, with the constraint that made it.
    pub fn propagation(self) -> Log {
        Log { propagation: true, ..self }
    }

    /// Prints the status and the statistics when the search stops.
    pub fn statistics(self) -> Log {
        Log { statistics: true, ..self }
    }

    /// Prints to `writer`, and flushes it when the search stops.
    pub fn to(self, writer: impl Write + Send + 'static) -> Log {
        Log { writer: Some(Arc::new(Mutex::new(writer))), ..self }
    }

    pub(crate) fn has_steps(&self) -> bool {
        self.decisions || self.contradictions || self.propagation
    }

    /// Whether it would break into a live line of progress.
    pub(crate) fn interrupts_stderr(&self) -> bool {
        self.writer.is_none() && self.has_steps()
    }

    fn with_writer(&self, act: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
        match &self.writer {
            Some(writer) => act(&mut *writer.lock().unwrap_or_else(PoisonError::into_inner)),
            None => act(&mut io::stderr()),
        }
    }

    fn print(&self, line: &str) -> io::Result<()> {
        self.with_writer(|writer| writer.write_all((one_line(line) + "\n").as_bytes()))
    }
}

impl fmt::Debug for Log {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Log").finish_non_exhaustive()
    }
}

/// Prints what is about a whole search.
pub(crate) struct Logger {
    log: Log,
    solutions: u64,
}

impl Logger {
    pub fn new(log: Log) -> Logger {
        Logger { log, solutions: 0 }
    }
}

impl Observer for Logger {
    fn listener(&mut self, thread: usize, threads: usize) -> Option<Box<dyn Listener>> {
        let prefix = if threads > 1 { format!("thread {thread}: ") } else { String::new() };
        self.log.has_steps().then(|| Box::new(StepLogger { log: self.log.clone(), prefix, nogoods: 0 }) as _)
    }

    fn wants_solution(&self) -> bool {
        self.log.solutions
    }

    fn solution(&mut self, solution: &Solution, search: &Search) {
        if !self.log.solutions {
            return;
        }
        self.solutions += 1;
        let mut objectives: Vec<String> = solution.objectives().iter().map(i64::to_string).collect();
        if search.real_objective().is_some() {
            objectives.extend(Standing::of(search).and_then(|standing| standing.best).map(|best| best.to_string()));
        }
        let objective =
            if objectives.is_empty() { String::new() } else { format!(", objective {}", objectives.join(", ")) };
        let values: Vec<String> = values::group(solution.named_values()).iter().map(ToString::to_string).collect();
        let line = format!("solution {}{objective}: {}", self.solutions, values.join(", "));
        self.log.solutions = self.log.print(&line).is_ok();
    }

    fn stop(&mut self, search: &Search) {
        if self.log.statistics {
            let _ = self.log.print(&format!("{}: {}", verdict(search), search.stats()));
        }
        let _ = self.log.with_writer(|writer| writer.flush());
    }
}

/// Prints the steps of one thread.
struct StepLogger {
    log: Log,
    prefix: String,
    /// How many clauses had been learned at the last refutation.
    nogoods: u64,
}

impl StepLogger {
    fn print(&self, depth: usize, step: &str) -> io::Result<()> {
        self.log.print(&format!("{}[{depth}] {step}", self.prefix))
    }

    fn print_event(&mut self, event: Event, scene: &Scene) -> io::Result<()> {
        let depth = scene.node().depth();
        if self.log.propagation && event != Event::Start {
            for (fact, culprit) in scene.changes() {
                self.print(depth, &format!("  {}   by {}", scene.describe(fact), name(culprit, scene)))?;
            }
        }
        match event {
            Event::Decision(fact) if self.log.decisions => {
                self.print(depth + 1, &format!("decide {}", scene.describe(fact)))
            }
            Event::Refutation(fact) if self.log.decisions => {
                let nogoods = scene.node().stats().nogoods;
                let verb = if std::mem::replace(&mut self.nogoods, nogoods) < nogoods { "learn" } else { "otherwise" };
                self.print(depth, &format!("{verb} {}", scene.describe(fact)))
            }
            Event::Restart if self.log.decisions => self.print(depth, "restart"),
            Event::Contradiction if self.log.contradictions => {
                let (culprit, denied) = scene.failure();
                let needs = denied.map(|fact| format!(": it needs {}", scene.describe(fact))).unwrap_or_default();
                self.print(depth, &format!("contradiction in {}{needs}", name(culprit, scene)))
            }
            _ => Ok(()),
        }
    }
}

impl Listener for StepLogger {
    fn hear(&mut self, event: Event, scene: &Scene) -> ControlFlow<()> {
        if self.print_event(event, scene).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn wants_changes(&self) -> bool {
        self.log.propagation
    }
}

fn name(culprit: Culprit, scene: &Scene) -> String {
    match culprit {
        Culprit::Statement(place) => Citation::of(&scene.origin(place)).to_string(),
        Culprit::Learned => "a learned clause".into(),
        Culprit::Bound => "the demand for a better solution".into(),
        Culprit::Reals => "the search of the reals".into(),
        Culprit::Search => "the domains".into(),
    }
}
