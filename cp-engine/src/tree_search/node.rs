//! What the parts of a search can see and try.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::branching::History;
use super::decision::Subject;
use super::goals::Goals;
use super::{Decision, Objective, Operator, Stats};
use crate::arithmetic::IntRange;
use crate::fault::{Cause, Fault};
use crate::kernel::learning::culprit_levels;
use crate::kernel::propagation::{Engine, Halt};
use crate::kernel::store::{Bounds, Lit, Point, Role, Store, Var, View};
use crate::load::Loaded;
use crate::model::{AnyVar, Handle, Variable};
use crate::params::Params;
use crate::relaxation::Relaxation;

type Shown = HashMap<Var, (AnyVar, View)>;

/// What the other tree searches of a thread have done, and the memory of all the rest of the search.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Elsewhere {
    pub stats: Stats,
    pub bytes: usize,
}

/// The state of a search, as its parts see it. As a number, a Boolean is 0 or 1.
///
/// It does not have the variables of another model, nor a named expression that no part of the search has listed among
/// its `variables`. Using one stops the search with an [error](crate::Search::error); until then it reads as 0.
///
/// A monitor may meet a variable that presolve has eliminated. That keeps its first bounds, except at a solution.
pub struct Node {
    pub(crate) engine: Engine,
    pub(crate) loaded: Loaded,
    pub(crate) goals: Goals,
    pub(crate) history: History,
    pub(crate) relaxation: Option<Box<Relaxation>>,
    /// The value of each engine variable in the last solution, if any part of the search reads that.
    pub(crate) incumbent: Vec<i64>,
    /// The value of each declared variable in the last solution, if presolve has eliminated any.
    pub(crate) postsolved: Vec<i64>,
    pub(crate) is_at_solution: bool,
    /// The value of each engine variable, while a monitor is shown a solution that no tree search has found.
    pub(crate) visiting: Option<Vec<i64>>,
    pub(crate) stats: Stats,
    pub(crate) elsewhere: Elsewhere,
    pub(crate) rng: SmallRng,
    /// The Boolean that the search decides before all else, if there is one.
    pub(crate) scope_var: Option<Var>,
    /// The assumptions that ended the last run, if they are wanted.
    pub(crate) core: Option<Vec<Lit>>,
    pub(crate) fault: Fault,
    /// The model's variable for each engine variable that has one that is not hidden.
    names: OnceLock<Shown>,
}

impl Node {
    pub(crate) fn new(engine: Engine, loaded: Loaded, goals: Goals, seed: u64) -> Node {
        let (history, incumbent, stats, names) = Default::default();
        Node {
            engine,
            loaded,
            goals,
            history,
            relaxation: None,
            incumbent,
            postsolved: Vec::new(),
            is_at_solution: false,
            visiting: None,
            stats,
            elsewhere: Elsewhere::default(),
            rng: SmallRng::seed_from_u64(seed),
            scope_var: None,
            core: None,
            fault: Fault::default(),
            names,
        }
    }

    #[inline]
    pub(crate) fn view(&self, x: impl Variable) -> View {
        self.loaded.view(x.handle()).unwrap_or_else(|| self.stand_in(Cause::MissingVariable(x.handle())))
    }

    /// Stops the search, which lacks a variable.
    #[cold]
    fn stand_in(&self, cause: Cause) -> View {
        self.fault.note(cause);
        View::constant(0)
    }

    /// Reads `x` by its view, or else by its bounds.
    #[inline]
    fn read<T>(&self, x: impl Variable, kept: impl FnOnce(&Store, View) -> T, other: impl FnOnce(IntRange) -> T) -> T {
        match (self.loaded.view(x.handle()), &self.visiting) {
            (Some(view), None) => kept(&self.engine.store, view),
            (Some(view), Some(values)) => other(Point(values).range(view)),
            (None, _) => other(self.range_without_view(x.handle())),
        }
    }

    #[cold]
    fn range_without_view(&self, handle: Handle) -> IntRange {
        match self.loaded.eliminated(handle) {
            Some((index, _)) if self.is_at_solution => IntRange::point(self.postsolved[index]),
            Some((_, range)) => range,
            None => self.engine.store.range(self.stand_in(Cause::MissingVariable(handle))),
        }
    }

