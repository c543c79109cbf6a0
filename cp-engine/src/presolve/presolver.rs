//! The state of presolve, and the edits that rules make through it.

use std::collections::VecDeque;
use std::sync::Arc;
use std::time::Instant;

use fixedbitset::FixedBitSet;

use super::rules::count;
use super::{Keeps, KnownSolution, PresolveSummary, Rule, Scope};
use crate::accounts::Source;
use crate::arithmetic::{IntRange, Relation};
use crate::flat::{Binding, Constraint, ConstraintId, Flat, Kind, Mapping, Postsolve, Step};
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::propagation::Budget;
use crate::kernel::store::{Bounds, Key, Lit, Var, View};
use crate::params::Params;

/// What others need of a variable.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Access {
    #[default]
    Nothing,
    /// A view, and all its values.
    View,
    /// The variable itself.
    Itself,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Variable {
    pub access: Access,
    pub is_cost: bool,
    /// At least its greatest coefficient or scale, unless that is beyond this type.
    pub magnitude: u32,
    pub substitute: Option<View>,
    changes: u32,
    /// The constraints that have it, and some that had it.
    pub readers: Vec<ConstraintId>,
}

pub(super) struct Presolver<'a> {
    pub flat: &'a mut Flat,
    pub params: &'a Params,
    pub budget: Budget,
    /// What new constraints and variables are charged to.
    pub origin: Source,
    pub variables: Vec<Variable>,
    pub steps: Vec<Step>,
    keeps: Keeps,
    /// The constraints to look at again: the short ones, and the long ones.
    queues: [VecDeque<ConstraintId>; 2],
    queued: FixedBitSet,
    /// The work that a pass gets, and the work at which this one ends.
    pub allowance: u64,
    pass_end: u64,
    /// By rule: how often it has applied, and the total of those when its pass last began.
    counts: [u64; Rule::ALL.len()],
    ran_at: [Option<u64>; Rule::ALL.len()],
    total: u64,
    /// How often a variable has changed in a way that its constraints are told of.
    pub changes: u64,
    /// With the rules that have applied since it was last checked.
    known: Option<(&'a mut KnownSolution, Vec<Rule>)>,
    before: (usize, usize),
    started: Instant,
}

impl Bounds for Presolver<'_> {
    #[inline]
    fn lower(&self, key: Key) -> i64 {
        self.flat.domains.lower(key)
    }
}

