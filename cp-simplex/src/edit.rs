//! Changes to the program. They only take note of what is out of date, and the next solve catches up.

use crate::basis::{Stale, State, Variable};
use crate::matrix::retain_flagged;
use crate::{Column, Row, Simplex, scaling};

impl Simplex {
    /// Adds a column that is in no row yet. Its bounds may be infinite.
    pub fn add_column(&mut self, cost: f64, lower: f64, upper: f64) -> Column {
        let (index, mut variable) = (self.columns(), Variable::new(1.0, lower, upper));
        variable.cost = cost / self.basis.cost_unit();
        let state = variable.resting_state(State::AtLower, 0.0);
        variable.value = variable.value_at(state);
        self.basis.objective += variable.cost * variable.value;
        self.insert(index, variable, state);
        self.matrix.add_column();
        self.work += 40 + 2 * self.rows() as u64;
        Column(index as u32)
    }

    /// Adds `lower <= terms <= upper`. Terms of the same column add up. Its slack is basic, so the warm start survives.
    pub fn add_row(&mut self, terms: impl IntoIterator<Item = (Column, f64)>, lower: f64, upper: f64) -> Row {
        let columns = &self.basis.variables[..self.columns()];
        let scaled = |(column, value): (Column, f64)| (column.index(), value * columns[column.index()].unit);
        let mut terms: Vec<(usize, f64)> = terms.into_iter().map(scaled).collect();
        terms.sort_by_key(|term| term.0);
        terms.dedup_by(|next, kept| {
            let is_repeat = next.0 == kept.0;
            if is_repeat {
                kept.1 += next.1;
            }
            is_repeat
        });
        terms.retain(|term| term.1 != 0.0);
        let factor = scaling::row_factor(terms.iter().map(|term| term.1));
        terms.iter_mut().for_each(|term| term.1 *= factor);

        let mut slack = Variable::new(-factor.recip(), lower, upper);
        slack.value = -terms.iter().map(|&(column, value)| value * columns[column].value).sum::<f64>();
        self.insert(self.basis.variables.len(), slack, State::Basic);
        self.matrix.add_row(&terms);
        self.work += 80 + 20 * terms.len() as u64;
        Row(self.rows() as u32 - 1)
    }

    fn insert(&mut self, index: usize, variable: Variable, state: State) {
        let basis = &mut self.basis;
        basis.variables.insert(index, variable);
        basis.states.insert(index, state);
        basis.reduced_costs.insert(index, variable.cost);
        basis.empty += usize::from(variable.is_empty());
        basis.stale = Stale::Factors;
    }

    /// Drops the rows that `keep` refuses, and numbers the others again in order.
    ///
    /// The warm start survives if the slacks of the dropped rows are basic. If not, the next solve repairs it.
    pub fn retain_rows(&mut self, keep: impl FnMut(Row) -> bool) {
        let keep: Vec<bool> = (0..self.rows() as u32).map(Row).map(keep).collect();
        self.work += keep.len() as u64;
        if !keep.contains(&false) {
            return;
        }
        let (columns, basis) = (self.columns(), &mut self.basis);
        retain_flagged(&mut basis.variables, columns, &keep);
        retain_flagged(&mut basis.states, columns, &keep);
        retain_flagged(&mut basis.reduced_costs, columns, &keep);
        basis.count_empty();
        basis.stale = Stale::Factors;
        self.matrix.retain_rows(&keep);
        self.ray.clear();
        self.work += 4 * (self.matrix.entries + basis.variables.len()) as u64;
    }

    /// The bounds of a column.
    pub fn bounds(&self, column: Column) -> (f64, f64) {
        self.basis.variables[self.variable(column)].bounds()
    }

    /// The bounds of a row.
    pub fn row_bounds(&self, row: Row) -> (f64, f64) {
        self.basis.variables[self.slack(row)].bounds()
    }

    /// Changes the bounds of a column. While they cross, the program is infeasible with an empty ray.
    pub fn set_bounds(&mut self, column: Column, lower: f64, upper: f64) {
        self.bound(self.variable(column), lower, upper);
    }

    /// Changes the bounds of a row. While they cross, the program is infeasible with an empty ray.
    pub fn set_row_bounds(&mut self, row: Row, lower: f64, upper: f64) {
        self.bound(self.slack(row), lower, upper);
    }

    fn bound(&mut self, index: usize, lower: f64, upper: f64) {
        self.work += 2;
        let basis = &mut self.basis;
        let variable = &mut basis.variables[index];
        if variable.bounds() == (lower, upper) {
            return;
        }
        basis.empty -= usize::from(variable.is_empty());
        variable.set_bounds(lower, upper);
        basis.empty += usize::from(variable.is_empty());
        basis.is_in_primal = false;
        if basis.stale == Stale::Nothing {
            basis.unsettled.insert(index);
        }
    }

    /// The cost of a column.
    pub fn cost(&self, column: Column) -> f64 {
        let variable = &self.basis.variables[self.variable(column)];
        variable.cost * self.basis.cost_unit() / variable.unit
    }

    /// Changes the cost of a column.
    pub fn set_cost(&mut self, column: Column, cost: f64) {
        self.work += 4;
        let (index, basis) = (self.variable(column), &mut self.basis);
        let cost = cost * basis.variables[index].unit / basis.cost_unit();
        let variable = &mut basis.variables[index];
        if variable.cost != cost {
            basis.objective += (cost - variable.cost) * variable.value;
            variable.cost = cost;
            basis.stale = basis.stale.max(Stale::Duals);
        }
    }

    pub(crate) fn variable(&self, column: Column) -> usize {
        assert!(column.index() < self.columns(), "the program has no {column:?}");
        column.index()
    }

    pub(crate) fn slack(&self, row: Row) -> usize {
        assert!(row.index() < self.rows(), "the program has no {row:?}");
        self.columns() + row.index()
    }
}
