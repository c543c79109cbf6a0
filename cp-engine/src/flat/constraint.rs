//! The kinds of flat constraint.

use std::sync::Arc;

use super::LinearReals;
use crate::accounts::Source;
use crate::arithmetic::Relation;
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, Var, View};
use crate::model::real::AtomId;
use crate::model::shape::Generated;
use crate::model::{FunctionMeaning, Meaning, Operator};
use crate::real::functions::System;
use crate::real::interval::Interval;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct ConstraintId(pub u32);

impl ConstraintId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub kind: Kind,
    /// It must hold when this is true. Only a linear row or a predicate has one that is not [`Lit::TRUE`].
    pub guard: Lit,
    /// The statement that it comes from. One that presolve makes of several has the origin of one of them.
    pub origin: Source,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    Clause(Vec<Lit>),
    AtMostOne(Vec<Lit>),
    ExactlyOne(Vec<Lit>),
    /// An odd number of at most three literals hold.
    Xor(Vec<Lit>),
    /// `sum <= 0`, `sum == 0` or `sum != 0`.
    Linear(LinearSum, Relation),
    /// `holds` is true just when `x == value`.
    Equality {
        holds: Lit,
        x: View,
        value: i64,
    },
    Function(Box<Call>),
    Predicate(Box<Predicate>),
    Reals(Box<Reals>),
}

/// `result == function(operands)`.
#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub function: Function,
    pub operands: Vec<View>,
    pub result: View,
}

#[derive(Clone, Debug)]
pub(crate) enum Function {
    Max,
    /// Other constraints keep it defined.
    Binary(Operator),
    /// The operands are an index for each of these lengths, which is within it, and then the cells, row by row.
    Element(Vec<usize>),
    /// The operand whose literal is true. Other constraints make just one true.
    Choice(Vec<Lit>),
    Derived(Arc<dyn FunctionMeaning>),
    /// It must be defined.
    Generated(Generated),
}

/// A test that the guard makes pass, and that `fails` makes fail.
#[derive(Clone, Debug)]
pub(crate) struct Predicate {
    pub test: Test,
    pub operands: Vec<View>,
    pub fails: Lit,
}

#[derive(Clone, Debug)]
pub(crate) enum Test {
    /// One of the catalogue, whose [family](Meaning::family) says which, or a user's propagator.
    Global(Arc<dyn Meaning>),
    Generated(Generated, Relation),
}

/// All the constraints on reals. One propagator takes them.
#[derive(Clone, Debug)]
pub(crate) struct Reals {
    pub system: System,
    pub domains: Vec<Interval>,
    /// For each constraint.
    pub guards: Vec<Lit>,
    pub integers: Vec<View>,
    /// For each constraint but the objective: its atom, and the truth that it asks of that.
    pub atoms: Vec<(AtomId, bool)>,
    /// The same constraints, if they are all linear and are to go to the simplex.
    pub linear: Option<Arc<LinearReals>>,
}

/// Takes each variable to a view of another.
pub(crate) trait Mapping {
    fn view(&mut self, x: View) -> View;

    fn lit(&mut self, lit: Lit) -> Lit {
        let x = self.view(lit.key.into());
        if x.var() == Var::ZERO { (x.offset >= lit.bound).into() } else { x.at_least(lit.bound) }
    }
}

impl Kind {
    /// `sum relation 0`.
    pub fn linear(sum: LinearSum, relation: Relation) -> Kind {
        match relation {
            Relation::Eq | Relation::Ne | Relation::Le => Kind::Linear(sum, relation),
            Relation::Lt => Kind::Linear(sum.plus(1), Relation::Le),
            Relation::Ge => Kind::Linear(-sum, Relation::Le),
            Relation::Gt => Kind::Linear((-sum).plus(1), Relation::Le),
        }
    }

    pub fn call(function: Function, operands: Vec<View>, result: View) -> Kind {
        Kind::Function(Box::new(Call { function, operands, result }))
    }