/// The schedule.
impl<'a> Presolver<'a> {
    pub fn new(
        flat: &'a mut Flat,
        scope: Scope,
        params: &'a Params,
        budget: Budget,
        known: Option<&'a mut KnownSolution>,
    ) -> Presolver<'a> {
        let (started, size) = (Instant::now(), flat.size() as u64);
        let access = if scope.may_grow { Access::Itself } else { Access::Nothing };
        let mut variables = vec![Variable { access, magnitude: 1, ..Variable::default() }; flat.domains.len()];
        let interface = &flat.interface;
        let views = interface.bindings.iter().filter_map(|it| if let Binding::Int(x) = it { Some(x) } else { None });
        for x in views.chain(interface.named.values()).chain(&interface.costs) {
            variables[x.var().index()].magnitude = variables[x.var().index()].magnitude.max(x.scale);
        }
        interface.costs.iter().for_each(|cost| variables[cost.var().index()].is_cost = true);
        let seen = scope.seen.iter().map(|x| interface.var_of(*x)).chain(interface.named.values().map(|x| x.var()));
        seen.for_each(|var| variables[var.index()].access = access.max(Access::View));
        let switches = interface.switches.iter().map(|it| it.1).chain(interface.labels.iter().map(|it| it.1));
        switches.for_each(|on| variables[on.key.var().index()].access = Access::Itself);
        let allowance = params.presolve_pass_work.saturating_mul(size).min(params.presolve_most_work / 4);
        let most_work = budget.work() + params.presolve_most_work + params.presolve_pass_work * size;
        let mut presolver = Presolver {
            before: count(flat),
            queued: FixedBitSet::with_capacity(flat.constraints.len()),
            // A model that has been presolved before goes back through both lists.
            steps: flat.postsolve.as_ref().map_or(Vec::new(), |earlier| earlier.steps().to_vec()),
            flat,
            params,
            budget: budget.with_most_work(Some(most_work)),
            origin: Source::SOLVER,
            variables,
            keeps: scope.keeps,
            queues: Default::default(),
            allowance: allowance.max(params.presolve_least_work),
            pass_end: u64::MAX,
            counts: [0; Rule::ALL.len()],
            ran_at: [None; Rule::ALL.len()],
            total: 0,
            changes: 0,
            known: known.map(|known| (known, Vec::new())),
            started,
        };
        // If this stops half way, so does all that follows.
        (0..presolver.flat.constraints.len() as u32).try_for_each(|id| {
            presolver.index(ConstraintId(id));
            presolver.spend(8)
        });
        presolver.settle();
        presolver
    }

    pub fn is_on(&self, rule: Rule) -> bool {
        rule.keeps() <= self.keeps && rule.is_on(self.params)
    }

    /// Runs the pass of each of `rules`, unless little has changed since it last ran. It tells whether any applied.
    pub fn run(&mut self, rules: &[Rule]) -> bool {
        let before = self.total;
        for &rule in rules {
            let least = 1 + self.before.1 as u64 / self.params.presolve_constraints_per_change;
            let is_due = self.ran_at[rule as usize].is_none_or(|total| self.total - total >= least);
            if self.is_on(rule) && is_due && self.spend(1).is_some() {
                (self.ran_at[rule as usize], self.pass_end) = (Some(self.total), self.budget.work() + self.allowance);
                self.origin = Source::SOLVER;
                rule.pass().and_then(|pass| pass(self));
                self.pass_end = u64::MAX;
                self.check_known();
                self.settle();
            }
        }
        self.total > before
    }

    pub fn repeat(&mut self, rules: &[Rule]) {
        (0..self.params.presolve_rounds).all(|_| self.run(rules));
    }

    /// Counts work, and gives `None` if there is to be no more.
    #[inline]
    pub fn spend(&mut self, work: usize) -> Option<()> {
        let budget = &mut self.budget;
        budget.spend(work as u64);
        let is_over = budget.work() > self.pass_end || (budget.is_check_due() && budget.is_spent());
        (!is_over && !self.flat.domains.has_failed).then_some(())
    }

    /// Notes that `rule` has applied.
    pub fn note(&mut self, rule: Rule) {
        self.counts[rule as usize] += 1;
        self.total += 1;
        self.known.iter_mut().filter(|known| !known.1.contains(&rule)).for_each(|known| known.1.push(rule));
    }

    /// Whether the search is so small that a dear pass would take longer.
    pub fn is_tiny(&self) -> bool {
        let mut bits = 0;
        self.flat.open_variables().all(|var| {
            bits += u64::from(self.flat.domains.size(var.into()).next_power_of_two().ilog2());
            bits < self.params.presolve_tiny_bits
        })
    }

    /// Has the known solution, if there is one, follow what has been done.
    pub fn check_known(&mut self) {
        let Some((known, rules)) = self.known.take() else { return };
        // It can only be judged on constraints that have no substituted variables.
        self.rewrite_queued();
        let keeps = rules.iter().map(|rule| rule.keeps()).max().unwrap_or(Keeps::AllSolutions);
        let mut views: Vec<_> = (0..self.variables.len() as u32).map(|var| Some(self.view(Var(var).into()))).collect();
        views.iter_mut().for_each(|view| _ = view.take_if(|view| self.flat.removed.contains(view.var().index())));
        let is_kept = |var: Var| {
            let Variable { access, is_cost, .. } = self.variables[var.index()];
            keeps == Keeps::AllSolutions || access > Access::Nothing || is_cost
        };
        let names: Vec<_> = rules.iter().map(|rule| rule.name()).collect();
        assert!(
            known.follow(self.flat, &views, is_kept),
            "presolve has lost the known solution, by the rules {names:?}"
        );
        self.known = Some((known, Vec::new()));
    }

    fn rewrite_queued(&mut self) {
        let queued: Vec<usize> = self.queued.ones().collect();
        queued.into_iter().for_each(|id| self.rewrite_on_substitutes(ConstraintId(id as u32)));
    }

    pub fn finish(mut self) -> PresolveSummary {
        self.rewrite_queued();
        let mut interface = std::mem::take(&mut self.flat.interface);
        interface.bindings.iter_mut().for_each(|binding| *binding = binding.mapped(&mut self));
        interface.named.values_mut().chain(&mut interface.costs).for_each(|x| *x = self.view(*x));
        let (flat, steps) = (self.flat, self.steps);
        flat.interface = interface;
        let is_removed = |binding: &Binding| flat.removed.contains(binding.var().index());
        if flat.postsolve.is_some() || flat.interface.bindings.iter().any(is_removed) {
            flat.postsolve = Some(Arc::new(Postsolve::new(steps, flat)));
        }
        let (after, applied) = (count(flat), Rule::ALL.iter().zip(self.counts).filter(|(_, count)| *count > 0));
        PresolveSummary {
            variables: [self.before.0, after.0],
            constraints: [self.before.1, after.1],
            rules: applied.map(|(rule, count)| (rule.name(), count)).collect(),
            time: self.started.elapsed(),
            work: self.budget.work(),
        }
    }
}

