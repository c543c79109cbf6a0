//! Finds likely mistakes in a model.

use std::fmt;

use cp_engine::watch::{StatementKind, Usage, VariableOutline};
use cp_engine::{Model, Origin};

use crate::citation::{Authorship, Citation};
use crate::lines::Lines;
use crate::text::one_line;

/// Something in a model that is allowed, and is probably not meant.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    kind: WarningKind,
    origin: Origin,
    variables: Vec<String>,
}

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// Variables are in no constraint and no objective, so they multiply the solutions.
    Unconstrained,
    /// Variables are in an objective and no constraint, so only their domains hold them.
    OnlyInObjective,
    /// Variables have no values, so there is no solution.
    EmptyDomain,
    /// A constraint is false whatever the variables are.
    AlwaysFalse,
    /// A constraint is true whatever the variables are, in every turn of its loops.
    AlwaysTrue,
}

impl Warning {
    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The declaration or constraint.
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// The names of the variables, if it is about some.
    pub fn variables(&self) -> &[String] {
        &self.variables
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const MOST_NAMED: usize = 4;
        let count = self.variables.len();
        let mut names = one_line(&self.variables[..count.min(MOST_NAMED)].join(", "));
        if count > MOST_NAMED {
            names += &format!(" and {} more", count - MOST_NAMED);
        }
        let (is, has) = if count == 1 { ("is", "has") } else { ("are", "have") };
        let citation = Citation::of(&self.origin);
        let constraint =
            if citation.text.is_empty() { "the constraint".into() } else { format!("`{}`", citation.text) };
        write!(f, "{}: ", citation.place())?;
        match self.kind {
            WarningKind::Unconstrained => write!(f, "{names} {is} in no constraint"),
            WarningKind::OnlyInObjective => write!(f, "{names} {is} in the objective, but in no constraint"),
            WarningKind::EmptyDomain if count == 0 => write!(f, "{constraint} has no values"),
            WarningKind::EmptyDomain => write!(f, "{names} {has} no values"),
            WarningKind::AlwaysFalse if citation.loops.is_empty() => write!(f, "{constraint} is always false"),
            WarningKind::AlwaysFalse => write!(f, "{constraint} is always false {}", citation.loops),
            WarningKind::AlwaysTrue => write!(f, "{constraint} is always true, so it constrains nothing"),
        }
    }
}

/// The likely mistakes in `model`: at most one of each kind for a declaration or a line.
pub fn warnings(model: &Model) -> Vec<Warning> {
    let (mut warnings, constant) = (Vec::new(), constant_lines(model));
    for declared in model.outline_variables().chunk_by(|a, b| a.origin == b.origin) {
        if constant.iter().any(|warning| warning.origin == *declared[0].origin) {
            continue;
        }
        for kind in [WarningKind::EmptyDomain, WarningKind::Unconstrained, WarningKind::OnlyInObjective] {
            let suspects = declared.iter().filter(|variable| suspicion(variable) == Some(kind));
            let variables: Vec<String> = suspects.map(|variable| variable.name.clone()).collect();
            if !variables.is_empty() {
                warnings.push(Warning { kind, origin: declared[0].origin.clone(), variables });
            }
        }
    }
    warnings.extend(constant);
    warnings
}

fn suspicion(variable: &VariableOutline) -> Option<WarningKind> {
    match variable.usage {
        _ if variable.domain.is_none() => Some(WarningKind::EmptyDomain),
        Usage::Unused => Some(WarningKind::Unconstrained),
        Usage::OnlyInObjective => Some(WarningKind::OnlyInObjective),
        Usage::Constrained => None,
    }
}

fn constant_lines(model: &Model) -> Vec<Warning> {
    let is_constant = |(_, kind)| matches!(kind, StatementKind::Constant(_));
    if !model.statements().any(is_constant) {
        return Vec::new();
    }
    let lines = Lines::of(model, Authorship::Direct);
    let (mut true_counts, mut found) = (vec![0; lines.all.len()], vec![None; lines.all.len()]);
    for ((origin, statement), &line) in model.statements().zip(&lines.of_statement) {
        let line = line as usize;
        true_counts[line] += usize::from(statement == StatementKind::Constant(true));
        let kind = match statement {
            StatementKind::Constant(false) if model.declarations().contains(origin) => WarningKind::EmptyDomain,
            StatementKind::Constant(false) => WarningKind::AlwaysFalse,
            _ if true_counts[line] == lines.all[line].statements => WarningKind::AlwaysTrue,
            _ => continue,
        };
        found[line].get_or_insert_with(|| Warning { kind, origin: origin.clone(), variables: Vec::new() });
    }
    found.into_iter().flatten().collect()
}
