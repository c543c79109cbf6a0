//! Dual ascent (Wong, 1984), for a graph whose nodes are not all known: the Steiner tree problem.
//!
//! A connected graph holds a tree that leads from one true node to the others, and so has an arc into any set of nodes
//! that has a true node and lacks the first. Each such cut takes its cheapest price off all its arcs, and adds it to
//! the bound. Small cuts go first. A node or an edge is false if reaching it, at the prices that are left, costs too much.
//!
//! The reason is the true nodes that had cuts, the true edges, and the false edges that would have been too cheap.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Connection;
use super::budget::{Budget, Relaxation};
use crate::constraints::graphs::literals::Literals;
use crate::constraints::graphs::shape::{Step, Walk, Way};
use crate::kernel::propagation::Explainer;
use crate::kernel::store::{Lit, Store};

const FAR: i64 = i64::MAX / 2;

pub(super) struct DualAscent {
    graph: Literals,
    weights: Vec<i64>,
    /// The node that the paths start at, if it is given. Without one, they may take edges either way.
    given_root: Option<usize>,
    way: Way,
    root: usize,
    bound: i64,
    /// For each edge, what is left of its price forwards and backwards.
    prices: Vec<i64>,
    is_possible: Vec<bool>,
    /// For each node: whether it still needs a path, and whether the bound rests on it.
    is_waiting: Vec<bool>,
    is_used: Vec<bool>,
    /// The waiting nodes by the size of their cuts, and later the nodes by their distances.
    queue: BinaryHeap<Reverse<(i64, usize)>>,
    walk: Walk,
    cut: Vec<usize>,
    /// For each node, its distance from the root and the last edge on the way.
    distances: Vec<(i64, Option<usize>)>,
    /// For each node, how many of the shortest paths to true nodes branch off or end there.
    branches: Vec<u32>,
}

/// The arc by which `step` was taken, or its reverse if `is_reversed`.
#[inline]
fn arc(graph: &Literals, step: Step, is_reversed: bool) -> usize {
    2 * step.edge() + usize::from((graph.shape.ends(step.edge())[0] == step.to()) != is_reversed)
}

impl DualAscent {
    pub fn new(connection: &Connection, budget: &Budget) -> DualAscent {
        let (graph, nodes) = (connection.graph.clone(), connection.graph.nodes.len());
        DualAscent {
            weights: budget.all_weights(&graph),
            given_root: connection.root,
            way: if connection.root.is_some() { Way::Forward } else { Way::Either },
            root: 0,
            bound: 0,
            prices: vec![0; 2 * graph.edges.len()],
            is_possible: vec![true; graph.edges.len()],
            is_waiting: vec![false; nodes],
            is_used: vec![false; nodes],
            queue: BinaryHeap::new(),
            walk: Walk::default(),
            cut: Vec::new(),
            distances: vec![(FAR, None); nodes],
            branches: vec![0; nodes],
            graph,
        }
    }

    /// Lists the arcs into the nodes that reach `node` for free, unless the root or another waiting node is one.
    fn find_cut(&mut self, node: usize) -> bool {
        let (graph, back) = (&self.graph, self.way.reversed());
        let mut is_joined = false;
        self.walk.explore(&graph.shape, node, back, |step| {
            let is_free = !is_joined && self.is_possible[step.edge()] && self.prices[arc(graph, step, true)] == 0;
            is_joined |= is_free && (step.to() == self.root || self.is_waiting[step.to()]);
            is_free
        });
        self.cut.clear();
        if !is_joined {
            self.cut.extend(self.walk.boundary(&graph.shape, back).map(|step| arc(graph, step, true)));
        }
        !is_joined
    }

    fn ascend(&mut self, room: i64, work_per_item: usize) -> Option<()> {
        let mut work = work_per_item * (self.graph.edges.len() + self.graph.nodes.len());
        while let Some(Reverse((_, node))) = self.queue.pop().filter(|_| work > 0 && self.bound <= room) {
            self.is_waiting[node] = self.find_cut(node);
            work = work.saturating_sub(self.cut.len() + self.walk.reached.len());
            if !self.is_waiting[node] {
                continue;
            }
            let possible = || self.cut.iter().filter(|arc| self.is_possible[**arc / 2]);
            let size = possible().count() as i64;
            if self.queue.peek().is_none_or(|Reverse((next, _))| 4 * size <= 5 * next) {
                let least = possible().map(|arc| self.prices[*arc]).min()?;
                self.cut.iter().for_each(|arc| self.prices[*arc] -= least);
                self.bound += least;
                self.is_used[node] = true;
            }
            self.queue.push(Reverse((size, node)));
        }
        Some(())
    }

