//! Detectable precedences, overload checking, edge finding and not-last, each in O(n log n) (Vilím, 2004 and 2007).
//!
//! The same code runs on mirrored time. A reason names only the critical set, within the widest window that still
//! forces the change (Vilím, 2005). The orders are kept between runs, so sorting is nearly linear.

use super::Sequencing;
use super::tree::{Node, Tree};
use crate::constraints::scheduling::activity::{Activity, Window};
use crate::kernel::propagation::{Context, Cost, Explainer, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit};

pub(super) struct TaskSets {
    sides: [Side; 2],
    sequencing: Sequencing,
}

/// A task as it was when the run began.
#[derive(Clone, Copy, Default)]
struct Seen {
    window: Window,
    leaf: usize,
    is_active: bool,
    is_absent: bool,
}

/// The tasks in one direction of time.
struct Side {
    tasks: Vec<Activity>,
    seen: Vec<Seen>,
    by_start: Vec<usize>,
    by_earliest_end: Vec<usize>,
    by_latest_start: Vec<usize>,
    by_end: Vec<usize>,
    tree: Tree,
}

impl TaskSets {
    pub fn new(tasks: Vec<Activity>, sequencing: Sequencing) -> TaskSets {
        let mirrored = tasks.iter().map(Activity::mirrored).collect();
        TaskSets { sides: [tasks, mirrored].map(Side::new), sequencing }
    }
}

impl Side {
    fn new(tasks: Vec<Activity>) -> Side {
        let [by_start, by_earliest_end, by_latest_start, by_end] = [(); 4].map(|()| (0..tasks.len()).collect());
        let seen = vec![Seen::default(); tasks.len()];
        Side { tasks, seen, by_start, by_earliest_end, by_latest_start, by_end, tree: Tree::default() }
    }

    fn look(&mut self, cx: &Context) {
        for (task, seen) in self.tasks.iter().zip(&mut self.seen) {
            let (is_active, is_absent) = (cx.is_true(task.active), cx.is_false(task.active));
            *seen = Seen { window: task.window(cx), leaf: 0, is_active, is_absent };
        }
        self.by_start.sort_by_key(|&i| self.seen[i].window.start);
        self.by_earliest_end.sort_by_key(|&i| self.seen[i].window.earliest_end());
        self.by_latest_start.sort_by_key(|&i| self.seen[i].window.latest_start());
        self.by_end.sort_by_key(|&i| self.seen[i].window.end);
        self.by_start.iter().enumerate().for_each(|(leaf, &i)| self.seen[i].leaf = leaf);
    }

    /// Adds the active tasks that must start before `time`, going on from the `entered` first in that order.
    fn enter_until(&mut self, time: i64, entered: &mut usize) {
        let waiting = self.by_latest_start[*entered..].iter().map(|&i| self.seen[i]);
        for task in waiting.take_while(|task| task.window.latest_start() < time) {
            *entered += 1;
            if task.is_active {
                self.tree.set(task.leaf, Node::member(task.window));
            }
        }
    }

    fn detect_precedences(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        self.tree.clear(self.tasks.len());
        let mut entered = 0;
        for place in 0..self.tasks.len() {
            let i = self.by_earliest_end[place];
            let Seen { window, leaf, is_absent, .. } = self.seen[i];
            self.enter_until(window.earliest_end(), &mut entered);
            if is_absent || self.tree.end() <= window.start {
                continue;
            }
            self.without(leaf, |side| {
                side.delay(i, side.tasks[i].start.at_least(side.tree.end()), cx, |why| {
                    let latest = side.latest_critical_start();
                    side.explain_members(side.tree.critical(), |length| latest + length, why);
                    why.add(side.tasks[i].start.at_least(latest + 1 - window.length));
                })
            })?;
        }
        Ok(())
    }

    /// Fails if the members, which all end by `deadline`, cannot.
    fn check_load(&self, deadline: i64, cx: &mut Context) -> Result<(), Contradiction> {
        let end = self.tree.end();
        if end > deadline {
            return Err(cx.fail(because(|why| self.explain_members(self.tree.critical(), |_| end - 1, why))));
        }
        Ok(())
    }

