//! Loads a flat model into an engine: its variables, and the clauses and propagators of each constraint.

mod checker;
mod custom;
mod deferred;
mod global;
mod loaded;
mod lowering;

pub use custom::{Setup, Unexplained, custom};
pub(crate) use deferred::Deferred;
pub(crate) use global::{Derived, derived, global_of, meaning};
pub use global::{Global, global};
pub(crate) use loaded::{Loaded, LoadedReals};
pub use lowering::Lowering;
use rustc_hash::FxHashMap;

use crate::accounts::Source;
use crate::arithmetic::IntRange;
use crate::flat::{Binding, Constraint, Flat, Function, Kind, Mapping, Reals};
use crate::flatten::{Subexpressions, Target};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Bounds, Lit, Role, Store, Var, View};
use crate::model::ErrorKind;
use crate::real::functions::Link;
use crate::relaxation::Linearisation;

/// What the variables of a flat model are in one engine. It lets more of that model be loaded later.
#[derive(Debug, Default)]
pub(crate) struct Image {
    views: Vec<Option<View>>,
    subexpressions: Subexpressions,
    /// Whether it gathers the linear form of what it loads.
    linearises: bool,
}

struct Loader<'a> {
    to: Lowering<'a>,
    flat: &'a Flat,
    views: &'a mut Vec<Option<View>>,
    /// The Booleans `x == k` that are to be the engine's own.
    equalities: FxHashMap<Var, (Lit, View, i64)>,
    reals: Option<LoadedReals>,
}

impl Image {
    pub fn linearising(linearises: bool) -> Image {
        Image { linearises, ..Image::default() }
    }

    /// The view of an open variable of the flat model.
    pub fn view(&self, var: Var) -> Option<View> {
        self.views[var.index()]
    }

    /// Gives `flat`, which it has loaded, the domains at the root of `store`.
    pub fn narrow(&self, flat: &mut Flat, store: &Store) {
        let open: Vec<(Var, View)> = flat.open_variables().filter_map(|var| Some((var, self.view(var)?))).collect();
        // A proved bound on a cost would only be one more dense row, unless it settles that cost and the next one counts.
        let (costs, own) = (&flat.interface.costs, |cost: &View| self.view(cost.var()).map(|x| store.root_range(x)));
        let settled = costs.iter().take_while(|cost| own(cost).is_none_or(IntRange::is_point)).count();
        let minimised = costs.get(settled).or(costs.last()).map(|cost| cost.key);
        flat.prunings.clear();
        for (var, x) in open {
            let range = store.root_range(x);
            for fact in [var.key().at_least(range.lo), var.key().at_most(range.hi)] {
                flat.require(if Some(fact.key) == minimised { Lit::TRUE } else { fact }, Source::SOLVER);
            }
            for (value, equals) in store.booleans_within(x.var(), store.root_range(x.var().into())) {
                if store.root_lower((!equals).key) >= (!equals).bound {
                    flat.exclude(var.into(), IntRange::point(x.of_key(value * x.key.sign())), Source::SOLVER);
                }
            }
        }
    }

    /// Loads all of `flat`. It gives `None` if the engine's budget runs out first.
    pub fn load(&mut self, flat: &Flat, engine: &mut Engine) -> Result<Option<Loaded>, ErrorKind> {
        self.load_only(flat, engine, |_| true)
    }

    /// The same, with only the constraints that are `wanted`.
    pub fn load_only(
        &mut self,
        flat: &Flat,
        engine: &mut Engine,
        wanted: impl Fn(&Constraint) -> bool,
    ) -> Result<Option<Loaded>, ErrorKind> {
        let constraints = flat.constraints.iter().flatten().filter(|constraint| wanted(constraint));
        self.load_with(flat, Plan::of(flat, constraints.clone()), constraints.cloned(), engine)
    }

    /// The same as [`load`](Image::load), but it frees each constraint as it goes, and leaves none in `flat`.
    pub fn drain(&mut self, flat: &mut Flat, engine: &mut Engine) -> Result<Option<Loaded>, ErrorKind> {
        let plan = Plan::of(flat, flat.constraints.iter().flatten());
        let constraints = std::mem::take(&mut flat.constraints);
        let loaded = self.load_with(flat, plan, constraints.into_iter().flatten(), engine);
        flat.prunings.clear();
        loaded
    }

