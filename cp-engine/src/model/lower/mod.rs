//! Turns a model into an engine's variables, clauses and propagators.
//!
//! Every helper variable has a value for any values of the model's variables. An undefined term gets a stand-in
//! value, and a literal that is false there makes the nearest Boolean expression false.

mod aliases;
mod arithmetic;
mod atoms;
mod boolean;
mod checker;
mod deferred;
mod integer;
mod pieces;
mod real;
mod translation;

pub(crate) use deferred::Deferred;
pub(crate) use pieces::{Pieces, Presolver, Unequal};
pub(crate) use real::LoweredReals;
pub(crate) use translation::{Binding, Guard, Labels, Lowered, Translation};

use super::{AnyVar, Body, Domain, ErrorKind, Handle, IntoBoolExpr, IntoIntExpr, Model, Slot};
use crate::accounts::Source;
use crate::primitives::linear::LinearSum;
use crate::propagation::Engine;
use crate::store::{Lit, Store, View};

/// Which directions a literal needs: `positive` is that it implies its expression, `negative` the converse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Polarity {
    positive: bool,
    negative: bool,
}

impl Polarity {
    const BOTH: Polarity = Polarity { positive: true, negative: true };

    fn only(positive: bool) -> Polarity {
        Polarity { positive, negative: !positive }
    }

    fn with_sign(self, positive: bool) -> Polarity {
        if positive { self } else { Polarity { positive: self.negative, negative: self.positive } }
    }
}

/// Gathers the conditions under which the terms of one Boolean expression are defined.
#[derive(Debug, Default)]
struct Definedness {
    /// The expression must hold, so the conditions are posted at once.
    required: bool,
    conditions: Vec<Lit>,
}

impl Definedness {
    fn required_if(required: bool) -> Definedness {
        Definedness { required, conditions: Vec::new() }
    }
}

/// What a global constraint posts itself to.
pub struct Lowering<'a> {
    /// The engine, for variables, clauses and propagators.
    pub engine: &'a mut Engine,
    model: &'a Model,
    known: &'a mut Translation,
    /// For a variable that can be a view, the constraint that says of what.
    aliases: Vec<Option<u32>>,
    alias_depth: u32,
    overflowed: bool,
    reals: real::Gathered,
    deferred: Vec<Box<dyn Deferred>>,
    /// It is `None` if presolve is off, or over.
    presolver: Option<Presolver>,
    pub(crate) pieces: Pieces,
}

impl Model {
    /// Posts to `engine` all that `known` does not cover, and finds a view for each of the `requested` variables. It
    /// gives `None` if the engine's budget runs out first.
    pub(crate) fn lower(
        &self,
        engine: &mut Engine,
        known: &mut Translation,
        labels: Labels,
        presolver: Option<Presolver>,
        requested: &[AnyVar],
    ) -> Result<Option<Lowered>, ErrorKind> {
        let aliases = if presolver.is_some() { self.find_aliases(known, labels) } else { Vec::new() };
        let pieces = Pieces { handled: Vec::from_iter(Some(0..engine.store().var_count())), ..Pieces::default() };
        let (alias_depth, overflowed, reals, deferred) = Default::default();
        let mut lowering = Lowering {
            engine,
            model: self,
            known,
            aliases,
            alias_depth,
            overflowed,
            reals,
            deferred,
            presolver,
            pieces,
        };
        let lowered = lowering.post_constraints(labels).map(|()| lowering.finish(requested));
        if lowering.overflowed { Err(ErrorKind::Overflow) } else { Ok(lowered) }
    }
}

