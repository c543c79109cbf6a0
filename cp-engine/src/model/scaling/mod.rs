//! Scales to integers the comparisons and objectives on reals that have no real unknown, so that they are exact.
//!
//! An expression becomes a linear form with rational coefficients, whose leaves are named integer expressions. Where a
//! form must be an integer, it is divided by the common unit of its coefficients. If it is then too large for a
//! variable, it is written in several digits. The user's own expression stays in the model, and judges solutions.
//!
//! No step depends on the domains for its meaning, only for fitting the range. So a copy of the model with other
//! domains means the same, or fails validation.

mod arithmetic;
mod digits;
mod linear;
#[cfg(test)]
mod tests;

use std::collections::HashMap;
use std::sync::Arc;

use arithmetic::Fraction;
use linear::Linear;

use super::expr::BoolNode;
use super::real::{AtomId, RealAtom};
use super::{BoolExpr, Goal, IntExpr, IntoBoolExpr, Model, Origin, RealExpr, Slot, Validation, count};
use crate::rational::{self, Rational};

/// What has been scaled so far. An entry is `None` where that was given up.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scaled {
    /// Each atom is kept alive, so that no other gets its id.
    atoms: HashMap<AtomId, (Arc<RealAtom>, Option<BoolExpr>)>,
    /// By the place of their definitions.
    names: HashMap<usize, Option<Arc<Named>>>,
}

#[derive(Debug)]
struct Named {
    value: Fraction,
    /// The same on one integer, if it has many terms and fits in one. This lets the uses of a running total share it.
    word: Option<Linear>,
}

impl Scaled {
    /// The Boolean on integers that `atom` equals. The outer `None` means that it has not been tried.
    pub fn atom(&self, atom: &Arc<RealAtom>) -> Option<Option<&BoolExpr>> {
        self.atoms.get(&AtomId::of(atom)).map(|entry| entry.1.as_ref())
    }

    /// Forgets all that may rest on the definitions from `length` on.
    pub fn truncate(&mut self, length: usize) {
        let is_lost = |expr: &BoolExpr| match expr.node {
            BoolNode::Var(var) => matches!(var.0.slot(), Slot::Defined(index) if index >= length),
            _ => true,
        };
        self.atoms.retain(|_, entry| !entry.1.as_ref().is_some_and(is_lost));
        self.names.clear();
    }
}

/// A real cost as integers, which are minimised in order: it is `offset` plus each digit times its weight.
#[derive(Debug)]
pub(crate) struct DecimalCost {
    pub written: RealExpr,
    /// None of these is negative, and together they are less than one of the leading digit.
    pub(super) lower_digits: Vec<IntExpr>,
    weights: Vec<Rational>,
    offset: Rational,
    /// The least leading digit that the declared domains allow.
    pub least: i64,
}

impl DecimalCost {
    /// The cost, rounded down and up, that has these `digits` first and zeros after them.
    pub fn of(&self, digits: &[i64]) -> (f64, f64) {
        let parts = digits.iter().zip(&self.weights).map(|(digit, weight)| weight * rational::integer(*digit));
        rational::rounded(&(parts.sum::<Rational>() + &self.offset))
    }
}

/// Its methods give `None` to give up, which leaves the expression to the search of reals.
struct Scaler<'a> {
    model: &'a mut Model,
}

impl Model {
    pub(super) fn scale_atom(&mut self, atom: Arc<RealAtom>) {
        if self.scaled.atom(&atom).is_some() {
            return;
        }
        let scaled = match &*atom {
            RealAtom::Compare(difference, relation) => {
                let mut scaler = Scaler { model: self };
                scaler.expression(difference).and_then(|value| scaler.compare(&value.numerator, *relation))
            }
            RealAtom::AtLeast(least, conditions) => Some(count(conditions).ge(least)),
        };
        let scaled = scaled.map(|scaled| self.define_bool(scaled).into_bool_expr());
        let scaled = scaled.filter(|scaled| Validation::new(self).boolean(scaled).is_ok());
        self.scaled.atoms.insert(AtomId::of(&atom), (atom, scaled));
    }

    /// The goal on integers that minimises `cost`.
    pub(super) fn scaled_goal(&mut self, cost: &RealExpr, maximize: bool, origin: &Origin) -> Option<Goal> {
        let mut scaler = Scaler { model: self };
        let Fraction { numerator: mut linear, denominator: None } = scaler.expression(cost)? else { return None };
        linear = scaler.with_words(&linear);
        let offset = std::mem::take(&mut linear.constant);
        let (weights, mut lower_digits): (Vec<Rational>, Vec<IntExpr>) = scaler.carried(&linear)?.into_iter().unzip();
        let leading = lower_digits.remove(0);
        let mut validation = Validation::new(self);
        let least = validation.operand(&leading).ok()?.lo;
        lower_digits.iter().try_for_each(|digit| validation.operand(digit).ok().map(drop))?;
        let decimal = Some(Arc::new(DecimalCost { written: cost.clone(), lower_digits, weights, offset, least }));
        Some(Goal { tag: self.tag, cost: leading, decimal, maximize, origin: origin.clone() })
    }
}
