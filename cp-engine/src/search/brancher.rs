//! Chooses the next decision: by the user's strategy, by activity, or by a plain rule that completes the rest.

use rand::SeedableRng;
use rand::rngs::SmallRng;

use super::activity::Activity;
use super::phases::Phases;
use super::strategy::{Selector, assignment, nearest};
use super::{Options, ValueChoice, VariableChoice};
use crate::model::{Binding, Lowered};
use crate::propagation::Engine;
use crate::store::{Lit, Store, Var, View};

/// With more variables than this, first fail looks only at the next few.
const MAX_FULL_SCAN: usize = 5000;
const SHORT_SCAN: usize = 32;
/// Without learning, a domain of more values than this is split, so that a refutation removes half of it.
const MAX_STEPPED: u64 = 256;

/// What guides a run of the search.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Guide {
    Strategy,
    Activity,
}

pub(super) struct Brancher {
    pub guide: Guide,
    /// Until the first conflict or solution, the hints that are still possible come first.
    hints: Vec<(View, i64)>,
    strategy: Vec<(Selector, ValueChoice)>,
    activity: Activity,
    phases: Phases,
    /// The model's own variables, and then all the others.
    completion: [Selector; 2],
    /// By variable: the conflicts that it was in, if a selector wants to know.
    conflicts: Vec<u32>,
    rng: SmallRng,
}

impl Brancher {
    pub fn new(engine: &mut Engine, lowered: &Lowered, options: &Options) -> Brancher {
        let mut requested = lowered.requested.iter().copied();
        let hints: Vec<_> = options.hints.iter().zip(&mut requested).map(|(hint, x)| (x, hint.1)).collect();
        let mut strategy = Vec::new();
        for phase in &options.strategy {
            let views: Vec<View> = requested.by_ref().take(phase.variables.len()).collect();
            if phase.value_choice.is_interior() {
                views.iter().for_each(|x| engine.expect_holes(*x));
            }
            strategy.push((Selector::new(views, phase.variable_choice, usize::MAX, engine), phase.value_choice));
        }

        let mut phases = Phases::new(&engine.store);
        for &cost in lowered.costs.iter().rev() {
            phases.prefer(cost, i64::MIN, &engine.store);
        }
        hints.iter().for_each(|&(x, value)| phases.prefer(x, value, &engine.store));

        let is_cost = |x: &View| lowered.costs.iter().any(|cost| cost.var() == x.var());
        let mut own: Vec<View> = lowered.visible.iter().copied().filter(|x| !is_cost(x)).collect();
        let declared = lowered.bindings.iter().filter_map(|b| if let Binding::Int(x) = b { Some(*x) } else { None });
        let all = (0..engine.store.var_count() as u32).map(Var).filter(|var| engine.store.owner(*var) == *var);
        let all: Vec<View> = all.map(View::from).collect();
        if !options.learning && own.iter().any(|x| engine.store.size(*x) > MAX_STEPPED) {
            // Nothing else would settle a disjunction before the wide variables in it are all tried.
            own.extend(all.iter().filter(|x| engine.store.size(**x) == 2));
        }
        let rest = lowered.costs.iter().copied().chain(declared).chain(all).collect();
        let window = if own.len() > MAX_FULL_SCAN { SHORT_SCAN } else { usize::MAX };
        let choice = if options.learning { VariableChoice::FirstFail } else { VariableChoice::DomWDeg };
        let completion =
            [Selector::new(own, choice, window, engine), Selector::new(rest, VariableChoice::InputOrder, 1, engine)];

        let weighs = !options.learning || options.strategy.iter().any(|p| p.variable_choice == VariableChoice::DomWDeg);
        Brancher {
            guide: if strategy.is_empty() { Guide::Activity } else { Guide::Strategy },
            hints: hints.into_iter().rev().collect(),
            strategy,
            activity: Activity::new(),
            phases,
            completion,
            conflicts: vec![0; if weighs { engine.store.var_count() } else { 0 }],
            rng: SmallRng::seed_from_u64(options.seed),
        }
    }

    pub fn has_strategy(&self) -> bool {
        !self.strategy.is_empty()
    }

    /// An open literal, or `None` if every variable is fixed.
    pub fn decide(&mut self, engine: &mut Engine) -> Option<Lit> {
        while let Some((x, value)) = self.hints.pop() {
            let store = &mut engine.store;
            if !store.is_fixed(x) && (store.min(x)..=store.max(x)).contains(&value) && store.contains(x, value) {
                return Some(assignment(x, value, store));
            }
        }
        if self.guide == Guide::Strategy {
            for (selector, value_choice) in &self.strategy {
                if let Some(x) = selector.select(engine, &self.conflicts, &mut self.rng) {
                    return Some(value_choice.decide(x, &mut engine.store, &mut self.rng));
                }
            }
        }
        if let Some(lit) = self.activity.pop(&engine.store) {
            return Some(self.phases.orient(lit, true, &engine.store));
        }
        let x = self.completion.iter().find_map(|selector| selector.select(engine, &self.conflicts, &mut self.rng))?;
        Some(self.towards_preferred(x.var(), &engine.store))
    }

    fn towards_preferred(&self, var: Var, store: &Store) -> Lit {
        let (x, range) = (View::from(var), store.range(var.into()));
        let value = nearest(x, self.phases.value(var, true, store).clamp(range.lo, range.hi), store);
        if !store.is_learning() && store.size(x) > MAX_STEPPED {
            let middle = range.lo + (range.hi - range.lo) / 2;
            return x.at_most(middle).with_sign(value <= middle);
        }
        match store.find_equals(var, value) {
            Some(equals) if store.is_learning() => equals,
            _ if value == range.lo => x.at_most(value),
            _ => x.at_least(value),
        }
    }

    /// Notes the facts that took part in a conflict.
    pub fn on_conflict(&mut self, facts: &[Lit], store: &Store) {
        self.hints.clear();
        if store.is_learning() {
            self.activity.reward(facts, store);
        }
        if !self.conflicts.is_empty() {
            for fact in facts {
                let count = &mut self.conflicts[store.owner(fact.key.var()).index()];
                *count = count.saturating_add(1);
            }
        }
    }

    /// Notes a solution that is better than any before.
    pub fn on_improvement(&mut self, store: &Store) {
        self.phases.record_best(store);
    }

    /// Prepares for going back to `level`.
    pub fn on_backtrack(&mut self, level: u32, store: &Store) {
        if store.is_learning() && level < store.level() {
            self.activity.backtrack(store.level(), level);
            if !self.phases.has_best() {
                self.phases.save(store.events_from(store.level_start(level + 1)));
            }
        }
    }
}