    fn load_with(
        &mut self,
        flat: &Flat,
        Plan { equalities, results, has_linear_reals }: Plan,
        constraints: impl Iterator<Item = Constraint>,
        engine: &mut Engine,
    ) -> Result<Option<Loaded>, ErrorKind> {
        self.views.resize(flat.domains.len(), None);
        let linearisation = (self.linearises || has_linear_reals).then(Box::<Linearisation>::default);
        let to = Lowering { engine, subexpressions: &mut self.subexpressions, deferred: Vec::new(), linearisation };
        let mut loader = Loader { to, flat, views: &mut self.views, equalities, reals: None };
        let loaded = loader.load(&results, constraints);
        if self.subexpressions.has_overflowed { Err(ErrorKind::Overflow) } else { Ok(loaded) }
    }
}

/// What must be known before the first constraint: above all, the variables that need none of their own in the engine.
#[derive(Default)]
struct Plan {
    equalities: FxHashMap<Var, (Lit, View, i64)>,
    /// The results of functions that make their own, in order.
    results: Vec<Var>,
    /// Such reals have no propagator, and need the relaxation.
    has_linear_reals: bool,
}

impl Plan {
    fn of<'a>(flat: &Flat, constraints: impl Iterator<Item = &'a Constraint>) -> Plan {
        let mut plan = Plan::default();
        for constraint in constraints {
            match &constraint.kind {
                &Kind::Equality { holds, x, value } => {
                    let range = flat.domains.range(holds.key.var().into());
                    if (range.lo, range.hi) == (0, 1) {
                        plan.equalities.entry(holds.key.var()).or_insert((holds, x, value));
                    }
                }
                Kind::Function(call) if matches!(call.function, Function::Derived(_)) => {
                    plan.results.push(call.result.var())
                }
                Kind::Reals(reals) => plan.has_linear_reals = reals.linear.is_some(),
                _ => {}
            }
        }
        plan.results.sort_unstable();
        plan
    }
}

