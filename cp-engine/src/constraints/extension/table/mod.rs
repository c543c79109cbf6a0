//! The arguments match a row of a table, or match none.
//!
//! With learning, a small table becomes clauses, whose Booleans for rows are good to learn on. Others get
//! compact-table.

mod allowed;
mod forbidden;
mod rows;
mod violation;

use allowed::Allowed;
use forbidden::Forbidden;
use rows::{Mask, Rows};
use violation::Mismatches;

use crate::arithmetic::IntRange;
use crate::constraints::choices::{Choices, outside_literal, value_literals};
use crate::constraints::decomposition::{graded, two_sided};
use crate::constraints::intake::{Checked, constant, ints, named, same_length, sorted_set};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Lit, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, Domain, IntExpr, Integer, IntoIntExpr};
use crate::relaxation::{Affine, Writer};

/// Beyond the range of values.
const WILDCARD: i64 = i64::MIN;

/// A cell of a table: a known integer, or an `Option` of one, in which `None` matches any value.
#[diagnostic::on_unimplemented(message = "expected a known integer or an `Option` of one, found `{Self}`")]
pub trait TableEntry {
    /// The value, unless it is a wildcard.
    #[doc(hidden)]
    fn entry(self) -> Option<i128>;
}

impl<T: Integer> TableEntry for T {
    fn entry(self) -> Option<i128> {
        Some(self.to_i128())
    }
}

impl<T: Integer> TableEntry for Option<T> {
    fn entry(self) -> Option<i128> {
        self.map(Integer::to_i128)
    }
}

impl<T: Integer> TableEntry for &Option<T> {
    fn entry(self) -> Option<i128> {
        self.map(Integer::to_i128)
    }
}

/// `xs` matches one of `rows`. It is domain consistent.
pub fn table(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    rows: impl IntoIterator<Item: IntoIterator<Item: TableEntry>>,
) -> BoolExpr {
    named("table", || build(ints(xs), rows, true, true))
}

/// `xs` matches none of `rows`. It is domain consistent if there is no wildcard.
pub fn forbidden_table(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    rows: impl IntoIterator<Item: IntoIterator<Item: TableEntry>>,
) -> BoolExpr {
    named("forbidden_table", || build(ints(xs), rows, false, true))
}

fn build(
    xs: Vec<IntExpr>,
    rows: impl IntoIterator<Item: IntoIterator<Item: TableEntry>>,
    allowed: bool,
    may_be_clauses: bool,
) -> Checked<BoolExpr> {
    let (mut cells, mut count, width) = (Vec::new(), 0, xs.len());
    for row in rows {
        for cell in row {
            cells.push(cell.entry().map_or(Ok(WILDCARD), constant)?);
        }
        if cells.len() != (count + 1) * width {
            same_length((cells.len() - count * width, &format!("row {count}")), (width, "the list of variables"))?;
        }
        count += 1;
    }
    if width == 0 {
        return Ok(crate::IntoBoolExpr::into_bool_expr((count > 0) == allowed));
    }
    let cells: std::sync::Arc<[i64]> = cells.into();
    let meaning = cells.clone();
    let matches = |row: &[i64], values: &[i64]| row.iter().zip(values).all(|(cell, x)| cell == x || *cell == WILDCARD);
    let holds = move |values: &[i64]| meaning.chunks(width).any(|row| matches(row, values)) == allowed;
    let rows = cells.clone();
    let holds = graded(holds, move |values| Mismatches::boxed(values, &rows, allowed));
    Ok(two_sided("table", xs, holds, move |xs, when, truth, to| {
        let fits =
            |row: &&[i64]| row.iter().zip(xs).all(|(&cell, x)| cell == WILDCARD || to.store().contains(*x, cell));
        let rows = sorted_set(cells.chunks(width).filter(fits));
        if truth == allowed {
            post_allowed(xs, &rows, when, may_be_clauses, to)
        } else {
            post_forbidden(xs, rows, when, to)
        }
    }))
}

/// One column of a table.
struct Column {
    values: Vec<i64>,
    /// By value. With wildcards there is one more, for all other values.
    lits: Vec<Lit>,
    /// By literal: the rows that name it.
    rows: Vec<Vec<u32>>,
    wildcards: Vec<u32>,
}

fn columns(xs: &[View], rows: &[&[i64]], to: &mut Lowering) -> Vec<Column> {
    let column = |(at, &x): (usize, &View)| {
        let values = sorted_set(rows.iter().map(|row| row[at]).filter(|cell| *cell != WILDCARD));
        let lits = value_literals(x, &values, to.engine);
        let mut column = Column { rows: vec![Vec::new(); values.len()], values, lits, wildcards: Vec::new() };
        for (number, row) in (0..).zip(rows) {
            column.values.binary_search(&row[at]).map_or(&mut column.wildcards, |at| &mut column.rows[at]).push(number);
        }
        if !column.wildcards.is_empty() {
            column.lits.push(outside_literal(x, &column.values, xs.len(), to));
            column.rows.push(Vec::new());
        }
        column
    };
    xs.iter().enumerate().map(column).collect()
}

fn compact(columns: &[Column], count: usize, engine: &mut Engine) -> Rows {
    let choices = Choices::new(&columns.iter().map(|column| column.lits.clone()).collect::<Vec<_>>(), engine);
    let masks = columns.iter().flat_map(|column| &column.rows).map(|rows| Mask::new(rows, count)).collect();
    let wildcards = columns.iter().map(|column| Mask::new(&column.wildcards, count)).collect();
    Rows::new(count, choices, masks, wildcards, engine)
}

