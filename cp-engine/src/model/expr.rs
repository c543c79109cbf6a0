//! Expression trees. Building one never fails: a fault is kept inside it, and reported where it is posted.

use std::sync::Arc;

use super::real::RealAtom;
use super::shape::Generated;
use super::{BoolVar, Domain, ErrorKind, FunctionMeaning, IntVar, MAX_DEPTH, Meaning};
use crate::arithmetic::{
    BinaryOperator, DivEuclid, IntRange, Power, Product, Quotient, Relation, RemEuclid, Remainder,
};
use crate::kernel::store::{Lit, View};

/// An integer expression.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct IntExpr {
    /// A term stays even with a coefficient of zero, because it may be undefined.
    pub(crate) terms: Vec<(i64, Term)>,
    pub(crate) constant: i64,
    pub(crate) depth: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum Term {
    Var(IntVar),
    /// Only in what a global constraint posts.
    View(View),
    Node(Box<IntNode>),
}

#[derive(Clone, Debug)]
pub(crate) enum IntNode {
    Binary(Operator, IntExpr, IntExpr),
    Abs(IntExpr),
    Max(Vec<IntExpr>),
    Element(Element),
    Select(BoolExpr, IntExpr, IntExpr),
    FromBool(BoolExpr),
    Derived(Arc<dyn FunctionMeaning>, Box<[IntExpr]>),
    Generated(Generated),
    Invalid(ErrorKind),
}

/// The non-linear operators of two operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Mul,
    Div,
    Rem,
    DivEuclid,
    RemEuclid,
    Pow,
}

impl Term {
    /// The place of the declared variable that it is.
    pub fn declared(&self) -> Option<usize> {
        if let Term::Var(var) = self { var.0.declared() } else { None }
    }
}

impl Operator {
    /// The result, unless it is undefined or far out of range. It shares no code with the propagators.
    pub fn apply(self, a: i128, b: i128) -> Option<i128> {
        match self {
            Operator::Mul => a.checked_mul(b),
            Operator::Div => a.checked_div(b),
            Operator::Rem => a.checked_rem(b),
            Operator::DivEuclid => a.checked_div_euclid(b),
            Operator::RemEuclid => a.checked_rem_euclid(b),
            // Only -1, 0 and 1 have larger powers, and for them only the parity matters.
            Operator::Pow => a.checked_pow(b.min(128 + b % 2).try_into().ok()?),
        }
    }

    /// How Rust writes it.
    pub fn spell(self, a: &str, b: &str) -> String {
        match self {
            Operator::Mul => format!("{a} * {b}"),
            Operator::Div => format!("{a} / {b}"),
            Operator::Rem => format!("{a} % {b}"),
            Operator::DivEuclid => format!("{a}.div_euclid({b})"),
            Operator::RemEuclid => format!("{a}.rem_euclid({b})"),
            Operator::Pow => format!("{a}.pow({b})"),
        }
    }

    /// The range of the defined results, and whether there are undefined ones.
    pub fn range(self, a: IntRange, b: IntRange) -> (IntRange, bool) {
        fn of<O: BinaryOperator>(a: IntRange, b: IntRange) -> (IntRange, bool) {
            let (defined, partial) = O::defined(b);
            (defined.non_empty().map_or(IntRange::EMPTY, |b| O::forward(a, b)), partial)
        }
        match self {
            Operator::Mul => of::<Product>(a, b),
            Operator::Div => of::<Quotient>(a, b),
            Operator::Rem => of::<Remainder>(a, b),
            Operator::DivEuclid => of::<DivEuclid>(a, b),
            Operator::RemEuclid => of::<RemEuclid>(a, b),
            Operator::Pow => of::<Power>(a, b),
        }
    }
}

/// A cell of an array of any dimension, laid out row by row. A missing cell is undefined.
#[derive(Clone, Debug)]
pub(crate) struct Element {
    pub lengths: Vec<usize>,
    pub cells: Vec<Option<IntExpr>>,
    pub indices: Vec<IntExpr>,
}

/// A Boolean expression, which can be posted as a constraint.
#[derive(Clone, Debug)]
#[must_use = "an expression constrains nothing until it is posted"]
pub struct BoolExpr {
    pub(crate) node: BoolNode,
    pub(crate) depth: u32,
}

