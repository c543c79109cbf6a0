//! Chooses the entering variable of the dual simplex: the bound-flipping ratio test, with the tolerances of Harris.
//!
//! As the dual step grows, reduced costs reach zero one after another. The step can pass such a breakpoint if its
//! variable flips to its other bound, which uses up some of the leaving variable's violation.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::basis::Basis;
use crate::sparse::Sparse;

/// How far a reduced cost may be pushed past zero for the sake of a larger pivot.
const HARRIS_TOLERANCE: f64 = 1e-7;

/// A shorter step is better than a pivot below this share of the largest one passed, or of 1.
const GOOD_PIVOT: f64 = 0.1;

/// Breakpoints that the tolerance does not tell apart.
#[derive(Clone, Copy)]
struct Group {
    /// How many breakpoints come before it.
    start: usize,
    /// Its variable with the largest pivot, and the size of that.
    best: usize,
    pivot: f64,
}

#[derive(Clone, Default)]
pub struct RatioTest {
    /// The bits of each ratio, which sort as it does, with its variable.
    breakpoints: Vec<Reverse<(u64, u32)>>,
    groups: Vec<Group>,
    /// The variables that go to their other bound.
    pub flips: Vec<u32>,
}

/// What the leaving variable asks of the others.
#[derive(Clone, Copy)]
pub struct Demand {
    /// 1 if it is above its upper bound, and -1 if it is below its lower.
    pub sign: f64,
    pub violation: f64,
    pub tolerance: f64,
}

impl RatioTest {
    /// The entering variable. There is none if those with an entry above `least_pivot` cannot meet the demand together.
    pub fn run(
        &mut self,
        basis: &Basis,
        row: &Sparse,
        demand: Demand,
        least_pivot: f64,
        work: &mut u64,
    ) -> Option<usize> {
        self.collect(basis, row, demand, least_pivot);
        *work += 3 * row.count() + 8 * self.breakpoints.len() as u64;
        let is_met = self.pass_groups(basis, row, demand);
        *work += 20 * self.flips.len() as u64;
        let largest = self.groups.iter().map(|group| group.pivot).fold(0.0, f64::max);
        let group = self.groups.iter().rfind(|group| is_met && group.pivot >= GOOD_PIVOT * largest.min(1.0))?;
        self.flips.truncate(group.start);
        Some(group.best)
    }

    /// Finds the breakpoints, but not those beyond one that meets the demand alone.
    fn collect(&mut self, basis: &Basis, row: &Sparse, demand: Demand, least_pivot: f64) {
        self.breakpoints.clear();
        let mut longest = f64::INFINITY;
        for (variable, entry) in row.iter() {
            let pivot = basis.states[variable].along(demand.sign * entry);
            let room = basis.reduced_costs[variable] * (demand.sign * entry).signum();
            if (pivot > least_pivot) & (room <= longest * pivot) {
                let (own, room) = (&basis.variables[variable], if room > 0.0 { room } else { 0.0 });
                if pivot * (own.upper - own.lower) >= demand.violation {
                    longest = longest.min((room + HARRIS_TOLERANCE) / pivot);
                }
                self.breakpoints.push(Reverse(((room / pivot).to_bits(), variable as u32)));
            }
        }
        self.breakpoints.retain(|Reverse((ratio, _))| f64::from_bits(*ratio) <= longest);
    }

    /// Passes groups of breakpoints in order until they meet the demand. Returns whether they do.
    fn pass_groups(&mut self, basis: &Basis, row: &Sparse, demand: Demand) -> bool {
        self.groups.clear();
        self.flips.clear();
        let mut heap = BinaryHeap::from(std::mem::take(&mut self.breakpoints));
        let mut left = demand.violation;
        while left > demand.tolerance && !heap.is_empty() {
            let (mut group, mut end) = (Group { start: self.flips.len(), best: 0, pivot: 0.0 }, f64::INFINITY);
            while let Some(&Reverse((ratio, variable))) = heap.peek().filter(|next| f64::from_bits(next.0.0) <= end) {
                heap.pop();
                self.flips.push(variable);
                let (own, pivot) = (&basis.variables[variable as usize], row.values[variable as usize].abs());
                end = end.min(f64::from_bits(ratio) + HARRIS_TOLERANCE / pivot);
                left -= pivot * (own.upper - own.lower);
                // A free variable is between its bounds, so it has no flip.
                if basis.states[variable as usize] == crate::basis::State::Free {
                    left = f64::NEG_INFINITY;
                }
                if pivot > group.pivot {
                    (group.best, group.pivot) = (variable as usize, pivot);
                }
            }
            self.groups.push(group);
        }
        self.breakpoints = heap.into_vec();
        left <= demand.tolerance
    }
}
