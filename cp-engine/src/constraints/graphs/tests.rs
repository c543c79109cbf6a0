use std::sync::Arc;

use super::*;
use crate::constraints::Consistency;
use crate::harness::{Arg, Case, Claim, Values, check, enumerate};
use crate::model::{BoolExpr, IntExpr, IntoBoolExpr, IntoIntExpr, all};
use crate::search::Assignment;
use crate::{Model, Options, Search};

/// A known graph, with meanings that share nothing with the constraints.
#[derive(Clone, Debug)]
struct Plain {
    nodes: Vec<usize>,
    /// The ends of each edge, and its place.
    edges: Vec<(usize, usize, usize)>,
    is_directed: bool,
}

impl Plain {
    fn undirected(&self) -> Plain {
        Plain { is_directed: false, ..self.clone() }
    }

    fn links(&self, a: usize, b: usize) -> usize {
        self.edges.iter().filter(|e| (e.0, e.1) == (a, b) || (!self.is_directed && (e.1, e.0) == (a, b))).count()
    }

    fn distance(&self, a: usize, b: usize) -> Option<usize> {
        let mut near: Vec<usize> = self.nodes.iter().copied().filter(|node| *node == a).collect();
        (0..self.nodes.len()).find(|_| {
            let is_found = near.contains(&b);
            let is_near = |to: &usize| near.iter().any(|from| from == to || self.links(*from, *to) > 0);
            near = self.nodes.iter().copied().filter(is_near).collect();
            is_found
        })
    }

    fn reaches(&self, a: usize, b: usize) -> bool {
        self.distance(a, b).is_some()
    }

    fn reaches_all(&self, root: usize) -> bool {
        self.nodes.contains(&root) && self.nodes.iter().all(|node| self.reaches(root, *node))
    }

    fn components(&self) -> usize {
        let is_first = |a: &&usize| !(0..**a).any(|b| self.reaches(**a, b) && self.reaches(b, **a));
        self.nodes.iter().filter(is_first).count()
    }

    fn is_acyclic(&self) -> bool {
        self.edges.iter().all(|edge| {
            !Plain { edges: self.edges.iter().copied().filter(|e| e != edge).collect(), ..self.clone() }
                .reaches(edge.1, edge.0)
        })
    }

    fn without(&self, node: usize) -> Plain {
        let edges = self.edges.iter().copied().filter(|e| e.0 != node && e.1 != node).collect();
        Plain { nodes: self.nodes.iter().copied().filter(|other| *other != node).collect(), edges, ..*self }
    }

    fn degrees(&self, node: usize) -> [usize; 2] {
        [self.edges.iter().filter(|e| e.0 == node).count(), self.edges.iter().filter(|e| e.1 == node).count()]
    }

    fn degree(&self, node: usize) -> usize {
        self.degrees(node).iter().sum()
    }

    fn is_tree_from(&self, root: usize) -> bool {
        self.reaches_all(root) && self.edges.len() + 1 == self.nodes.len()
    }

    fn is_tree(&self) -> bool {
        self.nodes.iter().any(|root| self.is_tree_from(*root))
    }

    fn is_cycle(&self) -> bool {
        self.components() == 1 && self.nodes.iter().all(|node| self.degree(*node) == 2)
    }

    fn is_path(&self, from: usize, to: usize) -> bool {
        self.is_tree_from(from) && self.distance(from, to) == Some(self.edges.len())
    }

    fn is_biconnected(&self) -> bool {
        let plain = self.undirected();
        plain.components() <= 1 && plain.nodes.iter().all(|node| plain.without(*node).components() <= 1)
    }

    fn weight(&self, weights: &[i64]) -> i64 {
        self.edges.iter().map(|edge| weights[edge.2]).sum()
    }
}

/// A random graph with loops and parallel edges, some of whose flags are constants, views or repeated.
#[derive(Clone)]
struct Sample {
    graph: GraphExpr,
    ends: Vec<(usize, usize)>,
    flags: Vec<Option<Arg>>,
}

impl Sample {
    fn new(case: &mut Case, most_open: usize) -> Sample {
        let (nodes, is_directed) = ([0, 1, 2, 3, 3, 4, 4, 4, 5, 5][case.length(0..=9)], case.number(0..=1) == 1);
        let is_spanning = case.number(0..=2) == 0;
        Sample::of(case, (nodes, is_directed, is_spanning), most_open)
    }

