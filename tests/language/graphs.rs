//! Graphs in the language.

use cp::prelude::*;
use cp::search::{Assignment, Decision};

use crate::solutions;

fn complete(nodes: usize) -> Vec<(usize, usize)> {
    (0..nodes).flat_map(|to| (0..to).map(move |from| (from, to))).collect()
}

fn count<S: cp::FromSolution>(problem: Result<Problem<S>, cp::Error>) -> usize {
    solutions(&problem.unwrap(), |_| ()).len()
}

#[test]
fn the_known_counts_of_graphs_come_out() {
    let arcs: Vec<_> = complete(3).into_iter().flat_map(|(a, b)| [[a, b], [b, a]]).collect();
    assert_eq!(count(model! { var g: graph(5, complete(5)); g.is_spanning_tree(); }), 125);
    assert_eq!(count(model! { var g: graph(5, complete(5)); g.is_tour(); }), 12);
    assert_eq!(count(model! { var g: graph(4, complete(4)).spanning(); g.is_connected(); }), 38);
    assert_eq!(count(model! { var g: graph(4, complete(4)).spanning(); !g.is_connected(); }), 64 - 38);
    assert_eq!(count(model! { var g: digraph(3, &arcs).spanning(); g.is_acyclic(); }), 25);
    assert_eq!(count(model! { var g: graph(0, complete(0)); g.is_connected(); }), 1);
}

#[test]
fn arrays_helpers_and_closures_take_graphs() {
    let roads = complete(4);
    let two_disjoint_trees = model! {
        var tree: [graph(4, &roads); 2];
        var all_roads: graph(4, &roads);
        all_roads.edge_count() == 6;
        all((0..2).map(move |k| tree[k].is_spanning_tree() && tree[k].is_subgraph(&all_roads)));
        tree[0].edge_set().is_disjoint(tree[1].edge_set());
    };
    assert_eq!(count(two_disjoint_trees), 12);
    let ends_of_long_paths = model! {
        var from, to: 0..4;
        {
            var path: graph(4, &roads);
            path.is_path(from, to) && path.node_count() == 4;
        }
    };
    assert_eq!(count(ends_of_long_paths), 12);
}

#[test]
fn a_bad_edge_is_an_error_with_its_line() {
    let line = line!() + 1;
    let error = model! { var g: graph(3, [(0, 1), (1, 3)]); g.is_tree(); }.unwrap_err();
    assert!(error.to_string().contains("edge 1 is (1, 3)"), "{error}");
    assert_eq!(error.origin().map(cp::Origin::line), Some(line));
}

model! {
    fn route() -> Route {
        var way: digraph(4, [(0, 1), (1, 3), (0, 2), (2, 3)]);
        way.is_path(0, 3);
        minimize way.weight([1, 5, 2, 2]);
    }
}

#[test]
fn a_solution_is_plain_data_that_converts_to_petgraph() {
    let way = route().unwrap().solve().into_solution().unwrap().way;
    assert_eq!(
        (&way.nodes[..], &way.edges[..], &way.edge_places[..]),
        (&[0, 2, 3][..], &[(0, 2), (2, 3)][..], &[2, 3][..])
    );
    let converted = petgraph::graph::DiGraph::from(&way);
    let ends =
        converted.raw_edges().iter().map(|edge| (converted[edge.source()], converted[edge.target()], edge.weight));
    assert_eq!(ends.collect::<Vec<_>>(), [(0, 2, 2), (2, 3, 3)]);
}

#[test]
fn hints_and_explanations_speak_of_nodes_and_edges() {
    let mut problem = route().unwrap();
    let way = problem.variables().way.clone();
    let hint = Assignment::new().set_graph(&way, [0, 1, 3], [0, 1]);
    assert_eq!(problem.solver().hint(&hint).unwrap().solutions().next().unwrap().way.nodes, [0, 1, 3]);
    problem.add(model!(|v| !v.way.has_node(2))).unwrap();
    let chain = problem.inquire().how(Decision::assign(way.edges()[1], 1)).unwrap().unwrap().to_string();
    assert!(chain.contains("node 2 not in way") && chain.contains("edge 1->3 in way"), "{chain}");
}
