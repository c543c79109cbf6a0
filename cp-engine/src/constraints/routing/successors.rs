//! The graph of the arcs that successor variables still allow.

use crate::arithmetic::IntRange;
use crate::constraints::lazy::{are_many, value_count};
use crate::constraints::throttle::Throttle;
use crate::graph::{Components, Digraph};
use crate::kernel::propagation::{Engine, Explainer, Propagator};
use crate::kernel::store::{Lit, Store, View};
use crate::load::Lowering;
use crate::model::IntoIntExpr;

pub(super) fn post_in_range(next: &[View], when: Lit, to: &mut Lowering) {
    for &x in next {
        to.enforce(when, x.into_int_expr().is_in(0..next.len()));
        if !are_many(next.len(), to.store()) {
            to.engine.expect_holes(x);
        }
    }
}

/// Adds a redundant propagator that reads every arc in each run, unless there are too many.
pub(super) fn post_on_arcs(propagator: impl Propagator + 'static, next: &[View], when: Lit, engine: &mut Engine) {
    let arcs = value_count(next, next.len(), engine.store());
    if are_many(next.len(), engine.store()) {
        if arcs <= engine.store.params.eager_parts {
            engine.add_uncounted(when, Throttle::until_conflict(propagator, 8 * arcs));
        }
    } else {
        Throttle::add_while_idle(propagator, arcs, when, engine);
    }
}

/// `value` as one of `count` nodes.
pub(super) fn as_node(value: i64, count: usize) -> Option<usize> {
    usize::try_from(value).ok().filter(|node| *node < count)
}

/// The other node that `node` is fixed to lead to.
pub(super) fn fixed_successor(next: &[View], node: usize, store: &Store) -> Option<usize> {
    as_node(store.value(next[node])?, next.len()).filter(|successor| *successor != node)
}

/// The arcs other than loops, and their strongly connected components.
#[derive(Default)]
pub(super) struct Arcs {
    pub graph: Digraph,
    pub components: Components,
}

impl Arcs {
    pub fn read(&mut self, next: &[View], store: &Store) {
        let nodes = IntRange::new(0, next.len() as i64 - 1);
        self.graph.clear();
        for (node, x) in (0..).zip(next) {
            self.graph.add_node(store.values_within(*x, nodes).map(|to| to as u32).filter(|to| *to != node));
        }
        self.components.compute(&self.graph);
    }
}

/// Adds that each node in `from` could lead only to the nodes in `allowed`, which has the node itself.
pub(super) fn explain_confined(
    next: &[View],
    from: impl Fn(usize) -> bool,
    allowed: impl Fn(usize) -> bool,
    why: &mut Explainer,
) {
    for x in (0..next.len()).filter(|node| from(*node)).map(|node| next[node]) {
        if why.range(x).is_point() {
            why.add_value(x);
        } else {
            let values = why.root_values(x, IntRange::new(0, next.len() as i64 - 1));
            values.filter(|value| !allowed(*value as usize)).for_each(|value| why.add_absent(x, value));
        }
    }
}
