//! What each line of a model has cost.

use std::cmp::Reverse;
use std::fmt;
use std::time::Duration;

use cp_engine::Search;
use cp_engine::watch::Effort;

use crate::lines::{Line, Lines};
use crate::text::write_table;

/// The work of a search, by line of the model. It prints as a table.
#[derive(Clone, Debug)]
pub struct Profile {
    lines: Vec<ProfileLine>,
    learned: Effort,
}

/// A constraint or objective as it was written, with its work summed over its loops.
#[derive(Clone, Debug)]
pub struct ProfileLine {
    pub(crate) written: Line,
    /// Its place among the model's lines.
    pub(crate) number: usize,
    effort: Effort,
}

impl Profile {
    pub(crate) fn of(lines: &Lines, search: &Search) -> Profile {
        let efforts = search.efforts();
        let line = |(number, line): (usize, &Line)| ProfileLine {
            written: line.clone(),
            number,
            effort: efforts.of_line(number),
        };
        let mut lines: Vec<ProfileLine> = lines.all.iter().enumerate().map(line).collect();
        lines.sort_by_key(|line| Reverse(line.effort.time));
        Profile { lines, learned: efforts.learned() }
    }

    /// The lines, from the one that took the most time.
    pub fn lines(&self) -> &[ProfileLine] {
        &self.lines
    }

    /// The work of the clauses that the search learned, which belong to no one line.
    pub fn learned(&self) -> Effort {
        self.learned
    }

    /// The work of all lines and of the learned clauses. Branching and the analysis of conflicts are not in it.
    pub fn total(&self) -> Effort {
        let mut total = self.learned;
        self.lines.iter().for_each(|line| total += line.effort);
        total
    }
}

impl ProfileLine {
    /// The source file.
    pub fn file(&self) -> &str {
        &self.written.citation.file
    }

    /// The line in the file, from 1.
    pub fn line(&self) -> u32 {
        self.written.citation.line
    }

    /// The source text. It is empty for a constraint that was posted with no macro.
    pub fn text(&self) -> &str {
        &self.written.citation.text
    }

    /// The label of its first constraint, if that has one.
    pub fn label(&self) -> Option<&str> {
        Some(self.written.citation.label.as_str()).filter(|label| !label.is_empty())
    }

    /// How many constraints it stated.
    pub fn constraints(&self) -> usize {
        self.written.statements
    }

    /// Its calls, prunings, conflicts and time.
    pub fn effort(&self) -> Effort {
        self.effort
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let total = self.total().time.max(Duration::from_nanos(1));
        let row = |effort: Effort, count: String, [place, statement]: [String; 2]| {
            let share = format!("{:.1}%", 100.0 * effort.time.div_duration_f64(total));
            let time = format!("{:.2} ms", 1000.0 * effort.time.as_secs_f64());
            let [calls, prunings, conflicts] = [effort.calls, effort.prunings, effort.conflicts].map(|n| n.to_string());
            [share, time, calls, prunings, conflicts, count, place, statement]
        };
        let titles = ["share", "time", "calls", "prunings", "conflicts", "stated", "line", "constraint"];
        let mut rows = vec![titles.map(String::from)];
        for line in &self.lines {
            let label = if line.label().is_some() { format!("({})", line.written.labels()) } else { String::new() };
            let statement = format!("{}   {label}", line.text()).trim().to_owned();
            rows.push(row(line.effort, line.constraints().to_string(), [line.written.citation.place(), statement]));
        }
        if self.learned != Effort::default() {
            rows.push(row(self.learned, String::new(), [String::new(), "learned clauses".into()]));
        }
        f.write_str("Propagation, by line:")?;
        write_table(f, 6, &rows)
    }
}
