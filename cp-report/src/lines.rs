//! Gathers a model's statements into the lines that they were written on.

use std::collections::HashMap;

use cp_engine::{Model, Origin};

use crate::citation::{Authorship, Citation};

/// A statement as it was written, once for all the turns of its loops.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    /// That of its first statement.
    pub citation: Citation,
    pub statements: usize,
    pub has_other_labels: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Lines {
    pub all: Vec<Line>,
    /// The place in `all` of each of the model's statements.
    pub of_statement: Vec<u32>,
}

impl Lines {
    pub fn of(model: &Model, authorship: Authorship) -> Lines {
        let mut lines = Lines::default();
        // A loop gives many statements one origin, so most need no citation.
        let mut by_origin: HashMap<(&str, u32, &str), (usize, &Origin)> = HashMap::new();
        let mut by_citation = HashMap::new();
        for (origin, _) in model.statements() {
            let key = (origin.file(), origin.line(), origin.text());
            let known = by_origin.get(&key).filter(|(_, earlier)| earlier.label() == origin.label());
            let place = known.map(|(place, _)| *place).unwrap_or_else(|| {
                let citation = authorship.cite(origin);
                let written = (citation.file.clone(), citation.line, citation.text.clone());
                let place = *by_citation.entry(written).or_insert(lines.all.len());
                match lines.all.get_mut(place) {
                    Some(line) => line.has_other_labels |= line.citation.label != citation.label,
                    None => lines.all.push(Line { citation, statements: 0, has_other_labels: false }),
                }
                by_origin.insert(key, (place, origin));
                place
            });
            lines.all[place].statements += 1;
            lines.of_statement.push(place as u32);
        }
        lines
    }
}

impl Line {
    /// Its first label, with a mark if it has others.
    pub fn labels(&self) -> String {
        let more = if self.has_other_labels && !self.citation.label.is_empty() { ", ..." } else { "" };
        format!("{}{more}", self.citation.label)
    }
}
