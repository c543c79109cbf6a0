//! A layered graph whose paths spell the solutions: what `mdd`, `regular` and their relatives all become.

mod cheapest;
mod flow;
mod graph;
mod guide;
mod paths;
mod steps;
mod violation;

use std::collections::HashMap;
use std::hash::Hash;
use std::sync::Arc;

use cheapest::{CheapestPath, Distances};
use graph::Graph;
use guide::{Priced, PricedDiagrams};
use paths::Paths;
use steps::Steps;
pub(in crate::constraints) use violation::Distance;

use crate::constraints::choices::{Choices, value_literals};
use crate::constraints::intake::{Checked, sorted_set};
use crate::kernel::store::{Lit, View};
use crate::load::Lowering;
use crate::model::{Domain, IntoIntExpr};

/// The most edges, before nodes are merged.
const MAX_EDGES: usize = 20_000_000;

/// Nodes are numbered within their layer.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Edge {
    from: u32,
    symbol: i64,
    to: u32,
    /// An index into the list of cost vectors.
    costs: u32,
}

pub(in crate::constraints) struct Diagram {
    /// For each variable, its edges in order. The root is node 0.
    layers: Vec<Vec<Edge>>,
    /// By node after the last layer.
    accepting: Vec<bool>,
    costs: Vec<Vec<i64>>,
}

/// The number of `item` among those seen so far.
fn number<T: Hash + Eq>(item: T, numbers: &mut HashMap<T, u32>) -> u32 {
    let next = numbers.len() as u32;
    *numbers.entry(item).or_insert(next)
}

fn by_number<T>(numbers: HashMap<T, u32>) -> Vec<T> {
    let mut items: Vec<_> = numbers.into_iter().collect();
    items.sort_unstable_by_key(|item| item.1);
    items.into_iter().map(|item| item.0).collect()
}

impl Diagram {
    /// Follows `moves`, which gives a state's symbols and next states, for `length` steps from `start`. `price` gives
    /// the costs of a symbol at a position and a state.
    pub fn unroll<I: IntoIterator<Item = (i64, usize)>>(
        (start, length): (usize, usize),
        moves: impl Fn(usize) -> I,
        accepts: impl Fn(usize) -> bool,
        mut price: impl FnMut(usize, usize, i64) -> Checked<Vec<i64>>,
    ) -> Checked<Diagram> {
        let (mut states, mut layers, mut costs, mut size) = (vec![start], Vec::new(), HashMap::new(), 0);
        for position in 0..length {
            let (mut edges, mut next) = (Vec::new(), HashMap::new());
            for (from, &state) in (0..).zip(&states) {
                for (symbol, target) in moves(state) {
                    let prices = price(position, state, symbol)?;
                    let costs = if prices.is_empty() { 0 } else { number(prices, &mut costs) };
                    edges.push(Edge { from, symbol, to: number(target, &mut next), costs });
                }
            }
            size += edges.len();
            if size > MAX_EDGES {
                return Err(format!("its graph has over {MAX_EDGES} edges"));
            }
            layers.push(edges);
            states = by_number(next);
        }
        Ok(Diagram { layers, accepting: states.into_iter().map(accepts).collect(), costs: by_number(costs) })
    }

    /// The greatest magnitude that a path's cost could have.
    pub fn cost_bound(&self) -> i128 {
        let magnitude = |edge: &Edge| self.costs.get(edge.costs as usize)?.iter().map(|cost| cost.abs()).max();
        self.layers.iter().filter_map(|edges| edges.iter().filter_map(magnitude).max()).map(i128::from).sum()
    }

    /// Whether `values` are a path's symbols and then its costs. With costs, the symbols must determine the path.
    pub fn holds(&self, values: &[i64]) -> bool {
        let (symbols, totals) = values.split_at(self.layers.len());
        let (mut nodes, mut spent) = (vec![0], vec![0; totals.len()]);
        for (edges, symbol) in self.layers.iter().zip(symbols) {
            let leaving = |node: u32| {
                edges[edges.partition_point(|edge| edge.from < node)..].iter().take_while(move |edge| edge.from == node)
            };
            let taken: Vec<_> = nodes.into_iter().flat_map(leaving).filter(|edge| edge.symbol == *symbol).collect();
            for (resource, spent) in spent.iter_mut().enumerate() {
                *spent += taken.first().map_or(0, |edge| self.costs[edge.costs as usize][resource]);
            }
            nodes = sorted_set(taken.iter().map(|edge| edge.to));
        }
        nodes.iter().any(|node| self.accepting[*node as usize]) && spent == totals
    }