fn post_allowed(xs: &[View], rows: &[&[i64]], when: Lit, may_be_clauses: bool, to: &mut Lowering) {
    if rows.is_empty() {
        return to.engine.require(!when);
    }
    let columns = columns(xs, rows, to);
    for (x, column) in xs.iter().zip(&columns).filter(|(_, column)| column.wildcards.is_empty()) {
        to.enforce(when, x.into_int_expr().is_in(Domain::one_of(&column.values)));
    }
    if to.store().is_true(when) {
        to.relax(|lp| relax(xs, &columns, rows.len(), lp));
    }
    let engine = &mut *to.engine;
    let most_cells = if may_be_clauses { engine.store.params.table_clause_cells } else { 0 };
    match &columns[..] {
        [only] if only.wildcards.is_empty() => {}
        _ if !engine.store().is_learning() || rows.len() * xs.len() > most_cells => {
            let propagator = Allowed::new(compact(&columns, rows.len(), engine));
            engine.add_guarded(when, propagator);
        }
        // A row of a pair needs no Boolean: the value in the other column stands for it.
        [a, b] if a.wildcards.is_empty() && b.wildcards.is_empty() => {
            for (own, other, at) in [(a, b, 1), (b, a, 0)] {
                let partner = |row: &&[i64]| other.lits[other.values.partition_point(|value| *value < row[at])];
                require_supports(own, &rows.iter().map(partner).collect::<Vec<_>>(), when, engine);
            }
        }
        _ => {
            let chosen: Vec<Lit> = rows.iter().map(|_| engine.new_bool()).collect();
            for column in &columns {
                for (lit, rows) in column.lits.iter().zip(&column.rows) {
                    rows.iter().for_each(|row| engine.add_clause([!chosen[*row as usize], *lit]));
                }
                require_supports(column, &chosen, when, engine);
            }
            engine.add_clause(chosen.into_iter().chain([!when]));
        }
    }
}

/// A share for each row. Those of the rows that name a value add up to its literal, or to less if others have wildcards.
fn relax(xs: &[View], columns: &[Column], count: usize, lp: &mut Writer) {
    if xs.len() < 2 || !lp.has_room(count * xs.len()) {
        return;
    }
    let shares: Vec<Affine> = (0..count).map(|_| lp.helper(IntRange::new(0, 1))).collect();
    let total = |rows: &[u32]| rows.iter().fold(Affine::default(), |total, row| total.plus(1, &shares[*row as usize]));
    lp.equal_to_zero(Lit::TRUE, shares.iter().fold(Affine::constant(-1), |total, share| total.plus(1, share)));
    for column in columns {
        for (lit, rows) in column.lits.iter().zip(&column.rows).filter(|(_, rows)| !rows.is_empty()) {
            let excess = total(rows).plus(-1, &lp.lit(*lit));
            if column.wildcards.is_empty() {
                lp.equal_to_zero(Lit::TRUE, excess)
            } else {
                lp.at_most_zero(Lit::TRUE, excess)
            }
        }
    }
}

/// Each value needs one of its rows, for which `chosen` has the literals.
fn require_supports(column: &Column, chosen: &[Lit], when: Lit, engine: &mut Engine) {
    for (lit, rows) in column.lits.iter().zip(&column.rows) {
        engine.add_clause(rows.iter().chain(&column.wildcards).map(|row| chosen[*row as usize]).chain([!*lit, !when]));
    }
}

/// A row with a wildcard is a clause: domain consistency on such rows is as hard as satisfiability.
fn post_forbidden(xs: &[View], rows: Vec<&[i64]>, when: Lit, to: &mut Lowering) {
    let (short, full): (Vec<_>, Vec<_>) = rows.into_iter().partition(|row| row.contains(&WILDCARD));
    for row in short {
        let named = xs.iter().zip(row).filter(|(_, cell)| **cell != WILDCARD);
        let differences: Vec<Lit> = named.map(|(x, cell)| !to.engine.equals(*x, *cell)).collect();
        to.engine.add_clause(differences.into_iter().chain([!when]));
    }
    if !full.is_empty() {
        let rows = compact(&columns(xs, &full, to), full.len(), to.engine);
        to.engine.add_guarded(when, Forbidden { xs: xs.to_vec(), rows });
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Consistency;
    use crate::harness::{Claim, check};

    fn check_tables(allowed: bool, may_be_clauses: bool) {
        check(|case| {
            let xs = case.ints(0..=4, -1..=2);
            let has_wildcards = case.number(0..=2) == 0;
            let count = [0, 1, 4, 12, 40, 200][case.length(0..=5)];
            let mut cell = || (!has_wildcards || case.number(0..=4) > 0).then(|| case.number(-1..=2));
            let rows: Vec<Vec<_>> = (0..count).map(|_| xs.iter().map(|_| cell()).collect()).collect();
            Claim::new(build(ints(&xs), &rows, allowed, may_be_clauses).unwrap(), move |v| {
                rows.iter().any(|row| row.iter().zip(&xs).all(|(cell, x)| cell.is_none_or(|k| k == v[*x]))) == allowed
            })
            .reaching(if allowed || !has_wildcards { Consistency::Domain } else { Consistency::Value })
        });
    }

    #[test]
    fn compact_table() {
        check_tables(true, false);
    }

    #[test]
    fn clauses() {
        check_tables(true, true);
    }

    #[test]
    fn forbidden_rows() {
        check_tables(false, false);
    }
}
