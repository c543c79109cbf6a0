//! A sparse, bounded dual simplex in `f64`, for searches that solve nearly the same linear program at every node.
//!
//! It minimises `c · x` with bounds on each column `x[j]` and on each row `A[i] · x`. The basis, its factors and its
//! pricing weights outlive a solve, so the next one costs in proportion to what changed. Its answers hold up to
//! tolerances: a caller that needs a proof adds up the rows by [`Simplex::dual`] or [`Simplex::ray`] in safe arithmetic.
//!
//! ```
//! use cp_simplex::{Limits, Simplex, Status};
//!
//! let mut lp = Simplex::new();
//! let (x, y) = (lp.add_column(2.0, 0.0, 3.0), lp.add_column(5.0, 0.0, 3.0));
//! let demand = lp.add_row([(x, 1.0), (y, 1.0)], 4.0, f64::INFINITY);
//! assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
//! assert_eq!((lp.value(x), lp.value(y), lp.objective(), lp.dual(demand)), (3.0, 1.0, 11.0, 5.0));
//!
//! lp.set_bounds(x, 0.0, 0.0);
//! assert_eq!(lp.solve(Limits::NONE), Status::Infeasible);
//! assert_eq!(lp.ray(), [(demand, 1.0)]);
//! ```

// Inside, each row has a slack, so that `A x + s = 0`. The variables are the columns and then the slacks, all scaled.
// `solve` has the outline of the algorithm, and `dual` its main loop.
mod basis;
mod budget;
mod checkpoint;
mod dual;
mod edit;
mod lu;
mod matrix;
mod pivot;
mod primal;
mod ratio_test;
mod refresh;
mod scaling;
mod shifts;
mod solution;
mod solve;
mod sparse;

pub use checkpoint::Checkpoint;

/// A variable of the program. Columns are numbered from 0 as they are added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Column(pub u32);

impl Column {
    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A constraint of the program. Rows are numbered from 0 as they are added, and again by [`Simplex::retain_rows`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Row(pub u32);

impl Row {
    /// Its number.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// How a solve ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Status {
    /// The values and the duals are both feasible. The objective may be above the cutoff.
    Optimal,
    /// No point is feasible: see [`Simplex::ray`].
    Infeasible,
    /// The values are feasible, and the objective falls without end along [`Simplex::unbounded_direction`].
    Unbounded,
    /// The duals are feasible, and show that the objective is above the cutoff.
    Cutoff,
    /// The iterations or the work ran out, and a further call goes on. The duals are feasible for slightly perturbed
    /// costs, unless a missing bound has kept them from becoming feasible yet.
    Limit,
    /// The arithmetic broke down, even from the basis of slacks. A further call starts from that basis.
    Failed,
}

/// When one call of [`Simplex::solve`] stops early.
///
/// A column that lacks the bound that its cost asks for needs a phase 1. Each time the limits stop that, the next call
/// gives it twice as many iterations whatever they are, so that it ends.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Limits {
    /// The most iterations.
    pub iterations: u64,
    /// No iteration but the first starts after this much [work](Simplex::work).
    pub work: u64,
    /// A lower bound of the objective above this is enough.
    pub cutoff: f64,
}

impl Limits {
    /// Solves to the end.
    pub const NONE: Limits = Limits { iterations: u64::MAX, work: u64::MAX, cutoff: f64::INFINITY };
}

impl Default for Limits {
    fn default() -> Limits {
        Limits::NONE
    }
}

/// A linear program to minimise, with the basis that the last solve reached.
///
/// Its methods panic if given a [`Column`] or a [`Row`] that it does not have.
#[derive(Clone, Default)]
pub struct Simplex {
    matrix: matrix::Matrix,
    basis: basis::Basis,
    vectors: pivot::Vectors,
    ratio_test: ratio_test::RatioTest,
    elimination: lu::Elimination,
    random: shifts::Random,
    ray: Vec<(Row, f64)>,
    direction: Vec<(Column, f64)>,
    iterations: u64,
    work: u64,
}

impl Simplex {
    /// A program with no columns and no rows.
    pub fn new() -> Simplex {
        Simplex::default()
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.matrix.columns()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.matrix.rows()
    }

    /// The iterations of all solves so far.
    pub fn iterations(&self) -> u64 {
        self.iterations
    }

    /// A deterministic measure of all the time spent so far. A unit is a few nanoseconds.
    pub fn work(&self) -> u64 {
        self.work / STEPS_PER_WORK
    }
}

/// Inside, work is counted in steps of about one entry of a sparse loop.
const STEPS_PER_WORK: u64 = 3;
