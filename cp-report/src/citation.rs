//! How a statement is shown.

use std::fmt;

use cp_engine::Origin;

use crate::text::one_line;

/// A statement as its author knows it. Those with the same file, line and text are one line of a profile.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Citation {
    /// It may be empty.
    pub file: String,
    /// From 1, or 0 if there is none.
    pub line: u32,
    /// The source text.
    pub text: String,
    /// The label, or nothing.
    pub label: String,
    /// The values of the loop variables, as in `where i = 2`.
    pub loops: String,
}

/// Where the statements of a model were written.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) enum Authorship {
    /// Where their origins say.
    #[default]
    Direct,
    /// In a source that was compiled to the model. The function cites it.
    Compiled(fn(&Origin) -> Citation),
}

impl Authorship {
    pub fn cite(self, origin: &Origin) -> Citation {
        match self {
            Authorship::Direct => Citation::of(origin),
            Authorship::Compiled(cite) => cite(origin),
        }
    }

    /// Those of `declarations` that the author wrote.
    pub fn own(self, declarations: &[Origin]) -> &[Origin] {
        if matches!(self, Authorship::Direct) { declarations } else { &[] }
    }
}

impl Citation {
    pub(crate) fn of(origin: &Origin) -> Citation {
        let [_, label, text, loops] = origin.columns();
        Citation { file: origin.file().into(), line: origin.line(), text, label, loops }
    }

    pub(crate) fn place(&self) -> String {
        match (self.file.as_str(), self.line) {
            (file, 0) => one_line(file),
            ("", line) => format!("line {line}"),
            (file, line) => format!("{}:{line}", one_line(file)),
        }
    }

    pub(crate) fn columns(&self) -> [String; 4] {
        [self.place(), one_line(&self.label), one_line(&self.text), one_line(&self.loops)]
    }
}

impl fmt::Display for Citation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.columns().into_iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join("   "))
    }
}
