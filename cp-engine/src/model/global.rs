//! What a global constraint is.

use std::fmt;
use std::sync::Arc;

use super::expr::{BoolNode, IntNode};
use super::{BoolExpr, ErrorKind, IntExpr, Lowering, operands};
use crate::arithmetic::IntRange;
use crate::store::{Lit, View};

/// A relation on a list of integer arguments. It holds its own constants, such as a table.
///
/// Unless it is simply posted, the engine also tests [`holds`](Global::holds) once all the arguments are fixed. So it
/// can be negated and reified with no more code, and [`post_negated`](Global::post_negated) only prunes sooner.
pub trait Global: Send + Sync + 'static {
    /// The meaning, on values.
    fn holds(&self, values: &[i64]) -> bool;

    /// Makes it hold whenever `when` is true. Any helper variable must have a value whatever the arguments are.
    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering);

    /// Makes it fail whenever `when` is true.
    fn post_negated(&self, _arguments: &[View], _when: Lit, _to: &mut Lowering) {}

    /// Whether it is known to cope with domains far wider than the declared ones.
    fn suits_any_domain(&self) -> bool {
        true
    }

    /// Refuses arguments with these ranges, if its arithmetic on them could overflow.
    ///
    /// # Errors
    /// The reason for refusing.
    fn check(&self, _ranges: &[IntRange]) -> Result<(), ErrorKind> {
        Ok(())
    }
}

impl fmt::Debug for dyn Global {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Global")
    }
}

/// `constraint` on `arguments`. It is false if an argument is undefined.
pub fn global(constraint: impl Global, arguments: impl IntoIterator<Item = IntExpr>) -> BoolExpr {
    BoolExpr::of_node(BoolNode::Global(
        Arc::new(constraint),
        operands(arguments.into_iter(), IntExpr::invalid).collect(),
    ))
}

/// A function of a list of integers, defined on all of them, that has a propagator of its own.
pub(crate) trait Derived: fmt::Debug + Send + Sync + 'static {
    /// The meaning, on values within ranges that it accepts.
    fn value(&self, values: &[i128]) -> i128;

    /// Encloses the result, unless the arithmetic on these ranges could overflow.
    fn range(&self, ranges: &[IntRange]) -> Option<IntRange>;

    /// A view that equals it, and so is within `range`.
    fn post(&self, arguments: &[View], range: IntRange, to: &mut Lowering) -> View;
}

/// `function` of `arguments`. It is undefined if an argument is.
pub(crate) fn derived(function: impl Derived, arguments: Vec<IntExpr>) -> IntExpr {
    IntExpr::of_node(IntNode::Derived(Arc::new(function), arguments.into()))
}
