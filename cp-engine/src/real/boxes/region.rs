//! What a contractor is, and what it works on.

use std::collections::HashMap;

use super::{Composition, Fixpoint, QIntersection};
use crate::fault::{Cause, Fault};
use crate::handles::{Handle, RealVar};
use crate::kernel::propagation::Budget;
use crate::real::functions::System;
use crate::real::interval::Interval;
use crate::real::{Certainty, RealDomain};

/// The region holds no solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Empty;

/// Narrows a region without losing a solution. A closure `|region: &mut Region| -> Result<(), Empty>` is one.
pub trait Contractor: Send + Sync {
    /// Narrows `region`.
    ///
    /// # Errors
    /// If it holds no solution.
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty>;

    /// This, and then `next` on what is left.
    fn then<C: Contractor>(self, next: C) -> Composition<Self, C>
    where
        Self: Sized,
    {
        Composition(self, next)
    }

    /// The hull of what this and `other` each leave.
    fn union(self, other: impl Contractor + Clone + 'static) -> QIntersection
    where
        Self: Sized + Clone + 'static,
    {
        QIntersection::new(1).with(self).with(other)
    }

    /// This, again and again while some variable loses `share` of its width.
    fn fixpoint(self, share: f64) -> Fixpoint<Self>
    where
        Self: Sized,
    {
        Fixpoint(self, share)
    }
}

impl<F: FnMut(&mut Region) -> Result<(), Empty> + Send + Sync> Contractor for F {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        self(region)
    }
}

/// The real variables of a model, and its real constraints.
pub(super) struct Space {
    pub system: System,
    pub domains: Vec<RealDomain>,
    places: HashMap<Handle, usize>,
}

impl Space {
    pub fn new(reals: &[(RealVar, RealDomain)], system: System) -> Space {
        let places = reals.iter().enumerate().map(|(place, (var, _))| (var.0, place)).collect();
        Space { system, domains: reals.iter().map(|real| real.1).collect(), places }
    }

    /// The dimension of `x`, if it is a declared real of this model.
    pub fn place(&self, x: RealVar) -> Option<usize> {
        self.places.get(&x.0).copied()
    }

    /// Whether there are as many equations as variables that can vary, so that solutions are likely to be isolated.
    pub fn is_square(&self) -> bool {
        let varying = self.system.unknowns.iter().filter(|real| !self.domains[**real].outer.is_point());
        self.system.equations().count() == varying.count()
    }

    /// The certainty of a small box that is neither proved nor ruled out.
    pub fn undecided(&self) -> Certainty {
        if self.system.has_equations() { Certainty::Unproved } else { Certainty::Boundary }
    }

    /// Whether each point of `bounds` is sure to be within the domains.
    pub fn admits(&self, bounds: &[Interval]) -> bool {
        self.system.unknowns.iter().all(|&real| bounds[real].is_subset(self.domains[real].inner))
    }
}

/// A box that may hold solutions: an interval for each real variable. The integers are fixed.
///
/// It has only the declared reals of its own model. Using any other stops the search with an
/// [error](crate::Search::error); until then it reads as unbounded.
pub struct Region<'a> {
    pub(super) bounds: Vec<Interval>,
    pub(super) space: &'a mut Space,
    pub(super) budget: &'a mut Budget,
    pub(super) fault: &'a Fault,
    /// The one dimension that has changed since HC4 last ran, if that is known.
    pub(super) changed: Option<usize>,
}

impl Region<'_> {
    fn place(&self, x: RealVar) -> Option<usize> {
        let place = self.space.place(x);
        if place.is_none() {
            self.fault.note(Cause::MissingVariable(x.0));
        }
        place
    }

    /// The bounds of `x`.
    pub fn get(&self, x: RealVar) -> Interval {
        self.place(x).map_or(Interval::ENTIRE, |place| self.bounds[place])
    }

    /// Keeps `x` within `bounds`.
    ///
    /// # Errors
    /// If nothing is left.
    pub fn narrow(&mut self, x: RealVar, bounds: Interval) -> Result<(), Empty> {
        let Some(place) = self.place(x) else { return Ok(()) };
        self.bounds[place] = self.bounds[place].meet(bounds).non_empty().ok_or(Empty)?;
        self.changed = None;
        Ok(())
    }

    /// Whether the search has been stopped, so that a long contraction should end as it is.
    pub fn is_stopped(&mut self) -> bool {
        self.budget.spend(1 + std::mem::take(&mut self.space.system.work));
        self.budget.is_check_due() && self.budget.is_spent()
    }
}
