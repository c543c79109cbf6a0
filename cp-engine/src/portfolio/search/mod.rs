//! A whole search: it runs a scheduler on each thread, gathers their solutions, and applies the limits that they share.

mod building;
mod judge;
mod observing;
mod range;
mod source;
mod standing;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

pub(crate) use building::prover;
pub(super) use source::Source;

use super::presolved::Presolved;
use super::scheduler::Scheduler;
use super::threads::{self, OnSolution};
use super::{Contribution, Options, Solution, Status};
use crate::accounts::Efforts;
use crate::model::{Error, Model, Valuation};
use crate::presolve::PresolveSummary;
use crate::tree_search::{Aim, Limit, Node, Report, Stats, Trace, TreeSearch};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Teamwork {
    Alone,
    /// Each thread searches the whole problem, in its own way.
    Portfolio,
    /// Each thread enumerates parts of it.
    Split,
}

/// One search of one model. It gives each solution once or, with an objective, each improving solution.
pub struct Search {
    model: Arc<Model>,
    options: Options,
    /// None at all if a limit stopped them from being made.
    schedulers: Vec<Scheduler>,
    names: Vec<Arc<str>>,
    teamwork: Teamwork,
    /// It is kept while a subsolver may still need it.
    presolved: Option<Presolved>,
    presolve_summary: Option<PresolveSummary>,
    pause: Arc<AtomicBool>,
    deadline: Option<Instant>,
    /// Solutions that threads have found, and that have not been given out.
    waiting: VecDeque<Solution>,
    /// The costs of the best solution so far, if a portfolio has found it or there is an objective.
    best: Option<Vec<i64>>,
    /// The best bound of the first cost, and the subsolver that proved it.
    bound: Option<(i64, &'static str)>,
    /// The costs of each solution so far, if a Pareto front is sought.
    front: Vec<Vec<i64>>,
    solutions: u64,
    /// The number of solutions when the limits were last granted.
    granted_at: u64,
    /// Whether it has covered all that it was asked to, once it has ended.
    ended: Option<bool>,
    /// Whether it ended because an exact real objective came within the gap that was asked for.
    is_near_enough: bool,
    stopped_by: Option<Limit>,
    /// Whether its claims have been checked against the engine's range since it last ran.
    is_reviewed: bool,
    /// The names of the variable that they rest on, and of a real that the best solution takes to the end of the floats.
    unbounded: Option<String>,
    escaped_real: Option<String>,
    /// Whether it is proved that the objective has no bound.
    is_unbounded: bool,
    /// The times, and the work of threads that are gone.
    earlier: Stats,
    earlier_efforts: Efforts,
    earlier_contributions: Vec<Contribution>,
    /// How many threads it started with.
    threads: usize,
}

impl Search {
    /// Posts `model` to an engine for each thread. The time limit starts now.
    ///
    /// # Errors
    /// What [`Options::check`] gives.
    pub fn new(model: Arc<Model>, options: Options) -> Result<Search, Error> {
        options.check(&model)?;
        let options = options.for_new_search();
        let deadline = options.limits.time.and_then(|limit| Instant::now().checked_add(limit));
        let (schedulers, names, pause, waiting, earlier, earlier_efforts, threads) = Default::default();
        let (teamwork, best, ended, stopped_by) = (Teamwork::Alone, None, None, None);
        let (solutions, granted_at) = (0, 0);
        let mut search = Search {
            model,
            options,
            schedulers,
            names,
            teamwork,
            presolved: None,
            presolve_summary: None,
            pause,
            deadline,
            waiting,
            best,
            bound: None,
            solutions,
            granted_at,
            ended,
            is_near_enough: false,
            is_reviewed: false,
            unbounded: None,
            escaped_real: None,
            is_unbounded: false,
            front: Vec::new(),
            stopped_by,
            earlier,
            earlier_efforts,
            earlier_contributions: Vec::new(),
            threads,
        };
        search.build()?;
        Ok(search)
    }

    /// The next solution. `None` means that the search has ended, or that a limit has stopped it.
    pub fn next_solution(&mut self) -> Option<Solution> {
        let solution = self.find_solution();
        if solution.is_none() {
            self.tell_of_stop();
        }
        solution
    }

