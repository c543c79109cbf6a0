//! Finds the faults in an expression, so that lowering and evaluating it cannot overflow.

use std::sync::Arc;

use super::expr::{BoolNode, IntNode, Term};
use super::real::{RealAtom, RealNode};
use super::{Body, BoolExpr, ErrorKind, Family, Handle, IntExpr, MAX_DEPTH, Model, RealExpr, Slot};
use crate::arithmetic::{IntRange, MAX_VALUE, Relation};
use crate::real::functions::Operation;

/// The greatest sum of the magnitudes of a linear expression's coefficients. With it, every sum fits in an `i128`.
const MAX_WEIGHT: i128 = 1 << 64;

/// What the values of an expression can be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Sort {
    /// Rational numbers that the integers fix.
    Rational,
    Continuous,
}

/// What is known of a valid expression from the declared domains.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Summary {
    lo: i128,
    hi: i128,
    /// The sum of the magnitudes of the coefficients, with named expressions written out.
    weight: i128,
    /// How deep lowering it can recurse.
    depth: u32,
    sort: Sort,
}

impl Summary {
    fn of(range: IntRange) -> Summary {
        // An empty domain makes the model infeasible, whatever is computed from it.
        let range = range.non_empty().unwrap_or(IntRange::point(0));
        Summary { lo: range.lo.into(), hi: range.hi.into(), weight: 1, depth: 0, sort: Sort::Rational }
    }

    /// The bounds, if a variable could have them.
    pub fn range(self) -> Result<IntRange, ErrorKind> {
        let fits = -i128::from(MAX_VALUE) <= self.lo && self.hi <= MAX_VALUE.into();
        if fits { Ok(IntRange::new(self.lo as i64, self.hi as i64)) } else { Err(ErrorKind::Overflow) }
    }

    /// Whether the expression is deep enough to be lowered ahead of its uses, which then start afresh.
    pub fn take_checkpoint(&mut self) -> bool {
        let deep = self.depth > MAX_DEPTH / 2;
        self.depth = if deep { 0 } else { self.depth };
        deep
    }
}

pub(crate) struct Validation<'m> {
    model: &'m Model,
    used: Vec<usize>,
    /// The declared variables that were met, if they are wanted.
    declared: Option<Vec<usize>>,
    /// Whether it met a user's propagator, which may only suit the declared domains.
    pub met_custom: bool,
    /// How many atoms it met that are left to the search of reals.
    pub continuous_atoms: usize,
    /// The atoms that may be scaled to integers, and have not been tried, innermost first.
    pub unscaled: Vec<Arc<RealAtom>>,
    /// The declared reals that were met, if the declared variables are wanted.
    pub declared_reals: Vec<usize>,
    deepest_name: u32,
}

