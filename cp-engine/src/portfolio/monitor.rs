//! Monitors and traces, as observers of the steps alone.

use std::ops::ControlFlow;

use super::{Detail, Observer, TreeId};
use crate::tree_search::{Event, Node, StepView};

/// Watches a search. A closure `|event: Event, node: &Node|` is one. With threads, it hears each in turn.
///
/// A thread may take turns between two trees, so one event need not follow from the last.
pub trait Monitor: Send {
    /// Hears of `event`.
    fn notify(&mut self, event: Event, node: &Node);
}

impl<F: FnMut(Event, &Node) + Send> Monitor for F {
    fn notify(&mut self, event: Event, node: &Node) {
        self(event, node);
    }
}

/// An observer that shows each step to a closure.
pub(super) struct EachStep<F>(pub F);

impl<F: FnMut(Event, &mut StepView) + Send> Observer for EachStep<F> {
    fn follow(&mut self, _: TreeId) -> Option<Detail> {
        Some(Detail::Steps)
    }

    fn step(&mut self, _: TreeId, event: Event, view: &mut StepView) -> ControlFlow<()> {
        self.0(event, view);
        ControlFlow::Continue(())
    }
}
