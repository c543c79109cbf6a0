//! One thread's search loop: propagate, learn, move.
//!
//! With learning, a conflict gives a clause and a backjump. Without, the last decision is refuted. Enumeration also
//! refutes, after each solution, and so needs no clauses to block solutions: it only must not jump back over a level
//! that holds such a refutation, or an assumption. The highest such level is the floor.

mod odometer;
mod payoff;
mod proving;
mod reals;
mod repair;
mod runs;
mod setup;
mod sharing;
mod solutions;

use std::collections::HashSet;
use std::sync::{Arc, Mutex, PoisonError};

use fixedbitset::FixedBitSet;
use odometer::Odometer;
use payoff::Payoff;
pub(crate) use proving::Verdict;
use reals::Reals;
use runs::{ActiveRun, Ending};
pub(super) use setup::Role;
pub(super) use sharing::Find;

use super::branching::DefaultBrancher;
use super::limits::Limits;
use super::options::Tracer;
use super::part::Part;
use super::restarts::Restarter;
use super::scene::Audience;
use super::{
    Brancher, Decision, Event, Learner, Limit, Listener, Memory, Monitor, Move, Node, Path, Stats, Step, Trace,
};
use crate::accounts::Efforts;
use crate::learning::Analysis;
use crate::model::{AnyVar, Model, Names, Translation};
use crate::propagation::Halt;
use crate::store::{Lit, Reason, View};

/// Why a worker gave control back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Report {
    /// Its engine holds a solution.
    Solution,
    /// Nothing is left to find.
    Exhausted,
    /// Its move has ended, and some of the tree is unexplored.
    Incomplete,
    /// Its quota is done, or its budget is spent.
    Paused,
    Limited(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Unstarted,
    Searching,
    /// The integers are fixed, and it is searching the reals.
    InLeaf,
    AtSolution,
    /// It is reaching the last solution again, in order to move past it.
    Retracing,
    Ended(Report),
}

struct Tracing {
    tracers: Vec<Tracer>,
    model: Arc<Model>,
    names: Arc<Names>,
}

/// A free search spends one failure in this many on the strategy. Activity proves more with each.
const STRATEGY_SHARE: u64 = 7;

/// The place of the default brancher in a strategy.
const DEFAULT_BRANCHER: usize = usize::MAX;

pub(crate) struct Worker {
    pub(super) node: Node,
    state: State,
    analysis: Analysis,
    payoff: Payoff,
    reals: Option<Box<Reals>>,
    learner: Option<Part<dyn Learner>>,
    /// Decisions that a repair undid and wants made again, the next last.
    replay: Vec<Lit>,
    /// Only a companion has one.
    odometer: Option<Odometer>,

    /// Until the first conflict, the hints that are still possible come first. The next is the last.
    hints: Vec<(AnyVar, i64)>,
    strategy: Vec<Part<dyn Brancher>>,
    default: DefaultBrancher,
    /// Whether the search may depart from the strategy, and whether it now follows it.
    is_free: bool,
    follows_strategy: bool,
    /// The failures while it did.
    strategy_failures: u64,
    restarter: Restarter,

    mover: Box<dyn Move>,
    run: Option<ActiveRun>,
    last_ending: Option<Ending>,
    /// The steps of this run, if anything reads them.
    path: Option<Vec<Step>>,
    floor: u32,
    /// Whether a greedy brancher has ever cut off a node.
    has_skipped: bool,

    /// A Boolean, decided before all else, under which whatever is true only of this search is posted.
    scope: Option<Lit>,
    /// Clauses to post when the search is next at the root.
    pending: Vec<Vec<Lit>>,
    memory: Option<(Memory, Translation)>,

    /// The variables by which solutions differ.
    projection: Vec<View>,
    is_projected: FixedBitSet,
    /// The facts of the last solution that are still to be decided again.
    to_retrace: Vec<Lit>,
    /// The solutions so far, if runs can overlap.
    seen: Option<HashSet<Vec<i64>>>,
    keeps_incumbent: bool,

    /// Other workers have the same variables below this index.
    common_variables: usize,
    exported: Vec<Vec<Lit>>,

    limits: Limits,
    /// The work that had been done when the limits were last granted.
    granted_at: Stats,
    monitors: Vec<Arc<Mutex<dyn Monitor>>>,
    tracing: Option<Tracing>,
    audience: Option<Box<Audience>>,
    is_watched: bool,
}

