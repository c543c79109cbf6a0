//! The list of instances: tab-separated columns `name`, `model`, `data` and `expect`, under a header.

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// What a finished run proves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Satisfiable,
    Unsatisfiable,
    Optimum(i64),
}

impl fmt::Display for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Answer::Satisfiable => f.pad("sat"),
            Answer::Unsatisfiable => f.pad("unsat"),
            Answer::Optimum(value) => value.fmt(f),
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Instance {
    pub name: String,
    /// The model, then its data if it has any.
    pub files: Vec<PathBuf>,
    pub expected: Option<Answer>,
}

/// Reads a list. Its paths are relative to its own folder.
pub fn read(list: &Path) -> Result<Vec<Instance>> {
    let parsed = fs::read_to_string(list).map_err(Into::into);
    parsed.and_then(|text| parse(&text, list.parent().unwrap_or(list))).with_context(|| list.display().to_string())
}

fn parse(text: &str, folder: &Path) -> Result<Vec<Instance>> {
    let lines = text.trim_start_matches('\u{feff}').lines().zip(1..).filter(|(line, _)| !line.trim().is_empty());
    let mut rows = lines.map(|(line, number)| (line.trim_end().split('\t').map(str::trim).collect::<Vec<_>>(), number));
    let has_header = rows.next().is_some_and(|(cells, _)| cells == ["name", "model", "data", "expect"]);
    ensure!(has_header, "the first line must be the tab-separated header: name, model, data, expect");
    let mut instances: Vec<Instance> = Vec::new();
    for (cells, number) in rows {
        let instance = parse_row(&cells, folder).with_context(|| format!("line {number}"))?;
        let is_new = instances.iter().all(|other| other.name != instance.name);
        ensure!(is_new, "line {number}: `{}` is listed twice", instance.name);
        instances.push(instance);
    }
    Ok(instances)
}

fn parse_row(cells: &[&str], folder: &Path) -> Result<Instance> {
    let &[name, model, data, expect] = cells else { bail!("expected 4 tab-separated columns, found {}", cells.len()) };
    ensure!(!name.is_empty() && !name.contains(['/', '\\']), "the name `{name}` cannot be used as a file name");
    let expected = match expect {
        "?" => None,
        "sat" => Some(Answer::Satisfiable),
        "unsat" => Some(Answer::Unsatisfiable),
        _ => match expect.parse() {
            Ok(value) => Some(Answer::Optimum(value)),
            Err(_) => bail!("expected an integer, `sat`, `unsat` or `?`, found `{expect}`"),
        },
    };
    let files = [model, data].into_iter().filter(|&file| file != "-").map(|file| folder.join(file)).collect();
    Ok(Instance { name: name.into(), files, expected })
}

#[cfg(test)]
mod tests {
    use super::*;

    const HEADER: &str = "name\tmodel\tdata\texpect\n";

    #[test]
    fn reads_rows_as_a_spreadsheet_saves_them() {
        let text = format!("\u{feff}{HEADER}a\ta.mzn\t-\t-7\r\n\r\nb\tb.mzn\tb.dzn\t?\r\n");
        let a = Instance { name: "a".into(), files: vec!["x/a.mzn".into()], expected: Some(Answer::Optimum(-7)) };
        let b = Instance { name: "b".into(), files: vec!["x/b.mzn".into(), "x/b.dzn".into()], expected: None };
        assert_eq!(parse(&text, Path::new("x")).unwrap(), [a, b]);
    }

    #[test]
    fn names_the_line_of_a_bad_row() {
        for (rows, message) in [
            ("a\ta.mzn\tsat", "line 2: expected 4"),
            ("a\ta.mzn\t-\tyes", "line 2: expected an integer"),
            ("../a\ta.mzn\t-\tsat", "line 2: the name"),
            ("a\ta.mzn\t-\tsat\na\tb.mzn\t-\tsat", "line 3: `a` is listed twice"),
        ] {
            let error = parse(&format!("{HEADER}{rows}"), Path::new("")).unwrap_err();
            assert!(format!("{error:#}").starts_with(message), "{error:#}");
        }
    }
}
