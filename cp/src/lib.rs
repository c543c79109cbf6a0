//! Constraint programming in Rust: write a model with [`model!`], and solve it with a clause-learning engine.
//!
//! ```
//! use cp::prelude::*;
//!
//! let n = 8;
//! let queens = model! {
//!     var q: [0..n; n];
//!     all_different(&q);
//!     all_different((0..n).map(|i| q[i] + i));
//!     all_different((0..n).map(|i| q[i] - i));
//! }?;
//! assert_eq!(queens.solver().solutions().count(), 92);
//! # Ok::<(), cp::Error>(())
//! ```
//!
//! A model can also be built at run time, with no macro: see [`Model`] and [`Problem::new`].

mod inquiry;
#[doc(hidden)]
mod language;
mod outcome;
mod problem;
mod solutions;
mod solver;

pub use cp_engine::explain::{Chain, Conflict, Conflicts, Inference, Relaxation};
pub use cp_engine::{
    AnyVar, BoolExpr, BoolVar, Certainty, Domain, Error, ErrorKind, IntExpr, IntVar, Integer, Interval, IntoBoolExpr,
    IntoDomain, IntoIntExpr, IntoRealExpr, MAX_VALUE, Model, Number, Objective, Origin, RealDomain, RealExpr, RealVar,
    Snapshot, Solution, Stats, Status, Variable, all, any, constraints, count, dot, element, harness, linear, mat_mul,
    mat_vec, max, min, product, propagator, q_intersection, real_element, sum,
};
pub use inquiry::Inquiry;
pub use outcome::{Outcome, ParetoFront};
pub use problem::{FromSolution, Problem, Variables};
pub use solutions::Solutions;
pub use solver::Solver;

/// The parts of a search that can be chosen or replaced. They are given to a [`Solver`].
pub mod search {
    pub use cp_engine::search::{
        Assignment, Backjumping, Brancher, Decision, DepthBoundedDiscrepancy, DepthFirst, DynamicBacktracking, Event,
        ExplanationGuided, Greedy, HybridBestFirst, InSequence, Learner, Limit, LimitedDiscrepancy, Lns, MemberChoice,
        Memory, Monitor, Move, Neighbourhood, Node, Operator, Options, Path, PathRepair, Phase, PropagationGuided,
        RandomNeighbourhood, Repair, Restarts, Run, RunEnd, ScheduleOrPostpone, SetChoice, SetPhase, Step, StopHandle,
        TimeWindow, Trace, ValueChoice, ValueSelector, VariableChoice, VariableSelector,
    };
}

/// Ways to look at a model and its search. They are given to a [`Solver`], or come from a [`Problem`] or an [`Outcome`].
pub mod observe {
    pub use cp_report::{Effort, Gantt, Log, Profile, ProfileLine, Report, Warning, WarningKind};
}

/// The parts of the search of reals that can be chosen or replaced.
pub mod real {
    pub use cp_engine::search::real::*;
}

/// What most models need: `use cp::prelude::*;`.
pub mod prelude {
    pub use crate::constraints::*;
    pub use crate::{BoolVar, Certainty, IntVar, Interval, Model, Outcome, Problem, RealVar, Status, model};
    pub use crate::{all, any, count, dot, mat_mul, mat_vec, max, min, product, q_intersection, sum};
}

/// What generated code calls. None of it is public API.
#[doc(hidden)]
pub mod __private {
    pub use cp_engine::Names;
    pub use cp_engine::constraints::IntoSetExpr;
    pub use cp_engine::search::Assignment;
    pub use cp_engine::shape::Relation;
    pub use cp_macros::compile;

    pub use crate::language::*;
    pub use crate::{BoolVar, Error, FromSolution, IntoBoolExpr, IntoIntExpr, IntoRealExpr, Model, Problem, Solution};
}

/// Builds a model. An expression in it means what it means in Rust, except that it may hold unknowns, and that
/// arithmetic on unknowns never wraps. The manual's language page is the full reference.
///
/// Statements give a `Result` of a [`Problem`], whose solutions have a field for each top-level `var`:
///
/// ```
/// use cp::prelude::*;
///
/// let problem = model! {
///     var x, y: 0..=9;
///     x * y == 12;
///     minimize x + y;
/// }?;
/// assert_eq!(problem.solve().solution().map(|best| best.x + best.y), Some(7));
/// # Ok::<(), cp::Error>(())
/// ```
///
/// A function names the type of its solutions. One marked `#[predicate]` or `#[function]` is for other models to call:
///
/// ```
/// use cp::prelude::*;
///
/// model! {
///     #[predicate]
///     fn apart(a: IntVar, b: IntVar, gap: u32) {
///         (a - b).abs() >= gap;
///     }
///
///     fn seats(gap: u32) -> Seats {
///         var ann, bob: 1..=4;
///         apart(ann, bob, gap);
///     }
/// }
///
/// let mut problem: Problem<Seats> = seats(3)?;
/// problem.add(model!(|seats| seats.ann < seats.bob))?;
/// assert_eq!(problem.solve().solution(), Some(&Seats { ann: 1, bob: 4 }));
/// # Ok::<(), cp::Error>(())
/// ```
///
/// # Panics
///
/// Plain Rust in a model panics where it would outside it. A predicate, function or closure written with this macro
/// panics if it is called on a thread that is not building a model, in `model!` or in [`Problem::add`].
#[macro_export]
macro_rules! model {
    ($($tokens:tt)*) => {
        $crate::__private::compile! { $crate $($tokens)* }
    };
}
