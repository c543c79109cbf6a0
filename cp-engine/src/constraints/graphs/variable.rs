//! Declaring a graph, and reading it from a solution.

use std::ops::Deref;
use std::sync::Arc;

use super::shape::{Shape, Way};
use super::{GraphExpr, Subgraph};
use crate::constraints::intake::{Checked, index, invalid, same_length};
use crate::model::{BoolExpr, BoolVar, Integer, IntoBoolExpr, Model, Names, Origin, all};

const MAX_NODES: usize = 1_000_000;
const MAX_EDGES: usize = 10_000_000;

/// Two node numbers: `(from, to)` or `[from, to]`.
#[diagnostic::on_unimplemented(
    message = "expected an edge such as `(from, to)`, found `{Self}`",
    label = "not an edge"
)]
pub trait Edge {
    /// Where it starts and ends.
    fn ends(&self) -> [i128; 2];
}

impl<A: Integer, B: Integer> Edge for (A, B) {
    fn ends(&self) -> [i128; 2] {
        [self.0.to_i128(), self.1.to_i128()]
    }
}

impl<A: Integer> Edge for [A; 2] {
    fn ends(&self) -> [i128; 2] {
        self.map(Integer::to_i128)
    }
}

#[diagnostic::do_not_recommend]
impl<E: Edge> Edge for &E {
    fn ends(&self) -> [i128; 2] {
        E::ends(self)
    }
}

/// The graphs that a variable may be. [`graph`] and [`digraph`] make one.
#[derive(Clone, Debug)]
#[must_use]
pub struct GraphDomain {
    shape: Arc<Shape>,
    required_nodes: Vec<usize>,
    /// Of each list of parallel edges, one is required.
    required_edges: Vec<Vec<usize>>,
    fault: Option<String>,
}

/// Any subgraph of the undirected graph with the nodes `0..nodes` and these `edges`, the empty one too. An edge is
/// known by its place in the list, so loops and parallel edges are edges like any other.
///
/// There may be up to 1,000,000 nodes and 10,000,000 edges. An edge to a missing node is an error.
pub fn graph(nodes: impl Integer, edges: impl IntoIterator<Item: Edge>) -> GraphDomain {
    GraphDomain::new(nodes.to_i128(), edges.into_iter().map(|edge| edge.ends()), false)
}

/// As [`graph`], with each edge leading from its first node to its second.
pub fn digraph(nodes: impl Integer, arcs: impl IntoIterator<Item: Edge>) -> GraphDomain {
    GraphDomain::new(nodes.to_i128(), arcs.into_iter().map(|arc| arc.ends()), true)
}

impl GraphDomain {
    fn new(nodes: i128, edges: impl Iterator<Item = [i128; 2]>, is_directed: bool) -> GraphDomain {
        let of = |nodes, ends, fault| {
            let shape = Arc::new(Shape::new(nodes, ends, is_directed));
            GraphDomain { shape, required_nodes: Vec::new(), required_edges: Vec::new(), fault }
        };
        let too_many = || of(0, Vec::new(), Some(format!("a graph may have at most {MAX_EDGES} edges")));
        let Some(count) = usize::try_from(nodes).ok().filter(|count| *count <= MAX_NODES) else {
            return of(0, Vec::new(), Some(format!("a graph may have from 0 to {MAX_NODES} nodes, not {nodes}")));
        };
        if edges.size_hint().0 > MAX_EDGES {
            return too_many();
        }
        let (mut listed, mut fault) = (Vec::new(), None);
        for (place, ends) in edges.take(MAX_EDGES + 1).enumerate() {
            // A faulty edge keeps its place, so that the rest of the model can be built and the error be returned.
            listed.push(ends.map(|end| {
                let node = index(end, count, "node").map_err(|missing| {
                    fault.get_or_insert_with(|| format!("edge {place} is ({}, {}), but {missing}", ends[0], ends[1]));
                });
                node.unwrap_or(0) as u32
            }));
        }
        if listed.len() > MAX_EDGES { too_many() } else { of(count.max(fault.is_some().into()), listed, fault) }
    }

    fn extended(mut self, extend: impl FnOnce(&mut GraphDomain) -> Checked<()>) -> GraphDomain {
        let fault = extend(&mut self).err();
        GraphDomain { fault: self.fault.or(fault), ..self }
    }

    /// Only the graphs that have these nodes.
    pub fn with_nodes(self, nodes: impl IntoIterator<Item: Integer>) -> GraphDomain {
        self.extended(|domain| {
            let count = domain.shape.node_count();
            nodes
                .into_iter()
                .try_for_each(|node| index(node, count, "node").map(|node| domain.required_nodes.push(node)))
        })
    }

    /// Only the graphs that have every node.
    pub fn spanning(self) -> GraphDomain {
        let count = self.shape.node_count();
        self.with_nodes(0..count)
    }

    /// Only the graphs that have an edge between each of these pairs. A pair that no edge joins is an error.
    pub fn with_edges(self, edges: impl IntoIterator<Item: Edge>) -> GraphDomain {
        self.extended(|domain| {
            for [from, to] in edges.into_iter().map(|edge| edge.ends()) {
                let steps = domain.shape.steps(index(from, domain.shape.node_count(), "node")?, Way::Forward);
                let parallel: Vec<_> = steps.iter().filter(|step| step.to() as i128 == to).map(|s| s.edge()).collect();
                if parallel.is_empty() {
                    return Err(format!("the graph must have the edge ({from}, {to}), which is not among its edges"));
                }
                domain.required_edges.push(parallel);
            }
            Ok(())
        })
    }

