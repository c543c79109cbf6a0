//! The dual simplex: it keeps the reduced costs feasible, and takes a violated variable out of the basis at each step.

use crate::basis::{DUAL_TOLERANCE, RELATIVE_ERROR, State};
use crate::budget::Budget;
use crate::ratio_test::Demand;
use crate::shifts::SMALL_SHIFT;
use crate::{Simplex, Status};

/// Smaller pivots are used only if there is no other.
const LEAST_PIVOT: f64 = 1e-7;

/// Smaller entries of the tableau are taken for zero.
const LAST_RESORT_PIVOT: f64 = 1e-13;

/// The same for a variable that lacks a bound, as with that a rounding error would meet any demand.
const LEAST_UNBOXED_PIVOT: f64 = 1e-10;

/// The costs are perturbed after this many degenerate iterations. Most warm solves end before.
const MAX_STALLS: u32 = 50;

/// The leaving variable is chosen again if its weight turns out to be this many times too small.
const WEIGHT_ERROR: f64 = 4.0;

impl Simplex {
    /// Iterates from a settled basis. `Optimal` is for the shifted costs.
    pub(crate) fn run_dual(&mut self, budget: &mut Budget, cutoff: f64) -> Status {
        // A try at the cutoff that fails undoes the perturbation, so the tries come ever more rarely.
        let (mut next_try, mut pause) = (self.iterations, 1);
        loop {
            if self.is_worn() {
                self.refresh();
                self.shift_unsettled();
            }
            let Some(leaving) = self.choose_leaving() else {
                if !self.undo_drift() {
                    return Status::Optimal;
                }
                self.shift_unsettled();
                continue;
            };
            if self.objective() > cutoff && self.iterations >= next_try {
                if self.proves_cutoff(cutoff) {
                    return Status::Cutoff;
                }
                (next_try, pause) = (self.iterations + pause, 2 * pause);
                continue;
            }
            if let Some(status) = budget.check(self).or_else(|| self.iterate_dual(leaving)) {
                return status;
            }
        }
    }

    /// Dual steepest edge: the variable with the largest violation for the length of its edge.
    fn choose_leaving(&mut self) -> Option<usize> {
        let (basis, mut best, mut best_merit) = (&mut self.basis, None, -1.0);
        self.work += 10 + 4 * basis.infeasible.members().len() as u64;
        basis.infeasible.retain(|index| {
            let variable = &basis.variables[index];
            let Some(violation) = variable.violation().filter(|_| basis.states[index] == State::Basic) else {
                return false;
            };
            if best.is_none() || violation * violation > best_merit * variable.weight {
                (best, best_merit) = (Some(index), violation * violation / variable.weight);
            }
            true
        });
        best
    }

    /// One iteration, or a repair that makes way for it. Returns a status if the solve is over.
    fn iterate_dual(&mut self, leaving: usize) -> Option<Status> {
        let estimate = self.basis.variables[leaving].weight;
        self.compute_inverse_row(leaving);
        let variable = self.basis.variables[leaving];
        if variable.weight > WEIGHT_ERROR * estimate && self.choose_leaving() != Some(leaving) {
            return None;
        }
        if self.basis.stalls >= MAX_STALLS {
            self.perturb();
        }
        self.compute_row();
        let (side, sign) = if variable.value > variable.upper { (State::AtUpper, 1.0) } else { (State::AtLower, -1.0) };
        let violation = (variable.value - variable.value_at(side)).abs();
        let demand = Demand { sign, violation, tolerance: variable.tolerance };
        let entering = loop {
            let Some(entering) = self.choose_for(demand) else {
                return self.conclude_infeasible(leaving, side, demand);
            };
            self.compute_column(entering);
            let (is_sound, is_fresh) = (self.check_pivot(leaving, entering), self.basis.lu.updates() == 0);
            if is_sound && (is_fresh || self.vectors.row.values[entering].abs() > LEAST_PIVOT) {
                break entering;
            } else if !is_fresh {
                self.refresh();
                self.shift_unsettled();
                return None;
            }
            // Even new factors disagree on the entry, so it is a rounding error.
            self.vectors.row.values[entering] = 0.0;
        };
        self.flip();
        let reduced_cost = self.basis.reduced_costs[entering];
        if reduced_cost * sign * self.vectors.row.values[entering] < 0.0 {
            // The step would go backwards.
            self.basis.shift(entering, -reduced_cost);
        }
        self.basis.stalls += u32::from(reduced_cost.abs() <= DUAL_TOLERANCE);
        self.pivot(leaving, side, entering);
        self.shift_unsettled();
        None
    }

