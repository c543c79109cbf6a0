//! What the properties of a graph mean, on values.

use super::shape::{Shape, Walk, Way};
use crate::graph::{Components, Digraph};

/// A graph whose nodes and edges are known. An edge that lacks an end is left out.
pub(super) struct Picked<'a> {
    shape: &'a Shape,
    nodes: Vec<bool>,
    edges: Vec<bool>,
    /// Whether no edge was left out.
    pub has_ends: bool,
}

impl<'a> Picked<'a> {
    /// `flags` are those of the nodes and then those of the edges.
    pub fn new(shape: &'a Shape, mut flags: impl Iterator<Item = bool>) -> Picked<'a> {
        let nodes: Vec<bool> = flags.by_ref().take(shape.node_count()).collect();
        let listed: Vec<bool> = flags.take(shape.edge_count()).collect();
        let has_ends = |edge: usize| shape.ends(edge).iter().all(|end| nodes[*end]);
        let edges: Vec<bool> = listed.iter().enumerate().map(|(edge, is_in)| *is_in && has_ends(edge)).collect();
        Picked { shape, has_ends: edges == listed, nodes, edges }
    }

    pub fn nodes(&self) -> impl Iterator<Item = usize> {
        (0..self.nodes.len()).filter(|node| self.nodes[*node])
    }

    /// The node with this number, if the graph has it.
    pub fn node(&self, number: i64) -> Option<usize> {
        usize::try_from(number).ok().filter(|node| self.nodes.get(*node) == Some(&true))
    }

    pub fn without(&self, node: usize) -> Picked<'a> {
        let nodes = self.nodes.iter().enumerate().map(|(other, is_in)| *is_in && other != node);
        Picked::new(self.shape, nodes.chain(self.edges.iter().copied()))
    }

    fn neighbours(&self, node: usize, way: Way) -> impl Iterator<Item = usize> {
        self.shape.steps(node, way).iter().filter(|step| self.edges[step.edge()]).map(|step| step.to())
    }

    pub fn degree(&self, node: usize, way: Way) -> usize {
        self.neighbours(node, way).count()
    }

    pub fn walk(&self, start: usize) -> Walk {
        let mut walk = Walk::default();
        walk.explore(self.shape, start, Way::Forward, |step| self.edges[step.edge()]);
        walk
    }

    pub fn is_reachable_from(&self, root: usize) -> bool {
        self.walk(root).reached.len() == self.nodes().count()
    }

    /// The number of strongly connected components, with edges followed this `way`.
    pub fn component_count(&self, way: Way) -> usize {
        let (mut graph, mut components) = (Digraph::default(), Components::default());
        (0..self.nodes.len()).for_each(|node| graph.add_node(self.neighbours(node, way).map(|to| to as u32)));
        components.compute(&graph);
        components.count() + self.nodes().count() - self.nodes.len()
    }

    pub fn is_acyclic(&self) -> bool {
        if !self.shape.is_directed {
            return self.is_forest();
        }
        let has_loop = |node: usize| self.neighbours(node, Way::Forward).any(|to| to == node);
        self.component_count(Way::Forward) == self.nodes().count() && !self.nodes().any(has_loop)
    }

    pub fn is_forest(&self) -> bool {
        let edges = self.edges.iter().filter(|is_in| **is_in).count();
        let has_one_parent = |node| !self.shape.is_directed || self.degree(node, Way::Backward) <= 1;
        edges + self.component_count(Way::Either) == self.nodes().count() && self.nodes().all(has_one_parent)
    }

    pub fn is_tree(&self) -> bool {
        self.is_forest() && self.component_count(Way::Either) == 1
    }

    /// The longest of the shortest paths, if each node reaches each other.
    pub fn diameter(&self) -> Option<usize> {
        self.nodes().try_fold(0, |longest, start| {
            let walk = self.walk(start);
            self.nodes().try_fold(longest, |longest, end| Some(longest.max(walk.distance(end)?)))
        })
    }
}