    fn find_solution(&mut self) -> Option<Solution> {
        if self.timed(|search| search.next(OnSolution::Keep)) == 0 {
            return None;
        }
        let waiting = self.waiting.pop_front();
        let of_only = |only: &Scheduler| self.solution(0, only.last_subsolver(), only.values(), only.costs());
        let solution = waiting.unwrap_or_else(|| of_only(&self.schedulers[0]));
        self.judge(&solution)?;
        self.options.observers.each(|observer| observer.solution(&solution, self));
        Some(solution)
    }

    /// Counts the solutions that are still to come, without building them.
    pub fn count_solutions(&mut self) -> u64 {
        let on_solution = if self.options.limits.solutions.is_some() { OnSolution::Keep } else { OnSolution::Count };
        let before = self.solutions;
        while self.options.observers.want_solution() && self.next_solution().is_some() {}
        self.timed(|search| {
            while search.next(on_solution) > 0 {
                search.waiting.pop_front();
            }
        });
        self.tell_of_stop();
        self.solutions - before
    }

    /// Runs to the optimum, and then turns to giving every solution that has it. If no optimum is proved, the search
    /// is left as it ended, and the best solution is returned.
    pub fn seek_all_optimal(&mut self) -> Option<Solution> {
        if !self.has_objective() {
            return None;
        }
        let solution_limit = self.options.limits.solutions.take();
        let best = std::iter::from_fn(|| self.find_solution()).last();
        self.options.limits.solutions = solution_limit;
        let Some(optimal) = best.as_ref().filter(|_| self.status() == Status::Optimal) else { return best };
        if self.model.real_sense().is_some() || (self.real_objective().is_some() && self.model.shows_reals()) {
            // There is a continuum of them, so one stands for all.
            self.waiting.push_back(optimal.clone());
            (self.solutions, self.granted_at) = (0, 0);
            return best;
        }
        self.options.aim = Aim::Exactly(optimal.costs.clone());
        (self.solutions, self.granted_at, self.ended, self.is_reviewed) = (0, 0, None, false);
        self.rebuild();
        best
    }

    /// Propagates with no search, and shows the domains to `look`. It is `None` if that fails, runs out of time, or
    /// leaves an [error](Search::error).
    pub fn propagate<T>(&mut self, look: impl FnOnce(&Node) -> T) -> Option<T> {
        if !self.options.is_inspected && self.solutions == 0 && self.stats().nodes == 0 {
            // Presolve may have dropped values that only a search for one solution can do without.
            self.options = std::mem::take(&mut self.options).for_propagation();
            self.rebuild();
        }
        let settled = self.schedulers.first_mut().and_then(|first| first.tree_mut().settle());
        match settled {
            None => self.stopped_by = self.interruption(),
            Some(false) => {
                self.ended = Some(true);
                self.review_range();
            }
            Some(true) => {
                return Some(look(&self.schedulers[0].tree().node)).filter(|_| !self.options.fault.has_happened());
            }
        }
        None
    }

    /// Propagates with no search, and shows `look` how that went. It is `None` if it runs out of time.
    pub(crate) fn trace_top<T>(&mut self, look: impl FnOnce(&mut Trace) -> T) -> Option<T> {
        let tree = self.schedulers.first_mut()?.tree_mut();
        let holds = tree.settle()?;
        tree.with_trace(!holds, look)
    }

    /// The limit that has stopped the search, if one has.
    pub fn stopped_by(&self) -> Option<Limit> {
        self.stopped_by.filter(|_| self.waiting.is_empty() || self.stopped_by == Some(Limit::Solutions))
    }

    /// Lets a stopped search go on, with the same allowance for each limit again. A gap that was reached is dropped.
    pub fn resume(&mut self) {
        if self.stopped_by.take() == Some(Limit::Gap) {
            self.options.limits.gap = None;
        }
        self.options.limits.handle.iter().for_each(|handle| handle.0.store(false, Ordering::Relaxed));
        self.deadline = self.options.limits.time.and_then(|limit| Instant::now().checked_add(limit));
        self.granted_at = self.solutions;
        if self.ended.is_none() {
            (self.is_reviewed, self.unbounded) = (false, None);
        }
        self.schedulers.iter_mut().for_each(|scheduler| scheduler.resume(self.deadline));
        if self.schedulers.is_empty() {
            self.build().expect("the model was checked");
        }
    }

