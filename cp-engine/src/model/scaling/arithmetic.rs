//! Each operation on reals, as one on linear forms.

use std::sync::Arc;

use num_traits::{One, ToPrimitive, Zero};

use super::digits::WORD_BITS;
use super::linear::{Leaf, Linear};
use super::{Named, Scaler};
use crate::arithmetic::Relation;
use crate::model::expr::{IntNode, Term};
use crate::model::real::{Constant, RealNode};
use crate::model::{Handle, IntExpr, IntVar, IntoIntExpr, RealExpr, element};
use crate::rational::Rational;
use crate::real::functions::Operation;
use crate::real::functions::operators::Exact;

/// A named form of more terms than this is referred to, and not copied.
const MAX_COPIED_TERMS: usize = 2;
/// The most products of two digits that one product may take. Beyond that, intervals prune better.
const MAX_DIGIT_PRODUCTS: usize = 9;

/// A rational expression. It is undefined just where its numerator is.
#[derive(Clone, Debug)]
pub(super) struct Fraction {
    pub numerator: Linear,
    /// Only after a division by an unknown. It is positive.
    pub denominator: Option<Linear>,
}

impl From<Linear> for Fraction {
    fn from(numerator: Linear) -> Fraction {
        Fraction { numerator, denominator: None }
    }
}

impl Fraction {
    fn negated(self) -> Fraction {
        Fraction { numerator: -self.numerator, ..self }
    }
}

fn one() -> Linear {
    Linear::of_constant(Rational::one())
}

fn undefined() -> IntExpr {
    IntExpr::greatest([])
}

