//! A reduced diagram in the form that propagators read, and the cuts that explain them.

use std::ops::Range;

use super::Edge;
use crate::constraints::choices::Choices;
use crate::graph::Digraph;
use crate::kernel::propagation::Explainer;

/// The distance of a node that has no path. Real ones are within 2^58, so a sum of three cannot overflow.
pub(super) const UNREACHABLE: i64 = 1 << 61;

/// `distance + cost`, where no path stays no path.
#[inline]
pub(super) fn extended(distance: i64, cost: i64) -> i64 {
    if distance == UNREACHABLE || cost == UNREACHABLE { UNREACHABLE } else { distance + cost }
}

#[derive(Clone, Copy)]
pub(super) struct Link {
    pub from: u32,
    pub to: u32,
    pub choice: u32,
}

/// Nodes and links are numbered layer by layer. The root is the first node, and the end is the last.
pub(super) struct Graph {
    pub links: Vec<Link>,
    /// By layer, with one more for the end.
    pub nodes: Vec<Range<u32>>,
    /// By layer: its links.
    pub layers: Vec<Range<usize>>,
    /// From each node to its links, and from each choice to those that it labels.
    pub leaving: Digraph,
    pub entering: Digraph,
    pub labelled: Digraph,
}

impl Graph {
    pub fn new(edges: &[Vec<Edge>], symbols: &[Vec<i64>]) -> Graph {
        let (mut links, mut nodes, mut layers) = (Vec::new(), Vec::new(), Vec::new());
        let (mut first, mut choices) = (0, 0);
        for (edges, symbols) in edges.iter().zip(symbols) {
            let next = first + edges.last().map_or(0, |edge| edge.from + 1);
            layers.push(links.len()..links.len() + edges.len());
            links.extend(edges.iter().map(|edge| {
                let choice = choices + symbols.partition_point(|symbol| *symbol < edge.symbol) as u32;
                Link { from: first + edge.from, to: next + edge.to, choice }
            }));
            nodes.push(first..next);
            (first, choices) = (next, choices + symbols.len() as u32);
        }
        nodes.push(first..first + 1);
        let grouped = |count: u32, key: fn(&Link) -> u32| {
            let mut groups = vec![Vec::new(); count as usize];
            (0..).zip(&links).for_each(|(number, link)| groups[key(link) as usize].push(number));
            let mut lists = Digraph::default();
            groups.into_iter().for_each(|group| lists.add_node(group));
            lists
        };
        let (leaving, entering) = (grouped(first + 1, |link| link.from), grouped(first + 1, |link| link.to));
        Graph { labelled: grouped(choices, |link| link.choice), leaving, entering, links, nodes, layers }
    }

    pub fn end(&self) -> u32 {
        self.nodes.last().map_or(0, |last| last.start)
    }
}

/// Finds a minimal set of absent values that cuts every cheap path (Gange, Stuckey and Szymanek, 2011; Gange, Stuckey
/// and Van Hentenryck, 2013), in time linear in the links.
#[derive(Default)]
pub(super) struct Cut {
    from_root: Vec<i64>,
    to_end: Vec<i64>,
    states: Vec<State>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Present,
    /// Absent, but the reason does not rely on that so far.
    Absent,
    Excluded,
}

impl Cut {
    /// Says why no path, or none through the choice `through`, costs at most `limit`.
    pub fn explain(
        &mut self,
        (graph, choices): (&Graph, &Choices),
        through: Option<u32>,
        (cost, limit): (impl Fn(usize) -> i64, i64),
        why: &mut Explainer,
    ) {
        let Cut { from_root, to_end, states } = self;
        states.clear();
        states.extend((0..choices.len() as u32).map(|choice| match !choices.lit(choice) {
            absent if why.root_lower(absent.key) >= absent.bound => State::Excluded,
            absent if why.is_true(absent) => State::Absent,
            _ => State::Present,
        }));
        if let Some(through) = through {
            choices.all(choices.column(through)).for_each(|choice| states[choice as usize] = State::Excluded);
            states[through as usize] = State::Present;
        }
        for (distances, origin) in [(&mut *from_root, 0), (&mut *to_end, graph.end())] {
            distances.clear();
            distances.resize(graph.end() as usize + 1, UNREACHABLE);
            distances[origin as usize] = 0;
        }
        for (number, link) in graph.links.iter().enumerate().rev() {
            if states[link.choice as usize] == State::Present {
                let (from, to) = (link.from as usize, link.to as usize);
                to_end[from] = to_end[from].min(extended(to_end[to], cost(number)));
            }
        }
        debug_assert!(to_end[0] > limit);
        for layer in &graph.layers {
            let links = || layer.clone().map(|number| (graph.links[number], cost(number)));
            for (link, cost) in links() {
                let state = &mut states[link.choice as usize];
                let total = || extended(extended(from_root[link.from as usize], cost), to_end[link.to as usize]);
                if *state == State::Absent && total() <= limit {
                    *state = State::Excluded;
                    why.add(!choices.lit(link.choice));
                }
            }
            for (link, cost) in links().filter(|(link, _)| states[link.choice as usize] != State::Excluded) {
                let (from, to) = (link.from as usize, link.to as usize);
                from_root[to] = from_root[to].min(extended(from_root[from], cost));
            }
        }
    }
}
