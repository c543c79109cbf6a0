//! Faults in the input.

use std::fmt;

/// A fault or a warning, and the line that it is about.
#[derive(Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub line: u32,
    pub message: String,
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

/// The result of a step that does not know where in the input it is.
pub type Checked<T> = Result<T, String>;

/// The result of a step that does.
pub type Located<T> = Result<T, Diagnostic>;

/// Gives a fault its line.
pub trait AtLine<T> {
    fn at(self, line: u32) -> Located<T>;
}

impl<T> AtLine<T> for Checked<T> {
    fn at(self, line: u32) -> Located<T> {
        self.map_err(|message| Diagnostic { line, message })
    }
}

/// The user's text for a message: short, and with no control characters.
pub fn quote(text: &str) -> String {
    const MAX_CHARS: usize = 60;
    let shown: String = text.chars().take(MAX_CHARS).flat_map(char::escape_debug).collect();
    format!("`{shown}{}`", if text.chars().nth(MAX_CHARS).is_some() { "..." } else { "" })
}
