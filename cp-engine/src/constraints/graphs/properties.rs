//! What can be asked of the structure of a graph.

use super::GraphExpr;
use super::components::ComponentCount;
use super::diameter::Diameter;
use super::shape::Way;
use super::structure::{Property, Structure};
use crate::constraints::intake::{Checked, named};
use crate::load::{derived, global};
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, all, any, element};

/// The most parts that biconnectivity and transitivity are broken into.
const MAX_PARTS: usize = 10_000_000;

impl GraphExpr {
    fn has(&self, property: Property, nodes: Vec<IntExpr>) -> BoolExpr {
        self.about(global(Structure { shape: self.shape.clone(), property }, self.flags().into_iter().chain(nodes)))
    }

    fn has_at<const N: usize>(&self, name: &str, property: Property, nodes: [IntExpr; N]) -> BoolExpr {
        named(name, || Ok(self.has(property, nodes.into_iter().map(|node| self.node(node)).collect::<Checked<_>>()?)))
    }

    /// Whether a path joins any two of its nodes, whichever way the edges lead. The empty graph is connected.
    pub fn is_connected(&self) -> BoolExpr {
        self.has(Property::Connected(Way::Either), Vec::new())
    }

    /// Whether a path leads from each of its nodes to each other.
    pub fn is_strongly_connected(&self) -> BoolExpr {
        self.has(Property::Connected(Way::Forward), Vec::new())
    }

    /// Whether it is connected, and stays so without any one node. The declared nodes times edges may be 10,000,000.
    pub fn is_biconnected(&self) -> BoolExpr {
        named("is_biconnected", || {
            check_parts(self.nodes.len().saturating_mul(self.nodes.len().max(self.edges.len())), "nodes times edges")?;
            Ok(self.has(Property::Biconnected, Vec::new()))
        })
    }

    /// Whether no edge leads to a node from which a path leads back. A loop is a cycle, and so are two parallel
    /// undirected edges.
    pub fn is_acyclic(&self) -> BoolExpr {
        self.has(Property::Acyclic, Vec::new())
    }

    /// Whether each component is a tree.
    pub fn is_forest(&self) -> BoolExpr {
        self.has(Property::Forest, Vec::new())
    }

    /// Whether it has a node, is connected, and has no cycle. The edges of a directed tree lead away from one root.
    pub fn is_tree(&self) -> BoolExpr {
        self.has(Property::Tree, Vec::new())
    }

    /// Whether it is a tree in which a path leads from `root` to each node.
    pub fn is_tree_from(&self, root: impl IntoIntExpr) -> BoolExpr {
        self.has_at("is_tree_from", Property::TreeFrom, [root.into_int_expr()])
    }

    /// Whether it is one cycle and nothing else.
    pub fn is_cycle(&self) -> BoolExpr {
        self.has(Property::Cycle, Vec::new())
    }

    /// Whether it is one cycle through all the declared nodes, as in the travelling salesman problem.
    pub fn is_tour(&self) -> BoolExpr {
        all(&self.nodes) & self.is_cycle()
    }

    /// Whether it is a tree on all the declared nodes.
    pub fn is_spanning_tree(&self) -> BoolExpr {
        all(&self.nodes) & self.is_tree()
    }

    /// Whether it is one path between these nodes and nothing else. If they are the same, it is that node alone.
    pub fn is_path(&self, from: impl IntoIntExpr, to: impl IntoIntExpr) -> BoolExpr {
        self.has_at("is_path", Property::Path, [from.into_int_expr(), to.into_int_expr()])
    }

    /// Whether it has `root`, and a path leads from there to each of its nodes.
    pub fn is_reachable_from(&self, root: impl IntoIntExpr) -> BoolExpr {
        self.has_at("is_reachable_from", Property::ReachableFrom, [root.into_int_expr()])
    }

    /// Whether it has both nodes, and a path leads from one to the other. A node reaches itself.
    pub fn reaches(&self, from: impl IntoIntExpr, to: impl IntoIntExpr) -> BoolExpr {
        self.has_at("reaches", Property::Reaches, [from.into_int_expr(), to.into_int_expr()])
    }

    /// Whether, when edges lead from `a` to `b` and from `b` to another node `c`, one leads from `a` to `c`. There may
    /// be 10,000,000 such pairs of declared edges.
    pub fn is_transitive(&self) -> BoolExpr {
        named("is_transitive", || {
            let through =
                |node| self.shape.steps(node, Way::Backward).len() * self.shape.steps(node, Way::Forward).len();
            check_parts((0..self.nodes.len()).map(through).sum(), "pairs of adjacent edges")?;
            let leaving: Vec<_> = (0..self.nodes.len()).map(|node| self.edges_by_end(node)).collect();
            let mut rules = Vec::new();
            for (a, from_a) in leaving.iter().enumerate() {
                for (b, first) in from_a.iter().filter(|(b, _)| **b != a) {
                    for (c, second) in leaving[*b].iter().filter(|(c, _)| ![a, *b].contains(c)) {
                        rules.push(any([!any(first), !any(second), any(from_a.get(c).into_iter().flatten())]));
                    }
                }
            }
            Ok(self.about(all(rules)))
        })
    }

    /// The number of its components, whichever way the edges lead.
    pub fn component_count(&self) -> IntExpr {
        self.where_defined(derived(ComponentCount { shape: self.shape.clone(), way: Way::Either }, self.flags()))
    }

    /// The number of its strongly connected components.
    pub fn strong_component_count(&self) -> IntExpr {
        self.where_defined(derived(ComponentCount { shape: self.shape.clone(), way: Way::Forward }, self.flags()))
    }

    /// The most edges on a shortest path between two of its nodes: undefined if some node cannot reach another, and 0
    /// for the empty graph.
    pub fn diameter(&self) -> IntExpr {
        let diameter = Diameter(self.shape.clone());
        self.where_defined(element(0..diameter.infinity(), derived(diameter, self.flags())))
    }
}

fn check_parts(count: usize, what: &str) -> Checked<()> {
    if count <= MAX_PARTS { Ok(()) } else { Err(format!("the graph has {count} {what}, and the limit is {MAX_PARTS}")) }
}
