//! A value for each variable, and the violation of each constraint. A move is tried by making it and undoing it, so its
//! cost is that of what it changes.

mod ceiling;
mod measure;

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::network::{Form, Network, NodeId, Role, Source, Use};
use super::structures::Layout;
use crate::arithmetic::IntRange;
use crate::flat::Kind;
use crate::kernel::store::{Bounds, Key, Lit, Point, Var, View};
use crate::violation::Violation;

/// The tally of a node that must be computed anew.
const STALE: i128 = i128::MIN;

#[derive(Clone, Copy, Debug)]
pub(super) struct Gauge {
    /// What it is depends on the node's [`Form`].
    pub tally: i128,
    pub violation: f64,
    pub weight: f32,
    is_due: bool,
    is_listed: bool,
}

/// The arguments of a global, and its violation once that has been asked for.
struct Global {
    arguments: Vec<i64>,
    violation: Option<Box<dyn Violation>>,
    effort: u64,
}

/// A node as it was.
#[derive(Clone, Copy)]
pub(super) struct Earlier {
    pub node: NodeId,
    tally: i128,
    pub violation: f64,
}

/// A point of a move that it can be undone to.
#[derive(Clone, Copy, Default)]
pub(super) struct Mark {
    writes: usize,
    pub nodes: usize,
    pub loss: f64,
    violated: usize,
}

pub(crate) struct State {
    pub(super) values: Vec<i64>,
    /// Those of the domains, within any ceiling on the cost.
    pub(super) ranges: Vec<IntRange>,
    capped: Vec<Var>,
    pub(super) gauges: Vec<Gauge>,
    globals: Vec<Global>,
    /// By variable: the elements that have chosen it. It is empty if all cells are constants.
    watchers: Vec<Vec<NodeId>>,
    pub(super) layouts: Vec<Layout>,
    /// The nodes to measure: those that define a variable, and the others.
    due: (BinaryHeap<Reverse<NodeId>>, Vec<NodeId>),
    /// What has changed since the last commit, with the old values.
    writes: Vec<(Var, i64)>,
    pub(super) earlier: Vec<Earlier>,
    /// What that has added to the weighted violation.
    pub(super) loss: f64,
    pub(super) violated: usize,
    /// It has each node that was violated at the last commit.
    listed: Vec<NodeId>,
    /// The values when they were last saved, and the variables that may have changed since.
    saved: Vec<i64>,
    unsaved: (Vec<Var>, Vec<bool>),
    pub work: u64,
    /// The commits that changed something, and those that did not.
    pub(super) steps: [u64; 2],
}

impl Bounds for State {
    #[inline]
    fn lower(&self, key: Key) -> i64 {
        Point(&self.values).lower(key)
    }
}

impl State {
    /// It has these values for the searched variables. They are in their domains, and the structures hold.
    pub fn new(net: &Network, wanted: &[i64]) -> State {
        let value =
            |var: usize| if net.source(Var(var as u32)) == Source::Fixed { net.start[var] } else { wanted[var] };
        let values: Vec<i64> = (0..net.start.len()).map(value).collect();
        let gauge = |node: NodeId| Gauge {
            tally: measure::first_tally(net, node, &values),
            violation: 0.0,
            weight: 1.0 / net.scales.nodes[node.index()].step,
            is_due: false,
            is_listed: false,
        };
        let global = |node: &NodeId| {
            let Kind::Predicate(predicate) = &net.constraint(*node).kind else {
                unreachable!("a global is a predicate")
            };
            Global {
                arguments: predicate.operands.iter().map(|x| Point(&values).min(*x)).collect(),
                violation: None,
                effort: 0,
            }
        };
        let mut state = State {
            ranges: (0..values.len() as u32).map(|var| net.domains.range(Var(var).into())).collect(),
            capped: Vec::new(),
            gauges: net.node_ids().map(gauge).collect(),
            globals: net.globals.iter().map(global).collect(),
            watchers: vec![Vec::new(); if net.scales.has_variable_cells { values.len() } else { 0 }],
            layouts: net.structures.iter().map(|structure| structure.layout(&values)).collect(),
            due: Default::default(),
            writes: Vec::new(),
            earlier: Vec::new(),
            loss: 0.0,
            violated: 0,
            listed: Vec::new(),
            saved: values.clone(),
            unsaved: (Vec::new(), vec![false; values.len()]),
            steps: [0; 2],
            work: 8 * net.size(),
            values,
        };
        net.node_ids().for_each(|node| _ = state.open(net, node));
        state.propagate(net);
        state.commit();
        (state.writes, state.earlier, state.due) = Default::default();
        state
    }

    pub fn values(&self) -> &[i64] {
        &self.values
    }

