//! Proves that an integer objective has no bound: from any solution, some whole step keeps every constraint and gains.
//!
//! Only sums are followed. All that anything else reads must stay as it is.

use num_traits::{One, Zero};

use super::Item;
use crate::arithmetic::Relation;
use crate::flat::{RationalRow, RationalSum};
use crate::kernel::propagation::Budget;
use crate::model::expr::{BoolNode, Term};
use crate::model::{Body, BoolExpr, IntExpr, Model, Slot};
use crate::params::Params;
use crate::rational::{self, Rational};
use crate::relaxation::improving_direction;

impl Model {
    /// Whether the first objective can improve for ever, given that there is a solution.
    pub(crate) fn has_improving_direction(&self, params: &Params, budget: &mut Budget) -> bool {
        let first = self.goals.first().filter(|goal| goal.decimal.is_none() && self.soft.is_empty());
        let Some(cost) = first.and_then(|goal| self.slope(&goal.cost)) else { return false };
        let mut rows = Vec::new();
        for (index, declared) in self.variables.iter().enumerate() {
            let ends = declared.domain.stated_ends().into_iter().zip([Relation::Ge, Relation::Le]);
            rows.extend(ends.filter(|end| end.0.is_some()).map(|end| self.step(Slot::Declared(index), end.1)));
        }
        for (index, definition) in self.definitions.iter().enumerate() {
            let slope = if let Body::Int(expr) = &definition.body { self.slope(expr) } else { None };
            let own = (self.unknown(Slot::Defined(index)), -Rational::one());
            match slope {
                Some(slope) => rows.push(RationalRow::new(
                    RationalSum::new([slope.terms, vec![own]].concat(), Rational::zero()),
                    Relation::Eq,
                )),
                None => {
                    let slots = self.mentioned(Item::Definition(index)).into_iter().chain([Slot::Defined(index)]);
                    rows.extend(slots.map(|slot| self.step(slot, Relation::Eq)));
                }
            }
        }
        for (place, constraint) in self.constraints.iter().enumerate() {
            if self.follow(&constraint.expr, &mut rows).is_none() {
                rows.extend(
                    self.mentioned(Item::Constraint(place)).into_iter().map(|slot| self.step(slot, Relation::Eq)),
                );
            }
        }
        // The later objectives must stay defined.
        let are_sums = self.goals.iter().all(|goal| self.slope(&goal.cost).is_some());
        let unknowns = self.variables.len() + self.definitions.len();
        are_sums && improving_direction(&cost, &rows, unknowns, params, budget).is_some()
    }

    fn unknown(&self, slot: Slot) -> usize {
        match slot {
            Slot::Declared(index) => index,
            Slot::Defined(index) => self.variables.len() + index,
        }
    }

    /// The step of `slot` is so related to zero.
    fn step(&self, slot: Slot, relation: Relation) -> RationalRow {
        RationalRow::new(RationalSum::new(vec![(self.unknown(slot), Rational::one())], Rational::zero()), relation)
    }

    /// The step of `expr`, if it is a sum of variables and names.
    fn slope(&self, expr: &IntExpr) -> Option<RationalSum> {
        let term = |(coefficient, term): &(_, Term)| match term {
            Term::Var(x) => Some((self.unknown(x.0.slot()), rational::integer(*coefficient))),
            _ => None,
        };
        Some(RationalSum::new(expr.terms.iter().map(term).collect::<Option<_>>()?, Rational::zero()))
    }

    /// Adds the rows that keep `expr` true, if it is made of comparisons of sums that must all hold.
    fn follow(&self, expr: &BoolExpr, rows: &mut Vec<RationalRow>) -> Option<()> {
        match &expr.node {
            BoolNode::And(operands) => operands.iter().try_for_each(|operand| self.follow(operand, rows))?,
            BoolNode::Compare(difference, relation) => rows.push(RationalRow::new(self.slope(difference)?, *relation)),
            _ => return None,
        }
        Some(())
    }
}
