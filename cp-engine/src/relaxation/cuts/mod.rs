//! Cutting planes: inequalities that every solution satisfies, and that a point of the relaxation does not.
//!
//! Floats only choose: rows, multipliers, bounds, divisors and covers. Each cut is then derived in checked integer
//! arithmetic from the rows and the root extents, so it is valid whatever the floats are. One that overflows is
//! dropped.

// What the separators share.
mod aggregation;
mod conflicts;
mod inequality;
mod rounding;
mod structure;
mod tidying;

// The separators.
mod cliques;
mod completion_times;
mod covers;
mod energy;
mod flow_covers;
mod gomory;
mod implied_bounds;
mod mir;
mod paths;
mod subtours;
mod zero_half;

#[cfg(test)]
mod tests;

use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;

use super::row::{Affine, Column, Extent, Row};
use crate::params::Params;
use inequality::Inequality;

pub(crate) use {
    cliques::cliques,
    completion_times::completion_times,
    covers::covers,
    energy::energy,
    flow_covers::flow_covers,
    gomory::gomory,
    implied_bounds::implied_bounds,
    mir::mir,
    structure::Structure,
    subtours::{Tour, subtours},
    zero_half::zero_half,
};

/// Values that are closer than this count as equal.
const TOLERANCE: f64 = 1e-6;

/// The work of one step of exact arithmetic on a term.
const EXACT_WORK: usize = 4;

/// The point to cut off, and the linear program that it solves.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a> {
    /// By column, at the root. They only tighten from one call to the next.
    pub extents: &'a [Extent],
    /// By column.
    pub values: &'a [f64],
    /// First the model's, then earlier cuts.
    pub rows: &'a [&'a Row],
    /// By row.
    pub duals: &'a [f64],
    pub model_rows: usize,
    pub params: &'a Params,
}

impl Point<'_> {
    fn extent(&self, column: Column) -> Extent {
        self.extents[column.index()]
    }

    fn value(&self, column: Column) -> f64 {
        self.values[column.index()]
    }

    fn is_fractional(&self, column: Column) -> bool {
        self.extent(column).is_integral && is_fractional(self.value(column))
    }

    /// Whether the column is continuous or has more than two values.
    fn is_wide(&self, column: Column) -> bool {
        let extent = self.extent(column);
        !extent.is_integral || inequality::width(extent).is_none_or(|width| width > 1)
    }
}

fn is_fractional(value: f64) -> bool {
    (value - value.round()).abs() > TOLERANCE
}

/// The kind of argument that a cut comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Family {
    Mir,
    Gomory,
    Cover,
    Clique,
    ZeroHalf,
    ImpliedBound,
    FlowCover,
    Subtour,
    Energy,
    CompletionTime,
}

#[cfg(test)]
impl Family {
    pub const ALL: [Family; 10] = [
        Family::Mir,
        Family::Gomory,
        Family::Cover,
        Family::Clique,
        Family::ZeroHalf,
        Family::ImpliedBound,
        Family::FlowCover,
        Family::Subtour,
        Family::Energy,
        Family::CompletionTime,
    ];
}

/// A row that the point violates. It has terms, an upper bound alone, and coefficients of moderate size.
#[derive(Clone, Debug)]
pub(crate) struct Cut {
    pub row: Row,
    pub family: Family,
}

/// What separators have found, each row once, and what that has cost.
#[derive(Debug)]
pub(crate) struct Cuts {
    pub found: Vec<Cut>,
    pub work: u64,
    /// Separators stop soon after the work reaches this.
    pub limit: u64,
    hashes: FxHashSet<u64>,
}

impl Cuts {
    pub fn new(limit: u64) -> Cuts {
        Cuts { found: Vec::new(), work: 0, limit, hashes: FxHashSet::default() }
    }

    pub fn is_exhausted(&self) -> bool {
        self.work >= self.limit
    }

    fn spend(&mut self, work: usize) {
        self.work += work as u64;
    }

    /// Takes a valid inequality, or `None` for one that overflowed. Returns whether it cuts the point off.
    fn offer(&mut self, point: &Point, family: Family, inequality: Option<Inequality>) -> bool {
        let Some(inequality) = inequality else { return false };
        self.spend(4 * EXACT_WORK * inequality.terms.len());
        let Some(row) = tidying::tidy(inequality, point) else { return false };
        if self.hashes.insert(FxBuildHasher.hash_one(&row)) {
            self.found.push(Cut { row, family });
        }
        true
    }
}

/// A cumulative resource. A disjunctive one has a capacity of 1 and demands of 1.
#[derive(Clone, Debug)]
pub(crate) struct Machine {
    pub capacity: i64,
    pub tasks: Vec<Task>,
}

/// A task on a [`Machine`]. Its numbers need hold only if it is present.
#[derive(Clone, Debug)]
pub(crate) struct Task {
    pub start: Affine,
    /// 0 or 1.
    pub presence: Affine,
    /// The least that it can be.
    pub duration: i64,
    /// The least that it can be.
    pub demand: i64,
    pub earliest_start: i64,
    pub latest_start: i64,
}

impl Task {
    fn has_energy(&self) -> bool {
        self.duration > 0 && self.demand > 0
    }

    fn is_mandatory(&self, extents: &[Extent]) -> bool {
        inequality::least_value(&self.presence, extents).is_some_and(|least| least >= 1)
    }
}
