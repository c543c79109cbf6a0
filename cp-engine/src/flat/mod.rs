//! The flat model: variables with domains, and a list of constraints on them with no nesting.
//!
//! It shares its literals and views with the kernel, so that a bound or an offset needs no variable here either. Its
//! variables are its own: loading gives each a view of an engine.

mod constraint;
mod domains;
mod linear_reals;
mod meaning;
mod postsolve;
mod print;

use std::sync::Arc;

pub(crate) use constraint::{Call, Constraint, ConstraintId, Function, Kind, Mapping, Predicate, Reals, Test};
pub(crate) use domains::Domains;
use fixedbitset::FixedBitSet;
pub(crate) use linear_reals::{LinearReals, RationalRow, RationalSum};
pub(crate) use postsolve::{Postsolve, Step};
use rustc_hash::FxHashMap;

use crate::accounts::Source;
use crate::arithmetic::IntRange;
use crate::kernel::store::{Bounds, Lit, Point, Var, View};
use crate::model::{AnyVar, Handle, Slot};

/// What a variable of the user's model is.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Binding {
    Int(View),
    /// A hidden Boolean gets a view only on request.
    Bool(Lit),
}

impl Binding {
    /// The value in a solution.
    #[inline]
    pub fn value(self, solution: &impl Bounds) -> i64 {
        match self {
            Binding::Int(view) => solution.min(view),
            Binding::Bool(lit) => solution.is_true(lit).into(),
        }
    }

    /// The facts that give it `value`.
    pub fn facts(self, value: i64) -> [Lit; 2] {
        match self {
            Binding::Int(x) => [x.at_least(value), x.at_most(value)],
            Binding::Bool(lit) => [lit.with_sign(value == 1); 2],
        }
    }

    pub fn var(self) -> Var {
        match self {
            Binding::Int(view) => view.var(),
            Binding::Bool(lit) => lit.key.var(),
        }
    }

    pub fn mapped(self, mapping: &mut impl Mapping) -> Binding {
        match self {
            Binding::Int(view) => Binding::Int(mapping.view(view)),
            Binding::Bool(lit) => Binding::Bool(mapping.lit(lit)),
        }
    }
}

/// Where the things that the user can name are.
#[derive(Clone, Debug, Default)]
pub(crate) struct Interface {
    /// The declared variables, and what each is.
    pub declared: Arc<[AnyVar]>,
    pub bindings: Vec<Binding>,
    /// Those that are not hidden.
    pub visible: Vec<AnyVar>,
    /// The named expressions that were requested.
    pub named: FxHashMap<Handle, View>,
    /// What to minimise, most important first.
    pub costs: Vec<View>,
    /// The Booleans that turn constraints on: by number for an explanation, and by label for a memory.
    pub switches: Vec<(u32, Lit)>,
    pub labels: Vec<(Arc<str>, Lit)>,
}

impl Interface {
    /// The variable behind a declared one, or behind a named expression that was requested.
    pub fn var_of(&self, x: AnyVar) -> Var {
        match x.0.slot() {
            Slot::Declared(index) => self.bindings[index].var(),
            Slot::Defined(_) => self.named[&x.0].var(),
        }
    }

