//! Real variables and expressions.

mod constant;
mod expr;
mod functions;
mod number;
mod operators;
pub mod shape;
mod values;

use std::collections::BTreeSet;

pub(crate) use constant::Constant;
pub use expr::{IntoRealExpr, RealExpr};
pub(crate) use expr::{RealAtom, RealNode};
pub(super) use functions::Aggregate;
pub use functions::{Number, dot, mat_mul, mat_vec, q_intersection, real_element, real_element_nd};
pub(super) use number::RealValue;
pub(crate) use values::{AtomId, RealValues};

use super::{Body, ErrorKind, Handle, Model, Origin, Slot, Sort};
pub use crate::handles::RealVar;
pub use crate::real::{Certainty, RealDomain};

#[derive(Clone, Debug)]
pub(crate) struct DeclaredReal {
    pub var: RealVar,
    pub domain: RealDomain,
    /// An index into the model's declarations.
    pub(super) origin: u32,
    pub(super) hidden: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct RealGoal {
    /// What is minimised: the negation of what is maximised.
    pub cost: RealExpr,
    pub maximize: bool,
    pub origin: Origin,
}

impl Model {
    /// A new real variable. An empty domain makes the model infeasible.
    #[track_caller]
    pub fn real_var(&mut self, domain: impl Into<RealDomain>) -> RealVar {
        self.real_var_at(&Origin::of_caller(), domain)
    }

    /// [`real_var`](Model::real_var), with the place to name if the domain is wrong.
    pub fn real_var_at(&mut self, origin: &Origin, domain: impl Into<RealDomain>) -> RealVar {
        let domain = domain.into();
        if let Some(fault) = domain.fault() {
            self.report(ErrorKind::InvalidArgument(fault), origin);
        }
        let var = RealVar(Handle::new(self.tag, Slot::Defined(self.definitions.len())));
        let origin = self.note_declaration(origin);
        self.reals.push(DeclaredReal { var, domain, origin, hidden: false });
        self.define_real(RealExpr::leaf(RealNode::Declared(self.reals.len() - 1)))
    }

    /// [`define`](Model::define) for a real.
    pub fn define_real(&mut self, expr: impl IntoRealExpr) -> RealVar {
        let expr = expr.into_real_expr();
        if let RealNode::Named(var) = expr.node {
            return var;
        }
        RealVar(self.add_definition(Body::Real(expr)))
    }

    /// [`hide`](Model::hide) for a real. If all are hidden, one box is enough for each solution of the integers.
    #[track_caller]
    pub fn hide_real(&mut self, var: RealVar) {
        match self.declared_real(var) {
            Ok(index) => index.into_iter().for_each(|index| self.reals[index].hidden = true),
            Err(kind) => self.report(kind, &Origin::of_caller()),
        }
    }

    /// Asks for the least value of `cost`, which must be defined. Unless it is exact, as a sum of prices times integers
    /// is, it must be the model's only objective.
    #[track_caller]
    pub fn minimize_real(&mut self, cost: impl IntoRealExpr) {
        self.optimize_real_at(&Origin::of_caller(), cost, false);
    }

    /// As [`minimize_real`](Model::minimize_real), for the greatest value.
    #[track_caller]
    pub fn maximize_real(&mut self, gain: impl IntoRealExpr) {
        self.optimize_real_at(&Origin::of_caller(), gain, true);
    }

    /// Adds a real objective, with the place where it was written.
    #[doc(hidden)]
    pub fn optimize_real_at(&mut self, origin: &Origin, objective: impl IntoRealExpr, maximize: bool) {
        let cost = if maximize { -objective.into_real_expr() } else { objective.into_real_expr() };
        let sort = self.validate(|validation| validation.real(&cost));
        if let Some(goal) = (sort == Ok(Sort::Rational)).then(|| self.scaled_goal(&cost, maximize, origin)).flatten() {
            return self.add_goal(goal);
        }
        match sort {
            Ok(_) if self.has_objective() || self.real_goal.is_some() => self.report_second_objective(origin),
            Ok(_) => self.real_goal = Some(RealGoal { cost, maximize, origin: origin.clone() }),
            Err(kind) => self.report(kind, origin),
        }
    }

    pub(super) fn report_second_objective(&mut self, origin: &Origin) {
        let fault = "a continuous objective cannot stand beside another objective or a soft constraint: \
                     add them into one, with weights";
        self.report(ErrorKind::InvalidArgument(fault.into()), origin);
    }

    /// Whether the continuous objective is maximised, if there is one.
    pub(crate) fn real_sense(&self) -> Option<bool> {
        self.real_goal.as_ref().map(|goal| goal.maximize)
    }

    pub(crate) fn reals(&self) -> &[DeclaredReal] {
        &self.reals
    }

    /// Each declared real, with its domain.
    pub(crate) fn real_domains(&self) -> Vec<(RealVar, RealDomain)> {
        self.reals.iter().map(|real| (real.var, real.domain)).collect()
    }

    /// Whether its solutions may differ in reals that are not hidden, so that each stands for a whole box.
    #[doc(hidden)]
    pub fn shows_continuum(&self) -> bool {
        self.shows_reals() && self.reals().iter().any(|real| !real.domain.outer.is_point())
    }

    pub(crate) fn shows_reals(&self) -> bool {
        self.reals.iter().any(|real| !real.hidden)
    }

    /// Whether a search of it may have a continuous part.
    pub(crate) fn is_continuous(&self) -> bool {
        self.has_continuous_atoms || !self.reals.is_empty() || self.real_goal.is_some()
    }

    /// The place and the expression of the definition that `var` is. It is of this model.
    pub(crate) fn real_body(&self, var: RealVar) -> (usize, &RealExpr) {
        let (Slot::Defined(index) | Slot::Declared(index)) = var.0.slot();
        (index, self.real_at(index))
    }

    /// The places of the named reals that `expr` needs, in order, but for those that are `known` and what only they need.
    pub(crate) fn needed_reals(&self, expr: &RealExpr, known: impl Fn(usize) -> bool) -> BTreeSet<usize> {
        let (mut needed, mut waiting) = (BTreeSet::new(), vec![expr]);
        while let Some(expr) = waiting.pop() {
            expr.names(&mut |var| {
                let (index, body) = self.real_body(var);
                waiting.extend((!known(index) && needed.insert(index)).then_some(body));
            });
        }
        needed
    }

    /// The expression of the named real at `index`.
    pub(crate) fn real_at(&self, index: usize) -> &RealExpr {
        let Body::Real(expr) = &self.definitions[index].body else { unreachable!("a real names a real") };
        expr
    }

    /// The place of `var` among the declared reals, unless it names an expression.
    pub(super) fn declared_real(&self, var: RealVar) -> Result<Option<usize>, ErrorKind> {
        self.slot(var.0)?;
        Ok(if let RealNode::Declared(index) = self.real_body(var).1.node { Some(index) } else { None })
    }
}
