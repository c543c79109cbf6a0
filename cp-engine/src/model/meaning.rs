//! What a model knows of a global constraint or function: its meaning on values. Loading finds its propagator.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use super::expr::{BoolNode, IntNode};
use super::{BoolExpr, ErrorKind, IntExpr, operands};
use crate::arithmetic::IntRange;

/// Which global constraint it is, for the parts of the solver that know some of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Family {
    /// No two arguments are equal.
    AllDifferent,
    /// The arguments are Booleans, of which no two hold.
    AtMostOne,
    /// The arguments are Booleans, of which just one holds.
    ExactlyOne,
    /// A user's propagator. It may only suit the declared domains, and is run only by a search.
    Custom,
    /// Two sets are disjoint. Loading draws conclusions from several of these, even from those that are sure to hold.
    Disjoint,
    /// Any other, by its name in the catalogue.
    Other(&'static str),
}

impl From<&'static str> for Family {
    fn from(name: &'static str) -> Family {
        Family::Other(name)
    }
}

impl Family {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Family::AllDifferent => "all_different",
            Family::AtMostOne => "at_most_one",
            Family::ExactlyOne => "exactly_one",
            Family::Disjoint => "disjoint",
            Family::Custom => "custom",
            Family::Other(name) => name,
        }
    }
}

pub(crate) trait Meaning: Any + Send + Sync {
    fn family(&self) -> Family;

    fn holds(&self, values: &[i64]) -> bool;

    /// Refuses arguments with these ranges, if its arithmetic on them could overflow.
    fn check(&self, ranges: &[IntRange]) -> Result<(), ErrorKind>;
}

/// A function of a list of integers that is defined on all of them.
pub(crate) trait FunctionMeaning: Any + Send + Sync {
    fn name(&self) -> &'static str;

    fn value(&self, values: &[i128]) -> i128;

    /// Encloses the result, unless the arithmetic on these ranges could overflow.
    fn range(&self, ranges: &[IntRange]) -> Option<IntRange>;
}

impl fmt::Debug for dyn Meaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.family().name())
    }
}

impl fmt::Debug for dyn FunctionMeaning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

impl BoolExpr {
    pub(crate) fn of_global(meaning: Arc<dyn Meaning>, arguments: impl Iterator<Item = IntExpr>) -> BoolExpr {
        BoolExpr::of_node(BoolNode::Global(meaning, operands(arguments, IntExpr::invalid).collect()))
    }
}

impl IntExpr {
    pub(crate) fn of_function(meaning: Arc<dyn FunctionMeaning>, arguments: Vec<IntExpr>) -> IntExpr {
        IntExpr::of_node(IntNode::Derived(meaning, arguments.into()))
    }
}
