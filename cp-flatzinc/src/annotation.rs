//! Annotations, and the warnings about those that are not understood.

use std::collections::HashSet;

use crate::error::{Diagnostic, quote};
use crate::value::Value;

/// An annotation, or one of its arguments. Names stay unresolved, since only the annotation's meaning tells whether an
/// argument is a variable or another annotation.
pub enum Annotation {
    /// A bare name is a call with no arguments.
    Call(String, Vec<Annotation>),
    List(Vec<Annotation>),
    Literal(Value),
}

impl Annotation {
    /// The name and the arguments of a call; the name of anything else is empty.
    pub fn parts(&self) -> (&str, &[Annotation]) {
        match self {
            Annotation::Call(name, arguments) => (name, arguments),
            _ => ("", &[]),
        }
    }

    pub fn name(&self) -> &str {
        self.parts().0
    }
}

/// Standard annotations that describe the model, and ask nothing of a solver.
const DESCRIPTIVE: &[&str] = &[
    "var_is_introduced",
    "is_defined_var",
    "defines_var",
    "ctx_root",
    "ctx_pos",
    "ctx_neg",
    "ctx_mix",
    "add_to_output",
    "cache_result",
    "computed_domain",
    "constraint_name",
    "doc_comment",
    "domain_change_constraint",
    "empty_annotation",
    "expression_name",
    "is_reverse_map",
    "maybe_partial",
    "no_cse",
    "no_output",
    "output",
    "output_only",
];

/// At most one warning for each annotation's name.
#[derive(Default)]
pub struct Warnings {
    seen: HashSet<String>,
    pub list: Vec<Diagnostic>,
}

impl Warnings {
    /// Notes that the annotation has no effect, unless it is not meant to have one.
    pub fn ignore(&mut self, annotation: &Annotation, line: u32) {
        let name = annotation.name();
        let is_descriptive = DESCRIPTIVE.contains(&name) || name.starts_with("mzn_") || name.starts_with("promise_");
        if !is_descriptive && !self.seen.contains(name) {
            self.seen.insert(name.to_owned());
            self.list.push(Diagnostic { line, message: format!("ignoring the unknown annotation {}", quote(name)) });
        }
    }
}
