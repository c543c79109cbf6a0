//! The limits on the degrees of a graph's nodes.

use super::Form;
use super::budget::Budget;
use crate::arithmetic::IntRange;
use crate::constraints::graphs::literals::Literals;
use crate::constraints::graphs::shape::{Shape, Way};
use crate::kernel::store::Store;

/// A port is the edges at a node. In a directed graph, a node also has a port for each direction.
#[derive(Clone, Debug)]
pub(super) struct DegreeLimits {
    /// For each port, the least and the most edges. Those of a node are together.
    pub ranges: Vec<IntRange>,
}

fn ways(shape: &Shape) -> &'static [Way] {
    if shape.is_directed { &[Way::Either, Way::Forward, Way::Backward] } else { &[Way::Either] }
}

/// Calls `visit` with each port that `edge` is in, and twice if it counts twice there.
#[inline]
pub(super) fn visit_ports(shape: &Shape, edge: usize, mut visit: impl FnMut(usize)) {
    let [from, to] = shape.ends(edge);
    if shape.is_directed {
        [3 * from, 3 * from + 1, 3 * to, 3 * to + 2].into_iter().for_each(visit);
    } else {
        visit(from);
        visit(to);
    }
}

impl DegreeLimits {
    pub fn new(graph: &Literals, form: Form) -> DegreeLimits {
        let shape = &graph.shape;
        let range = |node: usize, way: Way| match (form, way) {
            (Form::Cycle, Way::Forward | Way::Backward) => IntRange::new(0, 1),
            (Form::Cycle, Way::Either) if !shape.is_directed => IntRange::new(0, 2),
            _ => IntRange::new(0, shape.steps(node, way).len() as i64),
        };
        let ports = (0..shape.node_count()).flat_map(|node| ways(shape).iter().map(move |way| (node, *way)));
        DegreeLimits { ranges: ports.map(|(node, way)| range(node, way)).collect() }
    }

    /// Takes in `sum` if it limits a degree, and tells whether it does.
    pub fn tighten(&mut self, sum: &Budget, graph: &Literals, store: &Store) -> bool {
        let Some(&(some_edge, _)) = sum.weights.first().filter(|_| sum.others.is_empty()) else { return false };
        let sign = sum.weights[0].1.signum();
        let mut terms = sum.weights.clone();
        terms.sort_unstable();
        let mut is_limit = false;
        for node in graph.shape.ends(some_edge) {
            for (place, &way) in ways(&graph.shape).iter().enumerate() {
                let edges = || graph.shape.steps(node, way).iter().map(|step| step.edge());
                let mut open: Vec<usize> = edges().filter(|edge| store.is_open(graph.edges[*edge])).collect();
                open.sort_unstable();
                if open.chunk_by(usize::eq).map(|same| (same[0], sign * same.len() as i64)).eq(terms.iter().copied()) {
                    let taken = edges().filter(|edge| store.is_true(graph.edges[*edge])).count() as i64;
                    let limit = sum.limit.clamp(-(open.len() as i128), open.len() as i128) as i64;
                    let range = &mut self.ranges[ways(&graph.shape).len() * node + place];
                    match sign {
                        1 => range.hi = range.hi.min(taken + limit),
                        _ => range.lo = range.lo.max(taken - limit),
                    }
                    is_limit = true;
                }
            }
        }
        is_limit
    }
}
