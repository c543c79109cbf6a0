//! Merges the Booleans that binary clauses imply of each other: the strongly connected components of the implications.

use super::Nodes;
use crate::graph::{Components, Digraph};
use crate::kernel::store::{Bounds, Lit};
use crate::presolve::{Presolver, Rule};

pub(in crate::presolve) fn merge(p: &mut Presolver) -> Option<()> {
    let mut nodes = Nodes::default();
    let implications = |(_, [a, b]): (_, [Lit; 2])| [(nodes.of(!a), nodes.of(b)), (nodes.of(!b), nodes.of(a))];
    let mut edges: Vec<(u32, u32)> = p.binary_clauses().flat_map(implications).collect();
    p.spend(p.flat.constraints.len() + 8 * edges.len())?;
    edges.sort_unstable();
    let (mut graph, mut components, mut rest) = (Digraph::default(), Components::default(), &edges[..]);
    for node in 0..nodes.len() {
        let own = rest.split_off(..rest.iter().take_while(|edge| edge.0 == node).count())?;
        graph.add_node(own.iter().map(|edge| edge.1));
    }
    components.compute(&graph);
    if (0..nodes.len()).step_by(2).any(|node| components.of(node) == components.of(node + 1)) {
        p.note(Rule::Equivalences);
        p.require(Lit::FALSE);
        return None;
    }
    for class in components.nodes_sinks_first().chunk_by(|a, b| components.of(*a) == components.of(*b)) {
        let mut booleans = class.iter().map(|node| nodes.lit(*node)).filter(|lit| p.is_binary(lit.key));
        let Some(first) = booleans.next() else { continue };
        for other in booleans.collect::<Vec<_>>() {
            if p.merge(first, other) {
                p.note(Rule::Equivalences);
            }
        }
    }
    Some(())
}
