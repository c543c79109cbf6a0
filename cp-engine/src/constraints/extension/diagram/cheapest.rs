//! The cost of the path is at most `total` (Demassey, Pesant and Rousseau, 2006).
//!
//! Each node keeps its distances from the root and to the end. They are recomputed from the layers that lost a value,
//! for as long as they change. A value goes when its cheapest path is too dear; it remembers its last cheap link.

use std::sync::Arc;

use super::graph::{Cut, Graph, UNREACHABLE, extended};
use crate::constraints::choices::Choices;
use crate::kernel::propagation::{Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};

const BOUND: u32 = u32::MAX;
const NO_PATH: u32 = u32::MAX - 1;

/// The costs of a diagram, with the distances of its nodes as the last run left them.
#[derive(Clone)]
pub(super) struct Distances {
    graph: Arc<Graph>,
    /// By link.
    costs: Arc<[i64]>,
    from_root: Cell,
    to_end: Cell,
}

impl Distances {
    pub fn new(graph: Arc<Graph>, costs: Vec<i64>, engine: &mut Engine) -> Distances {
        let [from_root, to_end] = [(); 2].map(|()| engine.new_cells((0..=graph.end()).map(|_| 0)));
        Distances { graph, costs: costs.into(), from_root, to_end }
    }

    #[inline]
    fn cheapest_through(&self, number: u32, store: &Store) -> i64 {
        let link = self.graph.links[number as usize];
        let before = extended(store.cell(self.from_root.offset(link.from as usize)), self.costs[number as usize]);
        extended(before, store.cell(self.to_end.offset(link.to as usize)))
    }

    pub fn cheapest_with(&self, choice: u32, store: &Store) -> i64 {
        let links = self.graph.labelled.successors(choice).iter();
        links.map(|link| self.cheapest_through(*link, store)).min().unwrap_or(UNREACHABLE)
    }
}

pub(super) struct CheapestPath {
    distances: Distances,
    choices: Choices,
    total: View,
    /// By choice: a link.
    residues: Vec<u32>,
    lost: Vec<u32>,
    cut: Cut,
}

impl CheapestPath {
    pub fn new(distances: Distances, choices: Choices, total: View) -> CheapestPath {
        let residues = (0..choices.len() as u32).map(|choice| distances.graph.labelled.successors(choice)[0]).collect();
        CheapestPath { distances, choices, total, residues, lost: Vec::new(), cut: Cut::default() }
    }

    /// Recomputes the distances across the links of `layer`, and tells whether any changed.
    fn relax(&self, layer: usize, forwards: bool, cx: &mut Context) -> bool {
        let Distances { graph, costs, from_root, to_end } = &self.distances;
        let (distances, lists) = if forwards { (from_root, &graph.entering) } else { (to_end, &graph.leaving) };
        let mut changed = false;
        for node in graph.nodes[layer + usize::from(forwards)].clone() {
            let links = lists.successors(node).iter().map(|n| (graph.links[*n as usize], costs[*n as usize]));
            let lengths = links.filter(|(link, _)| self.choices.is_live(link.choice, cx)).map(|(link, cost)| {
                extended(cx.cell(distances.offset(if forwards { link.from } else { link.to } as usize)), cost)
            });
            let (cell, least) = (distances.offset(node as usize), lengths.min().unwrap_or(UNREACHABLE));
            if cx.cell(cell) != least {
                cx.set_cell(cell, least);
                changed = true;
            }
        }
        changed
    }

    fn update_distances(&mut self, cx: &mut Context) {
        let (is_first, width) = (self.choices.update(&mut self.lost, cx), self.choices.width());
        let layers = self.lost.iter().map(|choice| self.choices.column(*choice));
        let (first, end) = layers.fold((width, 0), |(first, end), layer| (first.min(layer), end.max(layer + 1)));
        let (first, end) = if is_first { (0, width) } else { (first, end) };
        for layer in first..width {
            if !self.relax(layer, true, cx) && layer + 1 >= end {
                break;
            }
        }
        for layer in (0..end).rev() {
            if !self.relax(layer, false, cx) && layer <= first {
                break;
            }
        }
    }
}

impl Propagator for CheapestPath {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.choices.subscribe(to);
        to.add(self.total, Change::Max);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn notice(&mut self, choice: u32, _gain: i64, store: &mut Store) -> bool {
        self.choices.notice(choice, store)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.update_distances(cx);
        match cx.cell(self.distances.to_end) {
            UNREACHABLE => return Err(cx.fail(Lazy(NO_PATH))),
            least => cx.set_min(self.total, least, Lazy(BOUND))?,
        }
        let limit = cx.max(self.total);
        for choice in 0..self.choices.len() as u32 {
            let is_cheap = |number: &u32| self.distances.cheapest_through(*number, cx) <= limit;
            if self.choices.is_live(choice, cx) && !is_cheap(&self.residues[choice as usize]) {
                match self.distances.graph.labelled.successors(choice).iter().copied().find(is_cheap) {
                    Some(link) => self.residues[choice as usize] = link,
                    // The next run hears of this as a loss, and updates the distances.
                    None => cx.set(!self.choices.lit(choice), Lazy(choice))?,
                }
            }
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let (through, limit) = match payload {
            NO_PATH => (None, UNREACHABLE - 1),
            BOUND => (None, self.total.threshold(fact) - 1),
            _ => {
                why.add_max(self.total);
                (Some(payload), why.max(self.total))
            }
        };
        let Distances { graph, costs, .. } = &self.distances;
        self.cut.explain((graph, &self.choices), through, (|link| costs[link], limit), why);
    }
}