/// Constraints.
impl Presolver<'_> {
    /// Tells the variables of a new or rewritten constraint of it, and queues it.
    pub fn index(&mut self, id: ConstraintId) {
        let Some(constraint) = self.flat.get(id) else { return };
        constraint.each_use(|var, size| {
            let variable = &mut self.variables[var.index()];
            variable.magnitude = variable.magnitude.max(size.try_into().unwrap_or(u32::MAX));
            if variable.readers.last() != Some(&id) {
                variable.readers.push(id);
            }
        });
        self.queue(id);
    }

    pub fn queue(&mut self, id: ConstraintId) {
        if let Some(constraint) = self.flat.get(id).filter(|_| !self.queued.contains(id.index())) {
            self.queued.grow_and_insert(id.index());
            self.queues[usize::from(constraint.kind.len() > self.params.presolve_short_length)].push_back(id);
        }
    }

    pub fn next_queued(&mut self) -> Option<ConstraintId> {
        let id = self.queues.iter_mut().find_map(VecDeque::pop_front)?;
        self.queued.remove(id.index());
        Some(id)
    }

    /// The constraint, if it is there and nothing about it has changed since it was simplified.
    pub fn settled(&self, id: ConstraintId) -> Option<&Constraint> {
        self.flat.get(id).filter(|_| !self.queued.contains(id.index()))
    }

    pub fn ids(&self) -> impl DoubleEndedIterator<Item = ConstraintId> + use<> {
        (0..self.flat.constraints.len() as u32).map(ConstraintId)
    }

    /// The row of a settled equation that always holds.
    pub fn equation(&self, id: ConstraintId) -> Option<&LinearSum> {
        match self.settled(id)? {
            Constraint { kind: Kind::Linear(sum, Relation::Eq), guard: Lit::TRUE, .. } => Some(sum),
            _ => None,
        }
    }

    /// The constraints that have `var`, in order. Of those that are not clauses or rows, some may no longer have it.
    pub fn uses(&mut self, var: Var) -> &[ConstraintId] {
        let mut readers = std::mem::take(&mut self.variables[var.index()].readers);
        self.budget.spend(4 * readers.len() as u64);
        readers.sort_unstable();
        readers.dedup();
        readers.retain(|id| match self.settled(*id) {
            Some(Constraint { kind: Kind::Linear(sum, _), guard, .. }) => {
                guard.key.var() == var || sum.coefficient(var) != 0
            }
            Some(Constraint { kind: Kind::Clause(lits), .. }) => {
                lits.binary_search_by_key(&var, |lit| lit.key.var()).is_ok()
            }
            _ => self.flat.get(*id).is_some(),
        });
        self.variables[var.index()].readers = readers;
        &self.variables[var.index()].readers
    }

    /// Makes `id` the origin of what is added next.
    pub fn focus(&mut self, id: ConstraintId) {
        self.origin = self.flat.get(id).map_or(Source::SOLVER, |constraint| constraint.origin);
    }

    pub fn add(&mut self, kind: Kind) {
        let id = self.flat.push(Constraint { kind, guard: Lit::TRUE, origin: self.origin });
        self.index(id);
    }

    pub fn remove(&mut self, id: ConstraintId) -> Option<Constraint> {
        self.focus(id);
        self.flat.constraints[id.index()].take()
    }

    /// Gives a constraint another body, under the same guard.
    pub fn rewrite(&mut self, id: ConstraintId, kind: Kind) {
        self.flat.constraints[id.index()].as_mut().expect("it is there").kind = kind;
        self.index(id);
    }
}

/// Variables.
impl Presolver<'_> {
    pub fn new_int(&mut self, range: IntRange) -> View {
        let x = self.flat.new_int(range, self.origin);
        self.variables.resize(self.flat.domains.len(), Variable { magnitude: 1, ..Variable::default() });
        x
    }

    /// A new Boolean that says `x == value`.
    pub fn equals(&mut self, x: View, value: i64) -> Lit {
        let holds = self.new_int(IntRange::new(0, 1)).at_least(1);
        self.add(Kind::Equality { holds, x, value });
        holds
    }

    /// Whether nothing but constraints needs `var`.
    pub fn is_private(&self, var: Var) -> bool {
        let Variable { access, is_cost, .. } = self.variables[var.index()];
        access == Access::Nothing && !is_cost && self.flat.is_open(var)
    }

    /// Removes a variable that no constraint has any more.
    pub fn eliminate(&mut self, var: Var, step: Step) {
        self.flat.removed.grow_and_insert(var.index());
        self.steps.push(step);
    }

    /// Makes `lit` true, and tells whether a domain has changed.
    pub fn require(&mut self, lit: Lit) -> bool {
        let lit = self.lit(lit);
        self.flat.require(lit, self.origin) && self.wake(lit.key.var())
    }

    pub fn restrict(&mut self, x: View, range: IntRange) -> bool {
        self.require(x.at_least(range.lo)) | self.require(x.at_most(range.hi))
    }

    pub fn exclude(&mut self, x: View, gap: IntRange) -> bool {
        let x = self.view(x);
        self.flat.exclude(x, gap, self.origin) && self.wake(x.var())
    }

    /// Queues the readers of a variable that has changed. One that creeps is left to the search, which finds cycles.
    fn wake(&mut self, var: Var) -> bool {
        let is_decisive = self.upper(var.key()) - self.lower(var.key()) <= 1;
        let variable = &mut self.variables[var.index()];
        variable.changes = variable.changes.saturating_add(1);
        if is_decisive || u64::from(variable.changes) <= self.params.presolve_most_changes {
            let readers = std::mem::take(&mut variable.readers);
            self.changes += 1;
            self.budget.spend(readers.len() as u64);
            readers.iter().for_each(|id| self.queue(*id));
            if self.value(var.into()).is_none() {
                self.variables[var.index()].readers = readers;
            }
        }
        true
    }
}