    /// The least value of `x`.
    #[inline]
    pub fn min(&self, x: impl Variable) -> i64 {
        self.read(x, Store::min, |range| range.lo)
    }

    /// The greatest value of `x`.
    #[inline]
    pub fn max(&self, x: impl Variable) -> i64 {
        self.read(x, Store::max, |range| range.hi)
    }

    /// The number of values of `x`.
    #[inline]
    pub fn size(&self, x: impl Variable) -> u64 {
        self.read(x, Store::size, IntRange::size)
    }

    /// The value of `x`, if it has only one.
    #[inline]
    pub fn value(&self, x: impl Variable) -> Option<i64> {
        self.read(x, Store::value, |range| range.is_point().then_some(range.lo))
    }

    /// Whether `x` can be `value`.
    pub fn contains(&self, x: impl Variable, value: i64) -> bool {
        self.read(
            x,
            |store, x| store.range(x).contains(value) && store.contains(x, value),
            |range| range.contains(value),
        )
    }

    /// The values of `x`, in increasing order.
    pub fn values(&self, x: impl Variable) -> impl Iterator<Item = i64> {
        let (view, range) = self.read(x, |_, view| (Some(view), IntRange::EMPTY), |range| (None, range));
        view.into_iter().flat_map(|view| self.engine.store.values(view)).chain(range.lo..=range.hi)
    }

    /// The value of `x` that is nearest to `target`. A tie goes to the lower.
    pub fn nearest(&self, x: impl Variable, target: i64) -> i64 {
        self.read(x, |store, x| store.nearest_value(x, target), |range| target.clamp(range.lo, range.hi))
    }

    /// A measure of how many constraints `x` is in.
    pub fn degree(&self, x: impl Variable) -> usize {
        self.read(x, |_, x| self.engine.degree(x.var()), |_| 0)
    }

    /// The value of `x` in the last solution, which is the best if there is an objective.
    pub fn last_solution(&self, x: impl Variable) -> Option<i64> {
        let kept = |_: &Store, x: View| self.incumbent.get(x.var().index()).map(|value| x.of_key(value * x.key.sign()));
        if self.visiting.is_some() {
            return self.value(x);
        }
        self.read(x, kept, |_| self.postsolved.get(self.loaded.eliminated(x.handle())?.0).copied())
    }

    /// The best value so far and the proven bound of the first objective.
    pub fn objective(&self) -> Option<Objective> {
        self.goals.objective()
    }

    /// The least cost of a solution below this node. The cost is the first objective, negated if that is maximised.
    pub fn least_cost(&self) -> Option<i64> {
        self.least_cost_or_rank().filter(|_| self.loaded.rank.is_none())
    }

    /// The same, also where the cost is the rank of a real one.
    pub(crate) fn least_cost_or_rank(&self) -> Option<i64> {
        self.loaded.costs.first().map(|cost| self.engine.store.min(*cost))
    }

    /// The number of decisions in force.
    pub fn depth(&self) -> usize {
        self.engine.store.level() as usize
    }

    /// The work of this thread so far.
    pub fn stats(&self) -> Stats {
        let mut stats = self.own_stats();
        stats.absorb(&self.elsewhere.stats);
        stats
    }

    pub(crate) fn params(&self) -> &Params {
        &self.engine.store.params
    }

    /// The work of its engine so far, in the units of a budget.
    #[inline]
    pub(crate) fn work(&self) -> u64 {
        self.engine.budget.work()
    }

    /// About the memory of the whole search.
    pub(crate) fn bytes(&self) -> usize {
        self.engine.bytes() + self.elsewhere.bytes
    }

    /// The work of this tree search alone.
    pub(crate) fn own_stats(&self) -> Stats {
        Stats {
            propagations: self.engine.propagations,
            variables: self.engine.store.var_count() as u64 - 1,
            propagators: self.engine.propagator_count() as u64,
            clauses: self.engine.clauses.permanent_count(),
            ..self.stats
        }
    }

    /// A number below `count` from the search's seeded generator, or 0 if `count` is 0.
    pub fn random(&mut self, count: u64) -> u64 {
        self.rng.random_range(0..count.max(1))
    }

    /// Puts `items` in a random order.
    pub fn shuffle<T>(&mut self, items: &mut [T]) {
        rand::seq::SliceRandom::shuffle(items, &mut self.rng);
    }

