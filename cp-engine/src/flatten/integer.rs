//! Integer expressions become linear sums over views.

use super::{Definedness, Flattener, Polarity, Target};
use crate::arithmetic::{IntRange, Relation};
use crate::flat::Function;
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, View};
use crate::model::expr::{IntNode, Term};
use crate::model::shape::{Generated, Instance};
use crate::model::{Body, IntExpr, IntoIntExpr, Slot};

/// A literal with a larger bound is not itself a view, as scaling that could overflow.
const MAX_OFFSET: i64 = 1 << 20;

impl<T: Target> Flattener<'_, T> {
    /// `expr` as a simplified sum.
    pub(super) fn sum(&mut self, expr: &IntExpr, defined: &mut Definedness) -> LinearSum {
        let mut sum = LinearSum { terms: Vec::with_capacity(expr.terms.len()), constant: 0 };
        self.add_expr(&mut sum, 1, expr, defined);
        sum.simplify(self.to);
        sum
    }

    /// `expr` as a view.
    pub(super) fn operand(&mut self, expr: &IntExpr, defined: &mut Definedness) -> View {
        let sum = self.sum(expr, defined);
        self.view_of(sum)
    }

    pub(super) fn add_expr(&mut self, sum: &mut LinearSum, factor: i128, expr: &IntExpr, defined: &mut Definedness) {
        sum.constant += factor * i128::from(expr.constant);
        for (coefficient, term) in &expr.terms {
            self.add_term(sum, factor * i128::from(*coefficient), term, defined);
        }
    }

    pub(super) fn add_term(&mut self, sum: &mut LinearSum, factor: i128, term: &Term, defined: &mut Definedness) {
        let model = self.model;
        match term {
            Term::View(view) => sum.add_view(factor, *view),
            Term::Node(node) => sum.add_view(factor, self.node(node, defined, None)),
            Term::Var(var) => match var.0.slot() {
                Slot::Declared(index) => sum.add_view(factor, self.declared_view(index)),
                Slot::Defined(index) => {
                    let definition = &model.definitions[index];
                    let Body::Int(body) = &definition.body else { unreachable!("an integer names an integer") };
                    if definition.is_inlined() && !self.scope.named_ints.contains_key(&index) {
                        return self.add_expr(sum, factor, body, defined);
                    }
                    let (named, is_defined) = self.named_int(index, body, defined.required);
                    self.assume(is_defined, defined);
                    sum.add_sum(factor, &named);
                }
            },
        }
    }

    /// A named expression, and the literal that says that it is defined.
    pub(super) fn named_int(&mut self, index: usize, body: &IntExpr, required: bool) -> (LinearSum, Lit) {
        if let Some(named) = self.scope.named_ints.get(&index) {
            return named.clone();
        }
        let mut defined = Definedness::required_if(required);
        let mut sum = self.sum(body, &mut defined);
        if sum.terms.len() > self.params.flatten_copied_terms && sum.range(self.to).is_some() {
            sum = self.view_of(sum).into();
        }
        let named = (sum, self.conjunction(defined.conditions, Polarity::BOTH, None));
        self.scope.named_ints.insert(index, named.clone());
        named
    }

    /// A view that equals `sum`. Equal sums share one variable.
    pub(super) fn view_of(&mut self, mut sum: LinearSum) -> View {
        sum.simplify(self.to);
        if let Some(view) = sum.as_view(self.to).or_else(|| self.to.subexpressions().sums.get(&sum).copied()) {
            return view;
        }
        let Some(range) = sum.range(self.to) else {
            self.to.subexpressions().has_overflowed |= !self.to.is_infeasible();
            return View::constant(0);
        };
        let view = self.to.new_int(range);
        self.equate(view, sum.clone());
        self.to.subexpressions().sums.insert(sum, view);
        view
    }

    pub(super) fn equate(&mut self, view: View, sum: LinearSum) {
        self.to.add_linear(Lit::TRUE, sum.with(-1, view), Relation::Eq);
    }

    /// The view that is 1 when `lit` is true, and 0 when not.
    pub(super) fn indicator(&mut self, lit: Lit) -> View {
        if !self.to.is_open(lit) {
            return View::constant(self.to.is_true(lit).into());
        }
        if self.to.is_binary(lit.key) && lit.bound.abs() <= MAX_OFFSET {
            return View::from(lit.key).plus(1 - lit.bound);
        }
        if let Some(view) = self.to.subexpressions().indicators.get(&lit) {
            return *view;
        }
        let copy = self.to.new_bool();
        self.to.add_equivalence(copy, lit);
        self.to.subexpressions().indicators.insert(lit, copy.key.into());
        copy.key.into()
    }

    /// The greatest of `xs`, which is not empty. It is `target`, unless none is given or it needs no variable.
    fn maximum(&mut self, mut xs: Vec<View>, target: Option<View>) -> View {
        let highest = *xs.iter().max_by_key(|x| self.to.min(**x)).expect("there is an operand");
        xs.retain(|x| self.to.max(*x) > self.to.min(highest) && *x != highest);
        let Some(most) = xs.iter().map(|x| self.to.max(*x)).max() else { return highest };
        xs.push(highest);
        self.call(Function::Max, xs, IntRange::new(self.to.min(highest), most.max(self.to.max(highest))), target)
    }

    /// The value of `node`. It is made to equal `target`, which is given only where the node must be defined.
    pub(super) fn node(&mut self, node: &IntNode, defined: &mut Definedness, target: Option<View>) -> View {
        let value = match node {
            IntNode::Binary(operator, a, b) => {
                let (a, b) = (self.operand(a, defined), self.operand(b, defined));
                self.binary(*operator, a, b, defined, target)
            }
            IntNode::Abs(a) => {
                let a = self.operand(a, defined);
                let value = self.maximum(vec![a, -a], target);
                self.to.require(value.at_least(0));
                value
            }
            IntNode::Max(operands) if operands.is_empty() => self.undefined(defined),
            IntNode::Max(operands) => {
                let operands = operands.iter().map(|operand| self.operand(operand, defined)).collect();
                self.maximum(operands, target)
            }
            IntNode::Element(element) => self.element(element, defined, target),
            IntNode::Select(condition, then, otherwise) => {
                let chosen = self.reify(condition, Polarity::BOTH, None);
                self.choose(vec![(chosen, Some(then)), (!chosen, Some(otherwise))], defined, target)
            }
            IntNode::FromBool(condition) => {
                let lit = self.reify(condition, Polarity::BOTH, None);
                self.indicator(lit)
            }
            IntNode::Derived(function, arguments) => {
                let arguments: Vec<View> = arguments.iter().map(|argument| self.operand(argument, defined)).collect();
                let ranges: Vec<IntRange> = arguments.iter().map(|x| self.to.range(*x)).collect();
                let range = function.range(&ranges).expect("the declared ranges were checked");
                self.call(Function::Derived(function.clone()), arguments, range, target)
            }
            IntNode::Generated(generated) => self.generated(generated, defined, target),
            IntNode::Invalid(_) => {
                self.overflow();
                View::constant(0)
            }
        };
        if let Some(target) = target.filter(|target| *target != value) {
            self.equate(target, value.into());
        }
        value
    }

    /// The stand-in for a term that is never defined.
    pub(super) fn undefined(&mut self, defined: &mut Definedness) -> View {
        self.assume(Lit::FALSE, defined);
        View::constant(0)
    }

    /// The operands of `generated` and its propagator on them, or `None` if it must be decomposed.
    pub(super) fn instantiate(
        &mut self,
        generated: &Generated,
        defined: &mut Definedness,
    ) -> Option<(Vec<View>, Instance)> {
        let mut views = Vec::new();
        for var in generated.variables() {
            // If the shape is decomposed after all, a named leaf must not be lowered a second time.
            let sum = match (var.0.slot(), self.model.inlined(var.0)) {
                (Slot::Defined(index), Some(Body::Int(body))) => {
                    let (sum, is_defined) = self.named_int(index, body, defined.required);
                    self.assume(is_defined, defined);
                    sum
                }
                _ => self.sum(&var.into_int_expr(), defined),
            };
            sum.range(self.to)?;
            views.push(self.view_of(sum));
        }
        generated.instantiate(&views, self.to).map(|instance| (views, instance))
    }

    fn generated(&mut self, generated: &Generated, defined: &mut Definedness, target: Option<View>) -> View {
        match self.instantiate(generated, defined).filter(|(_, instance)| defined.required || !instance.partial) {
            Some((views, instance)) => self.call(Function::Generated(generated.clone()), views, instance.range, target),
            None => self.operand(&generated.expand_value(), defined),
        }
    }
}