#[derive(Clone, Debug)]
pub(crate) enum BoolNode {
    /// A constant, or else only in what a global constraint posts.
    Lit(Lit),
    Var(BoolVar),
    Not(Box<BoolExpr>),
    And(Vec<BoolExpr>),
    Or(Vec<BoolExpr>),
    Iff(Box<[BoolExpr; 2]>),
    /// The first, which implies the second. That is posted too wherever the first is required.
    Implying(Box<[BoolExpr; 2]>),
    /// The expression, compared with zero.
    Compare(IntExpr, Relation),
    Member(Box<(IntExpr, Domain)>),
    Global(Arc<dyn Meaning>, Box<[IntExpr]>),
    Generated(Box<Generated>, Relation),
    Real(Arc<RealAtom>),
    Invalid(Box<ErrorKind>),
}

impl IntExpr {
    pub(crate) fn of_term(term: Term, depth: u32) -> IntExpr {
        IntExpr { terms: vec![(1, term)], constant: 0, depth }
    }

    pub(crate) fn of_node(node: IntNode) -> IntExpr {
        let below = match &node {
            IntNode::Binary(_, a, b) => a.depth.max(b.depth),
            IntNode::Abs(a) => a.depth,
            IntNode::Max(operands) => deepest(operands),
            IntNode::Element(element) => deepest(element.cells.iter().flatten().chain(&element.indices)),
            IntNode::Select(condition, a, b) => condition.depth.max(a.depth).max(b.depth),
            IntNode::FromBool(condition) => condition.depth,
            IntNode::Derived(_, arguments) => deepest(arguments),
            IntNode::Generated(_) | IntNode::Invalid(_) => 0,
        };
        if below >= MAX_DEPTH {
            return IntExpr::invalid(ErrorKind::TooDeep);
        }
        IntExpr { terms: vec![(1, Term::Node(Box::new(node)))], constant: 0, depth: below + 1 }
    }

    /// An expression that is this error wherever it is used.
    #[doc(hidden)]
    pub fn invalid(kind: ErrorKind) -> IntExpr {
        IntExpr::of_node(IntNode::Invalid(kind))
    }

    pub(crate) fn of_constant(value: i128) -> IntExpr {
        match i64::try_from(value) {
            Ok(constant) => IntExpr { constant, ..IntExpr::default() },
            Err(_) => IntExpr::invalid(ErrorKind::Overflow),
        }
    }

    /// The value, if there is no unknown in it.
    pub fn as_constant(&self) -> Option<i64> {
        self.terms.is_empty().then_some(self.constant)
    }

    pub(crate) fn plus(mut self, mut other: IntExpr) -> IntExpr {
        let Some(constant) = self.constant.checked_add(other.constant) else {
            return IntExpr::invalid(ErrorKind::Overflow);
        };
        if self.terms.len() < other.terms.len() {
            std::mem::swap(&mut self, &mut other);
        }
        // Most sums stop at three terms, and a `Vec` would grow to four. A new block is cheaper than a reallocation.
        if self.terms.capacity() == 1 && other.terms.len() == 1 {
            let mut first = std::mem::replace(&mut self.terms, Vec::with_capacity(3));
            self.terms.append(&mut first);
        }
        self.terms.append(&mut other.terms);
        IntExpr { terms: self.terms, constant, depth: self.depth.max(other.depth) }
    }

    pub(crate) fn scaled(mut self, factor: i64) -> IntExpr {
        let scale = |number: &mut i64| number.checked_mul(factor).map(|product| *number = product);
        let scaled = scale(&mut self.constant).and_then(|()| self.terms.iter_mut().try_for_each(|t| scale(&mut t.0)));
        if scaled.is_some() { self } else { IntExpr::invalid(ErrorKind::Overflow) }
    }

    pub(crate) fn binary(operator: Operator, a: IntExpr, b: IntExpr) -> IntExpr {
        match (operator, a.as_constant(), b.as_constant()) {
            (Operator::Mul, Some(factor), _) => b.scaled(factor),
            (Operator::Mul, _, Some(factor)) => a.scaled(factor),
            _ => IntExpr::of_node(IntNode::Binary(operator, a, b)),
        }
    }