    /// Propagates `decision`, and tells whether it can hold. If so it stays, until the enclosing
    /// [`probe`](Node::probe) or the part that was called ends.
    pub fn assume(&mut self, decision: Decision) -> bool {
        self.try_decision(decision, |_, _| ()).is_ok()
    }

    /// As [`assume`](Node::assume). On failure it gives the [depths](Node::depth) of the earlier decisions that are to
    /// blame; with learning off it cannot tell, and gives none.
    ///
    /// # Errors
    /// If the decision cannot hold.
    pub fn assume_or_blame(&mut self, decision: Decision) -> Result<(), Vec<usize>> {
        let depth = self.depth();
        self.try_decision(decision, |engine, denied| {
            let mut facts = Vec::from_iter(denied.map(|lit| !lit));
            if !engine.store.is_learning() {
                return Vec::new();
            }
            if denied.is_none() {
                engine.explain_conflict(&mut facts);
            }
            culprit_levels(engine, facts)
                .into_iter()
                .map(|level| level as usize)
                .filter(|level| *level <= depth)
                .collect()
        })
    }

    /// On failure, `blame` sees the engine with the literal that was already false, or else in its conflict.
    fn try_decision<E>(
        &mut self,
        decision: Decision,
        blame: impl FnOnce(&mut Engine, Option<Lit>) -> E,
    ) -> Result<(), E> {
        let (lit, level) = (self.literal(decision), self.engine.store.level());
        if !self.engine.store.is_open(lit) {
            return if self.engine.store.is_true(lit) { Ok(()) } else { Err(blame(&mut self.engine, Some(lit))) };
        }
        self.engine.decide(lit);
        self.engine.propagate().map_err(|halt| {
            let blamed = blame(&mut self.engine, (halt == Halt::Stopped).then_some(Lit::FALSE));
            self.engine.backtrack(level);
            blamed
        })
    }

    /// Runs `look`, and then undoes all that it assumed.
    #[inline]
    pub fn probe<T>(&mut self, look: impl FnOnce(&mut Node) -> T) -> T {
        let level = self.engine.store.level();
        let seen = look(self);
        self.engine.backtrack(level);
        seen
    }

    #[inline]
    pub(crate) fn literal(&mut self, decision: Decision) -> Lit {
        let view = match decision.subject {
            Subject::Variable(handle) => self.view(AnyVar(handle)),
            Subject::Helper(var) if var.index() < self.engine.store.var_count() => var.into(),
            Subject::Helper(_) => self.stand_in(Cause::MissingHelper),
        };
        decision.literal(view, &mut self.engine.store)
    }

    pub(crate) fn shown(&self) -> &Shown {
        self.names.get_or_init(|| {
            self.loaded.visible.iter().rev().map(|x| (self.view(x).var(), (*x, self.view(x)))).collect()
        })
    }

    /// The engine, the variables that users can see, and those that turn constraints on.
    pub(crate) fn for_tracing(&mut self) -> (&mut Engine, &Shown, &BTreeMap<Var, u32>) {
        self.shown();
        (&mut self.engine, self.names.get().expect("it was just made"), &self.loaded.switches)
    }

    /// `lit` in terms of a variable of the model, if it is about one.
    pub(crate) fn describe(&self, lit: Lit) -> Decision {
        let names = self.shown();
        if let Role::Equals(owner, value) = self.engine.store.role(lit.key.var())
            && let Some(&(x, view)) = names.get(&owner)
        {
            let operator = if lit.key.is_negative() { Operator::Remove } else { Operator::Assign };
            return Decision::new(x, operator, view.of_key(value * view.key.sign()));
        }
        match names.get(&lit.key.var()) {
            Some(&(x, view)) if view.key == lit.key => Decision::at_least(x, view.of_key(lit.bound)),
            Some(&(x, view)) => Decision::at_most(x, view.of_key(-lit.bound)),
            None => Decision::of_lit(lit),
        }
    }

    /// Whether `lit` held in the last solution.
    pub(crate) fn held_last(&self, lit: Lit) -> bool {
        self.incumbent.get(lit.key.var().index()).is_some_and(|value| value * lit.key.sign() >= lit.bound)
    }
}
