//! Chooses the entering variable of the dual simplex: the bound-flipping ratio test, with the tolerances of Harris.
//!
//! As the dual step grows, reduced costs reach zero one after another. The step can pass such a breakpoint if its
//! variable flips to its other bound, which uses up some of the leaving variable's violation. Selection finds the
//! breakpoint that uses up the last of it, so the test takes linear time however many flips and ties there are.

use crate::basis::{Basis, State};
use crate::sparse::Sparse;

/// How far a reduced cost may be pushed past zero for the sake of a larger pivot.
const HARRIS_TOLERANCE: f64 = 1e-7;

/// A shorter step is better than a pivot below this share of the largest one passed, or of 1.
const GOOD_PIVOT: f64 = 0.1;

#[derive(Clone, Copy)]
struct Breakpoint {
    variable: usize,
    /// The step at which its reduced cost is zero.
    ratio: f64,
    /// The size of its entry in the row.
    pivot: f64,
    /// How much of the violation its flip uses up.
    relief: f64,
}

impl Breakpoint {
    /// Whether a step this long needs its flip.
    fn is_passed_by(&self, step: f64) -> bool {
        (step - self.ratio) * self.pivot > HARRIS_TOLERANCE
    }

    /// The longest step that does not.
    fn reach(&self) -> f64 {
        self.ratio + HARRIS_TOLERANCE / self.pivot
    }
}

/// What the leaving variable asks of the others.
#[derive(Clone, Copy)]
pub struct Demand {
    /// 1 if it is above its upper bound, and -1 if it is below its lower.
    pub sign: f64,
    pub violation: f64,
    pub tolerance: f64,
}

#[derive(Clone, Default)]
pub struct RatioTest {
    breakpoints: Vec<Breakpoint>,
    /// The variables that go to their other bound.
    pub flips: Vec<u32>,
}

impl RatioTest {
    /// The entering variable. There is none if those with an entry above `least` cannot meet the demand together.
    pub fn run(&mut self, basis: &Basis, row: &Sparse, demand: Demand, least: f64, work: &mut u64) -> Option<usize> {
        let needed = demand.violation - demand.tolerance;
        self.collect(basis, row, demand.sign, needed, least);
        *work += 3 * row.count() + 12 * self.breakpoints.len() as u64;
        let last = self.select(needed)?;
        let entering = self.choose(last)?;
        let passed = self.breakpoints[..last].iter().filter(|own| own.is_passed_by(entering.ratio));
        self.flips.clear();
        self.flips.extend(passed.map(|own| own.variable as u32));
        Some(entering.variable)
    }

    /// Finds the breakpoints, but not those beyond one that gives the `needed` relief alone.
    fn collect(&mut self, basis: &Basis, row: &Sparse, sign: f64, needed: f64, least_pivot: f64) {
        self.breakpoints.clear();
        let (states, reduced_costs) = (&basis.states[..], &basis.reduced_costs[..]);
        let mut longest = f64::INFINITY;
        for (variable, entry) in row.iter() {
            // Half of all entries have the wrong sign, so the test that fails nearly always comes first.
            if reduced_costs[variable].abs() > longest * entry.abs() {
                continue;
            }
            let pivot = states[variable].along(sign * entry);
            if pivot > least_pivot {
                let (own, ratio) = (&basis.variables[variable], reduced_costs[variable] / (sign * entry));
                // A free variable is between its bounds, so it has no flip.
                let range = if states[variable] == State::Free { f64::INFINITY } else { own.upper - own.lower };
                let ratio = if ratio > 0.0 { ratio } else { 0.0 };
                let breakpoint = Breakpoint { variable, ratio, pivot, relief: pivot * range };
                if breakpoint.relief >= needed {
                    longest = longest.min(breakpoint.reach());
                }
                self.breakpoints.push(breakpoint);
            }
        }
        self.breakpoints.retain(|own| own.ratio <= longest);
    }

    /// The place of the breakpoint at which the relief adds up to `needed`. It moves the earlier ones before it.
    fn select(&mut self, mut needed: f64) -> Option<usize> {
        let (mut start, mut end, mut found) = (0, self.breakpoints.len(), None);
        while start < end {
            // Most steps pass few breakpoints.
            let middle = start + (end - start) / 8;
            // The bits of a float that is not negative sort as it does.
            self.breakpoints[start..end].select_nth_unstable_by_key(middle - start, |own| own.ratio.to_bits());
            let relief: f64 = self.breakpoints[start..=middle].iter().map(|own| own.relief).sum();
            if relief >= needed {
                (end, found) = (middle, Some(middle));
            } else {
                (start, needed) = (middle + 1, needed - relief);
            }
        }
        found
    }

    /// The largest pivot among the breakpoints that tie with the one at `last`, or else the last good one before.
    fn choose(&self, last: usize) -> Option<Breakpoint> {
        let longest = self.breakpoints[last..].iter().map(Breakpoint::reach).fold(f64::INFINITY, f64::min);
        let within = self.breakpoints.iter().filter(|own| own.ratio <= longest);
        let ties = within.clone().filter(|own| !own.is_passed_by(self.breakpoints[last].ratio));
        let best = ties.max_by_key(|own| own.pivot.to_bits())?;
        if best.pivot >= GOOD_PIVOT {
            return Some(*best);
        }
        let good = GOOD_PIVOT * within.clone().map(|own| own.pivot).fold(0.0, f64::max).min(1.0);
        let earlier = || within.filter(|own| own.pivot >= good).max_by_key(|own| own.ratio.to_bits());
        Some(best).filter(|best| best.pivot >= good).or_else(earlier).copied()
    }
}
