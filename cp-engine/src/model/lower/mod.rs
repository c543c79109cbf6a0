//! Turns a model into an engine's variables, clauses and propagators.
//!
//! Every helper variable has a value for any values of the model's variables. An undefined term gets a stand-in
//! value, and a literal that is false there makes the nearest Boolean expression false.

mod aliases;
mod arithmetic;
mod atoms;
mod boolean;
mod checker;
mod integer;

use std::collections::HashMap;

use super::expr::Operator;
use super::{Body, Domain, ErrorKind, Handle, IntoBoolExpr, IntoIntExpr, Model, Slot};
use crate::primitives::linear::LinearSum;
use crate::propagation::Engine;
use crate::store::{Lit, Store, View};

/// What a variable of the model is in the engine.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Binding {
    Int(View),
    Bool(Lit),
}

impl Binding {
    /// The value in a solution.
    #[inline]
    pub fn value(self, store: &Store) -> i64 {
        match self {
            Binding::Int(view) => store.min(view),
            Binding::Bool(lit) => store.is_true(lit).into(),
        }
    }
}

/// How to read and steer an engine in its model's terms.
#[derive(Debug, Default)]
pub(crate) struct Lowered {
    /// For each declared variable.
    pub bindings: Vec<Binding>,
    /// The variables that are not hidden.
    pub visible: Vec<View>,
    /// What to minimise, most important first.
    pub costs: Vec<View>,
    /// A view for each handle that was asked for.
    pub requested: Vec<View>,
}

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
    bindings: Vec<Option<Binding>>,
    /// For a variable that can be a view, the constraint that says of what.
    aliases: Vec<Option<u32>>,
    alias_depth: u32,
    /// The named expressions that are used more than once: an integer with where it is defined, or a Boolean.
    named_ints: HashMap<usize, (LinearSum, Lit)>,
    named_bools: HashMap<usize, Lit>,
    sums: HashMap<LinearSum, View>,
    operations: HashMap<(Operator, View, View), View>,
    indicators: HashMap<Lit, View>,
    overflowed: bool,
}

impl Model {
    /// Posts the model to `engine`. It gives `None` if the engine's budget runs out first.
    pub(crate) fn lower(&self, engine: &mut Engine, requested: &[Handle]) -> Result<Option<Lowered>, ErrorKind> {
        let mut lowering = Lowering {
            engine,
            model: self,
            bindings: vec![None; self.variables.len()],
            aliases: self.find_aliases(),
            alias_depth: 0,
            named_ints: HashMap::new(),
            named_bools: HashMap::new(),
            sums: HashMap::new(),
            operations: HashMap::new(),
            indicators: HashMap::new(),
            overflowed: false,
        };
        let lowered = lowering.post_constraints().map(|()| lowering.finish(requested));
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

    fn post_constraints(&mut self) -> Option<()> {
        let model = self.model;
        for index in 0..model.variables.len() {
            self.keep_going()?;
            self.binding(index);
        }
        for (index, definition) in model.definitions.iter().enumerate() {
            if definition.checkpoint && definition.uses > 0 {
                self.keep_going()?;
                match &definition.body {
                    Body::Int(expr) => drop(self.named_int(index, expr, false)),
                    Body::Bool(expr) => drop(self.named_bool(index, expr)),
                }
            }
        }
        for (constraint, _) in &model.constraints {
            self.keep_going()?;
            self.impose(Lit::TRUE, constraint, true);
        }
        Some(())
    }

    fn finish(&mut self, requested: &[Handle]) -> Lowered {
        let model = self.model;
        let costs =
            model.goals.iter().map(|goal| self.operand(&goal.cost, &mut Definedness::required_if(true))).collect();
        let shown = (0..model.variables.len()).filter(|&index| !model.variables[index].hidden);
        Lowered {
            costs,
            visible: shown.map(|index| self.declared_view(index)).collect(),
            requested: requested.iter().map(|handle| self.handle_view(*handle)).collect(),
            bindings: self.bindings.iter().flatten().copied().collect(),
        }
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
        if let Some(binding) = self.bindings[index] {
            return binding;
        }
        let declared = &self.model.variables[index];
        let alias = self.alias(index);
        // A cycle of aliases has made the variable on its way round.
        let binding = self.bindings[index].or(alias).unwrap_or_else(|| match declared.is_bool {
            true => Binding::Bool(self.engine.new_bool()),
            false => Binding::Int(self.engine.new_int(declared.domain.range)),
        });
        if let Binding::Int(view) = binding {
            self.restrict(view, &declared.domain);
        }
        self.bindings[index] = Some(binding);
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
