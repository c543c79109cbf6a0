//! The outline of a solve: catch up with the edits, make the duals feasible, run the dual simplex, remove the shifts,
//! and let the primal simplex mend what that breaks.

use crate::basis::{Stale, State};
use crate::budget::Budget;
use crate::shifts::SMALL_SHIFT;
use crate::{Limits, Simplex, Status};

impl Simplex {
    /// Minimises, from the basis that the last call left.
    pub fn solve(&mut self, limits: Limits) -> Status {
        self.ray.clear();
        self.direction.clear();
        self.work += 20;
        // The second try starts from the slacks.
        for mut budget in [Budget::new(self, limits); 2] {
            let status = self.optimise(&mut budget, limits.cutoff);
            if status != Status::Failed && (self.objective().is_finite() || self.basis.empty > 0) {
                return status;
            }
            self.reset_basis();
        }
        Status::Failed
    }

    fn optimise(&mut self, budget: &mut Budget, cutoff: f64) -> Status {
        if self.basis.empty == 0 && self.basis.stale != Stale::Nothing {
            self.catch_up();
        }
        if self.basis.empty > 0 {
            return Status::Infeasible;
        }
        while !budget.is_hopeless() {
            if !self.basis.is_in_primal {
                let status = self.make_dual_feasible(budget).unwrap_or_else(|| self.run_dual(budget, cutoff));
                if status != Status::Optimal {
                    return status;
                }
                self.basis.stalls = 0;
                self.remove_shifts();
            }
            let status = self.run_primal(budget);
            self.basis.is_in_primal = status == Status::Limit;
            if status != Status::Optimal {
                return status;
            }
            self.undo_drift();
            let is_feasible = self.is_primal_feasible();
            if is_feasible && self.basis.unsettled.members().is_empty() {
                return Status::Optimal;
            }
            // Wrong reduced costs alone are for the primal simplex.
            self.basis.is_in_primal = is_feasible;
            budget.setbacks += 1;
        }
        Status::Failed
    }

    /// Whether the values are within their bounds, with no shift in force.
    fn is_primal_feasible(&self) -> bool {
        let basis = &self.basis;
        basis.infeasible.members().iter().all(|&index| basis.variables[index as usize].violation().is_none())
            && basis.is_at_rest()
            && basis.shifted.members().is_empty()
    }

    /// Takes in new rows, columns and costs.
    fn catch_up(&mut self) {
        self.scale_matrix();
        self.scale_costs();
        if self.basis.stale == Stale::Factors {
            self.factorise();
        }
        let basis = &mut self.basis;
        for set in [&mut basis.infeasible, &mut basis.unsettled, &mut basis.shifted] {
            set.reset(basis.variables.len());
        }
        basis.variables.iter_mut().for_each(|variable| variable.shift = 0.0);
        (basis.stale, basis.is_in_primal) = (Stale::Nothing, false);
        self.unsettle_all();
    }

    /// Computes all afresh after changes of bounds that were not noted one by one.
    fn unsettle_all(&mut self) {
        let basis = &mut self.basis;
        for (index, variable) in basis.variables.iter_mut().enumerate() {
            let state = &mut basis.states[index];
            let is_off = variable.value != variable.value_at(*state) || !variable.value.is_finite();
            if *state != State::Basic && (is_off || matches!(*state, State::Free | State::Fixed)) {
                *state = variable.resting_state(*state, 0.0);
                variable.value = variable.value_at(*state);
            }
        }
        self.work += 4 * basis.variables.len() as u64;
        self.compute_duals();
        self.compute_values();
    }

    /// Settles the variables, and runs phase 1 if some lack the bound that they need. Returns a status if that stops.
    ///
    /// Phase 1 solves the program with each near bound at 0 and each other one at ±1, whose optimum has the least
    /// sum of dual violations. If any are left, shifts hide them until the primal simplex takes them up.
    fn make_dual_feasible(&mut self, budget: &Budget) -> Option<Status> {
        if self.settle() < SMALL_SHIFT {
            return None;
        }
        self.remove_shifts();
        let bounds: Vec<(f64, f64)> = self.basis.variables.iter().map(|own| (own.lower, own.upper)).collect();
        for variable in &mut self.basis.variables {
            variable.lower = if variable.has_near_lower() { 0.0 } else { -1.0 };
            variable.upper = if variable.has_near_upper() { 0.0 } else { 1.0 };
        }
        self.unsettle_all();
        self.settle();
        let (start, mut extended) = (self.iterations, budget.at_least_until(self.iterations + self.basis.overtime));
        let status = self.run_dual(&mut extended, f64::INFINITY);
        self.basis.overtime = if status == Status::Limit { 2 * (self.iterations - start) } else { 0 };
        self.basis.variables.iter_mut().zip(bounds).for_each(|(own, bounds)| (own.lower, own.upper) = bounds);
        self.unsettle_all();
        if status == Status::Limit {
            // Unsettled variables bring the next call back here.
            return Some(status);
        }
        self.settle();
        // Zero is feasible in phase 1, so a ray is a rounding error.
        self.ray.clear();
        (status == Status::Failed).then_some(status)
    }

    /// Goes back to the basis of slacks.
    fn reset_basis(&mut self) {
        let (columns, basis) = (self.columns(), &mut self.basis);
        for (index, variable) in basis.variables.iter_mut().enumerate() {
            basis.states[index] = if index < columns { State::Free } else { State::Basic };
            (variable.value, variable.weight, basis.reduced_costs[index]) = (0.0, 1.0, 0.0);
        }
        (basis.stale, basis.objective) = (Stale::Factors, 0.0);
        self.ray.clear();
        self.direction.clear();
    }
}
