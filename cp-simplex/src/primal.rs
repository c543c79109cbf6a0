//! The primal simplex. It mends the few reduced costs that are wrong once the shifts are gone, and finds unbounded
//! directions.

use crate::basis::{DUAL_TOLERANCE, State};
use crate::budget::Budget;
use crate::{Column, Simplex, Status};

/// Smaller entries of the tableau do not block a step.
const LEAST_PIVOT: f64 = 1e-9;

/// After this many degenerate iterations in a row, the entering variable is random, which ends any cycle.
const MAX_STALLS: u32 = 50;

impl Simplex {
    /// Iterates from feasible values until no reduced cost is wrong. Rounding errors may leave the values infeasible.
    pub(crate) fn run_primal(&mut self, budget: &mut Budget) -> Status {
        while let Some(entering) = self.choose_entering() {
            if let Some(status) = budget.check(self).or_else(|| self.iterate_primal(entering, budget)) {
                return status;
            }
            if self.is_worn() {
                self.refresh_in_primal(budget);
            }
        }
        Status::Optimal
    }

    fn refresh_in_primal(&mut self, budget: &mut Budget) {
        self.refresh();
        // The basis was singular.
        if !self.basis.is_at_rest() {
            budget.setbacks += 1;
            self.settle();
        }
    }

    fn choose_entering(&mut self) -> Option<usize> {
        let basis = &mut self.basis;
        self.work += 4 * basis.unsettled.members().len() as u64;
        basis.unsettled.retain(|index| basis.states[index].along(-basis.reduced_costs[index]) > DUAL_TOLERANCE);
        let candidates = basis.unsettled.members();
        if basis.stalls >= MAX_STALLS {
            return candidates.get(self.random.below(candidates.len())).map(|&index| index as usize);
        }
        let candidates = candidates.iter().map(|&index| index as usize);
        candidates.max_by(|&a, &b| basis.dual_violation(a).total_cmp(&basis.dual_violation(b)))
    }

    /// One iteration, or a repair that makes way for it. Returns a status if the solve is over.
    fn iterate_primal(&mut self, entering: usize, budget: &mut Budget) -> Option<Status> {
        self.compute_column(entering);
        let (variable, sign) = (self.basis.variables[entering], -self.basis.reduced_costs[entering].signum());
        let far_side = if sign > 0.0 { State::AtUpper } else { State::AtLower };
        let range = (variable.value_at(far_side) - variable.value).abs();
        match self.choose_blocking(sign, range) {
            Some((leaving, side, step)) => {
                self.compute_inverse_row(leaving);
                self.compute_row();
                if !self.check_pivot(leaving, entering) {
                    budget.setbacks += u32::from(self.basis.lu.updates() == 0);
                    self.refresh_in_primal(budget);
                    return None;
                }
                self.basis.stalls = if step > variable.tolerance { 0 } else { self.basis.stalls + 1 };
                self.pivot(leaving, side, entering);
            }
            None if range.is_finite() => {
                self.basis.states[entering] = far_side;
                let step = self.basis.move_to(entering, variable.value_at(far_side));
                self.work += self.basis.move_basics(&self.vectors.column, step);
                self.iterations += 1;
            }
            None if self.basis.lu.updates() > 0 => self.refresh_in_primal(budget),
            None => {
                self.record_direction(entering, sign);
                return Some(Status::Unbounded);
            }
        }
        None
    }

    /// The ratio test of Harris (1973): the basic variable that stops the entering one within `range`, the bound that
    /// it meets, and the step.
    fn choose_blocking(&mut self, sign: f64, range: f64) -> Option<(usize, State, f64)> {
        let (basis, column) = (&self.basis, &self.vectors.column);
        self.work += 10 * column.count();
        let blockers = || {
            column.iter().filter(|entry| entry.1.abs() > LEAST_PIVOT).map(|(position, entry)| {
                let index = basis.header[position] as usize;
                let own = &basis.variables[index];
                let (side, room) = if sign * entry > 0.0 {
                    (State::AtLower, own.value - own.lower)
                } else {
                    (State::AtUpper, own.upper - own.value)
                };
                (index, side, room, entry.abs())
            })
        };
        let relaxed = blockers().map(|(index, _, room, pivot)| (room + basis.variables[index].tolerance / 2.0) / pivot);
        let longest = relaxed.fold(f64::INFINITY, f64::min).max(0.0);
        let within = blockers().filter(|&(_, _, room, pivot)| longest < range && room / pivot <= longest);
        within.max_by(|a, b| a.3.total_cmp(&b.3)).map(|(index, side, room, pivot)| (index, side, room / pivot))
    }

    fn record_direction(&mut self, entering: usize, sign: f64) {
        let (basis, columns) = (&self.basis, self.columns());
        let basics = self.vectors.column.iter().map(|(position, entry)| (basis.header[position] as usize, -entry));
        let moves = basics.chain([(entering, 1.0)]).filter(|own| own.0 < columns);
        let unscaled = |(index, rate): (usize, f64)| (Column(index as u32), sign * rate * basis.variables[index].unit);
        self.direction.extend(moves.map(unscaled));
    }
}
