//! A model as plain data: variables, expressions and objectives. A search flattens it.

mod convert;
mod domain;
mod error;
mod evaluate;
pub(crate) mod expr;
mod functions;
mod inlining;
mod meaning;
mod names;
mod operators;
mod origin;
mod outline;
pub mod real;
mod scaling;
pub mod shape;
mod soften;
mod validate;

use std::sync::Arc;

pub(crate) use crate::handles::Handle;
pub use crate::handles::{AnyVar, BoolVar, IntVar, Variable};
pub(crate) use crate::handles::{Slot, Tag};
pub use convert::{Integer, IntoBoolExpr, IntoIntExpr};
pub use domain::{Domain, IntoDomain};
pub use error::{Error, ErrorKind};
pub(crate) use evaluate::{Evaluation, Valuation};
pub(crate) use expr::Operator;
pub use expr::{BoolExpr, IntExpr};
pub(crate) use functions::operands;
pub use functions::{all, any, count, element, element_nd, linear, max, min, product, sum};
pub use meaning::Family;
pub(crate) use meaning::{FunctionMeaning, Meaning};
use names::Namer;
pub use names::Names;
pub(crate) use origin::is_under;
pub use origin::{LoopValue, LoopVariables, Origin};
pub use outline::{StatementKind, Usage, VariableOutline};
pub(crate) use real::RealValues;
pub use real::{
    Certainty, IntoRealExpr, Number, RealDomain, RealExpr, RealVar, dot, mat_mul, mat_vec, q_intersection,
    real_element, real_element_nd,
};
use real::{DeclaredReal, RealGoal};
pub(crate) use scaling::DecimalCost;
use scaling::Scaled;
use soften::Soft;
use validate::Sort;
pub(crate) use validate::{Summary, Validation};

/// How deeply an expression may nest. Named expressions may nest without limit.
const MAX_DEPTH: u32 = 128;
/// The most variables in a model, and the most operands in a list.
#[doc(hidden)]
pub const MAX_COUNT: usize = 100_000_000;

