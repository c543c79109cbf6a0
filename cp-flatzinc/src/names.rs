//! What each declared name stands for.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use crate::annotation::Annotation;
use crate::error::{Checked, quote};
use crate::value::Value;

#[derive(Default)]
pub struct Names(HashMap<Box<str>, Value>);

impl Names {
    pub fn declare(&mut self, name: &str, value: Value) -> Checked<()> {
        match self.0.entry(name.into()) {
            Entry::Occupied(_) => return Err(format!("{} is declared twice", quote(name))),
            Entry::Vacant(entry) => entry.insert(value),
        };
        Ok(())
    }

    pub fn get(&self, name: &str) -> Checked<Value> {
        self.0.get(name).map(|value| value.resolved().clone()).ok_or_else(|| format!("{} is not declared", quote(name)))
    }

    /// The value of an annotation's argument.
    pub fn evaluate(&self, argument: &Annotation) -> Checked<Value> {
        match argument {
            Annotation::Literal(value) => Ok(value.clone()),
            Annotation::Call(name, arguments) if arguments.is_empty() => self.get(name),
            Annotation::Call(name, _) => Err(format!("expected a value, found the annotation {}", quote(name))),
            Annotation::List(items) => {
                items.iter().map(|item| self.evaluate(item)).collect::<Checked<_>>().map(Value::array)
            }
        }
    }
}
