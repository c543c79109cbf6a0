//! Turns a call of a predicate into the engine's expression for it.
//!
//! A predicate is one entry in a table, which says when a call holds. Its `_reif` and `_imp` forms follow from that.

mod builtins;
mod counting;
mod experimental;
pub mod floats;
mod globals;
mod graphs;
mod order;
mod resources;
mod sequences;
mod set_channels;
mod sets;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::LazyLock;

use cp_engine::constraints::Consistency;
use cp_engine::{BoolExpr, IntExpr, IntoBoolExpr};

use crate::annotation::Annotation;
use crate::error::{Checked, quote};
use crate::value::{FromValue, Value};

type Meaning = fn(&Arguments) -> Checked<BoolExpr>;

pub struct Predicate {
    name: &'static str,
    arity: usize,
    meaning: Meaning,
    /// Whether the plain name with one more argument is the reified form, as in `bool_or(a, b, r)`.
    takes_result: bool,
}

const fn relation(name: &'static str, arity: usize, meaning: Meaning) -> Predicate {
    Predicate { name, arity, meaning, takes_result: false }
}

const fn connective(name: &'static str, arity: usize, meaning: Meaning) -> Predicate {
    Predicate { name, arity, meaning, takes_result: true }
}

fn all_predicates() -> impl Iterator<Item = &'static Predicate> {
    let builtins = [builtins::PREDICATES, floats::PREDICATES, sets::PREDICATES];
    let globals = [globals::PREDICATES, graphs::PREDICATES, resources::PREDICATES, sequences::PREDICATES];
    let more = [counting::PREDICATES, order::PREDICATES, set_channels::PREDICATES, experimental::PREDICATES];
    builtins.into_iter().chain(globals).chain(more).flatten()
}

/// The arguments of a call. Positions count from 0.
struct Arguments<'a> {
    values: &'a [Value],
    annotations: &'a [Annotation],
}

impl Arguments<'_> {
    /// Converts an argument, and names it in any fault.
    fn with<'v, T>(&'v self, position: usize, convert: impl FnOnce(&'v Value) -> Checked<T>) -> Checked<T> {
        convert(&self.values[position]).map_err(|fault| format!("argument {}: {fault}", position + 1))
    }

    fn get<T: FromValue>(&self, position: usize) -> Checked<T> {
        self.with(position, Value::get)
    }

    fn int(&self, position: usize) -> Checked<IntExpr> {
        self.get(position)
    }

    fn bool(&self, position: usize) -> Checked<BoolExpr> {
        self.get(position)
    }

    fn ints(&self, position: usize) -> Checked<Vec<IntExpr>> {
        self.get(position)
    }

    /// A list of integers that count from the constant at `first`, made to count from 0.
    fn indices(&self, list: usize, first: usize) -> Checked<Vec<IntExpr>> {
        let first: i64 = self.get(first)?;
        Ok(self.ints(list)?.into_iter().map(|x| x - first).collect())
    }

    fn bools(&self, position: usize) -> Checked<Vec<BoolExpr>> {
        self.get(position)
    }

    fn consistency(&self) -> Option<Consistency> {
        self.annotations.iter().find_map(consistency)
    }
}

fn require_length<T>(position: usize, list: Vec<T>, length: usize) -> Checked<Vec<T>> {
    if list.len() == length {
        return Ok(list);
    }
    Err(format!("argument {}: expected {length} elements, found {}", position + 1, list.len()))
}

/// The strength of propagation that an annotation asks for, if it is such an annotation.
pub fn consistency(annotation: &Annotation) -> Option<Consistency> {
    match annotation.name() {
        "domain" | "domain_propagation" => Some(Consistency::Domain),
        "bounds" | "bounds_propagation" | "boundsZ" | "boundsR" | "boundsD" => Some(Consistency::Bounds),
        "value_propagation" => Some(Consistency::Value),
        _ => None,
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Plain,
    Reified,
    Implied,
}

impl Mode {
    const ALL: [Mode; 3] = [Mode::Plain, Mode::Reified, Mode::Implied];

    fn suffix(self) -> &'static str {
        match self {
            Mode::Plain => "",
            Mode::Reified => "_reif",
            Mode::Implied => "_imp",
        }
    }
}

/// A predicate in one of its three forms.
#[derive(Clone, Copy)]
pub struct Form {
    predicate: &'static Predicate,
    mode: Mode,
}

pub fn find(name: &str) -> Checked<Form> {
    static FORMS: LazyLock<HashMap<String, Form>> = LazyLock::new(|| {
        let forms = all_predicates().flat_map(|predicate| Mode::ALL.map(|mode| Form { predicate, mode }));
        forms.map(|form| (form.name(), form)).collect()
    });
    FORMS.get(name).copied().ok_or_else(|| format!("unknown predicate {}", quote(name)))
}

impl Form {
    pub fn predicate_name(self) -> &'static str {
        self.predicate.name
    }

    /// The name, unless the form is reified or implied.
    pub fn plain_name(self) -> Option<&'static str> {
        (self.mode == Mode::Plain).then_some(self.predicate.name)
    }

    fn name(self) -> String {
        format!("{}{}", self.predicate.name, self.mode.suffix())
    }

    /// The constraint that a call stands for.
    pub fn apply(self, values: &[Value], annotations: &[Annotation]) -> Checked<BoolExpr> {
        self.express(&Arguments { values, annotations }).map_err(|fault| format!("`{}`: {fault}", self.name()))
    }

    fn express(self, arguments: &Arguments) -> Checked<BoolExpr> {
        let Predicate { arity, meaning, takes_result, .. } = *self.predicate;
        let given = arguments.values.len();
        let has_result = self.mode != Mode::Plain || (takes_result && given != arity);
        let expected = arity + usize::from(has_result);
        if given != expected {
            return Err(format!("expected {expected} argument{}, found {given}", if expected == 1 { "" } else { "s" }));
        }
        let holds = meaning(arguments)?;
        Ok(match (arguments.values.get(arity), self.mode) {
            (None | Some(Value::Bool(true)), _) => holds,
            (Some(Value::Bool(false)), Mode::Implied) => true.into_bool_expr(),
            (Some(Value::Bool(false)), _) => !holds,
            (Some(_), Mode::Implied) => arguments.bool(arity)?.implies(holds),
            (Some(_), _) => arguments.bool(arity)?.iff(holds),
        })
    }
}
