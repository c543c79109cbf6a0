//! All that a solve changes: which variables are basic, and the values and reduced costs that follow from that.

use crate::lu::Lu;
use crate::scaling::power_of_two;
use crate::sparse::IndexSet;

/// How far a value may be beyond its bound, both scaled and unscaled.
const PRIMAL_TOLERANCE: f64 = 1e-7;

/// Scaling does not make the primal tolerance finer than this.
const FINEST_TOLERANCE: f64 = 1e-9;

/// The rounding error that a value may have, as a share of its size.
pub const RELATIVE_ERROR: f64 = 1e-13;

/// How far a reduced cost may have the wrong sign.
pub const DUAL_TOLERANCE: f64 = 1e-9;

/// A bound beyond this drowns the other values in a sum. So it counts as missing, until a pivot or a flip needs it.
const FAR: f64 = 1e9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Basic,
    AtLower,
    AtUpper,
    Fixed,
    /// Not basic, and at zero between its bounds.
    Free,
}

impl State {
    pub fn can_enter(self) -> bool {
        !matches!(self, State::Basic | State::Fixed)
    }

    /// The size of `rate`, if the variable can move in the direction of its sign, and else at most zero.
    #[inline]
    pub fn along(self, rate: f64) -> f64 {
        // A table, as a branch here is taken at random.
        static SIGNS: [(f64, f64); 5] = [(0.0, 0.0), (1.0, 0.0), (0.0, -1.0), (0.0, 0.0), (1.0, -1.0)];
        let (up, down) = SIGNS[self as usize];
        let (up, down) = (up * rate, down * rate);
        if up > down { up } else { down }
    }
}

/// A column or a slack, scaled.
#[derive(Clone, Copy)]
pub struct Variable {
    pub lower: f64,
    pub upper: f64,
    pub value: f64,
    pub tolerance: f64,
    /// If it is basic, the squared norm of its row of `B⁻¹`: its dual steepest edge weight.
    pub weight: f64,
    pub cost: f64,
    /// What is added to the cost for now.
    pub shift: f64,
    /// What the value 1 stands for: a power of two, negative for a slack, which is minus its row.
    pub unit: f64,
}

impl Variable {
    pub fn new(unit: f64, lower: f64, upper: f64) -> Variable {
        let mut variable =
            Variable { lower, upper, value: 0.0, tolerance: 0.0, weight: 1.0, cost: 0.0, shift: 0.0, unit: 1.0 };
        variable.set_unit(unit);
        variable
    }

    pub fn set_unit(&mut self, unit: f64) {
        let ((lower, upper), ratio) = (self.bounds(), unit / self.unit);
        (self.value, self.cost, self.unit) = (self.value / ratio, self.cost * ratio, unit);
        self.tolerance = (PRIMAL_TOLERANCE / unit.abs()).clamp(FINEST_TOLERANCE, PRIMAL_TOLERANCE);
        self.set_bounds(lower, upper);
    }

    /// Its bounds, unscaled.
    pub fn bounds(&self) -> (f64, f64) {
        let (a, b) = (self.lower * self.unit, self.upper * self.unit);
        if self.unit > 0.0 { (a, b) } else { (b, a) }
    }

    pub fn set_bounds(&mut self, lower: f64, upper: f64) {
        let (a, b) = (lower / self.unit, upper / self.unit);
        (self.lower, self.upper) = if self.unit > 0.0 { (a, b) } else { (b, a) };
    }

    /// Whether no number is within its bounds.
    pub fn is_empty(&self) -> bool {
        !(self.lower <= self.upper && self.lower < f64::INFINITY && self.upper > f64::NEG_INFINITY)
    }

    /// How far the value is beyond its bounds, if that is more than the tolerance.
    #[inline]
    pub fn violation(&self) -> Option<f64> {
        let (below, above) = (self.lower - self.value, self.value - self.upper);
        let violation = if below > above { below } else { above };
        (violation > self.tolerance + RELATIVE_ERROR * self.value.abs()).then_some(violation)
    }

    pub fn has_near_lower(&self) -> bool {
        self.lower > -FAR
    }

