//! What each declared name stands for.

use std::collections::hash_map::Entry;
use std::collections::{HashMap, HashSet};

use crate::annotation::Annotation;
use crate::error::{Checked, quote};
use crate::value::{Serial, Value};

#[derive(Default)]
pub struct Names {
    values: HashMap<Box<str>, Value>,
    /// The further names of variables that had one.
    aliases: HashSet<Box<str>>,
    /// Variables are named in order, so each one below this has been.
    next_serial: u32,
}

impl Names {
    pub fn declare(&mut self, name: &str, value: Value) -> Checked<()> {
        match value.serial() {
            Some(Serial(serial)) if serial < self.next_serial => _ = self.aliases.insert(name.into()),
            Some(Serial(serial)) => self.next_serial = serial + 1,
            None => {}
        }
        match self.values.entry(name.into()) {
            Entry::Occupied(_) => return Err(format!("{} is declared twice", quote(name))),
            Entry::Vacant(entry) => entry.insert(value),
        };
        Ok(())
    }

    pub fn get(&self, name: &str) -> Checked<Value> {
        self.values
            .get(name)
            .map(|value| value.resolved().clone())
            .ok_or_else(|| format!("{} is not declared", quote(name)))
    }

    /// How to write each of `scalars` that is a variable: by its first name or, if it has none, as an element of an
    /// array. This looks through all the names.
    pub fn of(&self, scalars: &[&Value]) -> Vec<Option<String>> {
        let wanted = scalars.iter().filter_map(|scalar| scalar.serial());
        let mut best: HashMap<u32, Option<(bool, &str, usize)>> = wanted.map(|serial| (serial.0, None)).collect();
        for (name, value) in &self.values {
            let is_array = matches!(value, Value::Array(_));
            for (scalar, index) in value.scalars().iter().zip(usize::from(is_array)..) {
                if let Some(best) = scalar.serial().and_then(|serial| best.get_mut(&serial.0)) {
                    let candidate = (is_array || self.aliases.contains(name), &**name, index);
                    *best = Some(best.map_or(candidate, |best| best.min(candidate)));
                }
            }
        }
        let write = |(_, name, index)| if index == 0 { String::from(name) } else { format!("{name}[{index}]") };
        scalars.iter().map(|scalar| best[&scalar.serial()?.0].map(write)).collect()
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