impl Worker {
    /// Searches until there is something to report, or about `quota` units of work are done.
    pub(super) fn advance(&mut self, quota: u64) -> Report {
        let until = self.node.engine.budget.work().saturating_add(quota);
        match self.state {
            State::Unstarted => {
                self.state = State::Searching;
                self.notify(|_| Event::Start);
            }
            State::AtSolution => self.leave_solution(),
            _ => {}
        }
        loop {
            match self.state {
                State::AtSolution => return Report::Solution,
                State::Ended(report) => return report,
                _ if self.node.engine.budget.work() >= until => return Report::Paused,
                _ => {}
            }
            if let Some(limit) = self.limits.reached(&self.node, &self.granted_at) {
                return Report::Limited(limit);
            }
            if self.state == State::InLeaf {
                let budget = &mut self.node.engine.budget;
                if budget.is_check_due() && budget.is_spent() {
                    return Report::Paused;
                }
                self.step_in_leaf();
                continue;
            }
            match self.propagate() {
                Ok(()) => self.proceed(),
                Err(Halt::Contradiction) => self.recover(),
                Err(Halt::Stopped) => return Report::Paused,
            }
        }
    }

    /// About what share of its tree it has covered, if it is a companion.
    pub(super) fn covered(&self) -> f64 {
        self.odometer.as_ref().map_or(0.0, |odometer| odometer.covered)
    }

    /// The share of the decisions that its nogoods rest on, while it follows the strategy.
    pub(super) fn spanned(&self) -> f64 {
        self.payoff.spanned()
    }

    /// Starts the count of its limits again.
    pub fn renew_limits(&mut self) {
        self.granted_at = self.node.stats;
    }

    #[inline]
    fn notify(&mut self, event: impl FnOnce(&Node) -> Event) {
        if self.is_watched {
            self.tell_monitors(event(&self.node));
        }
    }

    #[cold]
    fn tell_monitors(&mut self, event: Event) {
        for monitor in &self.monitors {
            monitor.lock().unwrap_or_else(PoisonError::into_inner).notify(event, &self.node);
        }
        for tracer in self.tracing.as_ref().map(|tracing| tracing.tracers.clone()).unwrap_or_default() {
            let mut tracer = tracer.lock().unwrap_or_else(PoisonError::into_inner);
            self.with_trace(event == Event::Contradiction, |trace| tracer(event, trace));
        }
        if self.audience.take_if(|audience| !audience.tell(event, &mut self.node)).is_some() {
            self.is_watched = !self.monitors.is_empty() || self.tracing.is_some();
        }
    }

    /// Tells `listeners` of each step from now on.
    pub(super) fn admit(&mut self, listeners: Vec<Box<dyn Listener>>, model: Arc<Model>, names: Arc<Names>) {
        self.audience = Some(Box::new(Audience::new(listeners, model, names, &mut self.node)));
        self.is_watched = true;
    }

    /// Adds its own to `efforts`, if it is metered.
    pub(super) fn add_efforts(&self, efforts: &mut Efforts) {
        self.node.engine.store.ledger.iter().for_each(|ledger| efforts.add(ledger.efforts()));
        if let Some(accounts) = self.reals.as_ref().and_then(|reals| reals.accounts()) {
            efforts.add(accounts.all.iter().map(|account| account.effort));
        }
    }

    /// Runs `look`, if the search is traced.
    pub(super) fn with_trace<T>(&mut self, has_failed: bool, look: impl FnOnce(&mut Trace) -> T) -> Option<T> {
        let Tracing { model, names, .. } = self.tracing.as_ref()?;
        Some(look(&mut Trace { node: &mut self.node, model, names, has_failed }))
    }

    #[inline]
    fn level(&self) -> u32 {
        self.node.engine.store.level()
    }

    /// The level that is the top of this search.
    #[inline]
    fn base(&self) -> u32 {
        self.scope.is_some().into()
    }

    #[inline]
    fn propagate(&mut self) -> Result<(), Halt> {
        // Depth-first search goes on from where it is, so the cut may be newer than the level.
        if let Some(cut) = self.node.goals.cut().filter(|_| self.level() >= self.base()) {
            self.node.engine.store.set(cut, Reason::AllDecisions)?;
        }
        self.node.engine.propagate()
    }

