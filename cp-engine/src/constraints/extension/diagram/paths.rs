//! Domain consistency on a diagram (Pesant, 2004): a value goes when no path from the root to the end has it.
//!
//! Nodes and values count their live links. A link dies with its value or with either node, so a whole branch of the
//! search takes time linear in the links.

use std::sync::Arc;

use super::graph::{Cut, Graph};
use crate::constraints::choices::Choices;
use crate::graph::Digraph;
use crate::kernel::propagation::{Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit, Store};

const NO_PATH: u32 = u32::MAX;

pub(super) struct Paths {
    graph: Arc<Graph>,
    choices: Choices,
    /// A bit for each link.
    dead: Cell,
    /// The counts of live links, by node and by choice.
    leaving: Cell,
    entering: Cell,
    labelled: Cell,
    /// The choices that were lost, and then those that have no link left.
    lost: Vec<u32>,
    dying: Vec<u32>,
    cut: Cut,
}

/// Lowers a count, and tells whether it has reached zero.
#[inline]
fn count_down(counts: Cell, index: u32, cx: &mut Context) -> bool {
    let cell = counts.offset(index as usize);
    cx.set_cell(cell, cx.cell(cell) - 1);
    cx.cell(cell) == 0
}

impl Paths {
    pub fn new(graph: Arc<Graph>, choices: Choices, engine: &mut Engine) -> Paths {
        let mut counts =
            |lists: &Digraph, count: u32| engine.new_cells((0..count).map(|at| lists.successors(at).len() as i64));
        Paths {
            leaving: counts(&graph.leaving, graph.end() + 1),
            entering: counts(&graph.entering, graph.end() + 1),
            labelled: counts(&graph.labelled, choices.len() as u32),
            dead: engine.new_cells(vec![0; graph.links.len().div_ceil(64)]),
            graph,
            choices,
            lost: Vec::new(),
            dying: Vec::new(),
            cut: Cut::default(),
        }
    }
}

impl Propagator for Paths {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.choices.subscribe(to);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn notice(&mut self, choice: u32, _gain: i64, store: &mut Store) -> bool {
        self.choices.notice(choice, store)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let Paths { graph, choices, lost, dying, .. } = self;
        dying.clear();
        if choices.update(lost, cx) {
            let orphans = (1..graph.end()).filter(|node| graph.entering.successors(*node).is_empty());
            dying.extend(orphans.flat_map(|node| graph.leaving.successors(node)));
        }
        lost.drain(..).for_each(|choice| dying.extend(graph.labelled.successors(choice)));
        while let Some(number) = dying.pop() {
            let (word, bit) = (self.dead.offset(number as usize / 64), 1 << (number % 64));
            if cx.cell(word) & bit != 0 {
                continue;
            }
            cx.set_cell(word, cx.cell(word) | bit);
            let link = graph.links[number as usize];
            if count_down(self.leaving, link.from, cx) {
                if link.from == 0 {
                    return Err(cx.fail(Lazy(NO_PATH)));
                }
                dying.extend(graph.entering.successors(link.from));
            }
            if count_down(self.entering, link.to, cx) {
                dying.extend(graph.leaving.successors(link.to));
            }
            if count_down(self.labelled, link.choice, cx) && choices.is_live(link.choice, cx) {
                lost.push(link.choice);
            }
        }
        lost.iter().try_for_each(|choice| choices.refute(*choice, cx))?;
        Ok(Progress::Partial)
    }

    fn explain(&mut self, refuted: u32, _fact: Lit, why: &mut Explainer) {
        self.cut.explain((&self.graph, &self.choices), (refuted != NO_PATH).then_some(refuted), (|_| 0, 0), why);
    }
}
