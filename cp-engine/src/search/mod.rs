//! The search loop: propagate, learn, move.
//!
//! With learning, a conflict gives a clause and a backjump. Without, the last decision is refuted. Enumeration also
//! refutes, after each solution, and so needs no clauses to block solutions: it only must not jump back over a level
//! that holds such a refutation, which is called the floor.

mod activity;
mod brancher;
mod goals;
mod heap;
mod options;
mod phases;
mod restarts;
mod results;
mod strategy;

use std::sync::Arc;
use std::time::Instant;

use brancher::{Brancher, Guide};
use fixedbitset::FixedBitSet;
use goals::Goals;
pub use options::Options;
pub use restarts::Restarts;
pub use results::{Objective, Solution, Stats, Status};
pub use strategy::{Phase, ValueChoice, VariableChoice};

use crate::learning::Analysis;
use crate::model::{Binding, Error, Evaluation, Model};
use crate::propagation::{Budget, Engine, Halt};
use crate::store::{Lit, Reason, View};

/// The number of learned clauses at which half are first deleted, how it grows each time, and where it stops.
const FIRST_REDUCTION: usize = 4000;
const REDUCTION_STEP: usize = 300;
const MAX_LEARNED: usize = 100_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Searching,
    /// The engine holds the solution that was last given out.
    AtSolution,
    /// It is retracing that solution, in order to move past it.
    Passing,
    Exhausted,
    /// The time ran out before the model was all posted.
    Unbuilt,
}

/// One search of one model. It gives each solution once or, with an objective, each improving solution.
pub struct Search {
    model: Arc<Model>,
    engine: Engine,
    bindings: Vec<Binding>,
    visible: Vec<View>,
    is_visible: FixedBitSet,
    /// The facts of the last solution that are still to be decided again.
    to_retrace: Vec<Lit>,
    analysis: Analysis,
    brancher: Brancher,
    goals: Goals,
    state: State,
    floor: u32,
    /// Whether the search may depart from the user's strategy.
    is_free: bool,
    restarts: Restarts,
    /// The number of failures at which it next restarts.
    next_restart: u64,
    learned_limit: usize,
    stats: Stats,
}

impl Search {
    /// Posts `model` to an engine of its own. The time limit starts now.
    ///
    /// # Errors
    /// The model's first fault, or a variable in `options` that is not the model's.
    pub fn new(model: Arc<Model>, mut options: Options) -> Result<Search, Error> {
        let start = Instant::now();
        options.check(&model)?;
        let deadline = options.time_limit.and_then(|limit| start.checked_add(limit));
        let mut engine = Engine::new(options.learning, Budget::new(deadline, options.stop_flag.take()));
        let lowered = model.lower(&mut engine, &options.handles())?;
        let state = if lowered.is_some() { State::Searching } else { State::Unbuilt };
        let lowered = lowered.unwrap_or_default();

        let brancher = Brancher::new(&mut engine, &lowered, &options);
        let is_free = options.free_search || !brancher.has_strategy();
        let restarts = match options.restarts {
            Some(restarts) if !options.free_search => restarts,
            _ if is_free && options.learning => Restarts::Luby(100),
            _ => Restarts::Never,
        };
        Ok(Search {
            model,
            is_visible: lowered.visible.iter().map(|x| x.var().index()).collect(),
            visible: lowered.visible,
            bindings: lowered.bindings,
            goals: Goals::new(lowered.costs, &engine.store),
            engine,
            to_retrace: Vec::new(),
            analysis: Analysis::default(),
            brancher,
            state,
            floor: 0,
            is_free,
            restarts,
            next_restart: restarts.limit(0),
            learned_limit: FIRST_REDUCTION,
            stats: Stats { build_time: start.elapsed(), ..Stats::default() },
        })
    }

    /// The next solution. `None` means that there is no more, or that a limit was reached.
    pub fn next_solution(&mut self) -> Option<Solution> {
        let start = Instant::now();
        self.advance();
        self.stats.solve_time += start.elapsed();
        (self.state == State::AtSolution).then(|| self.solution())
    }

