//! The number of components, or of strongly connected ones.
//!
//! It is at least the number of components of the possible graph that hold a true node, for the reason of those nodes
//! and the false edges between the components. It is at most the number that the true edges leave among the possible
//! nodes, for the reason of those edges and the false nodes. At either bound, what would cross it is false.

use std::sync::Arc;

use super::literals::{Literals, add_held};
use super::meaning::Picked;
use super::reach::Reach;
use super::shape::{Shape, Way};
use crate::arithmetic::IntRange;
use crate::graph::{Components, Digraph};
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, View};
use crate::load::{Derived, Lowering};

#[derive(Debug)]
pub(super) struct ComponentCount {
    pub shape: Arc<Shape>,
    pub way: Way,
}

impl Derived for ComponentCount {
    fn name(&self) -> &'static str {
        "component_count"
    }

    fn value(&self, flags: &[i128]) -> i128 {
        Picked::new(&self.shape, flags.iter().map(|flag| *flag == 1)).component_count(self.way) as i128
    }

    fn range(&self, _: &[IntRange]) -> Option<IntRange> {
        Some(IntRange::new(0, self.shape.node_count() as i64))
    }

    fn post(&self, flags: &[View], _: IntRange, to: &mut Lowering) -> View {
        let graph = Literals::dropping_loose_edges(&self.shape, flags, to);
        let count = post_component_count(&graph, self.way, Lit::TRUE, to);
        Reach::mutual(&graph, self.way).into_iter().for_each(|reach| to.engine.add_guarded(count.at_most(1), reach));
        count
    }
}

/// A new variable that is the number of components whenever `when` is true.
pub(super) fn post_component_count(graph: &Literals, way: Way, when: Lit, to: &mut Lowering) -> View {
    let count = to.engine.new_int(IntRange::new(0, graph.nodes.len() as i64));
    let (edges, components, witnesses) = Default::default();
    to.engine.add_guarded(when, Counter { graph: graph.clone(), way, count, edges, components, witnesses });
    count
}

struct Counter {
    graph: Literals,
    way: Way,
    count: View,
    edges: Digraph,
    components: Components,
    /// For each component, the literal of a true node in it.
    witnesses: Vec<Option<Lit>>,
}

impl Counter {
    fn split_by(&mut self, is_in: impl Fn(Lit) -> bool) {
        self.edges.clear();
        for node in 0..self.graph.nodes.len() {
            let steps = self.graph.shape.steps(node, self.way).iter();
            self.edges.add_node(steps.filter(|step| is_in(self.graph.edges[step.edge()])).map(|step| step.to() as u32));
        }
        self.components.compute(&self.edges);
    }

    /// The edges that join two components if `is_between`, and else the others.
    fn edges(&self, is_between: bool) -> impl Iterator<Item = Lit> {
        let joins_two = |edge: usize| {
            let [from, to] = self.graph.shape.ends(edge).map(|end| self.components.of(end as u32));
            from != to
        };
        self.graph.edges.iter().enumerate().filter(move |(edge, _)| joins_two(*edge) == is_between).map(|(_, lit)| *lit)
    }

    fn raise(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        self.split_by(|edge| !cx.is_false(edge));
        self.witnesses.clear();
        self.witnesses.resize(self.components.count(), None);
        for (node, lit) in (0..).zip(&self.graph.nodes).filter(|(_, lit)| cx.is_true(**lit)) {
            self.witnesses[self.components.of(node)].get_or_insert(*lit);
        }
        let least = self.witnesses.iter().flatten().count() as i64;
        let is_full = cx.is_true(self.count.at_most(least));
        let is_elsewhere = |(node, _): &(u32, &Lit)| self.witnesses[self.components.of(*node)].is_none();
        let extra = || (0..).zip(&self.graph.nodes).filter(is_elsewhere).map(|(_, lit)| !*lit);
        if cx.min(self.count) >= least && (!is_full || extra().all(|lit| cx.is_true(lit))) {
            return Ok(());
        }
        let why = cx.share(|why| {
            add_held(self.edges(true).map(|edge| !edge), why);
            why.extend(self.witnesses.iter().flatten().copied().chain(is_full.then(|| self.count.at_most(least))));
        });
        cx.set_min(self.count, least, why)?;
        extra().filter(|_| is_full).try_for_each(|lit| cx.set(lit, why))
    }

    fn lower(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        self.split_by(|edge| cx.is_true(edge));
        // Only a node on its own takes a component away with it, and a run may have cut a node off from its edges.
        let is_gone =
            |node: usize| cx.is_false(self.graph.nodes[node]) && self.edges.successors(node as u32).is_empty();
        let gone: Vec<Lit> =
            (0..self.graph.nodes.len()).filter(|n| is_gone(*n)).map(|n| !self.graph.nodes[n]).collect();
        let most = (self.components.count() - gone.len()) as i64;
        let is_symmetric = self.way == Way::Either || !self.graph.shape.is_directed;
        let is_full = is_symmetric && cx.is_true(self.count.at_least(most));
        if cx.max(self.count) <= most && (!is_full || self.edges(true).all(|edge| cx.is_false(edge))) {
            return Ok(());
        }
        let why = cx.share(|why| {
            add_held(self.edges(false), why);
            why.extend(gone.into_iter().chain(is_full.then(|| self.count.at_least(most))));
        });
        cx.set_max(self.count, most, why)?;
        self.edges(true).filter(|_| is_full).try_for_each(|edge| cx.set(!edge, why))
    }
}

impl Propagator for Counter {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
        to.add(self.count, Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.raise(cx)?;
        self.lower(cx)?;
        Ok(Progress::Partial)
    }
}
