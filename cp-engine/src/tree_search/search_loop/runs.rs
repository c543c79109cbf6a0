//! Starts and ends the runs that a move or a subsolver asks for.

use super::{Report, State, TreeSearch, TreeSizeEstimate};
use crate::kernel::store::Lit;
use crate::tree_search::{Decision, Move, Node, Path, Run, RunEnd, Step};

pub(super) struct Runs {
    /// There is none if subsolvers [steer](TreeSearch::steer) the search.
    pub mover: Option<Box<dyn Move>>,
    pub active: Option<ActiveRun>,
    last_ending: Option<Ending>,
    /// Whether a greedy brancher has ever cut off a node.
    pub has_skipped: bool,
}

impl Runs {
    pub fn new(mover: Option<Box<dyn Move>>) -> Runs {
        Runs { mover, active: None, last_ending: None, has_skipped: false }
    }

    /// Ends the current run by this many failures.
    pub fn give_up_at(&mut self, failures: u64) {
        self.active
            .iter_mut()
            .for_each(|run| run.gives_up_at = Some(run.gives_up_at.map_or(failures, |at| at.min(failures))));
    }

    /// Whether to explore below the node that `path` leads to.
    #[inline]
    pub fn admits(&mut self, path: Path) -> bool {
        let cuts = self.active.as_ref().is_some_and(|run| run.cuts);
        !cuts || self.mover.as_mut().is_none_or(|mover| mover.admits(path))
    }
}

pub(super) struct ActiveRun {
    /// The facts that are still to assume, the next last, and whether each must hold.
    waiting: Vec<(Decision, bool)>,
    is_placing: bool,
    /// The highest level that is one of its assumptions.
    pub top: u32,
    assumes: bool,
    /// The number of failures at which it gives up.
    gives_up_at: Option<u64>,
    /// The same for the work done. What it keeps is placed free of charge.
    last_work: u64,
    kept_limit: Option<u64>,
    /// Whether its move is asked at each node.
    cuts: bool,
    /// A Boolean that it decides first if it may cut nodes off, so that what follows from that is never at the top.
    scope: Option<Lit>,
    pub has_cut: bool,
    pub has_passed_solution: bool,
}

impl ActiveRun {
    #[inline]
    fn is_spent(&self, node: &Node) -> bool {
        self.gives_up_at.is_some_and(|limit| node.stats.failures >= limit)
            || (node.engine.budget.work() >= self.last_work
                && node.relaxation.as_ref().is_none_or(|it| !it.is_settling()))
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

impl Ending {
    fn told(&self) -> RunEnd<'_> {
        match self {
            Ending::Exhausted => RunEnd::Exhausted,
            Ending::Incomplete => RunEnd::Incomplete,
            Ending::Improved => RunEnd::Improved,
            Ending::Interrupted(steps) => RunEnd::Interrupted(Path::new(steps)),
        }
    }
}

impl TreeSearch {
    /// Whether it has no move of its own, and takes its runs from subsolvers.
    pub fn is_steered(&self) -> bool {
        self.runs.mover.is_none()
    }

    /// Takes its move away, for a test to [steer](TreeSearch::steer) by and so see each run.
    #[cfg(test)]
    pub fn take_move(&mut self) -> Option<Box<dyn Move>> {
        self.runs.mover.take()
    }

    /// As [`advance`](TreeSearch::advance), with each run from `plan`, which hears how the last one ended. It reports
    /// [`Report::Idle`] when `plan` gives none. A search that has a move of its own never asks.
    pub fn steer(&mut self, quota: u64, mut plan: impl FnMut(Option<RunEnd>, &mut Node) -> Option<Run>) -> Report {
        let until = self.node.work().saturating_add(quota);
        loop {
            let report = self.advance(until.saturating_sub(self.node.work()));
            if report != Report::Idle {
                return report;
            }
            let last = self.runs.last_ending.take();
            match self.node.probe(|top| plan(last.as_ref().map(Ending::told), top)) {
                Some(run) => self.begin_run(run),
                None => return Report::Idle,
            }
        }
    }

