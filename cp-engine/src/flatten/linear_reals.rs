//! Reads real expressions as linear sums, where they are such.

use std::collections::{BTreeMap, HashMap};
use std::ops::Bound;

use num_traits::{One, Zero};

use super::{Flattener, Target};
use crate::arithmetic::{IntRange, Relation};
use crate::flat::{RationalRow, RationalSum};
use crate::kernel::store::View;
use crate::model::real::RealNode;
use crate::model::{IntExpr, Model, RealExpr};
use crate::rational::{self, Rational};
use crate::real::functions::Operation;
use crate::real::functions::operators::Exact;

#[derive(Clone, Copy, Debug)]
enum Leaf {
    Dimension(usize),
    /// The named real at this place.
    Name(usize),
}

/// A sum that refers to long named sums and does not copy them, so that a chain of names stays linear in size.
#[derive(Clone, Debug, Default)]
pub(super) struct Form {
    terms: Vec<(Leaf, Rational)>,
    constant: Rational,
}

/// The form of each named real so far, by its place.
pub(super) type Forms = HashMap<usize, Form>;

impl Form {
    fn leaf(leaf: Leaf) -> Form {
        Form { terms: vec![(leaf, Rational::one())], constant: Rational::zero() }
    }

    fn plus(mut self, mut other: Form) -> Form {
        self.terms.append(&mut other.terms);
        if !other.constant.is_zero() {
            self.constant += other.constant;
        }
        self
    }

    fn times(mut self, factor: &Rational) -> Form {
        let numbers = self.terms.iter_mut().map(|term| &mut term.1).chain([&mut self.constant]);
        // Most factors are 1 or -1, and a product of rationals is slow.
        let is_unit = |number: &Rational| number.is_integer() && number.numer().magnitude().is_one();
        let signed = |number: &Rational, sign: &Rational| if sign.is_one() { number.clone() } else { -number };
        for number in numbers.filter(|it| !it.is_zero()) {
            *number = match () {
                () if is_unit(number) => signed(factor, number),
                () if is_unit(factor) => signed(number, factor),
                () => &*number * factor,
            };
        }
        self
    }

    fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    fn apply(operator: Exact, a: Form, b: Option<Form>) -> Option<Form> {
        let minus_one = -Rational::one();
        let form = match (operator, b) {
            (Exact::Neg, _) => a.times(&minus_one),
            (Exact::Add, b) => a.plus(b?),
            (Exact::Sub, b) => a.plus(b?.times(&minus_one)),
            (Exact::Mul, Some(b)) if a.terms.is_empty() => b.times(&a.constant),
            (Exact::Mul, b) => a.times(b?.as_constant()?),
            (Exact::Div, b) => a.times(&b?.as_constant().filter(|divisor| !divisor.is_zero())?.recip()),
            _ => return None,
        };
        (is_modest(&form.constant) && form.terms.last().is_none_or(|term| is_modest(&term.1))).then_some(form)
    }
}

