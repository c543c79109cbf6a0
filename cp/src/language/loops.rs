//! Notes the values of loop variables, so that an explanation can say which turn of a loop it means.

use std::fmt::{self, Debug, Write};

use cp_engine::{AnyVar, Integer, LoopValue, LoopVariables, Variable};

use super::context::Scope;

/// A longer text is cut, and a larger value is not shown.
const MAX_TEXT: usize = 40;
const MAX_BYTES: usize = 24;

/// The variables of the enclosing loops. They are put in shared form only when a statement needs them.
#[derive(Default)]
pub(super) struct Loops {
    /// Each with itself and those outside it in shared form, once that has been made.
    stack: Vec<(&'static str, Option<LoopValue>, Option<LoopVariables>)>,
}

impl Loops {
    pub fn current(&mut self) -> LoopVariables {
        let ready = self.stack.iter().rposition(|entry| entry.2.is_some());
        let mut shared = ready.and_then(|ready| self.stack[ready].2.clone()).unwrap_or_default();
        for (name, value, made) in &mut self.stack[ready.map_or(0, |ready| ready + 1)..] {
            if let Some(value) = value.take() {
                shared = shared.with(*name, value);
            }
            *made = Some(shared.clone());
        }
        shared
    }
}

/// Notes a loop variable while the scope lasts.
pub fn loop_variable(name: &'static str, value: Option<LoopValue>) -> Scope {
    Scope::new(|context| context.loops.stack.push((name, value, None)), |context| _ = context.loops.stack.pop())
}

/// Picks how to show a value. Called behind four references, the trait with the most of them that applies wins.
pub struct Shown<'a, T>(pub &'a T);

pub trait ShowInteger {
    fn __cp_show(self) -> Option<LoopValue>;
}

impl<T: Integer> ShowInteger for &&&&Shown<'_, T> {
    fn __cp_show(self) -> Option<LoopValue> {
        self.0.to_i128().try_into().ok().map(LoopValue::Integer)
    }
}

pub trait ShowUnknown {
    fn __cp_show(self) -> Option<LoopValue>;
}

impl<T: Variable> ShowUnknown for &&&Shown<'_, T> {
    fn __cp_show(self) -> Option<LoopValue> {
        Some(LoopValue::Unknown(AnyVar::new(self.0)))
    }
}

pub trait ShowDebug {
    fn __cp_show(self) -> Option<LoopValue>;
}

/// Names, days of the week and pairs say which turn it is. Lists and structs would only bury that.
impl<T: Debug> ShowDebug for &&Shown<'_, T> {
    fn __cp_show(self) -> Option<LoopValue> {
        let mut text = Brief(String::new());
        let is_whole = size_of::<T>() <= MAX_BYTES && write!(text, "{:?}", self.0).is_ok();
        let is_name = text.0.starts_with('"');
        (is_whole || is_name).then(|| LoopValue::Text((text.0 + if is_whole { "" } else { "..\"" }).into()))
    }
}

pub trait ShowNothing {
    fn __cp_show(self) -> Option<LoopValue>;
}

impl<T> ShowNothing for &Shown<'_, T> {
    fn __cp_show(self) -> Option<LoopValue> {
        None
    }
}

/// Takes a short text with no list or struct in it, and stops the formatting of any other at once.
struct Brief(String);

impl Write for Brief {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let is_compound = !self.0.starts_with('"') && (text.contains(['[', '{']) || text.ends_with("Var"));
        let room = MAX_TEXT.saturating_sub(self.0.len());
        if !is_compound {
            self.0.extend(text.chars().take(room));
        }
        if is_compound || text.len() > room { Err(fmt::Error) } else { Ok(()) }
    }
}