impl Loader<'_> {
    fn keep_going(&mut self, work: usize) -> Option<()> {
        let (bytes, budget) = (self.to.engine.bytes(), &mut self.to.engine.budget);
        budget.hold(bytes);
        budget.spend(work as u64);
        (!budget.is_check_due() || !budget.is_spent()).then_some(())
    }

    fn load(&mut self, results: &[Var], constraints: impl Iterator<Item = Constraint>) -> Option<Loaded> {
        let flat = self.flat;
        self.to.engine.credit(&flat.prunings);
        self.to.engine.post_for(flat.culprit.unwrap_or(Source::SOLVER));
        self.to.engine.require((!flat.domains.has_failed).into());
        self.to.engine.post_for(Source::SOLVER);
        // An explanation needs a variable for each switch, even one that is known to be off.
        for (_, switch) in &flat.interface.switches {
            self.views[switch.key.var().index()] = Some(self.to.engine.new_bool().key.into());
        }
        for var in flat.domains.variables() {
            self.keep_going(32)?;
            if self.views[var.index()].is_some() {
                self.narrow(var, false);
            } else if flat.is_open(var) && !self.equalities.contains_key(&var) && results.binary_search(&var).is_err() {
                self.declare(var);
            }
        }
        self.expect_equalities();
        for constraint in constraints.take_while(|_| !flat.domains.has_failed) {
            self.keep_going(32 + 4 * constraint.kind.len())?;
            self.post(constraint);
        }
        self.to.engine.post_for(Source::SOLVER);
        for var in flat.open_variables() {
            self.view(var.into());
            self.narrow(var, true);
        }
        let loaded = self.interface();
        self.to.post_deferred(&loaded.costs);
        self.to.engine.post_for(Source::LEARNED);
        let (common_variables, linearisation) = (self.to.store().var_count(), self.to.linearisation.take());
        Some(Loaded { common_variables, linearisation, ..loaded })
    }

    fn declare(&mut self, var: Var) -> View {
        let source = self.to.engine.source();
        self.to.engine.post_for(self.flat.origin_of(var));
        let view = *self.views[var.index()].insert(self.to.engine.new_int(self.flat.domains.range(var.into())));
        self.to.engine.post_for(source);
        self.narrow(var, false);
        view
    }

    /// Gives the engine the domain of `var`. A few gaps in a large domain wait until `at_last`: they would make it
    /// sparse, before a propagator can ask for a literal for each value.
    fn narrow(&mut self, var: Var, at_last: bool) {
        let (domain, Some(view)) = (self.flat.domains.of(var), self.views[var.index()]) else { return };
        self.to.engine.restrict(view, domain.range);
        let width = domain.range.hi.abs_diff(domain.range.lo);
        if !domain.gaps().is_empty() && (at_last || width < 64 || 2 * domain.size() < width) {
            for gap in domain.gaps() {
                if self.to.store().values_within(view, *gap).next().is_some() {
                    self.to.engine.exclude(view, *gap);
                }
            }
        }
    }

    /// A variable that needs a Boolean for most of its values gets them in one block.
    fn expect_equalities(&mut self) {
        let mut owners: Vec<Var> = self.equalities.values().map(|(_, x, _)| x.var()).collect();
        owners.sort_unstable();
        for same in owners.chunk_by(|a, b| a == b) {
            let view = self.views[same[0].index()].filter(|view| 2 * same.len() as u64 >= self.to.store().size(*view));
            view.into_iter().for_each(|view| self.to.engine.expect_holes(view));
        }
    }

    /// The engine's own Boolean for `var`, if that stands for `x == k`.
    fn equality(&mut self, var: Var) -> Option<View> {
        let (holds, x, value) = self.equalities.remove(&var)?;
        let x = self.view(x);
        let equals = self.to.engine.equals(x, value).with_sign(!holds.key.is_negative());
        let is_own = matches!(self.to.store().role(equals.key.var()), Role::Equals(..));
        is_own.then(|| *self.views[var.index()].get_or_insert(View::from(equals.key).plus(1 - equals.bound)))
    }

    fn post(&mut self, mut constraint: Constraint) {
        self.to.engine.post_for(constraint.origin);
        if !matches!(constraint.kind, Kind::Clause(_)) {
            self.to.engine.places += constraint.kind.len();
        }
        if let Kind::Function(call) = &constraint.kind
            && let Function::Derived(function) = &call.function
        {
            let operands: Vec<View> = call.operands.iter().map(|x| self.view(*x)).collect();
            let (value, var) = (self.to.derive(&**function, &operands), call.result.var());
            let is_plain = call.result == var.into() && value.scale == 1 && value.offset == 0;
            if is_plain && self.flat.is_open(var) && self.views[var.index()].is_none() {
                self.views[var.index()] = Some(value);
                return self.narrow(var, false);
            }
            let result = self.view(call.result);
            return self.to.equate(value, result);
        }
        constraint.map(self);
        match constraint.kind {
            Kind::Reals(reals) => self.post_reals(*reals),
            kind => self.to.add(constraint.guard, kind),
        }
    }

    fn post_reals(&mut self, Reals { mut system, domains, guards, integers, atoms, linear }: Reals) {
        let link = Link::new(self.to.engine, &domains, guards, integers);
        match &linear {
            None => link.post(&system, self.to.engine),
            // With no integer to choose, the one leaf is the whole problem.
            Some(linear) if self.flat.open_variables().count() == linear.cost.iter().count() => {
                self.to.linearisation = None
            }
            Some(linear) => match link.implied_bounds(&mut system, self.to.store()) {
                Some(bounds) => self.to.relax(|lp| lp.reals(linear, &link.guards, &bounds, &link.integers)),
                None => self.to.engine.require(Lit::FALSE),
            },
        }
        self.reals = Some(LoadedReals { system, link, atoms, linear });
    }

    fn interface(&mut self) -> Loaded {
        let (flat, interface) = (self.flat, &self.flat.interface);
        let is_kept = |binding: &Binding| !flat.removed.contains(binding.var().index());
        let mut visible = interface.visible.clone();
        visible.retain(|x| is_kept(&interface.bindings[x.0.index()]));
        let open = || flat.open_variables().filter_map(|var| Some((var, self.views[var.index()]?))).collect();
        let switch = |(number, on): &(u32, Lit)| Some((self.views[on.key.var().index()]?.var(), *number));
        let has_rank = |reals: &&LoadedReals| reals.linear.as_ref().is_some_and(|linear| linear.cost.is_some());
        let rank = self.reals.as_ref().filter(has_rank).and_then(|reals| reals.link.integers.last().copied());
        Loaded {
            postsolve: flat.postsolve.clone().map(|postsolve| (postsolve, open())),
            switches: interface.switches.iter().filter_map(switch).collect(),
            bindings: interface.bindings.iter().map(|it| is_kept(it).then(|| it.mapped(self))).collect(),
            visible,
            costs: interface.costs.iter().map(|cost| self.view(*cost)).collect(),
            common_variables: 0,
            labels: interface.labels.iter().map(|(label, on)| (label.clone(), self.lit(*on))).collect(),
            reals: self.reals.take(),
            linearisation: None,
            rank,
            declared: interface.declared.clone(),
            named: interface.named.iter().map(|(handle, view)| (*handle, self.view(*view))).collect(),
        }
    }
}

impl Mapping for Loader<'_> {
    #[inline]
    fn view(&mut self, x: View) -> View {
        if let Some(value) = self.flat.domains.value(x) {
            return View::constant(value);
        }
        let var = x.var();
        let known = self.views[var.index()].or_else(|| self.equality(var)).or(self.views[var.index()]);
        x.through(known.unwrap_or_else(|| self.declare(var)))
    }
}