    /// The greatest of `operands`. Nested maxima are merged, so that folding a list does not nest.
    pub(crate) fn greatest(operands: impl IntoIterator<Item = IntExpr>) -> IntExpr {
        let mut all = Vec::new();
        for mut operand in operands {
            match (&mut operand.terms[..], operand.constant) {
                ([(1, Term::Node(node))], 0) => match &mut **node {
                    IntNode::Max(inner) if !inner.is_empty() => all.append(inner),
                    _ => all.push(operand),
                },
                _ => all.push(operand),
            }
        }
        IntExpr::of_node(IntNode::Max(all))
    }

    pub(crate) fn least(operands: impl IntoIterator<Item = IntExpr>) -> IntExpr {
        IntExpr::greatest(operands.into_iter().map(|operand| operand.scaled(-1))).scaled(-1)
    }

    pub(crate) fn compare(self, relation: Relation, other: IntExpr) -> BoolExpr {
        BoolExpr::of_node(BoolNode::Compare(self.plus(other.scaled(-1)), relation))
    }
}

fn deepest<'a>(operands: impl IntoIterator<Item = &'a IntExpr>) -> u32 {
    operands.into_iter().map(|operand| operand.depth).max().unwrap_or(0)
}

impl BoolExpr {
    pub(crate) fn of_node(node: BoolNode) -> BoolExpr {
        let below = match &node {
            BoolNode::Not(operand) => operand.depth,
            BoolNode::And(operands) | BoolNode::Or(operands) => {
                operands.iter().map(|operand| operand.depth).max().unwrap_or(0)
            }
            BoolNode::Iff(sides) | BoolNode::Implying(sides) => sides[0].depth.max(sides[1].depth),
            BoolNode::Compare(difference, _) => difference.depth,
            BoolNode::Member(member) => member.0.depth,
            BoolNode::Global(_, arguments) => deepest(arguments),
            BoolNode::Real(atom) => atom.depth(),
            BoolNode::Lit(_) | BoolNode::Var(_) | BoolNode::Generated(..) | BoolNode::Invalid(_) => 0,
        };
        if below >= MAX_DEPTH { BoolExpr::invalid(ErrorKind::TooDeep) } else { BoolExpr { node, depth: below + 1 } }
    }

    /// An expression that is this error wherever it is used.
    #[doc(hidden)]
    pub fn invalid(kind: ErrorKind) -> BoolExpr {
        BoolExpr::of_node(BoolNode::Invalid(Box::new(kind)))
    }

    /// The truth, if it is a constant as it stands.
    pub(crate) fn as_constant(&self) -> Option<bool> {
        match self.node {
            BoolNode::Lit(lit @ (Lit::TRUE | Lit::FALSE)) => Some(lit == Lit::TRUE),
            _ => None,
        }
    }

    /// The same, with a `consequence` that helps propagation where it must hold.
    pub(crate) fn implying(self, consequence: BoolExpr) -> BoolExpr {
        BoolExpr::of_node(BoolNode::Implying(Box::new([self, consequence])))
    }

    pub(crate) fn negated(self) -> BoolExpr {
        match self.node {
            BoolNode::Not(operand) => *operand,
            BoolNode::Lit(lit) => BoolExpr::of_node(BoolNode::Lit(!lit)),
            _ => BoolExpr::of_node(BoolNode::Not(Box::new(self))),
        }
    }

    /// `self && other` if `conjunction`, else `self || other`. A chain of either stays flat.
    pub(crate) fn joined(mut self, other: BoolExpr, conjunction: bool) -> BoolExpr {
        match (&mut self.node, conjunction) {
            (BoolNode::And(operands), true) | (BoolNode::Or(operands), false) if other.depth < MAX_DEPTH => {
                self.depth = self.depth.max(other.depth + 1);
                operands.push(other);
                self
            }
            (_, true) => BoolExpr::of_node(BoolNode::And(vec![self, other])),
            (_, false) => BoolExpr::of_node(BoolNode::Or(vec![self, other])),
        }
    }
}
