//! Tasks, and the resources that they compete for.

pub(super) mod activity;
mod cumulative;
mod machines;
pub(super) mod neighbours;
mod no_overlap;
mod span;
mod task;

pub use cumulative::{Loading, cumulative, cumulative_with};
pub(crate) use machines::{Disjunction, machines};
pub use no_overlap::{NoOverlap, Sequencing, no_overlap, no_overlap_with};
pub use span::IntoSpan;
pub use task::{ScheduledTask, Task, alternative};