    /// The entering variable, with a tiny pivot only if no other will do.
    fn choose_for(&mut self, demand: Demand) -> Option<usize> {
        let (basis, row) = (&self.basis, &mut self.vectors.row);
        self.ratio_test.run(basis, row, demand, LEAST_PIVOT, &mut self.work).or_else(|| {
            for index in row.indices.iter().map(|&index| index as usize) {
                if row.values[index].abs() < LEAST_UNBOXED_PIVOT && !basis.variables[index].is_boxed() {
                    row.values[index] = 0.0;
                }
            }
            self.ratio_test.run(basis, row, demand, LAST_RESORT_PIVOT, &mut self.work)
        })
    }

    fn flip(&mut self) {
        self.vectors.change.reset(self.matrix.rows());
        while let Some(variable) = self.ratio_test.flips.pop() {
            let is_at_lower = self.basis.states[variable as usize] == State::AtLower;
            self.rest(variable as usize, if is_at_lower { State::AtUpper } else { State::AtLower });
        }
        self.follow_moves();
    }

    /// Shifts away the small errors of sign that the ratio test allows, which flips would turn into new violations, and
    /// settles the other variables.
    fn shift_unsettled(&mut self) {
        if self.basis.unsettled.members().is_empty() {
            return;
        }
        for place in 0..self.basis.unsettled.members().len() {
            let variable = self.basis.unsettled.members()[place] as usize;
            if (DUAL_TOLERANCE..SMALL_SHIFT).contains(&self.basis.dual_violation(variable)) {
                self.basis.shift(variable, -self.basis.reduced_costs[variable]);
            }
        }
        self.settle();
    }

    /// Whether the objective is above the cutoff for duals that are feasible with the true costs.
    fn proves_cutoff(&mut self, cutoff: f64) -> bool {
        self.remove_shifts();
        let mut largest_shift = self.settle();
        if self.undo_drift() {
            largest_shift = largest_shift.max(self.settle());
        }
        largest_shift == 0.0 && self.objective() > cutoff
    }

    /// No variable can bring `leaving` to its bound. That makes its row a ray, unless rounding errors are to blame.
    fn conclude_infeasible(&mut self, leaving: usize, side: State, demand: Demand) -> Option<Status> {
        if self.undo_drift() {
            self.shift_unsettled();
            return None;
        }
        let (residual, size) = self.residual();
        if demand.violation - demand.sign * residual <= demand.tolerance / 2.0 + RELATIVE_ERROR * size {
            // This mends an error, so it adds no drift.
            let drift = self.basis.primal_drift;
            self.basis.move_to(leaving, self.basis.variables[leaving].value_at(side));
            self.basis.primal_drift = drift;
            return None;
        }
        let mut ray = std::mem::take(&mut self.ray);
        ray.extend(self.multipliers(leaving, demand.sign).filter(|&(row, multiplier)| {
            let (lower, upper) = self.row_bounds(row);
            if multiplier > 0.0 { lower.is_finite() } else { upper.is_finite() }
        }));
        self.ray = ray;
        Some(Status::Infeasible)
    }

    /// The error in the leaving variable's value, by the rows that define it, and the sizes of their terms added up.
    fn residual(&mut self) -> (f64, f64) {
        let (variables, mut residual, mut size) = (&self.basis.variables, 0.0, 0.0);
        for (row, multiplier) in self.vectors.inverse_row.iter() {
            let terms = self.matrix.row(row).iter().map(|entry| entry.value * variables[entry.index()].value);
            for term in terms.chain([variables[self.matrix.columns() + row].value]) {
                residual += multiplier * term;
                size += (multiplier * term).abs();
            }
            self.work += 12 + 2 * self.matrix.row(row).len() as u64;
        }
        (residual, size)
    }
}
