//! Arithmetic as a tree, and the subterms that it repeats.

use syn::{BinOp, Expr, ExprMethodCall, UnOp};

use crate::syntax::{self, bare, identity};

/// The engine has this many slots for repeated subterms.
const SLOTS: usize = 8;

/// Deeper subterms are named instead of being part of the shape, which keeps types within rustc's recursion limit.
const MAX_DEPTH: usize = 24;

/// The depth of the exponent of `powi`. That is an integer among reals, and so always a leaf.
pub const EXPONENT: usize = 1 << 16;

/// The depth of the limits of `clamp`. They must be known, and so are leaves too.
pub const LIMIT: usize = 1 << 17;

/// The top of an arithmetic expression.
pub enum Node<'a> {
    Binary(&'a Expr, BinOp, &'a Expr),
    Negation(UnOp, &'a Expr),
    Method(&'a ExprMethodCall),
}

impl<'a> Node<'a> {
    /// The operation at the top of `expr`, or `None` for a leaf.
    pub fn of(expr: &'a Expr, depth: usize) -> Option<Self> {
        if depth > MAX_DEPTH || syntax::is_literal(expr) {
            return None;
        }
        match bare(expr) {
            Expr::Binary(binary) if syntax::is_arithmetic(&binary.op) => {
                Some(Self::Binary(&binary.left, binary.op, &binary.right))
            }
            Expr::Unary(unary) if matches!(unary.op, UnOp::Neg(_)) => Some(Self::Negation(unary.op, &unary.expr)),
            Expr::MethodCall(call) if syntax::is_arithmetic_method(call) => Some(Self::Method(call)),
            _ => None,
        }
    }

    /// Whether this is `x * x` or `x.pow(2)`.
    pub fn is_square(&self) -> bool {
        match *self {
            Self::Binary(left, BinOp::Mul(_), right) => {
                syntax::is_pure(left) && identity(bare(left)) == identity(bare(right))
            }
            Self::Method(call) => call.method == "pow" && syntax::integer_value(&call.args[0]) == Some(2),
            _ => false,
        }
    }

    /// The operands, each with its depth if this is at `depth`.
    pub fn operands(&self, depth: usize) -> Vec<(&'a Expr, usize)> {
        let operands = match *self {
            Self::Binary(left, _, right) => vec![left, right],
            Self::Negation(_, operand) => vec![operand],
            Self::Method(call) if call.method == "powi" => {
                return vec![(&call.receiver, depth + 1), (&call.args[0], EXPONENT)];
            }
            Self::Method(call) if call.method == "clamp" => {
                return vec![(&call.receiver, depth + 1), (&call.args[0], LIMIT), (&call.args[1], LIMIT)];
            }
            Self::Method(call) => std::iter::once(&*call.receiver).chain(&call.args).collect(),
        };
        operands.into_iter().map(|operand| (operand, depth + 1)).collect()
    }
}

/// The leaves of an expression, from left to right.
pub fn leaves(expr: &Expr, depth: usize) -> Vec<&Expr> {
    match Node::of(expr, depth) {
        Some(node) => node.operands(depth).into_iter().flat_map(|(operand, depth)| leaves(operand, depth)).collect(),
        None => vec![expr],
    }
}

/// Which occurrence of a repeated subterm this is, and its slot.
#[derive(Debug, PartialEq)]
pub enum Occurrence {
    First(usize),
    Again(usize),
}

/// The subterms that occur more than once, each with whether it has been met yet.
#[derive(Default)]
pub struct Repeats(Vec<(String, bool)>);

impl Repeats {
    pub fn within(roots: &[&Expr]) -> Self {
        let mut counts = Vec::new();
        roots.iter().for_each(|root| count(root, 0, &mut counts));
        Self(counts.into_iter().filter(|&(_, count)| count > 1).map(|(term, _)| (term, false)).take(SLOTS).collect())
    }

    /// Call this on each subterm, from left to right.
    pub fn meet(&mut self, expr: &Expr) -> Option<Occurrence> {
        if self.0.is_empty() {
            return None;
        }
        let term = identity(bare(expr));
        let slot = self.0.iter().position(|(repeated, _)| *repeated == term)?;
        Some(if std::mem::replace(&mut self.0[slot].1, true) {
            Occurrence::Again(slot)
        } else {
            Occurrence::First(slot)
        })
    }
}

fn count(expr: &Expr, depth: usize, counts: &mut Vec<(String, usize)>) {
    // A subterm that is cut off at one depth has another shape than the same tokens higher up.
    if syntax::is_pure(expr) && !syntax::is_literal(expr) && !is_cut(expr, depth) {
        let term = identity(bare(expr));
        if let Some((_, count)) = counts.iter_mut().find(|(seen, _)| *seen == term) {
            *count += 1;
            return;
        }
        counts.push((term, 1));
    }
    let Some(node) = Node::of(expr, depth) else { return };
    for (operand, depth) in node.operands(depth).into_iter().take(if node.is_square() { 1 } else { 2 }) {
        count(operand, depth, counts);
    }
}

fn is_cut(expr: &Expr, depth: usize) -> bool {
    Node::of(expr, 0).is_some_and(|node| {
        depth > MAX_DEPTH || node.operands(depth).iter().any(|&(operand, depth)| is_cut(operand, depth))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn parse(source: &str) -> Expr {
        syn::parse_str(source).unwrap()
    }

    fn repeated(source: &str) -> usize {
        Repeats::within(&[&parse(source)]).0.len()
    }

    #[test]
    fn a_square_has_equal_and_pure_factors() {
        let is_square = |source| Node::of(&parse(source), 0).is_some_and(|node| node.is_square());
        assert!(is_square("(x[i] - y) * (x[i] - y)"));
        assert!(!is_square("x[i] * x[j]"));
        assert!(!is_square("next() * next()"));
    }

    #[test]
    fn only_the_largest_repeated_subterms_take_slots() {
        assert_eq!(repeated("(x + y) / z - (x + y)"), 1);
        assert_eq!(repeated("(x + y) / x - (x + y)"), 2);
        assert_eq!(repeated("x * x + 2 * y + 2"), 0);
    }
}
