//! Search, and the parts of it that users can replace.

mod assignment;
mod branching;
mod cubes;
mod decision;
mod driver;
mod goals;
mod learners;
mod limits;
mod memory;
mod monitor;
mod moves;
mod node;
pub(crate) mod observer;
mod options;
mod part;
pub mod real;
mod restarts;
mod results;
pub(crate) mod scene;
mod team;
pub(crate) mod trace;
pub(crate) mod worker;

pub use assignment::Assignment;
pub use branching::{
    Brancher, Greedy, MemberChoice, Phase, ScheduleOrPostpone, SetChoice, SetPhase, ValueChoice, ValueSelector,
    VariableChoice, VariableSelector,
};
pub use decision::{Decision, Operator};
pub use driver::Search;
pub use learners::{Backjumping, DynamicBacktracking, Learner, PathRepair, Repair};
pub use limits::{Limit, StopHandle};
pub use memory::Memory;
pub use monitor::{Event, Monitor};
pub use moves::{
    DepthBoundedDiscrepancy, DepthFirst, ExplanationGuided, HybridBestFirst, InSequence, LimitedDiscrepancy, Lns, Move,
    Neighbourhood, Path, PropagationGuided, RandomNeighbourhood, Run, RunEnd, Step, TimeWindow,
};
pub use node::Node;
use observer::Listener;
pub use options::Options;
pub use restarts::Restarts;
pub use results::{Objective, Snapshot, Solution, Stats, Status};
use scene::Scene;
pub use trace::Trace;

#[cfg(test)]
pub(crate) mod tests;
