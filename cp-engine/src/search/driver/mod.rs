//! A whole search: it makes the workers, gathers their solutions, and applies the limits that they share.

mod observing;
mod turns;

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use turns::Turns;

use super::cubes::{self, Cube, CubeQueue};
use super::goals::Aim;
use super::options::Method;
use super::team::{self, Harvest};
use super::worker::{Report, Role, Worker};
use super::{Limit, Node, Objective, Options, Solution, Stats, Status, StopHandle, Trace};
use crate::MAX_VALUE;
use crate::accounts::Efforts;
use crate::model::{Error, Evaluation, Model, Origin, Valuation};
use crate::propagation::Budget;

/// The work between two looks at the gap, on one thread.
const SLICE: u64 = 1 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Teamwork {
    Alone,
    /// Each worker searches the whole problem, in its own way.
    Portfolio,
    /// Each worker enumerates parts of it.
    Split,
}

/// One search of one model. It gives each solution once or, with an objective, each improving solution.
pub struct Search {
    model: Arc<Model>,
    options: Options,
    /// None at all if a limit stopped them from being made.
    workers: Vec<Worker>,
    names: Vec<Arc<str>>,
    teamwork: Teamwork,
    turns: Option<Turns>,
    pause: Arc<AtomicBool>,
    deadline: Option<Instant>,
    /// Solutions that threads have found, and that have not been given out.
    waiting: VecDeque<Solution>,
    /// The costs of the best solution that a portfolio has found.
    best: Option<Vec<i64>>,
    solutions: u64,
    /// The number of solutions when the limits were last granted.
    granted_at: u64,
    /// Whether it has covered all that it was asked to, once it has ended.
    ended: Option<bool>,
    stopped_by: Option<Limit>,
    /// The times, and the work of workers that are gone.
    earlier: Stats,
    earlier_efforts: Efforts,
    /// How many workers it started with.
    threads: usize,
}

