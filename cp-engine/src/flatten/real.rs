//! Real constraints become functions of a box, each under a guard. One propagator takes them all.

use std::collections::HashMap;
use std::sync::Arc;

use super::linear_reals::{Forms, ends};
use super::{Definedness, Flattener, Polarity, Target};
use crate::accounts::Source;
use crate::arithmetic::{IntRange, MAX_VALUE, Relation};
use crate::flat::{Kind, LinearReals, RationalRow, Reals};
use crate::kernel::store::{Lit, View};
use crate::model::expr::BoolNode;
use crate::model::real::{AtomId, RealAtom, RealNode};
use crate::model::{BoolExpr, IntExpr, RealExpr};
use crate::real::functions::form::{Binary, Kernel, Leaf};
use crate::real::functions::operators::Sub;
use crate::real::functions::{Condition, Constraint, Function, Operation, Slot, System};
use crate::real::interval::Interval;

/// What has been gathered so far.
#[derive(Debug, Default)]
pub(super) struct Gathered {
    constraints: Vec<Constraint>,
    guards: Vec<Lit>,
    atoms: Vec<(AtomId, bool)>,
    integers: Vec<View>,
    dimensions: HashMap<View, usize>,
    /// By its address in the model, each integer expression's view, and where it is defined. A named real is written
    /// out in each function that uses it, but its integers are lowered once.
    lowered: HashMap<usize, (View, Lit)>,
    /// The constraints as rows, while all are linear and that is wanted.
    pub rows: Option<Vec<RationalRow>>,
    pub forms: Forms,
}

/// A function that is being built.
#[derive(Default)]
struct Draft {
    function: Function,
    inputs: HashMap<usize, Slot>,
    /// By the place of their definitions.
    names: HashMap<usize, Slot>,
}

impl Draft {
    fn input(&mut self, dimension: usize) -> Slot {
        *self.inputs.entry(dimension).or_insert_with(|| self.function.input(dimension))
    }

    fn compared(self, difference: Slot, relation: Relation) -> Condition {
        Condition::Compare(Box::new(self.function.finish(difference)), relation)
    }
}