    /// Dijkstra's algorithm, on the prices that are left.
    fn measure(&mut self) {
        self.distances.fill((FAR, None));
        self.distances[self.root].0 = 0;
        self.queue.clear();
        self.queue.push(Reverse((0, self.root)));
        while let Some(Reverse((distance, node))) = self.queue.pop() {
            let steps = if distance == self.distances[node].0 { self.graph.shape.steps(node, self.way) } else { &[] };
            for &step in steps.iter().filter(|step| self.is_possible[step.edge()]) {
                let further = distance + self.prices[arc(&self.graph, step, false)];
                if further < self.distances[step.to()].0 {
                    self.distances[step.to()] = (further, Some(step.edge()));
                    self.queue.push(Reverse((further, step.to())));
                }
            }
        }
    }

    fn count_branches(&mut self, store: &Store) {
        self.branches.fill(0);
        for mut node in (0..self.branches.len()).filter(|node| store.is_true(self.graph.nodes[*node])) {
            self.branches[node] += 1;
            while let Some(edge) = self.distances[node].1.filter(|_| self.branches[node] == 1) {
                let [from, to] = self.graph.shape.ends(edge);
                node = from + to - node;
                self.branches[node] += 1;
            }
        }
    }

    /// The least of `cost(start, price)` over the ways in which a path can take `edge`.
    fn least_over_arcs(&self, edge: usize, cost: impl Fn(usize, i64) -> i64) -> i64 {
        let sides = if self.graph.shape.is_directed && self.way == Way::Forward { 0..1 } else { 0..2 };
        sides.map(|side| cost(self.graph.shape.ends(edge)[side], self.prices[2 * edge + side])).fold(FAR, i64::min)
    }

    /// What it would add to the bound to reach `edge` and take it.
    fn reduced_cost(&self, edge: usize) -> i64 {
        self.least_over_arcs(edge, |start, price| self.distances[start].0 + price)
    }
}

impl Relaxation for DualAscent {
    fn solve(&mut self, room: i64, store: &Store) -> Option<i64> {
        let Literals { nodes, edges, .. } = &self.graph;
        self.branches.fill(0);
        self.root = self.given_root.or_else(|| nodes.iter().position(|node| store.is_true(*node)))?;
        self.bound = 0;
        for (edge, (lit, &weight)) in edges.iter().zip(&self.weights).enumerate() {
            let paid = if store.is_true(*lit) { weight } else { 0 };
            self.bound += paid;
            self.prices[2 * edge..][..2].fill(weight - paid);
            self.is_possible[edge] = !store.is_false(*lit);
        }
        self.is_used.fill(false);
        self.is_used[self.root] = true;
        self.queue.clear();
        for (node, lit) in nodes.iter().enumerate() {
            self.is_waiting[node] = node != self.root && store.is_true(*lit);
            self.queue.extend(self.is_waiting[node].then_some(Reverse((0, node))));
        }
        self.ascend(room, store.params.dual_ascent_work).map(|()| self.bound)
    }

    fn deduce(&mut self, room: i64, store: &Store, facts: &mut Vec<Lit>) {
        self.measure();
        self.count_branches(store);
        let (Literals { nodes, edges, .. }, slack) = (&self.graph, room - self.bound);
        let nodes = nodes.iter().zip(&self.distances).filter(|(_, distance)| distance.0 > slack).map(|(lit, _)| !*lit);
        let edges = edges.iter().enumerate().filter(|(edge, _)| self.reduced_cost(*edge) > slack).map(|(_, lit)| !*lit);
        facts.extend(nodes.chain(edges).filter(|fact| !store.is_true(*fact)));
    }

    fn explain(&self, room: Option<i64>, why: &mut Explainer) {
        why.extend(self.graph.nodes.iter().zip(&self.is_used).filter(|(_, is_used)| **is_used).map(|(lit, _)| *lit));
        for (edge, &lit) in self.graph.edges.iter().enumerate() {
            if self.is_possible[edge] {
                why.extend((self.weights[edge] > 0 && why.is_true(lit)).then_some(lit));
            } else if self.least_over_arcs(edge, |_, price| price) < 0
                || room.is_some_and(|room| self.reduced_cost(edge) <= room - self.bound)
            {
                why.add(!lit);
            }
        }
    }

    fn advice(&self, store: &Store) -> Option<Lit> {
        let Literals { nodes, edges, .. } = &self.graph;
        let is_open = |lit: &Lit| store.is_open(*lit);
        let on_paths = || (0..nodes.len()).filter(|node| self.branches[*node] > 0);
        on_paths().next()?;
        let busiest = on_paths().filter(|node| is_open(&nodes[*node])).max_by_key(|node| self.branches[*node]);
        let mut rest = (nodes.iter().map(|node| !*node))
            .chain(on_paths().filter_map(|node| self.distances[node].1).map(|edge| edges[edge]))
            .chain(edges.iter().map(|edge| !*edge));
        busiest.map(|node| nodes[node]).or_else(|| rest.find(is_open))
    }
}