    fn find_edges(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        self.tree.fill(self.by_start.iter().map(|&i| match self.seen[i] {
            Seen { is_active: true, window, .. } => Node::member(window),
            Seen { is_absent: false, window, .. } => Node::extra(window),
            _ => Node::EMPTY,
        }));
        for last in self.by_end.iter().rev().map(|&j| self.seen[j]).filter(|task| task.is_active) {
            let end = self.tree.end();
            self.check_load(last.window.end, cx)?;
            while self.tree.end_with_extra() > last.window.end {
                let (first, extra) = self.tree.critical_with_extra();
                let (i, deadline) = (self.by_start[extra], self.tree.end_with_extra() - 1);
                let ends_last = |why: &mut Explainer| {
                    self.explain_members(first, |_| deadline, why);
                    why.add(self.tasks[i].start.at_least(self.start_of(first)));
                };
                if !self.seen[i].is_active {
                    self.delay(i, self.tasks[i].end.at_least(deadline + 1), cx, ends_last)?;
                }
                self.delay(i, self.tasks[i].start.at_least(end), cx, |why| {
                    ends_last(why);
                    if self.tree.critical() != first {
                        self.explain_members(self.tree.critical(), |_| deadline, why);
                    }
                })?;
                self.tree.set(extra, Node::EMPTY);
            }
            self.tree.set(last.leaf, Node::extra(last.window));
        }
        Ok(())
    }

    fn find_not_last(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        self.tree.clear(self.tasks.len());
        let mut entered = 0;
        for place in 0..self.tasks.len() {
            let i = self.by_end[place];
            let (task, Seen { window, leaf, is_active, .. }) = (self.tasks[i], self.seen[i]);
            self.enter_until(window.end, &mut entered);
            if !is_active || self.tree.end() <= window.latest_start() {
                continue;
            }
            self.without(leaf, |side| {
                if side.tree.end() <= window.latest_start() {
                    return Ok(());
                }
                let latest = side.latest_critical_start();
                let reason = because(|why| {
                    side.explain_members(side.tree.critical(), |length| latest + length, why);
                    why.extend([task.active, task.duration.at_least(window.length)]);
                    why.add(task.end.at_most(side.tree.end() - 1 + window.length));
                });
                cx.set_max(task.end, latest, reason)
            })?;
        }
        Ok(())
    }

    /// Runs `work` on the members other than `leaf`, if there are any.
    fn without(
        &mut self,
        leaf: usize,
        work: impl FnOnce(&Side) -> Result<(), Contradiction>,
    ) -> Result<(), Contradiction> {
        let own = self.tree.set(leaf, Node::EMPTY);
        let result = if self.tree.end() >= self.start_of(0) { work(self) } else { Ok(()) };
        self.tree.set(leaf, own);
        result
    }

    /// Sets `fact`, which holds if task `i` is active. If that is still open, it can only make the task absent.
    fn delay(
        &self,
        i: usize,
        fact: Lit,
        cx: &mut Context,
        reason: impl Fn(&mut Explainer),
    ) -> Result<(), Contradiction> {
        let task = &self.tasks[i];
        let reason = |other: Lit| {
            because(move |why| {
                reason(why);
                why.extend([other, task.duration.at_least(self.seen[i].window.length)]);
            })
        };
        if self.seen[i].is_active {
            cx.set(fact, reason(task.active))
        } else if cx.is_false(fact) {
            cx.set(!task.active, reason(!fact))
        } else {
            Ok(())
        }
    }

    fn start_of(&self, leaf: usize) -> i64 {
        self.seen[self.by_start[leaf]].window.start
    }

    fn latest_critical_start(&self) -> i64 {
        let members = self.tree.members_from(self.tree.critical());
        members.map(|leaf| self.seen[self.by_start[leaf]].window.latest_start()).max().expect("there is a member")
    }

    /// Adds that the members from leaf `first` on start no sooner than it, and end by `deadline` of their length.
    fn explain_members(&self, first: usize, deadline: impl Fn(i64) -> i64, why: &mut Explainer) {
        for i in self.tree.members_from(first).map(|leaf| self.by_start[leaf]) {
            let length = self.seen[i].window.length;
            self.tasks[i].explain(Window { start: self.start_of(first), length, end: deadline(length) }, why);
        }
    }
}

/// Overload checking alone. On very many tasks, the reasons of one run of the other rules could fill the memory.
pub(super) struct Overload(Side);

impl Overload {
    pub fn new(tasks: Vec<Activity>) -> Overload {
        Overload(Side::new(tasks))
    }
}

impl Propagator for Overload {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.0.tasks.iter().for_each(|task| task.subscribe(to));
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let side = &mut self.0;
        side.look(cx);
        side.tree.clear(side.tasks.len());
        for last in side.by_end.iter().map(|&i| side.seen[i]).filter(|task| task.is_active) {
            side.tree.set(last.leaf, Node::member(last.window));
            side.check_load(last.window.end, cx)?;
        }
        Ok(Progress::Fixpoint)
    }
}

impl Propagator for TaskSets {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.sides[0].tasks.iter().for_each(|task| task.subscribe(to));
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        for side in &mut self.sides {
            side.look(cx);
            if self.sequencing >= Sequencing::EdgeFinding {
                side.find_edges(cx)?;
            }
            side.detect_precedences(cx)?;
            if self.sequencing >= Sequencing::NotFirstNotLast {
                side.find_not_last(cx)?;
            }
        }
        Ok(Progress::Partial)
    }
}
