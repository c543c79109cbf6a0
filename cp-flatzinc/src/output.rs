//! A solution as MiniZinc data.

use std::fmt::Write;

use cp_engine::{Error, Interval, RealVar, Solution};

use crate::error::{Checked, quote};
use crate::limits;
use crate::value::{IndexSet, Value};

/// A variable or an array that each solution shows.
pub struct Output {
    pub name: String,
    pub value: Value,
    /// Empty unless the value is an array.
    pub dimensions: Vec<IndexSet>,
}

impl Output {
    /// An array with no `dimensions` has one, from 1.
    pub fn new(name: &str, value: Value, dimensions: Option<Vec<IndexSet>>) -> Checked<Output> {
        let dimensions = match (dimensions, &value) {
            (Some(dimensions), _) => {
                IndexSet::check_shape(&dimensions, value.elements()?.len())?;
                dimensions
            }
            (None, Value::Array(elements)) => vec![IndexSet { first: 1, length: elements.len() }],
            (None, _) => Vec::new(),
        };
        let is_printable = |value: &Value| {
            value.serial().is_some()
                || matches!(value, Value::Int(_) | Value::Bool(_) | Value::Float(_) | Value::Set(_) | Value::LateSet(_))
        };
        if !value.scalars().iter().all(is_printable) {
            return Err(format!("{} cannot be output: only numbers, Booleans and sets of integers can", quote(name)));
        }
        for scalar in value.scalars() {
            if let Value::Set(set) = scalar
                && set.ranges().len() > 1
            {
                limits::ARRAY.check(set.len())?;
            }
        }
        if !name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
            || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        {
            return Err(format!("{} cannot be output: it is not an identifier", quote(name)));
        }
        Ok(Output { name: name.to_owned(), value, dimensions })
    }

    fn write(
        &self,
        solution: &Solution,
        real: &mut impl FnMut(RealVar) -> Result<Interval, Error>,
        text: &mut String,
    ) -> Result<(), Box<dyn std::error::Error>> {
        write!(text, "{} = ", self.name)?;
        let is_array = !self.dimensions.is_empty();
        if is_array {
            write!(text, "array{}d(", self.dimensions.len())?;
            for &IndexSet { first, length } in &self.dimensions {
                write!(text, "{first}..{}, ", i128::from(first) + length as i128 - 1)?;
            }
            text.push('[');
        }
        for (position, scalar) in self.value.scalars().iter().enumerate() {
            text.push_str(if position == 0 { "" } else { ", " });
            match *scalar.resolved() {
                Value::IntVar(variable, _) => write!(text, "{}", solution.int(variable)?),
                Value::BoolVar(variable, _) => write!(text, "{}", solution.bool(variable)?),
                Value::FloatVar(ref float, _) => {
                    let bounds = real(float.variable())?;
                    write!(text, "{:?}", if float.operands().is_some() { bounds.mid() + 0.0 } else { shortest(bounds) })
                }
                Value::SetVar(ref set, _) => write_set(solution.set(set)?.into_iter(), text),
                Value::Set(ref set) => match set.ranges() {
                    [range] => write!(text, "{}..{}", range.start(), range.end()),
                    _ => write_set(set.members(), text),
                },
                Value::Float(value) => write!(text, "{value:?}"),
                Value::Bool(value) => write!(text, "{value}"),
                _ => write!(text, "{}", scalar.get::<i64>()?),
            }?;
        }
        text.push_str(if is_array { "]);\n" } else { ";\n" });
        Ok(())
    }
}

fn write_set(members: impl Iterator<Item = i64>, text: &mut String) -> std::fmt::Result {
    text.push('{');
    members
        .enumerate()
        .try_for_each(|(place, member)| write!(text, "{}{member}", if place == 0 { "" } else { "," }))?;
    text.write_char('}')
}

/// The middle of `bounds`, to as few digits as keep it inside them.
fn shortest(bounds: Interval) -> f64 {
    let rounded = (0..17).filter_map(|digits| format!("{:.digits$e}", bounds.mid()).parse().ok());
    let mut candidates = std::iter::once(0.0).chain(rounded);
    candidates.find(|x: &f64| x.is_finite() && bounds.contains(*x)).unwrap_or(bounds.mid())
}

/// One assignment on each line.
pub fn format(outputs: &[Output], solution: &Solution) -> Checked<String> {
    let (mut text, mut real) = (String::new(), solution.reals());
    outputs
        .iter()
        .try_for_each(|output| output.write(solution, &mut real, &mut text))
        .map_err(|error| error.to_string())?;
    Ok(text)
}
