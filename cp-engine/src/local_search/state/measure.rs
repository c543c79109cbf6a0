//! The violation of each kind of constraint, and the value that each kind of definition gives.

use rand::rngs::SmallRng;

use super::{STALE, State, making, under};
use crate::arithmetic::Relation;
use crate::flat::{Call, Function, Kind, Test};
use crate::kernel::store::{Bounds, Point, Var, View};
use crate::load::global_of;
use crate::local_search::network::{Form, Network, NodeId, Source};
use crate::violation::{Wish, recomputed};

pub(super) fn first_tally(net: &Network, node: NodeId, values: &[i64]) -> i128 {
    match (net.node(node).form, &net.constraint(node).kind) {
        (Form::Gate(_), _) => 0,
        (Form::Max | Form::Predicate(_), _) => STALE,
        (_, Kind::Clause(lits) | Kind::AtMostOne(lits) | Kind::ExactlyOne(lits) | Kind::Xor(lits)) => {
            lits.iter().filter(|lit| Point(values).is_true(**lit)).count() as i128
        }
        (_, Kind::Linear(sum, _)) => sum.bounds(&Point(values)).0,
        _ => 0,
    }
}

/// How far `difference relation 0` is from holding.
#[inline]
fn distance(difference: i128, relation: Relation) -> i128 {
    match relation {
        Relation::Le => difference.max(0),
        Relation::Eq => difference.saturating_abs(),
        Relation::Ne => (difference == 0).into(),
        Relation::Lt => difference.saturating_add(1).max(0),
        Relation::Ge => difference.saturating_neg().max(0),
        Relation::Gt => 1_i128.saturating_sub(difference).max(0),
    }
}

impl State {
    /// The cell that the indices of an element choose, unless one is out of range.
    pub(in crate::local_search) fn chosen_cell(&self, call: &Call) -> Option<View> {
        let Function::Element(lengths) = &call.function else { return None };
        let step = |place: usize, (length, index): (&usize, &View)| {
            usize::try_from(self.min(*index)).ok().filter(|index| index < length).map(|index| place * length + index)
        };
        Some(call.operands[lengths.len() + lengths.iter().zip(&call.operands).try_fold(0, step)?])
    }

    /// The value of the function of `node`, which is due, unless it is undefined.
    fn evaluate(&mut self, net: &Network, node: NodeId, call: &Call) -> Option<i128> {
        match net.node(node).form {
            Form::Max if self.gauges[node.index()].tally != STALE => Some(self.gauges[node.index()].tally),
            Form::Max => {
                self.work += call.operands.len() as u64 / 2;
                self.gauges[node.index()].tally = call.value(self)?;
                Some(self.gauges[node.index()].tally)
            }
            Form::Element => {
                let cell = self.chosen_cell(call);
                if !self.watchers.is_empty() {
                    let watched = cell.map(View::var).filter(|var| net.source(*var) != Source::Fixed);
                    self.watch(node, watched.unwrap_or(Var::ZERO));
                }
                self.work += 6;
                cell.map(|cell| self.min(cell).into())
            }
            _ => {
                self.work += 8 + 4 * call.operands.len() as u64;
                call.value(self)
            }
        }
    }

    /// Gives the variable that `node` defines the best value that it can have, and gives the violation that is left.
    pub(super) fn define(&mut self, net: &Network, node: NodeId) -> i128 {
        let (var, coefficient) = net.node(node).defines.expect("it was scheduled as a definition");
        let target = match (net.node(node).form, self.gauges[node.index()].tally) {
            (Form::Linear(_), tally) => i128::from(self.values[var.index()]) - i128::from(coefficient) * tally,
            (Form::Gate(gate), _) => {
                let (lit, inputs) = &net.gates[gate as usize];
                making(*lit, inputs.iter().all(|input| self.lack(net, *input) == 0))
            }
            _ => match &net.constraint(node).kind {
                Kind::Equality { holds, x, value } => making(*holds, self.min(*x) == *value),
                _ => {
                    let call = net.call(node);
                    let Some(value) = self.evaluate(net, node, call) else { return 1 };
                    self.write(net, var, self.nearest(net, var, under(call.result, value)));
                    return value.saturating_sub(self.min(call.result).into()).saturating_abs();
                }
            },
        };
        self.write(net, var, self.nearest(net, var, target));
        self.measure(net, node)
    }

