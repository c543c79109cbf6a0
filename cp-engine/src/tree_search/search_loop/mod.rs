//! The search loop: propagate, learn, branch.
//!
//! With learning, a conflict gives a clause and a backjump, as in CDCL. Without, the last decision is refuted.
//! Enumeration also refutes, after each solution, and so needs no clauses to block solutions: it only must not jump back
//! over a level that holds such a refutation, or an assumption. The highest such level is the floor.

mod learning;
mod linear_leaf;
mod path;
mod proving;
mod reals;
mod relaxed;
mod repair;
mod runs;
mod scope;
mod setup;
mod sharing;
mod solutions;
mod strategy;
mod tree_size;

use std::sync::Arc;

use learning::Learning;
use path::PathRecord;
pub(crate) use proving::Verdict;
pub(crate) use reals::RealStanding;
use reals::Reals;
use relaxed::Relaxing;
use runs::{Ending, Runs};
use scope::Scope;
pub(crate) use setup::{Question, Role, Start};
use sharing::ClauseExchange;
pub(crate) use sharing::Find;
use solutions::Enumeration;
use strategy::{DEFAULT_BRANCHER, Strategy};
use tree_size::TreeSizeEstimate;

use super::restarts::Restarter;
use super::step_view::{Hook, Watcher};
use super::{Event, Limit, Limits, Memory, Node, Path, Stats, Trace};
use crate::accounts::Efforts;
use crate::flatten::Translation;
use crate::kernel::propagation::Halt;
use crate::kernel::store::{Lit, Reason};
use crate::load::Image;
use crate::model::Model;

