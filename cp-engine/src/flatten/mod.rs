//! Turns nested expressions into flat constraints.
//!
//! Every helper variable has a value for any values of the model's variables. An undefined term gets a stand-in
//! value, and a literal that is false there makes the nearest Boolean expression false.

mod aliases;
mod arithmetic;
mod atoms;
mod boolean;
mod builder;
mod element;
mod integer;
mod linear_reals;
mod real;
mod target;
mod translation;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
pub(crate) use target::{Subexpressions, Target};
pub(crate) use translation::{Guard, Labels, Request, Translation, flatten};

use crate::accounts::Source;
use crate::flat::Binding;
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Lit, View};
use crate::model::{BoolExpr, Domain, IntExpr, Model};
use crate::params::Params;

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

/// What a model's variables and names have become.
#[derive(Debug, Default)]
struct Scope {
    bindings: Vec<Option<Binding>>,
    /// The named expressions that are used more than once: an integer with where it is defined, or a Boolean.
    named_ints: FxHashMap<usize, (LinearSum, Lit)>,
    named_bools: FxHashMap<usize, Lit>,
    /// For a variable that can be a view, the constraint that says of what.
    aliases: Vec<Option<u32>>,
    alias_depth: u32,
    reals: real::Gathered,
    origin: Source,
    merges: bool,
    separates_reals: bool,
}

pub(crate) struct Flattener<'a, T> {
    to: &'a mut T,
    model: &'a Model,
    scope: &'a mut Scope,
    params: &'a Params,
}

/// Runs `work`, which flattens expressions on the views and literals of `target`.
pub(crate) fn flatten_into<T: Target, R>(target: &mut T, work: impl FnOnce(&mut Flattener<T>) -> R) -> R {
    static EMPTY: LazyLock<Model> = LazyLock::new(Model::new);
    let scope = &mut Scope { merges: true, ..Scope::default() };
    work(&mut Flattener { to: target, model: &EMPTY, scope, params: &Params::DEFAULT })
}

impl<T: Target> Flattener<'_, T> {
    /// Makes `constraint` hold whenever `when` is true.
    pub fn enforce(&mut self, when: Lit, constraint: &BoolExpr) {
        self.impose(when, constraint, true);
    }

    /// A literal that is true just when `expr` holds.
    pub fn literal(&mut self, expr: &BoolExpr) -> Lit {
        self.reify(expr, Polarity::BOTH, None)
    }

    /// A view that equals `expr` where that is defined.
    pub fn view(&mut self, expr: &IntExpr) -> View {
        self.operand(expr, &mut Definedness::default())
    }

    fn declared_view(&mut self, index: usize) -> View {
        match self.binding(index) {
            Binding::Int(view) => view,
            Binding::Bool(lit) => self.indicator(lit),
        }
    }

    fn binding(&mut self, index: usize) -> Binding {
        if let Some(binding) = self.scope.bindings[index] {
            return binding;
        }
        let declared = &self.model.variables[index];
        let alias = self.alias(index);
        // A cycle of aliases has made the variable on its way round.
        let binding = self.scope.bindings[index].or(alias).unwrap_or_else(|| match declared.is_bool {
            true => Binding::Bool(self.to.new_bool()),
            false => Binding::Int(self.to.new_int(declared.domain.range)),
        });
        match binding {
            Binding::Int(view) => self.restrict(view, &declared.domain),
            Binding::Bool(lit) if declared.domain.range.is_point() => {
                self.to.require(lit.with_sign(declared.domain.contains(1)));
            }
            Binding::Bool(_) => {}
        }
        self.scope.bindings[index] = Some(binding);
        binding
    }

    fn restrict(&mut self, x: View, domain: &Domain) {
        self.to.restrict(x, domain.range);
        domain.gaps().iter().for_each(|gap| self.to.exclude(x, *gap));
    }

    /// Notes that the enclosing Boolean expression is false unless `condition` holds.
    fn assume(&mut self, condition: Lit, defined: &mut Definedness) {
        if defined.required {
            self.to.require(condition);
        } else if !self.to.is_true(condition) {
            defined.conditions.push(condition);
        }
    }

    /// Only a global constraint's own decomposition can have got past validation.
    fn overflow(&mut self) {
        self.to.subexpressions().has_overflowed = true;
    }
}
