//! The linear forms of functions: elements, maxima, products, quotients, and the generated shapes that nest them.

use super::Writer;
use crate::arithmetic::{BinaryOperator, Difference, IntRange, Relation, Squaring, Sum, UnaryOperator};
use crate::flat::{Call, Function, Predicate, Test};
use crate::kernel::store::{Lit, View};
use crate::model::Operator;
use crate::model::shape::{Generated, Token};
use crate::relaxation::row::Affine;

/// An integer expression and its range, which is one that a variable can have.
#[derive(Clone)]
struct Term {
    affine: Affine,
    range: IntRange,
}

impl Term {
    fn constant(value: i64) -> Term {
        Term { affine: Affine::constant(value), range: IntRange::point(value) }
    }

    fn negated(&self) -> Term {
        Term { affine: Affine::default().plus(-1, &self.affine), range: -self.range }
    }

    /// `self - value`.
    fn above(&self, value: i64) -> Affine {
        self.affine.clone().plus(-1, &Affine::constant(value))
    }

    /// The slope with which it follows `other`, if that is 1, 0 or -1, and its value where `other` is least.
    fn along(&self, other: &Term) -> Option<(i64, i64)> {
        let is_multiple = |factor: i128| {
            self.affine.terms.iter().copied().eq(other.affine.terms.iter().map(|&(column, a)| (column, factor * a)))
        };
        if self.range.is_point() {
            return Some((0, self.range.lo));
        }
        let slope = [1, -1].into_iter().find(|slope| is_multiple(*slope))?;
        let start = self.affine.constant + slope * (i128::from(other.range.lo) - other.affine.constant);
        Some((slope as i64, i64::try_from(start).ok().filter(|start| self.range.contains(*start))?))
    }
}

