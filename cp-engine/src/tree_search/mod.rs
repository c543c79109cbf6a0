//! One search of a tree: branching, learning, restarts and moves, and the parts of them that users can replace.
//!
//! With learning it is lazy clause generation (Ohrimenko, Stuckey and Codish, 2009): conflict-driven clause learning,
//! or CDCL (Marques-Silva and Sakallah, 1999), in which propagators explain their prunings as clauses.

mod branching;
mod decision;
mod event;
mod goals;
mod learners;
mod limits;
mod memory;
mod method;
mod moves;
mod node;
mod restarts;
mod search_loop;
mod stats;
mod step_view;
mod trace;

pub use branching::{
    Brancher, Greedy, MemberChoice, Phase, ScheduleOrPostpone, SetChoice, SetPhase, ValueChoice, ValueSelector,
    VariableChoice, VariableSelector,
};
pub use decision::{Decision, Operator};
pub use event::Event;
pub(crate) use goals::Aim;
pub use learners::{Backjumping, DynamicBacktracking, Learner, PathRepair, Repair};
pub(crate) use limits::Limits;
pub use limits::{Limit, StopHandle};
pub(crate) use memory::Kept;
pub use memory::Memory;
pub(crate) use method::Method;
pub(crate) use moves::{BranchAndCut, Reordering, Segment};
pub use moves::{
    DepthBoundedDiscrepancy, DepthFirst, ExplanationGuided, HybridBestFirst, InSequence, LimitedDiscrepancy, Lns, Move,
    Neighbourhood, Path, PropagationGuided, RandomNeighbourhood, Run, RunEnd, Step, TimeWindow,
};
pub(crate) use node::Elsewhere;
pub use node::Node;
pub use restarts::Restarts;
pub(crate) use restarts::Schedule;
pub(crate) use search_loop::{Find, Question, RealStanding, Report, Role, Start, TreeSearch, Verdict};
pub use stats::{Objective, Stats};
pub use step_view::{Culprit, StepView};
pub(crate) use trace::describe;
pub use trace::{Chain, Inference, Trace};
