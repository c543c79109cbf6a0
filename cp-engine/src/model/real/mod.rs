//! Real variables and expressions.

mod expr;
mod functions;
mod operators;
pub mod shape;
mod values;

use std::ops::{Bound, RangeBounds};

pub use expr::{IntoRealExpr, RealExpr, RealVar};
pub(super) use expr::{RealAtom, RealNode};
pub(super) use functions::Aggregate;
pub use functions::{Number, dot, mat_mul, mat_vec, q_intersection, real_element, real_element_nd};
pub use values::Certainty;
pub(crate) use values::{AtomId, RealValues};

use super::{Body, ErrorKind, Handle, Model, Origin, Slot};
use crate::interval::Interval;

/// How narrow a search makes a real that states no precision.
const DEFAULT_PRECISION: f64 = 1e-8;

/// The values of a real variable, and how closely a search pins it down.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct RealDomain {
    /// A bound such as `0.1` is not a float. These enclose the domain, and lie within it.
    pub(crate) outer: Interval,
    pub(crate) inner: Interval,
    pub(crate) precision: f64,
    has_nan: bool,
}

impl RealDomain {
    /// The numbers in `range`, which need not be bounded.
    pub fn new(range: impl RangeBounds<f64>) -> RealDomain {
        // Both ends are treated as lower ones.
        let sides = |bound: Bound<f64>| match bound {
            Bound::Unbounded | Bound::Included(f64::NEG_INFINITY) => [f64::NEG_INFINITY; 2],
            Bound::Included(f64::INFINITY) | Bound::Excluded(f64::INFINITY) => [f64::INFINITY; 2],
            Bound::Included(end) => [Interval::decimal(end).lo(), Interval::decimal(end).hi()],
            Bound::Excluded(end) => [Interval::decimal(end).lo(), Interval::decimal(end).hi().next_up()],
        };
        let ends = [range.start_bound().cloned(), range.end_bound().map(|end| -end)];
        let has_nan = ends.iter().any(|end| matches!(end, Bound::Included(end) | Bound::Excluded(end) if end.is_nan()));
        let [lo, hi] = ends.map(sides);
        let (outer, inner) = (Interval::new(lo[0], -hi[0]), Interval::new(lo[1], -hi[1]));
        let outer = if outer.is_point() { inner } else { outer };
        RealDomain { outer, inner, precision: DEFAULT_PRECISION, has_nan }
    }

    /// A search splits the variable only while it is wider than `precision`. The default is `1e-8`.
    pub fn precision(self, precision: f64) -> RealDomain {
        RealDomain { precision, ..self }
    }

    /// Whether it has no value.
    pub fn is_empty(&self) -> bool {
        self.outer.is_empty() && !self.has_nan
    }

    fn fault(&self) -> Option<String> {
        if self.has_nan {
            return Some("a bound of the domain is NaN".into());
        }
        let is_valid = self.precision > 0.0;
        (!is_valid).then(|| format!("the precision must be positive, but is {}", self.precision))
    }
}

impl<R: RangeBounds<f64>> From<R> for RealDomain {
    fn from(range: R) -> RealDomain {
        RealDomain::new(range)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct DeclaredReal {
    pub var: RealVar,
    pub domain: RealDomain,
    /// An index into the model's declarations.
    pub(super) origin: u32,
    pub(super) hidden: bool,
}

#[derive(Clone, Debug)]
pub(super) struct RealGoal {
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

    /// Asks for the least value of `cost`, which must be defined. It must be the model's only objective.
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
        match self.validate(|validation| validation.real(&cost)) {
            Ok(()) if self.has_objective() || self.real_goal.is_some() => self.report_second_objective(origin),
            Ok(()) => self.real_goal = Some(RealGoal { cost, maximize, origin: origin.clone() }),
            Err(kind) => self.report(kind, origin),
        }
    }

    pub(super) fn report_second_objective(&mut self, origin: &Origin) {
        let fault = "a real objective cannot stand beside another objective or a soft constraint: \
                     add them into one, with weights";
        self.report(ErrorKind::InvalidArgument(fault.into()), origin);
    }

    /// Whether the real objective is maximised, if there is one.
    pub(crate) fn real_sense(&self) -> Option<bool> {
        self.real_goal.as_ref().map(|goal| goal.maximize)
    }

    pub(crate) fn reals(&self) -> &[DeclaredReal] {
        &self.reals
    }

    pub(crate) fn shows_reals(&self) -> bool {
        self.reals.iter().any(|real| !real.hidden)
    }

    /// Whether a search of it may have a continuous part.
    pub(crate) fn is_continuous(&self) -> bool {
        self.mentions_reals
    }

    /// The place and the expression of the definition that `var` is. It is of this model.
    pub(super) fn real_body(&self, var: RealVar) -> (usize, &RealExpr) {
        let (Slot::Defined(index) | Slot::Declared(index)) = var.0.slot();
        let Body::Real(expr) = &self.definitions[index].body else { unreachable!("a real names a real") };
        (index, expr)
    }

    /// The place of `var` among the declared reals, unless it names an expression.
    pub(super) fn declared_real(&self, var: RealVar) -> Result<Option<usize>, ErrorKind> {
        self.slot(var.0)?;
        Ok(if let RealNode::Declared(index) = self.real_body(var).1.node { Some(index) } else { None })
    }
}
