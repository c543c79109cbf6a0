//! Time-tabling: a task runs from its latest start to its earliest end wherever it is put, and others must fit round.
//!
//! A run compares each such part with the one in the profile and changes only those that differ, so backtracking costs
//! nothing. Each task then passes the high stretches that it overlaps. Reasons are lazy, and about one point in time
//! (Schutt, Feydy, Stuckey and Wallace, 2011).

use super::Resource;
use super::profile::{Block, Profile};
use crate::kernel::propagation::{Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit};

pub(super) struct TimeTable {
    resource: Resource,
    parts: Vec<Block>,
    profile: Profile,
    /// The stretches on which some task may not fit.
    high: Vec<Block>,
    /// What each lazy reason is about. `logged` says how many are in force.
    log: Vec<Pruning>,
    logged: Cell,
}

#[derive(Clone, Copy)]
enum Pruning {
    /// The capacity is at least the load at this time.
    Capacity { time: i64, height: i64 },
    /// The task runs at this time, so its demand is at most what the others leave.
    Demand { task: usize, time: i64, most: i64 },
    /// The task would overlap `blocked`, and has no room there for that height.
    Start { task: usize, is_mirrored: bool, length: i64, blocked: Block },
}

impl TimeTable {
    pub fn new(resource: Resource, engine: &mut Engine) -> TimeTable {
        let (parts, logged) = (vec![Block::default(); resource.tasks.len()], engine.new_cells([0]));
        TimeTable { resource, parts, profile: Profile::default(), high: Vec::new(), log: Vec::new(), logged }
    }

    fn update_profile(&mut self, cx: &Context) {
        for ((task, demand), old) in self.resource.tasks.iter().zip(&self.resource.demands).zip(&mut self.parts) {
            let part = Block { start: cx.max(task.start), end: cx.min(task.end), height: cx.min(*demand) };
            let part = if part.start < part.end { part } else { Block::default() };
            if part != *old {
                self.profile.replace(std::mem::replace(old, part), part);
            }
        }
    }

    fn set(&mut self, fact: Lit, pruning: Pruning, cx: &mut Context) -> Result<(), Contradiction> {
        let payload = self.log.len() as u32;
        if cx.is_learning() && !cx.is_true(fact) {
            self.log.push(pruning);
            cx.set_cell(self.logged, self.log.len() as i64);
        }
        cx.set(fact, Lazy(payload))
    }

    fn limit_demand(&mut self, task: usize, capacity: i64, cx: &mut Context) -> Result<(), Contradiction> {
        let (part, demand) = (self.parts[task], self.resource.demands[task]);
        if part.start == part.end || cx.max(demand) == part.height {
            return Ok(());
        }
        let later = &self.high[self.high.partition_point(|stretch| stretch.end <= part.start)..];
        let during = later.iter().take_while(|stretch| stretch.start < part.end);
        let Some(&peak) = during.max_by_key(|stretch| stretch.height) else { return Ok(()) };
        let most = capacity - peak.height + part.height;
        self.set(demand.at_most(most), Pruning::Demand { task, time: peak.start.max(part.start), most }, cx)
    }

    fn raise_start(
        &mut self,
        task: usize,
        is_mirrored: bool,
        capacity: i64,
        cx: &mut Context,
    ) -> Result<(), Contradiction> {
        let activity = self.resource.task(task, is_mirrored);
        let (window, height) = (activity.window(cx), cx.min(self.resource.demands[task]));
        let own = if is_mirrored { self.parts[task].mirrored() } else { self.parts[task] };
        let (mut start, length) = (window.start, window.length);
        if length <= 0
            || height <= 0
            || own.covers(Block { start, end: start + length, height }) && own.height == height
        {
            return Ok(());
        }
        for at in self.high.partition_point(|stretch| stretch.end <= start)..self.high.len() {
            let stretch = self.high[at];
            if stretch.start >= start + length {
                break;
            }
            let others = stretch.height - if own.covers(stretch) { own.height } else { 0 };
            while others + height > capacity && start < stretch.end {
                let time = stretch.end.min(start + length) - 1;
                start =
                    if (stretch.end - start) / cx.params.cumulative_steps > length { stretch.end } else { time + 1 };
                let blocked = Block { start: time, end: start, height };
                self.set(activity.start.at_least(start), Pruning::Start { task, is_mirrored, length, blocked }, cx)?;
            }
        }
        Ok(())
    }

