//! On one thread, a free search takes turns with a plain one, which does not learn and never restarts.
//!
//! Where a nogood rests on nearly every decision it prunes little, and the plain search is several times faster. That
//! one also knows how much of its tree it has covered, so it gets long turns only while it could finish.

use super::{SLICE, Search};
use crate::search::goals::Aim;
use crate::search::options::Method;
use crate::search::worker::{Find, Report, Role, Worker};

/// The work of the learning search before the plain one is made, beyond some times that of making it.
const HEAD_START: u64 = if cfg!(test) { 200 } else { 2 * SLICE };
const HEAD_START_BUILDS: u64 = if cfg!(test) { 1 } else { 8 };
const TURN: u64 = if cfg!(test) { 100 } else { SLICE };
/// A larger engine is not made twice.
const MAX_BYTES: usize = 1 << 27;
/// Below this share of the decisions in its nogoods, learning pays, and the plain search waits for this many turns.
const LEAST_SPAN: f64 = 0.8;
const LATE_TURNS: u64 = if cfg!(test) { 1 } else { 24 };
/// With at least this span, and if the plain search needs less than so many times all the work so far, its turns are
/// this long beside the other's.
const SHARES: [(f64, f64, f64); 4] =
    [(0.95, 1e5, 3.0), (LEAST_SPAN, 1.0, 3.0), (LEAST_SPAN, 30.0, 0.5), (0.9, 1e7, 0.15)];
const LEAST_SHARE: f64 = 0.04;
/// The most share while the learning search is finding better solutions.
const SHARE_WHILE_IMPROVING: f64 = 0.3;
/// The work after which a plain search with the least share is dropped.
const PATIENCE: u64 = 16 * TURN;

/// The search whose turn it is is the first worker.
pub(super) struct Turns {
    is_plain: bool,
    /// The work of the first worker at which its turn ends.
    until: u64,
    /// The better solution that the other has not been told of.
    news: Option<Find>,
    /// The plain search's work and the share that it had covered, at two earlier times, each twice the one before.
    marks: [(u64, f64); 2],
    /// The work of the learning search at its last solution.
    improved_at: u64,
}

impl Search {
    /// The turns of a search that has just been made, if a plain search may stand in for it.
    pub(super) fn plan_turns(&self) -> Option<Turns> {
        let ([worker], options) = (&self.workers[..], &self.options) else { return None };
        let (method, objectives) = (&options.method, self.model.senses().count());
        let is_free = method.free_search || (method.strategy.is_empty() && method.restarts.is_none());
        let is_default =
            !method.no_learning && method.moves.is_none() && method.learner.is_none() && !method.is_greedy();
        let wants_one = matches!((&options.aim, objectives), (Aim::First, 0 | 1) | (Aim::Best, 1));
        let is_followed =
            !options.monitors.is_empty() || !options.tracers.is_empty() || options.limits.are_per_thread();
        let is_whole = options.shard.is_none_or(|shard| shard.1 == 1) && options.memory.is_none();
        let until = HEAD_START + HEAD_START_BUILDS * worker.node.engine.budget.work();
        (is_free && is_default && wants_one && !is_followed && is_whole && !self.model.is_continuous())
            .then_some(Turns { is_plain: false, until, news: None, marks: [(0, 0.0); 2], improved_at: 0 })
    }

    /// Advances the search whose turn it is.
    pub(super) fn take_turn(&mut self) -> Report {
        if self.turns.as_ref().is_some_and(|turns| self.work_of(0) >= turns.until) {
            self.turns = self.turns.take().and_then(|turns| self.change_turn(turns));
        }
        let left = self.turns.as_ref().map_or(SLICE, |turns| turns.until.saturating_sub(self.work_of(0)));
        let report = self.workers[0].advance(left.min(SLICE));
        if let (Report::Solution, Some(turns)) = (report, &mut self.turns) {
            if self.model.has_objective() {
                turns.news = Some(self.workers[0].find());
                if !turns.is_plain {
                    turns.improved_at = self.workers[0].node.engine.budget.work();
                }
            } else {
                // Only the finder knows which solutions are left.
                self.turns = None;
                self.retire_workers(1);
            }
        }
        report
    }

    fn work_of(&self, worker: usize) -> u64 {
        self.workers[worker].node.engine.budget.work()
    }

    /// Puts the other search first, unless there are to be no more turns.
    fn change_turn(&mut self, mut turns: Turns) -> Option<Turns> {
        let share = match (turns.is_plain, self.workers.len()) {
            (true, _) => 1.0,
            (false, 1) if self.workers[0].spanned() < LEAST_SPAN && self.work_of(0) < LATE_TURNS * TURN => {
                return Some(Turns { until: self.work_of(0) + TURN, ..turns });
            }
            (false, 1) => {
                let plain = self.plain_worker()?;
                self.workers.push(plain);
                1.0
            }
            (false, _) => self.plain_share(&mut turns),
        };
        if share == LEAST_SHARE && self.work_of(1) > PATIENCE {
            self.retire_workers(1);
            return None;
        }
        self.workers.swap(0, 1);
        turns.news.take().iter().for_each(|find| self.workers[0].adopt(find));
        Some(Turns { is_plain: !turns.is_plain, until: self.work_of(0) + (TURN as f64 * share) as u64, ..turns })
    }

    fn plain_worker(&self) -> Option<Worker> {
        if self.workers[0].node.engine.bytes() > MAX_BYTES {
            return None;
        }
        let method = Method { no_learning: true, free_search: false, restarts: None, ..self.options.method.clone() };
        Worker::new(&self.model, &self.options, method, Role::Companion, self.budget()).ok()?
    }

    fn plain_share(&self, Turns { marks, improved_at, .. }: &mut Turns) -> f64 {
        let (work, covered) = (self.work_of(1), self.workers[1].covered());
        if work >= 2 * marks[1].0 {
            *marks = [marks[1], (work, covered)];
        }
        // A tighter bound speeds the search up, so its recent pace counts too.
        let pace = (covered / work as f64).max((covered - marks[0].1) / (work - marks[0].0) as f64);
        let needed = (1.0 - covered) / pace / (work + self.work_of(0)) as f64;
        let span = self.workers[0].spanned();
        let share =
            SHARES.iter().find(|share| span >= share.0 && needed < share.1).map_or(LEAST_SHARE, |share| share.2);
        if 2 * *improved_at > self.work_of(0) { share.min(SHARE_WHILE_IMPROVING) } else { share }
    }
}
