//! `--explain`: a minimal conflict, in the words of the MiniZinc model where the file has them.

use std::collections::BTreeMap;
use std::fmt::Write;

use cp_engine::Origin;
use cp_engine::explain::Conflict;
use cp_report::Citation;

use crate::annotation::Annotation;
use crate::value::Value;

/// Where a constraint is in the file, labelled with its name and its place in the model.
pub fn origin(predicate: &'static str, annotations: &[Annotation], line: u32) -> Origin {
    let text = |names: &[&str]| {
        annotations.iter().find_map(|annotation| match annotation.parts() {
            (name, [Annotation::Literal(Value::String(text))]) if names.contains(&name) => Some(text.as_str()),
            _ => None,
        })
    };
    let names = [text(&["mzn_constraint_name", "constraint_name"]), text(&["mzn_expression_name", "expression_name"])];
    let parts: Vec<String> =
        names.into_iter().flatten().map(String::from).chain(text(&["mzn_path"]).and_then(place)).collect();
    let origin = Origin::new(predicate, "", line);
    if parts.is_empty() { origin } else { origin.with_label(parts.join("   ")) }
}

/// Reads back what [`origin`] wrote. With no place in the model, all uses of a predicate are one line.
pub fn cite(origin: &Origin) -> Citation {
    if !origin.file().is_empty() {
        return Citation { text: "declarations and the objective".into(), ..Citation::default() };
    }
    let mut parts: Vec<&str> = origin.label().into_iter().flat_map(|label| label.split("   ")).collect();
    let loops = parts.pop_if(|last| last.starts_with("where ")).map(String::from);
    let place = parts.last().and_then(|last| last.rsplit_once(':')).filter(|(file, _)| file.ends_with(".mzn"));
    let place = place.and_then(|(file, line)| Some((file.to_owned(), line.parse().ok()?)));
    parts.pop_if(|_| place.is_some());
    let loops = loops.or_else(|| place.is_none().then(|| format!("at line {}", origin.line()))).unwrap_or_default();
    let (file, line) = place.unwrap_or_default();
    Citation { file, line, text: origin.text().into(), label: parts.join(", "), loops }
}

/// The innermost line of the user's own file on a path, and the values of the generators up to there.
fn place(path: &str) -> Option<String> {
    let steps: Vec<Vec<&str>> = path.split(';').map(|step| step.split('|').collect()).collect();
    let file = *steps.first()?.first()?;
    let own = || steps.iter().filter(|step| step.len() > 5 && step[0] == file);
    let is_binding = |last: &&str| last.starts_with(char::is_alphabetic) && last.contains('=');
    let bindings: Vec<String> =
        own().map(|step| step[5]).filter(is_binding).map(|last| last.replacen('=', " = ", 1)).collect();
    let place = format!("{}:{}", file.rsplit(['/', '\\']).next()?, own().next_back()?[1]);
    Some(if bindings.is_empty() { place } else { format!("{place}   where {}", bindings.join(", ")) })
}

/// The conflict as FlatZinc comments: a line for each constraint of the model, with the lines of the file that it
/// became.
pub fn format(conflict: &Conflict) -> String {
    let mut rows: Vec<(&str, Vec<&Origin>)> = Vec::new();
    let mut by_label = BTreeMap::new();
    for origin in conflict.constraints() {
        match origin.label().map(|label| *by_label.entry(label).or_insert(rows.len())) {
            Some(row) if row < rows.len() => rows[row].1.push(origin),
            _ => rows.push((origin.label().unwrap_or_default(), vec![origin])),
        }
    }
    let mut text = match rows.len() {
        0 => "% The domains alone have no solution.\n".to_owned(),
        1 => "% This constraint cannot hold within the domains:\n".to_owned(),
        count => format!("% These {count} constraints cannot hold together within the domains:\n"),
    };
    for (label, origins) in rows {
        let calls: Vec<String> =
            origins.iter().map(|origin| format!("{} at line {}", origin.text(), origin.line())).collect();
        let row = if label.is_empty() { calls.join(", ") } else { format!("{label}   ({})", calls.join(", ")) };
        let _ = writeln!(text, "%   {}", row.replace(char::is_control, " "));
    }
    if !conflict.is_minimal() {
        text += "% A limit was reached, so fewer constraints may be enough.\n";
    }
    text
}
