//! A linear program in integers, of which every solution of the model is a point.

use super::cuts::{Machine, Tour};
use super::row::{Affine, Column, Extent, Row};
use super::subject::Subject;

/// When a row is in the simplex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Presence {
    /// From the start.
    Always,
    /// Only once it has been violated.
    Lazy,
    /// From the start, and it defines this column, whose bounds then follow from the other rows.
    Defining(Column),
}

/// `terms + constant <= divisor * cost`. With no cost to minimise, all are zero.
#[derive(Clone, Debug, Default)]
pub(crate) struct Objective {
    pub terms: Vec<(Column, i64)>,
    pub constant: i128,
    pub divisor: i128,
}

#[derive(Default)]
pub(crate) struct Program {
    /// By column.
    pub subjects: Vec<Subject>,
    pub extents: Vec<Extent>,
    pub rows: Vec<(Row, Presence)>,
    pub objective: Objective,
    pub tours: Vec<Tour>,
    /// Each with what is no less than the end of any of its tasks, if that is known.
    pub machines: Vec<(Machine, Option<Affine>)>,
}

impl Program {
    pub fn add_column(&mut self, subject: Subject, extent: Extent) -> Column {
        self.subjects.push(subject);
        self.extents.push(extent);
        Column(self.subjects.len() as u32 - 1)
    }

    /// The expressions that cuts are made from, besides the rows.
    pub fn structures(&mut self) -> impl Iterator<Item = &mut Affine> {
        let arcs = self.tours.iter_mut().flat_map(|tour| &mut tour.arcs).map(|arc| &mut arc.2);
        arcs.chain(self.machines.iter_mut().flat_map(|(machine, makespan)| {
            machine.tasks.iter_mut().flat_map(|task| [&mut task.start, &mut task.presence]).chain(makespan)
        }))
    }
}

/// The least and the greatest sum of `terms`. Each is `None` if there is none, or if it is huge.
pub(super) fn activity(terms: &[(Column, i64)], extents: &[Extent]) -> [Option<i128>; 2] {
    [false, true].map(|is_most| {
        terms.iter().try_fold(0_i128, |total, &(column, coefficient)| {
            let extent = extents[column.index()];
            let end = if (coefficient > 0) == is_most { extent.upper } else { extent.lower };
            total.checked_add(i128::from(coefficient) * i128::from(end?))
        })
    })
}

impl Row {
    /// The row with no fixed column and no side that always holds. It is `None` if no side is left.
    pub(super) fn simplified(mut self, extents: &[Extent]) -> Option<Row> {
        let mut fixed = Vec::new();
        self.terms.retain(|&term| {
            let Extent { lower, upper, .. } = extents[term.0.index()];
            let is_fixed = lower.is_some() && lower == upper;
            fixed.extend(is_fixed.then_some(term));
            !is_fixed
        });
        let (shift, [least, most]) = (activity(&fixed, extents)[0]?, activity(&self.terms, extents));
        let shifted = |side: Option<i64>| i64::try_from(i128::from(side?).checked_sub(shift)?).ok();
        (self.lower, self.upper) = (shifted(self.lower), shifted(self.upper));
        let needs_lower = self.lower.is_some_and(|lower| least.is_none_or(|least| least < lower.into()));
        let needs_upper = self.upper.is_some_and(|upper| most.is_none_or(|most| most > upper.into()));
        // An equation stays one, as it may define a column.
        if !self.is_equation() {
            (self.lower, self.upper) = (self.lower.filter(|_| needs_lower), self.upper.filter(|_| needs_upper));
        }
        (needs_lower || needs_upper).then_some(self)
    }

    pub(super) fn is_equation(&self) -> bool {
        self.lower.is_some() && self.lower == self.upper
    }

    pub(super) fn coefficient(&self, column: Column) -> i64 {
        self.terms.binary_search_by_key(&column, |term| term.0).map_or(0, |at| self.terms[at].1)
    }

    /// The terms, less `side`.
    pub(super) fn less(&self, side: i64) -> Affine {
        let terms = self.terms.iter().map(|&(column, coefficient)| (column, coefficient.into()));
        Affine { terms: terms.collect(), constant: -i128::from(side) }
    }
}