/// Why a search gave control back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Report {
    /// It is at a solution.
    Solution,
    /// Nothing is left to find.
    Exhausted,
    /// Its move has ended, and some of the tree is unexplored.
    Incomplete,
    /// It is between two runs or turns, and can go on at once.
    Idle,
    /// Its quota is done, or its budget is spent.
    Paused,
    Limited(Limit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum State {
    Unstarted,
    Searching,
    /// It is at a fixpoint at the top, and waits to be given a run.
    Idle,
    /// The integers are fixed, and it is searching the reals.
    InLeaf,
    AtSolution,
    /// It is reaching the last solution again, in order to move past it.
    Retracing,
    Ended(Report),
}

/// An engine, and the state of the search of its tree.
pub(crate) struct TreeSearch {
    pub node: Node,
    state: State,
    floor: u32,
    strategy: Strategy,
    learning: Learning,
    restarter: Restarter,
    runs: Runs,
    path: PathRecord,
    scope: Scope,
    enumeration: Enumeration,
    exchange: ClauseExchange,
    reals: Option<Box<Reals>>,
    relaxing: Relaxing,
    /// Only a companion has one.
    tree_size: Option<TreeSizeEstimate>,
    memory: Option<(Memory, Translation, Image)>,
    pub limits: Limits,
    /// The work of the thread when the limits were last granted.
    pub granted_at: Stats,
    watcher: Option<Box<Watcher>>,
}

impl TreeSearch {
    /// Searches until there is something to report, or about `quota` units of work are done.
    pub fn advance(&mut self, quota: u64) -> Report {
        let until = self.node.work().saturating_add(quota);
        match self.state {
            State::Unstarted => {
                self.state = State::Searching;
                self.notify(|_| Event::Start);
            }
            State::Idle => self.state = State::Searching,
            State::AtSolution => self.leave_solution(),
            _ => {}
        }
        loop {
            match self.state {
                State::AtSolution => return Report::Solution,
                State::Idle => return Report::Idle,
                State::Ended(report) => return report,
                _ if self.node.work() >= until => return Report::Paused,
                _ => {}
            }
            if let Some(limit) = self.reached_limit() {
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

    /// A limit of its thread that has been reached, other than the time.
    #[inline]
    pub fn reached_limit(&self) -> Option<Limit> {
        let reached = self.limits.reached(&self.node, &self.granted_at);
        self.node.fault.has_happened().then_some(Limit::Error).or(reached)
    }

    /// Whether its first solution may yet have all the hinted values.
    pub fn is_following_hints(&self) -> bool {
        self.strategy.is_following_hints()
    }

    /// Whether it has found that it cannot.
    pub fn has_broken_hints(&self) -> bool {
        self.strategy.has_broken_hints()
    }

    /// Tells `hook` of each step from now on, and, if it `wants_changes`, keeps those of the domains for it.
    pub fn watch(&mut self, hook: Hook, model: Arc<Model>, wants_changes: bool) {
        self.node.engine.store.ledger.iter_mut().for_each(|ledger| ledger.changes = wants_changes.then(Vec::new));
        self.watcher = Some(Box::new(Watcher::new(hook, model)));
    }

    #[inline]
    fn notify(&mut self, event: impl FnOnce(&Node) -> Event) {
        if self.watcher.is_some() {
            self.tell_watcher(event(&self.node));
        }
    }

    #[cold]
    fn tell_watcher(&mut self, event: Event) {
        self.watcher.take_if(|watcher| !watcher.tell(event, &mut self.node));
    }

    /// Runs `look`, if the search is watched.
    pub fn with_trace<T>(&mut self, has_failed: bool, look: impl FnOnce(&mut Trace) -> T) -> Option<T> {
        Some(look(&mut self.watcher.as_ref()?.view(&mut self.node, has_failed).trace()))
    }

    /// Adds its own to `efforts`, if it is metered.
    pub fn add_efforts(&self, efforts: &mut Efforts) {
        self.node.engine.store.ledger.iter().for_each(|ledger| efforts.add(ledger.efforts()));
        if let Some(accounts) = self.reals.as_ref().and_then(|reals| reals.accounts()) {
            efforts.add(accounts.all.iter().map(|account| account.effort));
        }
    }

    #[inline]
    fn level(&self) -> u32 {
        self.node.engine.store.level()
    }

    /// The level that is the top of this search.
    #[inline]
    fn base(&self) -> u32 {
        self.scope.lit.is_some().into()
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
        if !self.relax_root() || !self.prepare_run() || !self.relax() {
            return;
        }
        self.notify(|_| Event::OpenNode);
        if let Some(path) = self.path.steps()
            && !self.runs.admits(Path::new(path))
        {
            return self.cut_off(self.level());
        }
        if self.restarter.is_due(self.node.stats.failures) {
            return self.restart();
        }
        self.learning.delete_clauses(&mut self.node.engine);
        match self.strategy.choose(&mut self.node, self.floor) {
            Some((lit, brancher)) => self.decide(lit, brancher),
            None if self.reals.is_some() => self.enter_leaf(),
            None => self.reach_solution(),
        }
    }

    #[inline]
    fn decide(&mut self, lit: Lit, brancher: usize) {
        self.notify(|node| Event::Decision(node.describe(lit)));
        self.path.push(lit, false, brancher, &self.node);
        self.tree_size.iter_mut().for_each(|estimate| estimate.descend(lit, &self.node.engine.store));
        self.node.engine.decide(lit);
        self.node.stats.nodes += 1;
        self.node.stats.peak_depth = self.node.stats.peak_depth.max(self.level().into());
    }

    #[inline]
    fn is_greedy_at(&self, level: u32) -> bool {
        self.strategy.is_greedy(self.path.brancher_at(level))
    }

    #[inline]
    fn decision_at(&self, level: u32) -> Lit {
        let store = &self.node.engine.store;
        let event = store.event(store.level_start(level));
        event.key.at_least(event.new)
    }

    #[inline]
    fn backtrack(&mut self, level: u32) {
        if level < self.level() {
            self.node.stats.backtracks += 1;
            self.strategy.default.on_backtrack(level, &self.node);
            self.node.engine.backtrack(level);
            self.path.backtrack(level);
        }
        self.floor = self.floor.min(level);
    }

    /// Takes the opposite of the decision at `level`, under which nothing new is left.
    fn refute(&mut self, level: u32) {
        if level <= self.base() {
            return self.end(Report::Exhausted);
        }
        if self.runs.active.as_ref().is_some_and(|run| level <= run.top) {
            self.note_core(None);
            return self.finish_run();
        }
        if self.is_greedy_at(level) {
            self.runs.has_skipped = true;
            let last_other = (0..level).rev().find(|level| !self.is_greedy_at(*level)).unwrap_or(0);
            return self.cut_off(last_other);
        }
        let (opposite, brancher) = (!self.decision_at(level), self.path.brancher_at(level));
        self.tree_size.iter_mut().for_each(|estimate| estimate.refute(level));
        self.backtrack(level - 1);
        self.path.push(opposite, true, brancher, &self.node);
        self.node.engine.store.set(opposite, Reason::AllDecisions).expect("a decision was open");
        self.node.stats.nodes += 1;
        self.notify(|node| Event::Refutation(node.describe(opposite)));
    }

    /// Gives up on all that is under the decision at `level`, with no proof.
    fn cut_off(&mut self, level: u32) {
        self.runs.active.iter_mut().for_each(|run| run.has_cut = true);
        self.floor = level;
        self.refute(level);
    }

    fn restart(&mut self) {
        self.notify(|_| Event::Restart);
        self.node.stats.restarts += 1;
        self.strategy.on_restart(&self.node);
        let has_learned = self.node.engine.store.is_learning() && self.learning.makes_clauses();
        self.restarter.on_restart(self.node.stats.failures, has_learned);
        if self.floor > self.base() || self.runs.active.as_ref().is_some_and(|run| run.has_passed_solution) {
            return self.backtrack(self.floor);
        }
        if !self.node.engine.store.is_learning() {
            self.path.nogoods().into_iter().for_each(|clause| self.scope.post(clause));
        }
        self.return_to_top();
        self.strategy.default.rephase_if_due(&self.node);
    }

    /// Ends the search with `report`, which may come from a companion.
    pub fn end(&mut self, report: Report) {
        if let State::Ended(_) = std::mem::replace(&mut self.state, State::Ended(report)) {
            return;
        }
        if report == Report::Exhausted {
            self.node.goals.close();
        }
        self.notify(|_| Event::Close);
    }
}