    /// The view of one that was requested.
    pub fn view_of(&self, x: AnyVar) -> View {
        match x.0.slot() {
            Slot::Declared(index) => match self.bindings[index] {
                Binding::Int(view) => view,
                Binding::Bool(_) => unreachable!("a Boolean that was requested has a view"),
            },
            Slot::Defined(_) => self.named[&x.0],
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Flat {
    pub domains: Domains,
    /// For each variable but the zero: what it was made for.
    pub origins: Vec<Source>,
    /// The variables that presolve has substituted or eliminated. No constraint has them.
    pub removed: FixedBitSet,
    /// By id. Presolve leaves a gap where it drops one.
    pub constraints: Vec<Option<Constraint>>,
    /// The places of variables in all the constraints that were ever pushed.
    places: usize,
    /// By source: how often it has narrowed a domain. A profile counts these too.
    pub prunings: Vec<u32>,
    /// What made the domains fail.
    pub culprit: Option<Source>,
    pub interface: Interface,
    /// It is there if a declared variable was eliminated, or if [points are wanted](Flat::keep_points).
    pub postsolve: Option<Arc<Postsolve>>,
}

impl Flat {
    /// A new variable, or a constant if one will do. An empty range makes the model infeasible.
    pub fn new_int(&mut self, range: IntRange, origin: Source) -> View {
        if range.lo >= range.hi {
            self.domains.has_failed |= range.is_empty();
            return View::constant(if range.is_empty() { 0 } else { range.lo });
        }
        self.origins.push(origin);
        self.domains.push(range).into()
    }

    /// Makes `lit` true for the sake of `origin`, and tells whether a domain has changed.
    #[inline]
    pub fn require(&mut self, lit: Lit, origin: Source) -> bool {
        let below = IntRange::new(self.domains.lower(lit.key), lit.bound - 1);
        !below.is_empty() && self.exclude(lit.key.into(), below, origin)
    }

    /// The same for keeping `x` out of `gap`.
    pub fn exclude(&mut self, x: View, gap: IntRange, origin: Source) -> bool {
        let has_changed = self.domains.exclude(x, gap);
        if has_changed {
            self.prunings.resize(self.prunings.len().max(origin.0 as usize + 1), 0);
            self.prunings[origin.0 as usize] += 1;
        } else if self.domains.has_failed {
            self.culprit.get_or_insert(origin);
        }
        has_changed
    }

    pub fn push(&mut self, constraint: Constraint) -> ConstraintId {
        self.places += constraint.kind.len();
        self.constraints.push(Some(constraint));
        ConstraintId(self.constraints.len() as u32 - 1)
    }

    pub fn get(&self, id: ConstraintId) -> Option<&Constraint> {
        self.constraints[id.index()].as_ref()
    }

    pub fn iter(&self) -> impl Iterator<Item = (ConstraintId, &Constraint)> + Clone {
        (0..).zip(&self.constraints).filter_map(|(id, constraint)| Some((ConstraintId(id), constraint.as_ref()?)))
    }

    /// The variables that a search has to decide.
    pub fn open_variables(&self) -> impl Iterator<Item = Var> {
        self.domains.variables().filter(|var| self.is_open(*var))
    }

    pub fn is_open(&self, var: Var) -> bool {
        !self.removed.contains(var.index()) && self.domains.value(var.into()).is_none()
    }

    /// Has each engine that loads it, however it is presolved first, give a value for each of its variables at a solution.
    pub fn keep_points(&mut self) {
        let steps = self.postsolve.as_ref().map_or(Vec::new(), |earlier| earlier.steps().to_vec());
        self.postsolve = Some(Arc::new(Postsolve::new(steps, self)));
    }

    /// The value of each declared variable, given a solution for the open ones.
    pub fn solution(&self, point: &[i64]) -> Vec<i64> {
        debug_assert!(self.iter().all(|(_, constraint)| constraint.holds(&Point(point))));
        match &self.postsolve {
            Some(postsolve) => postsolve.solution(self.open_variables().map(|var| (var, point[var.index()]))),
            None => self.interface.bindings.iter().map(|binding| binding.value(&Point(point))).collect(),
        }
    }

    pub fn origin_of(&self, var: Var) -> Source {
        self.origins[var.index() - 1]
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        const PER_VARIABLE: usize = 80;
        const PER_PLACE: usize = 24;
        PER_VARIABLE * self.domains.len()
            + size_of::<Constraint>() * self.constraints.capacity()
            + PER_PLACE * self.places
    }

    /// The number of variables, and of their places in constraints.
    pub fn size(&self) -> usize {
        self.domains.len() + self.iter().map(|(_, constraint)| constraint.kind.len()).sum::<usize>()
    }
}