    pub fn has_near_upper(&self) -> bool {
        self.upper < FAR
    }

    pub fn is_boxed(&self) -> bool {
        self.has_near_lower() && self.has_near_upper()
    }

    /// Where it rests outside the basis: where `reduced_cost` is feasible if it can be, and else where it was.
    pub fn resting_state(&self, state: State, reduced_cost: f64) -> State {
        let (wants_lower, wants_upper) = (reduced_cost > DUAL_TOLERANCE, reduced_cost < -DUAL_TOLERANCE);
        let lower_fits = self.has_near_lower() || (wants_lower && self.value == self.lower);
        let upper_fits = self.has_near_upper() || (wants_upper && self.value == self.upper);
        let was_up = state == State::AtUpper || self.value >= self.upper;
        if self.lower == self.upper {
            State::Fixed
        } else if upper_fits && (wants_upper || !lower_fits || (was_up && !wants_lower)) {
            State::AtUpper
        } else if lower_fits {
            State::AtLower
        } else {
            State::Free
        }
    }

    pub fn value_at(&self, state: State) -> f64 {
        match state {
            State::Basic => self.value,
            State::AtLower | State::Fixed => self.lower,
            State::AtUpper => self.upper,
            State::Free => 0.0,
        }
    }
}

/// What edits have put out of date, beyond the variables in `Basis::unsettled`.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stale {
    Nothing,
    Duals,
    #[default]
    Factors,
}

#[derive(Clone, Default)]
pub struct Basis {
    pub variables: Vec<Variable>,
    pub states: Vec<State>,
    /// For the shifted costs. That of a fixed column is not kept up to date.
    pub reduced_costs: Vec<f64>,
    /// The basic variable at each position.
    pub header: Vec<u32>,
    /// The position of each basic variable.
    pub positions: Vec<u32>,
    pub lu: Lu,
    /// What the last factorisation and the values that follow from it took.
    pub refresh_work: u64,
    pub stale: Stale,
    /// Has all the basic variables that violate a bound.
    pub infeasible: IndexSet,
    /// Has all the variables whose bounds changed, or whose reduced cost may have the wrong sign.
    pub unsettled: IndexSet,
    /// Has all the variables with a shift.
    pub shifted: IndexSet,
    /// How many variables have no value within their bounds.
    pub empty: usize,
    /// Of the costs without their shifts.
    pub objective: f64,
    /// The binary logarithm of what a cost of 1 stands for.
    pub cost_exponent: i32,
    /// The sizes of the updates since the values were computed afresh, added up. Their error is in proportion.
    pub primal_drift: f64,
    /// The same for the reduced costs. It is infinite if the factors themselves have shown an error.
    pub dual_drift: f64,
    /// The degenerate iterations since the costs were last perturbed or optimal.
    pub stalls: u32,
    /// The iterations that phase 1 may take despite the limits. A new start can undo some, so each stop doubles them.
    pub overtime: u64,
    /// Whether the primal simplex has more to do, and nothing has changed since it stopped.
    pub is_in_primal: bool,
}

impl Basis {
    pub fn cost_unit(&self) -> f64 {
        power_of_two(self.cost_exponent)
    }

    /// Whether each variable outside the basis has the value that its state says.
    pub fn is_at_rest(&self) -> bool {
        let mut unsettled = self.unsettled.members().iter().map(|&index| index as usize);
        unsettled.all(|index| self.variables[index].value == self.variables[index].value_at(self.states[index]))
    }

    pub fn count_empty(&mut self) {
        self.empty = self.variables.iter().filter(|variable| variable.is_empty()).count();
    }

    /// How far the reduced cost of a variable has the wrong sign, if it is positive.
    #[inline]
    pub fn dual_violation(&self, variable: usize) -> f64 {
        self.states[variable].along(-self.reduced_costs[variable])
    }

    /// Moves a variable alone. The caller moves the basic ones to match.
    pub fn move_to(&mut self, variable: usize, value: f64) -> f64 {
        let own = &mut self.variables[variable];
        let change = value - std::mem::replace(&mut own.value, value);
        self.objective += own.cost * change;
        self.primal_drift += change.abs();
        change
    }
}
