//! The search of the real variables, once the integers are fixed, and the parts of it that users can replace.

mod bisection;
mod contractors;
mod elimination;
mod explorer;
mod gap;
mod linear;
mod phase;
mod probe;
mod proof;
mod region;
mod relaxation;
#[cfg(test)]
mod tests;

pub use bisection::Bisection;
pub use contractors::{Acid, Composition, Fixpoint, Hc4, Newton, QIntersection, Shaving, XNewton};
pub(crate) use explorer::{Advance, Explorer, Found, Goal, Settings};
pub(crate) use gap::Gap;
#[doc(hidden)]
pub use phase::{RealChoice, RealPhase};
pub use region::{Contractor, Empty, Region};
