//! The graph of the arcs that successor variables still allow.

use crate::graph::{Components, Digraph};
use crate::kernel::propagation::Explainer;
use crate::kernel::store::{Lit, Store, View};
use crate::load::Lowering;
use crate::model::IntoIntExpr;

pub(super) fn post_in_range(next: &[View], when: Lit, to: &mut Lowering) {
    for &x in next {
        to.enforce(when, x.into_int_expr().is_in(0..next.len()));
        to.engine.expect_holes(x);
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
        let nodes = crate::arithmetic::IntRange::new(0, next.len() as i64 - 1);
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
    let barred: Vec<i64> = (0..next.len()).filter(|node| !allowed(*node)).map(|node| node as i64).collect();
    for x in (0..next.len()).filter(|node| from(*node)).map(|node| next[node]) {
        if why.range(x).is_point() {
            why.add_value(x);
        } else {
            barred.iter().for_each(|node| why.add_absent(x, *node));
        }
    }
}
