//! The engine of cp: a constraint solver that learns. Most users want the crate `cp`, which is built on this one.
//!
//! ```
//! use std::sync::Arc;
//! use cp_engine::{Model, Options, Search};
//!
//! let mut model = Model::new();
//! let (x, y) = (model.int_var(1..=9), model.int_var(1..=9));
//! model.post((x * y).eq(12));
//! model.minimize(2 * x + y);
//!
//! let mut search = Search::new(Arc::new(model), Options::default())?;
//! let best = std::iter::from_fn(|| search.next_solution()).last().expect("there is a solution");
//! assert_eq!(2 * best.int(x)? + best.int(y)?, 10);
//! # Ok::<(), cp_engine::Error>(())
//! ```

// Each module imports only those above it.
mod accounts;
mod arithmetic;
mod graph;
mod handles;
mod params;
mod part;

mod fault;
mod kernel;

mod real;

mod rational;

mod model;

mod violation;

mod flat;

mod flatten;

mod relaxation;

mod load;

mod unbounded;

pub mod constraints;

mod presolve;

mod local_search;

mod tree_search;

mod subsolvers;

mod portfolio;

/// Search, and the parts of it that users can replace.
pub mod search {
    pub use crate::portfolio::{Assignment, Monitor, Options, Search, Snapshot, Solution, Status};
    pub use crate::tree_search::{
        Backjumping, Brancher, Decision, DepthBoundedDiscrepancy, DepthFirst, DynamicBacktracking, Event,
        ExplanationGuided, Greedy, HybridBestFirst, InSequence, Learner, Limit, LimitedDiscrepancy, Lns, MemberChoice,
        Memory, Move, Neighbourhood, Node, Objective, Operator, Path, PathRepair, Phase, PropagationGuided,
        RandomNeighbourhood, Repair, Restarts, Run, RunEnd, ScheduleOrPostpone, SetChoice, SetPhase, Stats, Step,
        StopHandle, TimeWindow, Trace, ValueChoice, ValueSelector, VariableChoice, VariableSelector,
    };

    /// The search of the real variables, once the integers are fixed, and the parts of it that users can replace.
    pub mod real {
        pub use crate::real::boxes::*;
    }
}

pub mod explain;

pub mod harness;
#[cfg(feature = "serde")]
mod stored;

#[cfg(test)]
mod soak;

pub use arithmetic::MAX_VALUE;
#[doc(hidden)]
pub use model::real::shape as real_shape;
pub use model::{
    AnyVar, BoolExpr, BoolVar, Certainty, Domain, Error, ErrorKind, IntExpr, IntVar, Integer, IntoBoolExpr, IntoDomain,
    IntoIntExpr, IntoRealExpr, LoopValue, LoopVariables, MAX_COUNT, Model, Names, Number, Origin, RealDomain, RealExpr,
    RealVar, Variable, all, any, count, dot, element, element_nd, linear, mat_mul, mat_vec, max, min, product,
    q_intersection, real_element, real_element_nd, shape, sum,
};
pub use params::parameter_table;
pub use real::interval::Interval;
pub use search::{Objective, Options, Search, Snapshot, Solution, Stats, Status};

/// What it takes to write a propagator of your own.
pub mod propagator {
    pub use crate::arithmetic::IntRange;
    pub use crate::kernel::propagation::{
        Because, Change, Context, Cost, Explainer, Lazy, Progress, Propagator, Shared, Subscriptions, because,
    };
    pub use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};
    pub use crate::load::{Setup, Unexplained, custom};
}

/// The hooks that the crate `cp-report` is built on. This is not stable.
#[doc(hidden)]
pub mod watch {
    pub use crate::accounts::{Effort, Efforts};
    pub use crate::model::{StatementKind, Usage, VariableOutline};
    pub use crate::portfolio::{Contribution, Detail, Observer, TreeId};
    pub use crate::presolve::PresolveSummary;
    pub use crate::tree_search::{Culprit, StepView};
}

/// More of the engine's insides, for the project's benchmarks. This is not stable.
#[doc(hidden)]
pub mod extend {
    pub use crate::arithmetic::*;
    pub use crate::kernel::propagation::{
        Because, Change, Context, Cost, Engine, Explainer, Inequality, Lazy, Progress, Propagator, Shared,
        Subscriptions, because,
    };
    pub use crate::kernel::store::{Cell, Contradiction, Key, Lit, Store, Var, View};
    pub use crate::load::{Global, Lowering, global};
}