impl<'m> Validation<'m> {
    pub fn new(model: &'m Model) -> Validation<'m> {
        let (used, declared, met_custom, continuous_atoms, unscaled, declared_reals, deepest_name) = Default::default();
        Validation { model, used, declared, met_custom, continuous_atoms, unscaled, declared_reals, deepest_name }
    }

    pub fn recording(model: &'m Model) -> Validation<'m> {
        Validation { declared: Some(Vec::new()), ..Validation::new(model) }
    }

    /// The declared variables that were met, also through named expressions.
    pub fn declared(&mut self) -> Vec<usize> {
        let mut seen = std::collections::HashSet::new();
        while let Some(index) = self.used.pop() {
            if seen.insert(index) {
                drop(self.body(&self.model.definitions[index].body));
            }
        }
        self.declared.take().unwrap_or_default()
    }

    /// The declared variables and the named expressions that were met, but not what those name.
    pub fn into_mentioned(self) -> Vec<Slot> {
        let declared = self.declared.into_iter().flatten().map(Slot::Declared);
        declared.chain(self.used.into_iter().map(Slot::Defined)).collect()
    }

    /// The named expressions that were met, once for each use.
    pub fn into_used(self) -> Vec<usize> {
        self.used
    }

    pub fn body(&mut self, body: &Body) -> Result<Summary, ErrorKind> {
        let (summary, depth) = match body {
            Body::Int(expr) => (self.int(expr)?, expr.depth),
            Body::Bool(expr) => (self.boolean(expr).map(|()| Summary::of(IntRange::new(0, 1)))?, expr.depth),
            Body::Real(expr) => (Summary { sort: self.real(expr)?, ..Summary::of(IntRange::point(0)) }, expr.depth),
        };
        Ok(Summary { depth: depth + self.deepest_name + 1, ..summary })
    }

    /// A posted `z == x * y` may have a product beyond the range: the equation itself rules those values out.
    /// It tells whether the constraint is also valid under a condition.
    pub fn constraint(&mut self, constraint: &BoolExpr) -> Result<bool, ErrorKind> {
        if let BoolNode::Compare(difference, Relation::Eq) = &constraint.node
            && let Some((node @ IntNode::Binary(..), result)) = self.model.as_assignment(difference)
            && difference.terms.iter().any(|term| matches!(term.1, Term::Node(_)))
            && self.operand(&result).is_ok()
        {
            return self.node(node).map(IntRange::fits);
        }
        self.boolean(constraint).map(|()| true)
    }

    pub fn handle(&mut self, handle: Handle) -> Result<Summary, ErrorKind> {
        match self.model.slot(handle)? {
            Slot::Declared(index) => {
                self.declared.iter_mut().for_each(|declared| declared.push(index));
                Ok(Summary::of(self.model.variables[index].domain.range))
            }
            Slot::Defined(index) => {
                let summary = self.model.definitions[index].summary.clone().map_err(|kind| *kind)?;
                self.used.push(index);
                self.deepest_name = self.deepest_name.max(summary.depth);
                Ok(summary)
            }
        }
    }

    /// The range of an expression that needs a variable of its own.
    pub fn operand(&mut self, expr: &IntExpr) -> Result<IntRange, ErrorKind> {
        self.int(expr)?.range()
    }

    fn int(&mut self, expr: &IntExpr) -> Result<Summary, ErrorKind> {
        let constant = i128::from(expr.constant);
        let mut total = Summary { weight: (constant.abs() >> 60) + 1, ..Summary::of(IntRange::point(expr.constant)) };
        for (coefficient, term) in &expr.terms {
            let part = match term {
                Term::Var(var) => self.handle(var.0)?,
                Term::View(_) => return Err(ErrorKind::ForeignVariable),
                Term::Node(node) => {
                    let summary = Summary::of(self.node(node)?);
                    summary.range().map(|_| summary)?
                }
            };
            let coefficient = i128::from(*coefficient);
            total.weight = total.weight.saturating_add(coefficient.abs().saturating_mul(part.weight));
            if total.weight > MAX_WEIGHT {
                return Err(ErrorKind::Overflow);
            }
            total.lo += (coefficient * part.lo).min(coefficient * part.hi);
            total.hi += (coefficient * part.lo).max(coefficient * part.hi);
        }
        Ok(total)
    }

    /// The range of `node`, with the stand-in values that it takes where it is undefined.
    fn node(&mut self, node: &IntNode) -> Result<IntRange, ErrorKind> {
        let zero = IntRange::point(0);
        Ok(match node {
            IntNode::Binary(operator, a, b) => {
                let (range, partial) = operator.range(self.operand(a)?, self.operand(b)?);
                if partial { range.hull(zero) } else { range }
            }
            IntNode::Abs(a) => self.operand(a)?.abs(),
            IntNode::Max(operands) => {
                let ranges = operands.iter().map(|operand| self.operand(operand)).collect::<Result<Vec<_>, _>>()?;
                ranges.into_iter().reduce(|a, b| IntRange::new(a.lo.max(b.lo), a.hi.max(b.hi))).unwrap_or(zero)
            }
            IntNode::Element(element) => {
                element.indices.iter().try_for_each(|index| self.operand(index).map(drop))?;
                element.cells.iter().flatten().try_fold(zero, |hull, cell| self.operand(cell).map(|c| hull.hull(c)))?
            }
            IntNode::Select(condition, then, otherwise) => {
                self.boolean(condition)?;
                self.operand(then)?.hull(self.operand(otherwise)?)
            }
            IntNode::FromBool(condition) => self.boolean(condition).map(|()| IntRange::new(0, 1))?,
            IntNode::Derived(function, arguments) => {
                let ranges = arguments.iter().map(|argument| self.operand(argument)).collect::<Result<Vec<_>, _>>()?;
                function.range(&ranges).ok_or(ErrorKind::Overflow)?
            }
            IntNode::Generated(generated) => self.operand(&generated.expand_value())?,
            IntNode::Invalid(kind) => return Err(kind.clone()),
        })
    }

    pub fn boolean(&mut self, expr: &BoolExpr) -> Result<(), ErrorKind> {
        match &expr.node {
            BoolNode::Lit(_) => Ok(()),
            BoolNode::Var(var) => self.handle(var.0).map(drop),
            BoolNode::Not(operand) => self.boolean(operand),
            BoolNode::And(operands) | BoolNode::Or(operands) => operands.iter().try_for_each(|e| self.boolean(e)),
            BoolNode::Iff(sides) | BoolNode::Implying(sides) => sides.iter().try_for_each(|side| self.boolean(side)),
            BoolNode::Compare(difference, _) => self.int(difference).map(drop),
            BoolNode::Member(member) => self.operand(&member.0).map(drop),
            BoolNode::Global(global, arguments) => {
                self.met_custom |= global.family() == Family::Custom;
                global.check(&arguments.iter().map(|argument| self.operand(argument)).collect::<Result<Vec<_>, _>>()?)
            }
            BoolNode::Generated(generated, relation) => self.boolean(&generated.expand_comparison(*relation)),
            BoolNode::Real(atom) => self.atom(atom),
            BoolNode::Invalid(kind) => Err((**kind).clone()),
        }
    }

    fn atom(&mut self, atom: &Arc<RealAtom>) -> Result<(), ErrorKind> {
        let scaled = self.model.scaled.atom(atom);
        if let Some(Some(scaled)) = scaled {
            return self.boolean(scaled);
        }
        let earlier = self.continuous_atoms;
        let is_rational = match &**atom {
            RealAtom::Compare(difference, _) => self.real(difference)? == Sort::Rational,
            RealAtom::AtLeast(_, conditions) => {
                conditions.iter().try_for_each(|condition| self.boolean(condition))?;
                self.continuous_atoms == earlier && self.model.reals.is_empty()
            }
        };
        if is_rational && scaled.is_none() {
            self.unscaled.push(atom.clone());
        } else {
            self.continuous_atoms += 1;
        }
        Ok(())
    }

    pub fn real(&mut self, expr: &RealExpr) -> Result<Sort, ErrorKind> {
        let rational_if = |is_exact: bool| if is_exact { Sort::Rational } else { Sort::Continuous };
        match &expr.node {
            RealNode::Constant(constant) => Ok(rational_if(constant.is_exact())),
            RealNode::Declared(index) => {
                self.declared_reals.extend(self.declared.is_some().then_some(*index));
                Ok(Sort::Continuous)
            }
            RealNode::Named(var) => Ok(self.handle(var.0)?.sort),
            RealNode::Integer(integer) => self.operand(integer).map(|_| Sort::Rational),
            RealNode::Apply(operation, operands) => {
                let own = rational_if(!matches!(operation, Operation::Generated(kernel) if !kernel.tree.is_exact()));
                operands.iter().try_fold(own, |sort, operand| Ok(sort.max(self.real(operand)?)))
            }
            RealNode::Invalid(kind) => Err((**kind).clone()),
        }
    }
}
