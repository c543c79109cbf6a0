//! Gives the work of one thread to its subsolvers, in turns, by what each has lately gained.
//!
//! The first subsolver leads. Each other one earns its share of the leader's work, and spends that in its next turn.
//! All is counted in work and not in time, so the same seed gives the same schedule.

use std::time::Instant;

use crate::accounts::Efforts;
use crate::model::Valuation;
use crate::params::Params;
use crate::subsolvers::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::tree_search::{Elsewhere, Find, Report, Stats, TreeSearch};

/// What a subsolver has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Contribution {
    /// Its name.
    pub name: &'static str,
    /// Its work, in units of a few nanoseconds.
    pub work: u64,
    /// The solutions that it found, with any that another thread beat in the same round.
    pub solutions: u64,
    /// The slices of work in which it raised the bound.
    pub bounds: u64,
}

/// A subsolver's place in the schedule.
pub(super) struct Slot {
    /// There is none once it has given up.
    subsolver: Option<Box<dyn Subsolver>>,
    share: f64,
    least_share: f64,
    /// The leader's work at the start of its last turn.
    paid_at: u64,
    /// The work by which it has overrun its turns, outside the shared tree search. One step can take it far into debt.
    debt: u64,
    contribution: Contribution,
}

impl Slot {
    pub fn new(subsolver: impl Subsolver + 'static, share: f64, least_share: f64) -> Slot {
        let contribution = Contribution { name: subsolver.name(), ..Contribution::default() };
        Slot { subsolver: Some(Box::new(subsolver)), share, least_share, paid_at: 0, debt: 0, contribution }
    }

    fn own_tree(&self) -> Option<&TreeSearch> {
        self.subsolver.as_ref()?.own_tree()
    }
}

pub(super) struct Scheduler {
    shared: Shared,
    slots: Vec<Slot>,
    /// The slot whose turn it is or last was, and the work that is left of that turn, unless it is over.
    current: usize,
    left: Option<u64>,
    /// Whether a subsolver with a state of its own needs the best solution.
    keeps_best: bool,
    /// Whether that is the last solution here, and is not in the shared tree search.
    is_found_elsewhere: bool,
    /// The best bound so far, and the subsolver that last raised it on this thread.
    bound: (i64, &'static str),
    /// The work of tree searches that are gone.
    retired: (Stats, Efforts),
    /// The memory of the other threads, and of what they all share.
    outside_bytes: usize,
}

/// The schedule.
impl Scheduler {
    /// Has one subsolver do about a `slice` of work at most.
    pub fn advance(&mut self, slice: u64, loader: &dyn Loader) -> Report {
        let left = self.left.unwrap_or_else(|| self.start_turn(loader));
        let (slot, shared) = (&mut self.slots[self.current], &mut self.shared);
        let subsolver = slot.subsolver.as_mut().expect("it has started a turn");
        let before = (shared.tree.node.work(), subsolver.own_work());
        let outcome = subsolver.work(shared, left, slice, loader);
        let own_work = subsolver.own_work() - before.1;
        let work = shared.tree.node.work() - before.0 + own_work;
        slot.debt += own_work.saturating_sub(left);
        slot.contribution.work += work;
        self.left = Some(left.saturating_sub(work));
        let report = match outcome {
            Outcome::Report(report) => self.note_report(report),
            Outcome::Found(find) => self.note_find(find),
            Outcome::TurnOver(gain) => self.end_turn(gain),
        };
        self.note_bound();
        report
    }

    /// Gives a turn to the next subsolver that wants one, as the leader always does.
    fn start_turn(&mut self, loader: &dyn Loader) -> u64 {
        loop {
            // A hint that is a solution must be the first.
            self.current =
                if self.shared.tree.is_following_hints() { 0 } else { (self.current + 1) % self.slots.len() };
            let (led, slot) = (self.slots[0].contribution.work, &mut self.slots[self.current]);
            let earned = (slot.share * (led - slot.paid_at) as f64) as u64;
            let repaid = earned.min(slot.debt);
            if let Some(work) =
                slot.subsolver.as_mut().and_then(|it| it.start_turn(&self.shared, earned - repaid, loader))
            {
                (slot.paid_at, slot.debt) = (led, slot.debt - repaid);
                self.tell_of_other_trees();
                return work;
            }
        }
    }