    pub fn predicate(test: Test, operands: Vec<View>, fails: Lit) -> Kind {
        Kind::Predicate(Box::new(Predicate { test, operands, fails }))
    }

    /// About how many variables it has.
    pub fn len(&self) -> usize {
        match self {
            Kind::Clause(lits) | Kind::AtMostOne(lits) | Kind::ExactlyOne(lits) | Kind::Xor(lits) => lits.len(),
            Kind::Linear(sum, _) => sum.terms.len(),
            Kind::Equality { .. } => 2,
            Kind::Function(call) => call.operands.len() + 1,
            Kind::Predicate(predicate) => predicate.operands.len(),
            Kind::Reals(reals) => reals.guards.len() + reals.integers.len(),
        }
    }

    /// Its literals, and its views in two lists. A linear row has neither.
    fn parts(&self) -> (&[Lit], &[View], Option<View>) {
        match self {
            Kind::Clause(lits) | Kind::AtMostOne(lits) | Kind::ExactlyOne(lits) | Kind::Xor(lits) => (lits, &[], None),
            Kind::Linear(..) => (&[], &[], None),
            Kind::Equality { holds, x, .. } => (std::slice::from_ref(holds), &[], Some(*x)),
            Kind::Function(call) => {
                let selectors = if let Function::Choice(selectors) = &call.function { &selectors[..] } else { &[] };
                (selectors, &call.operands, Some(call.result))
            }
            Kind::Predicate(predicate) => (std::slice::from_ref(&predicate.fails), &predicate.operands, None),
            Kind::Reals(reals) => (&reals.guards, &reals.integers, None),
        }
    }
}

impl Constraint {
    /// Calls `visit` for each place of a variable, with the size of its coefficient or scale there.
    pub fn each_use(&self, mut visit: impl FnMut(Var, u128)) {
        let mut visit = |var: Var, size: u128| {
            if var != Var::ZERO {
                visit(var, size);
            }
        };
        let (lits, views, last) = self.kind.parts();
        lits.iter().chain([&self.guard]).for_each(|lit| visit(lit.key.var(), 1));
        views.iter().chain(&last).for_each(|x| visit(x.var(), x.scale.into()));
        if let Kind::Linear(sum, _) = &self.kind {
            sum.terms.iter().for_each(|&(a, var)| visit(var, a.unsigned_abs()));
        }
    }

    /// Rewrites it on other variables. A linear row then needs simplifying.
    pub fn map(&mut self, mapping: &mut impl Mapping) {
        fn all(lits: &mut [Lit], views: &mut [View], mapping: &mut impl Mapping) {
            lits.iter_mut().for_each(|lit| *lit = mapping.lit(*lit));
            views.iter_mut().for_each(|x| *x = mapping.view(*x));
        }
        self.guard = mapping.lit(self.guard);
        match &mut self.kind {
            Kind::Clause(lits) | Kind::AtMostOne(lits) | Kind::ExactlyOne(lits) | Kind::Xor(lits) => {
                all(lits, &mut [], mapping);
            }
            Kind::Linear(LinearSum { terms, constant }, _) => {
                for (a, var) in terms {
                    let x = mapping.view((*var).into());
                    *constant += *a * i128::from(x.offset);
                    (*a, *var) = (*a * i128::from(x.scale) * i128::from(x.key.sign()), x.var());
                }
            }
            Kind::Equality { holds, x, .. } => (*holds, *x) = (mapping.lit(*holds), mapping.view(*x)),
            Kind::Function(call) => {
                let selectors = if let Function::Choice(lits) = &mut call.function { &mut lits[..] } else { &mut [] };
                all(selectors, &mut call.operands, mapping);
                call.result = mapping.view(call.result);
            }
            Kind::Predicate(predicate) => {
                all(std::slice::from_mut(&mut predicate.fails), &mut predicate.operands, mapping);
            }
            Kind::Reals(reals) => all(&mut reals.guards, &mut reals.integers, mapping),
        }
    }
}
