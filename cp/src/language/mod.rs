//! What the code that `model!` generates calls.
//!
//! The macro finds the [`Kind`] of each operand, joins those of one operation into its *mode*, and passes each operand
//! through a trait that takes the mode. In the mode [`Known`] every such trait is the identity, so rustc sees the
//! user's own operator on the user's own types. A missing impl is a mistake in the model, and the trait's
//! `on_unimplemented` text is the message for it.
//!
//! Each method takes the operand after the kinds. Given the operand first, rustc would pick the one impl that fits it,
//! and then complain about the kinds.

mod annotation;
mod assignment;
mod choice;
mod comparison;
mod context;
mod declaration;
mod filter;
mod graph;
mod index;
mod key;
mod kind;
mod known;
mod logic;
mod loops;
mod membership;
mod number;
mod real;
mod selection;
mod set;
mod stored;
mod task;
mod term;
mod total;

pub use annotation::*;
pub use assignment::*;
pub use choice::*;
pub use comparison::*;
pub use context::*;
pub use declaration::*;
pub use filter::*;
pub use graph::*;
pub use index::*;
pub use key::*;
pub use kind::*;
pub use known::*;
pub use logic::*;
pub use loops::*;
pub use membership::*;
pub use number::*;
pub use real::*;
pub use selection::*;
pub use set::*;
pub use stored::*;
pub use task::*;
pub use term::*;
pub use total::*;
