//! Real constraints become functions of a box, each under a guard. One propagator takes them all.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::{Definedness, Lowering, Polarity};
use crate::accounts::Source;
use crate::arithmetic::Relation;
use crate::continuous::form::{Binary, Kernel, Leaf};
use crate::continuous::operators::Sub;
use crate::continuous::{Condition, Constraint, Function, Link, Operation, Slot, System};
use crate::interval::Interval;
use crate::model::expr::BoolNode;
use crate::model::real::{AtomId, RealAtom, RealNode};
use crate::model::{Body, BoolExpr, IntExpr, RealExpr};
use crate::store::{Lit, View};

/// The real constraints of an engine.
#[derive(Debug)]
pub(crate) struct LoweredReals {
    pub system: System,
    pub link: Link,
    /// For each constraint but the objective: its atom, and the truth that it asks of that.
    pub atoms: Vec<(AtomId, bool)>,
}

/// What has been gathered so far.
#[derive(Default)]
pub(super) struct Gathered {
    constraints: Vec<Constraint>,
    guards: Vec<Lit>,
    atoms: Vec<(AtomId, bool)>,
    integers: Vec<View>,
    dimensions: HashMap<View, usize>,
    /// By its address in the model, each integer expression's view, and where it is defined. A named real is written
    /// out in each function that uses it, but its integers are lowered once.
    lowered: HashMap<*const IntExpr, (View, Lit)>,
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

impl Lowering<'_> {
    /// Makes `atom` hold when `holds` is true, and fail when `fails` is true.
    pub(super) fn post_real(&mut self, atom: &Arc<RealAtom>, holds: Lit, fails: Lit) {
        let condition = self.atom_condition(atom);
        for (guard, truth) in [(holds, true), (fails, false)] {
            if !self.store().is_false(guard) {
                self.reals.constraints.push(Constraint::new(condition.clone(), truth, self.engine.source()));
                self.reals.guards.push(guard);
                self.reals.atoms.push((AtomId::of(atom), truth));
            }
        }
    }

    /// Adds the objective and the propagator, if there is anything real.
    pub(super) fn finish_reals(&mut self) -> Option<LoweredReals> {
        let model = self.model;
        if !model.is_continuous() {
            return None;
        }
        let objective = model.real_goal.as_ref().map(|goal| {
            // It is the only objective, and there are no soft constraints.
            self.engine.post_for(Source::of_statement(model.constraints.len()));
            let (mut draft, cost) = self.draft(&goal.cost);
            let (operation, limit) =
                (Kernel::of::<Binary<Sub, Leaf<false>, Leaf<false>>>(), draft.input(model.reals.len()));
            let excess = draft.function.apply(Operation::Generated(operation), &[cost, limit]);
            self.reals.constraints.push(Constraint::new(
                draft.compared(excess, Relation::Le),
                true,
                self.engine.source(),
            ));
            self.reals.guards.push(Lit::TRUE);
            self.reals.guards.len() - 1
        });
        // The one propagator charges each constraint itself.
        self.engine.post_for(Source::SOLVER);
        let Gathered { constraints, guards, atoms, integers, .. } = std::mem::take(&mut self.reals);
        let domains: Vec<Interval> = model.reals.iter().map(|real| real.domain.outer).collect();
        self.engine.require(domains.iter().all(|domain| !domain.is_empty()).into());
        let system = System::new(constraints, domains.len(), objective);
        Some(LoweredReals { link: Link::post(self.engine, &system, &domains, guards, integers), system, atoms })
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
        let (mut needed, mut waiting) = (BTreeSet::new(), vec![expr]);
        while let Some(expr) = waiting.pop() {
            expr.names(&mut |var| {
                let (index, body) = model.real_body(var);
                waiting.extend(needed.insert(index).then_some(body));
            });
        }
        for index in needed {
            let Body::Real(body) = &model.definitions[index].body else { unreachable!("a real names a real") };
            let slot = self.slot(body, &mut draft);
            draft.names.insert(index, slot);
        }
        let result = self.slot(expr, &mut draft);
        (draft, result)
    }

    fn slot(&mut self, expr: &RealExpr, draft: &mut Draft) -> Slot {
        match &expr.node {
            RealNode::Constant(value) => draft.function.constant(*value),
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

    fn integer_slot(&mut self, integer: &IntExpr, draft: &mut Draft) -> Slot {
        let (view, is_defined) = self.reals.lowered.get(&std::ptr::from_ref(integer)).copied().unwrap_or_else(|| {
            let mut defined = Definedness::default();
            let view = self.operand(integer, &mut defined);
            (view, self.conjunction(defined.conditions, Polarity::BOTH, None))
        });
        self.reals.lowered.insert(integer, (view, is_defined));
        let value = self.integer_input(view, draft);
        if self.store().is_true(is_defined) {
            return value;
        }
        let is_undefined = self.indicator(!is_defined);
        let index = self.integer_input(is_undefined, draft);
        draft.function.apply(Operation::Choice, &[index, value])
    }

    fn integer_input(&mut self, x: View, draft: &mut Draft) -> Slot {
        let Gathered { integers, dimensions, .. } = &mut self.reals;
        let dimension = *dimensions.entry(x).or_insert_with(|| {
            integers.push(x);
            self.model.reals.len() + integers.len()
        });
        draft.input(dimension)
    }
}