    fn of(case: &mut Case, (nodes, is_directed, is_spanning): (usize, bool, bool), most_open: usize) -> Sample {
        let mut flags: Vec<_> =
            (0..nodes).map(|_| (!is_spanning && case.number(0..=2) > 0).then(|| flag(case))).collect();
        let room = most_open.saturating_sub(flags.iter().flatten().count()).min(2 * nodes + 1) * nodes.min(1);
        let ends: Vec<_> = (0..case.length(room.saturating_sub(2)..=room))
            .map(|place| match place < nodes && case.number(0..=5) > 0 {
                true => (place, (place + 1) % nodes),
                false => (case.length(0..=nodes - 1), case.length(0..=nodes - 1)),
            })
            .collect();
        flags.extend(ends.iter().map(|_| Some(flag(case))));
        let conditions: Vec<BoolExpr> =
            flags.iter().map(|flag| flag.map_or(true.into_bool_expr(), Arg::is_set)).collect();
        // A name gives a condition one literal, as the Booleans of a variable have.
        let named: Vec<_> = conditions.into_iter().map(|flag| case.model.define_bool(flag)).collect();
        let domain = if is_directed { digraph(nodes, &ends) } else { graph(nodes, &ends) };
        Sample { graph: domain.chosen_by(&named[..nodes], &named[nodes..]), ends, flags }
    }

    fn node_count(&self) -> usize {
        self.graph.nodes.len()
    }

    /// The graph in an assignment, unless one of its edges lacks an end.
    fn plain(&self, values: &Values) -> Option<Plain> {
        let has = |place: usize| self.flags[place].is_none_or(|flag| values[flag] == 1);
        let edges = self.ends.iter().enumerate().filter(|(edge, _)| has(self.node_count() + edge));
        let edges: Vec<_> = edges.map(|(edge, ends)| (ends.0, ends.1, edge)).collect();
        let nodes = (0..self.node_count()).filter(|node| has(*node)).collect();
        let is_directed = self.graph.shape.is_directed;
        edges.iter().all(|edge| has(edge.0) && has(edge.1)).then_some(Plain { nodes, edges, is_directed })
    }

    fn claim(self, constraint: BoolExpr, meaning: impl Fn(&Plain, &Values) -> bool + 'static) -> Claim {
        Claim::new(constraint, move |v| self.plain(v).is_some_and(|plain| meaning(&plain, v)))
    }
}

fn flag(case: &mut Case) -> Arg {
    if case.number(0..=5) == 0 { case.int(0..=1) } else { case.plain(0..=1) }
}

macro_rules! properties {
    ($($name:ident: $method:ident, $meaning:expr;)*) => {$(
        #[test]
        fn $name() {
            check(|case| {
                let (sample, meaning): (_, fn(&Plain) -> bool) = (Sample::new(case, 8), $meaning);
                let constraint = sample.graph.$method();
                sample.claim(constraint, move |plain, _| meaning(plain))
            });
        }
    )*};
}

properties! {
    connected: is_connected, |g| g.undirected().components() <= 1;
    strongly_connected: is_strongly_connected, |g| g.components() <= 1;
    biconnected: is_biconnected, Plain::is_biconnected;
    acyclic: is_acyclic, Plain::is_acyclic;
    forest: is_forest, |g| g.undirected().is_acyclic() && g.nodes.iter().all(|n| !g.is_directed || g.degrees(*n)[1] <= 1);
    tree: is_tree, Plain::is_tree;
    cycle: is_cycle, Plain::is_cycle;
    transitive: is_transitive, |g| {
        let ends = || g.nodes.iter().flat_map(|a| g.nodes.iter().map(move |b| (*a, *b)));
        ends().all(|(a, c)| a == c || !g.reaches(a, c) || g.links(a, c) > 0)
    };
}

#[test]
fn connected_and_acyclic_are_domain_consistent_on_undirected_edges() {
    check(|case| {
        let ends: Vec<_> = (0..7).map(|_| (case.length(0..=3), case.length(0..=3))).collect();
        let flags: Vec<_> = ends.iter().map(|_| Some(case.plain(0..=1))).collect();
        let graph = graph(4, &ends).chosen_by([true; 4], flags.iter().flatten().map(|flag| flag.is_set()));
        let sample = Sample { graph: graph.clone(), ends, flags: [vec![None; 4], flags].concat() };
        match case.number(0..=1) {
            0 => sample.claim(graph.is_connected(), |plain, _| plain.components() == 1),
            _ => sample.claim(graph.is_acyclic(), |plain, _| plain.is_acyclic()),
        }
        .reaching(Consistency::Domain)
    });
}

