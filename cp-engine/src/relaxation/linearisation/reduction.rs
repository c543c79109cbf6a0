//! Writes the cost out in the columns that it is a sum of, and drops the columns that only name a sum of others.
//!
//! The engine keeps a variable for each such sum, and propagates it. In the simplex it would be one more dense row, and
//! the bound that the relaxation itself has proved would make every later solve degenerate.

use rustc_hash::FxHashSet;

use crate::relaxation::program::{Objective, Presence, Program};
use crate::relaxation::row::{Affine, Column, Extent, Row};

struct Reduction<'a> {
    extents: &'a [Extent],
    rows: Vec<Option<(Row, Presence)>>,
    /// By column: the rows that have it, or once had.
    uses: Vec<Vec<usize>>,
    costs: Vec<i64>,
    constant: i128,
    /// The columns that cuts are made from.
    is_pinned: Vec<bool>,
}

/// Reduces `program`, which is to minimise a multiple of one column, if it has no objective yet.
pub(super) fn reduce(program: &mut Program, cost: Option<(Column, i64)>) {
    let count = program.extents.len();
    let mut is_pinned = vec![false; count];
    program.structures().flat_map(|it| &it.terms).for_each(|term| is_pinned[term.0.index()] = true);
    let mut seen = FxHashSet::default();
    let is_new: Vec<bool> = program.rows.iter().map(|(row, _)| seen.insert(row)).collect();
    let rows: Vec<_> = program.rows.drain(..).zip(is_new).map(|(row, is_new)| is_new.then_some(row)).collect();
    let mut uses = vec![Vec::new(); count];
    for (place, (row, _)) in rows.iter().enumerate().filter_map(|(place, row)| Some((place, row.as_ref()?))) {
        row.terms.iter().for_each(|term| uses[term.0.index()].push(place));
    }
    let Objective { terms, constant, mut divisor } = std::mem::take(&mut program.objective);
    let mut reduction = Reduction { extents: &program.extents, rows, uses, costs: vec![0; count], constant, is_pinned };
    terms.into_iter().for_each(|(column, coefficient)| reduction.costs[column.index()] = coefficient);
    if let Some((column, sign)) = cost {
        divisor = reduction.write_out_cost(column, sign);
    }
    let mut waiting: Vec<Column> = (0..count as u32).map(Column).collect();
    while let Some(column) = waiting.pop() {
        waiting.extend(reduction.eliminate(column).into_iter().flatten());
    }
    let Reduction { rows, costs, constant, .. } = reduction;
    let terms = (0..).map(Column).zip(costs).filter(|term| term.1 != 0).collect();
    (program.rows, program.objective) = (rows.into_iter().flatten().collect(), Objective { terms, constant, divisor });
    drop_unused_columns(program);
}