impl<T: Target> Flattener<'_, T> {
    /// `expr` as a sum of dimensions, if it is one and is always defined. Its integers have been lowered.
    pub(super) fn linear(&mut self, expr: &RealExpr) -> Option<RationalSum> {
        let model = self.model;
        for index in model.needed_reals(expr, |index| self.scope.reals.forms.contains_key(&index)) {
            let form = self.form(model.real_at(index))?;
            self.scope.reals.forms.insert(index, form);
        }
        // A name refers only to earlier ones, so the last has all of its weight.
        let (mut names, mut terms, mut constant) = (BTreeMap::<usize, Rational>::new(), Vec::new(), Rational::zero());
        let mut form = self.form(expr)?;
        loop {
            constant += form.constant;
            for (leaf, coefficient) in form.terms {
                match leaf {
                    Leaf::Dimension(dimension) => terms.push((dimension, coefficient)),
                    Leaf::Name(index) => *names.entry(index).or_default() += coefficient,
                }
            }
            let Some((index, weight)) = names.pop_last() else { return Some(RationalSum::new(terms, constant)) };
            is_modest(&weight).then_some(())?;
            form = self.scope.reals.forms[&index].clone().times(&weight);
        }
    }

    fn form(&mut self, expr: &RealExpr) -> Option<Form> {
        match &expr.node {
            RealNode::Constant(constant) => Some(Form { terms: Vec::new(), constant: constant.exact()? }),
            RealNode::Declared(index) => Some(Form::leaf(Leaf::Dimension(*index))),
            RealNode::Named(var) => {
                let index = self.model.real_body(*var).0;
                let form = &self.scope.reals.forms[&index];
                Some(if form.terms.len() <= 1 { form.clone() } else { Form::leaf(Leaf::Name(index)) })
            }
            RealNode::Integer(integer) => self.total_integer(integer).map(|x| self.integer_form(x)),
            RealNode::Apply(Operation::Sum, terms) => {
                terms.iter().try_fold(Form::default(), |total, term| Some(total.plus(self.form(term)?)))
            }
            RealNode::Apply(Operation::Generated(kernel), operands) => {
                let operands: Vec<Form> = operands.iter().map(|operand| self.form(operand)).collect::<Option<_>>()?;
                kernel.tree.fold(&mut operands.into_iter(), &mut Form::apply)
            }
            RealNode::Apply(Operation::Choice, operands) => self.choice_form(&operands[0], &operands[1..]),
            RealNode::Invalid(_) => None,
        }
    }

    /// A choice among constants, by an index that is always in range.
    fn choice_form(&mut self, index: &RealExpr, cells: &[RealExpr]) -> Option<Form> {
        let RealNode::Integer(index) = &index.node else { return None };
        let (index, places) = (self.total_integer(index)?, IntRange::new(0, cells.len() as i64 - 1));
        (self.to.range(index).meet(places) == self.to.range(index)).then_some(())?;
        let constant = |cell: &RealExpr| self.form(cell)?.as_constant().cloned();
        let cells: Vec<Rational> = cells.iter().map(constant).collect::<Option<_>>()?;
        let mut total = Form::default();
        for place in self.to.values(index, places) {
            let is_chosen = self.to.equals(index, place);
            let is_chosen = self.indicator(is_chosen);
            total = total.plus(self.integer_form(is_chosen).times(&cells[place as usize]));
        }
        Some(total)
    }

    fn total_integer(&self, integer: &IntExpr) -> Option<View> {
        self.lowered_integer(integer).filter(|lowered| self.to.is_true(lowered.1)).map(|lowered| lowered.0)
    }

    fn integer_form(&mut self, x: View) -> Form {
        match self.to.value(x) {
            Some(value) => Form { terms: Vec::new(), constant: rational::integer(value) },
            None => Form::leaf(Leaf::Dimension(self.dimension(x))),
        }
    }
}

/// Whether a number is short enough to compute with. A chain of products can double its length with each name.
fn is_modest(number: &Rational) -> bool {
    rational::size(number) <= 4096
}

/// The rows that keep each real within its domain.
pub(super) fn ends(model: &Model) -> Vec<RationalRow> {
    let mut rows = Vec::new();
    for (index, real) in model.reals.iter().enumerate() {
        for (end, closed, open) in
            [(real.domain.ends.0, Relation::Ge, Relation::Gt), (real.domain.ends.1, Relation::Le, Relation::Lt)]
        {
            let (end, relation) = match end {
                Bound::Included(end) if end.is_finite() => (end, closed),
                Bound::Excluded(end) if end.is_finite() => (end, open),
                _ => continue,
            };
            let above = |end: Rational| RationalSum { terms: vec![(index, Rational::one())], constant: -end };
            rows.extend(rational::decimal(end).map(|end| RationalRow::new(above(end), relation)));
        }
    }
    rows
}
