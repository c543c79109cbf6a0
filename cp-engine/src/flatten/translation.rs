//! Flattens a whole model, or all that it has gained since it was last flattened.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::builder::Builder;
use super::{Definedness, Flattener, Scope, Target};
use crate::accounts::Source;
use crate::flat::{Binding, Flat, Interface};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::propagation::Budget;
use crate::kernel::store::{Lit, View};
use crate::model::{AnyVar, Body, ErrorKind, Handle, Model, Origin, Slot, Tag};
use crate::params::Params;

/// When one constraint holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Guard {
    Always,
    Never,
    /// When the Boolean with this number is true.
    Switch(u32),
}

/// Which constraints hold.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Labels<'a> {
    /// Those under these labels are left out.
    Without(&'a [Arc<str>]),
    /// Each label gets a Boolean that turns its constraints on.
    Switchable,
    /// Each constraint has a guard of its own.
    Guarded(&'a [Guard]),
}

impl Labels<'_> {
    pub(super) fn is_always_on(self, place: usize, origin: &Origin) -> bool {
        match self {
            Labels::Without(left_out) => !left_out.iter().any(|label| origin.is_under(label)),
            Labels::Switchable => origin.label.is_none(),
            Labels::Guarded(guards) => guards[place] == Guard::Always,
        }
    }
}

/// How to flatten.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Request<'a> {
    pub labels: Labels<'a>,
    /// The named expressions and hidden Booleans that need views.
    pub variables: &'a [AnyVar],
    /// Whether to merge equal variables and comparisons.
    pub merges: bool,
    /// Whether alternatives between real constraints must not overlap, because all their boxes are to be listed.
    pub separates_reals: bool,
    /// Whether real constraints go to the simplex if they are all linear.
    pub relaxes_reals: bool,
    pub params: &'a Params,
}

impl Request<'_> {
    /// Every constraint, as it is written.
    pub const PLAIN: Request<'static> = Request {
        labels: Labels::Without(&[]),
        variables: &[],
        merges: false,
        separates_reals: false,
        relaxes_reals: false,
        params: &Params::DEFAULT,
    };
}

/// A flat model, with what is needed to add to it.
#[derive(Debug, Default)]
pub(crate) struct Translation {
    builder: Builder,
    scope: Scope,
    labels: BTreeMap<Arc<str>, Lit>,
    switches: BTreeMap<u32, Lit>,
    /// How many constraints it covers.
    constraints: usize,
    /// The last variable, named expression, constraint and objective that it covers, each with its tag.
    ends: [Option<(usize, Tag)>; 4],
}

fn tag_in(model: &Model, list: usize, index: usize) -> Option<Tag> {
    match list {
        0 => model.variables.get(index).map(|declared| declared.tag),
        1 => model.definitions.get(index).map(|definition| definition.tag),
        2 => model.constraints.get(index).map(|constraint| constraint.tag),
        _ => model.goals.get(index).map(|goal| goal.tag),
    }
}

fn keep_going(budget: &mut Budget, flat: &Flat) -> Option<()> {
    budget.hold(flat.bytes());
    budget.spend(32);
    (!budget.is_check_due() || !budget.is_spent()).then_some(())
}

/// The flat form of `model`, unless the budget runs out first.
pub(crate) fn flatten(model: &Model, request: Request, budget: &mut Budget) -> Result<Option<Flat>, ErrorKind> {
    let mut translation = Translation::default();
    Ok(translation.extend(model, request, budget)?.map(std::mem::take))
}

impl Translation {
    /// Whether `model` has all that it covers. A tag belongs to one line of growth, so the last of each list tells.
    pub fn is_start_of(&self, model: &Model) -> bool {
        let mut ends = self.ends.iter().enumerate();
        ends.all(|(list, end)| end.is_none_or(|(index, tag)| tag_in(model, list, index) == Some(tag)))
    }

    /// Adds all of `model` that it does not cover. It gives `None` if the budget runs out first.
    pub fn extend(
        &mut self,
        model: &Model,
        request: Request,
        budget: &mut Budget,
    ) -> Result<Option<&mut Flat>, ErrorKind> {
        let is_whole = self.add_all(model, request, budget).is_some();
        if self.builder.subexpressions().has_overflowed {
            return Err(ErrorKind::Overflow);
        }
        Ok(is_whole.then_some(&mut self.builder.flat))
    }

