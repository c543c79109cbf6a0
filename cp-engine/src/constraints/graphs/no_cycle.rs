//! An edge is false if true edges lead back from its end to its start. That path is the reason.
//!
//! A run is one pass over the edges; for directed cycles, one search from each node.

use super::joins::Joins;
use super::literals::Literals;
use super::shape::{Walk, Way};
use crate::kernel::propagation::{Context, Cost, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit};

/// Which cycles are ruled out.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Cycles {
    Directed,
    /// Whichever way their edges lead.
    Undirected,
    /// The same, but only if they leave out a node of the graph.
    Partial,
}

pub(super) struct NoCycle {
    graph: Literals,
    cycles: Cycles,
    /// For each edge that it has ruled out of a partial cycle: a node that the cycle would miss.
    missed: Vec<Option<u32>>,
    joins: Joins,
    /// The edges that are not known to be false, and are not needed to join their ends.
    spare: Vec<usize>,
    walk: Walk,
}

impl NoCycle {
    pub fn new(graph: &Literals, cycles: Cycles) -> NoCycle {
        let (joins, spare, walk) = Default::default();
        NoCycle { graph: graph.clone(), cycles, missed: vec![None; graph.edges.len()], joins, spare, walk }
    }

    fn propagate_directed(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        let Literals { shape, edges, .. } = &self.graph;
        for node in 0..shape.node_count() {
            let entering = shape.steps(node, Way::Backward);
            if entering.iter().all(|step| cx.is_false(edges[step.edge()])) {
                continue;
            }
            self.walk.explore(shape, node, Way::Forward, |step| cx.is_true(edges[step.edge()]));
            for step in entering.iter().filter(|step| self.walk.has_reached(step.to())) {
                cx.set(!edges[step.edge()], Lazy(step.edge() as u32))?;
            }
        }
        Ok(())
    }

    fn propagate_undirected(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        let Literals { shape, nodes, edges } = &self.graph;
        self.joins.reset(nodes.len());
        self.spare.clear();
        for (edge, lit) in edges.iter().enumerate().filter(|(_, lit)| !cx.is_false(**lit)) {
            if !(cx.is_true(*lit) && self.joins.join(shape.ends(edge), 0)) {
                self.spare.push(edge);
            }
        }
        // Of two nodes that are apart, any cycle of these edges misses one.
        let mut present = (0..nodes.len()).filter(|node| cx.is_true(nodes[*node]));
        let first = present.next();
        let second = first.and_then(|first| present.find(|node| self.joins.leader(*node) != self.joins.leader(first)));
        for &edge in &self.spare {
            let [from, to] = shape.ends(edge).map(|end| self.joins.leader(end));
            if from != to || cx.is_false(edges[edge]) {
                continue;
            }
            if self.cycles == Cycles::Partial {
                let Some(missed) = first.into_iter().chain(second).find(|node| self.joins.leader(*node) != from) else {
                    continue;
                };
                self.missed[edge] = Some(missed as u32);
            }
            cx.set(!edges[edge], Lazy(edge as u32))?;
        }
        Ok(())
    }
}

impl Propagator for NoCycle {
    fn subscribe(&self, to: &mut Subscriptions) {
        let nodes = if self.cycles == Cycles::Partial { &self.graph.nodes[..] } else { &[] };
        self.graph.edges.iter().chain(nodes).for_each(|lit| to.add_lit(*lit));
    }

    fn cost(&self) -> Cost {
        if self.cycles == Cycles::Directed { Cost::Quadratic } else { Cost::Linear }
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if self.cycles == Cycles::Directed { self.propagate_directed(cx) } else { self.propagate_undirected(cx) }?;
        Ok(Progress::Partial)
    }

    fn explain(&mut self, edge: u32, _: Lit, why: &mut Explainer) {
        let (Literals { shape, nodes, edges }, edge) = (&self.graph, edge as usize);
        let ([from, to], missed) = (shape.ends(edge), self.missed[edge].map(|node| node as usize));
        let way = if self.cycles == Cycles::Directed { Way::Forward } else { Way::Either };
        self.walk.explore(shape, to, way, |step| {
            step.edge() != edge && Some(step.to()) != missed && why.is_true(edges[step.edge()])
        });
        why.extend(self.walk.path(from).map(|edge| edges[edge]).chain(missed.map(|node| nodes[node])));
    }
}
