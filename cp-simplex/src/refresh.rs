//! Brings the factors, the values and the reduced costs in line with the basis and the bounds.

use crate::Simplex;
use crate::basis::{DUAL_TOLERANCE, State};

/// Updates of this total size leave errors of about a hundredth of the finest tolerance.
const MAX_DRIFT: f64 = 1e5;

/// The most updates of one factorisation.
const MAX_UPDATES: usize = 500;

impl Simplex {
    /// Factorises the basic variables. Those that depend on the others leave, and slacks take their place.
    pub(crate) fn factorise(&mut self) {
        let basis = &mut self.basis;
        basis.header.clear();
        for (variable, state) in basis.states.iter_mut().enumerate().filter(|own| *own.1 == State::Basic) {
            basis.header.push(variable as u32);
            *state = State::Free;
        }
        basis.refresh_work = self.elimination.factorise(&self.matrix, &mut basis.header, &mut basis.lu);
        basis.positions.resize(basis.variables.len(), 0);
        for (position, &variable) in basis.header.iter().enumerate() {
            basis.states[variable as usize] = State::Basic;
            basis.positions[variable as usize] = position as u32;
        }
        self.work += basis.refresh_work + basis.variables.len() as u64;
        basis.refresh_work += (2 * self.matrix.entries + 16 * basis.variables.len()) as u64;
    }

    /// Whether the updates have cost more than new factors do.
    pub(crate) fn is_worn(&self) -> bool {
        self.basis.lu.updates() >= MAX_UPDATES || self.basis.lu.waste > self.basis.refresh_work
    }

    /// Computes afresh what may have drifted too far to draw a conclusion from. Returns whether there was any.
    pub(crate) fn undo_drift(&mut self) -> bool {
        let has_drifted = self.basis.primal_drift > MAX_DRIFT || self.basis.dual_drift > MAX_DRIFT;
        if self.basis.dual_drift == f64::INFINITY {
            self.factorise();
        }
        if self.basis.dual_drift > MAX_DRIFT {
            self.compute_duals();
        }
        if has_drifted {
            self.compute_values();
        }
        has_drifted
    }

    /// Factorises and computes all afresh. The variables with a wrong reduced cost are left unsettled.
    pub(crate) fn refresh(&mut self) {
        self.factorise();
        self.compute_duals();
        self.compute_values();
    }

    /// Computes the reduced costs, and notes the variables that are not where those want them.
    pub(crate) fn compute_duals(&mut self) {
        let (basis, duals, columns) = (&mut self.basis, &mut self.vectors.change, self.matrix.columns());
        duals.reset(self.matrix.rows());
        for (position, &variable) in basis.header.iter().enumerate() {
            let cost = basis.variables[variable as usize].cost + basis.variables[variable as usize].shift;
            if cost != 0.0 {
                duals.add(position, cost);
            }
        }
        self.work += basis.lu.btran(duals);
        for (index, variable) in basis.variables.iter().enumerate() {
            let state = basis.states[index];
            let is_priced = state != State::Basic && variable.lower != variable.upper;
            let mut rows = 0.0;
            if index >= columns {
                rows = duals.values[index - columns];
            } else {
                self.work += self.matrix.set_priced(index, is_priced);
                if is_priced {
                    let column = self.matrix.column(index);
                    rows = column.iter().map(|entry| entry.value * duals.values[entry.index()]).sum();
                    self.work += 2 + column.len() as u64;
                }
            }
            basis.reduced_costs[index] =
                if state == State::Basic { 0.0 } else { variable.cost + variable.shift - rows };
            let is_misplaced = variable.value != variable.value_at(state) || is_priced != state.can_enter();
            if is_misplaced || basis.dual_violation(index) > DUAL_TOLERANCE {
                basis.unsettled.insert(index);
            }
        }
        basis.dual_drift = 0.0;
        self.work += 6 * basis.variables.len() as u64;
    }

    /// Computes the basic values from the others, and the objective.
    pub(crate) fn compute_values(&mut self) {
        let (basis, sum) = (&mut self.basis, &mut self.vectors.change);
        sum.reset(self.matrix.rows());
        basis.objective = 0.0;
        for (index, variable) in basis.variables.iter_mut().enumerate() {
            if basis.states[index] == State::Basic {
                variable.value = 0.0;
            } else if variable.value != 0.0 {
                self.work += self.matrix.add_to(sum, index, -variable.value);
                basis.objective += variable.cost * variable.value;
            }
        }
        self.work += basis.lu.ftran(sum) + 3 * basis.variables.len() as u64;
        for (&index, &value) in basis.header.iter().zip(&sum.values) {
            let variable = &mut basis.variables[index as usize];
            variable.value = value;
            basis.objective += variable.cost * value;
            if variable.violation().is_some() {
                basis.infeasible.insert(index as usize);
            }
        }
        basis.primal_drift = 0.0;
        self.work += 4 * basis.header.len() as u64;
    }

    /// Puts each unsettled variable at the bound that its reduced cost asks for, and moves the basic ones to match.
    /// Those that lack the bound get a shift. Returns the largest.
    pub(crate) fn settle(&mut self) -> f64 {
        let mut largest_shift = 0.0;
        self.vectors.change.reset(self.matrix.rows());
        while let Some(index) = self.basis.unsettled.pop() {
            self.work += 12;
            let (variable, state) = (self.basis.variables[index], self.basis.states[index]);
            if state == State::Basic {
                self.basis.infeasible.insert(index);
                continue;
            }
            if index < self.columns() {
                let is_priced = variable.lower != variable.upper;
                if is_priced && !self.matrix.is_priced(index) {
                    self.compute_reduced_cost(index);
                }
                self.work += self.matrix.set_priced(index, is_priced);
            }
            self.rest(index, variable.resting_state(state, self.basis.reduced_costs[index]));
            let violation = self.basis.dual_violation(index);
            if violation > DUAL_TOLERANCE {
                self.basis.shift(index, -self.basis.reduced_costs[index]);
                largest_shift = violation.max(largest_shift);
            }
        }
        self.follow_moves();
        largest_shift
    }

    fn compute_reduced_cost(&mut self, column: usize) {
        let (basis, first_slack, entries) = (&mut self.basis, self.matrix.columns(), self.matrix.column(column));
        let dual = |slack: usize| basis.variables[slack].shift - basis.reduced_costs[slack];
        let rows: f64 = entries.iter().map(|entry| entry.value * dual(first_slack + entry.index())).sum();
        basis.reduced_costs[column] = basis.variables[column].cost + basis.variables[column].shift - rows;
        self.work += 2 * entries.len() as u64;
    }

    /// Gives a variable that is not basic its state and value, and adds the move to `vectors.change`.
    pub(crate) fn rest(&mut self, variable: usize, state: State) {
        self.basis.states[variable] = state;
        let change = self.basis.move_to(variable, self.basis.variables[variable].value_at(state));
        if change != 0.0 {
            self.work += self.matrix.add_to(&mut self.vectors.change, variable, change);
        }
    }

    /// Moves the basic variables to make up for the moves in `vectors.change`.
    pub(crate) fn follow_moves(&mut self) {
        if self.vectors.change.count() > 0 {
            self.work += self.basis.lu.ftran(&mut self.vectors.change);
            self.work += self.basis.move_basics(&self.vectors.change, 1.0);
        }
    }
}
