//! A graph in a solution.

use super::shape::Shape;

/// The nodes and edges that a graph variable has in a solution.
///
/// With the feature `petgraph`, it converts to a `petgraph::Graph<usize, usize, _>`, whose weights are the numbers of
/// the nodes and the places of the edges. An undirected edge then becomes two arcs of a directed graph.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Subgraph {
    /// The nodes, in order.
    pub nodes: Vec<usize>,
    /// The ends of each edge, as they were declared and in that order.
    pub edges: Vec<(usize, usize)>,
    /// The place of each of those edges in the declaration.
    pub edge_places: Vec<usize>,
    /// Whether an edge leads only from its first end to its second.
    pub is_directed: bool,
}

impl Subgraph {
    /// `flags` are those of the nodes and then those of the edges.
    pub(super) fn new(shape: &Shape, flags: &[bool]) -> Subgraph {
        let places = |flags: &[bool]| (0..flags.len()).filter(|place| flags[*place]).collect::<Vec<_>>();
        let (nodes, edges) = flags.split_at(shape.node_count());
        let edge_places = places(edges);
        let edges = edge_places.iter().map(|edge| shape.ends(*edge).into()).collect();
        Subgraph { nodes: places(nodes), edges, edge_places, is_directed: shape.is_directed }
    }

    /// Whether it has this node.
    pub fn has_node(&self, node: usize) -> bool {
        self.nodes.binary_search(&node).is_ok()
    }

    /// Whether an edge leads from one node to the other.
    pub fn has_edge(&self, from: usize, to: usize) -> bool {
        self.neighbours(from).any(|neighbour| neighbour == to)
    }

    /// Where each edge leads from `node`.
    pub fn neighbours(&self, node: usize) -> impl Iterator<Item = usize> {
        self.edges.iter().filter_map(move |&(from, to)| match from == node {
            true => Some(to),
            false => (to == node && !self.is_directed).then_some(from),
        })
    }
}

#[cfg(feature = "petgraph")]
impl<Kind: petgraph::EdgeType> From<&Subgraph> for petgraph::Graph<usize, usize, Kind> {
    fn from(subgraph: &Subgraph) -> Self {
        let mut graph = petgraph::Graph::with_capacity(subgraph.nodes.len(), subgraph.edges.len());
        let mut indices = std::collections::HashMap::new();
        subgraph.nodes.iter().for_each(|&node| _ = indices.insert(node, graph.add_node(node)));
        for (&(from, to), &place) in subgraph.edges.iter().zip(&subgraph.edge_places) {
            let [a, b] = [from, to].map(|node| *indices.entry(node).or_insert_with(|| graph.add_node(node)));
            graph.add_edge(a, b, place);
            if Kind::is_directed() && !subgraph.is_directed && a != b {
                graph.add_edge(b, a, place);
            }
        }
        graph
    }
}