    /// The graph that has the nodes and edges whose Booleans hold. It is undefined if one of its edges lacks an end, or
    /// if it lacks something that is required.
    pub fn chosen_by(
        &self,
        nodes: impl IntoIterator<Item: IntoBoolExpr>,
        edges: impl IntoIterator<Item: IntoBoolExpr>,
    ) -> GraphExpr {
        let mut nodes: Vec<_> = nodes.into_iter().map(IntoBoolExpr::into_bool_expr).collect();
        let mut edges: Vec<_> = edges.into_iter().map(IntoBoolExpr::into_bool_expr).collect();
        let mut defined = Vec::new();
        for (flags, count, noun) in
            [(&mut nodes, self.shape.node_count(), "nodes"), (&mut edges, self.shape.edge_count(), "edges")]
        {
            let lengths =
                same_length((flags.len(), &format!("the list of Booleans for {noun}")), (count, "the graph's"));
            defined.extend(lengths.err().map(|fault| invalid(format!("`chosen_by`: {fault}"))));
            flags.resize(count, false.into_bool_expr());
        }
        let graph = GraphExpr { shape: self.shape.clone(), nodes, edges, defined: Vec::new() };
        GraphExpr {
            defined: self.rules(&graph).into_iter().chain(defined).chain([graph.has_ends()]).collect(),
            ..graph
        }
    }

    /// How many Booleans a variable takes.
    #[doc(hidden)]
    pub fn boolean_count(&self) -> usize {
        self.shape.node_count() + self.shape.edge_count()
    }

    /// What is required of `graph`, if anything.
    fn rules(&self, graph: &GraphExpr) -> Option<BoolExpr> {
        let nodes = self.required_nodes.iter().map(|node| graph.nodes[*node].clone());
        let edges =
            self.required_edges.iter().map(|parallel| crate::any(parallel.iter().map(|edge| &graph.edges[*edge])));
        let rules: Vec<_> = self.fault.clone().map(invalid).into_iter().chain(nodes).chain(edges).collect();
        (!rules.is_empty()).then(|| all(rules))
    }
}

/// An unknown graph, in which each edge has both its ends. It has the methods of a [`GraphExpr`], and is cheap to clone.
#[derive(Clone, Debug)]
pub struct GraphVar(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    /// The nodes, and then the edges.
    flags: Vec<BoolVar>,
    expr: GraphExpr,
}

impl Model {
    /// A new graph variable.
    #[track_caller]
    pub fn graph_var(&mut self, domain: GraphDomain) -> GraphVar {
        let origin = Origin::of_caller();
        let (graph, rules) = GraphVar::declare(self, &origin, &domain);
        rules.into_iter().for_each(|rules| self.post_at(origin.clone(), rules));
        graph
    }

    /// Calls `graph` by `name` in explanations, which then say `node 3 in name` and `edge 0-3 in name`.
    pub fn name_graph(&mut self, graph: &GraphVar, name: impl Into<String>) {
        let (graph, name) = (graph.clone(), name.into());
        self.name_with(move |names| graph.name(names, &name));
    }
}

impl GraphVar {
    /// Makes the Booleans of a graph, and gives the constraint that the caller must post on them, if there is one.
    #[doc(hidden)]
    pub fn declare(model: &mut Model, origin: &Origin, domain: &GraphDomain) -> (GraphVar, Option<BoolExpr>) {
        let shape = domain.shape.clone();
        let flags: Vec<_> = (0..domain.boolean_count()).map(|_| model.bool_var_at(origin)).collect();
        let mut nodes: Vec<_> = flags.iter().map(IntoBoolExpr::into_bool_expr).collect();
        let edges = nodes.split_off(shape.node_count());
        let expr = GraphExpr { shape, nodes, edges, defined: Vec::new() };
        model.post_background_at(origin.clone(), expr.has_ends());
        let rules = domain.rules(&expr);
        (GraphVar(Arc::new(Parts { flags, expr })), rules)
    }

    /// For each node, whether the graph has it.
    pub fn nodes(&self) -> &[BoolVar] {
        &self.0.flags[..self.shape.node_count()]
    }

    /// For each edge of the declaration, whether the graph has it.
    pub fn edges(&self) -> &[BoolVar] {
        &self.0.flags[self.shape.node_count()..]
    }

    /// The Booleans of the nodes and then those of the edges, for the parts of a search.
    pub fn booleans(&self) -> &[BoolVar] {
        &self.0.flags
    }

    /// Calls its Booleans `node 3 in name` and `edge 0-3 in name`. Parallel edges also have their places.
    #[doc(hidden)]
    pub fn name(&self, names: &mut Names, name: &str) {
        for (node, is_in) in self.nodes().iter().enumerate() {
            names.insert_membership(*is_in, format_args!("node {node}"), name);
        }
        let link = if self.shape.is_directed { "->" } else { "-" };
        for (edge, is_in) in self.edges().iter().enumerate() {
            let [from, to] = self.shape.ends(edge);
            let has_twin =
                self.shape.steps(from, Way::Forward).iter().any(|step| step.to() == to && step.edge() != edge);
            let place = if has_twin { format!(" (#{edge})") } else { String::new() };
            names.insert_membership(*is_in, format_args!("edge {from}{link}{to}{place}"), name);
        }
    }

    /// Its nodes and edges, given whether each Boolean `holds`.
    pub(crate) fn read<E>(&self, holds: impl Fn(BoolVar) -> Result<bool, E>) -> Result<Subgraph, E> {
        let flags: Vec<bool> = self.0.flags.iter().map(|flag| holds(*flag)).collect::<Result<_, _>>()?;
        Ok(Subgraph::new(&self.shape, &flags))
    }
}

impl Deref for GraphVar {
    type Target = GraphExpr;

    fn deref(&self) -> &GraphExpr {
        &self.0.expr
    }
}

impl AsRef<GraphExpr> for GraphVar {
    fn as_ref(&self) -> &GraphExpr {
        self
    }
}