    pub fn is_feasible(&self) -> bool {
        self.violated == 0
    }

    pub fn costs(&self, net: &Network) -> Vec<i64> {
        net.flat.interface.costs.iter().map(|cost| self.min(*cost)).collect()
    }

    /// Gives the searched variables these values, after which the structures hold, for good.
    pub fn assign(&mut self, net: &Network, writes: &[(Var, i64)]) {
        writes.iter().filter(|it| net.is_searched(it.0)).for_each(|&(var, value)| self.write(net, var, value));
        self.propagate(net);
        self.commit();
    }

    /// Makes a move, which can still be undone.
    #[inline]
    pub(super) fn apply(&mut self, net: &Network, writes: &[(Var, i64)]) {
        writes.iter().for_each(|&(var, value)| self.write(net, var, value));
        self.propagate(net);
    }

    /// The gauge of a node that is about to change.
    #[inline]
    fn open(&mut self, net: &Network, node: NodeId) -> &mut Gauge {
        if !self.gauges[node.index()].is_due {
            self.schedule(net, node);
            if let Some(gate) = net.node(node).feeds.filter(|gate| !self.gauges[gate.index()].is_due) {
                self.schedule(net, gate);
            }
        }
        &mut self.gauges[node.index()]
    }

    #[inline]
    fn schedule(&mut self, net: &Network, node: NodeId) {
        let gauge = &mut self.gauges[node.index()];
        gauge.is_due = true;
        self.earlier.push(Earlier { node, tally: gauge.tally, violation: gauge.violation });
        match net.node(node).defines {
            Some(_) => self.due.0.push(Reverse(node)),
            None => self.due.1.push(node),
        }
    }

    fn write(&mut self, net: &Network, var: Var, value: i64) {
        let old = self.store(net, var, value);
        if old == value {
            return;
        }
        self.writes.push((var, old));
        let uses = net.plain_uses(var);
        self.work += 6 + uses.len() as u64;
        for &Use { node, role } in uses {
            let crossing = |bound: i64| i128::from(value >= bound) - i128::from(old >= bound);
            match role {
                Role::Term(a) => self.open(net, node).tally += i128::from(a) * i128::from(value - old),
                Role::Above(bound) | Role::NotAbove(bound) if crossing(bound) == 0 => {}
                Role::Above(bound) => self.open(net, node).tally += crossing(bound),
                Role::NotAbove(bound) => self.open(net, node).tally -= crossing(bound),
                Role::Operand(place) => {
                    let x = net.call(node).operands[place as usize];
                    let [before, now] = [old, value].map(|it| i128::from(x.of_key(it * x.key.sign())));
                    let greatest = self.gauges[node.index()].tally;
                    if greatest != STALE && before.max(now) >= greatest {
                        self.open(net, node).tally = if now >= greatest { now } else { STALE };
                    }
                }
                Role::Argument(_) => self.open(net, node).tally = STALE,
                Role::Other | Role::Compared(_) => _ = self.open(net, node),
            }
        }
        net.comparisons(var, old).chain(net.comparisons(var, value)).for_each(|it| _ = self.open(net, it.node));
        for at in 0..self.watchers.get(var.index()).map_or(0, Vec::len) {
            self.open(net, self.watchers[var.index()][at]);
        }
    }

    /// Sets a value, and tells all that is not restored from a record when a move is undone. It gives the old value.
    #[inline]
    fn store(&mut self, net: &Network, var: Var, value: i64) -> i64 {
        let old = std::mem::replace(&mut self.values[var.index()], value);
        if old == value {
            return old;
        }
        if let Source::Member { structure, place } = net.source(var) {
            net.structures[structure as usize].note(&mut self.layouts[structure as usize], place, &self.values);
        }
        for it in net.argument_uses(var) {
            if let (Form::Predicate(Some(global)), Role::Argument(place), Kind::Predicate(predicate)) =
                (net.node(it.node).form, it.role, &net.constraint(it.node).kind)
            {
                let (Global { arguments, violation, effort }, place) =
                    (&mut self.globals[global as usize], place as usize);
                let before =
                    std::mem::replace(&mut arguments[place], Point(&self.values).min(predicate.operands[place]));
                violation.iter_mut().for_each(|violation| violation.update(arguments, place, before));
                self.work += *effort / 2;
            }
        }
        old
    }

    /// Computes the defined variables that a move has touched, and measures the nodes.
    fn propagate(&mut self, net: &Network) {
        while let Some(Reverse(node)) = self.due.0.pop() {
            let violation = self.define(net, node);
            self.record(node, violation);
        }
        while let Some(node) = self.due.1.pop() {
            let violation = self.measure(net, node);
            self.record(node, violation);
        }
    }