    /// Adds enough tasks other than `except` that ran throughout `block` to reach its height, and gives their load.
    fn explain_load(&self, block: Block, except: Option<usize>, why: &mut Explainer) -> i64 {
        let Resource { tasks, demands, .. } = &self.resource;
        let facts = |i: usize| [tasks[i].start.at_most(block.start), tasks[i].end.at_least(block.end)];
        let runs = |i: &usize| Some(*i) != except && facts(*i).into_iter().all(|fact| why.is_true(fact));
        let mut running: Vec<_> = (0..tasks.len()).filter(runs).map(|i| (why.min(demands[i]), i)).collect();
        running.sort_unstable();
        let mut load = 0;
        while load < block.height {
            let (height, i) = running.pop().expect("the profile was that high");
            why.extend(facts(i).into_iter().chain([demands[i].at_least(height)]));
            load += height;
        }
        load
    }

    /// Adds that the others left no room for `block` of `task`.
    fn explain_no_room(&self, task: usize, block: Block, why: &mut Explainer) {
        let height = why.max(self.resource.capacity) + 1 - block.height;
        let load = self.explain_load(Block { height, ..block }, Some(task), why);
        why.add(self.resource.capacity.at_most(load + block.height - 1));
    }
}

impl Propagator for TimeTable {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.resource.subscribe(to);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.log.truncate(cx.cell(self.logged) as usize);
        self.update_profile(cx);
        let Some(peak) = self.profile.stretches().max_by_key(|stretch| stretch.height) else {
            return Ok(Progress::Fixpoint);
        };
        let capacity = cx.max(self.resource.capacity);
        let (time, height) = (i64::midpoint(peak.start, peak.end - 1), peak.height.min(capacity + 1));
        self.set(self.resource.capacity.at_least(height), Pruning::Capacity { time, height }, cx)?;

        let tallest = self.resource.demands.iter().map(|demand| cx.max(*demand)).max().unwrap_or(0);
        self.high.clear();
        self.high.extend(self.profile.stretches().filter(|stretch| stretch.height + tallest > capacity));
        if !self.high.is_empty() {
            for task in 0..self.parts.len() {
                self.limit_demand(task, capacity, cx)?;
                self.raise_start(task, false, capacity, cx)?;
            }
            self.high.reverse();
            self.high.iter_mut().for_each(|stretch| *stretch = stretch.mirrored());
            (0..self.parts.len()).try_for_each(|task| self.raise_start(task, true, capacity, cx))?;
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, _fact: Lit, why: &mut Explainer) {
        let Resource { tasks, demands, .. } = &self.resource;
        let point = |time: i64, height: i64| Block { start: time, end: time + 1, height };
        match self.log[payload as usize] {
            Pruning::Capacity { time, height } => {
                self.explain_load(point(time, height), None, why);
            }
            Pruning::Demand { task, time, most } => {
                why.extend([tasks[task].start.at_most(time), tasks[task].end.at_least(time + 1)]);
                self.explain_no_room(task, point(time, most + 1), why);
            }
            Pruning::Start { task, is_mirrored, length, blocked } => {
                let activity = self.resource.task(task, is_mirrored);
                why.extend([activity.start.at_least(blocked.start + 1 - length), activity.duration.at_least(length)]);
                why.add(demands[task].at_least(blocked.height));
                self.explain_no_room(task, if is_mirrored { blocked.mirrored() } else { blocked }, why);
            }
        }
    }
}