    /// Whether all solutions, or all improving ones, have been given.
    pub fn is_exhausted(&self) -> bool {
        self.state == State::Exhausted
    }

    /// What is known so far.
    pub fn status(&self) -> Status {
        match (self.stats.solutions > 0, self.is_exhausted()) {
            (true, true) if !self.goals.is_empty() => Status::Optimal,
            (true, _) => Status::Feasible,
            (false, true) => Status::Infeasible,
            (false, false) => Status::Unknown,
        }
    }

    /// The best value and the proven bound of the first objective, if the model has one.
    pub fn objective(&self) -> Option<Objective> {
        let sign = if self.model.goals.first()?.maximize { -1 } else { 1 };
        let bound = match self.state {
            State::Unbuilt => -crate::MAX_VALUE,
            State::Exhausted => self.goals.best().unwrap_or(self.goals.bound()),
            _ => self.goals.bound(),
        };
        Some(Objective { value: self.goals.best().map(|best| sign * best), bound: sign * bound })
    }

    /// The work so far.
    pub fn stats(&self) -> Stats {
        Stats {
            propagations: self.engine.propagations,
            variables: self.engine.store.var_count() as u64 - 1,
            propagators: self.engine.propagator_count() as u64,
            clauses: self.engine.clauses.permanent_count(),
            ..self.stats
        }
    }

    fn solution(&self) -> Solution {
        let values: Vec<i64> = self.bindings.iter().map(|binding| binding.value(&self.engine.store)).collect();
        if cfg!(debug_assertions) {
            let evaluation = Evaluation::new(&self.model, &values);
            assert!(evaluation.respects_domains(), "the solution {values:?} leaves a domain");
            if let Some(origin) = evaluation.violations().next() {
                panic!("the solution {values:?} violates the constraint at {origin}");
            }
        }
        Solution { model: self.model.clone(), values }
    }

    /// Runs until the next solution, the end, or a limit.
    fn advance(&mut self) {
        if self.state == State::AtSolution {
            self.state = State::Searching;
            if self.goals.is_empty() { self.begin_passing() } else { self.demand_better() }
        }
        while matches!(self.state, State::Searching | State::Passing) {
            match self.propagate() {
                Ok(()) if self.state == State::Passing => self.retrace(),
                Ok(()) => self.descend(),
                Err(Halt::Conflict) => self.recover(),
                Err(Halt::Stopped) => return,
            }
        }
    }

    fn propagate(&mut self) -> Result<(), Halt> {
        // Depth-first search goes on from where it is, so the cut may be newer than the level.
        if let Some(cut) = self.goals.cut() {
            self.engine.store.set(cut, Reason::Stored(0, 0))?;
        }
        self.engine.propagate()
    }

    /// At a fixpoint: restarts, decides, or finds that this is a solution.
    fn descend(&mut self) {
        if self.stats.failures >= self.next_restart {
            return self.restart();
        }
        if self.engine.clauses.learned_count() >= self.learned_limit {
            self.engine.clauses.reduce(&mut self.engine.store);
            self.learned_limit = (self.learned_limit + REDUCTION_STEP).min(MAX_LEARNED);
            self.learned_limit = self.learned_limit.max(self.engine.clauses.learned_count() + FIRST_REDUCTION / 2);
        }
        let mut leap = None;
        if self.engine.store.level() == 0 {
            self.goals.update_bound(&self.engine.store);
            leap = self.goals.take_leap(&self.engine.store).filter(|_| self.is_free);
        }
        if let Some(lit) = leap.or_else(|| self.brancher.decide(&mut self.engine)) {
            self.engine.decide(lit);
            self.stats.nodes += 1;
            self.stats.peak_depth = self.stats.peak_depth.max(self.engine.store.level().into());
            return;
        }
        self.state = State::AtSolution;
        self.stats.solutions += 1;
        if !self.goals.is_empty() {
            self.goals.record(&self.engine.store, self.stats.failures);
            self.brancher.on_improvement(&self.engine.store);
        }
    }

