//! The exchange of a basic variable for another, which the dual and the primal simplex share.

use crate::Simplex;
use crate::basis::{Basis, DUAL_TOLERANCE, State};
use crate::sparse::Sparse;

/// If the pivot's row and column disagree on it by this share, no conclusion is drawn without new factors.
const INEXACT: f64 = 1e-11;

/// If they disagree by this share, the factors are of no more use.
const UNSTABLE: f64 = 1e-7;

/// If they disagree by this share even with new factors, the pivot is only a rounding error.
const NOISE: f64 = 1e-2;

/// Keeps a weight that cancellation has spoilt from winning every choice.
const LEAST_WEIGHT: f64 = 1e-4;

/// The vectors of an iteration.
#[derive(Clone, Default)]
pub struct Vectors {
    /// The leaving variable's row of `B⁻¹`.
    pub inverse_row: Sparse,
    /// Its row of the tableau, by variable.
    pub row: Sparse,
    /// The entering variable's column of the tableau, by position.
    pub column: Sparse,
    /// For any other solve.
    pub change: Sparse,
}

impl Basis {
    /// Subtracts `step` times `column` from the basic values. Returns the work.
    pub fn move_basics(&mut self, column: &Sparse, step: f64) -> u64 {
        let (mut cost, mut largest) = (0.0, 0.0);
        for (position, entry) in column.iter() {
            let index = self.header[position] as usize;
            let variable = &mut self.variables[index];
            variable.value -= step * entry;
            cost += variable.cost * entry;
            largest = if entry.abs() > largest { entry.abs() } else { largest };
            if variable.violation().is_some() {
                self.infeasible.insert(index);
            }
        }
        self.objective -= step * cost;
        self.primal_drift += step.abs() * largest;
        5 * column.count()
    }

    /// Subtracts `step` times `row` from the reduced costs, and notes those that go wrong. Returns the work.
    pub fn move_duals(&mut self, row: &Sparse, step: f64) -> u64 {
        let (states, reduced_costs, mut largest) = (&self.states[..], &mut self.reduced_costs[..], 0.0);
        for (variable, entry) in row.iter() {
            let state = states[variable];
            if state != State::Basic {
                let reduced_cost = reduced_costs[variable] - step * entry;
                reduced_costs[variable] = reduced_cost;
                largest = if entry.abs() > largest { entry.abs() } else { largest };
                if state.along(-reduced_cost) > DUAL_TOLERANCE {
                    self.unsettled.insert(variable);
                }
            }
        }
        self.dual_drift += step.abs() * largest;
        3 * row.count()
    }
}

impl Simplex {
    /// Computes the row of `B⁻¹` of a basic variable, and from that its exact weight.
    pub(crate) fn compute_inverse_row(&mut self, leaving: usize) {
        let (basis, row) = (&mut self.basis, &mut self.vectors.inverse_row);
        self.work += basis.lu.btran_leaving(basis.positions[leaving] as usize, row) + 2 * row.count();
        basis.variables[leaving].weight = row.iter().map(|(_, entry)| entry * entry).sum::<f64>().max(LEAST_WEIGHT);
    }

    pub(crate) fn compute_row(&mut self) {
        self.work += self.matrix.price(&self.vectors.inverse_row, &mut self.vectors.row);
    }

    pub(crate) fn compute_column(&mut self, entering: usize) {
        let column = &mut self.vectors.column;
        column.reset(self.matrix.rows());
        self.work += self.matrix.add_to(column, entering, 1.0) + self.basis.lu.ftran_entering(column);
    }

    /// Whether the row and the column agree on the pivot well enough to use it.
    pub(crate) fn check_pivot(&mut self, leaving: usize, entering: usize) -> bool {
        let pivot = self.vectors.column.values[self.basis.positions[leaving] as usize];
        let error = (self.vectors.row.values[entering] / pivot - 1.0).abs();
        if error > INEXACT {
            self.basis.dual_drift = f64::INFINITY;
        }
        error < if self.basis.lu.updates() == 0 { NOISE } else { UNSTABLE }
    }

    /// Makes `entering` basic, and leaves `leaving` at the bound `side`. It needs their rows and column in `vectors`.
    pub(crate) fn pivot(&mut self, leaving: usize, side: State, entering: usize) {
        let position = self.basis.positions[leaving] as usize;
        let pivot = self.vectors.column.values[position];
        self.update_weights(leaving, entering, pivot);

        let (basis, columns) = (&mut self.basis, self.matrix.columns());
        let variable = basis.variables[leaving];
        let (bound, is_fixed) = (variable.value_at(side), variable.lower == variable.upper);
        let primal_step = (variable.value - bound) / pivot;
        if primal_step != 0.0 {
            self.work += basis.move_basics(&self.vectors.column, primal_step);
        }
        basis.move_to(entering, basis.variables[entering].value + primal_step);
        basis.move_to(leaving, bound);
        basis.infeasible.insert(entering);

        let dual_step = basis.reduced_costs[entering] / self.vectors.row.values[entering];
        if dual_step != 0.0 {
            self.work += basis.move_duals(&self.vectors.row, dual_step);
        }
        (basis.reduced_costs[entering], basis.reduced_costs[leaving]) = (0.0, -dual_step);

        (basis.states[entering], basis.states[leaving]) = (State::Basic, if is_fixed { State::Fixed } else { side });
        (basis.header[position], basis.positions[entering]) = (entering as u32, position as u32);
        if basis.dual_violation(leaving) > DUAL_TOLERANCE {
            basis.unsettled.insert(leaving);
        }
        for variable in [entering, leaving].into_iter().filter(|variable| *variable < columns) {
            self.work += self.matrix.set_priced(variable, basis.states[variable].can_enter());
        }
        self.work += 100 + basis.lu.update(position, pivot);
        self.iterations += 1;
    }

    /// The update of Forrest and Goldfarb (1992).
    fn update_weights(&mut self, leaving: usize, entering: usize, pivot: f64) {
        let (basis, Vectors { inverse_row, column, change: products, .. }) = (&mut self.basis, &mut self.vectors);
        products.reset(self.matrix.rows());
        inverse_row.iter().for_each(|(row, entry)| products.values[row] = entry);
        products.indices.extend_from_slice(&inverse_row.indices);
        self.work += basis.lu.ftran(products) + inverse_row.count() + products.count() + 3 * column.count();
        let (weight, factor) = (basis.variables[leaving].weight / (pivot * pivot), 2.0 / pivot);
        for (position, entry) in column.iter() {
            let own = &mut basis.variables[basis.header[position] as usize].weight;
            *own = (*own + entry * (entry * weight - factor * products.values[position])).max(LEAST_WEIGHT);
        }
        basis.variables[entering].weight = weight.max(LEAST_WEIGHT);
    }
}
