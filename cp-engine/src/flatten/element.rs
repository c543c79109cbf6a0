//! A choice among values: by indices, or by a condition.

use super::{Definedness, Flattener, Polarity, Target};
use crate::arithmetic::IntRange;
use crate::flat::{Function, Kind};
use crate::kernel::store::{Lit, View};
use crate::model::IntExpr;
use crate::model::expr::Element;

fn places(length: usize) -> IntRange {
    IntRange::new(0, length as i64 - 1)
}

impl<T: Target> Flattener<'_, T> {
    pub(super) fn element(&mut self, element: &Element, defined: &mut Definedness, target: Option<View>) -> View {
        let (mut in_range, mut indices) = (Vec::new(), Vec::new());
        for (index, &length) in element.indices.iter().zip(&element.lengths) {
            let index = self.operand(index, defined);
            for bound in [index.at_least(0), index.at_most(places(length).hi)] {
                self.assume(bound, defined);
                in_range.push(bound);
            }
            indices.push(index);
        }
        let out_of_range = !self.conjunction(in_range, Polarity::BOTH, None);
        let is_whole = || element.cells.iter().all(|cell| cell.as_ref().is_some_and(|cell| self.model.is_total(cell)));
        if self.to.is_false(out_of_range) && (defined.required || is_whole()) {
            return self.total_element(element, indices, target).unwrap_or_else(|| self.undefined(defined));
        }
        let cells = self.selectors(&indices, &element.lengths, out_of_range);
        let cells = cells.into_iter().map(|(place, selector)| (selector, element.cells[place].as_ref()));
        self.choose(cells.chain([(out_of_range, None)]).collect(), defined, target)
    }

    /// An element whose indices are in range, and never choose a cell that is undefined. It is `None` if all are.
    fn total_element(&mut self, element: &Element, indices: Vec<View>, target: Option<View>) -> Option<View> {
        let mut reachable = vec![0];
        for (index, length) in indices.iter().zip(&element.lengths) {
            let axis = self.to.values(*index, places(*length));
            reachable =
                reachable.iter().flat_map(|row| axis.iter().map(move |at| row * length + *at as usize)).collect();
        }
        let mut cells = vec![None; element.cells.len()];
        for place in reachable {
            let mut own = Definedness::default();
            cells[place] = element.cells[place].as_ref().map(|cell| self.operand(cell, &mut own));
            own.conditions.extend(cells[place].is_none().then_some(Lit::FALSE));
            for condition in own.conditions {
                let (mut rest, mut clause) = (place, vec![condition]);
                for (index, length) in indices.iter().zip(&element.lengths).rev() {
                    clause.push(!self.to.equals(*index, (rest % length) as i64));
                    rest /= length;
                }
                self.to.add_clause(clause);
            }
        }
        let stand_in = cells.iter().find_map(|cell| *cell)?;
        if cells.iter().flatten().all(|cell| *cell == stand_in) {
            return Some(stand_in);
        }
        let (count, mut operands) = (indices.len(), indices);
        operands.extend(cells.into_iter().map(|cell| cell.unwrap_or(stand_in)));
        let hull = self.hull(&operands[count..]);
        Some(self.call(Function::Element(element.lengths.clone()), operands, hull, target))
    }

    fn hull(&self, xs: &[View]) -> IntRange {
        xs.iter().map(|x| self.to.range(*x)).fold(IntRange::EMPTY, IntRange::hull)
    }

    /// The result of a function that stays within `range`: `target` if that is given, or else a new variable.
    pub(super) fn call(
        &mut self,
        function: Function,
        operands: Vec<View>,
        range: IntRange,
        target: Option<View>,
    ) -> View {
        let result = target.unwrap_or_else(|| self.to.new_int(range));
        self.to.restrict(result, range);
        self.to.add(Lit::TRUE, Kind::call(function, operands, result));
        result
    }

    /// The place of each cell that `indices` can choose, with the literal that says that they do.
    pub fn selectors(&mut self, indices: &[View], lengths: &[usize], out_of_range: Lit) -> Vec<(usize, Lit)> {
        let mut cells = vec![(0, Lit::TRUE)];
        for (&index, &length) in indices.iter().zip(lengths) {
            self.to.expect_holes(index);
            let values = self.to.values(index, places(length));
            let axis: Vec<_> = values.into_iter().map(|place| (place as usize, self.to.equals(index, place))).collect();
            let rows = std::mem::take(&mut cells);
            for &(row, in_row) in &rows {
                for &(column, in_column) in &axis {
                    cells
                        .push((row * length + column, self.conjunction(vec![in_row, in_column], Polarity::BOTH, None)));
                }
            }
            if rows.len() > 1 && axis.len() > 1 {
                // A row or a column needs one of its cells.
                let lits = || cells.iter().map(|cell| cell.1);
                for (at, row) in rows.iter().enumerate() {
                    self.to.add_clause(lits().skip(at * axis.len()).take(axis.len()).chain([!row.1, out_of_range]));
                }
                for (at, column) in axis.iter().enumerate() {
                    self.to.add_clause(lits().skip(at).step_by(axis.len()).chain([!column.1, out_of_range]));
                }
            }
        }
        cells
    }

    /// The value of the option whose literal is true; exactly one is. A missing option is undefined.
    pub(super) fn choose(
        &mut self,
        options: Vec<(Lit, Option<&IntExpr>)>,
        defined: &mut Definedness,
        target: Option<View>,
    ) -> View {
        let (mut selectors, mut cells, mut missing) = (Vec::new(), Vec::new(), Vec::new());
        for (selector, option) in options {
            match option {
                _ if self.to.is_false(selector) => {}
                None => missing.push(selector),
                Some(option) => {
                    let mut own = Definedness::default();
                    selectors.push(selector);
                    cells.push(self.operand(option, &mut own));
                    for condition in own.conditions {
                        let is_undefined = self.conjunction(vec![selector, !condition], Polarity::BOTH, None);
                        self.assume(!is_undefined, defined);
                    }
                }
            }
        }
        let Some(&stand_in) = cells.first() else { return self.undefined(defined) };
        for selector in missing {
            self.assume(!selector, defined);
            selectors.push(selector);
            cells.push(stand_in);
        }
        let hull = self.hull(&cells);
        self.call(Function::Choice(selectors), cells, hull, target)
    }
}