    fn end_turn(&mut self, gain: Gain) -> Report {
        self.left = None;
        self.pass_on_best();
        let (slot, most) = (&mut self.slots[self.current], self.shared.tree.node.params().most_share);
        match gain {
            Gain::Progress => slot.share = (slot.share * 2.0).min(most),
            Gain::Nothing => slot.share = (slot.share / 2.0).max(slot.least_share),
            Gain::Prospect(share) => slot.share = share,
            Gain::Hopeless => self.retire(),
        }
        Report::Idle
    }
}

/// What the subsolvers share.
impl Scheduler {
    /// The first of `slots` leads.
    pub fn new(tree: TreeSearch, mut slots: Vec<Slot>, keeps_best: bool) -> Scheduler {
        slots[0].contribution.work = tree.node.work();
        let bound = (tree.node.goals.bound(), slots[0].contribution.name);
        Scheduler {
            shared: Shared::new(tree),
            current: slots.len() - 1,
            slots,
            left: None,
            keeps_best,
            is_found_elsewhere: false,
            bound,
            retired: Default::default(),
            outside_bytes: 0,
        }
    }

    fn note_report(&mut self, report: Report) -> Report {
        match report {
            Report::Solution => {
                self.slots[self.current].contribution.solutions += 1;
                (self.is_found_elsewhere, self.shared.improved_at) = (false, self.shared.tree.node.work());
                if self.keeps_best {
                    self.shared.keep(self.shared.tree.find());
                }
            }
            Report::Exhausted => {
                self.pass_on_best();
                self.shared.tree.end(report);
            }
            _ => {}
        }
        report
    }

    fn note_find(&mut self, find: Find) -> Report {
        self.slots[self.current].contribution.solutions += 1;
        self.is_found_elsewhere = true;
        if self.slots[self.current].own_tree().is_none() {
            self.shared.tree.welcome(&find);
        }
        self.shared.keep(find);
        Report::Solution
    }

    fn pass_on_best(&mut self) {
        self.shared.best.iter().for_each(|best| self.shared.tree.adopt(best));
    }

    fn note_bound(&mut self) {
        if self.shared.tree.node.goals.is_empty() {
            return;
        }
        let bound = self.trees().filter_map(|tree| tree.node.goals.first_cost()).map(|cost| cost.bound).max();
        if let Some(bound) = bound.filter(|bound| *bound > self.bound.0) {
            let contribution = &mut self.slots[self.current].contribution;
            (self.bound, contribution.bounds) = ((bound, contribution.name), contribution.bounds + 1);
        }
    }

    /// Drops the current subsolver, and keeps its bound and the record of its work.
    fn retire(&mut self) {
        self.note_bound();
        let subsolver = self.slots[self.current].subsolver.take();
        if let Some(tree) = subsolver.as_ref().and_then(|subsolver| subsolver.own_tree()) {
            self.retired.0.absorb(&tree.node.own_stats());
            tree.add_efforts(&mut self.retired.1);
            self.shared.tree.adopt_bound(self.bound.0);
        }
    }

    /// Lets the tree search whose turn it is count the work of the whole thread, for limits and monitors.
    fn tell_of_other_trees(&mut self) {
        let active = self.slots[self.current].own_tree().unwrap_or(&self.shared.tree);
        let bytes = self.outside_bytes + self.bytes() - active.node.engine.bytes();
        let mut elsewhere = Elsewhere { stats: self.retired.0, bytes };
        for other in self.trees().filter(|tree| !std::ptr::eq(*tree, active)) {
            elsewhere.stats.absorb(&other.node.own_stats());
        }
        let granted_at = self.shared.tree.granted_at;
        let own = self.slots[self.current].subsolver.as_mut().and_then(|subsolver| subsolver.own_tree_mut());
        let active = own.unwrap_or(&mut self.shared.tree);
        (active.node.elsewhere, active.granted_at) = (elsewhere, granted_at);
    }

