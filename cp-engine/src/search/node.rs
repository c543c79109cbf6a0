//! What the parts of a search can see and try.

use std::collections::{BTreeMap, HashMap};
use std::sync::OnceLock;

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::branching::History;
use super::decision::Subject;
use super::goals::Goals;
use super::{Decision, Objective, Operator, Stats};
use crate::learning::culprit_levels;
use crate::model::{AnyVar, Lowered, Variable};
use crate::propagation::{Engine, Halt};
use crate::store::{Lit, Role, Var, View};

type Shown = HashMap<Var, (AnyVar, View)>;

/// The state of a search, as its parts see it. As a number, a Boolean is 0 or 1.
///
/// # Panics
///
/// Its methods panic on a variable of another model, and on a named expression that no part of the search has listed
/// among its `variables`.
pub struct Node {
    pub(super) engine: Engine,
    pub(super) lowered: Lowered,
    pub(super) goals: Goals,
    pub(super) history: History,
    /// The value of each engine variable in the last solution, if any part of the search reads that.
    pub(super) incumbent: Vec<i64>,
    pub(super) stats: Stats,
    pub(super) rng: SmallRng,
    /// The Boolean that the search decides before all else, if there is one.
    pub(super) scope_var: Option<Var>,
    /// The assumptions that ended the last run, if they are wanted.
    pub(super) core: Option<Vec<Lit>>,
    /// The model's variable for each engine variable that has one that is not hidden.
    names: OnceLock<Shown>,
}

impl Node {
    pub(super) fn new(engine: Engine, lowered: Lowered, goals: Goals, seed: u64) -> Node {
        let (history, incumbent, stats, names) = Default::default();
        Node {
            engine,
            lowered,
            goals,
            history,
            incumbent,
            stats,
            rng: SmallRng::seed_from_u64(seed),
            scope_var: None,
            core: None,
            names,
        }
    }

    #[inline]
    #[track_caller]
    pub(super) fn view(&self, x: impl Variable) -> View {
        self.lowered.view(x.handle()).expect("a variable is of another model, or is not listed by a part of the search")
    }

    /// The least value of `x`.
    #[inline]
    pub fn min(&self, x: impl Variable) -> i64 {
        self.engine.store.min(self.view(x))
    }

    /// The greatest value of `x`.
    #[inline]
    pub fn max(&self, x: impl Variable) -> i64 {
        self.engine.store.max(self.view(x))
    }

    /// The number of values of `x`.
    #[inline]
    pub fn size(&self, x: impl Variable) -> u64 {
        self.engine.store.size(self.view(x))
    }

    /// The value of `x`, if it has only one.
    #[inline]
    pub fn value(&self, x: impl Variable) -> Option<i64> {
        self.engine.store.value(self.view(x))
    }

    /// Whether `x` can be `value`.
    pub fn contains(&self, x: impl Variable, value: i64) -> bool {
        self.engine.store.range(self.view(x)).contains(value) && self.engine.store.contains(self.view(x), value)
    }

    /// The values of `x`, in increasing order.
    pub fn values(&self, x: impl Variable) -> impl Iterator<Item = i64> {
        self.engine.store.values(self.view(x))
    }

    /// The value of `x` that is nearest to `target`. A tie goes to the lower.
    pub fn nearest(&self, x: impl Variable, target: i64) -> i64 {
        self.engine.store.nearest_value(self.view(x), target)
    }

    /// A measure of how many constraints `x` is in.
    pub fn degree(&self, x: impl Variable) -> usize {
        self.engine.degree(self.view(x).var())
    }

    /// The value of `x` in the last solution, which is the best if there is an objective.
    pub fn last_solution(&self, x: impl Variable) -> Option<i64> {
        let view = self.view(x);
        self.incumbent.get(view.var().index()).map(|value| view.of_key(value * view.key.sign()))
    }

    /// The best value so far and the proven bound of the first objective.
    pub fn objective(&self) -> Option<Objective> {
        self.goals.objective()
    }

    /// The least cost of a solution below this node. The cost is the first objective, negated if that is maximised.
    pub fn least_cost(&self) -> Option<i64> {
        self.lowered.costs.first().map(|cost| self.engine.store.min(*cost))
    }

    /// The number of decisions in force.
    pub fn depth(&self) -> usize {
        self.engine.store.level() as usize
    }

    /// The work of this thread so far.
    pub fn stats(&self) -> Stats {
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
    pub(super) fn literal(&mut self, decision: Decision) -> Lit {
        let view = match decision.subject {
            Subject::Variable(handle) => self.view(AnyVar(handle)),
            Subject::Helper(var) => var.into(),
        };
        decision.literal(view, &mut self.engine.store)
    }

    pub(super) fn shown(&self) -> &Shown {
        self.names.get_or_init(|| {
            self.lowered.visible.iter().rev().map(|x| (self.view(x).var(), (*x, self.view(x)))).collect()
        })
    }

    /// The engine, the variables that users can see, and those that turn constraints on.
    pub(super) fn for_tracing(&mut self) -> (&mut Engine, &Shown, &BTreeMap<Var, u32>) {
        self.shown();
        (&mut self.engine, self.names.get().expect("it was just made"), &self.lowered.guarded)
    }

    /// `lit` in terms of a variable of the model, if it is about one.
    pub(super) fn describe(&self, lit: Lit) -> Decision {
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
    pub(super) fn held_last(&self, lit: Lit) -> bool {
        self.incumbent.get(lit.key.var().index()).is_some_and(|value| value * lit.key.sign() >= lit.bound)
    }
}