    fn recover(&mut self) {
        self.stats.failures += 1;
        let level = self.engine.store.level();
        if level == 0 {
            self.state = State::Exhausted;
        } else if !self.engine.store.is_learning() {
            self.brancher.on_conflict(&[self.engine.store.failure().lit, self.decision(level)], &self.engine.store);
            self.refute(level);
        } else if let Err(level) = self.analysis.analyse(&mut self.engine, self.floor) {
            self.refute(level);
        } else {
            self.learn();
        }
    }

    fn learn(&mut self) {
        self.stats.nogoods += 1;
        self.brancher.on_conflict(&self.analysis.nogood.involved, &self.engine.store);
        self.backtrack(self.analysis.nogood.backjump_level.max(self.floor));
        let (nogood, Engine { store, clauses, .. }) = (&self.analysis.nogood, &mut self.engine);
        let reason = clauses.add_learned(&nogood.clause, nogood.levels, store);
        store.set(nogood.clause[0], reason).expect("the cut of a conflict is open after the backjump");
    }

    fn decision(&self, level: u32) -> Lit {
        let event = self.engine.store.event(self.engine.store.level_start(level));
        event.key.at_least(event.new)
    }

    fn backtrack(&mut self, level: u32) {
        self.brancher.on_backtrack(level, &self.engine.store);
        self.engine.backtrack(level);
        self.floor = self.floor.min(level);
    }

    /// Takes the opposite of the decision at `level`, under which nothing new is left.
    fn refute(&mut self, level: u32) {
        if level == 0 {
            self.state = State::Exhausted;
            return;
        }
        let decision = self.decision(level);
        self.backtrack(level - 1);
        self.engine.store.set(!decision, Reason::AllDecisions).expect("a decision was open");
        self.stats.nodes += 1;
    }

    fn restart(&mut self) {
        self.stats.restarts += 1;
        let mut limit = self.restarts.limit(self.stats.restarts);
        if !self.engine.store.is_learning() {
            // Nothing is remembered, so only ever longer runs can finish.
            limit = limit.max(self.stats.restarts);
        }
        self.next_restart = self.stats.failures.saturating_add(limit);
        if self.is_free && self.brancher.has_strategy() {
            self.brancher.guide = if self.stats.restarts % 2 == 0 { Guide::Strategy } else { Guide::Activity };
        }
        self.backtrack(self.floor);
    }

    fn demand_better(&mut self) {
        let may_leap = self.is_free && self.goals.is_creeping();
        if self.engine.store.is_learning() || self.goals.cut().is_none() || may_leap {
            self.backtrack(0);
            self.goals.post_cut(&mut self.engine);
        } else {
            self.refute(self.engine.store.level());
        }
    }

    /// Prepares to move past the current solution, and every other that differs from it only in hidden variables.
    /// It must be reached by decisions on visible variables alone, so that refuting the last loses no other solution.
    fn begin_passing(&mut self) {
        self.state = State::Passing;
        let store = &self.engine.store;
        let is_visible = |level: u32| {
            let var = self.decision(level).key.var();
            self.is_visible.contains(var.index()) || self.is_visible.contains(store.owner(var).index())
        };
        let Some(first_hidden) = (self.floor + 1..=store.level()).find(|level| !is_visible(*level)) else {
            return self.retrace();
        };
        let keys = self.visible.iter().rev().flat_map(|x| [x.key, x.key.negated()]);
        let later = keys.filter(|key| store.latest(*key) >= store.level_start(first_hidden));
        self.to_retrace.extend(later.map(|key| key.at_least(store.lower(key))));
        self.backtrack(first_hidden - 1);
    }

    fn retrace(&mut self) {
        while let Some(fact) = self.to_retrace.pop() {
            if !self.engine.store.is_true(fact) {
                return self.engine.decide(fact);
            }
        }
        self.state = State::Searching;
        self.floor = self.engine.store.level();
        self.refute(self.floor);
    }
}

#[cfg(test)]
mod tests;
