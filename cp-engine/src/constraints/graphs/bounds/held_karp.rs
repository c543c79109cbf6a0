//! The bound of Held and Karp (1971), for a graph whose nodes are known.
//!
//! The relaxation is the lightest connected graph, tree or 1-tree, by Kruskal's algorithm. A 1-tree is a tree on all
//! the nodes but one, with two edges at that one. The limits on degrees become penalties on the edges, which the
//! subgradient method moves, starting from where the last run left them. All that the bound rests on is in integers.
//!
//! An edge is false if it costs too much more than the edge that it would replace. The reason is the true edges, and
//! the false ones that would have been cheaper than what they would replace.

use super::budget::{Budget, Relaxation};
use super::limits::{DegreeLimits, visit_ports};
use super::{Connection, Form};
use crate::arithmetic::IntRange;
use crate::constraints::graphs::joins::Joins;
use crate::constraints::graphs::literals::Literals;
use crate::kernel::propagation::Explainer;
use crate::kernel::store::{Lit, Store};

/// Weights are multiplied by this, so that penalties can be finer than they are.
const SCALE: i64 = 256;
/// The price at which a true edge joins its ends.
const FREE: i64 = i64::MIN / 2;

/// How hard a run tries.
struct Effort {
    steps: usize,
    /// The steps with no gain after which the stride is halved.
    patience: usize,
}

pub(super) struct HeldKarp {
    graph: Literals,
    form: Form,
    node_count: usize,
    /// The node that a 1-tree sets apart.
    hub: Option<usize>,
    weights: Vec<i64>,
    limits: Vec<IntRange>,
    penalties: Vec<i64>,
    max_penalty: i64,
    /// The edges that are not false at the root.
    candidates: Vec<usize>,
    required: Vec<usize>,
    /// The open edges, each after its weight with penalties, the cheapest first.
    open: Vec<(i64, usize)>,
    /// The optimum of the relaxation: its weight with penalties, its open edges, and its degrees.
    value: i64,
    chosen: Vec<usize>,
    degrees: Vec<i64>,
    joins: Joins,
    /// The price of the dearer edge at the hub.
    hub_price: i64,
    best_penalties: Vec<i64>,
    direction: Vec<f64>,
}

impl HeldKarp {
    pub fn new(connection: &Connection, budget: &Budget, limits: DegreeLimits, store: &Store) -> HeldKarp {
        let (graph, form, ports) = (connection.graph.clone(), connection.form, limits.ranges.len());
        let weights: Vec<i64> = budget.all_weights(&graph).into_iter().map(|weight| weight * SCALE).collect();
        let present = || (0..graph.nodes.len()).filter(|node| store.is_true(graph.nodes[*node]));
        HeldKarp {
            form,
            node_count: present().count(),
            hub: present().next().filter(|_| form == Form::Cycle),
            max_penalty: 2 * weights.iter().map(|weight| weight.abs()).max().unwrap_or(0),
            weights,
            limits: limits.ranges,
            penalties: vec![0; ports],
            candidates: (0..graph.edges.len()).collect(),
            required: Vec::new(),
            open: Vec::new(),
            value: 0,
            chosen: Vec::new(),
            degrees: vec![0; ports],
            joins: Joins::default(),
            hub_price: FREE,
            best_penalties: vec![0; ports],
            direction: vec![0.0; ports],
            graph,
        }
    }

    #[inline]
    fn price(&self, edge: usize) -> i64 {
        let mut price = self.weights[edge];
        visit_ports(&self.graph.shape, edge, |port| price += self.penalties[port]);
        price
    }

    #[inline]
    fn is_at_hub(&self, edge: usize) -> bool {
        self.hub.is_some_and(|hub| {
            let [from, to] = self.graph.shape.ends(edge);
            (from == hub) != (to == hub)
        })
    }

    /// Finds the optimum for the penalties as they are, and tells whether there is one.
    fn relax(&mut self) -> bool {
        let mut open = std::mem::take(&mut self.open);
        open.iter_mut().for_each(|(price, edge)| *price = self.price(*edge));
        open.sort_by_key(|entry| entry.0);
        self.open = open;
        self.joins.reset(self.graph.nodes.len());
        self.chosen.clear();
        let (mut at_hub, mut in_tree) =
            if self.hub.is_some() { (2, self.node_count - 2) } else { (0, self.node_count - 1) };
        let allows_cycles = self.form == Form::Connected;
        for (price, edge) in self.required.iter().map(|edge| (FREE, *edge)).chain(self.open.iter().copied()) {
            if at_hub + in_tree == 0 && price != FREE && (price >= 0 || !allows_cycles) {
                break;
            }
            let is_needed = if self.is_at_hub(edge) {
                (at_hub > 0).then(|| (at_hub, self.hub_price) = (at_hub - 1, price)).is_some()
            } else {
                (in_tree > 0 && self.joins.join(self.graph.shape.ends(edge), price)).then(|| in_tree -= 1).is_some()
            };
            match (price, is_needed || (allows_cycles && price < 0)) {
                (FREE, false) => return false,
                (FREE, true) | (_, false) => {}
                (_, true) => self.chosen.push(edge),
            }
        }
        self.degrees.fill(0);
        self.value = 0;
        for &edge in self.required.iter().chain(&self.chosen) {
            self.value += self.weights[edge];
            visit_ports(&self.graph.shape, edge, |port| self.degrees[port] += 1);
        }
        self.value += (0..self.degrees.len()).map(|port| self.penalties[port] * self.excess(port)).sum::<i64>();
        at_hub + in_tree == 0
    }

