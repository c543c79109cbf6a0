//! What can be wrong with a model.

use std::fmt;

use super::{MAX_DEPTH, Origin};

/// A fault in a model, with the place where it was written.
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<(ErrorKind, Option<Origin>)>);

/// The cause of an [`Error`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A constant or a term could leave the engine's range.
    Overflow,
    /// A declared domain goes beyond the engine's range.
    DomainTooWide,
    /// A variable belongs to another model.
    ForeignVariable,
    /// An expression is nested too deeply.
    TooDeep,
    /// The arguments of a declaration or a constraint make no sense, for the reason given.
    InvalidArgument(String),
    /// A named expression has no value in a solution, as after a division by zero.
    Undefined,
    /// A time limit or a stop handle ended a question before it had any answer.
    Stopped,
    /// A file could not be written, as the message says.
    Unwritable(String),
    /// The search reached an assignment that is no solution, and did not give it out. A propagator is at fault.
    WrongSolution,
}

impl Error {
    /// The fault `kind`, written at `origin`.
    #[doc(hidden)]
    pub fn new(kind: ErrorKind, origin: Option<Origin>) -> Error {
        Error(Box::new((kind, origin)))
    }

    /// The cause.
    pub fn kind(&self) -> &ErrorKind {
        &self.0.0
    }

    /// The constraint or declaration at fault, if there is one.
    pub fn origin(&self) -> Option<&Origin> {
        self.0.1.as_ref()
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Error {
        Error::new(kind, None)
    }
}

impl fmt::Display for ErrorKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const RANGE: &str = "the solver's range of -2^60..=2^60";
        match self {
            ErrorKind::Overflow => write!(f, "arithmetic could overflow {RANGE}; narrow the domains or the constants"),
            ErrorKind::DomainTooWide => write!(f, "the domain goes beyond {RANGE}"),
            ErrorKind::ForeignVariable => f.write_str("a variable belongs to another model"),
            ErrorKind::TooDeep => {
                write!(f, "an expression is nested over {MAX_DEPTH} deep; name its parts with `Model::define`")
            }
            ErrorKind::InvalidArgument(reason) | ErrorKind::Unwritable(reason) => f.write_str(reason),
            ErrorKind::Stopped => f.write_str("a limit was reached before there was an answer"),
            ErrorKind::WrongSolution => f.write_str("a faulty propagator let a wrong solution through"),
            ErrorKind::Undefined => f.write_str("the expression is undefined in this solution"),
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.origin() {
            Some(origin) => write!(f, "{origin}: {}", self.kind()),
            None => self.kind().fmt(f),
        }
    }
}

/// The same as `Display`, because this is what a `main` that returns the error prints.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