impl<T: Target> Flattener<'_, T> {
    /// Makes `atom` hold when `holds` is true, and fail when `fails` is true.
    pub(super) fn post_real(&mut self, atom: &Arc<RealAtom>, holds: Lit, fails: Lit) {
        let condition = self.atom_condition(atom);
        let linear = match &**atom {
            RealAtom::Compare(difference, relation) if self.scope.reals.rows.is_some() => {
                self.linear(difference).map(|sum| (sum, *relation))
            }
            _ => None,
        };
        self.scope.reals.rows.take_if(|_| linear.is_none());
        for (guard, truth) in [(holds, true), (fails, false)] {
            if !self.to.is_false(guard) {
                if let Some((rows, (sum, relation))) = self.scope.reals.rows.as_mut().zip(linear.as_ref()) {
                    rows.push(RationalRow::new(sum.clone(), if truth { *relation } else { relation.negated() }));
                }
                self.scope.reals.constraints.push(Constraint::new(condition.clone(), truth, self.scope.origin));
                self.scope.reals.guards.push(guard);
                self.scope.reals.atoms.push((AtomId::of(atom), truth));
            }
        }
    }

    /// Adds the objective and the one flat constraint, if there is anything real. Gives the variable that stands for the
    /// cost, if the simplex is to bound that.
    pub(super) fn finish_reals(&mut self) -> Option<View> {
        let model = self.model;
        if !model.is_continuous() {
            return None;
        }
        let objective = model.real_goal.as_ref().map(|goal| {
            // It is the only objective, and there are no soft constraints.
            self.scope.origin = Source::of_statement(model.constraints.len());
            let (mut draft, cost) = self.draft(&goal.cost);
            let (operation, limit) =
                (Kernel::of::<Binary<Sub, Leaf<false>, Leaf<false>>>(), draft.input(model.reals.len()));
            let excess = draft.function.apply(Operation::Generated(operation), &[cost, limit]);
            self.scope.reals.constraints.push(Constraint::new(
                draft.compared(excess, Relation::Le),
                true,
                self.scope.origin,
            ));
            self.scope.reals.guards.push(Lit::TRUE);
            self.scope.reals.guards.len() - 1
        });
        let goal = model.real_goal.as_ref().filter(|_| self.scope.reals.rows.is_some());
        let cost = goal.map(|goal| self.linear(&goal.cost));
        let Gathered { constraints, guards, atoms, mut integers, rows, .. } = std::mem::take(&mut self.scope.reals);
        let rows = rows.filter(|rows| cost.as_ref().map_or(!rows.is_empty(), Option::is_some));
        let linear = rows.map(|rows| Arc::new(LinearReals { rows, ends: ends(model), cost: cost.flatten() }));
        let has_cost = linear.as_ref().is_some_and(|linear| linear.cost.is_some());
        let rank = has_cost.then(|| self.to.new_int(IntRange::new(-MAX_VALUE, MAX_VALUE)));
        integers.extend(rank);
        let domains: Vec<Interval> = model.reals.iter().map(|real| real.domain.outer).collect();
        self.to.require(domains.iter().all(|domain| !domain.is_empty()).into());
        let system = System::new(constraints, domains.len(), objective);
        self.to.add(Lit::TRUE, Kind::Reals(Box::new(Reals { system, domains, guards, integers, atoms, linear })));
        rank
    }

    fn atom_condition(&mut self, atom: &RealAtom) -> Condition {
        match atom {
            RealAtom::Compare(difference, relation) => {
                let (draft, difference) = self.draft(difference);
                draft.compared(difference, *relation)
            }
            RealAtom::AtLeast(count, conditions) => self.at_least(*count, conditions),
        }
    }

    fn at_least(&mut self, count: usize, conditions: &[BoolExpr]) -> Condition {
        Condition::AtLeast(count, conditions.iter().map(|condition| self.condition(condition)).collect())
    }

    /// A part of a q-intersection. What is not about reals, or has a name that is used elsewhere, becomes a literal.
    fn condition(&mut self, expr: &BoolExpr) -> Condition {
        let model = self.model;
        let expr = model.resolve(expr);
        match &expr.node {
            BoolNode::Real(atom) => self.atom_condition(atom),
            BoolNode::Not(operand) => Condition::Not(Box::new(self.condition(operand))),
            BoolNode::And(operands) => self.at_least(operands.len(), operands),
            BoolNode::Or(operands) => self.at_least(1, operands),
            _ => {
                let (holds, mut draft) = (self.reify(expr, Polarity::BOTH, None), Draft::default());
                let holds = self.indicator(holds);
                let shortfall = self.integer_input(holds.plus(-1), &mut draft);
                draft.compared(shortfall, Relation::Eq)
            }
        }
    }

    /// The names that `expr` needs come first, in order, so that a long chain of them does not recurse.
    fn draft(&mut self, expr: &RealExpr) -> (Draft, Slot) {
        let (model, mut draft) = (self.model, Draft::default());
        for index in model.needed_reals(expr, |_| false) {
            let slot = self.slot(model.real_at(index), &mut draft);
            draft.names.insert(index, slot);
        }
        let result = self.slot(expr, &mut draft);
        (draft, result)
    }

    fn slot(&mut self, expr: &RealExpr, draft: &mut Draft) -> Slot {
        match &expr.node {
            RealNode::Constant(value) => draft.function.constant(value.enclosure()),
            RealNode::Declared(index) => draft.input(*index),
            RealNode::Named(var) => draft.names[&self.model.real_body(*var).0],
            RealNode::Integer(integer) => self.integer_slot(integer, draft),
            RealNode::Apply(operation, operands) => {
                let operands: Vec<Slot> = operands.iter().map(|operand| self.slot(operand, draft)).collect();
                draft.function.apply(*operation, &operands)
            }
            RealNode::Invalid(_) => unreachable!("the model was checked"),
        }
    }

    /// The view of `integer` and where it is defined, if it has been lowered.
    pub(super) fn lowered_integer(&self, integer: &IntExpr) -> Option<(View, Lit)> {
        self.scope.reals.lowered.get(&std::ptr::from_ref(integer).addr()).copied()
    }

    fn integer_slot(&mut self, integer: &IntExpr, draft: &mut Draft) -> Slot {
        let (view, is_defined) = self.lowered_integer(integer).unwrap_or_else(|| {
            let mut defined = Definedness::default();
            let view = self.operand(integer, &mut defined);
            (view, self.conjunction(defined.conditions, Polarity::BOTH, None))
        });
        self.scope.reals.lowered.insert(std::ptr::from_ref(integer).addr(), (view, is_defined));
        let value = self.integer_input(view, draft);
        if self.to.is_true(is_defined) {
            return value;
        }
        let is_undefined = self.indicator(!is_defined);
        let index = self.integer_input(is_undefined, draft);
        draft.function.apply(Operation::Choice, &[index, value])
    }

    fn integer_input(&mut self, x: View, draft: &mut Draft) -> Slot {
        draft.input(self.dimension(x))
    }

    pub(super) fn dimension(&mut self, x: View) -> usize {
        let Gathered { integers, dimensions, .. } = &mut self.scope.reals;
        *dimensions.entry(x).or_insert_with(|| {
            integers.push(x);
            self.model.reals.len() + integers.len()
        })
    }
}