    /// Whether all the solutions that it was asked for have been given: for a shard, those in that shard.
    pub fn is_exhausted(&self) -> bool {
        self.ended == Some(true) && self.waiting.is_empty()
    }

    /// The work of all threads so far.
    pub fn stats(&self) -> Stats {
        let mut total = self.earlier;
        self.schedulers.iter().for_each(|scheduler| total.absorb(&scheduler.stats()));
        Stats { solutions: self.solutions, ..total }
    }

    fn trees(&self) -> impl Iterator<Item = &TreeSearch> {
        self.schedulers.iter().flat_map(Scheduler::trees)
    }

    fn work(&self) -> u64 {
        self.schedulers.iter().map(Scheduler::work).sum()
    }

    fn has_objective(&self) -> bool {
        self.model.has_objective() || self.model.real_sense().is_some()
    }

    fn solution(&self, thread: usize, subsolver: &'static str, values: Valuation, costs: Vec<i64>) -> Solution {
        // The rank of a real cost is the engine's own.
        let costs = if self.model.real_sense().is_some() { Vec::new() } else { costs };
        let finder = self.names.get(thread).cloned();
        Solution { model: self.model.clone(), values, costs, finder, subsolver: Some(subsolver) }
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Search) -> T) -> T {
        let start = Instant::now();
        let result = work(self);
        self.earlier.solve_time += start.elapsed();
        result
    }

    fn interruption(&self) -> Option<Limit> {
        if self.options.limits.handle.as_ref().is_some_and(|handle| handle.is_stopped()) {
            return Some(Limit::Handle);
        }
        let is_worked_out = |most: u64| self.trees().any(|tree| tree.node.work() >= most);
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        (is_late || self.options.limits.work.is_some_and(is_worked_out)).then_some(Limit::Time)
    }

    /// Adds up the memory of all threads, and tells each of it, so that each stops when it has taken the rest.
    fn is_out_of_memory(&mut self) -> bool {
        let Some(most) = self.options.limits.most_bytes() else { return false };
        let bytes = self.presolved.as_ref().map_or(0, Presolved::bytes)
            + self.schedulers.iter().map(Scheduler::bytes).sum::<usize>();
        self.schedulers.iter_mut().for_each(|scheduler| scheduler.tell_of_memory(bytes));
        bytes >= most
    }

    /// Runs until there are solutions, and tells how many it has counted. One is then first in `waiting`, unless it is
    /// in the engine of the only thread or was only counted.
    fn next(&mut self, on_solution: OnSolution) -> u64 {
        // Presolve has kept only one solution for sure.
        let has_the_one = matches!(self.options.aim, Aim::First) && self.solutions > 0 && !self.has_objective();
        if has_the_one || self.options.limits.solutions.is_some_and(|most| self.solutions - self.granted_at >= most) {
            self.stopped_by = self.stopped_by.or((!self.is_exhausted()).then_some(Limit::Solutions));
            self.review_range();
            return 0;
        }
        let mut found = u64::from(!self.waiting.is_empty());
        while found == 0 && self.ended.is_none() && self.stopped_by.is_none() {
            if self.is_out_of_memory() {
                self.stopped_by = Some(Limit::Memory);
            } else if self.is_within_gap() {
                self.stopped_by = Some(Limit::Gap);
            } else if self.is_within_real_gap() {
                (self.ended, self.is_near_enough) = (Some(true), true);
            } else if self.teamwork == Teamwork::Alone {
                found = self.run_slice().into();
            } else {
                found = self.run_round(on_solution).max((!self.waiting.is_empty()).into());
            }
            if !self.options.observers.is_empty() {
                self.tell_of_work();
            }
        }
        self.solutions += found;
        if self.ended.is_some() || found == 0 {
            self.review_range();
        }
        found
    }

