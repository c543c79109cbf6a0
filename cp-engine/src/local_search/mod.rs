//! Local search on a flat model: every variable has a value, and moves change a few. It needs no trail of domains and no
//! engine, and proves nothing.
//!
//! The [`Network`] says which variables are searched, which are computed from those, and which constraints the moves keep.
//! A [`State`] keeps the violation of each other constraint up to date. A [`Walk`](walk::Walk) asks violated constraints
//! what they wish for, and makes moves of the answers.

mod bandit;
mod structures;

mod definitions;
mod network;
mod scales;

mod state;

mod walk;

mod annealing;
mod starts;
mod weighting;

mod neighbourhoods;
mod restriction;
mod rounds;

mod audit;
#[cfg(test)]
mod tests;

pub(crate) use audit::audit;
pub(crate) use bandit::Bandit;
pub(crate) use neighbourhoods::{Chooser, Neighbourhood};
pub(crate) use network::Network;
pub(crate) use restriction::Restriction;
pub(crate) use rounds::LocalSearch;
pub(crate) use starts::{FractionalPoint, Guess};
pub(crate) use state::State;
