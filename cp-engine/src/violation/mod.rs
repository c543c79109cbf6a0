//! How far a global constraint is from holding, for a local search (Van Hentenryck and Michel, 2005).

mod pairwise;
mod termwise;

pub(crate) use pairwise::Pairwise;
use rand::RngExt;
use rand::rngs::SmallRng;
pub(crate) use termwise::Termwise;

/// What a value should become.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wish {
    AtLeast(i64),
    AtMost(i64),
    Exactly(i64),
    /// Anything but what it is.
    Other,
}

/// The violation of one constraint. It is made on values for the arguments, and follows them as they change.
pub trait Violation: Send {
    /// Notes that the argument at `place`, and no other, has changed from `old`.
    fn update(&mut self, _values: &[i64], _place: usize, _old: i64) {}

    /// It is 0 if the constraint holds, and positive if not.
    fn degree(&mut self, values: &[i64]) -> i128;

    /// A change to one argument that may lessen a positive degree. With none, any argument is tried.
    fn suggest(&mut self, _values: &[i64], _rng: &mut SmallRng) -> Option<(usize, Wish)> {
        None
    }

    /// About the work of one update, and of the degree after it.
    fn effort(&self) -> usize {
        8
    }
}

/// What a global constraint says, if there are moves that keep it true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Shape {
    /// No two arguments are equal.
    Distinct,
    /// The arguments are the successors in one cycle. If nodes may be skipped, those lead to themselves.
    Circuit { may_skip: bool },
    /// No two of these tasks overlap. Each is the place of a start, and a positive duration.
    Machine(Vec<(usize, i64)>),
}

struct Recomputed<F>(F, usize);

impl<F: Fn(&[i64]) -> i128 + Send> Violation for Recomputed<F> {
    fn degree(&mut self, values: &[i64]) -> i128 {
        (self.0)(values)
    }

    fn effort(&self) -> usize {
        self.1
    }
}

/// A violation that is computed anew from all the arguments.
pub(crate) fn recomputed(values: &[i64], degree: impl Fn(&[i64]) -> i128 + Send + 'static) -> Box<dyn Violation> {
    Box::new(Recomputed(degree, 16 + 4 * values.len()))
}

/// The numbers below `count`, round from a random one.
pub(crate) fn from_anywhere(count: usize, rng: &mut SmallRng) -> impl Iterator<Item = usize> + Clone + use<> {
    let first = rng.random_range(0..count.max(1));
    (first..count).chain(0..first)
}
