//! Finds the variables that need no place of their own: `x == 2 * y + 1` makes `x` a view, and `b == (x <= 3)` makes
//! `b` a literal. The constraint is still posted, and then holds trivially.

use super::{Binding, Definedness, Labels, Lowering, Polarity, Translation};
use crate::arithmetic::Relation;
use crate::model::expr::{BoolNode, IntNode, Term};
use crate::model::{Body, BoolExpr, Handle, IntExpr, Model, Slot};
use crate::primitives::linear::LinearSum;

/// A longer chain of aliases is cut by a real variable, so that following it does not overflow the stack.
const MAX_CHAIN: u32 = 24;

fn declared(handle: Handle) -> Option<usize> {
    if let Slot::Declared(index) = handle.slot() { Some(index) } else { None }
}

/// The declared variable that `expr` is, perhaps negated, with its sign.
fn declared_bool(expr: &BoolExpr) -> Option<(usize, bool)> {
    match &expr.node {
        BoolNode::Var(var) => Some((declared(var.0)?, true)),
        BoolNode::Not(operand) => declared_bool(operand).map(|(index, sign)| (index, !sign)),
        _ => None,
    }
}

fn declared_int(term: &Term) -> Option<usize> {
    if let Term::Var(var) = term { declared(var.0) } else { None }
}

/// Whether `term` is a declared integer, or a declared Boolean as an integer.
fn is_plain(term: &Term) -> bool {
    match term {
        Term::Node(node) => matches!(&**node, IntNode::FromBool(condition) if declared_bool(condition).is_some()),
        _ => declared_int(term).is_some(),
    }
}

impl Model {
    /// `expr`, or what it names if that is used only here.
    pub(super) fn resolve<'a>(&'a self, mut expr: &'a BoolExpr) -> &'a BoolExpr {
        while let BoolNode::Var(var) = &expr.node
            && let Some(Body::Bool(body)) = self.inlined(var.0)
        {
            expr = body;
        }
        expr
    }

    pub(super) fn inlined(&self, handle: Handle) -> Option<&Body> {
        let Ok(Slot::Defined(index)) = self.slot(handle) else { return None };
        Some(&self.definitions[index]).filter(|definition| definition.is_inlined()).map(|definition| &definition.body)
    }

    /// Whether `expr` is a literal as it stands: a variable, or a comparison of one variable with a constant.
    pub(super) fn is_literal(&self, expr: &BoolExpr) -> bool {
        match &self.resolve(expr).node {
            BoolNode::Compare(difference, _) => matches!(&difference.terms[..], [(_, term)] if is_plain(term)),
            _ => declared_bool(expr).is_some(),
        }
    }

    /// `difference == 0` as `node == result`, if it has one non-linear term and the rest is a view or a constant.
    pub(in crate::model) fn as_assignment<'a>(&'a self, difference: &'a IntExpr) -> Option<(&'a IntNode, IntExpr)> {
        let (sign, node, rest) = match &difference.terms[..] {
            [(sign, node)] => (*sign, node, None),
            [(sign, node), rest] | [rest, (sign, node)] if declared_int(&rest.1).is_some() => (*sign, node, Some(rest)),
            _ => return None,
        };
        let node = match node {
            Term::Node(node) => node,
            Term::Var(var) => match self.inlined(var.0)? {
                Body::Int(IntExpr { terms, constant: 0, .. }) => match &terms[..] {
                    [(1, Term::Node(node))] => node,
                    _ => return None,
                },
                _ => return None,
            },
            Term::View(_) => return None,
        };
        let is_simple = rest.is_none_or(|(coefficient, _)| coefficient.unsigned_abs() == 1);
        let rest = || IntExpr { terms: rest.into_iter().cloned().collect(), constant: difference.constant, depth: 0 };
        (sign.unsigned_abs() == 1 && is_simple).then(|| (&**node, rest().scaled(-sign)))
    }

    pub(super) fn find_aliases(&self, known: &Translation, labels: Labels) -> Vec<Option<u32>> {
        let mut aliases = vec![None; self.variables.len()];
        let new = self.constraints.iter().enumerate().skip(known.constraints);
        for (place, constraint) in new.filter(|(place, constraint)| labels.is_always_on(*place, &constraint.origin)) {
            let mut candidates = match &self.resolve(&constraint.expr).node {
                BoolNode::Compare(difference, Relation::Eq) => match &difference.terms[..] {
                    [a, b] if is_plain(&a.1) && is_plain(&b.1) => {
                        [a, b].map(|(coefficient, term)| declared_int(term).filter(|_| coefficient.unsigned_abs() == 1))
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

impl Lowering<'_> {
    /// The view or literal that the declared variable `index` equals, if a constraint says so.
    pub(super) fn alias(&mut self, index: usize) -> Option<Binding> {
        let place = self.aliases.get_mut(index)?.take().filter(|_| self.alias_depth < MAX_CHAIN)?;
        let model = self.model;
        self.alias_depth += 1;
        let binding = match &model.resolve(&model.constraints[place as usize].expr).node {
            BoolNode::Compare(difference, _) => self.int_alias(index, difference),
            BoolNode::Iff(sides) => [(0, 1), (1, 0)].into_iter().find_map(|(own, other)| {
                let (_, sign) = declared_bool(&sides[own]).filter(|side| side.0 == index)?;
                Some(Binding::Bool(self.reify(&sides[other], Polarity::BOTH, None).with_sign(sign)))
            }),
            _ => None,
        };
        self.alias_depth -= 1;
        binding
    }

    fn int_alias(&mut self, index: usize, difference: &IntExpr) -> Option<Binding> {
        let own = difference.terms.iter().position(|term| declared_int(&term.1) == Some(index))?;
        let (sign, (coefficient, other)) = (-i128::from(difference.terms[own].0), &difference.terms[1 - own]);
        let mut sum = LinearSum::default().plus(sign * i128::from(difference.constant));
        self.add_term(&mut sum, sign * i128::from(*coefficient), other, &mut Definedness::default());
        sum.simplify(self.store());
        sum.as_view(self.store()).map(Binding::Int)
    }
}
