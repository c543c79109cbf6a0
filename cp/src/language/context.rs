//! The model that this thread is building.
//!
//! It is per thread, not passed around, so that users' closures and functions can name expressions and state
//! constraints with no extra parameter.

use std::cell::RefCell;
use std::marker::PhantomData;
use std::mem;
use std::sync::Arc;

use cp_engine::constraints::{IntoSetExpr, SetVar};
use cp_engine::{
    BoolExpr, BoolVar, Error, ErrorKind, IntVar, Integer, IntoBoolExpr, IntoIntExpr, IntoRealExpr, Model, Origin,
    RealVar, all, any,
};

use super::loops::Loops;
use crate::{FromSolution, Problem};

#[derive(Default)]
pub(super) struct Context {
    pub model: Model,
    /// The unknown conditions of the enclosing `if`s, and whether each holds.
    assumptions: Vec<(BoolVar, bool)>,
    /// Each is joined to those outside it.
    labels: Vec<Arc<str>>,
    strengths: Vec<Strength>,
    pub loops: Loops,
    /// The enclosing predicates, and `None` for each function that returns a value.
    calls: Vec<Option<Predicate>>,
}

#[derive(Clone, Copy)]
enum Strength {
    Hard,
    Background,
    Soft(i128),
}

struct Predicate {
    /// How many of the assumptions were made outside it.
    outer_assumptions: usize,
    constraints: Vec<BoolExpr>,
}

thread_local! {
    /// A stack, because a model may build and solve another while it is being built.
    static CONTEXTS: RefCell<Vec<Context>> = const { RefCell::new(Vec::new()) };
}

/// Runs `work` on the current context. It must not run the user's code, which may need the context too.
pub(super) fn with<T>(work: impl FnOnce(&mut Context) -> T) -> T {
    CONTEXTS.with_borrow_mut(|contexts| {
        work(contexts.last_mut().unwrap_or_else(|| outside_a_model("a closure written with `model!`")))
    })
}

/// Refuses to start the function `name` outside a model. Its unknowns would belong to none, and its constraints be lost.
#[track_caller]
pub fn require_model(name: &str) {
    if CONTEXTS.with_borrow(Vec::is_empty) {
        outside_a_model(&format!("`{name}`"));
    }
}

#[track_caller]
fn outside_a_model(callee: &str) -> ! {
    panic!(
        "{callee} was called while no model was being built: call it inside `model!`, or in `problem.add(..)`; \
         to test given values, solve a model that calls it on them"
    )
}

impl Context {
    pub fn labelled(&mut self, origin: Origin) -> Origin {
        let origin = origin.within(self.loops.current());
        match self.labels.last() {
            Some(label) => origin.with_label(Arc::clone(label)),
            None => origin,
        }
    }

    pub fn is_in_predicate(&self) -> bool {
        matches!(self.calls.last(), Some(Some(_)))
    }

    pub fn post(&mut self, origin: Origin, constraint: BoolExpr) {
        let implied = |assumptions: &[(BoolVar, bool)]| {
            let fails =
                |&(condition, holds): &(BoolVar, bool)| if holds { !condition } else { condition.into_bool_expr() };
            if assumptions.is_empty() { constraint } else { any(assumptions.iter().map(fails).chain([constraint])) }
        };
        if let Some(Some(predicate)) = self.calls.last_mut() {
            predicate.constraints.push(implied(&self.assumptions[predicate.outer_assumptions..]));
        } else {
            let (constraint, origin) = (implied(&self.assumptions), self.labelled(origin));
            match self.strengths.last() {
                None | Some(Strength::Hard) => self.model.post_at(origin, constraint),
                Some(Strength::Background) => self.model.post_background_at(origin, constraint),
                Some(&Strength::Soft(weight)) => self.model.post_soft_at(origin, weight, constraint),
            }
        }
    }
}

/// Undoes a change to the context when it goes out of scope, however that happens.
pub struct Scope {
    undo: fn(&mut Context),
    stays_on_its_thread: PhantomData<*const ()>,
}

impl Scope {
    pub(super) fn new(change: impl FnOnce(&mut Context), undo: fn(&mut Context)) -> Self {
        with(change);
        Self { undo, stays_on_its_thread: PhantomData }
    }