/// A node, known or unknown, and its number in an assignment. An unknown one may be out of range.
fn node(case: &mut Case, count: usize) -> (IntExpr, impl Fn(&Values) -> usize + use<>) {
    let known = (count > 0 && case.number(0..=1) == 0).then(|| case.length(0..=count - 1));
    let start = case.number(-1..=count as i64 - 1);
    let unknown = known.is_none().then(|| case.plain(start..=start + 1));
    let expr = unknown.map_or_else(|| known.unwrap_or(0).into_int_expr(), Arg::expr);
    (expr, move |v: &Values| unknown.map_or(known.unwrap_or(0), |x| v[x] as usize))
}

macro_rules! properties_at {
    ($($name:ident: $constraint:expr, $meaning:expr;)*) => {$(
        #[test]
        fn $name() {
            check(|case| {
                let sample = Sample::new(case, 7);
                let ((a, of_a), (b, of_b)) = (node(case, sample.node_count()), node(case, sample.node_count()));
                let constraint: fn(&GraphExpr, IntExpr, IntExpr) -> BoolExpr = $constraint;
                let (constraint, meaning): (_, fn(&Plain, usize, usize) -> bool) = (constraint(&sample.graph, a, b), $meaning);
                sample.claim(constraint, move |plain, v| meaning(plain, of_a(v), of_b(v)))
            });
        }
    )*};
}

properties_at! {
    tree_from: |g, root, _| g.is_tree_from(root), |g, root, _| g.is_tree_from(root);
    reachable_from: |g, root, _| g.is_reachable_from(root), |g, root, _| g.reaches_all(root);
    path: |g, a, b| g.is_path(a, b), Plain::is_path;
    reaches: |g, a, b| g.reaches(a, b), Plain::reaches;
    membership: |g, a, b| g.has_node(&a) & !g.has_edge(a, b), |g, a, b| g.nodes.contains(&a) && g.links(a, b) == 0;
}

#[test]
fn components_and_diameter() {
    check(|case| {
        let (sample, total) = (Sample::new(case, 7), case.int(0..=3));
        let (number, meaning): (_, fn(&Plain) -> Option<usize>) = match case.number(0..=2) {
            0 => (sample.graph.component_count(), |g| Some(g.undirected().components())),
            1 => (sample.graph.strong_component_count(), |g| Some(g.components())),
            _ => (sample.graph.diameter(), |g| {
                let mut pairs = g.nodes.iter().flat_map(|a| g.nodes.iter().map(move |b| (*a, *b)));
                pairs.try_fold(0, |longest, (a, b)| Some(g.distance(a, b)?.max(longest)))
            }),
        };
        sample.claim(number.eq(total), move |plain, v| meaning(plain) == Some(v[total] as usize))
    });
}

#[test]
fn counts_and_sets() {
    check(|case| {
        let (nodes, is_directed) = (case.length(1..=4), case.number(0..=1) == 1);
        let (sample, total, factor) =
            (Sample::of(case, (nodes, is_directed, false), 6), case.int(0..=3), case.int(0..=1));
        let (g, node) = (&sample.graph, case.length(0..=nodes - 1));
        let weights = (0..sample.ends.len()).map(|place| factor.expr() * place);
        let (number, meaning): (_, fn(&Plain, usize, usize) -> usize) = match case.number(0..=8) {
            0 => (g.node_count(), |g, _, _| g.nodes.len()),
            1 => (g.edge_count(), |g, _, _| g.edges.len()),
            2 => (g.degree(node), |g, node, _| g.degree(node)),
            3 => (g.out_degree(node), |g, node, _| if g.is_directed { g.degrees(node)[0] } else { g.degree(node) }),
            4 => (g.in_degree(node), |g, node, _| if g.is_directed { g.degrees(node)[1] } else { g.degree(node) }),
            5 => (g.weight(weights), |g, _, factor| g.edges.iter().map(|edge| factor * edge.2).sum()),
            6 => (g.node_set().sum(), |g, _, _| g.nodes.iter().sum()),
            7 => (g.edge_set().sum(), |g, _, _| g.edges.iter().map(|edge| edge.2).sum()),
            _ => (g.neighbours(node).sum(), |g, node, _| g.nodes.iter().filter(|to| g.links(node, **to) > 0).sum()),
        };
        sample.claim(number.eq(total), move |plain, v| meaning(plain, node, v[factor] as usize) == v[total] as usize)
    });
}

