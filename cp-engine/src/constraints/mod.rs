//! The global constraints. Each is a Boolean expression, so it can be posted, negated or reified.

mod amount;
mod automata;
mod backoff;
mod channelling;
mod choices;
mod counting;
mod decomposition;
mod difference;
mod extension;
mod graphs;
#[cfg(test)]
mod growth;
mod intake;
mod lazy;
mod logic;
mod order;
mod packing;
mod routing;
mod scheduling;
mod sets;
mod statistics;
mod throttle;

pub use amount::Amount;
pub use automata::*;
pub use channelling::*;
pub use counting::*;
pub use difference::*;
pub use extension::*;
pub use graphs::*;
pub use logic::*;
pub use order::*;
pub use packing::*;
pub use routing::*;
pub use scheduling::*;
pub use sets::*;
pub use statistics::*;

/// How much a propagator removes. A stronger level costs more in each node, and may need far fewer nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Consistency {
    /// It acts only on variables that are fixed.
    Value,
    /// Each bound is part of a solution, if the other variables may take any value between their bounds.
    Bounds,
    /// Each value is part of a solution.
    Domain,
}
