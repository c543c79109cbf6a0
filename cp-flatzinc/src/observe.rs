//! `--report`: a page about the search, in the names of the file.

use std::fs;
use std::path::Path;

use cp_engine::Model;
use cp_report::{Report, Watch};

use crate::error::Checked;
use crate::explain;
use crate::output::Output;
use crate::value::{IndexSet, Value};

/// What writes a page to `path`, if there is one, about the model in `source`.
pub fn watch(path: Option<&Path>, source: Option<&Path>) -> Checked<Watch> {
    let Some(path) = path else { return Ok(Watch::default()) };
    let resolved = |path| fs::canonicalize(path).ok();
    if source.and_then(resolved).is_some_and(|source| Some(source) == resolved(path)) {
        return Err(format!("cannot write the report to {path:?}: that is the model"));
    }
    Watch::default().compiled(explain::cite).report(Report::new(path)).map_err(|error| error.to_string())
}

/// Calls each variable that is output as MiniZinc does, with a pair of brackets for each dimension.
pub fn name_outputs(model: &mut Model, outputs: &[Output]) {
    for output in outputs {
        for (position, scalar) in output.value.scalars().iter().enumerate() {
            name(model, scalar, format!("{}{}", output.name, indices(&output.dimensions, position)));
        }
    }
}

/// Calls `scalar` by `name`, if it is a variable that has none yet.
pub fn name(model: &mut Model, scalar: &Value, name: String) {
    match scalar {
        Value::IntVar(variable, _) => model.name(variable, name),
        Value::BoolVar(variable, _) => model.name(variable, name),
        Value::FloatVar(float, _) => model.name_real(float.variable(), name),
        _ => {}
    }
}

fn indices(dimensions: &[IndexSet], mut position: usize) -> String {
    let mut text = String::new();
    for &IndexSet { first, length } in dimensions.iter().rev() {
        text.insert_str(0, &format!("[{}]", i128::from(first) + (position % length) as i128));
        position /= length;
    }
    text
}
