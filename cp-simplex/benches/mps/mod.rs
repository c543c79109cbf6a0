//! Reads linear programs in the MPS format, with fields split by spaces. Integer columns are read as continuous.

use std::collections::HashMap;

use cp_simplex::{Column, Simplex};

const INF: f64 = f64::INFINITY;

/// A bound of this size stands for none.
const NO_BOUND: f64 = 1e20;

#[derive(Clone, Copy, PartialEq)]
enum Sense {
    Free,
    AtLeast,
    AtMost,
    Equal,
}

struct Constraint {
    sense: Sense,
    terms: Vec<(Column, f64)>,
    side: f64,
    range: Option<f64>,
}

impl Constraint {
    fn bounds(&self) -> (f64, f64) {
        let (side, width) = (self.side, self.range.map_or(INF, f64::abs));
        match (self.sense, self.range.unwrap_or(0.0)) {
            (Sense::Free, _) => (-INF, INF),
            (Sense::AtLeast, _) => (side, side + width),
            (Sense::AtMost, _) => (side - width, side),
            (Sense::Equal, range) => (side + range.min(0.0), side + range.max(0.0)),
        }
    }
}

/// A program to minimise. Its first free row is the objective.
#[derive(Default)]
pub struct Mps<'a> {
    rows: Vec<Constraint>,
    bounds: Vec<(f64, f64)>,
    row_names: HashMap<&'a str, usize>,
    column_names: HashMap<&'a str, usize>,
}

impl<'a> Mps<'a> {
    pub fn parse(text: &'a str) -> Result<Mps<'a>, String> {
        let (mut mps, mut section) = (Mps::default(), "");
        for (number, line) in (1..).zip(text.lines()).filter(|line| !line.1.starts_with('*')) {
            let fields: Vec<&str> = line.split_whitespace().collect();
            match fields[..] {
                [] => {}
                ["ENDATA"] => return Ok(mps),
                [name, ..] if line.starts_with(name) => match name {
                    "NAME" | "ROWS" | "COLUMNS" | "RHS" | "RANGES" | "BOUNDS" => section = name,
                    _ => return Err(format!("line {number}: the section `{name}` is not supported")),
                },
                _ => mps.read(section, &fields).map_err(|error| format!("line {number}: {error}"))?,
            }
        }
        Err("the file ends before `ENDATA`".into())
    }

    fn read(&mut self, section: &str, fields: &[&'a str]) -> Result<(), String> {
        // The name of a set of sides or of ranges may be left out.
        let pairs = &fields[fields.len() % 2..];
        match (section, fields) {
            ("ROWS", [sense, name]) => self.add_row(sense, name),
            ("COLUMNS", [_, "'MARKER'", _]) => Ok(()),
            ("COLUMNS", [name, _, _] | [name, _, _, _, _]) => {
                let column = *self.column_names.entry(name).or_insert(self.bounds.len());
                self.bounds.resize(self.column_names.len(), (0.0, INF));
                self.for_rows(pairs, |row, value| row.terms.push((Column(column as u32), value)))
            }
            ("RHS", [_, _, ..]) => self.for_rows(pairs, |row, value| row.side = value),
            ("RANGES", [_, _, ..]) => self.for_rows(pairs, |row, value| row.range = Some(value)),
            ("BOUNDS", [kind @ ("FR" | "MI" | "PL" | "BV"), _, name, ..] | [kind, name]) => self.bound(kind, name, 0.0),
            ("BOUNDS", [kind, _, name, value] | [kind, name, value]) => self.bound(kind, name, number(value)?),
            _ => Err(format!("`{}` does not fit in the section `{section}`", fields.join(" "))),
        }
    }

    fn add_row(&mut self, sense: &str, name: &'a str) -> Result<(), String> {
        let sense = match sense {
            "N" => Sense::Free,
            "G" => Sense::AtLeast,
            "L" => Sense::AtMost,
            "E" => Sense::Equal,
            _ => return Err(format!("`{sense}` is not a kind of row")),
        };
        if self.row_names.insert(name, self.rows.len()).is_some() {
            return Err(format!("there are two rows `{name}`"));
        }
        self.rows.push(Constraint { sense, terms: Vec::new(), side: 0.0, range: None });
        Ok(())
    }

    fn for_rows(&mut self, pairs: &[&str], mut apply: impl FnMut(&mut Constraint, f64)) -> Result<(), String> {
        for pair in pairs.chunks(2) {
            let row = self.row_names.get(pair[0]).ok_or_else(|| format!("there is no row `{}`", pair[0]))?;
            apply(&mut self.rows[*row], number(pair[1])?);
        }
        Ok(())
    }

    fn bound(&mut self, kind: &str, name: &str, value: f64) -> Result<(), String> {
        let column = *self.column_names.get(name).ok_or_else(|| format!("there is no column `{name}`"))?;
        let ((lower, upper), value) = (self.bounds[column], if value.abs() < NO_BOUND { value } else { value * INF });
        self.bounds[column] = match kind {
            "LO" | "LI" => (value, upper),
            "UP" | "UI" => (lower, value),
            "FX" => (value, value),
            "FR" => (-INF, INF),
            "MI" => (-INF, upper),
            "PL" => (lower, INF),
            "BV" => (0.0, 1.0),
            _ => return Err(format!("`{kind}` is not a kind of bound")),
        };
        Ok(())
    }

    /// The program, and the constant term of its objective.
    pub fn load(&self) -> (Simplex, f64) {
        let (mut lp, objective) = (Simplex::new(), self.rows.iter().find(|row| row.sense == Sense::Free));
        for &(lower, upper) in &self.bounds {
            lp.add_column(0.0, lower, upper);
        }
        objective.iter().flat_map(|row| &row.terms).for_each(|&(column, cost)| lp.set_cost(column, cost));
        for row in self.rows.iter().filter(|row| row.sense != Sense::Free) {
            let (lower, upper) = row.bounds();
            lp.add_row(row.terms.iter().copied(), lower, upper);
        }
        (lp, objective.map_or(0.0, |row| -row.side))
    }
}

fn number(field: &str) -> Result<f64, String> {
    field
        .parse()
        .ok()
        .filter(|value: &f64| value.is_finite())
        .ok_or_else(|| format!("`{field}` is not a finite number"))
}
