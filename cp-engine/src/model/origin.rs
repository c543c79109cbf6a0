//! Where a constraint or declaration was written.

use std::fmt;
use std::panic::Location;
use std::sync::Arc;

/// The source text, file, line and label of a part of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    text: &'static str,
    file: &'static str,
    line: u32,
    pub(super) label: Option<Arc<str>>,
}

impl Origin {
    /// `text`, written at `line` of `file`. The text and the file may be empty.
    pub fn new(text: &'static str, file: &'static str, line: u32) -> Origin {
        Origin { text, file, line, label: None }
    }

    #[track_caller]
    pub(crate) fn of_caller() -> Origin {
        let caller = Location::caller();
        Origin::new("", caller.file(), caller.line())
    }

    /// The same, with a name for people to read.
    #[must_use]
    pub fn with_label(self, label: impl Into<Arc<str>>) -> Origin {
        Origin { label: Some(label.into()), ..self }
    }

    /// The source text.
    pub fn text(&self) -> &str {
        self.text
    }

    /// The source file.
    pub fn file(&self) -> &str {
        self.file
    }

    /// The line in the file, from 1.
    pub fn line(&self) -> u32 {
        self.line
    }

    /// The label, if it has one.
    pub fn label(&self) -> Option<&str> {
        self.label.as_deref()
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.file {
            "" => write!(f, "line {}", self.line)?,
            file => write!(f, "{file}:{}", self.line)?,
        }
        if let Some(label) = &self.label {
            write!(f, " ({label})")?;
        }
        if self.text.is_empty() { Ok(()) } else { write!(f, ", in `{}`", self.text) }
    }
}