    /// How far the degree of `port` is from the limit that its penalty stands for: the subgradient.
    #[inline]
    fn excess(&self, port: usize) -> i64 {
        let (degree, limits) = (self.degrees[port], self.limits[port]);
        match self.penalties[port] {
            1.. => degree - limits.hi,
            0 => degree - degree.max(limits.lo).min(limits.hi),
            _ => degree - limits.lo,
        }
    }

    /// Moves the penalties so as to gain about `gain`, unless they are optimal.
    fn step(&mut self, gain: f64) -> bool {
        let norm: i64 = (0..self.degrees.len()).map(|port| self.excess(port).pow(2)).sum();
        for port in (0..self.degrees.len()).filter(|_| norm > 0) {
            // Keeping some of the last direction damps the zigzag.
            self.direction[port] = 0.7 * self.excess(port) as f64 + 0.3 * self.direction[port];
            let old = self.penalties[port];
            let new = (old as f64 + gain * self.direction[port] / norm as f64).round() as i64;
            let stops_at_zero = old.signum() == -new.signum() && !self.limits[port].is_point();
            self.penalties[port] = if stops_at_zero { 0 } else { new.clamp(-self.max_penalty, self.max_penalty) };
        }
        norm > 0
    }

    /// What it would add to the bound to take `edge`. It is negative if that is better than what was chosen.
    fn reduced_cost(&self, edge: usize) -> i64 {
        let replaced = match self.is_at_hub(edge) {
            true => self.hub_price,
            false => self.joins.price(self.graph.shape.ends(edge)).unwrap_or(FREE),
        };
        self.price(edge) - replaced.max(if self.form == Form::Connected { 0 } else { FREE })
    }

    fn effort(&self, store: &Store) -> Effort {
        let (steps, patience) =
            if store.level() == 0 { (20 * self.node_count, 5 + self.node_count / 8) } else { (30, 4) };
        Effort { steps: steps.min(store.params.held_karp_work / (self.open.len() + self.degrees.len())), patience }
    }
}

impl Relaxation for HeldKarp {
    fn solve(&mut self, room: i64, store: &Store) -> Option<i64> {
        let edges = &self.graph.edges;
        if store.level() == 0 {
            self.candidates.retain(|edge| !store.is_false(edges[*edge]));
        }
        self.required.clear();
        self.required.extend(self.candidates.iter().filter(|edge| store.is_true(edges[**edge])));
        self.open.clear();
        self.open.extend(self.candidates.iter().filter(|edge| store.is_open(edges[**edge])).map(|edge| (0, *edge)));
        self.relax().then_some(())?;

        let Effort { steps, patience } = self.effort(store);
        let size: i64 = self.required.iter().chain(&self.chosen).map(|edge| self.weights[*edge].abs()).sum();
        let (mut best, mut stride, mut idle) = (self.value, 2.0, 0);
        self.best_penalties.copy_from_slice(&self.penalties);
        self.direction.fill(0.0);
        for _ in 0..steps {
            let target = ((room + 1) * SCALE).min(best + size / 50 + SCALE);
            if best > room * SCALE || stride < 0.01 || !self.step(stride * (target - self.value) as f64) {
                break;
            }
            self.relax();
            idle += 1;
            if self.value > best {
                (best, idle) = (self.value, 0);
                self.best_penalties.copy_from_slice(&self.penalties);
            } else if idle == patience {
                (stride, idle) = (stride / 2.0, 0);
            }
        }
        if self.value < best {
            self.penalties.copy_from_slice(&self.best_penalties);
            self.relax();
        }
        Some(-(-self.value).div_euclid(SCALE))
    }

    fn deduce(&mut self, room: i64, _: &Store, facts: &mut Vec<Lit>) {
        let too_dear = self.open.iter().filter(|(_, edge)| self.reduced_cost(*edge) > room * SCALE - self.value);
        facts.extend(too_dear.map(|(_, edge)| !self.graph.edges[*edge]));
    }

    fn explain(&self, _: Option<i64>, why: &mut Explainer) {
        why.extend(self.required.iter().map(|edge| self.graph.edges[*edge]));
        for &edge in &self.candidates {
            if why.is_true(!self.graph.edges[edge]) && self.reduced_cost(edge) < 0 {
                why.add(!self.graph.edges[edge]);
            }
        }
    }

    fn advice(&self, store: &Store) -> Option<Lit> {
        let open = self.chosen.iter().filter(|edge| store.is_open(self.graph.edges[**edge]));
        let crowding = |edge: usize| {
            let mut worst = 0;
            visit_ports(&self.graph.shape, edge, |port| worst = worst.max(self.degrees[port] - self.limits[port].hi));
            worst
        };
        let taken =
            open.max_by_key(|edge| (crowding(**edge) > 0, self.weights[**edge])).map(|edge| self.graph.edges[*edge]);
        taken.or_else(|| self.open.iter().map(|(_, edge)| !self.graph.edges[*edge]).find(|lit| store.is_open(*lit)))
    }
}
