//! Sees through the names that are used only once.

use super::expr::{BoolNode, IntNode, Term};
use super::{Body, BoolExpr, Handle, IntExpr, Model, Slot};

impl Model {
    /// `expr`, or what it names if that is used only here, or what it has been scaled to.
    pub(crate) fn resolve<'a>(&'a self, mut expr: &'a BoolExpr) -> &'a BoolExpr {
        loop {
            expr = match &expr.node {
                BoolNode::Var(var) => match self.inlined(var.0) {
                    Some(Body::Bool(body)) => body,
                    _ => return expr,
                },
                BoolNode::Real(atom) => match self.scaled.atom(atom) {
                    Some(Some(scaled)) => scaled,
                    _ => return expr,
                },
                _ => return expr,
            };
        }
    }

    pub(crate) fn inlined(&self, handle: Handle) -> Option<&Body> {
        let Ok(Slot::Defined(index)) = self.slot(handle) else { return None };
        Some(&self.definitions[index]).filter(|definition| definition.is_inlined()).map(|definition| &definition.body)
    }

    /// `difference == 0` as `node == result`, if it has one non-linear term and the rest is a view or a constant.
    pub(crate) fn as_assignment<'a>(&'a self, difference: &'a IntExpr) -> Option<(&'a IntNode, IntExpr)> {
        let (sign, node, rest) = match &difference.terms[..] {
            [(sign, node)] => (*sign, node, None),
            [(sign, node), rest] | [rest, (sign, node)] if rest.1.declared().is_some() => (*sign, node, Some(rest)),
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

    /// Whether `expr` is plainly defined everywhere.
    pub(crate) fn is_total(&self, expr: &IntExpr) -> bool {
        expr.terms.iter().all(|(_, term)| match term {
            Term::Var(_) => term.declared().is_some(),
            Term::View(_) => true,
            Term::Node(node) => matches!(**node, IntNode::FromBool(_)),
        })
    }
}