    fn add_all(&mut self, model: &Model, request: Request, budget: &mut Budget) -> Option<()> {
        let Translation { builder, scope, labels, switches, .. } = self;
        scope.bindings.resize(model.variables.len(), None);
        (scope.merges, scope.separates_reals) = (request.merges, request.separates_reals);
        scope.reals.rows = request.relaxes_reals.then(Vec::new);
        scope.aliases = if request.merges { model.find_aliases(self.constraints, request.labels) } else { Vec::new() };
        builder.small_domain = request.params.flatten_small_domain;
        let mut flattener = Flattener { to: builder, model, scope, params: request.params };
        for index in 0..model.variables.len() {
            keep_going(budget, &flattener.to.flat)?;
            flattener.binding(index);
        }
        for (index, definition) in model.definitions.iter().enumerate() {
            if definition.checkpoint && definition.uses > 0 && definition.summary.is_ok() {
                keep_going(budget, &flattener.to.flat)?;
                match &definition.body {
                    Body::Int(expr) => drop(flattener.named_int(index, expr, false)),
                    Body::Bool(expr) => drop(flattener.named_bool(index, expr)),
                    Body::Real(_) => {}
                }
            }
        }
        for (place, constraint) in model.constraints.iter().enumerate().skip(self.constraints) {
            keep_going(budget, &flattener.to.flat)?;
            let to = &mut *flattener.to;
            to.origin = Source::of_statement(place);
            let when = match (request.labels, &constraint.origin.label) {
                (Labels::Switchable, Some(label)) => *labels.entry(label.clone()).or_insert_with(|| to.new_bool()),
                (Labels::Guarded(guards), _) => match guards[place] {
                    Guard::Switch(number) => *switches.entry(number).or_insert_with(|| to.new_bool()),
                    guard => (guard == Guard::Always).into(),
                },
                _ => request.labels.is_always_on(place, &constraint.origin).into(),
            };
            flattener.scope.origin = to.origin;
            flattener.impose(when, &constraint.expr, true);
        }
        let mut interface = flattener.interface(request.variables);
        interface.costs.extend(flattener.finish_reals());
        builder.flat.interface = Interface {
            switches: switches.iter().map(|(number, on)| (*number, *on)).collect(),
            labels: labels.iter().map(|(label, on)| (label.clone(), *on)).collect(),
            ..interface
        };
        self.constraints = model.constraints.len();
        let lengths = [model.variables.len(), model.definitions.len(), model.constraints.len(), model.goals.len()];
        self.ends = std::array::from_fn(|list| {
            let last = lengths[list].checked_sub(1)?;
            Some((last, tag_in(model, list, last)?))
        });
        Some(())
    }
}

impl Flattener<'_, Builder> {
    fn interface(&mut self, requested: &[AnyVar]) -> Interface {
        let (variables, costs) = (&self.model.variables, self.costs());
        let handle = |index: usize| AnyVar(Handle::new(variables[index].tag, Slot::Declared(index)));
        let mut interface =
            Interface { costs, declared: (0..variables.len()).map(handle).collect(), ..Interface::default() };
        interface.bindings.reserve_exact(variables.len());
        for (index, declared) in variables.iter().enumerate() {
            let binding = if declared.hidden { self.binding(index) } else { Binding::Int(self.declared_view(index)) };
            interface.bindings.push(binding);
            interface.visible.extend((!declared.hidden).then(|| handle(index)));
        }
        for x in requested {
            match x.0.slot() {
                Slot::Declared(index) => interface.bindings[index] = Binding::Int(self.declared_view(index)),
                Slot::Defined(index) => drop(interface.named.insert(x.0, self.named_view(index))),
            }
        }
        interface
    }

    /// What to minimise: the weight of the violated soft constraints, if there are any, and then each objective's digits.
    fn costs(&mut self) -> Vec<View> {
        let (model, required) = (self.model, || Definedness::required_if(true));
        let mut sources = (model.constraints.len()..).map(Source::of_statement);
        let mut penalty = LinearSum::default();
        for (soft, source) in model.soft.iter().zip(&mut sources) {
            (self.to.origin, self.scope.origin) = (source, source);
            self.add_expr(&mut penalty, 1, &soft.cost(), &mut required());
        }
        self.to.origin = Source::SOLVER;
        let mut costs = Vec::from_iter((!model.soft.is_empty()).then(|| self.view_of(penalty)));
        for (goal, source) in model.goals.iter().zip(sources) {
            (self.to.origin, self.scope.origin) = (source, source);
            costs.extend(goal.digits().map(|digit| self.operand(digit, &mut required())));
        }
        (self.to.origin, self.scope.origin) = (Source::SOLVER, Source::SOLVER);
        costs
    }

    fn named_view(&mut self, index: usize) -> View {
        match &self.model.definitions[index].body {
            Body::Int(expr) => {
                let (sum, _) = self.named_int(index, expr, false);
                self.view_of(sum)
            }
            Body::Bool(expr) => {
                let lit = self.named_bool(index, expr);
                self.indicator(lit)
            }
            Body::Real(_) => unreachable!("a real is not a `Variable`"),
        }
    }
}
