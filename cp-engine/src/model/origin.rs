//! Where a constraint or declaration was written.

use std::borrow::Cow;
use std::fmt;
use std::panic::Location;
use std::sync::Arc;

use super::AnyVar;

/// What a loop variable held.
#[doc(hidden)]
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LoopValue {
    Integer(i64),
    Text(Box<str>),
    Unknown(AnyVar),
}

/// The variables of the loops around a statement. Statements in one loop share those of the loops outside it.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct LoopVariables(Option<Arc<(Cow<'static, str>, LoopValue, LoopVariables)>>);

impl LoopVariables {
    /// These, and one more inside them.
    #[must_use]
    pub fn with(self, name: impl Into<Cow<'static, str>>, value: LoopValue) -> LoopVariables {
        LoopVariables(Some(Arc::new((name.into(), value, self))))
    }

    /// The outermost first, without any that an inner one shadows.
    fn list(&self) -> Vec<(&str, &LoopValue)> {
        let mut list: Vec<(&str, &LoopValue)> = Vec::new();
        for (name, value, _) in std::iter::successors(self.0.as_deref(), |frame| frame.2.0.as_deref()) {
            if list.iter().all(|inner| inner.0 != name) {
                list.insert(0, (name, value));
            }
        }
        list
    }
}

/// The source text, file, line and label of a part of a model.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    text: Cow<'static, str>,
    file: Cow<'static, str>,
    line: u32,
    pub(crate) label: Option<Arc<str>>,
    loops: LoopVariables,
}

impl Origin {
    /// `text`, written at `line` of `file`. The text and the file may be empty.
    pub fn new(text: &'static str, file: &'static str, line: u32) -> Origin {
        Origin { text: text.into(), file: file.into(), line, label: None, loops: LoopVariables::default() }
    }

    /// One that was stored, with what [`loop_variables`](Origin::loop_variables) gave.
    #[cfg(feature = "serde")]
    pub(crate) fn restored(text: String, file: String, line: u32, loop_variables: Vec<(String, String)>) -> Origin {
        let value = |text: String| text.parse().map_or_else(|_| LoopValue::Text(text.into()), LoopValue::Integer);
        let loops =
            loop_variables.into_iter().fold(LoopVariables::default(), |loops, it| loops.with(it.0, value(it.1)));
        Origin { text: text.into(), file: file.into(), line, label: None, loops }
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

    /// The same, inside these loops.
    #[doc(hidden)]
    #[must_use]
    pub fn within(self, loops: LoopVariables) -> Origin {
        Origin { loops, ..self }
    }

    pub(super) fn map_loop_values(&self, map: impl Fn(&LoopValue) -> Option<LoopValue>) -> Origin {
        let mapped = self.loops.list().into_iter().filter_map(|(name, value)| Some((name.to_owned(), map(value)?)));
        self.clone().within(mapped.fold(LoopVariables::default(), |loops, (name, value)| loops.with(name, value)))
    }

    /// The name and the value of each variable of the loops around it, the outermost first. Large values are left out.
    pub fn loop_variables(&self) -> Vec<(&str, String)> {
        let shown = |(name, value): (_, &LoopValue)| match value {
            LoopValue::Integer(number) => Some((name, number.to_string())),
            LoopValue::Text(text) => Some((name, text.to_string())),
            LoopValue::Unknown(_) => None,
        };
        self.loops.list().into_iter().filter_map(shown).collect()
    }

    /// Whether it has this label, or is in a block that has it.
    pub fn is_under(&self, label: &str) -> bool {
        self.label().is_some_and(|own| is_under(own, label))
    }

    /// The place, label, text and loop variables, each on one line.
    #[doc(hidden)]
    pub fn columns(&self) -> [String; 4] {
        let place =
            if self.file.is_empty() { format!("line {}", self.line) } else { format!("{}:{}", self.file, self.line) };
        let loops: Vec<String> =
            self.loop_variables().iter().map(|(name, value)| format!("{name} = {value}")).collect();
        let loops = if loops.is_empty() { String::new() } else { format!("where {}", loops.join(", ")) };
        let one_line = |text: &str| text.split(char::is_control).map(str::trim).collect::<Vec<_>>().join(" ");
        [&place, self.label().unwrap_or_default(), &self.text, &loops].map(one_line)
    }

    pub(crate) fn row(&self) -> String {
        self.columns().into_iter().filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join("   ")
    }

    /// The source text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The source file.
    pub fn file(&self) -> &str {
        &self.file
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
        let [place, label, text, loops] = self.columns();
        f.write_str(&place)?;
        for (before, part, after) in [(" (", label, ")"), (", in `", text, "`"), (", ", loops, "")] {
            if !part.is_empty() {
                write!(f, "{before}{part}{after}")?;
            }
        }
        Ok(())
    }
}

/// Whether the label `own` is `outer`, or was made in a block with that label.
pub(crate) fn is_under(own: &str, outer: &str) -> bool {
    own.strip_prefix(outer).is_some_and(|rest| rest.is_empty() || rest.starts_with(": "))
}