    /// The violation of `node`, which is due.
    #[inline]
    pub(super) fn measure(&mut self, net: &Network, node: NodeId) -> i128 {
        let (own, tally) = (net.node(node), self.gauges[node.index()].tally);
        match own.form {
            Form::Clause => (tally == 0).into(),
            Form::AtMostOne => (tally - 1).max(0),
            Form::ExactlyOne => (tally - 1).abs(),
            Form::Xor => 1 - (tally & 1),
            Form::Linear(relation) if self.is_true(own.guard) => distance(tally, relation),
            Form::Linear(_) | Form::Gate(_) => 0,
            _ => self.measure_by_kind(net, node),
        }
    }

    fn measure_by_kind(&mut self, net: &Network, node: NodeId) -> i128 {
        match &net.constraint(node).kind {
            Kind::Equality { holds, x, value } => (self.is_true(*holds) != (self.min(*x) == *value)).into(),
            Kind::Function(call) => self
                .evaluate(net, node, call)
                .map_or(1, |value| value.saturating_sub(self.min(call.result).into()).saturating_abs()),
            Kind::Predicate(predicate) => match (self.is_true(net.node(node).guard), self.is_true(predicate.fails)) {
                (false, false) => 0,
                (is_on, must_fail) => match self.degree(net, node) {
                    0 => must_fail.into(),
                    degree => degree * i128::from(is_on),
                },
            },
            _ => unreachable!("the other kinds are measured by their tallies"),
        }
    }

    /// The violation that `node` would have if the gate that it feeds were true.
    pub(in crate::local_search) fn lack(&mut self, net: &Network, node: NodeId) -> i128 {
        let (own, tally) = (net.node(node), self.gauges[node.index()].tally);
        self.work += 2;
        match (own.form, own.feeds.map(|gate| net.node(gate).form)) {
            (Form::Clause, Some(Form::Gate(gate))) => {
                (tally == (!self.is_true(net.gates[gate as usize].0)).into()).into()
            }
            (Form::Linear(relation), _) => distance(tally, relation),
            _ => self.degree(net, node),
        }
    }

    /// How far the test of a predicate is from passing.
    pub(in crate::local_search) fn degree(&mut self, net: &Network, node: NodeId) -> i128 {
        let (Kind::Predicate(predicate), STALE) = (&net.constraint(node).kind, self.gauges[node.index()].tally) else {
            return self.gauges[node.index()].tally;
        };
        let degree = match (&predicate.test, net.node(node).form) {
            (Test::Global(meaning), Form::Predicate(Some(at))) => {
                let global = &mut self.globals[at as usize];
                let violation = global.violation.get_or_insert_with(|| {
                    let is_small = global.arguments.len() <= net.params.local_graded_arguments;
                    let graded = is_small.then(|| global_of(&**meaning).violation(&global.arguments)).flatten();
                    let meaning = meaning.clone();
                    graded.unwrap_or_else(|| recomputed(&global.arguments, move |it| (!meaning.holds(it)).into()))
                });
                global.effort = violation.effort() as u64;
                self.work += global.effort / 2;
                violation.degree(&global.arguments)
            }
            (Test::Generated(shape, relation), _) => {
                let mut operands = predicate.operands.iter().map(|x| self.min(*x).into());
                let sides = shape.sides(|_| operands.next());
                self.work += 16 + 8 * predicate.operands.len() as u64;
                sides.map_or(1, |sides| distance(sides[0].saturating_sub(sides[1]), *relation))
            }
            _ => unreachable!("a global has a place"),
        };
        self.gauges[node.index()].tally = degree;
        degree
    }

    /// What a global that has been measured suggests for one of its arguments.
    pub(in crate::local_search) fn suggestion(&mut self, global: u32, rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let global = &mut self.globals[global as usize];
        self.work += global.effort + global.arguments.len() as u64 / 8;
        global.violation.as_mut()?.suggest(&global.arguments, rng)
    }
}