    /// Takes the next step from a fixpoint.
    #[inline]
    fn proceed(&mut self) {
        if self.state == State::Retracing {
            return self.retrace();
        }
        if !self.prepare_run() {
            return;
        }
        self.notify(|_| Event::OpenNode);
        if let Some(path) = self.path.as_deref().filter(|_| self.run.as_ref().is_some_and(|run| run.cuts))
            && !self.mover.admits(Path::new(path))
        {
            return self.cut_off(self.level());
        }
        if self.restarter.is_due(self.node.stats.failures) {
            return self.restart();
        }
        let engine = &mut self.node.engine;
        if self.payoff.take_drop() {
            engine.clauses.forget(&mut engine.store);
        }
        engine.clauses.reduce_if_due(&mut engine.store);
        match self.choose() {
            Some((lit, brancher)) => self.decide(lit, brancher),
            None if self.reals.is_some() => self.enter_leaf(),
            None => self.reach_solution(),
        }
    }

    /// An open literal and the brancher that chose it, or `None` if every variable is fixed.
    #[inline]
    fn choose(&mut self) -> Option<(Lit, usize)> {
        let node = &mut self.node;
        if node.history.tracks_nodes() && node.engine.store.level() > 0 {
            node.history.on_propagated(&node.engine.store);
        }
        let open = |decision: Decision, node: &mut Node| {
            Some(node.literal(decision)).filter(|lit| node.engine.store.is_open(*lit))
        };
        if self.is_free
            && node.engine.store.level() <= self.floor
            && let Some(leap) = node.goals.take_leap(&node.engine.store)
        {
            return Some((leap, DEFAULT_BRANCHER));
        }
        while let Some(lit) = self.replay.pop() {
            if node.engine.store.is_open(lit) {
                return Some((lit, DEFAULT_BRANCHER));
            }
        }
        while let Some((x, value)) = self.hints.pop() {
            if let Some(lit) = open(Decision::assign(x, value), node) {
                return Some((lit, DEFAULT_BRANCHER));
            }
        }
        if self.follows_strategy {
            for (place, brancher) in self.strategy.iter_mut().enumerate() {
                if let Some(lit) = node.probe(|node| brancher.decide(node)).and_then(|decision| open(decision, node)) {
                    return Some((lit, place));
                }
            }
            if let Some(lit) = node.engine.advice() {
                return Some((lit, DEFAULT_BRANCHER));
            }
        }
        self.default.decide(node).map(|decision| (node.literal(decision), DEFAULT_BRANCHER))
    }

    #[inline]
    fn decide(&mut self, lit: Lit, brancher: usize) {
        self.notify(|node| Event::Decision(node.describe(lit)));
        self.track(lit, false, brancher);
        self.odometer.iter_mut().for_each(|odometer| odometer.descend(lit, &self.node.engine.store));
        self.node.engine.decide(lit);
        self.node.stats.nodes += 1;
        self.node.stats.peak_depth = self.node.stats.peak_depth.max(self.level().into());
    }

    /// Adds a step to the path, before it is taken.
    #[inline]
    fn track(&mut self, lit: Lit, is_refutation: bool, brancher: usize) {
        let level = self.level() + u32::from(!is_refutation);
        if let Some(path) = &mut self.path {
            path.push(Step { lit, is_refutation, level, brancher, least_cost: self.node.least_cost() });
        }
    }

    /// The brancher that made the decision at `level`, if the path is tracked.
    #[inline]
    fn brancher_at(&self, level: u32) -> usize {
        let steps = self.path.iter().flatten().rev().skip_while(|step| step.level > level);
        steps
            .take_while(|step| step.level == level)
            .find(|step| !step.is_refutation)
            .map_or(DEFAULT_BRANCHER, |step| step.brancher)
    }

    #[inline]
    fn is_greedy_at(&self, level: u32) -> bool {
        self.strategy.get(self.brancher_at(level)).is_some_and(|brancher| brancher.is_greedy())
    }

    #[inline]
    fn decision_at(&self, level: u32) -> Lit {
        let store = &self.node.engine.store;
        let event = store.event(store.level_start(level));
        event.key.at_least(event.new)
    }

