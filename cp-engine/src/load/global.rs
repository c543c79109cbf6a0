//! What a global constraint is: a meaning, and a way to post it.
//!
//! A model holds only the meaning, so that it need not know of engines. The rest travels inside it, and is taken out here.

use std::any::Any;
use std::sync::Arc;

use super::Lowering;
use crate::arithmetic::IntRange;
use crate::kernel::store::{Lit, View};
use crate::model::{BoolExpr, ErrorKind, Family, FunctionMeaning, IntExpr, Meaning};
use crate::violation::{Shape, Violation};

/// A relation on a list of integer arguments. It holds its own constants, such as a table.
///
/// Unless it is simply posted, the engine also tests [`holds`](Global::holds) once all the arguments are fixed. So it
/// can be negated and reified with no more code, and [`post_negated`](Global::post_negated) only prunes sooner.
pub trait Global: Send + Sync + 'static {
    /// Which constraint it is.
    fn family(&self) -> Family {
        Family::Custom
    }

    /// The meaning, on values.
    fn holds(&self, values: &[i64]) -> bool;

    /// Makes it hold whenever `when` is true. Any helper variable must have a value whatever the arguments are.
    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering);

    /// Makes it fail whenever `when` is true.
    fn post_negated(&self, _arguments: &[View], _when: Lit, _to: &mut Lowering) {}

    /// How far it is from holding on these values. With none, a local search knows only whether it holds.
    fn violation(&self, _values: &[i64]) -> Option<Box<dyn Violation>> {
        None
    }

    /// All that it says, if there are moves that keep that true. It is given the arguments that are fixed.
    fn shape(&self, _fixed: &[Option<i64>]) -> Option<Shape> {
        None
    }

    /// Refuses arguments with these ranges, if its arithmetic on them could overflow.
    ///
    /// # Errors
    /// The reason for refusing.
    fn check(&self, _ranges: &[IntRange]) -> Result<(), ErrorKind> {
        Ok(())
    }
}

/// A function of a list of integers, defined on all of them, that has a propagator of its own.
pub(crate) trait Derived: Send + Sync + 'static {
    fn name(&self) -> &'static str;

    /// The meaning, on values within ranges that it accepts.
    fn value(&self, values: &[i128]) -> i128;

    /// Encloses the result, unless the arithmetic on these ranges could overflow.
    fn range(&self, ranges: &[IntRange]) -> Option<IntRange>;

    /// A view that equals it, and so is within `range`.
    fn post(&self, arguments: &[View], range: IntRange, to: &mut Lowering) -> View;
}

struct Postable<T: ?Sized>(Box<T>);

impl Meaning for Postable<dyn Global> {
    fn family(&self) -> Family {
        self.0.family()
    }

    fn holds(&self, values: &[i64]) -> bool {
        self.0.holds(values)
    }

    fn check(&self, ranges: &[IntRange]) -> Result<(), ErrorKind> {
        self.0.check(ranges)
    }
}

impl FunctionMeaning for Postable<dyn Derived> {
    fn name(&self) -> &'static str {
        self.0.name()
    }

    fn value(&self, values: &[i128]) -> i128 {
        self.0.value(values)
    }

    fn range(&self, ranges: &[IntRange]) -> Option<IntRange> {
        self.0.range(ranges)
    }
}

pub(super) fn postable<T: ?Sized + 'static>(meaning: &dyn Any) -> &T {
    &meaning.downcast_ref::<Postable<T>>().expect("every meaning is made in this file").0
}

/// The constraint that has this meaning.
pub(crate) fn global_of(meaning: &dyn Meaning) -> &dyn Global {
    postable::<dyn Global>(meaning)
}

pub(crate) fn meaning(constraint: impl Global) -> Arc<dyn Meaning> {
    Arc::new(Postable::<dyn Global>(Box::new(constraint)))
}

/// `constraint` on `arguments`. It is false if an argument is undefined.
pub fn global(constraint: impl Global, arguments: impl IntoIterator<Item = IntExpr>) -> BoolExpr {
    BoolExpr::of_global(meaning(constraint), arguments.into_iter())
}

/// `function` of `arguments`. It is undefined if an argument is.
pub(crate) fn derived(function: impl Derived, arguments: Vec<IntExpr>) -> IntExpr {
    IntExpr::of_function(Arc::new(Postable::<dyn Derived>(Box::new(function))), arguments)
}