impl Search {
    /// Posts `model` to an engine for each thread. The time limit starts now.
    ///
    /// # Errors
    /// What [`Options::check`] gives.
    pub fn new(model: Arc<Model>, options: Options) -> Result<Search, Error> {
        options.check(&model)?;
        let deadline = options.limits.time.and_then(|limit| Instant::now().checked_add(limit));
        let (workers, names, pause, waiting, earlier, earlier_efforts, threads) = Default::default();
        let (teamwork, best, ended, stopped_by) = (Teamwork::Alone, None, None, None);
        let (solutions, granted_at) = (0, 0);
        let mut search = Search {
            model,
            options,
            workers,
            names,
            teamwork,
            turns: None,
            pause,
            deadline,
            waiting,
            best,
            solutions,
            granted_at,
            ended,
            stopped_by,
            earlier,
            earlier_efforts,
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
        if self.timed(|search| search.next(Harvest::Many)) == 0 {
            return None;
        }
        let waiting = self.waiting.pop_front();
        let solution = waiting.unwrap_or_else(|| self.solution(0, self.workers[0].values(), self.workers[0].costs()));
        if self.options.check_solutions.unwrap_or(cfg!(debug_assertions)) && solution.certainty().is_proved() {
            let is_on = |origin: &&Origin| !self.options.disabled.iter().any(|label| origin.is_under(label));
            if let Some(origin) = Evaluation::of(&self.model, &solution.values).violations().find(is_on) {
                panic!("{solution:?} violates {origin}");
            }
        }
        self.options.observers.each(|observer| observer.solution(&solution, self));
        Some(solution)
    }

    /// Counts the solutions that are still to come, without building them.
    pub fn count_solutions(&mut self) -> u64 {
        let harvest = if self.options.limits.solutions.is_some() { Harvest::Many } else { Harvest::Count };
        let before = self.solutions;
        while self.options.observers.want_solution() && self.next_solution().is_some() {}
        self.timed(|search| {
            while search.next(harvest) > 0 {
                search.waiting.pop_front();
            }
        });
        self.tell_of_stop();
        self.solutions - before
    }

    /// Runs to the optimum, and then turns to giving every solution that has it. If no optimum is proved, the search
    /// is left as it ended, and the best solution is returned.
    pub fn seek_all_optimal(&mut self) -> Option<Solution> {
        if !self.model.has_objective() && self.model.real_sense().is_none() {
            return None;
        }
        let solution_limit = self.options.limits.solutions.take();
        let best = std::iter::from_fn(|| self.find_solution()).last();
        self.options.limits.solutions = solution_limit;
        let Some(optimal) = best.as_ref().filter(|_| self.status() == Status::Optimal) else { return best };
        if self.model.real_sense().is_some() {
            // Within a gap there is a continuum of them, so one stands for all.
            self.waiting.push_back(optimal.clone());
            (self.solutions, self.granted_at) = (0, 0);
            return best;
        }
        self.options.aim = Aim::Exactly(optimal.costs.clone());
        self.retire_workers(0);
        (self.solutions, self.granted_at, self.ended) = (0, 0, None);
        self.build().expect("the same model was posted before");
        best
    }

    /// Propagates with no search, and shows the domains to `look`. It is `None` if that fails, or runs out of time.
    pub fn propagate<T>(&mut self, look: impl FnOnce(&Node) -> T) -> Option<T> {
        let settled = self.workers.first_mut().and_then(Worker::settle);
        match settled {
            None => self.stopped_by = self.interruption(),
            Some(false) => self.ended = Some(true),
            Some(true) => return Some(look(&self.workers[0].node)),
        }
        None
    }

    /// Propagates with no search, and shows `look` how that went. It is `None` if it runs out of time.
    pub(crate) fn trace_top<T>(&mut self, look: impl FnOnce(&mut Trace) -> T) -> Option<T> {
        let worker = self.workers.first_mut()?;
        let holds = worker.settle()?;
        worker.with_trace(!holds, look)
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
        for worker in &mut self.workers {
            worker.renew_limits();
            worker.node.engine.budget.set_deadline(self.deadline);
        }
        if self.workers.is_empty() {
            self.build().expect("the model was checked");
        }
    }

    /// Whether all the solutions that it was asked for have been given: for a shard, those in that shard.
    pub fn is_exhausted(&self) -> bool {
        self.ended == Some(true) && self.waiting.is_empty()
    }

    fn is_proof(&self) -> bool {
        self.is_exhausted() && self.options.shard.is_none_or(|(_, count)| count == 1)
    }

    /// What is known so far about the whole problem.
    pub fn status(&self) -> Status {
        let is_closed = self.objective().is_some_and(|objective| objective.value == Some(objective.bound))
            || self.workers.iter().filter_map(Worker::real_objective).any(|objective| objective.1);
        match (self.solutions > 0, self.is_proof()) {
            _ if matches!(self.options.aim, Aim::Exactly(_)) => Status::Optimal,
            (true, true) if is_closed => Status::Optimal,
            (true, _) => Status::Feasible,
            (false, true) => Status::Infeasible,
            (false, false) => Status::Unknown,
        }
    }

    /// The best value and the proven bound of the first objective, if the model has an integer one. For a shard, the
    /// bound is of that shard.
    pub fn objective(&self) -> Option<Objective> {
        let sign = if self.model.senses().next()? { -1 } else { 1 };
        let known = || self.workers.iter().filter_map(|worker| worker.node.objective());
        let value = known().filter_map(|objective| objective.value).min_by_key(|value| sign * value);
        let bound = known().map(|objective| objective.bound).max_by_key(|bound| sign * bound);
        Some(Objective { value, bound: bound.unwrap_or(-sign * MAX_VALUE) })
    }

    /// The same for a real objective.
    pub fn real_objective(&self) -> Option<Objective<f64>> {
        let unknown = if self.model.real_sense()? { f64::INFINITY } else { f64::NEG_INFINITY };
        let known = self.workers.first().and_then(Worker::real_objective);
        Some(known.map_or(Objective { value: None, bound: unknown }, |known| known.0))
    }

    /// The work of all threads so far.
    pub fn stats(&self) -> Stats {
        let mut total = self.earlier;
        self.workers.iter().for_each(|worker| total.absorb(&worker.node.stats()));
        Stats { solutions: self.solutions, ..total }
    }

    fn solution(&self, worker: usize, values: Valuation, costs: Vec<i64>) -> Solution {
        Solution { model: self.model.clone(), values, costs, finder: self.names.get(worker).cloned() }
    }

    fn timed<T>(&mut self, work: impl FnOnce(&mut Search) -> T) -> T {
        let start = Instant::now();
        let result = work(self);
        self.earlier.solve_time += start.elapsed();
        result
    }

    fn budget(&self) -> Budget {
        let handle = self.options.limits.handle.iter().map(StopHandle::flag);
        Budget::new(self.deadline, handle.chain([self.pause.clone()]).collect())
            .with_most_work(self.options.limits.work)
    }

    fn interruption(&self) -> Option<Limit> {
        if self.options.limits.handle.as_ref().is_some_and(|handle| handle.is_stopped()) {
            return Some(Limit::Handle);
        }
        let is_worked_out = |most: u64| self.workers.iter().any(|worker| worker.node.engine.budget.work() >= most);
        let is_late = self.deadline.is_some_and(|deadline| Instant::now() >= deadline);
        (is_late || self.options.limits.work.is_some_and(is_worked_out)).then_some(Limit::Time)
    }

    fn choose_teamwork(&self) -> Teamwork {
        let options = &self.options;
        let enumerates = match options.aim {
            _ if self.model.is_continuous() => return Teamwork::Alone,
            Aim::Best | Aim::Pareto if !self.model.has_objective() => true,
            Aim::Exactly(_) | Aim::Any => true,
            Aim::Best | Aim::First => false,
            Aim::Step(_) | Aim::Cut(_) | Aim::Pareto => return Teamwork::Alone,
        };
        match (enumerates, options.threads.unwrap_or(1) > 1) {
            (true, true) if options.method.moves.is_none() && !options.method.is_greedy() => Teamwork::Split,
            (false, several) if several || !options.members.is_empty() => Teamwork::Portfolio,
            _ => Teamwork::Alone,
        }
    }

    fn build(&mut self) -> Result<(), Error> {
        let start = Instant::now();
        self.teamwork = self.choose_teamwork();
        self.workers = self.make_workers()?.unwrap_or_default();
        if self.workers.is_empty() {
            self.stopped_by = self.interruption().or(Some(Limit::Handle));
        }
        self.threads = self.workers.len();
        self.turns = self.plan_turns().filter(|_| self.teamwork == Teamwork::Alone);
        self.admit_listeners();
        self.earlier.build_time += start.elapsed();
        Ok(())
    }

    fn make_workers(&mut self) -> Result<Option<Vec<Worker>>, Error> {
        let (threads, method) = (self.options.threads.unwrap_or(1), self.options.method.clone());
        let (index, shards) = self.options.shard.unwrap_or((0, 1));
        let Some(shard_cubes) = self.split(shards, shards > 1)? else { return Ok(None) };
        let Some(thread_cubes) = self.split(threads * shards, self.teamwork == Teamwork::Split)? else {
            return Ok(None);
        };
        let foreign: Vec<Cube> =
            shard_cubes.into_iter().enumerate().filter(|(at, _)| at % shards != index).map(|cube| cube.1).collect();

        let plans: Vec<(Method, Role)> = match self.teamwork {
            Teamwork::Alone => vec![(method, Role::Alone)],
            Teamwork::Split => {
                let queues = CubeQueue::share(thread_cubes, threads, self.options.reproducible);
                queues.into_iter().map(|queue| (method.clone(), Role::Taker(queue))).collect()
            }
            Teamwork::Portfolio => {
                let methods: Vec<Method>;
                (self.names, methods) = team::portfolio(&self.options, self.model.has_objective()).into_iter().unzip();
                methods
                    .into_iter()
                    .enumerate()
                    .map(|(at, method)| (method, Role::Member { is_first: at == 0 }))
                    .collect()
            }
        };
        let (model, options, budget) = (&self.model, &self.options, self.budget());
        let workers = team::in_parallel(plans, &self.pause, |(method, role)| {
            let mut worker = Worker::new(model, options, method, role, budget.clone())?;
            worker.iter_mut().for_each(|worker| worker.forbid(&foreign));
            Ok(worker)
        });
        workers.into_iter().collect()
    }

    /// Parts for `takers`, if they are `needed`. They come from an engine of their own, so that no option changes them.
    fn split(&self, takers: usize, needed: bool) -> Result<Option<Vec<Cube>>, Error> {
        if !needed {
            return Ok(Some(Vec::new()));
        }
        let (disabled, projection) = (self.options.disabled.clone(), self.options.projection.clone());
        let plain = Options { disabled, projection, ..Options::default() }.learning(false).presolve(false);
        let worker = Worker::new(&self.model, &plain, plain.method.clone(), Role::Alone, self.budget())?;
        Ok(worker.and_then(|mut worker| {
            let variables = plain.projection.unwrap_or_else(|| worker.node.lowered.visible.clone());
            cubes::split(&mut worker.node, &variables, takers.min(1 << 16)).ok()
        }))
    }

    /// Runs until there are solutions, and tells how many it has counted. One is then first in `waiting`, unless it is
    /// in the engine of a lone worker or was only counted.
    fn next(&mut self, harvest: Harvest) -> u64 {
        if self.options.limits.solutions.is_some_and(|most| self.solutions - self.granted_at >= most) {
            self.stopped_by = self.stopped_by.or((!self.is_exhausted()).then_some(Limit::Solutions));
            return 0;
        }
        let mut found = u64::from(!self.waiting.is_empty());
        while found == 0 && self.ended.is_none() && self.stopped_by.is_none() {
            if self.is_within_gap() {
                self.stopped_by = Some(Limit::Gap);
            } else if self.teamwork == Teamwork::Alone {
                let report = self.take_turn();
                found = u64::from(report == Report::Solution);
                self.note(&[report]);
            } else {
                found = self.run_round(harvest).max((!self.waiting.is_empty()).into());
            }
            if !self.options.observers.is_empty() {
                self.tell_of_work();
            }
        }
        self.solutions += found;
        found
    }

    fn is_within_gap(&self) -> bool {
        self.options.limits.gap.is_some_and(|gap| {
            let distance = |o: Objective| o.value.map(|value| (value.abs_diff(o.bound) as f64, value.abs() as f64));
            let real =
                || self.real_objective().and_then(|o| o.value.map(|value| ((value - o.bound).abs(), value.abs())));
            self.objective()
                .and_then(distance)
                .or_else(real)
                .is_some_and(|(left, value)| left > 0.0 && left <= gap * value)
        })
    }

    /// Runs the threads for a moment, and gives the number of solutions that were only counted.
    fn run_round(&mut self, harvest: Harvest) -> u64 {
        let harvest = if self.teamwork == Teamwork::Split { harvest } else { Harvest::One };
        let turns = team::run_round(&mut self.workers, harvest, self.options.reproducible, &self.pause);
        let (reports, counted): (Vec<Report>, Vec<u64>) = turns.iter().map(|turn| (turn.report, turn.counted)).unzip();
        for (worker, turn) in turns.into_iter().enumerate() {
            for find in turn.finds {
                if self.teamwork == Teamwork::Portfolio {
                    if self.best.as_ref().is_some_and(|best| find.costs >= *best) {
                        continue;
                    }
                    self.best = Some(find.costs.clone());
                    if find.costs.is_empty() {
                        self.waiting.push_back(self.solution(worker, find.values, find.costs));
                        self.go_on_alone(worker);
                        return 0;
                    }
                    self.workers.iter_mut().for_each(|other| other.adopt(&find));
                }
                self.waiting.push_back(self.solution(worker, find.values, find.costs));
            }
        }
        if self.teamwork == Teamwork::Portfolio {
            team::exchange(&mut self.workers);
        }
        self.note(&reports);
        counted.into_iter().sum()
    }

    /// The winner of a race for the first solution is the only one that knows which are left.
    fn go_on_alone(&mut self, winner: usize) {
        self.workers.swap(0, winner);
        self.names.swap(0, winner);
        self.retire_workers(1);
        self.teamwork = Teamwork::Alone;
    }

    /// Drops the workers from `first` on, and keeps the record of their work.
    fn retire_workers(&mut self, first: usize) {
        for worker in self.workers.drain(first..) {
            self.earlier.absorb(&worker.node.stats());
            worker.add_efforts(&mut self.earlier_efforts);
        }
    }

    fn note(&mut self, reports: &[Report]) {
        let exhausted = reports.iter().filter(|report| **report == Report::Exhausted).count();
        if exhausted == reports.len() || (exhausted > 0 && self.teamwork == Teamwork::Portfolio) {
            self.ended = Some(true);
        } else if reports.iter().all(|report| matches!(report, Report::Exhausted | Report::Incomplete)) {
            self.ended = Some(false);
        } else if reports != [Report::Solution] {
            let limited = |report: &Report| if let Report::Limited(limit) = report { Some(*limit) } else { None };
            self.stopped_by = reports.iter().find_map(limited).or_else(|| self.interruption());
        }
    }
}