impl Writer<'_> {
    fn term(&mut self, x: View) -> Term {
        Term { affine: self.view(x), range: self.store.range(x) }
    }

    /// Adds `a <= b`.
    fn at_most(&mut self, a: Affine, b: &Affine) {
        self.at_most_zero(Lit::TRUE, a.plus(-1, b));
    }

    pub(super) fn call(&mut self, Call { function, operands, result }: &Call) {
        if let Function::Generated(shape) = function {
            if let Some([value]) = self.shape(shape, operands).as_deref() {
                let result = self.view(*result);
                self.equal_to_zero(Lit::TRUE, result.plus(-1, &value.affine));
            }
        } else if matches!(function, Function::Max | Function::Binary(_)) {
            let (terms, result): (Vec<Term>, _) =
                (operands.iter().map(|x| self.term(*x)).collect(), self.term(*result));
            match function {
                Function::Binary(operator) => self.binary(*operator, &terms[0], &terms[1], &result),
                _ => self.maximum(&terms, &result),
            }
        }
    }

    pub(super) fn predicate(&mut self, holds: Lit, Predicate { test, operands, fails }: &Predicate) {
        let Test::Generated(shape, relation) = test else { return };
        let Some([left, right]) = self.shape(shape, operands).and_then(|it| <[Term; 2]>::try_from(it).ok()) else {
            return;
        };
        let excess = |a: &Term, b: &Term, gap: i64| a.above(-gap).plus(-1, &b.affine);
        for (when, relation) in [(holds, *relation), (*fails, relation.negated())] {
            match relation {
                Relation::Eq => self.equal_to_zero(when, excess(&left, &right, 0)),
                Relation::Le => self.at_most_zero(when, excess(&left, &right, 0)),
                Relation::Lt => self.at_most_zero(when, excess(&left, &right, 1)),
                Relation::Ge => self.at_most_zero(when, excess(&right, &left, 0)),
                Relation::Gt => self.at_most_zero(when, excess(&right, &left, 1)),
                Relation::Ne => {}
            }
        }
    }

    /// Adds that each value of an index is taken just when one of its cells is selected. Each selector has its place.
    pub fn grid(&mut self, indices: &[View], lengths: &[usize], selectors: &[(usize, Lit)]) {
        let mut stride = 1;
        for (&index, &length) in indices.iter().zip(lengths).rev().filter(|_| indices.len() > 1) {
            let mut lines = vec![Affine::default(); length];
            selectors.iter().for_each(|&(place, selector)| lines[place / stride % length].add(1, &self.lit(selector)));
            (0..).zip(lines).for_each(|(value, line)| self.taken(Lit::TRUE, index, value, line));
            stride *= length;
        }
    }

    /// Adds that `total` is 1 if `x == value` and 0 if not, whenever `when` is true.
    pub fn taken(&mut self, when: Lit, x: View, value: i64, total: Affine) {
        if let Some(equals) = self.equals(x, value) {
            let equals = self.lit(equals);
            self.equal_to_zero(when, total.plus(-1, &equals));
        }
    }

    /// Adds that `result` is the cell whose selector is true. Just one is.
    pub fn choice(&mut self, choices: &[(Lit, View)], result: View) {
        self.one_of(Lit::TRUE, choices.iter().map(|choice| choice.0), true);
        let store = self.store;
        let mut least = |sign: fn(View) -> View| {
            let base = choices.iter().map(|choice| store.min(sign(choice.1))).min().unwrap_or(0);
            let mut total = Affine::constant(base);
            choices.iter().for_each(|&(selector, cell)| total.add(store.min(sign(cell)) - base, &self.lit(selector)));
            total
        };
        let lower = least(|x| x);
        if choices.iter().all(|choice| store.is_fixed(choice.1)) {
            return self.define(result, lower);
        }
        let (upper, value) = (Affine::default().plus(-1, &least(|x| -x)), self.view(result));
        self.at_most(lower, &value);
        self.at_most(value.clone(), &upper);
        // On Booleans, or against a constant, such an equation is as tight as a clause.
        let is_tight = store.is_fixed(result) || store.max(result) - store.min(result) == 1;
        if choices.len() <= store.params.relaxation_element_cells || is_tight {
            for &(selector, cell) in choices {
                let cell = self.view(cell);
                self.equal_to_zero(selector, cell.plus(-1, &value));
            }
        }
    }

    fn maximum(&mut self, operands: &[Term], result: &Term) {
        operands.iter().for_each(|x| self.at_most(x.affine.clone(), &result.affine));
        let Some(first) = operands.iter().find(|x| !x.range.is_point()) else { return };
        match operands.iter().map(|x| x.along(first)).collect::<Option<Vec<_>>>() {
            // A convex function of one term is under its chord.
            Some(lines) => {
                let width = first.range.hi - first.range.lo;
                let at = |x: i64| lines.iter().map(|(slope, start)| start + slope * x).max().expect("it has operands");
                let rise = Affine::default().plus(at(width) - at(0), &first.above(first.range.lo));
                self.at_most(Affine::default().plus(width, &result.above(at(0))), &rise);
            }
            None => {
                let base = operands.iter().map(|x| x.range.lo).max().expect("it has operands");
                let total =
                    operands.iter().fold(Affine::constant(base), |total, x| total.plus(1, &x.above(x.range.lo)));
                self.at_most(result.affine.clone(), &total);
            }
        }
    }

    fn binary(&mut self, operator: Operator, a: &Term, b: &Term, result: &Term) {
        let divisor = (b.range.is_point() && b.range.lo > 0).then_some(b.range.lo);
        match (operator, divisor) {
            (Operator::Mul, _) => self.product(a, b, result),
            (Operator::Pow, Some(2)) => self.product(a, a, result),
            (Operator::Div | Operator::DivEuclid, Some(divisor)) => {
                let remainder = a.affine.clone().plus(-divisor, &result.affine);
                let is_signed = operator == Operator::Div && a.range.lo < 0;
                self.at_most(Affine::constant(if is_signed { 1 - divisor } else { 0 }), &remainder);
                self.at_most(remainder, &Affine::constant(divisor - 1));
            }
            _ => {}
        }
    }

    /// The envelope of McCormick (1976). A square is also above the lines through some pairs of neighbouring points.
    fn product(&mut self, a: &Term, b: &Term, result: &Term) {
        let most_steps = self.store.params.relaxation_square_lines;
        // The product of `a - p` and `b - q`, with the sign that makes it at most zero.
        let mut corner = |p: i64, q: i64, sign: i128| {
            let product = result.affine.clone().plus(-q, &a.affine).plus(-p, &b.above(q));
            self.at_most_zero(Lit::TRUE, Affine::default().plus(sign, &product));
        };
        let (x, y) = (a.range, b.range);
        corner(x.lo, y.hi, 1);
        if a.affine == b.affine {
            let steps = (x.hi - x.lo).min(most_steps);
            (0..steps).map(|step| x.lo + (x.hi - x.lo) / steps * step).for_each(|at| corner(at, at + 1, -1));
            return corner(x.hi - 1, x.hi, -1);
        }
        corner(x.hi, y.lo, 1);
        corner(x.lo, y.lo, -1);
        corner(x.hi, y.hi, -1);
    }

    /// Each side of `shape`, with a helper for each step that is not linear. It is `None` if it may be undefined.
    fn shape(&mut self, shape: &Generated, operands: &[View]) -> Option<Vec<Term>> {
        shape.instantiate(operands, self.store).filter(|instance| !instance.partial)?;
        let mut operands = operands.iter();
        shape.fold(|_, token, a: Option<Term>, b| match token {
            Token::Variable(_) => Some(self.term(*operands.next()?)),
            Token::Constant(value) => value.map(Term::constant),
            Token::First(_) | Token::Again(_) => a,
            Token::Neg => Some(a?.negated()),
            Token::Abs => a.map(|a| self.greater([a.negated(), a])),
            Token::Max => Some(self.greater([a?, b?])),
            Token::Min => Some(self.greater([a?.negated(), b?.negated()]).negated()),
            Token::Square => a.and_then(|a| self.apply(Operator::Mul, &a, &a, Squaring::forward(a.range))),
            Token::Add | Token::Sub => {
                let ((a, b), sign) = (a.zip(b)?, if token == Token::Add { 1 } else { -1 });
                let range = if sign > 0 { Sum::forward } else { Difference::forward }(a.range, b.range);
                range.fits().then(|| Term { affine: a.affine.plus(sign, &b.affine), range })
            }
            _ => {
                let ((a, b), operator) = (a.zip(b)?, token.operator()?);
                self.apply(operator, &a, &b, operator.range(a.range, b.range).0)
            }
        })
    }

    fn greater(&mut self, operands: [Term; 2]) -> Term {
        let [a, b] = [operands[0].range, operands[1].range];
        let range = IntRange::new(a.lo.max(b.lo), a.hi.max(b.hi));
        let result = Term { affine: self.helper(range), range };
        self.maximum(&operands, &result);
        result
    }

    fn apply(&mut self, operator: Operator, a: &Term, b: &Term, range: IntRange) -> Option<Term> {
        range.non_empty().filter(|range| range.fits())?;
        let scaled = [(a, b), (b, a)].into_iter().find(|(factor, _)| factor.range.is_point());
        if let Some((factor, x)) = scaled.filter(|_| operator == Operator::Mul) {
            return Some(Term { affine: Affine::default().plus(factor.range.lo, &x.affine), range });
        }
        let result = Term { affine: self.helper(range), range };
        self.binary(operator, a, b, &result);
        Some(result)
    }
}
