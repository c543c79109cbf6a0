//! The global constraints on graphs.
//!
//! The first five arguments of each are where the edges start and end, the number of the first node, and the Booleans of
//! the nodes and of the edges. Then may come whether the graph is directed, and nodes.

use cp_engine::constraints::{GraphExpr, digraph, graph};
use cp_engine::{BoolExpr, IntExpr, IntoBoolExpr};

use super::{Arguments, Predicate, relation, require_length};
use crate::error::Checked;

pub const PREDICATES: &[Predicate] = &[
    relation("cp_connected", 5, |a| a.graph(false).map(|graph| graph.is_connected() & !graph.node_set().is_empty())),
    relation("cp_unrooted_tree", 5, |a| Ok(a.graph(false)?.is_tree())),
    relation("cp_dag", 5, |a| Ok(a.graph(true)?.is_acyclic())),
    relation("cp_reachable", 7, |a| a.at_nodes(|graph, [root]| graph.is_reachable_from(root))),
    relation("cp_rooted_tree", 7, |a| a.at_nodes(|graph, [root]| graph.is_tree_from(root))),
    relation("cp_path", 8, |a| a.at_nodes(|graph, [from, to]| graph.is_path(from, to))),
];

impl Arguments<'_> {
    fn graph(&self, is_directed: bool) -> Checked<GraphExpr> {
        let (from, first, nodes) = (self.get::<Vec<i64>>(0)?, i128::from(self.get::<i64>(2)?), self.bools(3)?);
        let to = require_length(1, self.get::<Vec<i64>>(1)?, from.len())?;
        let ends = from.iter().zip(to).map(|(from, to)| [*from, to].map(|end| i128::from(end) - first));
        let domain = if is_directed { digraph(nodes.len(), ends) } else { graph(nodes.len(), ends) };
        Ok(domain.chosen_by(nodes, require_length(4, self.bools(4)?, from.len())?))
    }

    /// In MiniZinc, a node out of range makes the constraint false even if it is a constant.
    fn at_nodes<const N: usize>(&self, holds: fn(&GraphExpr, [IntExpr; N]) -> BoolExpr) -> Checked<BoolExpr> {
        let (graph, first, count) = (self.graph(self.get(5)?)?, self.get::<i64>(2)?, self.bools(3)?.len() as i64);
        let mut nodes: [IntExpr; N] = std::array::from_fn(|_| IntExpr::default());
        for (node, position) in nodes.iter_mut().zip(6..) {
            *node = self.int(position)? - first;
        }
        let is_missing = nodes.iter().filter_map(IntExpr::as_constant).any(|node| !(0..count).contains(&node));
        Ok(if is_missing { false.into_bool_expr() } else { holds(&graph, nodes) })
    }
}

#[test]
fn each_predicate_has_its_solutions() {
    // The graph is a triangle, and `r` is any of its nodes.
    let call = |name: &str, rest: &str| {
        let flags = "var bool: a; var bool: b; var bool: c; var 1..3: r :: output_var;
            array [1..3] of var bool: es :: output_array([1..3]) = [a, b, c];";
        let source =
            format!("{flags} constraint {name}([1,2,3], [2,3,1], 1, [true,true,true], es{rest}); solve satisfy;");
        crate::testing::solutions(&source).len()
    };
    let counts = [
        (call("cp_connected", ""), 3 * 4),
        (call("cp_unrooted_tree", ""), 3 * 3),
        (call("cp_dag", ""), 3 * 7),
        (call("cp_reachable", ", true, r"), 3 * 2),
        (call("cp_rooted_tree", ", true, r"), 3),
        (call("cp_path", ", false, 1, r"), 2),
    ];
    assert!(counts.len() == PREDICATES.len() && counts.iter().all(|(found, expected)| found == expected), "{counts:?}");
    assert_eq!(call("cp_path", ", false, 0, r"), 0);
}