impl Lowering<'_> {
    /// Makes `constraint`, an expression on views and literals, hold whenever `when` is true.
    pub fn enforce(&mut self, when: Lit, constraint: impl IntoBoolExpr) {
        self.impose(when, &constraint.into_bool_expr(), true);
    }

    /// A literal that is true just when `expr` holds.
    pub fn literal(&mut self, expr: impl IntoBoolExpr) -> Lit {
        self.reify(&expr.into_bool_expr(), Polarity::BOTH, None)
    }

    /// A view that equals `expr` where that is defined. Its range must be one that a variable can have.
    pub fn view(&mut self, expr: impl IntoIntExpr) -> View {
        self.operand(&expr.into_int_expr(), &mut Definedness::default())
    }

    /// The domains so far.
    pub fn store(&self) -> &Store {
        self.engine.store()
    }

    fn keep_going(&mut self) -> Option<()> {
        self.engine.budget.spend(64);
        (!self.engine.budget.is_check_due() || !self.engine.budget.is_spent()).then_some(())
    }

    fn post_constraints(&mut self, labels: Labels) -> Option<()> {
        let model = self.model;
        self.known.bindings.resize(model.variables.len(), None);
        for index in 0..model.variables.len() {
            self.keep_going()?;
            self.binding(index);
        }
        for (index, definition) in model.definitions.iter().enumerate() {
            if definition.checkpoint && definition.uses > 0 && definition.summary.is_ok() {
                self.keep_going()?;
                match &definition.body {
                    Body::Int(expr) => drop(self.named_int(index, expr, false)),
                    Body::Bool(expr) => drop(self.named_bool(index, expr)),
                    Body::Real(_) => {}
                }
            }
        }
        for (place, constraint) in model.constraints.iter().enumerate().skip(self.known.constraints) {
            self.keep_going()?;
            self.engine.post_for(Source::of_statement(place));
            let when = match (labels, &constraint.origin.label) {
                (Labels::Switchable, Some(label)) => {
                    *self.known.switches.entry(label.clone()).or_insert_with(|| self.engine.new_bool())
                }
                (Labels::Guarded(guards), _) => match guards[place] {
                    Guard::Switch(number) => {
                        *self.known.numbered_switches.entry(number).or_insert_with(|| self.engine.new_bool())
                    }
                    guard => (guard == Guard::Always).into(),
                },
                _ => labels.is_always_on(place, &constraint.origin).into(),
            };
            self.impose(when, &constraint.expr, true);
        }
        self.known.catch_up(model);
        Some(())
    }

    fn finish(&mut self, requested: &[AnyVar]) -> Lowered {
        let model = self.model;
        let costs = self.costs();
        self.post_deferred(&costs);
        self.presolve();
        let common_variables = self.store().var_count();
        let guarded = self.known.numbered_switches.iter().map(|(number, on)| (on.key.var(), *number)).collect();
        let mut lowered = Lowered { costs, common_variables, guarded, ..Lowered::default() };
        for (index, declared) in model.variables.iter().enumerate() {
            let x = AnyVar(Handle::new(declared.tag, Slot::Declared(index)));
            let binding = self.binding(index);
            // A hidden Boolean that is a bound of something else gets a variable only on request.
            let has_view = !declared.hidden || matches!(binding, Binding::Int(_));
            lowered.declared.push((x, has_view.then(|| self.declared_view(index))));
            lowered.visible.extend((!declared.hidden).then_some(x));
            lowered.bindings.push(binding);
        }
        for &x in requested {
            let view = self.handle_view(x.0);
            match x.0.slot() {
                Slot::Declared(index) => lowered.declared[index].1 = Some(view),
                Slot::Defined(_) => drop(lowered.named.insert(x.0, view)),
            }
        }
        let reals = self.finish_reals();
        self.engine.post_for(Source::LEARNED);
        Lowered { reals, ..lowered }
    }

    /// What to minimise: the weight of the violated soft constraints, if there are any, and then each objective.
    fn costs(&mut self) -> Vec<View> {
        let (model, required) = (self.model, || Definedness::required_if(true));
        let mut sources = (model.constraints.len()..).map(Source::of_statement);
        let mut penalty = LinearSum::default();
        for (soft, source) in model.soft.iter().zip(&mut sources) {
            self.engine.post_for(source);
            self.add_expr(&mut penalty, 1, &soft.cost(), &mut required());
        }
        self.engine.post_for(Source::SOLVER);
        let mut costs = Vec::from_iter((!model.soft.is_empty()).then(|| self.view_of(penalty)));
        for (goal, source) in model.goals.iter().zip(sources) {
            self.engine.post_for(source);
            costs.push(self.operand(&goal.cost, &mut required()));
        }
        self.engine.post_for(Source::SOLVER);
        costs
    }

    fn handle_view(&mut self, handle: Handle) -> View {
        match handle.slot() {
            Slot::Declared(index) => self.declared_view(index),
            Slot::Defined(index) => match &self.model.definitions[index].body {
                Body::Int(expr) => {
                    let (sum, _) = self.named_int(index, expr, false);
                    self.view_of(sum)
                }
                Body::Bool(expr) => {
                    let lit = self.named_bool(index, expr);
                    self.indicator(lit)
                }
                Body::Real(_) => unreachable!("a real is not a `Variable`"),
            },
        }
    }

    fn declared_view(&mut self, index: usize) -> View {
        match self.binding(index) {
            Binding::Int(view) => view,
            Binding::Bool(lit) => self.indicator(lit),
        }
    }

    fn binding(&mut self, index: usize) -> Binding {
        if let Some(binding) = self.known.bindings[index] {
            return binding;
        }
        let declared = &self.model.variables[index];
        let alias = self.alias(index);
        // A cycle of aliases has made the variable on its way round.
        let binding = self.known.bindings[index].or(alias).unwrap_or_else(|| match declared.is_bool {
            true => Binding::Bool(self.engine.new_bool()),
            false => Binding::Int(self.engine.new_int(declared.domain.range)),
        });
        match binding {
            Binding::Int(view) => self.restrict(view, &declared.domain),
            Binding::Bool(lit) if declared.domain.range.is_point() => {
                self.engine.require(lit.with_sign(declared.domain.contains(1)));
            }
            Binding::Bool(_) => {}
        }
        self.known.bindings[index] = Some(binding);
        binding
    }

    fn restrict(&mut self, x: View, domain: &Domain) {
        self.engine.restrict(x, domain.range);
        domain.gaps().iter().for_each(|gap| self.engine.exclude(x, *gap));
    }

    /// Notes that the enclosing Boolean expression is false unless `condition` holds.
    fn assume(&mut self, condition: Lit, defined: &mut Definedness) {
        if defined.required {
            self.engine.require(condition);
        } else if !self.store().is_true(condition) {
            defined.conditions.push(condition);
        }
    }
}