    #[inline]
    fn record(&mut self, node: NodeId, violation: i128) {
        let gauge = &mut self.gauges[node.index()];
        gauge.is_due = false;
        self.work += 3;
        if violation != 0 || gauge.violation != 0.0 {
            let violation = violation.min(i64::MAX.into()) as i64 as f64;
            let before = std::mem::replace(&mut gauge.violation, violation);
            self.loss += f64::from(gauge.weight) * (violation - before);
            self.violated = self.violated + usize::from(violation > 0.0) - usize::from(before > 0.0);
        }
    }

    /// Has an element watch the variable of its new cell.
    fn watch(&mut self, node: NodeId, cell: Var) {
        let old = Var(std::mem::replace(&mut self.gauges[node.index()].tally, cell.0.into()) as u32);
        if old != cell && old != Var::ZERO {
            let watchers = &mut self.watchers[old.index()];
            watchers.swap_remove(watchers.iter().position(|it| *it == node).expect("it was watching"));
        }
        if old != cell && cell != Var::ZERO {
            self.watchers[cell.index()].push(node);
        }
    }

    pub(super) fn watchers(&self, var: Var) -> &[NodeId] {
        self.watchers.get(var.index()).map_or(&[], |watchers| watchers)
    }

    #[inline]
    pub(super) fn mark(&self) -> Mark {
        Mark { writes: self.writes.len(), nodes: self.earlier.len(), loss: self.loss, violated: self.violated }
    }

    pub(super) fn undo(&mut self, net: &Network, mark: Mark) {
        while self.writes.len() > mark.writes {
            let (var, old) = self.writes.pop().expect("there are more");
            self.store(net, var, old);
        }
        while self.earlier.len() > mark.nodes {
            let Earlier { node, tally, violation } = self.earlier.pop().expect("there are more");
            if !self.watchers.is_empty() && net.node(node).form == Form::Element {
                self.watch(node, Var(tally as u32));
            }
            let gauge = &mut self.gauges[node.index()];
            (gauge.tally, gauge.violation) = (tally, violation);
        }
        (self.loss, self.violated) = (mark.loss, mark.violated);
    }

    /// Makes the moves so far final.
    pub(super) fn commit(&mut self) {
        self.steps[usize::from(self.writes.is_empty())] += 1;
        for Earlier { node, .. } in self.earlier.drain(..) {
            let gauge = &mut self.gauges[node.index()];
            if gauge.violation > 0.0 && !std::mem::replace(&mut gauge.is_listed, true) {
                self.listed.push(node);
            }
        }
        for (var, _) in self.writes.drain(..) {
            if !std::mem::replace(&mut self.unsaved.1[var.index()], true) {
                self.unsaved.0.push(var);
            }
        }
        self.loss = 0.0;
    }

    /// A random node that was violated at the last commit, and still is.
    pub(super) fn any_violated(&mut self, rng: &mut SmallRng) -> Option<NodeId> {
        while !self.listed.is_empty() {
            let at = rng.random_range(0..self.listed.len());
            let gauge = &mut self.gauges[self.listed[at].index()];
            if gauge.violation > 0.0 {
                return Some(self.listed[at]);
            }
            gauge.is_listed = false;
            self.listed.swap_remove(at);
        }
        None
    }

    /// Keeps the values of the last commit, at the cost of what has changed since the last time.
    pub(super) fn save(&mut self) {
        for var in self.unsaved.0.drain(..) {
            (self.saved[var.index()], self.unsaved.1[var.index()]) = (self.values[var.index()], false);
        }
    }

    pub(super) fn saved(&self) -> &[i64] {
        &self.saved
    }

    /// The value of `var` that is nearest to `target`.
    #[inline]
    pub(super) fn nearest(&self, net: &Network, var: Var, target: i128) -> i64 {
        let range = self.ranges[var.index()];
        let value = target.clamp(range.lo.into(), range.hi.into()) as i64;
        if net.domains.has_gaps(var) { net.domains.nearest(var.into(), value) } else { value }
    }

    pub fn bytes(&self) -> usize {
        const PER_VARIABLE: usize = 64;
        PER_VARIABLE * self.values.len() + size_of::<Gauge>() * self.gauges.len()
    }
}

/// The value that the variable of `x` has when `x` is about `value`.
#[inline]
pub(super) fn under(x: View, value: i128) -> i128 {
    let shifted = value - i128::from(x.offset);
    i128::from(x.key.sign()) * if x.scale == 1 { shifted } else { shifted.div_euclid(x.scale.into()) }
}

/// A value of the variable of `lit` that gives it this truth, next to one that does not.
#[inline]
pub(super) fn making(lit: Lit, truth: bool) -> i128 {
    ((lit.bound - i64::from(!truth)) * lit.key.sign()).into()
}