#[derive(Clone, Debug)]
pub(crate) struct Declared {
    pub tag: Tag,
    /// An index into the model's declarations.
    origin: u32,
    pub domain: Domain,
    pub is_bool: bool,
    pub hidden: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Body {
    Int(IntExpr),
    Bool(BoolExpr),
    Real(RealExpr),
}

impl Body {
    /// Whether it is deep enough to be flattened ahead of its uses. A chain of reals is flattened with no recursion.
    fn takes_checkpoint(&self, summary: &mut Result<Summary, Box<ErrorKind>>) -> bool {
        !matches!(self, Body::Real(_)) && summary.as_mut().is_ok_and(Summary::take_checkpoint)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Definition {
    pub tag: Tag,
    pub body: Body,
    pub summary: Result<Summary, Box<ErrorKind>>,
    pub uses: u32,
    /// It is flattened ahead of its uses, so that a long chain of names does not recurse.
    pub checkpoint: bool,
}

impl Definition {
    /// Whether it is flattened in place, as if it had no name.
    pub fn is_inlined(&self) -> bool {
        self.uses <= 1 && !self.checkpoint
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Constraint {
    pub tag: Tag,
    strength: Strength,
    /// False for a `z == x * y` that is only within the range because it holds.
    is_guardable: bool,
    pub expr: BoolExpr,
    pub origin: Origin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Strength {
    Hard,
    /// No explanation blames it.
    Background,
}

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    pub tag: Tag,
    /// What is minimised: the negation of what is maximised.
    pub cost: IntExpr,
    /// For a real objective that has been scaled, of which `cost` is then the leading digit.
    pub decimal: Option<Arc<DecimalCost>>,
    maximize: bool,
    origin: Origin,
}

impl Goal {
    /// The integers to minimise, most important first.
    pub fn digits(&self) -> impl Iterator<Item = &IntExpr> {
        std::iter::once(&self.cost).chain(self.decimal.iter().flat_map(|decimal| &decimal.lower_digits))
    }
}

/// Variables, constraints and objectives.
///
/// Building never fails on the spot. The first fault is kept, and [`check`](Model::check) gives it.
#[derive(Debug)]
pub struct Model {
    tag: Tag,
    pub(crate) variables: Vec<Declared>,
    /// Each is also a definition, which is how expressions name it.
    pub(crate) reals: Vec<DeclaredReal>,
    /// Whether some comparison of reals could not be scaled to integers.
    has_continuous_atoms: bool,
    pub(crate) scaled: Scaled,
    pub(crate) definitions: Vec<Definition>,
    /// Where variables were declared. Those of one declaration share an entry.
    declarations: Vec<Origin>,
    pub(crate) constraints: Vec<Constraint>,
    pub(crate) soft: Vec<Soft>,
    pub(crate) goals: Vec<Goal>,
    pub(crate) real_goal: Option<RealGoal>,
    namers: Vec<Namer>,
    pub(crate) error: Option<Error>,
}

impl Default for Model {
    fn default() -> Model {
        Model::new()
    }
}

/// The copy shares the variables so far. Those that either gains later are foreign to the other.
impl Clone for Model {
    fn clone(&self) -> Model {
        Model {
            tag: Tag::fresh(),
            variables: self.variables.clone(),
            reals: self.reals.clone(),
            has_continuous_atoms: self.has_continuous_atoms,
            scaled: self.scaled.clone(),
            definitions: self.definitions.clone(),
            declarations: self.declarations.clone(),
            constraints: self.constraints.clone(),
            soft: self.soft.clone(),
            goals: self.goals.clone(),
            real_goal: self.real_goal.clone(),
            namers: self.namers.clone(),
            error: self.error.clone(),
        }
    }
}

impl Model {
    /// An empty model.
    pub fn new() -> Model {
        let (variables, definitions, declarations, constraints, soft, goals, namers) = Default::default();
        let (tag, (reals, has_continuous_atoms, scaled, real_goal, error)) = (Tag::fresh(), Default::default());
        Model {
            tag,
            variables,
            reals,
            has_continuous_atoms,
            scaled,
            definitions,
            declarations,
            constraints,
            soft,
            goals,
            real_goal,
            namers,
            error,
        }
    }

    /// A new integer variable. An empty domain makes the model infeasible.
    #[track_caller]
    pub fn int_var(&mut self, domain: impl Into<Domain>) -> IntVar {
        self.int_var_at(&Origin::of_caller(), domain)
    }

    /// [`int_var`](Model::int_var), with the place to name if the domain is too wide.
    pub fn int_var_at(&mut self, origin: &Origin, domain: impl Into<Domain>) -> IntVar {
        let mut domain = domain.into();
        if !domain.range.fits() {
            self.report(ErrorKind::DomainTooWide, origin);
            domain = Domain::unbounded();
        }
        IntVar(self.declare(origin, domain, false))
    }

    /// A new Boolean variable.
    #[track_caller]
    pub fn bool_var(&mut self) -> BoolVar {
        self.bool_var_at(&Origin::of_caller())
    }

    pub(crate) fn bool_var_at(&mut self, origin: &Origin) -> BoolVar {
        BoolVar(self.declare(origin, Domain::from(0..=1), true))
    }

    /// The number of the declaration at `origin`.
    fn note_declaration(&mut self, origin: &Origin) -> u32 {
        if self.declarations.last() != Some(origin) {
            self.declarations.push(origin.clone());
        }
        self.declarations.len() as u32 - 1
    }

    fn declare(&mut self, origin: &Origin, domain: Domain, is_bool: bool) -> Handle {
        if self.variables.len() == MAX_COUNT {
            self.report(ErrorKind::InvalidArgument(format!("a model can have at most {MAX_COUNT} variables")), origin);
            self.variables.pop();
        }
        let origin = self.note_declaration(origin);
        self.variables.push(Declared { tag: self.tag, origin, domain, is_bool, hidden: false });
        Handle::new(self.tag, Slot::Declared(self.variables.len() - 1))
    }

    /// Makes `variable` a helper: solutions that differ only in helpers count once.
    #[track_caller]
    pub fn hide(&mut self, variable: impl Variable) {
        match self.slot(variable.handle()) {
            Ok(Slot::Declared(index)) => self.variables[index].hidden = true,
            Ok(Slot::Defined(_)) => {}
            Err(kind) => self.report(kind, &Origin::of_caller()),
        }
    }

    /// Names an expression, so that it can be copied and is computed once. This constrains nothing: where the
    /// expression is undefined, so is the name.
    pub fn define(&mut self, expr: impl IntoIntExpr) -> IntVar {
        let expr = expr.into_int_expr();
        if let ([(1, expr::Term::Var(var))], 0) = (&expr.terms[..], expr.constant) {
            return *var;
        }
        IntVar(self.add_definition(Body::Int(expr)))
    }

    /// [`define`](Model::define) for a Boolean.
    pub fn define_bool(&mut self, expr: impl IntoBoolExpr) -> BoolVar {
        let expr = expr.into_bool_expr();
        if let expr::BoolNode::Var(var) = expr.node {
            return var;
        }
        BoolVar(self.add_definition(Body::Bool(expr)))
    }

    fn add_definition(&mut self, body: Body) -> Handle {
        let mut summary = self.validate(|validation| validation.body(&body)).map_err(Box::new);
        let checkpoint = body.takes_checkpoint(&mut summary);
        self.definitions.push(Definition { tag: self.tag, body, summary, uses: 0, checkpoint });
        Handle::new(self.tag, Slot::Defined(self.definitions.len() - 1))
    }

    /// Adds a constraint.
    #[track_caller]
    pub fn post(&mut self, constraint: impl IntoBoolExpr) {
        self.post_at(Origin::of_caller(), constraint);
    }

    /// [`post`](Model::post), with the place where the constraint was written.
    pub fn post_at(&mut self, origin: Origin, constraint: impl IntoBoolExpr) {
        self.add_constraint(origin, Strength::Hard, constraint.into_bool_expr());
    }

    /// Adds a constraint that explanations take for granted, and never blame.
    #[track_caller]
    pub fn post_background(&mut self, constraint: impl IntoBoolExpr) {
        self.post_background_at(Origin::of_caller(), constraint);
    }

    /// [`post_background`](Model::post_background), with the place where the constraint was written.
    pub fn post_background_at(&mut self, origin: Origin, constraint: impl IntoBoolExpr) {
        self.add_constraint(origin, Strength::Background, constraint.into_bool_expr());
    }

    fn add_constraint(&mut self, origin: Origin, strength: Strength, expr: BoolExpr) {
        match self.validate(|validation| validation.constraint(&expr)) {
            Ok(is_guardable) => {
                self.constraints.push(Constraint { tag: self.tag, strength, is_guardable, expr, origin })
            }
            Err(kind) => self.report(kind, &origin),
        }
    }

    /// Asks for the least value of `cost`, which must be defined. A later objective only breaks ties in earlier ones.
    #[track_caller]
    pub fn minimize(&mut self, cost: impl IntoIntExpr) {
        self.minimize_at(Origin::of_caller(), cost);
    }

    /// As [`minimize`](Model::minimize), for the greatest value.
    #[track_caller]
    pub fn maximize(&mut self, gain: impl IntoIntExpr) {
        self.maximize_at(Origin::of_caller(), gain);
    }

    /// [`minimize`](Model::minimize), with the place where the objective was written.
    pub fn minimize_at(&mut self, origin: Origin, cost: impl IntoIntExpr) {
        self.add_goal(Goal { tag: self.tag, cost: cost.into_int_expr(), decimal: None, maximize: false, origin });
    }

    /// [`maximize`](Model::maximize), with the place where the objective was written.
    pub fn maximize_at(&mut self, origin: Origin, gain: impl IntoIntExpr) {
        self.add_goal(Goal { tag: self.tag, cost: -gain.into_int_expr(), decimal: None, maximize: true, origin });
    }

    fn add_goal(&mut self, goal: Goal) {
        match self.validate(|validation| goal.digits().try_for_each(|digit| validation.operand(digit).map(drop))) {
            Ok(()) if self.real_goal.is_some() => self.report_second_objective(&goal.origin),
            Ok(()) => self.goals.push(goal),
            Err(kind) => self.report(kind, &goal.origin),
        }
    }

    /// Runs `check`, scales the comparisons of reals that it meets, and counts the uses of the named expressions.
    fn validate<T>(&mut self, check: impl Fn(&mut Validation) -> Result<T, ErrorKind>) -> Result<T, ErrorKind> {
        let mut validation = Validation::new(self);
        let mut result = check(&mut validation);
        if result.is_ok() && !validation.unscaled.is_empty() {
            validation.unscaled.into_iter().for_each(|atom| self.scale_atom(atom));
            validation = Validation::new(self);
            result = check(&mut validation);
        }
        let met_continuous = validation.continuous_atoms > 0;
        for index in validation.into_used() {
            self.definitions[index].uses = self.definitions[index].uses.saturating_add(1);
        }
        self.has_continuous_atoms |= met_continuous;
        result
    }

    /// Records a fault that was found outside the model, unless there is one already.
    #[doc(hidden)]
    pub fn report(&mut self, kind: ErrorKind, origin: &Origin) {
        self.error.get_or_insert_with(|| Error::new(kind, Some(origin.clone())));
    }

    /// Whether the model can be solved.
    ///
    /// # Errors
    /// Its first fault.
    pub fn check(&self) -> Result<(), Error> {
        self.error.clone().map_or(Ok(()), Err)
    }

    /// Runs `build` on the model, and undoes what it added if that brings a fault.
    ///
    /// # Errors
    /// The first fault.
    #[doc(hidden)]
    pub fn transaction<T>(&mut self, build: impl FnOnce(&mut Model) -> T) -> Result<T, Error> {
        self.check()?;
        let lengths =
            [self.variables.len(), self.definitions.len(), self.constraints.len(), self.goals.len(), self.soft.len()];
        let (reals, had_real_goal, had_continuous_atoms) =
            (self.reals.len(), self.real_goal.is_some(), self.has_continuous_atoms);
        let built = build(self);
        let Some(error) = self.error.take() else { return Ok(built) };
        self.variables.truncate(lengths[0]);
        self.definitions.truncate(lengths[1]);
        self.constraints.truncate(lengths[2]);
        self.goals.truncate(lengths[3]);
        self.soft.truncate(lengths[4]);
        self.reals.truncate(reals);
        self.scaled.truncate(lengths[1]);
        self.has_continuous_atoms = had_continuous_atoms;
        self.real_goal.take_if(|_| !had_real_goal);
        // Handles that escaped from `build` must not name the next variables.
        self.tag = Tag::fresh();
        Err(error)
    }

    /// Where each constraint was written, in order.
    pub fn origins(&self) -> impl Iterator<Item = &Origin> {
        self.constraints.iter().map(|constraint| &constraint.origin)
    }

    pub(crate) fn origin(&self, place: usize) -> &Origin {
        &self.constraints[place].origin
    }

    /// `x` as an integer, whichever kind it is.
    pub(crate) fn as_int(&self, x: AnyVar) -> IntExpr {
        match self.slot(x.0) {
            Ok(Slot::Defined(index)) if matches!(self.definitions[index].body, Body::Bool(_)) => BoolVar(x.0).as_int(),
            _ => IntVar(x.0).into_int_expr(),
        }
    }

    fn slot(&self, handle: Handle) -> Result<Slot, ErrorKind> {
        let tag = match handle.slot() {
            Slot::Declared(index) => self.variables.get(index).map(|declared| declared.tag),
            Slot::Defined(index) => self.definitions.get(index).map(|definition| definition.tag),
        };
        if tag == Some(handle.tag) { Ok(handle.slot()) } else { Err(ErrorKind::ForeignVariable) }
    }

    /// Whether `handle` is a variable of this model, or a valid named expression that fits in one.
    pub(crate) fn check_variable(&self, handle: Handle) -> Result<(), ErrorKind> {
        Validation::new(self).handle(handle)?.range().map(drop)
    }
}

#[cfg(test)]
mod tests;
