//! A graph as a propagator sees it.

use std::sync::Arc;

use super::shape::{Shape, Way};
use crate::kernel::propagation::{Explainer, Subscriptions};
use crate::kernel::store::{Lit, View};
use crate::load::Lowering;
use crate::model::{IntExpr, all, any, count};

/// Once clauses have propagated, each edge that is true has both its ends, and a node that is false has no edge.
#[derive(Clone, Debug)]
pub(super) struct Literals {
    pub shape: Arc<Shape>,
    pub nodes: Vec<Lit>,
    pub edges: Vec<Lit>,
}

impl Literals {
    fn of_flags(shape: &Arc<Shape>, flags: &[View]) -> Literals {
        let mut lits = flags.iter().map(|flag| flag.at_least(1));
        let nodes = lits.by_ref().take(shape.node_count()).collect();
        Literals { shape: shape.clone(), nodes, edges: lits.take(shape.edge_count()).collect() }
    }

    /// Each edge, with each of its ends.
    fn incidences(&self) -> impl Iterator<Item = (Lit, Lit)> {
        self.edges.iter().enumerate().flat_map(|(edge, lit)| self.shape.ends(edge).map(|end| (*lit, self.nodes[end])))
    }

    /// The graph of `flags`, whose edges must have their ends whenever `when` is true.
    pub fn requiring_ends(shape: &Arc<Shape>, flags: &[View], when: Lit, to: &mut Lowering) -> Literals {
        let graph = Literals::of_flags(shape, flags);
        graph.incidences().for_each(|(edge, end)| to.engine.add_clause([!when, !edge, end]));
        graph
    }

    /// The graph of `flags`, and the literal that `when` is true and its edges have their ends.
    pub fn supposing_ends(shape: &Arc<Shape>, flags: &[View], when: Lit, to: &mut Lowering) -> (Literals, Lit) {
        let graph = Literals::of_flags(shape, flags);
        let has_ends = to.literal(all(graph.incidences().map(|(edge, end)| any([!edge, end]))) & when);
        (graph, has_ends)
    }

    /// The graph of `flags`, less the edges that lack an end.
    pub fn dropping_loose_edges(shape: &Arc<Shape>, flags: &[View], to: &mut Lowering) -> Literals {
        let mut graph = Literals::of_flags(shape, flags);
        for (edge, lit) in graph.edges.iter_mut().enumerate() {
            *lit = to.literal(all(shape.ends(edge).map(|end| graph.nodes[end])) & *lit);
        }
        graph
    }

    /// The same, without `node` and its edges.
    pub fn without(&self, node: usize) -> Literals {
        let mut rest = self.clone();
        rest.nodes[node] = Lit::FALSE;
        self.shape.steps(node, Way::Either).iter().for_each(|step| rest.edges[step.edge()] = Lit::FALSE);
        rest
    }

    /// The edges that can be followed this `way` from `node`.
    pub fn edges_at(&self, node: usize, way: Way) -> impl Iterator<Item = Lit> {
        self.shape.steps(node, way).iter().map(|step| self.edges[step.edge()])
    }

    pub fn degree(&self, node: usize, way: Way) -> IntExpr {
        count(self.edges_at(node, way))
    }

    /// Wakes a propagator when any node or edge is decided.
    pub fn subscribe(&self, to: &mut Subscriptions) {
        self.nodes.iter().chain(&self.edges).flat_map(|lit| [*lit, !*lit]).for_each(|lit| to.add_lit(lit));
    }
}

/// Adds to a reason those of `lits` that held.
pub(super) fn add_held(lits: impl IntoIterator<Item = Lit>, why: &mut Explainer) {
    for lit in lits {
        if why.is_true(lit) {
            why.add(lit);
        }
    }
}