    /// Tells it how much memory the whole search takes, its own included.
    pub fn tell_of_memory(&mut self, bytes: usize) {
        self.outside_bytes = bytes - self.bytes();
        self.tell_of_other_trees();
    }

    /// Takes the solution of another thread, which is the best so far.
    pub fn adopt(&mut self, find: &Find) {
        self.shared.tree.adopt(find);
        if self.keeps_best {
            self.shared.keep(find.clone());
        }
    }

    /// Takes the bound of another thread.
    pub fn adopt_bound(&mut self, bound: i64) {
        self.shared.tree.adopt_bound(bound);
        self.bound.0 = self.bound.0.max(bound);
    }

    /// Grants the limits again, until `deadline`.
    pub fn resume(&mut self, deadline: Option<Instant>) {
        let granted_at = self.stats();
        let own = self.slots.iter_mut().filter_map(|slot| slot.subsolver.as_mut()?.own_tree_mut());
        for tree in own.chain([&mut self.shared.tree]) {
            tree.granted_at = granted_at;
            tree.node.engine.budget.set_deadline(deadline);
        }
    }
}

/// What it has done.
impl Scheduler {
    /// The tree search that its subsolvers share.
    pub fn tree(&self) -> &TreeSearch {
        &self.shared.tree
    }

    pub fn tree_mut(&mut self) -> &mut TreeSearch {
        &mut self.shared.tree
    }

    pub fn params(&self) -> &Params {
        self.shared.tree.node.params()
    }

    pub fn trees(&self) -> impl Iterator<Item = &TreeSearch> {
        std::iter::once(&self.shared.tree).chain(self.slots.iter().filter_map(Slot::own_tree))
    }

    fn found_elsewhere(&self) -> Option<&Find> {
        self.shared.best.as_ref().filter(|_| self.is_found_elsewhere)
    }

    /// The solution that it has just reported.
    pub fn find(&self) -> Find {
        self.found_elsewhere().map_or_else(|| self.shared.tree.find(), Find::clone)
    }

    /// The values of that solution.
    pub fn values(&self) -> Valuation {
        self.found_elsewhere().map_or_else(|| self.shared.tree.values(), |find| find.values.clone())
    }

    /// Its costs.
    pub fn costs(&self) -> Vec<i64> {
        self.found_elsewhere().map_or_else(|| self.shared.tree.costs(), |find| find.costs.clone())
    }

    /// The name of the subsolver that did the last slice.
    pub fn last_subsolver(&self) -> &'static str {
        self.slots[self.current].contribution.name
    }

    /// The bound of the first cost, and the subsolver that last raised it here.
    pub fn bound(&self) -> (i64, &'static str) {
        self.bound
    }

    pub fn contributions(&self) -> impl Iterator<Item = Contribution> {
        self.slots.iter().map(|slot| slot.contribution)
    }

    pub fn work(&self) -> u64 {
        self.slots.iter().map(|slot| slot.contribution.work).sum()
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let own = self.slots.iter().filter_map(|slot| slot.subsolver.as_ref()).map(|subsolver| subsolver.own_bytes());
        self.shared.tree.node.engine.bytes() + self.shared.pool.bytes() + own.sum::<usize>()
    }

    pub fn stats(&self) -> Stats {
        let mut total = self.retired.0;
        self.trees().for_each(|tree| total.absorb(&tree.node.own_stats()));
        total
    }

    pub fn add_efforts(&self, efforts: &mut Efforts) {
        efforts.absorb(&self.retired.1);
        self.trees().for_each(|tree| tree.add_efforts(efforts));
    }
}
