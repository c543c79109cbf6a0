//! A graph as an expression, and what can be counted on it.

use std::sync::Arc;

use super::shape::{Shape, Way};
use crate::constraints::intake::{Checked, index, invalid, named, same_length};
use crate::constraints::sets::counted_if;
use crate::model::{BoolExpr, ErrorKind, IntExpr, Integer, IntoIntExpr, all, any, count, max, sum};

/// A graph that may hold unknowns: a [`GraphVar`](super::GraphVar), or one
/// [chosen by Booleans](super::GraphDomain::chosen_by). Where it is undefined, the nearest Boolean expression is false.
///
/// A known node number that the graph can never have is an error. An unknown one makes a condition false.
#[derive(Clone, Debug)]
#[must_use]
pub struct GraphExpr {
    pub(super) shape: Arc<Shape>,
    pub(super) nodes: Vec<BoolExpr>,
    pub(super) edges: Vec<BoolExpr>,
    pub(super) defined: Vec<BoolExpr>,
}

impl AsRef<GraphExpr> for GraphExpr {
    fn as_ref(&self) -> &GraphExpr {
        self
    }
}

impl GraphExpr {
    /// Whether it has `node`, which may be unknown.
    pub fn has_node(&self, node: impl IntoIntExpr) -> BoolExpr {
        named("has_node", || {
            let node = self.node(node)?;
            Ok(match node.as_constant() {
                Some(node) => self.about(self.nodes[node as usize].clone()),
                None => self.node_set().contains(node),
            })
        })
    }

    /// Whether an edge leads from one node to the other. They may be unknown.
    pub fn has_edge(&self, from: impl IntoIntExpr, to: impl IntoIntExpr) -> BoolExpr {
        named("has_edge", || {
            let (from, to) = (self.node(from)?, self.node(to)?);
            Ok(match (from.as_constant(), to.as_constant()) {
                (Some(from), Some(to)) => self.about(self.links(from as usize, to as usize)),
                (Some(from), None) => self.neighbours(from).contains(to),
                (None, _) => {
                    let leads = |node: usize| from.clone().ne(node) | self.neighbours(node).contains(&to);
                    from.clone().is_in(0..self.nodes.len()) & all((0..self.nodes.len()).map(leads))
                }
            })
        })
    }

    /// The number of nodes.
    pub fn node_count(&self) -> IntExpr {
        self.where_defined(count(&self.nodes))
    }

    /// The number of edges.
    pub fn edge_count(&self) -> IntExpr {
        self.where_defined(count(&self.edges))
    }

    /// The number of edges at `node`, whichever way they lead. A loop counts twice.
    pub fn degree(&self, node: impl Integer) -> IntExpr {
        self.count_steps("degree", node, Way::Either)
    }

    /// The number of edges that lead to `node`. In an undirected graph it is the degree.
    pub fn in_degree(&self, node: impl Integer) -> IntExpr {
        self.count_steps("in_degree", node, Way::Backward)
    }

    /// The number of edges that lead from `node`. In an undirected graph it is the degree.
    pub fn out_degree(&self, node: impl Integer) -> IntExpr {
        self.count_steps("out_degree", node, Way::Forward)
    }

    /// The total weight of its edges, given a weight for each edge of the declaration. They may be unknown.
    pub fn weight(&self, weights: impl IntoIterator<Item: IntoIntExpr>) -> IntExpr {
        let weights: Vec<IntExpr> = weights.into_iter().map(IntoIntExpr::into_int_expr).collect();
        self.number("weight", || {
            same_length((weights.len(), "the list of weights"), (self.edges.len(), "that of the edges"))?;
            Ok(sum(self.edges.iter().zip(weights).map(|(edge, weight)| counted_if(edge.clone(), weight))))
        })
    }

    /// Whether `other` has each of its nodes, and at least as many edges from each node to each other. Both are
    /// directed, or neither.
    pub fn is_subgraph(&self, other: impl AsRef<GraphExpr>) -> BoolExpr {
        let other = other.as_ref();
        if self.shape.is_directed != other.shape.is_directed {
            return invalid("`is_subgraph`: one graph is directed, and the other is not".into());
        }
        let mut rules = Vec::new();
        for (node, is_in) in self.nodes.iter().enumerate() {
            let is_shared = node < other.nodes.len();
            rules.push(is_in.clone().implies(any(other.nodes.get(node))));
            let theirs = if is_shared { other.edges_by_end(node) } else { Default::default() };
            for (to, own) in self.edges_by_end(node).into_iter().filter(|(to, _)| self.shape.is_directed || node <= *to)
            {
                let theirs = theirs.get(&to).map_or(&[][..], Vec::as_slice);
                rules.push(match own[..] {
                    [only] => only.clone().implies(any(theirs)),
                    _ => count(own).le(count(theirs)),
                });
            }
        }
        other.about(self.about(all(rules)))
    }

    /// The edges that lead from `node`, by their other end.
    pub(super) fn edges_by_end(&self, node: usize) -> std::collections::BTreeMap<usize, Vec<&BoolExpr>> {
        let mut steps: Vec<_> =
            self.shape.steps(node, Way::Forward).iter().map(|step| (step.to(), step.edge())).collect();
        steps.sort_unstable();
        steps.dedup();
        let parallel = steps.chunk_by(|a, b| a.0 == b.0);
        parallel.map(|steps| (steps[0].0, steps.iter().map(|step| &self.edges[step.1]).collect())).collect()
    }

    fn links(&self, from: usize, to: usize) -> BoolExpr {
        let steps = self.shape.steps(from, Way::Forward).iter();
        any(steps.filter(|step| step.to() == to).map(|step| &self.edges[step.edge()]))
    }

    fn count_steps(&self, name: &str, node: impl Integer, way: Way) -> IntExpr {
        self.number(name, || {
            let steps = self.shape.steps(index(node, self.nodes.len(), "node")?, way);
            Ok(count(steps.iter().map(|step| &self.edges[step.edge()])))
        })
    }

    fn number(&self, name: &str, build: impl FnOnce() -> Checked<IntExpr>) -> IntExpr {
        let invalid = |fault| IntExpr::invalid(ErrorKind::InvalidArgument(format!("`{name}`: {fault}")));
        self.where_defined(build().unwrap_or_else(invalid))
    }

    /// `node`, unless it is a constant out of range.
    pub(super) fn node(&self, node: impl IntoIntExpr) -> Checked<IntExpr> {
        let node = node.into_int_expr();
        node.as_constant().map_or(Ok(0), |number| index(number, self.nodes.len(), "node")).map(|_| node)
    }

    /// Whether each edge has both its ends.
    pub(super) fn has_ends(&self) -> BoolExpr {
        let ends =
            self.edges.iter().enumerate().flat_map(|(edge, is_in)| self.shape.ends(edge).map(|end| (is_in, end)));
        all(ends.map(|(is_in, end)| is_in.clone().implies(&self.nodes[end])))
    }

    /// The nodes and then the edges, as the arguments of a constraint.
    pub(super) fn flags(&self) -> Vec<IntExpr> {
        self.nodes.iter().chain(&self.edges).map(|flag| flag.clone().as_int()).collect()
    }

    /// `statement`, made false where the graph is undefined.
    pub(super) fn about(&self, statement: BoolExpr) -> BoolExpr {
        if self.defined.is_empty() { statement } else { all(&self.defined) & statement }
    }

    /// `value`, made undefined where the graph is.
    pub(super) fn where_defined(&self, value: IntExpr) -> IntExpr {
        if self.defined.is_empty() { value } else { value + all(&self.defined).select(0, max::<i64>([])) }
    }
}
