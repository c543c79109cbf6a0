//! The way from the top of a run to a node.

use crate::kernel::store::Lit;
use crate::tree_search::Decision;

/// A decision, or the refutation of one.
#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub(crate) lit: Lit,
    pub(crate) is_refutation: bool,
    /// The level at which it holds.
    pub(crate) level: u32,
    /// The place in the strategy of the brancher that made the decision.
    pub(crate) brancher: usize,
    pub(crate) least_cost: Option<i64>,
}

impl Step {
    /// The fact that it added.
    pub fn fact(self) -> Decision {
        Decision::of_lit(self.lit)
    }

    /// Whether it goes against the brancher, because the other way is done with. That is a discrepancy.
    pub fn is_refutation(self) -> bool {
        self.is_refutation
    }

    /// The [least cost](crate::search::Node::least_cost) of the node that it starts from.
    pub fn least_cost(self) -> Option<i64> {
        self.least_cost
    }
}

/// The steps from the top of a run, after its assumptions.
#[derive(Clone, Copy, Debug)]
pub struct Path<'a> {
    steps: &'a [Step],
    /// If given, only this brancher's steps count.
    brancher: Option<usize>,
}

impl<'a> Path<'a> {
    pub(crate) fn new(steps: &'a [Step]) -> Path<'a> {
        Path { steps, brancher: None }
    }

    /// The steps, in order.
    pub fn steps(self) -> impl Iterator<Item = Step> + 'a {
        self.steps.iter().copied().filter(move |step| self.brancher.is_none_or(|brancher| step.brancher == brancher))
    }

    /// Only the steps of the brancher at this place in the strategy, from 0.
    #[must_use]
    pub fn of_brancher(self, place: usize) -> Path<'a> {
        Path { brancher: Some(place), ..self }
    }
}