    fn recover(&mut self) {
        self.node.stats.failures += 1;
        self.strategy_failures += u64::from(self.follows_strategy);
        self.hints.clear();
        self.notify(|_| Event::Contradiction);
        let level = self.level();
        let learns = self.node.engine.store.is_learning() && self.learning_pays();
        if level <= self.floor || !learns || self.is_greedy_at(level) {
            if level > 0 {
                let (decision, store) = (self.decision_at(level), &self.node.engine.store);
                self.node.history.on_conflict(&[store.failure().lit, decision], decision, store);
            }
            return self.refute(level);
        }
        if self.learner.is_some() {
            return self.repair();
        }
        match self.analysis.analyse(&mut self.node.engine, self.floor) {
            Ok(()) => self.learn(),
            Err(level) => self.refute(level),
        }
    }

    fn learn(&mut self) {
        let (nogood, store) = (&self.analysis.nogood, &self.node.engine.store);
        let (brancher, decision) = (self.brancher_at(nogood.conflict_level), self.decision_at(nogood.conflict_level));
        self.default.on_conflict(&nogood.involved, store);
        self.node.history.on_conflict(&nogood.involved, decision, store);
        self.node.stats.nogoods += 1;
        if (self.follows_strategy || self.strategy.is_empty()) && self.floor == 0 {
            self.payoff.note_nogood(nogood.levels, nogood.conflict_level);
        }
        self.export_nogood();
        self.backtrack(self.analysis.nogood.backjump_level.max(self.floor));

        let asserted = self.analysis.nogood.clause[0];
        self.track(asserted, true, brancher);
        let (nogood, engine) = (&self.analysis.nogood, &mut self.node.engine);
        let reason = engine.clauses.add_learned(&nogood.clause, nogood.levels, &mut engine.store);
        engine.store.set(asserted, reason).expect("the cut of a conflict is open after the backjump");
        if nogood.clause.len() == 1 && self.floor > 0 {
            self.pending.push(vec![asserted]);
        }
        self.notify(|node| Event::Refutation(node.describe(asserted)));
    }

    #[inline]
    fn backtrack(&mut self, level: u32) {
        if level < self.level() {
            self.node.stats.backtracks += 1;
            self.default.on_backtrack(level, &self.node);
            self.node.engine.backtrack(level);
            if let Some(path) = &mut self.path {
                while path.pop_if(|step| step.level > level).is_some() {}
            }
        }
        self.floor = self.floor.min(level);
    }

    /// Takes the opposite of the decision at `level`, under which nothing new is left.
    fn refute(&mut self, level: u32) {
        if level <= self.base() {
            return self.end(Report::Exhausted);
        }
        if self.run.as_ref().is_some_and(|run| level <= run.top) {
            self.note_core(None);
            return self.finish_run();
        }
        if self.is_greedy_at(level) {
            self.has_skipped = true;
            let last_other = (0..level).rev().find(|level| !self.is_greedy_at(*level)).unwrap_or(0);
            return self.cut_off(last_other);
        }
        let (opposite, brancher) = (!self.decision_at(level), self.brancher_at(level));
        self.odometer.iter_mut().for_each(|odometer| odometer.refute(level));
        self.backtrack(level - 1);
        self.track(opposite, true, brancher);
        self.node.engine.store.set(opposite, Reason::AllDecisions).expect("a decision was open");
        self.node.stats.nodes += 1;
        self.notify(|node| Event::Refutation(node.describe(opposite)));
    }

    /// Gives up on all that is under the decision at `level`, with no proof.
    fn cut_off(&mut self, level: u32) {
        self.run.iter_mut().for_each(|run| run.has_cut = true);
        self.floor = level;
        self.refute(level);
    }

    /// What propagators advise is worth every other run.
    fn strategy_share(&self) -> u64 {
        if self.node.engine.has_advisers() { 2 } else { STRATEGY_SHARE }
    }

    fn restart(&mut self) {
        self.notify(|_| Event::Restart);
        self.node.stats.restarts += 1;
        self.replay.clear();
        let has_learned = self.node.engine.store.is_learning() && self.learner.is_none() && !self.payoff.is_poor;
        self.restarter.on_restart(self.node.stats.failures, has_learned);
        self.follows_strategy =
            !self.is_free || self.strategy_share() * self.strategy_failures <= self.node.stats.failures;
        if self.floor > self.base() || self.run.as_ref().is_some_and(|run| run.has_passed_solution) {
            return self.backtrack(self.floor);
        }
        if !self.node.engine.store.is_learning() {
            self.record_refutations();
        }
        self.return_to_top();
    }

    fn end(&mut self, report: Report) {
        self.state = State::Ended(report);
        if report == Report::Exhausted {
            self.node.goals.close();
        }
        self.notify(|_| Event::Close);
    }
}
