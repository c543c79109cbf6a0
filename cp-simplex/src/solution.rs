//! What the current basis says, unscaled.

use crate::basis::{Stale, State};
use crate::{Column, Row, Simplex};

impl Simplex {
    /// The cost of the current values. It is a lower bound when the duals are feasible.
    pub fn objective(&self) -> f64 {
        self.basis.objective * self.basis.cost_unit()
    }

    /// The value of a column.
    pub fn value(&self, column: Column) -> f64 {
        let variable = &self.basis.variables[self.variable(column)];
        variable.value * variable.unit
    }

    /// The value of the terms of a row.
    pub fn activity(&self, row: Row) -> f64 {
        let slack = &self.basis.variables[self.slack(row)];
        slack.value * slack.unit
    }

    /// The multiplier `y` of a row: positive if its lower side is active, and negative if its upper.
    pub fn dual(&self, row: Row) -> f64 {
        let slack = self.slack(row);
        self.basis.reduced_costs[slack] * self.basis.cost_unit() / self.basis.variables[slack].unit
    }

    /// The entry of `c - Aᵀ y` for a column. It takes time in proportion to the column's length.
    pub fn reduced_cost(&self, column: Column) -> f64 {
        if self.is_basic(column) {
            return 0.0;
        }
        let (variable, slacks) = (&self.basis.variables[column.index()], &self.basis.reduced_costs[self.columns()..]);
        let rows: f64 = self.matrix.column(column.index()).iter().map(|own| own.value * slacks[own.index()]).sum();
        (variable.cost + rows) * self.basis.cost_unit() / variable.unit
    }

    /// Whether a column is in the basis.
    pub fn is_basic(&self, column: Column) -> bool {
        self.basis.states[self.variable(column)] == State::Basic
    }

    /// Whether the slack of a row is in the basis, so that its dual is zero.
    pub fn is_slack_basic(&self, row: Row) -> bool {
        self.basis.states[self.slack(row)] == State::Basic
    }

    /// After [`Infeasible`](crate::Status::Infeasible), Farkas multipliers `y` with the signs of [`Simplex::dual`]: the
    /// active sides times `y` add up to more than `(Aᵀ y) · x` can be within the bounds of the columns.
    pub fn ray(&self) -> &[(Row, f64)] {
        &self.ray
    }

    /// After [`Unbounded`](crate::Status::Unbounded), a direction in which the objective falls and no bound is met.
    pub fn unbounded_direction(&self) -> &[(Column, f64)] {
        &self.direction
    }

    /// The multipliers of the rows whose sum has the coefficient 1 on this basic column, and 0 on the other basic ones.
    /// There are none if the column is not basic.
    pub fn tableau_row(&mut self, basic: Column) -> Vec<(Row, f64)> {
        if self.basis.stale == Stale::Factors {
            self.factorise();
            self.basis.stale = Stale::Duals;
        }
        if !self.is_basic(basic) {
            return Vec::new();
        }
        let position = self.basis.positions[basic.index()] as usize;
        self.work += self.basis.lu.btran_leaving(position, &mut self.vectors.inverse_row);
        self.work += 4 * self.vectors.inverse_row.count();
        self.multipliers(basic.index(), self.basis.variables[basic.index()].unit).collect()
    }

    /// `factor` times the row of `B⁻¹` of the variable `basic`, which is in `vectors`, for the unscaled rows.
    pub(crate) fn multipliers(&self, basic: usize, factor: f64) -> impl Iterator<Item = (Row, f64)> {
        self.vectors.inverse_row.iter().filter_map(move |(row, value)| {
            let slack = self.columns() + row;
            let is_noise = slack != basic && self.basis.states[slack] == State::Basic;
            (!is_noise).then(|| (Row(row as u32), -factor * value / self.basis.variables[slack].unit))
        })
    }
}
