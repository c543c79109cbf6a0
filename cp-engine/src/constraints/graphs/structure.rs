//! The properties of a graph as global constraints: each is degrees, reachability and the absence of cycles.

use std::sync::Arc;

use super::bounds::{Connection, Form};
use super::components::post_component_count;
use super::literals::Literals;
use super::meaning::Picked;
use super::no_cycle::{Cycles, NoCycle};
use super::reach::Reach;
use super::shape::{Shape, Way};
use crate::constraints::at_most_one;
use crate::constraints::choices::value_literals;
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering};
use crate::model::{Family, IntoIntExpr, any, count};

#[derive(Clone, Copy, Debug)]
pub(super) enum Property {
    /// Each node reaches each other, going this way.
    Connected(Way),
    Biconnected,
    Acyclic,
    Forest,
    Tree,
    Cycle,
    // These have a node as a further argument,
    TreeFrom,
    ReachableFrom,
    // and these have two.
    Path,
    Reaches,
}

/// Its arguments are the flags of the nodes, those of the edges, and then the nodes that the property is about. It
/// also says that each edge has its ends.
pub(super) struct Structure {
    pub shape: Arc<Shape>,
    pub property: Property,
}

impl Structure {
    fn flag_count(&self) -> usize {
        self.shape.node_count() + self.shape.edge_count()
    }

    /// For each node that is an argument: the literals that it is each node.
    fn marked_nodes(&self, arguments: &[View], to: &mut Lowering) -> Vec<Vec<Lit>> {
        let numbers: Vec<i64> = (0..self.shape.node_count() as i64).collect();
        arguments[self.flag_count()..].iter().map(|x| value_literals(*x, &numbers, to.engine)).collect()
    }
}

impl Global for Structure {
    fn family(&self) -> Family {
        Family::Other("graph_structure")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let graph = Picked::new(&self.shape, values.iter().map(|flag| *flag == 1));
        let marked: Option<Vec<usize>> = values[self.flag_count()..].iter().map(|number| graph.node(*number)).collect();
        let Some(marked) = marked.filter(|_| graph.has_ends) else { return false };
        let is_connected = |graph: &Picked| graph.component_count(Way::Either) <= 1;
        let has_degrees =
            |of: &dyn Fn(usize) -> usize| graph.nodes().all(|node| graph.degree(node, Way::Either) == of(node));
        match self.property {
            Property::Connected(way) => graph.component_count(way) <= 1,
            Property::Biconnected => {
                is_connected(&graph) && graph.nodes().all(|node| is_connected(&graph.without(node)))
            }
            Property::Acyclic => graph.is_acyclic(),
            Property::Forest => graph.is_forest(),
            Property::Tree => graph.is_tree(),
            Property::Cycle => graph.component_count(Way::Forward) == 1 && has_degrees(&|_| 2),
            Property::TreeFrom => graph.is_tree() && graph.is_reachable_from(marked[0]),
            Property::ReachableFrom => graph.is_reachable_from(marked[0]),
            Property::Path => {
                let degree = |node| 2 - marked.iter().filter(|end| **end == node).count();
                graph.is_reachable_from(marked[0]) && has_degrees(&degree)
            }
            Property::Reaches => graph.walk(marked[0]).has_reached(marked[1]),
        }
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let graph = Literals::requiring_ends(&self.shape, arguments, when, to);
        for node in &arguments[self.flag_count()..] {
            to.enforce(when, node.into_int_expr().is_in(0..graph.nodes.len()));
        }
        let marked = self.marked_nodes(arguments, to);
        for (is_marked, node) in marked.iter().flat_map(|marks| marks.iter().zip(&graph.nodes)) {
            to.engine.add_clause([!when, !*is_marked, *node]);
        }
        let mut post = Posting { graph: &graph, when, to };
        match self.property {
            Property::Connected(way) => post.connected(way),
            Property::Biconnected => post.biconnected(),
            Property::Acyclic if self.shape.is_directed => post.no_cycle(Cycles::Directed),
            Property::Acyclic | Property::Forest => post.forest(),
            Property::Tree => post.tree(),
            Property::Cycle => post.cycle(),
            Property::TreeFrom => post.tree_from(&marked[0]),
            Property::ReachableFrom => post.reachable_from(&marked[0], Form::Connected),
            Property::Path => post.path(&marked[0], &marked[1]),
            Property::Reaches => to.engine.add_guarded(when, Reach::from(&graph, Way::Forward, &marked[0], &marked[1])),
        }
    }

    fn post_negated(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        match self.property {
            Property::Connected(way) => {
                let (graph, when) = Literals::supposing_ends(&self.shape, arguments, when, to);
                let count = post_component_count(&graph, way, when, to);
                to.engine.add_clause([!when, count.at_least(2)]);
            }
            // Some nodes are set apart, with the start among them and no edge leading out of them.
            Property::Reaches | Property::ReachableFrom => {
                let (graph, when) = Literals::supposing_ends(&self.shape, arguments, when, to);
                let marked = self.marked_nodes(arguments, to);
                let apart: Vec<Lit> = graph.nodes.iter().map(|_| to.engine.new_bool()).collect();
                for node in 0..apart.len() {
                    to.engine.add_clause([!when, !marked[0][node], !graph.nodes[node], apart[node]]);
                    for step in self.shape.steps(node, Way::Forward) {
                        to.engine.add_clause([!when, !apart[node], !graph.edges[step.edge()], apart[step.to()]]);
                    }
                }
                match marked.get(1) {
                    Some(ends) => {
                        ends.iter().zip(&apart).for_each(|(end, apart)| to.engine.add_clause([!when, !*end, !*apart]))
                    }
                    None => {
                        let is_missed =
                            any(graph.nodes.iter().zip(&apart).map(|(node, apart)| crate::all([*node, !*apart])));
                        to.enforce(when, is_missed | !any(apart));
                    }
                }
            }
            _ => {}
        }
    }
}

