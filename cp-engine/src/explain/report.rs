//! A conflict, as data and as text.

use std::fmt;

use crate::model::Origin;

/// Constraints that cannot hold together, given the declared domains and any background.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Conflict {
    pub(super) constraints: Vec<Origin>,
    pub(super) places: Vec<usize>,
    pub(super) domains: Vec<Origin>,
    pub(super) is_minimal: bool,
    pub(super) is_about_wish: bool,
}

impl Conflict {
    /// The number of constraints.
    pub fn len(&self) -> usize {
        self.constraints.len()
    }

    /// Whether no constraint is to blame, because the domains and the background are enough.
    pub fn is_empty(&self) -> bool {
        self.constraints.is_empty()
    }

    /// The constraints, in the order in which they were stated.
    pub fn constraints(&self) -> &[Origin] {
        &self.constraints
    }

    /// Their places in [`Model::origins`](crate::Model::origins).
    pub fn places(&self) -> &[usize] {
        &self.places
    }

    /// Their labels, each once.
    pub fn labels(&self) -> Vec<&str> {
        let mut seen = std::collections::HashSet::new();
        self.constraints.iter().filter_map(Origin::label).filter(|label| seen.insert(*label)).collect()
    }

    /// The declarations whose domains take part: with much wider ones, the conflict could not be shown.
    pub fn domains(&self) -> &[Origin] {
        &self.domains
    }

    /// Whether dropping any one constraint lets the rest hold. It is false only if a limit was reached.
    pub fn is_minimal(&self) -> bool {
        self.is_minimal
    }
}

impl fmt::Display for Conflict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.len(), self.is_about_wish) {
            (0, false) => write!(f, "The domains and the background alone have no solution.")?,
            (0, true) => write!(f, "The domains and the background alone rule that out.")?,
            (1, false) => write!(f, "This constraint cannot hold:")?,
            (1, true) => write!(f, "This constraint rules that out:")?,
            (count, false) => write!(f, "These {count} constraints cannot hold together:")?,
            (count, true) => write!(f, "These {count} constraints together rule that out:")?,
        }
        write_table(&self.constraints, f)?;
        if !self.domains.is_empty() {
            write!(f, "\nThese domains take part:")?;
            write_table(&self.domains, f)?;
        }
        if self.is_minimal { Ok(()) } else { write!(f, "\nA limit was reached, so fewer constraints may be enough.") }
    }
}

/// Writes a new line for each origin, in aligned columns.
pub(super) fn write_table(origins: &[Origin], f: &mut fmt::Formatter<'_>) -> fmt::Result {
    /// One long cell does not push the other rows apart.
    const MAX_PADDED: usize = 60;
    let rows: Vec<[String; 4]> = origins.iter().map(Origin::columns).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].chars().count().min(MAX_PADDED)).max().unwrap_or(0);
    let widths = [0, 1, 2, 3].map(width);
    for row in &rows {
        let cells =
            row.iter().zip(widths).filter(|(_, width)| *width > 0).map(|(cell, width)| format!("{cell:width$}"));
        write!(f, "\n  {}", cells.collect::<Vec<_>>().join("   ").trim_end())?;
    }
    Ok(())
}
