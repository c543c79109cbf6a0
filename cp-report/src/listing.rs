//! Prints a model.

use std::fmt;

use cp_engine::Model;
use cp_engine::watch::{StatementKind, VariableOutline};

use crate::citation::Citation;
use crate::text::write_table;
use crate::warnings::warnings;

/// Prints the variables, constraints and objectives of a model, and its likely mistakes.
#[derive(Debug)]
pub struct Listing<'a>(pub &'a Model);

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let variables = self.0.outline_variables();
        let alike = variables.chunk_by(|a, b| a.origin == b.origin && a.domain == b.domain && array(a) == array(b));
        write!(f, "Variables ({}):", variables.len())?;
        write_table(f, 0, &alike.map(row).collect::<Vec<_>>())?;

        let mut sections = ["Constraints", "Soft constraints", "Objectives"].map(|title| (title, Vec::new()));
        for (origin, kind) in self.0.named_statements() {
            let section = match kind {
                StatementKind::Constraint | StatementKind::Constant(_) => 0,
                StatementKind::Soft => 1,
                StatementKind::Objective => 2,
            };
            sections[section].1.push(Citation::of(&origin).columns());
        }
        for (title, rows) in sections.iter().filter(|(_, rows)| !rows.is_empty()) {
            write!(f, "\n{title} ({}):", rows.len())?;
            write_table(f, 0, rows)?;
        }
        warnings(self.0).iter().try_for_each(|warning| write!(f, "\nwarning: {warning}"))
    }
}

/// Its name without the indices.
fn array<'a>(variable: &'a VariableOutline) -> &'a str {
    variable.name.split_once('[').map_or(&variable.name, |(array, _)| array)
}

fn row(alike: &[VariableOutline]) -> [String; 3] {
    let first = &alike[0];
    let names = match alike {
        [_, .., last] => format!("{} to {}", first.name, last.name),
        _ => first.name.clone(),
    };
    [Citation::of(first.origin).place(), names, first.domain.clone().unwrap_or_else(|| "no values".into())]
}