    /// Sees to the scope, the run and its assumptions, one step at a time. Tells whether the search is now below them.
    #[inline]
    pub(super) fn prepare_run(&mut self) -> bool {
        match &self.runs.active {
            _ if self.level() < self.base() => self.enter_scope(),
            None => self.start_run(),
            Some(run) if run.is_placing => self.place_assumption(),
            Some(run) if run.is_spent(&self.node) => {
                let steps =
                    self.path.steps().into_iter().flatten().filter(|step| step.level >= run.top).copied().collect();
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

    pub(super) fn read_bound(&mut self) {
        self.read_real_bound();
        if let Some(cost) = self.node.least_cost_or_rank().filter(|_| !self.node.goals.is_empty()) {
            self.node.goals.raise_bound(cost);
        }
    }

    fn enter_scope(&mut self) {
        match self.scope.lit.filter(|scope| self.node.engine.store.is_open(*scope)) {
            Some(scope) => {
                self.node.engine.decide(scope);
                self.floor = 1;
            }
            None => self.end(Report::Exhausted),
        }
    }

    fn start_run(&mut self) {
        self.read_bound();
        let Some(mover) = &mut self.runs.mover else { return self.state = State::Idle };
        let last = self.runs.last_ending.take();
        let run = self.node.probe(|top| mover.next_run(last.as_ref().map(Ending::told), top));
        // The move's claims may rest on what it misread.
        if self.node.fault.has_happened() {
            return;
        }
        let Some(run) = run else {
            let is_complete = mover.is_complete() && !self.runs.has_skipped;
            return self.end(if is_complete { Report::Exhausted } else { Report::Incomplete });
        };
        if let Some(cost) = mover.least_cost().filter(|_| !self.runs.has_skipped && !self.node.goals.is_empty()) {
            self.node.goals.raise_bound(cost);
        }
        self.begin_run(run);
    }

    fn begin_run(&mut self, Run { assumed, kept, failure_limit, work_limit, cuts }: Run) {
        let may_cut = cuts || self.strategy.branchers.iter().any(|brancher| brancher.is_greedy());
        let scope = may_cut.then(|| self.node.engine.new_bool());
        let (assumes, has_kept) = (!assumed.is_empty() || !kept.is_empty(), !kept.is_empty());
        let required = scope.map(Decision::of_lit).into_iter().chain(assumed).map(|fact| (fact, true));
        self.runs.active = Some(ActiveRun {
            waiting: required.chain(kept.into_iter().map(|fact| (fact, false))).rev().collect(),
            is_placing: true,
            top: self.level(),
            assumes,
            gives_up_at: failure_limit.map(|limit| self.node.stats.failures.saturating_add(limit)),
            last_work: work_limit.map_or(u64::MAX, |limit| self.node.engine.budget.work() + limit),
            kept_limit: work_limit.filter(|_| has_kept),
            cuts,
            scope,
            has_cut: false,
            has_passed_solution: false,
        });
    }

    fn place_assumption(&mut self) {
        let (level, Some(run)) = (self.level(), &mut self.runs.active) else { return };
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
        run.last_work = run.kept_limit.map_or(run.last_work, |limit| self.node.work() + limit);
        self.path.clear();
    }

    /// Ends a run in which nothing new is left.
    pub(super) fn finish_run(&mut self) {
        match &self.runs.active {
            Some(run) if run.has_cut => self.end_run(Ending::Incomplete),
            Some(run) if run.assumes => self.end_run(Ending::Exhausted),
            _ => self.end(Report::Exhausted),
        }
    }

    pub(super) fn end_run(&mut self, ending: Ending) {
        if let Some(run) = self.runs.active.take() {
            self.scope.pending.extend(run.scope.map(|scope| vec![!scope]));
            self.runs.last_ending = Some(ending);
        }
        self.strategy.replay.clear();
        self.tree_size.iter_mut().for_each(|estimate| *estimate = TreeSizeEstimate::default());
        self.return_to_top();
        self.path.clear();
    }

    /// Goes back to the top, by way of the root if there are clauses to post.
    pub(super) fn return_to_top(&mut self) {
        let has_clauses = !self.scope.pending.is_empty() || self.exchange.has_imports();
        self.backtrack(if has_clauses { 0 } else { self.base() });
        if self.level() == 0 {
            self.scope.pending.drain(..).for_each(|clause| self.node.engine.add_clause(clause));
            self.exchange.post_imports(&mut self.node.engine);
            self.path.clear();
        }
    }
}
