//! The lazy form of time-tabling. A task that changes updates the profile, and a task in focus moves to the first place
//! where it fits, in one step, for a pass over the stretches that it crosses.
//!
//! If few windows overlap, the neighbours of a changed task are in focus too. The reason is the compulsory parts that
//! are in the way.

use super::Resource;
use super::profile::{Block, Profile};
use crate::constraints::lazy::{Focus, Log, Side};
use crate::constraints::scheduling::activity::Activity;
use crate::constraints::scheduling::neighbours::neighbours;
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions, because,
};
use crate::kernel::store::{Contradiction, Lit, Store, View};

pub(in crate::constraints::scheduling) struct LazyTimeTable {
    resource: Resource,
    starts: Vec<View>,
    neighbours: Vec<Vec<u32>>,
    parts: Vec<Block>,
    profile: Profile,
    /// Each task whose part has grown, with the part that it had.
    log: Log<(usize, Block)>,
    focus: Focus,
}

impl LazyTimeTable {
    pub fn post(tasks: Vec<Activity>, demands: Vec<View>, capacity: View, when: Lit, engine: &mut Engine) {
        let table = LazyTimeTable {
            starts: tasks.iter().map(|task| task.start).collect(),
            neighbours: neighbours(&tasks, engine.store()).unwrap_or_default(),
            parts: vec![Block::default(); tasks.len()],
            profile: Profile::default(),
            log: Log::new(engine),
            focus: Focus::new(tasks.len(), engine),
            resource: Resource { tasks, demands, capacity },
        };
        engine.add_lazy(when, table);
    }

    fn set_part(&mut self, task: usize, part: Block) -> Block {
        let old = std::mem::replace(&mut self.parts[task], part);
        self.profile.replace(old, part);
        old
    }

    /// Puts the compulsory part of `task` in the profile, and tells whether it has grown.
    fn update(&mut self, task: usize, cx: &mut Context) -> Result<bool, Contradiction> {
        let (Activity { start, end, .. }, demand) = (self.resource.tasks[task], self.resource.demands[task]);
        let part = Block { start: cx.max(start), end: cx.min(end), height: cx.min(demand) };
        if part.start >= part.end || part.height <= 0 || part == self.parts[task] {
            return Ok(false);
        }
        let old = self.set_part(task, part);
        self.log.push((task, old), cx);
        let during = self.profile.stretches_after(part.start, false).take_while(|stretch| stretch.start < part.end);
        let peak = during.inspect(|_| cx.spend(1)).max_by_key(|stretch| stretch.height).expect("its part is there");
        let why = because(|why| self.explain_parts(Block { end: peak.start + 1, ..peak }, None, why));
        cx.set_min(self.resource.capacity, peak.height, why)?;
        Ok(true)
    }

    fn raise_start(&self, side: Side, cx: &mut Context) -> Result<(), Contradiction> {
        let (task, is_mirrored) = (side.argument, side.sign < 0);
        let activity = self.resource.task(task, is_mirrored);
        let (window, height) = (activity.window(cx), cx.min(self.resource.demands[task]));
        if window.length <= 0 || height <= 0 || cx.is_fixed(activity.start) {
            return Ok(());
        }
        let own = if is_mirrored { self.parts[task].mirrored() } else { self.parts[task] };
        let (room, latest) = (cx.max(self.resource.capacity) - height, cx.max(activity.start));
        let (mut start, mut passed) = (window.start, 0);
        for stretch in self.profile.stretches_after(start, is_mirrored) {
            if stretch.start >= start + window.length || start > latest {
                break;
            }
            if stretch.height - if own.covers(stretch) { own.height } else { 0 } > room {
                start = stretch.end;
            }
            passed += 1;
        }
        cx.spend(passed / 4);
        cx.set_min(activity.start, start.min(latest + 1), Lazy(side.payload()))
    }

    /// Adds what lay within `span` of the compulsory parts of the tasks other than `except`.
    fn explain_parts(&self, span: Block, except: Option<usize>, why: &mut Explainer) {
        for (at, (task, demand)) in self.resource.tasks.iter().zip(&self.resource.demands).enumerate() {
            let (start, end) = (why.max(task.start).max(span.start), why.min(task.end).min(span.end));
            if start < end && why.min(*demand) > 0 && Some(at) != except {
                why.extend([task.start.at_most(start), task.end.at_least(end)]);
                why.add_min(*demand);
            }
        }
    }
}

impl Propagator for LazyTimeTable {
    fn subscribe(&self, to: &mut Subscriptions) {
        let ends: Vec<View> = self.resource.tasks.iter().map(|task| task.end).collect();
        Focus::subscribe(&self.starts, Change::Bounds, to);
        Focus::subscribe(&ends, Change::Bounds, to);
        Focus::subscribe(&self.resource.demands, Change::Min, to);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn notice(&mut self, task: u32, _gain: i64, _store: &mut Store) -> bool {
        self.focus.notice(task)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        while let Some((task, old)) = self.log.pop_undone(cx) {
            self.set_part(task, old);
        }
        let mut tasks = self.focus.changed_or_next(&self.starts, cx);
        for place in 0..tasks.len() {
            if self.update(tasks[place], cx)? {
                tasks.extend(self.neighbours.get(tasks[place]).into_iter().flatten().map(|other| *other as usize));
            }
        }
        tasks.sort_unstable();
        tasks.dedup();
        cx.spend(8 * tasks.len());
        tasks.into_iter().flat_map(Side::both).try_for_each(|side| self.raise_start(side, cx))?;
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let side = Side::of_payload(payload);
        let Activity { start, duration, .. } = self.resource.task(side.argument, side.sign < 0);
        let span = Block { start: why.min(start), end: start.threshold(fact) - 1 + why.min(duration), height: 0 };
        self.explain_parts(if side.sign < 0 { span.mirrored() } else { span }, Some(side.argument), why);
        [start, duration, self.resource.demands[side.argument], -self.resource.capacity]
            .into_iter()
            .for_each(|x| why.add_min(x));
    }
}
