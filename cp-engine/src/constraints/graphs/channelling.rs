//! Ties a graph to sets and to successors.

use super::GraphExpr;
use super::shape::Way;
use crate::constraints::SetExpr;
use crate::constraints::intake::{index, ints, named, same_length};
use crate::model::{BoolExpr, Integer, IntoIntExpr, all, any, count};

impl GraphExpr {
    /// The set of its nodes.
    pub fn node_set(&self) -> SetExpr {
        SetExpr::of_members((0..).zip(self.nodes.clone()).collect(), self.defined.clone())
    }

    /// The set of the places that its edges have in the declaration.
    pub fn edge_set(&self) -> SetExpr {
        SetExpr::of_members((0..).zip(self.edges.clone()).collect(), self.defined.clone())
    }

    /// The set of the nodes that an edge leads to from `node`.
    pub fn neighbours(&self, node: impl Integer) -> SetExpr {
        match index(node, self.nodes.len(), "node") {
            Ok(node) => {
                let members = self.edges_by_end(node).into_iter().map(|(to, parallel)| (to as i64, any(parallel)));
                SetExpr::of_members(members.collect(), self.defined.clone())
            }
            Err(fault) => SetExpr::invalid(format!("`neighbours`: {fault}")),
        }
    }

    /// In a directed graph: at most one edge leads from each node `i`, and it leads to `next[i]`. If none does,
    /// `next[i] == i`, as in [`sub_circuit`](crate::constraints::sub_circuit).
    pub fn has_successors(&self, next: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
        named("has_successors", || {
            let next = ints(next);
            same_length((next.len(), "the list of successors"), (self.nodes.len(), "that of the nodes"))?;
            if !self.shape.is_directed {
                return Err("the graph must be directed".into());
            }
            let tied = next.iter().enumerate().map(|(node, next)| {
                let ends = self.edges_by_end(node);
                let onward = ends.iter().filter(|(to, _)| **to != node);
                let leads = all(onward.map(|(to, parallel)| next.clone().eq(to).iff(any(parallel))));
                let leaving = self.shape.steps(node, Way::Forward).iter().map(|step| &self.edges[step.edge()]);
                next.clone().is_in(crate::Domain::one_of(ends.keys().chain([&node]))) & leads & count(leaving).le(1)
            });
            Ok(self.about(all(tied)))
        })
    }
}
