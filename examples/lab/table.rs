//! A table of results, printed as Markdown.

use std::fmt;

pub struct Table {
    /// The first is the heading.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new<'a>(heading: impl IntoIterator<Item = &'a str>) -> Self {
        Self { rows: vec![heading.into_iter().map(String::from).collect()] }
    }

    pub fn row(&mut self, name: &str, cells: impl IntoIterator<Item: ToString>) {
        self.rows.push([name.to_string()].into_iter().chain(cells.into_iter().map(|cell| cell.to_string())).collect());
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = |column: usize| self.rows.iter().map(|row| row[column].len()).max().unwrap_or(0);
        let rule: Vec<_> = (0..self.rows[0].len()).map(|column| "-".repeat(width(column))).collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (cell, dashes) in row.iter().zip(&rule) {
                write!(f, "| {cell:0$} ", dashes.len())?;
            }
            writeln!(f, "|")?;
        }
        Ok(())
    }
}