    /// The schedulers, and what they read while they run.
    fn parts(&mut self) -> (&mut [Scheduler], Source<'_>) {
        let Search { model, options, presolved, deadline, pause, threads, schedulers, .. } = self;
        let (presolved, deadline, place) = (presolved.as_ref(), *deadline, (0, *threads));
        (schedulers, Source { model, options, presolved, deadline, pause, place })
    }

    /// Runs the only thread for a moment, and tells whether it has found a solution.
    fn run_slice(&mut self) -> bool {
        let (schedulers, source) = self.parts();
        let report = schedulers[0].advance(source.options.params.slice_work, &source);
        let has_found = report == Report::Solution;
        if has_found && self.model.has_objective() && !self.schedulers[0].tree().node.goals.is_empty() {
            let costs = self.schedulers[0].costs();
            self.front.extend(matches!(self.options.aim, Aim::Pareto).then(|| costs.clone()));
            self.best = self.best.take().filter(|best| *best < costs).or(Some(costs));
        } else if has_found && self.model.real_sense().is_some() {
            self.note_escape(&self.schedulers[0].values());
        }
        self.note_bound();
        self.note(&[report]);
        has_found
    }

    /// Runs the threads for a moment, and gives the number of solutions that were only counted.
    fn run_round(&mut self, on_solution: OnSolution) -> u64 {
        let on_solution = if self.teamwork == Teamwork::Split { on_solution } else { OnSolution::Stop };
        let (schedulers, source) = self.parts();
        let rounds = threads::run_round(schedulers, source, on_solution, source.options.reproducible, source.pause);
        let (reports, counted): (Vec<Report>, Vec<u64>) = rounds.iter().map(|it| (it.report, it.counted)).unzip();
        self.note_bound();
        for (thread, round) in rounds.into_iter().enumerate() {
            for (find, subsolver) in round.finds {
                if self.teamwork == Teamwork::Portfolio {
                    if self.best.as_ref().is_some_and(|best| find.costs >= *best) {
                        continue;
                    }
                    self.best = Some(find.costs.clone());
                    if find.costs.is_empty() {
                        self.waiting.push_back(self.solution(thread, subsolver, find.values, find.costs));
                        return 0;
                    }
                    self.schedulers.iter_mut().for_each(|other| other.adopt(&find));
                    self.note_escape(&find.values);
                }
                self.waiting.push_back(self.solution(thread, subsolver, find.values, find.costs));
            }
        }
        if self.teamwork == Teamwork::Portfolio {
            threads::exchange(&mut self.schedulers);
        }
        self.note(&reports);
        counted.into_iter().sum()
    }

    /// Notes who has the best bound, before the others take it.
    fn note_bound(&mut self) {
        for scheduler in &self.schedulers {
            self.bound = self.bound.filter(|best| best.0 >= scheduler.bound().0).or(Some(scheduler.bound()));
        }
    }

    /// Drops the threads and keeps the record of their work, to make them anew for the options as they now are.
    fn rebuild(&mut self) {
        (self.earlier, self.earlier_efforts) = (self.stats(), self.efforts());
        self.earlier_contributions = self.contributions();
        self.schedulers.clear();
        self.build().expect("the same model was posted before");
    }

    fn note(&mut self, reports: &[Report]) {
        let exhausted = reports.iter().filter(|report| **report == Report::Exhausted).count();
        if self.real_standing().is_some_and(|it| it.escape.is_some()) && !reports.contains(&Report::Solution) {
            self.ended = Some(false);
        } else if exhausted == reports.len() || (exhausted > 0 && self.teamwork == Teamwork::Portfolio) {
            self.ended = Some(true);
        } else if reports.iter().all(|report| matches!(report, Report::Exhausted | Report::Incomplete)) {
            self.ended = Some(false);
        } else if reports != [Report::Solution] {
            let limited = |report: &Report| if let Report::Limited(limit) = report { Some(*limit) } else { None };
            self.stopped_by = reports.iter().find_map(limited).or_else(|| self.interruption());
        }
    }
}
