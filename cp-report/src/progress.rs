//! A line that says how a search is going.

use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use cp_engine::watch::Observer;
use cp_engine::{Search, Solution};

use crate::standing::{Standing, verdict};
use crate::text::short_count;

/// How soon a live line is redrawn, and a plain line may follow the last if it has news.
const SHORT_PAUSE: Duration = Duration::from_millis(100);
/// How soon a plain line follows the last if only the counts have changed.
const LONG_PAUSE: Duration = Duration::from_secs(5);

const ERASE_LINE: &str = "\r\x1b[K";
/// A line that wrapped could not be erased.
const STOP_WRAPPING: &str = "\x1b[?7l";
const START_WRAPPING: &str = "\x1b[?7h";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Style {
    /// A new line each time.
    Plain,
    /// One line, which is redrawn.
    Live,
    /// The same, in colour.
    Coloured,
}

impl Style {
    pub fn of_stderr() -> Style {
        let variable = |name| std::env::var_os(name).unwrap_or_default();
        if !io::stderr().is_terminal() || variable("TERM") == "dumb" {
            Style::Plain
        } else if variable("NO_COLOR").is_empty() {
            Style::Coloured
        } else {
            Style::Live
        }
    }
}

pub(crate) struct Progress {
    style: Style,
    started: Instant,
    shown_at: Option<Instant>,
    /// The objective in the last line, and whether there was a solution.
    shown: Option<(Option<Standing>, bool)>,
    /// Whether a live line is on the screen.
    is_drawn: bool,
}

impl Progress {
    pub fn new(style: Style) -> Progress {
        Progress { style, started: Instant::now(), shown_at: None, shown: None, is_drawn: false }
    }

    fn line(&self, search: &Search) -> String {
        let stats = search.stats();
        let known = |value: Option<String>| value.unwrap_or_else(|| "-".into());
        let mut fields = match Standing::of(search) {
            Some(standing) => vec![
                ("best", known(standing.best.map(|best| best.to_string()))),
                ("bound", known(standing.bound.map(|bound| bound.to_string()))),
                ("gap", known(standing.gap())),
            ],
            None => vec![("solutions", short_count(stats.solutions))],
        };
        fields.extend([("nodes", short_count(stats.nodes)), ("conflicts", short_count(stats.failures))]);
        let fields: String = fields.iter().map(|(name, value)| format!("  {name} {}", self.stress(value))).collect();
        format!("{:6.1} s{fields}", self.started.elapsed().as_secs_f64())
    }

    fn stress(&self, text: &str) -> String {
        if self.style == Style::Coloured { format!("\x1b[1;36m{text}\x1b[0m") } else { text.into() }
    }

    fn erase(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            show(ERASE_LINE);
        }
    }
}

/// A closed standard error is no reason to stop a search.
fn show(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

impl Observer for Progress {
    fn tick(&mut self, search: &Search) {
        let waited = self.shown_at.map_or(Duration::MAX, |at| at.elapsed());
        if waited < SHORT_PAUSE {
            return;
        }
        if self.style == Style::Plain {
            let news = Some((Standing::of(search), search.stats().solutions > 0));
            if std::mem::replace(&mut self.shown, news) == news && waited < LONG_PAUSE {
                return;
            }
            show(&format!("{}\n", self.line(search)));
        } else {
            show(&format!("{ERASE_LINE}{STOP_WRAPPING}{}{START_WRAPPING}", self.line(search)));
            self.is_drawn = true;
        }
        self.shown_at = Some(Instant::now());
    }

    /// The caller may be about to print it, on the same terminal.
    fn solution(&mut self, _: &Solution, _: &Search) {
        self.erase();
    }

    fn stop(&mut self, search: &Search) {
        self.erase();
        show(&format!("{}  {}\n", self.line(search), self.stress(verdict(search))));
    }
}