    pub(super) fn assuming(condition: BoolVar, holds: bool) -> Self {
        Self::new(|context| context.assumptions.push((condition, holds)), |context| _ = context.assumptions.pop())
    }

    fn call(predicate: impl FnOnce(&Context) -> Option<Predicate>) -> Self {
        Self::new(|context| context.calls.push(predicate(context)), |context| _ = context.calls.pop())
    }
}

impl Drop for Scope {
    fn drop(&mut self) {
        with(self.undo);
    }
}

/// Labels the constraints that are stated while the scope lasts.
pub fn label(text: String) -> Scope {
    let push = |context: &mut Context| {
        let joined = context.labels.last().map(|outer| format!("{outer}: {text}"));
        context.labels.push(joined.unwrap_or(text).into());
    };
    Scope::new(push, |context| _ = context.labels.pop())
}

fn strength(strength: Strength) -> Scope {
    Scope::new(|context| context.strengths.push(strength), |context| _ = context.strengths.pop())
}

/// Makes soft, each with this weight, the constraints that are stated while the scope lasts.
pub fn soft(weight: impl Integer, origin: &Origin) -> Scope {
    with(|context| {
        if context.is_in_predicate() {
            let fault = "a part of a predicate cannot be soft: put `#[soft]` on the call instead";
            context.model.report(ErrorKind::InvalidArgument(fault.into()), origin);
        }
    });
    strength(Strength::Soft(weight.to_i128()))
}

/// Makes background of the constraints that are stated while the scope lasts.
pub fn background() -> Scope {
    strength(Strength::Background)
}

/// Names the conjunction of the constraints that `body` states, instead of posting them.
pub fn predicate(body: impl FnOnce()) -> BoolVar {
    let _call =
        Scope::call(|context| Some(Predicate { outer_assumptions: context.assumptions.len(), constraints: vec![] }));
    body();
    let constraints = with(|context| context.calls.last_mut()?.take()).map_or_else(Vec::new, |done| done.constraints);
    bool_var(all(constraints))
}

/// The constraints that define a function's result hold even if a predicate that calls it does not, or the statement
/// that calls it is soft.
pub fn definition() -> [Scope; 2] {
    let is_background = with(|context| matches!(context.strengths.last(), Some(Strength::Background)));
    [Scope::call(|_| None), strength(if is_background { Strength::Background } else { Strength::Hard })]
}

pub fn origin(text: &'static str, file: &'static str, line: u32) -> Origin {
    Origin::new(text, file, line)
}

pub fn int_var(value: impl IntoIntExpr) -> IntVar {
    let expr = value.into_int_expr();
    with(|context| context.model.define(expr))
}

pub fn real_var(value: impl IntoRealExpr) -> RealVar {
    let expr = value.into_real_expr();
    with(|context| context.model.define_real(expr))
}

pub fn bool_var(value: impl IntoBoolExpr) -> BoolVar {
    let expr = value.into_bool_expr();
    with(|context| context.model.define_bool(expr))
}

pub fn set_var(value: impl IntoSetExpr) -> SetVar {
    let expr = value.into_set_expr();
    with(|context| context.model.define_set(expr))
}

/// Keeps a model current on this thread.
pub struct Building {
    stays_on_its_thread: PhantomData<*const ()>,
}

impl Building {
    pub fn start() -> Self {
        Self::resume(Model::new())
    }

    fn resume(model: Model) -> Self {
        CONTEXTS.with_borrow_mut(|contexts| contexts.push(Context { model, ..Context::default() }));
        Self { stays_on_its_thread: PhantomData }
    }

    fn take_model(&self) -> Model {
        with(|context| mem::take(&mut context.model))
    }

    pub fn finish<S: FromSolution>(&self, variables: S::Variables) -> Result<Problem<S>, Error> {
        Problem::with_variables(self.take_model(), variables)
    }
}

impl Drop for Building {
    fn drop(&mut self) {
        CONTEXTS.with_borrow_mut(Vec::pop);
    }
}

/// Makes `model` the current one while `work` runs, and gives it back even if `work` panics.
pub(crate) fn lend(model: &mut Model, work: impl FnOnce()) {
    struct Loan<'a>(&'a mut Model, Building);

    impl Drop for Loan<'_> {
        fn drop(&mut self) {
            *self.0 = self.1.take_model();
        }
    }

    let building = Building::resume(mem::take(model));
    let _loan = Loan(model, building);
    work();
}
