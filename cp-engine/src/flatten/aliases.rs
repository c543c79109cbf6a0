//! Finds the variables that need no place of their own: `x == 2 * y + 1` makes `x` a view, and `b == (x <= 3)` makes
//! `b` a literal. The constraint is still posted, and then holds trivially.

use super::{Definedness, Flattener, Labels, Polarity, Target};
use crate::arithmetic::Relation;
use crate::flat::Binding;
use crate::kernel::primitives::linear::LinearSum;
use crate::model::expr::{BoolNode, IntNode, Term};
use crate::model::{BoolExpr, IntExpr, Model};

/// The declared variable that `expr` is, perhaps negated, with its sign.
fn declared_bool(expr: &BoolExpr) -> Option<(usize, bool)> {
    match &expr.node {
        BoolNode::Var(var) => Some((var.0.declared()?, true)),
        BoolNode::Not(operand) => declared_bool(operand).map(|(index, sign)| (index, !sign)),
        _ => None,
    }
}

/// Whether `term` is a declared integer, or a declared Boolean as an integer.
fn is_plain(term: &Term) -> bool {
    match term {
        Term::Node(node) => matches!(&**node, IntNode::FromBool(condition) if declared_bool(condition).is_some()),
        _ => term.declared().is_some(),
    }
}

impl Model {
    /// Whether `expr` is a literal as it stands: a variable, or a comparison of one variable with a constant.
    pub(super) fn is_literal(&self, expr: &BoolExpr) -> bool {
        match &self.resolve(expr).node {
            BoolNode::Compare(difference, _) => matches!(&difference.terms[..], [(_, term)] if is_plain(term)),
            _ => declared_bool(expr).is_some(),
        }
    }

    pub(super) fn find_aliases(&self, first: usize, labels: Labels) -> Vec<Option<u32>> {
        let mut aliases = vec![None; self.variables.len()];
        let new = self.constraints.iter().enumerate().skip(first);
        for (place, constraint) in new.filter(|(place, constraint)| labels.is_always_on(*place, &constraint.origin)) {
            let mut candidates = match &self.resolve(&constraint.expr).node {
                BoolNode::Compare(difference, Relation::Eq) => match &difference.terms[..] {
                    [a, b] if is_plain(&a.1) && is_plain(&b.1) => {
                        [a, b].map(|(coefficient, term)| term.declared().filter(|_| coefficient.unsigned_abs() == 1))
                    }
                    _ => continue,
                },
                BoolNode::Iff(sides) if sides.iter().all(|side| self.is_literal(side)) => {
                    sides.each_ref().map(|side| declared_bool(side).map(|(index, _)| index))
                }
                _ => continue,
            };
            // The later variable is the likelier helper.
            candidates.sort_unstable();
            let free = candidates.into_iter().rev().flatten().find(|&index| aliases[index].is_none());
            if let Some(index) = free.filter(|_| candidates[0] != candidates[1]) {
                aliases[index] = Some(place as u32);
            }
        }
        aliases
    }
}

impl<T: Target> Flattener<'_, T> {
    /// The view or literal that the declared variable `index` equals, if a constraint says so.
    pub(super) fn alias(&mut self, index: usize) -> Option<Binding> {
        let place = self
            .scope
            .aliases
            .get_mut(index)?
            .take()
            .filter(|_| self.scope.alias_depth < self.params.flatten_alias_chain)?;
        let model = self.model;
        self.scope.alias_depth += 1;
        let binding = match &model.resolve(&model.constraints[place as usize].expr).node {
            BoolNode::Compare(difference, _) => self.int_alias(index, difference),
            BoolNode::Iff(sides) => [(0, 1), (1, 0)].into_iter().find_map(|(own, other)| {
                let (_, sign) = declared_bool(&sides[own]).filter(|side| side.0 == index)?;
                Some(Binding::Bool(self.reify(&sides[other], Polarity::BOTH, None).with_sign(sign)))
            }),
            _ => None,
        };
        self.scope.alias_depth -= 1;
        binding
    }

    fn int_alias(&mut self, index: usize, difference: &IntExpr) -> Option<Binding> {
        let own = difference.terms.iter().position(|term| term.1.declared() == Some(index))?;
        let (sign, (coefficient, other)) = (-i128::from(difference.terms[own].0), &difference.terms[1 - own]);
        let mut sum = LinearSum::default().plus(sign * i128::from(difference.constant));
        self.add_term(&mut sum, sign * i128::from(*coefficient), other, &mut Definedness::default());
        sum.simplify(self.to);
        sum.as_view(self.to).map(Binding::Int)
    }
}
