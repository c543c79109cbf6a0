//! Integer expressions become linear sums over views.

use super::{Definedness, Lowering, Polarity};
use crate::arithmetic::{IntRange, Relation};
use crate::model::expr::{Element, IntNode, Term};
use crate::model::shape::{Generated, Instance};
use crate::model::{Body, IntExpr, IntoIntExpr, Slot};
use crate::primitives::element::{self, Choice};
use crate::primitives::fused::Demand;
use crate::primitives::linear::{self, LinearSum};
use crate::primitives::maximum;
use crate::store::{Lit, View};

/// A named sum of more terms than this, used more than once, gets a variable.
const MAX_COPIED_TERMS: usize = 2;

impl Lowering<'_> {
    /// `expr` as a simplified sum.
    pub(super) fn sum(&mut self, expr: &IntExpr, defined: &mut Definedness) -> LinearSum {
        let mut sum = LinearSum { terms: Vec::with_capacity(expr.terms.len()), constant: 0 };
        self.add_expr(&mut sum, 1, expr, defined);
        sum.simplify(self.store());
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
                    if definition.is_inlined() && !self.known.named_ints.contains_key(&index) {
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
        if let Some(named) = self.known.named_ints.get(&index) {
            return named.clone();
        }
        let mut defined = Definedness::required_if(required);
        let mut sum = self.sum(body, &mut defined);
        if sum.terms.len() > MAX_COPIED_TERMS && sum.range(self.store()).is_some() {
            sum = self.view_of(sum).into();
        }
        let named = (sum, self.conjunction(defined.conditions, Polarity::BOTH, None));
        self.known.named_ints.insert(index, named.clone());
        named
    }

    /// A view that equals `sum`. Equal sums share one variable.
    pub(super) fn view_of(&mut self, mut sum: LinearSum) -> View {
        sum.simplify(self.store());
        if let Some(view) = sum.as_view(self.store()).or_else(|| self.known.sums.get(&sum).copied()) {
            return view;
        }
        let Some(range) = sum.range(self.store()) else {
            self.overflowed |= !self.engine.is_infeasible();
            return View::constant(0);
        };
        let view = self.engine.new_int(range);
        self.equate(view, sum.clone());
        self.known.sums.insert(sum, view);
        view
    }

    pub(super) fn equate(&mut self, view: View, sum: LinearSum) {
        linear::post(self.engine, Lit::TRUE, sum.with(-1, view), Relation::Eq);
    }

    /// The view that is 1 when `lit` is true, and 0 when not.
    pub(super) fn indicator(&mut self, lit: Lit) -> View {
        if let Some(view) = self.known.indicators.get(&lit) {
            return *view;
        }
        let view = self.engine.as_int(lit);
        if view.var() != lit.key.var() {
            self.known.indicators.insert(lit, view);
        }
        view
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
                let value = maximum::post(self.engine, vec![a, -a], target);
                self.engine.require(value.at_least(0));
                value
            }
            IntNode::Max(operands) if operands.is_empty() => self.undefined(defined),
            IntNode::Max(operands) => {
                let operands = operands.iter().map(|operand| self.operand(operand, defined)).collect();
                maximum::post(self.engine, operands, target)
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
                let ranges: Vec<IntRange> = arguments.iter().map(|x| self.store().range(*x)).collect();
                function.post(&arguments, function.range(&ranges).expect("the declared ranges were checked"), self)
            }
            IntNode::Generated(generated) => self.generated(generated, defined, target),
            IntNode::Invalid(_) => {
                self.overflowed = true;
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

    /// The propagator of `generated`, or `None` if it must be decomposed.
    pub(super) fn instantiate(&mut self, generated: &Generated, defined: &mut Definedness) -> Option<Instance> {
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
            sum.range(self.store())?;
            views.push(self.view_of(sum));
        }
        generated.instantiate(&views, self.store())
    }

    fn generated(&mut self, generated: &Generated, defined: &mut Definedness, target: Option<View>) -> View {
        let instance = self.instantiate(generated, defined).filter(|instance| defined.required || !instance.partial);
        let Some(mut instance) = instance else { return self.operand(&generated.expand_value(), defined) };
        let value = target.unwrap_or_else(|| self.engine.new_int(instance.range));
        instance.leaves.push(value);
        (instance.post)(self.engine, &instance.leaves, Demand::EQUAL);
        value
    }

    fn element(&mut self, element: &Element, defined: &mut Definedness, target: Option<View>) -> View {
        let (mut in_range, mut axes) = (Vec::new(), Vec::new());
        for (index, &length) in element.indices.iter().zip(&element.lengths) {
            let (index, places) = (self.operand(index, defined), IntRange::new(0, length as i64 - 1));
            for bound in [index.at_least(places.lo), index.at_most(places.hi)] {
                self.assume(bound, defined);
                in_range.push(bound);
            }
            self.engine.expect_holes(index);
            let places: Vec<i64> = self.store().values_within(index, places).collect();
            axes.push(places.into_iter().map(|place| (place as usize, self.engine.equals(index, place))).collect());
        }
        let out_of_range = !self.conjunction(in_range, Polarity::BOTH, None);
        let cells = self.selectors(&axes, &element.lengths, out_of_range);
        let cells = cells.into_iter().map(|(place, selector)| (selector, element.cells[place].as_ref()));
        self.choose(cells.chain([(out_of_range, None)]).collect(), defined, target)
    }

    /// Each cell that can be chosen, with its literal, given those of the places on each axis.
    fn selectors(&mut self, axes: &[Vec<(usize, Lit)>], lengths: &[usize], out_of_range: Lit) -> Vec<(usize, Lit)> {
        let mut cells = vec![(0, Lit::TRUE)];
        for (axis, length) in axes.iter().zip(lengths) {
            let rows = std::mem::take(&mut cells);
            for &(row, in_row) in &rows {
                for &(column, in_column) in axis {
                    cells
                        .push((row * length + column, self.conjunction(vec![in_row, in_column], Polarity::BOTH, None)));
                }
            }
            if rows.len() > 1 && axis.len() > 1 {
                // A row or a column needs one of its cells.
                let lits = || cells.iter().map(|cell| cell.1);
                for (at, row) in rows.iter().enumerate() {
                    self.engine.add_clause(lits().skip(at * axis.len()).take(axis.len()).chain([!row.1, out_of_range]));
                }
                for (at, column) in axis.iter().enumerate() {
                    self.engine.add_clause(lits().skip(at).step_by(axis.len()).chain([!column.1, out_of_range]));
                }
            }
        }
        cells
    }

    /// The value of the option whose literal is true; exactly one is. A missing option is undefined.
    fn choose(
        &mut self,
        options: Vec<(Lit, Option<&IntExpr>)>,
        defined: &mut Definedness,
        target: Option<View>,
    ) -> View {
        let (mut choices, mut missing) = (Vec::with_capacity(options.len()), Vec::new());
        for (selector, option) in options {
            match option {
                _ if self.store().is_false(selector) => {}
                None => missing.push(selector),
                Some(option) => {
                    let mut own = Definedness::default();
                    choices.push(Choice { selector, cell: self.operand(option, &mut own) });
                    for condition in own.conditions {
                        let is_undefined = self.conjunction(vec![selector, !condition], Polarity::BOTH, None);
                        self.assume(!is_undefined, defined);
                    }
                }
            }
        }
        let Some(&Choice { cell: stand_in, .. }) = choices.first() else { return self.undefined(defined) };
        for selector in missing {
            self.assume(!selector, defined);
            choices.push(Choice { selector, cell: stand_in });
        }
        element::post(self.engine, choices, target)
    }
}
