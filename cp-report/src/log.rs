//! Prints the steps of a search, in the model's names.

use std::collections::HashMap;
use std::fmt;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::{Arc, Mutex, PoisonError};

use cp_engine::search::Event;
use cp_engine::watch::{Culprit, Detail, Observer, StepView, TreeId};
use cp_engine::{Search, Solution};

use crate::citation::Citation;
use crate::standing::{Score, Standing, verdict};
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
    subsolvers: bool,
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
        Log::new().solutions().decisions().contradictions().propagation().subsolvers().statistics()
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

    /// Prints what presolve did, which subsolver found each solution and each bound, and, when the search stops, the
    /// share of the work that each has had.
    pub fn subsolvers(self) -> Log {
        Log { subsolvers: true, ..self }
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
        self.writer.is_none() && (self.has_steps() || self.subsolvers)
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

pub(crate) struct Logger {
    log: Log,
    solutions: u64,
    has_told_of_presolve: bool,
    /// The last bound that it printed.
    bound: Option<Score>,
    /// How many clauses each tree search had learned at its last refutation.
    nogoods: HashMap<TreeId, u64>,
}

impl Logger {
    pub fn new(log: Log) -> Logger {
        Logger { log, solutions: 0, has_told_of_presolve: false, bound: None, nogoods: HashMap::new() }
    }

    /// Prints what presolve did and the bound, as far as they are news.
    fn print_news(&mut self, search: &Search) -> io::Result<()> {
        if !std::mem::replace(&mut self.has_told_of_presolve, true) {
            search.presolve_summary().iter().try_for_each(|summary| self.log.print(&format!("presolve: {summary}")))?;
        }
        let bound = Standing::of(search).and_then(|standing| standing.bound);
        match bound.zip(search.bound_subsolver()).filter(|_| std::mem::replace(&mut self.bound, bound) != bound) {
            Some((bound, subsolver)) => self.log.print(&format!("bound {bound} by {subsolver}")),
            None => Ok(()),
        }
    }

    fn print_shares(&self, search: &Search) -> io::Result<()> {
        let all = search.contributions();
        let total = all.iter().map(|it| it.work).sum::<u64>().max(1) as f64;
        all.iter().try_for_each(|it| {
            let (name, percent) = (it.name, 100.0 * it.work as f64 / total);
            self.log.print(&format!("{name}: work {percent:.1}%, solutions {}, bounds {}", it.solutions, it.bounds))
        })
    }
}

impl Observer for Logger {
    fn follow(&mut self, tree: TreeId) -> Option<Detail> {
        self.nogoods.remove(&tree);
        self.log.has_steps().then_some(if self.log.propagation { Detail::Changes } else { Detail::Steps })
    }

    fn step(&mut self, tree: TreeId, event: Event, view: &mut StepView) -> ControlFlow<()> {
        let mut printer = StepPrinter { log: &self.log, tree, nogoods: self.nogoods.entry(tree).or_default() };
        if printer.print_event(event, view).is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }

    fn tick(&mut self, search: &Search) {
        self.log.subsolvers = self.log.subsolvers && self.print_news(search).is_ok();
    }

    fn wants_solution(&self) -> bool {
        self.log.solutions || self.log.subsolvers
    }

    fn solution(&mut self, solution: &Solution, search: &Search) {
        if !self.wants_solution() {
            return;
        }
        self.solutions += 1;
        let mut objectives: Vec<String> = solution.objectives().iter().map(i64::to_string).collect();
        objectives.extend(search.real_objective().and_then(|it| it.value()).map(|best| Score::Real(best).to_string()));
        let mut line = format!("solution {}", self.solutions);
        if !objectives.is_empty() {
            line += &format!(", objective {}", objectives.join(", "));
        }
        if let Some(subsolver) = solution.subsolver().filter(|_| self.log.subsolvers) {
            line += &format!(" by {subsolver}");
            line.extend(solution.found_by().map(|member| format!(" in {member}")));
        }
        if self.log.solutions {
            let values: Vec<String> = values::group(solution.named_values()).iter().map(ToString::to_string).collect();
            line += &format!(": {}", values.join(", "));
        }
        if self.log.print(&line).is_err() {
            (self.log.solutions, self.log.subsolvers) = (false, false);
        }
    }

    fn stop(&mut self, search: &Search) {
        if self.log.subsolvers {
            let _ = self.print_news(search).and_then(|()| self.print_shares(search));
        }
        if self.log.statistics {
            let _ = self.log.print(&format!("{}: {}", verdict(search), search.stats()));
        }
        let _ = self.log.with_writer(|writer| writer.flush());
    }
}

/// Prints the steps of one tree search.
struct StepPrinter<'a> {
    log: &'a Log,
    tree: TreeId,
    nogoods: &'a mut u64,
}

impl StepPrinter<'_> {
    fn print(&self, depth: usize, step: &str) -> io::Result<()> {
        let thread = if self.tree.threads > 1 { format!("thread {}: ", self.tree.thread) } else { String::new() };
        let companion = self.tree.companion.map_or(String::new(), |name| format!("{name}: "));
        self.log.print(&format!("{thread}{companion}[{depth}] {step}"))
    }

    fn print_event(&mut self, event: Event, view: &StepView) -> io::Result<()> {
        let depth = view.node().depth();
        if self.log.propagation && event != Event::Start {
            for (fact, culprit) in view.changes() {
                self.print(depth, &format!("  {}   by {}", view.describe(fact), name(culprit, view)))?;
            }
        }
        match event {
            Event::Decision(fact) if self.log.decisions => {
                self.print(depth + 1, &format!("decide {}", view.describe(fact)))
            }
            Event::Refutation(fact) if self.log.decisions => {
                let nogoods = view.nogoods();
                let verb = if std::mem::replace(self.nogoods, nogoods) < nogoods { "learn" } else { "otherwise" };
                self.print(depth, &format!("{verb} {}", view.describe(fact)))
            }
            Event::Restart if self.log.decisions => self.print(depth, "restart"),
            Event::Contradiction if self.log.contradictions => {
                let (culprit, denied) = view.failure();
                let needs = denied.map(|fact| format!(": it needs {}", view.describe(fact))).unwrap_or_default();
                self.print(depth, &format!("contradiction in {}{needs}", name(culprit, view)))
            }
            _ => Ok(()),
        }
    }
}

fn name(culprit: Culprit, view: &StepView) -> String {
    match culprit {
        Culprit::Statement(place) => Citation::of(&view.origin(place)).to_string(),
        Culprit::Learned => "a learned clause".into(),
        Culprit::Bound => "the demand for a better solution".into(),
        Culprit::Reals => "the search of the reals".into(),
        Culprit::Search => "the domains".into(),
    }
}
