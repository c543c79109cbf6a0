//! The contractors that come with the solver.

mod combinations;
mod shaving;
mod x_newton;

pub use combinations::{Composition, Fixpoint, QIntersection};
pub use shaving::{Acid, Shaving};
pub use x_newton::XNewton;

use super::elimination::Elimination;
use super::linear::Linear;
use super::{Contractor, Empty, Region};

/// Narrows by each constraint, forward and backward through its expression (Benhamou and others, 1999).
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Hc4 {
    share: f64,
}

impl Default for Hc4 {
    fn default() -> Hc4 {
        Hc4::new()
    }
}

impl Hc4 {
    /// It goes on while a variable loses a tenth of its width.
    pub fn new() -> Hc4 {
        Hc4 { share: 0.1 }
    }

    /// Goes on while a variable loses this `share` of its width.
    pub fn until(self, share: f64) -> Hc4 {
        Hc4 { share }
    }
}

impl Contractor for Hc4 {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        region.space.system.propagate(&mut region.bounds, region.changed.take(), self.share).ok_or(Empty)
    }
}

/// One step of interval Newton on the equations, preconditioned as Hansen and Sengupta do. Near a regular root each
/// step doubles the correct digits. It costs the cube of the number of equations, and does nothing beyond about 700.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
#[non_exhaustive]
pub struct Newton;

impl Newton {
    /// The contractor.
    pub fn new() -> Newton {
        Newton
    }
}

impl Contractor for Newton {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        let (system, bounds) = (&mut region.space.system, &mut region.bounds);
        let linear = Linear::new(system, &system.equations().collect::<Vec<_>>(), bounds);
        region.changed = None;
        // One row with wide slopes spoils every combination that it is in, so the straight ones also go alone.
        for linear in linear.straight_part().iter().chain([&linear]) {
            let is_square = linear.rows.len() >= system.unknowns.len();
            let weight = |real: usize| if is_square { 1.0 } else { bounds[real].width() };
            if let Some(elimination) = Elimination::new(system, &linear.rows, weight) {
                elimination.narrow(linear, bounds).ok_or(Empty)?;
            }
        }
        Ok(())
    }
}