impl Reduction<'_> {
    /// The one or two rows that have `column`, unless it is in more.
    fn rows_of(&mut self, column: Column) -> Option<&[usize]> {
        let (uses, rows) = (&mut self.uses[column.index()], &self.rows);
        if uses.len() > 8 {
            return None;
        }
        uses.retain(|place| rows[*place].as_ref().is_some_and(|(row, _)| row.coefficient(column) != 0));
        uses.sort_unstable();
        uses.dedup();
        (uses.len() <= 2 && !self.is_pinned[column.index()]).then_some(uses)
    }

    fn row(&self, place: usize) -> &(Row, Presence) {
        self.rows[place].as_ref().expect("a use is of a row that is left")
    }

    /// Makes `sign * column` the cost, through the only row that pushes it up if there is one. Gives the divisor.
    fn write_out_cost(&mut self, column: Column, sign: i64) -> i128 {
        let pushing = |row: &Row| match sign * row.coefficient(column) {
            ..0 => row.upper.map(|upper| row.less(upper)),
            _ => row.lower.map(|lower| Affine::default().plus(-1, &row.less(lower))),
        };
        let uses = self.rows_of(column).map_or(Vec::new(), <[usize]>::to_vec);
        let pushers: Vec<_> = uses.iter().filter_map(|place| pushing(&self.row(*place).0)?.at_most_zero()).collect();
        let [row] = &pushers[..] else {
            self.costs[column.index()] = sign;
            return 1;
        };
        row.terms.iter().filter(|term| term.0 != column).for_each(|&(other, a)| self.costs[other.index()] = a);
        self.constant = -i128::from(row.upper.expect("it is an upper bound"));
        uses.into_iter().for_each(|place| self.rows[place] = None);
        row.coefficient(column).unsigned_abs().into()
    }

    /// Substitutes `column` if an equation defines it and that adds no terms. Gives the columns that may now follow.
    fn eliminate(&mut self, column: Column) -> Option<Vec<Column>> {
        let (extent, uses) = (self.extents[column.index()], self.rows_of(column)?.to_vec());
        let is_defining = |place: &usize| {
            let ((row, presence), other) = (self.row(*place), uses.iter().find(|other| *other != place));
            let is_named = *presence == Presence::Defining(column);
            // A Boolean is worth branching on, and a slack in a long row is worth cutting with.
            let is_sum = !extent.is_binary() && other.is_none_or(|other| self.row(*other).0.terms.len() == 2);
            row.is_equation() && row.coefficient(column).abs() == 1 && (is_named || is_sum)
        };
        let place = uses.iter().copied().find(is_defining)?;
        let (row, presence) = self.row(place);
        // It is zero, and has `-column` among its terms.
        let zero = Affine::default().plus(-row.coefficient(column), &row.less(row.upper?));
        let cost = i128::from(self.costs[column.index()]);
        let new_cost = |&(other, a): &(Column, i128)| {
            Some((other, i64::try_from(i128::from(self.costs[other.index()]) + cost * a).ok()?))
        };
        let costs: Vec<(Column, i64)> = zero.terms.iter().map(new_cost).collect::<Option<_>>()?;
        let constant = self.constant.checked_add(cost * zero.constant).filter(|it| it.unsigned_abs() < 1 << 100)?;
        let other = uses.iter().copied().find(|other| *other != place);
        let rewritten = match other {
            Some(other) => Some(substituted(&self.row(other).0, column, &zero)?),
            None => None,
        };
        let bounds = Row { terms: vec![(column, 1)], lower: extent.lower, upper: extent.upper };
        let bounds = match *presence == Presence::Defining(column) {
            true => None,
            false => substituted(&bounds, column, &zero)?.simplified(self.extents),
        };
        self.rows[place] = bounds.map(|row| (row, if other.is_some() { Presence::Lazy } else { Presence::Always }));
        if let Some((other, row)) = other.zip(rewritten) {
            row.terms.iter().for_each(|term| self.uses[term.0.index()].push(other));
            self.rows[other] = Some((row, self.row(other).1));
        }
        self.constant = constant;
        costs.iter().for_each(|&(other, cost)| self.costs[other.index()] = cost);
        Some(costs.into_iter().map(|term| term.0).collect())
    }
}

/// `row` without `column`, given an expression that is zero and has `-column` among its terms.
fn substituted(row: &Row, column: Column, zero: &Affine) -> Option<Row> {
    let new = row.less(0).plus(row.coefficient(column), zero).at_most_zero()?;
    let shifted = |side: Option<i64>| side.map_or(Some(None), |side| side.checked_add(new.upper?).map(Some));
    Some(Row { lower: shifted(row.lower)?, upper: shifted(row.upper)?, terms: new.terms })
}

fn drop_unused_columns(program: &mut Program) {
    let mut is_used = vec![false; program.extents.len()];
    program.structures().flat_map(|it| &it.terms).for_each(|term| is_used[term.0.index()] = true);
    let in_rows = program.rows.iter().flat_map(|(row, _)| &row.terms);
    in_rows.chain(&program.objective.terms).for_each(|term| is_used[term.0.index()] = true);
    let (subjects, extents) = (std::mem::take(&mut program.subjects), std::mem::take(&mut program.extents));
    let renumber = |((subject, extent), is_used)| if is_used { program.add_column(subject, extent) } else { Column(0) };
    let numbers: Vec<Column> = subjects.into_iter().zip(extents).zip(is_used).map(renumber).collect();
    program.structures().flat_map(|it| &mut it.terms).for_each(|term| term.0 = numbers[term.0.index()]);
    let in_rows = program.rows.iter_mut().flat_map(|(row, _)| &mut row.terms);
    in_rows.chain(&mut program.objective.terms).for_each(|term| term.0 = numbers[term.0.index()]);
}