#[test]
fn subgraph() {
    check(|case| {
        let is_directed = case.number(0..=1) == 1;
        let [a, b] = [4, 5]
            .map(|most| (case.length(0..=3), most))
            .map(|(n, most)| Sample::of(case, (n, is_directed, false), most));
        let constraint = a.graph.is_subgraph(&b.graph);
        a.claim(constraint, move |a, v| {
            b.plain(v).is_some_and(|b| {
                a.nodes.iter().all(|n| b.nodes.contains(n))
                    && a.edges.iter().all(|e| a.links(e.0, e.1) <= b.links(e.0, e.1))
            })
        })
    });
}

#[test]
fn successors() {
    check(|case| {
        let nodes = case.length(0..=3);
        let (sample, next) = (Sample::of(case, (nodes, true, false), 5), case.ints(nodes..=nodes, 0..=nodes as i64));
        let constraint = sample.graph.has_successors(&next);
        sample.claim(constraint, move |g, v| {
            let end = |node: usize| g.edges.iter().find(|edge| edge.0 == node).map_or(node, |edge| edge.1);
            (0..nodes).all(|node| g.degrees(node)[0] <= 1 && end(node) as i64 == v[next[node]])
        })
    });
}

fn weighted(case: &mut Case, is_spanning: bool) -> Claim {
    let (nodes, is_directed) = (case.length(3..=5), case.number(0..=2) == 0);
    let sample = Sample::of(case, (nodes, is_directed, is_spanning), 9);
    let least = [-3, 0, 1][case.length(0..=2)];
    let weights: Vec<i64> = sample.ends.iter().map(|_| case.number(least..=9)).collect();
    let (g, most, allowance) = (&sample.graph, case.length(2..=4), case.number(2..=5 * nodes as i64));
    let extra = case.plain(0..=1);
    let (form, meaning): (_, fn(&Plain, usize) -> bool) = match case.number(0..=5) {
        0 => (g.is_connected(), |g, _| g.undirected().components() <= 1),
        1 => (g.is_spanning_tree(), |g, count| g.is_tree() && g.nodes.len() == count),
        2 => (g.is_tour(), |g, count| g.is_cycle() && g.nodes.len() == count),
        3 => (g.is_reachable_from(1), |g, _| g.reaches_all(1)),
        4 => (g.is_tree_from(0), |g, _| g.is_tree_from(0)),
        _ => (g.is_path(0, 2), |g, _| g.is_path(0, 2)),
    };
    let constraint =
        form & g.weight(&weights).le(extra.expr() * 4 + allowance) & all((0..nodes).map(|n| g.degree(n).le(most)));
    sample.claim(constraint, move |g, v| {
        meaning(g, nodes) && g.weight(&weights) <= 4 * v[extra] + allowance && (0..nodes).all(|n| g.degree(n) <= most)
    })
}

#[test]
fn within_a_budget_on_known_nodes() {
    check(|case| weighted(case, true));
}

#[test]
fn within_a_budget_on_optional_nodes() {
    check(|case| weighted(case, false));
}

#[test]
fn the_optimum_is_that_of_a_sum_which_the_bounds_cannot_read() {
    for seed in 0..120 {
        let best = |is_hidden: bool| {
            let mut case = Case::new(seed);
            let (nodes, is_directed) = (case.length(6..=9), seed % 4 == 3);
            let ring = (0..nodes).map(|node| (node, (node + 1) % nodes));
            let ends: Vec<_> =
                ring.chain((0..nodes + 4).map(|_| (case.length(0..=nodes - 1), case.length(0..=nodes - 1)))).collect();
            let weights: Vec<i64> = ends.iter().map(|_| case.number(if seed % 5 == 0 { -9 } else { 1 }..=40)).collect();
            let domain = if is_directed { digraph(nodes, &ends) } else { graph(nodes, &ends) };
            let g = case.model.graph_var(if seed % 3 == 0 { domain.with_nodes([0, 2, 5]) } else { domain.spanning() });
            let is_limited = all((0..nodes).map(|node| g.degree(node).le(2 + node % 2)));
            let form = match case.number(0..=4) {
                0 => g.is_cycle(),
                1 => g.is_tree() & is_limited,
                2 => g.is_biconnected(),
                3 => g.is_path(0, 5),
                _ => g.is_reachable_from(0) & is_limited,
            };
            case.model.post(form);
            // No one sum then covers half of the edges.
            let part =
                |part| g.weight((0..).zip(&weights).map(|(at, weight)| weight * i64::from(at % 4 == part))).max(-999);
            case.model.minimize(if is_hidden { crate::sum((0..4).map(part)) } else { g.weight(&weights) });
            let mut search =
                Search::new(Arc::new(case.model), Options::default().learning(is_hidden || seed % 7 > 0)).unwrap();
            std::iter::from_fn(|| search.next_solution()).last().map(|best| best.objectives())
        };
        assert_eq!(best(false), best(true), "seed {seed}");
    }
}