impl Scaler<'_> {
    /// The names that `expr` needs are scaled first, in order, so that a long chain of them does not recurse.
    pub(super) fn expression(&mut self, expr: &RealExpr) -> Option<Fraction> {
        for index in self.model.needed_reals(expr, |index| self.model.scaled.names.contains_key(&index)) {
            let value = self.value(&self.model.real_at(index).clone());
            let named = value.map(|value| Arc::new(Named { word: self.word(&value), value }));
            self.model.scaled.names.insert(index, named);
        }
        self.value(expr)
    }

    fn is_copied(value: &Fraction) -> bool {
        value.denominator.is_some() || value.numerator.terms.len() <= MAX_COPIED_TERMS
    }

    fn word(&mut self, value: &Fraction) -> Option<Linear> {
        let mut terms = self.with_words(&Some(value).filter(|value| !Scaler::is_copied(value))?.numerator);
        let constant = Linear::of_constant(std::mem::take(&mut terms.constant));
        let mut word = self.words(&[terms])?;
        Some(self.integer(word.of_each.remove(0)).times(&word.weight) + constant)
    }

    fn value(&mut self, expr: &RealExpr) -> Option<Fraction> {
        match &expr.node {
            RealNode::Constant(constant) if constant.enclosure().is_empty() => Some(self.integer(undefined()).into()),
            RealNode::Constant(constant) => Some(Linear::of_constant(constant.exact()?).into()),
            RealNode::Named(var) => {
                let index = self.model.real_body(*var).0;
                let value = &self.model.scaled.names[&index].as_ref()?.value;
                Some(if Scaler::is_copied(value) { value.clone() } else { Linear::of_leaf(Leaf::Name(index)).into() })
            }
            RealNode::Integer(integer) => Some(self.integer(IntExpr::clone(integer)).into()),
            RealNode::Apply(Operation::Choice, operands) => {
                let index = match &operands[0].node {
                    RealNode::Integer(index) => IntExpr::clone(index),
                    RealNode::Constant(Constant::Integer(index)) => index.into_int_expr(),
                    _ => return None,
                };
                let cells = self.values(&operands[1..])?;
                self.choose(index, cells)
            }
            RealNode::Apply(Operation::Sum, terms) => {
                self.values(terms)?.into_iter().try_fold(Linear::default().into(), |total, term| self.add(total, term))
            }
            RealNode::Apply(Operation::Generated(kernel), operands) => {
                let mut operands = self.values(operands)?.into_iter();
                kernel.tree.fold(&mut operands, &mut |operator, a, b| self.apply(operator, a, b))
            }
            RealNode::Declared(_) | RealNode::Invalid(_) => None,
        }
    }

    fn values(&mut self, exprs: &[RealExpr]) -> Option<Vec<Fraction>> {
        exprs.iter().map(|expr| self.value(expr)).collect()
    }

    fn apply(&mut self, operator: Exact, a: Fraction, b: Option<Fraction>) -> Option<Fraction> {
        match operator {
            Exact::Neg => Some(a.negated()),
            Exact::Abs => Some(Fraction { numerator: self.abs(a.numerator)?, ..a }),
            Exact::Sign => self.by_sign(&a.numerator, 0.into_int_expr()).map(Fraction::from),
            Exact::Signum => self.by_sign(&a.numerator, 1.into_int_expr()).map(Fraction::from),
            Exact::Recip => self.recip(a),
            Exact::Square => self.power(a, 2),
            Exact::Add => self.add(a, b?),
            Exact::Sub => self.add(a, b?.negated()),
            Exact::Mul => self.multiply(a, b?),
            Exact::Div => self.recip(b?).and_then(|inverse| self.multiply(a, inverse)),
            Exact::Max => self.max(a, b?),
            Exact::Min => self.max(a.negated(), b?.negated()).map(Fraction::negated),
            Exact::Power => {
                let Fraction { numerator, denominator: None } = b? else { return None };
                let exponent = numerator.as_constant().filter(|exponent| exponent.is_integer())?.to_i32()?;
                let base = if exponent < 0 { self.recip(a)? } else { a };
                self.power(base, exponent.unsigned_abs())
            }
        }
    }

    fn add(&mut self, a: Fraction, b: Fraction) -> Option<Fraction> {
        let numerator =
            self.times(a.numerator, b.denominator.clone())? + self.times(b.numerator, a.denominator.clone())?;
        Some(Fraction { numerator, denominator: self.denominator(a.denominator, b.denominator)? })
    }

    fn multiply(&mut self, a: Fraction, b: Fraction) -> Option<Fraction> {
        let numerator = self.times(a.numerator, Some(b.numerator))?;
        Some(Fraction { numerator, denominator: self.denominator(a.denominator, b.denominator)? })
    }

    fn denominator(&mut self, a: Option<Linear>, b: Option<Linear>) -> Option<Option<Linear>> {
        if let Some(a) = a { self.times(a, b).map(Some) } else { Some(b) }
    }

    fn power(&mut self, base: Fraction, exponent: u32) -> Option<Fraction> {
        match exponent {
            0 => Some(one().needing(&base.numerator).into()),
            1 => Some(base),
            _ => {
                let root = self.power(base.clone(), exponent / 2)?;
                let square = self.multiply(root.clone(), root)?;
                if exponent.is_multiple_of(2) { Some(square) } else { self.multiply(square, base) }
            }
        }
    }

    fn recip(&mut self, a: Fraction) -> Option<Fraction> {
        let (factor, denominator) = match a.numerator.as_constant() {
            Some(constant) if constant.is_zero() => (self.integer(undefined()), None),
            Some(constant) => (Linear::of_constant(constant.recip()), None),
            None => (self.by_sign(&a.numerator, undefined())?, Some(self.abs(a.numerator)?)),
        };
        Some(Fraction { numerator: self.times(factor, a.denominator)?, denominator })
    }

    /// 1 where `a` is positive, and -1 where it is negative.
    fn by_sign(&mut self, a: &Linear, at_zero: IntExpr) -> Option<Linear> {
        let otherwise = self.compare(a, Relation::Lt)?.select(-1, at_zero);
        let sign = self.compare(a, Relation::Gt)?.select(1, otherwise);
        Some(self.integer(sign).needing(a))
    }

    /// `a` times `b`, or `a` alone.
    fn times(&mut self, a: Linear, b: Option<Linear>) -> Option<Linear> {
        let Some(b) = b else { return Some(a) };
        let product = match (a.as_constant(), b.as_constant()) {
            (Some(factor), _) => b.times(factor),
            (_, Some(factor)) => a.times(factor),
            _ => {
                let (a, b) = (self.factors(a)?, self.factors(b)?);
                (a.len() * b.len() <= MAX_DIGIT_PRODUCTS).then_some(())?;
                let mut pairs = a.iter().flat_map(|a| b.iter().map(move |b| (a, b)));
                pairs.try_fold(Linear::default(), |total, (a, b)| {
                    Some(total + self.integer_product(a.1, b.1)?.times(&(&a.0 * &b.0)))
                })?
            }
        };
        product.is_small().then_some(product)
    }

    fn factors(&mut self, form: Linear) -> Option<Vec<(Rational, Handle)>> {
        let digits = self.digits(&[form])?.into_iter();
        Some(digits.map(|mut digit| (digit.weight, self.model.define(digit.of_each.remove(0)).0)).collect())
    }

    fn integer_product(&mut self, x: Handle, y: Handle) -> Option<Linear> {
        let (x, y) = if self.bits(x)? < self.bits(y)? { (y, x) } else { (x, y) };
        if self.bits(x)? + self.bits(y)? <= WORD_BITS {
            return Some(self.integer(IntVar(x) * IntVar(y)));
        }
        let [high, low] = self.halves(x)?.map(|(weight, half)| Some(self.integer_product(half, y)?.times(&weight)));
        Some(high? + low?)
    }

    fn abs(&mut self, a: Linear) -> Option<Linear> {
        if let Some(mut word) = self.words(&[self.with_words(&a)]).filter(|_| a.as_constant().is_none()) {
            return Some(self.integer(word.of_each.remove(0).abs()).times(&word.weight));
        }
        Some(self.max(a.clone().into(), (-a).into())?.numerator)
    }

    fn max(&mut self, a: Fraction, b: Fraction) -> Option<Fraction> {
        if a.denominator.is_none() && b.denominator.is_none() {
            if let Some((a, b)) = a.numerator.as_constant().zip(b.numerator.as_constant()) {
                return Some(Linear::of_constant(a.max(b).clone()).into());
            }
            if let Some(words) = self.words(&[self.with_words(&a.numerator), self.with_words(&b.numerator)]) {
                return Some(self.integer(IntExpr::greatest(words.of_each)).times(&words.weight).into());
            }
        }
        let lead = self.add(b.clone(), a.clone().negated())?.numerator;
        let index = self.compare(&lead, Relation::Gt)?.as_int();
        let greater = self.choose(index, vec![a, b])?;
        Some(Fraction { numerator: greater.numerator.needing(&lead), ..greater })
    }

    fn choose(&mut self, index: IntExpr, cells: Vec<Fraction>) -> Option<Fraction> {
        let has_denominator = cells.iter().any(|cell| cell.denominator.is_some());
        let (numerators, denominators): (Vec<_>, Vec<_>) =
            cells.into_iter().map(|cell| (cell.numerator, cell.denominator.unwrap_or_else(one))).unzip();
        let is_flag = matches!((&index.terms[..], index.constant), ([(1, Term::Node(node))], 0) if matches!(**node, IntNode::FromBool(_)));
        let index = self.model.define(index);
        let mut choose = |cells: Vec<Linear>| match &cells[..] {
            // A price that is paid or not stays linear.
            [no, yes] if is_flag && no.as_constant().is_some() && yes.as_constant().is_some() => {
                Some(Linear::of_leaf(Leaf::Integer(index.0)).times(&(&yes.constant - &no.constant)) + no.clone())
            }
            _ => self.digits(&cells)?.into_iter().try_fold(Linear::default(), |total, digit| {
                let cell = match <[IntExpr; 2]>::try_from(digit.of_each) {
                    Ok([no, yes]) if is_flag => index.eq(1).select(yes, no),
                    Ok(both) => element(both, index),
                    Err(cells) => element(cells, index),
                };
                Some(total + self.integer(cell).times(&digit.weight))
            }),
        };
        let numerator = choose(numerators)?;
        Some(Fraction { numerator, denominator: if has_denominator { Some(choose(denominators)?) } else { None } })
    }
}
