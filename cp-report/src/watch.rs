//! Attaches to a search all that is to watch it.

use std::sync::{Arc, Mutex, PoisonError};

use cp_engine::{Error, Model, Options, Origin, Search, Solution};

use crate::citation::{Authorship, Citation};
use crate::lines::Lines;
use crate::log::{Log, Logger};
use crate::profile::Profile;
use crate::progress::{Progress, Style};
use crate::report::{DrawGantt, Gantt, Recorder, Report};

/// What is to watch a search. The default is nothing.
#[derive(Default)]
#[must_use]
pub struct Watch {
    progress: bool,
    profile: bool,
    logs: Vec<Log>,
    report: Option<Report>,
    gantt: Option<DrawGantt>,
    authorship: Authorship,
}

impl Watch {
    /// Shows progress on standard error.
    pub fn progress(self) -> Watch {
        Watch { progress: true, ..self }
    }

    /// Keeps a profile.
    pub fn profile(self) -> Watch {
        Watch { profile: true, ..self }
    }

    /// Adds a log.
    pub fn log(mut self, log: Log) -> Watch {
        self.logs.push(log);
        self
    }

    /// Writes `report` whenever the search stops, and keeps a profile.
    ///
    /// # Errors
    /// If its file cannot be written.
    pub fn report(self, report: Report) -> Result<Watch, Error> {
        report.check()?;
        Ok(Watch { report: Some(report), profile: true, ..self })
    }

    /// Adds a chart of the solution to the report.
    pub fn gantt(self, draw: impl Fn(&Solution) -> Gantt + Send + Sync + 'static) -> Watch {
        Watch { gantt: Some(Box::new(draw)), ..self }
    }

    /// Says that the model was compiled from another source, which `cite` gives the lines of.
    pub fn compiled(self, cite: fn(&Origin) -> Citation) -> Watch {
        Watch { authorship: Authorship::Compiled(cite), ..self }
    }

    /// The options for a search of `model` that is about to start, and the means to read what is recorded.
    pub fn attach(self, model: &Model, mut options: Options) -> (Options, Watched) {
        let mut watched = Watched::default();
        if self.progress {
            let is_shared = self.logs.iter().any(Log::interrupts_stderr);
            options = options.observe(Progress::new(if is_shared { Style::Plain } else { Style::of_stderr() }));
        }
        if self.profile || self.logs.iter().any(Log::has_steps) {
            let lines = Arc::new(Lines::of(model, self.authorship));
            options = options.meter(&lines.of_statement);
            watched.lines = self.profile.then_some(lines);
        }
        for log in self.logs {
            options = options.observe(Logger::new(log));
        }
        if let Some((report, lines)) = self.report.zip(watched.lines.clone()) {
            let failure = watched.report_error.insert(Arc::default()).clone();
            options = options.observe(Recorder::new(report, self.gantt, lines, self.authorship, failure));
        }
        (options, watched)
    }
}

/// Reads what a [`Watch`] has recorded.
#[derive(Debug, Default)]
pub struct Watched {
    lines: Option<Arc<Lines>>,
    report_error: Option<Arc<Mutex<Option<Error>>>>,
}

impl Watched {
    /// The profile of `search` so far, if one is kept.
    pub fn profile(&self, search: &Search) -> Option<Profile> {
        self.lines.as_ref().map(|lines| Profile::of(lines, search))
    }

    /// Why the last attempt to write the report failed, if it did.
    pub fn report_error(&self) -> Option<Error> {
        self.report_error.as_ref()?.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }
}