    /// The layers with only the `possible` symbols, with no node that cannot reach the end, and with nodes that have
    /// the same future merged. Gives nothing if no path is left.
    fn reduced(&self, possible: impl Fn(usize, i64) -> bool) -> Option<Vec<Vec<Edge>>> {
        let mut renamed: Vec<Option<u32>> = self.accepting.iter().map(|accepts| accepts.then_some(0)).collect();
        let mut layers = Vec::new();
        for (position, edges) in self.layers.iter().enumerate().rev() {
            let (mut futures, mut names) = (HashMap::new(), Vec::new());
            for leaving in edges.chunk_by(|a, b| a.from == b.from) {
                let kept = leaving.iter().filter(|edge| possible(position, edge.symbol));
                let future =
                    sorted_set(kept.filter_map(|e| Some(Edge { from: 0, to: (*renamed.get(e.to as usize)?)?, ..*e })));
                names.resize(leaving[0].from as usize, None);
                names.push((!future.is_empty()).then(|| number(future, &mut futures)));
            }
            let nodes = (0..).zip(by_number(futures));
            layers.push(nodes.flat_map(|(from, edges)| edges.into_iter().map(move |e| Edge { from, ..e })).collect());
            renamed = names;
        }
        layers.reverse();
        renamed.first().copied().flatten().map(|_| layers)
    }

    /// Makes `arguments` a path's symbols and then its costs, whenever `when` is true.
    pub fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let (xs, totals) = arguments.split_at(self.layers.len());
        let Some(layers) = self.reduced(|position, symbol| to.store().contains(xs[position], symbol)) else {
            return to.engine.require(!when);
        };
        let symbols: Vec<_> = layers.iter().map(|edges| sorted_set(edges.iter().map(|edge| edge.symbol))).collect();
        let mut lits = Vec::new();
        for (x, symbols) in xs.iter().zip(&symbols) {
            lits.push(value_literals(*x, symbols, to.engine));
            to.enforce(when, x.into_int_expr().is_in(Domain::one_of(symbols)));
        }
        let graph = Arc::new(Graph::new(&layers, &symbols));
        if to.store().is_true(when) {
            let costs = |resource: usize| layers.iter().flatten().map(move |e| self.costs[e.costs as usize][resource]);
            let totals = totals.iter().enumerate().map(|(resource, total)| (*total, costs(resource)));
            to.relax(|lp| flow::relax(&graph, &lits.concat(), totals, lp));
        }
        let params = &to.store().params;
        // Distances change all along the diagram at each decision, and are all kept on the trail.
        let is_long = xs.len() * graph.end() as usize > params.diagram_distances;
        let most_links = if is_long { params.eager_parts } else { params.diagram_step_links };
        let has_steps = !totals.is_empty() && to.store().is_learning() && graph.links.len() <= most_links;
        let steps = has_steps.then(|| Steps::post(&graph, &lits.concat(), when, to.engine));
        if !has_steps {
            let paths = Paths::new(graph.clone(), Choices::new(&lits, to.engine), to.engine);
            to.engine.add_guarded(when, paths);
        }
        for (resource, &total) in totals.iter().enumerate() {
            for (sign, total) in [(1, total), (-1, -total)] {
                let costs: Vec<i64> =
                    layers.iter().flatten().map(|e| sign * self.costs[e.costs as usize][resource]).collect();
                steps.iter().for_each(|steps| steps.bound_cost(&graph, &costs, total, when, to.engine));
                if !(is_long && has_steps) {
                    let distances = Distances::new(graph.clone(), costs, to.engine);
                    let cheapest = CheapestPath::new(distances.clone(), Choices::new(&lits, to.engine), total);
                    to.engine.add_guarded(when, cheapest);
                    if to.store().is_true(when) {
                        let priced = Priced { distances, total, xs: xs.to_vec(), lits: lits.clone() };
                        to.gathered::<PricedDiagrams>().0.push(priced);
                    }
                }
            }
        }
    }

    /// Makes `arguments` spell no path whenever `when` is true: a Boolean for each node follows the nodes that they
    /// reach, and the end is not one. With costs it posts nothing, since a path may then be spelled at another cost.
    pub fn post_negated(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        if arguments.len() > self.layers.len() {
            return;
        }
        let Some(layers) = self.reduced(|position, symbol| to.store().contains(arguments[position], symbol)) else {
            return;
        };
        let mut reached = vec![when];
        for (x, edges) in arguments.iter().zip(&layers) {
            let symbols = sorted_set(edges.iter().map(|edge| edge.symbol));
            let lits = value_literals(*x, &symbols, to.engine);
            let width = edges.iter().map(|edge| edge.to + 1).max().unwrap_or(0);
            let next: Vec<Lit> = (0..width).map(|_| to.engine.new_bool()).collect();
            // A node that no edge enters has no Boolean.
            for edge in edges.iter().filter(|edge| (edge.from as usize) < reached.len()) {
                let is_read = lits[symbols.partition_point(|symbol| *symbol < edge.symbol)];
                to.engine.add_clause([!reached[edge.from as usize], !is_read, next[edge.to as usize]]);
            }
            reached = next;
        }
        to.engine.require(!reached[0]);
    }
}
