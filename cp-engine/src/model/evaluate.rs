//! The meaning of expressions, on values. On integers it shares no code with the propagators, so it can check them.

use std::collections::HashMap;
use std::sync::Arc;

use super::expr::{BoolNode, Element, IntNode, Term};
use super::real::{AtomId, RealAtom, RealNode, RealValue};
use super::{Body, BoolExpr, ErrorKind, Handle, IntExpr, Model, Origin, RealExpr, RealValues, RealVar, Slot};
use crate::kernel::store::Lit;
use crate::rational;
use crate::real::interval::Interval;

/// A value for each variable of a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Valuation {
    pub integers: Vec<i64>,
    /// Present if the model is continuous.
    pub reals: Option<Arc<RealValues>>,
}

/// A model with a value for each of its variables. `None` stands for undefined.
pub(crate) struct Evaluation<'a> {
    model: &'a Model,
    values: &'a [i64],
    reals: Option<&'a RealValues>,
    named: Vec<Option<i128>>,
    /// By the place of their definitions.
    named_reals: HashMap<usize, RealValue>,
}

impl<'a> Evaluation<'a> {
    pub fn of(model: &'a Model, values: &'a Valuation) -> Evaluation<'a> {
        let (named, named_reals) = Default::default();
        Evaluation { model, values: &values.integers, reals: values.reals.as_deref(), named, named_reals }
    }

    /// Evaluates the first `count` named expressions in order, so that none recurses into another.
    fn name_up_to(&mut self, count: usize) {
        for definition in self.model.definitions.iter().take(count).skip(self.named.len()) {
            let value = match &definition.body {
                _ if definition.summary.is_err() => None,
                Body::Int(expr) => self.int(expr),
                Body::Bool(expr) => Some(self.boolean(expr).into()),
                Body::Real(expr) => {
                    self.named_reals.insert(self.named.len(), self.real(expr));
                    None
                }
            };
            self.named.push(value);
        }
    }

    pub fn value(&mut self, handle: Handle) -> Result<i64, ErrorKind> {
        if let Slot::Defined(index) = self.model.slot(handle)? {
            self.model.definitions[index].summary.as_ref().map_err(|kind| (**kind).clone())?;
            self.name_up_to(index + 1);
        }
        self.handle(handle).ok_or(ErrorKind::Undefined)?.try_into().map_err(|_| ErrorKind::Overflow)
    }

    pub fn real_value(&mut self, var: RealVar) -> Result<Interval, ErrorKind> {
        let (is_declared, (index, body)) = (self.model.declared_real(var)?.is_some(), self.model.real_body(var));
        self.model.definitions[index].summary.as_ref().map_err(|kind| (**kind).clone())?;
        self.name_up_to(if is_declared { 0 } else { index });
        self.real(body).enclosure().non_empty().ok_or(ErrorKind::Undefined)
    }

    /// The value of a named real that the integers fix, unless it is undefined.
    #[cfg(test)]
    pub fn exact(&mut self, var: RealVar) -> Option<rational::Rational> {
        let (index, body) = self.model.real_body(var);
        self.name_up_to(index);
        self.real(body).exact()
    }

    /// The declarations whose domain a value is outside, and the constraints that do not hold.
    pub fn violations(self) -> impl Iterator<Item = &'a Origin> {
        let model = self.model;
        let outside =
            model.variables.iter().zip(self.values).filter(|(declared, value)| !declared.domain.contains(**value));
        let declarations = outside.map(|(declared, _)| model.declaration(declared.origin));
        declarations.chain(self.broken_places().map(|place| model.origin(place)))
    }

    pub fn is_within_domains(&self) -> bool {
        self.model.variables.iter().zip(self.values).all(|(declared, value)| declared.domain.contains(*value))
    }

    /// The weight of the violated soft constraints, if there are any soft ones, and then each objective's digits.
    pub fn costs(&mut self) -> Option<Vec<i64>> {
        self.name_up_to(usize::MAX);
        let (penalty, digits) = (self.model.penalty(), self.model.goals.iter().flat_map(|goal| goal.digits()));
        penalty.iter().chain(digits).map(|cost| self.int(cost)?.try_into().ok()).collect()
    }

    /// The places of the constraints that do not hold.
    pub fn broken_places(mut self) -> impl Iterator<Item = usize> {
        self.name_up_to(usize::MAX);
        (0..self.model.constraints.len()).filter(move |place| !self.boolean(&self.model.constraints[*place].expr))
    }

    /// The soft constraints that do not hold.
    pub fn broken_soft(mut self) -> impl Iterator<Item = &'a Origin> {
        self.name_up_to(if self.model.soft.is_empty() { 0 } else { usize::MAX });
        let soft = &self.model.soft;
        soft.iter().filter(move |soft| self.handle(soft.holds.0) == Some(0)).map(|soft| &soft.origin)
    }

    fn handle(&self, handle: Handle) -> Option<i128> {
        match handle.slot() {
            Slot::Declared(index) => Some(self.values[index].into()),
            Slot::Defined(index) => self.named[index],
        }
    }

    fn int(&self, expr: &IntExpr) -> Option<i128> {
        expr.terms.iter().try_fold(i128::from(expr.constant), |total, (coefficient, term)| {
            let value = match term {
                Term::Var(var) => self.handle(var.0),
                Term::Node(node) => self.node(node),
                Term::View(_) => None,
            };
            total.checked_add(value?.checked_mul((*coefficient).into())?)
        })
    }

    fn node(&self, node: &IntNode) -> Option<i128> {
        match node {
            IntNode::Binary(operator, a, b) => operator.apply(self.int(a)?, self.int(b)?),
            IntNode::Abs(a) => self.int(a).map(i128::abs),
            IntNode::Max(operands) => {
                operands.iter().map(|e| self.int(e)).collect::<Option<Vec<_>>>()?.into_iter().max()
            }
            IntNode::Element(element) => self.element(element),
            IntNode::Select(condition, then, otherwise) => {
                self.int(if self.boolean(condition) { then } else { otherwise })
            }
            IntNode::FromBool(condition) => Some(self.boolean(condition).into()),
            IntNode::Derived(function, arguments) => {
                Some(function.value(&arguments.iter().map(|e| self.int(e)).collect::<Option<Vec<_>>>()?))
            }
            IntNode::Generated(generated) => generated.sides(|x| self.handle(x))?.pop(),
            IntNode::Invalid(_) => None,
        }
    }

    fn element(&self, element: &Element) -> Option<i128> {
        let place = element.indices.iter().zip(&element.lengths).try_fold(0, |place, (index, &length)| {
            usize::try_from(self.int(index)?).ok().filter(|index| *index < length).map(|index| place * length + index)
        })?;
        self.int(element.cells[place].as_ref()?)
    }

    fn boolean(&self, expr: &BoolExpr) -> bool {
        let narrow = |expr: &IntExpr| self.int(expr).and_then(|value| i64::try_from(value).ok());
        match &expr.node {
            BoolNode::Lit(lit) => *lit == Lit::TRUE,
            BoolNode::Var(var) => self.handle(var.0) == Some(1),
            BoolNode::Not(operand) => !self.boolean(operand),
            BoolNode::And(operands) => operands.iter().all(|operand| self.boolean(operand)),
            BoolNode::Or(operands) => operands.iter().any(|operand| self.boolean(operand)),
            BoolNode::Iff(sides) => self.boolean(&sides[0]) == self.boolean(&sides[1]),
            BoolNode::Implying(parts) => self.boolean(&parts[0]),
            BoolNode::Compare(difference, relation) => self.int(difference).is_some_and(|d| relation.holds(d, 0)),
            BoolNode::Member(member) => narrow(&member.0).is_some_and(|value| member.1.contains(value)),
            BoolNode::Global(global, arguments) => {
                arguments.iter().map(narrow).collect::<Option<Vec<_>>>().is_some_and(|values| global.holds(&values))
            }
            BoolNode::Generated(generated, relation) => {
                generated.sides(|x| self.handle(x)).is_some_and(|sides| relation.holds(sides[0], sides[1]))
            }
            BoolNode::Real(atom) => {
                let asked = self.reals.and_then(|reals| reals.truths.get(&AtomId::of(atom)));
                asked.copied().unwrap_or_else(|| self.is_sure(atom))
            }
            BoolNode::Invalid(_) => false,
        }
    }

    /// Whether `atom` holds wherever it is defined in the box, and is defined somewhere.
    fn is_sure(&self, atom: &RealAtom) -> bool {
        match atom {
            RealAtom::Compare(difference, relation) => self.real(difference).is_surely(*relation),
            RealAtom::AtLeast(count, conditions) => conditions.iter().filter(|e| self.boolean(e)).count() >= *count,
        }
    }

    fn real(&self, expr: &RealExpr) -> RealValue {
        match &expr.node {
            RealNode::Constant(constant) => RealValue::of(*constant),
            RealNode::Declared(index) => {
                self.reals.map_or(RealValue::UNDEFINED, |reals| RealValue::Within(reals.bounds[*index]))
            }
            RealNode::Named(var) => self.named_reals[&self.model.real_body(*var).0].clone(),
            RealNode::Integer(integer) => {
                self.int(integer).map_or(RealValue::UNDEFINED, |value| RealValue::Exact(rational::integer(value)))
            }
            RealNode::Apply(operation, operands) => {
                RealValue::apply(*operation, operands.iter().map(|operand| self.real(operand)).collect())
            }
            RealNode::Invalid(_) => RealValue::UNDEFINED,
        }
    }
}