/// Makes a graph have properties whenever `when` is true.
struct Posting<'a, 'b> {
    graph: &'a Literals,
    when: Lit,
    to: &'a mut Lowering<'b>,
}

impl Posting<'_, '_> {
    fn nodes(&self) -> impl Iterator<Item = (usize, Lit)> + use<> {
        self.graph.nodes.clone().into_iter().enumerate()
    }

    /// Tells the bounds on weight that the graph is connected.
    fn note(&mut self, form: Form, root: Option<usize>) {
        Connection { graph: self.graph.clone(), when: self.when, form, root }.note(self.to);
    }

    fn connected(&mut self, way: Way) {
        post_connected(self.graph, way, self.when, self.to);
        self.note(Form::Connected, None);
    }

    fn biconnected(&mut self) {
        self.connected(Way::Either);
        for (node, _) in self.nodes().filter(|(node, _)| self.graph.shape.steps(*node, Way::Either).len() > 1) {
            post_connected(&self.graph.without(node), Way::Either, self.when, self.to);
        }
        // Among three nodes or more, each has two edges. The bounds on weight read that.
        let is_large = self.to.literal(count(&self.graph.nodes).ge(3) & self.when);
        for (node, is_in) in self.nodes() {
            let when = self.to.literal(crate::all([is_large, is_in]));
            self.to.enforce(when, self.graph.degree(node, Way::Either).ge(2));
        }
    }

    fn no_cycle(&mut self, cycles: Cycles) {
        self.to.engine.add_guarded(self.when, NoCycle::new(self.graph, cycles));
    }

    fn forest(&mut self) {
        self.no_cycle(Cycles::Undirected);
        if self.graph.shape.is_directed {
            for (node, _) in self.nodes() {
                self.to.enforce(self.when, at_most_one(self.graph.edges_at(node, Way::Backward)));
            }
        }
    }

    fn has_extra_nodes(&mut self, extra: i64) {
        self.to.enforce(self.when, (count(&self.graph.edges) + extra).eq(count(&self.graph.nodes)));
    }

    fn tree(&mut self) {
        if self.graph.shape.is_directed {
            let is_root = |(node, is_in): (usize, Lit)| !any(self.graph.edges_at(node, Way::Backward)) & is_in;
            let roots: Vec<Lit> = self.nodes().map(is_root).map(|is_root| self.to.literal(is_root)).collect();
            self.to.enforce(self.when, crate::constraints::exactly_one(&roots));
            return self.tree_from(&roots);
        }
        self.forest();
        self.has_extra_nodes(1);
        post_connected(self.graph, Way::Either, self.when, self.to);
        self.note(Form::Tree, None);
    }

    fn tree_from(&mut self, roots: &[Lit]) {
        self.forest();
        self.has_extra_nodes(1);
        if self.graph.shape.is_directed {
            self.has_one_edge_unless(Way::Backward, roots);
        }
        self.reachable_from(roots, Form::Tree);
    }

    /// Each node has one edge this `way`, apart from the one that is marked.
    fn has_one_edge_unless(&mut self, way: Way, marks: &[Lit]) {
        for (node, is_in) in self.nodes() {
            self.to.enforce(self.when, (self.graph.degree(node, way) + count([marks[node]])).eq(count([is_in])));
        }
    }

    fn reachable_from(&mut self, roots: &[Lit], form: Form) {
        let root = roots.iter().position(|is_root| self.to.store().is_true(*is_root));
        if root.is_some() || self.graph.shape.is_directed {
            self.to.engine.add_guarded(self.when, Reach::from(self.graph, Way::Forward, roots, &self.graph.nodes));
        }
        if root.is_none() {
            post_connected(self.graph, Way::Either, self.when, self.to);
        }
        self.note(form, root);
    }

    fn path(&mut self, starts: &[Lit], ends: &[Lit]) {
        self.tree_from(starts);
        if self.graph.shape.is_directed {
            self.has_one_edge_unless(Way::Forward, ends);
            return self
                .to
                .engine
                .add_guarded(self.when, Reach::from(self.graph, Way::Backward, ends, &self.graph.nodes));
        }
        for (node, is_in) in self.nodes() {
            let degree = self.graph.degree(node, Way::Either) + count([starts[node], ends[node]]);
            self.to.enforce(self.when, degree.eq(2 * count([is_in])));
        }
    }

    fn cycle(&mut self) {
        let sides: &[_] = if self.graph.shape.is_directed { &[Way::Forward, Way::Backward] } else { &[Way::Either] };
        for (node, is_in) in self.nodes() {
            for &way in sides {
                self.to.enforce(self.when, self.graph.degree(node, way).eq(count([is_in]) * (2 / sides.len())));
            }
        }
        self.to.enforce(self.when, any(&self.graph.nodes));
        self.no_cycle(Cycles::Partial);
        post_connected(self.graph, Way::Forward, self.when, self.to);
        self.note(Form::Cycle, None);
    }
}

/// Makes each node of `graph` reach each other, going this `way`, whenever `when` is true.
fn post_connected(graph: &Literals, way: Way, when: Lit, to: &mut Lowering) {
    Reach::mutual(graph, way).into_iter().for_each(|reach| to.engine.add_guarded(when, reach));
}
