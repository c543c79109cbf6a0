//! Starts and ends the runs that a move asks for.

use super::{Odometer, Report, Worker};
use crate::search::{Decision, Node, Path, Run, RunEnd, Step};
use crate::store::Lit;

pub(super) struct ActiveRun {
    /// The facts that are still to assume, the next last, and whether each must hold.
    waiting: Vec<(Decision, bool)>,
    is_placing: bool,
    /// The highest level that is one of its assumptions.
    pub top: u32,
    assumes: bool,
    /// The number of failures at which it gives up.
    gives_up_at: Option<u64>,
    /// The same for the work done.
    last_work: u64,
    /// Whether its move is asked at each node.
    pub cuts: bool,
    /// A Boolean that it decides first if it may cut nodes off, so that what follows from that is never at the top.
    scope: Option<Lit>,
    pub has_cut: bool,
    pub has_passed_solution: bool,
}

impl ActiveRun {
    #[inline]
    fn is_spent(&self, node: &Node) -> bool {
        self.gives_up_at.is_some_and(|limit| node.stats.failures >= limit)
            || node.engine.budget.work() >= self.last_work
    }

    /// Whether it is a search of the whole tree, to its end.
    pub fn is_plain(&self) -> bool {
        !self.assumes && self.gives_up_at.is_none() && self.scope.is_none()
    }
}

pub(super) enum Ending {
    Exhausted,
    Incomplete,
    Improved,
    Interrupted(Vec<Step>),
}

impl Worker {
    /// Sees to the scope, the run and its assumptions, one step at a time. Tells whether the search is now below them.
    #[inline]
    pub(super) fn prepare_run(&mut self) -> bool {
        match &self.run {
            _ if self.level() < self.base() => self.enter_scope(),
            None => self.start_run(),
            Some(run) if run.is_placing => self.place_assumption(),
            Some(run) if run.is_spent(&self.node) => {
                let steps = self.path.iter().flatten().filter(|step| step.level >= run.top).copied().collect();
                self.end_run(Ending::Interrupted(steps));
            }
            Some(_) => {
                if self.level() == self.base() {
                    self.read_bound();
                }
                return true;
            }
        }
        false
    }

    fn read_bound(&mut self) {
        self.read_real_bound();
        if let Some(cost) = self.node.least_cost().filter(|_| !self.node.goals.is_empty()) {
            self.node.goals.raise_bound(cost);
        }
    }

    fn enter_scope(&mut self) {
        match self.scope.filter(|scope| self.node.engine.store.is_open(*scope)) {
            Some(scope) => {
                self.node.engine.decide(scope);
                self.floor = 1;
            }
            None => self.end(Report::Exhausted),
        }
    }

    fn start_run(&mut self) {
        self.read_bound();
        let last = self.last_ending.take();
        let last = last.as_ref().map(|ending| match ending {
            Ending::Exhausted => RunEnd::Exhausted,
            Ending::Incomplete => RunEnd::Incomplete,
            Ending::Improved => RunEnd::Improved,
            Ending::Interrupted(steps) => RunEnd::Interrupted(Path::new(steps)),
        });
        let Some(Run { assumed, kept, failure_limit, work_limit, cuts }) =
            self.node.probe(|top| self.mover.next_run(last, top))
        else {
            let is_complete = self.mover.is_complete() && !self.has_skipped;
            return self.end(if is_complete { Report::Exhausted } else { Report::Incomplete });
        };
        if let Some(cost) = self.mover.least_cost().filter(|_| !self.has_skipped && !self.node.goals.is_empty()) {
            self.node.goals.raise_bound(cost);
        }
        let may_cut = cuts || self.strategy.iter().any(|brancher| brancher.is_greedy());
        let scope = may_cut.then(|| self.node.engine.new_bool());
        let assumes = !assumed.is_empty() || !kept.is_empty();
        let required = scope.map(Decision::of_lit).into_iter().chain(assumed).map(|fact| (fact, true));
        self.run = Some(ActiveRun {
            waiting: required.chain(kept.into_iter().map(|fact| (fact, false))).rev().collect(),
            is_placing: true,
            top: self.level(),
            assumes,
            gives_up_at: failure_limit.map(|limit| self.node.stats.failures.saturating_add(limit)),
            last_work: work_limit.map_or(u64::MAX, |limit| self.node.engine.budget.work() + limit),
            cuts,
            scope,
            has_cut: false,
            has_passed_solution: false,
        });
    }

    fn place_assumption(&mut self) {
        let (level, Some(run)) = (self.level(), &mut self.run) else { return };
        (run.top, self.floor) = (level, level);
        while let Some((fact, is_required)) = run.waiting.pop() {
            let lit = self.node.literal(fact);
            if self.node.engine.store.is_open(lit) {
                // If one that need not hold fails, it is refuted like any decision.
                run.top += u32::from(is_required);
                self.floor = run.top;
                return self.node.engine.decide(lit);
            }
            if is_required && self.node.engine.store.is_false(lit) {
                self.note_core(Some(lit));
                return self.finish_run();
            }
        }
        run.is_placing = false;
        self.path.iter_mut().for_each(Vec::clear);
    }

    /// Ends a run in which nothing new is left.
    pub(super) fn finish_run(&mut self) {
        match &self.run {
            Some(run) if run.has_cut => self.end_run(Ending::Incomplete),
            Some(run) if run.assumes => self.end_run(Ending::Exhausted),
            _ => self.end(Report::Exhausted),
        }
    }

    pub(super) fn end_run(&mut self, ending: Ending) {
        if let Some(run) = self.run.take() {
            self.pending.extend(run.scope.map(|scope| vec![!scope]));
            self.last_ending = Some(ending);
        }
        self.replay.clear();
        self.odometer.iter_mut().for_each(|odometer| *odometer = Odometer::default());
        self.return_to_top();
        self.path.iter_mut().for_each(Vec::clear);
    }

    /// Goes back to the top, by way of the root if there are clauses to post.
    pub(super) fn return_to_top(&mut self) {
        self.backtrack(if self.pending.is_empty() { self.base() } else { 0 });
        if self.level() == 0 {
            self.pending.drain(..).for_each(|clause| self.node.engine.add_clause(clause));
            self.path.iter_mut().for_each(Vec::clear);
        }
    }

    /// Queues a clause that holds in this search, though not in every search of the model.
    pub(super) fn post_in_scope(&mut self, mut clause: Vec<Lit>) {
        clause.extend(self.scope.map(|scope| !scope));
        self.pending.push(clause);
    }

    /// Before a restart, keeps as clauses what the refutations on the path have shown (Lecoutre and others, 2007).
    pub(super) fn record_refutations(&mut self) {
        let Some(path) = self.path.take() else { return };
        let mut opposites = Vec::new();
        for step in &path {
            if step.is_refutation {
                self.post_in_scope([&opposites[..], &[step.lit]].concat());
            } else {
                opposites.push(!step.lit);
            }
        }
        self.path = Some(path);
    }
}
