//! The longest of the shortest paths.
//!
//! From each true node, a search of the possible edges gives a lower bound and rules out the nodes that are too far.
//! The reason is the false edges that would have been short cuts. The true edges give an upper bound. A run takes
//! nodes times edges.

use std::sync::Arc;

use super::literals::{Literals, add_held};
use super::meaning::Picked;
use super::reach::Reach;
use super::shape::{Shape, Walk, Way};
use crate::arithmetic::IntRange;
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, View};
use crate::load::{Derived, Lowering};

/// It is [`infinity`](Diameter::infinity) if some node cannot reach another.
#[derive(Debug)]
pub(super) struct Diameter(pub Arc<Shape>);

impl Diameter {
    /// More than any distance.
    pub fn infinity(&self) -> usize {
        self.0.node_count().max(1)
    }
}

impl Derived for Diameter {
    fn name(&self) -> &'static str {
        "diameter"
    }

    fn value(&self, flags: &[i128]) -> i128 {
        Picked::new(&self.0, flags.iter().map(|flag| *flag == 1)).diameter().unwrap_or(self.infinity()) as i128
    }

    fn range(&self, _: &[IntRange]) -> Option<IntRange> {
        Some(IntRange::new(0, self.infinity() as i64))
    }

    fn post(&self, flags: &[View], range: IntRange, to: &mut Lowering) -> View {
        let (graph, diameter) = (Literals::dropping_loose_edges(&self.0, flags, to), to.engine.new_int(range));
        for reach in Reach::mutual(&graph, Way::Forward) {
            to.engine.add_guarded(diameter.at_most(range.hi - 1), reach);
        }
        to.engine.add_propagator(Distances { graph, diameter, infinity: self.infinity(), walk: Walk::default() });
        diameter
    }
}

struct Distances {
    graph: Literals,
    diameter: View,
    infinity: usize,
    walk: Walk,
}

impl Distances {
    fn distance(&self, node: usize) -> usize {
        self.walk.distance(node).unwrap_or(self.infinity)
    }

    /// Adds the false edges that keep the distances of the last walk from falling below `limit`.
    fn add_short_cuts(&self, way: Way, limit: usize, why: &mut Explainer) {
        for &node in &self.walk.reached {
            let is_short_cut = |to: usize| {
                let limit = if limit == self.infinity { usize::MAX } else { limit };
                self.distance(node) + 1 < limit.min(self.walk.distance(to).unwrap_or(usize::MAX))
            };
            let steps = self.graph.shape.steps(node, way).iter().filter(|step| is_short_cut(step.to()));
            why.extend(steps.map(|step| !self.graph.edges[step.edge()]));
        }
    }

    fn raise_from(&mut self, start: usize, way: Way, cx: &mut Context) -> Result<(), Contradiction> {
        let Literals { shape, nodes, edges } = &self.graph;
        self.walk.explore(shape, start, way, |step| !cx.is_false(edges[step.edge()]));
        for (node, &is_in) in nodes.iter().enumerate() {
            let (distance, most) = (self.distance(node), cx.max(self.diameter));
            let (fact, premise, limit) = match cx.is_true(is_in) {
                true => (self.diameter.at_least(distance as i64), is_in, distance),
                false if distance as i64 > most => (!is_in, self.diameter.at_most(most), most as usize + 1),
                false => continue,
            };
            let why = because(|why| {
                why.extend([nodes[start], premise]);
                self.add_short_cuts(way, limit, why);
            });
            cx.set(fact, why)?;
        }
        Ok(())
    }

    fn lower(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        let Literals { shape, nodes, edges } = &self.graph;
        let possible = || (0..nodes.len()).filter(|node| !cx.is_false(nodes[*node]));
        let mut longest = 0;
        for start in possible() {
            self.walk.explore(shape, start, Way::Forward, |step| cx.is_true(edges[step.edge()]));
            longest = possible().map(|node| self.distance(node)).fold(longest, usize::max);
            if longest as i64 >= cx.max(self.diameter) {
                return Ok(());
            }
        }
        let known = nodes.iter().map(|node| !*node).chain(edges.iter().copied());
        cx.set_max(self.diameter, longest as i64, because(|why| add_held(known, why)))
    }
}

impl Propagator for Distances {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.graph.subscribe(to);
        to.add(self.diameter, Change::Max);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let ways = &[Way::Forward, Way::Backward][..1 + usize::from(self.graph.shape.is_directed)];
        for start in 0..self.graph.nodes.len() {
            if cx.is_true(self.graph.nodes[start]) {
                ways.iter().try_for_each(|way| self.raise_from(start, *way, cx))?;
            }
        }
        self.lower(cx)?;
        Ok(Progress::Partial)
    }
}