#[test]
fn declarations() {
    let count = |domain: GraphDomain| {
        let mut model = Model::new();
        model.graph_var(domain);
        model.check().map(|()| enumerate(&Arc::new(model), Options::default()).len()).map_err(|error| error.to_string())
    };
    let none = || [(0, 0); 0];
    assert_eq!(count(graph(0, none())), Ok(1));
    assert_eq!(count(graph(2, [(0, 1), (1, 0), (1, 1)])), Ok(1 + 1 + 2 + 8));
    assert_eq!(count(graph(2, [(0, 1), (1, 0)]).with_edges([(0, 1)])), Ok(3));
    assert_eq!(count(digraph(2, [(0, 1), (1, 0)]).with_edges([(0, 1)])), Ok(2));
    assert_eq!(count(digraph(3, [[0, 1]]).with_nodes([2])), Ok(5));
    for (domain, message) in [
        (graph(2, [(0, 1), (1, 2)]), "edge 1 is (1, 2), but there is no node 2: they are numbered 0..2"),
        (graph(0, [(0, 0)]), "there is no node 0"),
        (graph(2, none()).with_nodes([-1]), "there is no node -1"),
        (digraph(2, [(0, 1)]).with_edges([(1, 0)]), "the edge (1, 0), which is not among its edges"),
        (graph(-1, none()), "from 0 to 1000000 nodes, not -1"),
        (graph(u64::MAX, none()).spanning(), "from 0 to 1000000 nodes"),
        (graph(2, std::iter::repeat((0, 1))), "at most 10000000 edges"),
    ] {
        let error = count(domain).unwrap_err();
        assert!(error.contains(message) && error.contains("tests.rs:"), "{error}");
    }
}

#[test]
fn faulty_arguments() {
    let mut model = Model::new();
    let (g, d) = (model.graph_var(graph(2, [(0, 1)])), model.graph_var(digraph(2, [(0, 1)])));
    let large = graph(4000, (1..4000).map(|node| (0, node))).chosen_by([true; 4000], [true; 3999]);
    for (constraint, message) in [
        (g.has_edge(0, 2), "`has_edge`: there is no node 2"),
        (g.degree(5).eq(0), "`degree`: there is no node 5"),
        (g.neighbours(5).is_empty(), "`neighbours`: there is no node 5"),
        (g.is_path(0, -1), "`is_path`: there is no node -1"),
        (g.weight([1, 2]).eq(0), "the list of weights has length 2, but that of the edges has length 1"),
        (g.is_subgraph(&d), "one graph is directed"),
        (g.has_successors([1, 1]), "must be directed"),
        (graph(2, [(0, 1)]).chosen_by([true], [true]).is_tree(), "for nodes has length 1"),
        (large.is_biconnected(), "the limit is 10000000"),
        (large.is_transitive(), "the limit is 10000000"),
    ] {
        let error = model.transaction(|model| model.post(constraint)).unwrap_err().to_string();
        assert!(error.contains(message), "{error}");
    }
}

#[test]
fn a_hint_is_the_first_solution() {
    let mut model = Model::new();
    let g = model.graph_var(graph(4, [(0, 1), (1, 2), (2, 3), (3, 1)]));
    model.post(g.is_tree());
    let hint = Assignment::new().set_graph(&g, [1, 2, 3], [1, 3]);
    assert_eq!(model.violations(&hint).unwrap(), []);
    assert!(model.violations(&Assignment::new().set_graph(&g, [0], [4])).unwrap_err().to_string().contains("edge 4"));
    let solution = Search::new(Arc::new(model), Options::default().hint(&hint)).unwrap().next_solution().unwrap();
    let tree = solution.graph(&g).unwrap();
    assert_eq!(
        (&tree.nodes[..], &tree.edges[..], &tree.edge_places[..]),
        (&[1, 2, 3][..], &[(1, 2), (3, 1)][..], &[1, 3][..])
    );
    assert!(tree.has_edge(1, 3) && !tree.has_edge(2, 3) && tree.has_node(3) && !tree.has_node(0));
}
