//! Contractors that are made of others.

use crate::part::{Part, part};
use crate::real::boxes::{Contractor, Empty, Region};
use crate::real::functions::has_shrunk;
use crate::real::interval::Interval;

/// What [`Contractor::then`] gives.
#[derive(Clone, Debug)]
#[must_use]
pub struct Composition<A, B>(pub(in crate::real::boxes) A, pub(in crate::real::boxes) B);

impl<A: Contractor, B: Contractor> Contractor for Composition<A, B> {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        self.0.contract(region)?;
        self.1.contract(region)
    }
}

/// What [`Contractor::fixpoint`] gives.
#[derive(Clone, Debug)]
#[must_use]
pub struct Fixpoint<C>(pub(in crate::real::boxes) C, pub(in crate::real::boxes) f64);

impl<C: Contractor> Contractor for Fixpoint<C> {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        for _ in 0..region.space.system.params.real_fixpoint_rounds {
            let before = region.bounds.clone();
            self.0.contract(region)?;
            let gains = |(real, old): (usize, &Interval)| {
                old.width() > region.space.domains[real].precision && has_shrunk(*old, region.bounds[real], self.1)
            };
            if !before[..region.space.domains.len()].iter().enumerate().any(gains) || region.is_stopped() {
                break;
            }
        }
        Ok(())
    }
}

/// Keeps what at least so many of its contractors keep, each working alone. So the others may be wrong.
#[derive(Clone, Debug)]
#[must_use]
pub struct QIntersection {
    count: usize,
    contractors: Vec<Part<dyn Contractor>>,
}

impl QIntersection {
    /// It has no contractor yet.
    pub fn new(count: usize) -> QIntersection {
        QIntersection { count, contractors: Vec::new() }
    }

    /// Adds a contractor.
    pub fn with(mut self, contractor: impl Contractor + Clone + 'static) -> QIntersection {
        self.contractors.push(part!(contractor));
        self
    }
}

impl Contractor for QIntersection {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        let (whole, changed, mut boxes) = (region.bounds.clone(), region.changed, Vec::new());
        for contractor in &mut self.contractors {
            region.changed = changed;
            let kept = contractor.contract(region).is_ok();
            boxes.extend(Some(std::mem::replace(&mut region.bounds, whole.clone())).filter(|_| kept));
        }
        region.changed = None;
        for (dimension, bound) in region.bounds.iter_mut().enumerate() {
            let shared = Interval::shared_by(self.count, boxes.iter().map(|own| own[dimension]));
            *bound = bound.meet(shared).non_empty().ok_or(Empty)?;
        }
        Ok(())
    }
}
