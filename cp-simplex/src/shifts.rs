//! Passing changes of the costs, which keep the duals feasible and break the ties that make the dual simplex stall.

use crate::Simplex;
use crate::basis::{Basis, DUAL_TOLERANCE, State};

/// The size of a perturbation, as a share of the cost.
const PERTURBATION: f64 = 5e-7;

/// A reduced cost that is wrong by less than this is mended by a shift, and not by phase 1.
pub const SMALL_SHIFT: f64 = 1e-5;

/// A linear congruential generator, with the same numbers on each run.
#[derive(Clone, Default)]
pub struct Random(u64);

impl Random {
    /// A number in `0.0..1.0`.
    pub fn share(&mut self) -> f64 {
        self.0 = self.0.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.0 >> 11) as f64 / (1u64 << 53) as f64
    }

    pub fn below(&mut self, end: usize) -> usize {
        (self.share() * end as f64) as usize
    }
}

impl Basis {
    /// Adds to the cost of a variable that is not basic.
    pub fn shift(&mut self, variable: usize, amount: f64) {
        self.variables[variable].shift += amount;
        self.reduced_costs[variable] += amount;
        self.shifted.insert(variable);
    }
}

impl Simplex {
    /// Moves the reduced costs away from zero, each by its own small amount.
    pub(crate) fn perturb(&mut self) {
        let basis = &mut self.basis;
        for variable in 0..basis.variables.len() {
            let sign = match basis.states[variable] {
                State::AtLower => 1.0,
                State::AtUpper => -1.0,
                _ => continue,
            };
            let size = PERTURBATION * (1.0 + basis.variables[variable].cost.abs());
            basis.shift(variable, sign * size * (1.0 + self.random.share()));
        }
        basis.stalls = 0;
        self.work += 6 * basis.variables.len() as u64;
    }

    /// Goes back to the true costs. The variables whose reduced cost is then wrong are left unsettled.
    pub(crate) fn remove_shifts(&mut self) {
        let (basis, change) = (&mut self.basis, &mut self.vectors.change);
        change.reset(self.matrix.rows());
        while let Some(variable) = basis.shifted.pop() {
            let shift = std::mem::take(&mut basis.variables[variable].shift);
            basis.dual_drift += shift.abs();
            if basis.states[variable] == State::Basic {
                change.add(basis.positions[variable] as usize, shift);
            } else {
                basis.reduced_costs[variable] -= shift;
                if basis.dual_violation(variable) > DUAL_TOLERANCE {
                    basis.unsettled.insert(variable);
                }
            }
            self.work += 5;
        }
        if change.count() > 0 {
            self.work += basis.lu.btran(change) + self.matrix.price(change, &mut self.vectors.row);
            self.work += basis.move_duals(&self.vectors.row, -1.0);
        }
    }
}
