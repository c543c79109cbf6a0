//! Branch and prune on boxes, one box in each step.

mod frontier;
mod improving;
mod paving;

use frontier::{Frontier, Waiting};

use super::bisection::split_point;
use super::proof::Root;
use super::region::Space;
use super::{Acid, Bisection, Contractor, Hc4, Newton, Region};
use crate::continuous::System;
use crate::interval::Interval;
use crate::model::{Certainty, Model};
use crate::propagation::Budget;
use crate::search::part::{Part, part};

/// An unproved box is held back for so many steps, in which a proved one or its own neighbours may turn up.
const PATIENCE: u64 = 200;

/// What users can choose about the search of reals.
#[derive(Clone)]
pub(in crate::search) struct Settings {
    pub contractor: Option<Part<dyn Contractor>>,
    pub bisection: Bisection,
    pub absolute_gap: f64,
    pub relative_gap: f64,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { contractor: None, bisection: Bisection::default(), absolute_gap: 1e-6, relative_gap: 1e-4 }
    }
}

impl Settings {
    /// How far from the bound a solution of this cost may be, and still be optimal.
    pub fn gap(&self, cost: f64) -> f64 {
        self.absolute_gap.max(self.relative_gap * cost.abs().min(f64::MAX))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::search) enum Goal {
    /// One solution.
    One,
    /// Boxes that cover all solutions.
    All,
    /// Ever cheaper solutions.
    Best,
}

pub(in crate::search) struct Found {
    pub bounds: Vec<Interval>,
    pub certainty: Certainty,
    /// An upper bound of its cost.
    pub cost: Option<f64>,
}

impl Found {
    pub(super) fn new(bounds: Vec<Interval>, certainty: Certainty) -> Found {
        Found { bounds, certainty, cost: None }
    }
}

pub(in crate::search) enum Advance {
    Working,
    Found(Found),
    Exhausted,
}

pub(in crate::search) struct Explorer {
    pub goal: Goal,
    pub settings: Settings,
    space: Space,
    contractor: Part<dyn Contractor>,
    frontier: Frontier,
    steps: u64,
    /// An unproved box, and the step at which it is given out.
    held: Option<(Found, u64)>,
    /// The roots that have been proved since the last start.
    roots: Vec<Root>,
    /// The cost of the best solution, over all starts.
    pub best: Option<f64>,
    /// The least cost that a box which was too small to split may have.
    least_dropped: f64,
}

impl Explorer {
    pub fn new(model: &Model, system: System, goal: Goal, mut settings: Settings) -> Explorer {
        let standard = Hc4::new().until(0.01).then(Acid::new(Hc4::new())).then(Newton.fixpoint(0.05)).fixpoint(0.25);
        let contractor = settings.contractor.take().unwrap_or_else(|| part!(standard));
        let (space, (frontier, steps, held, roots, best)) = (Space::new(model, system), Default::default());
        Explorer { goal, settings, space, contractor, frontier, steps, held, roots, best, least_dropped: f64::INFINITY }
    }

    pub fn system(&self) -> &System {
        &self.space.system
    }

    /// About how much memory its boxes take.
    pub fn bytes(&self) -> usize {
        (self.frontier.len() + 2 * self.roots.len()) * (64 + size_of::<Interval>() * self.space.system.readers.len())
    }

    /// Starts on the box `bounds`, with the constraints that are `on`.
    pub fn start(&mut self, bounds: Vec<Interval>, on: impl Fn(usize) -> bool) {
        self.space.system.activate(bounds.len(), on);
        (self.frontier, self.held, self.roots) = Default::default();
        self.frontier.push(Waiting { rank: f64::NEG_INFINITY, bounds, split: None });
    }

    pub fn step(&mut self, budget: &mut Budget) -> Advance {
        self.steps += 1;
        let found = match self.held.take_if(|held| self.steps >= held.1 || self.frontier.len() == 0) {
            Some((held, _)) => Some(held),
            None => match self.frontier.pop() {
                Some(waiting) => self.examine(waiting, budget),
                None => return Advance::Exhausted,
            },
        };
        budget.spend(64 + std::mem::take(&mut self.space.system.work));
        found.map_or(Advance::Working, |found| Advance::Found(self.accept(found)))
    }

    fn examine(&mut self, mut waiting: Waiting, budget: &mut Budget) -> Option<Found> {
        let cost = &mut waiting.bounds[self.space.system.reals];
        *cost = cost.meet(Interval::at_most(self.ceiling())).non_empty()?;
        let changed = waiting.split.filter(|_| self.goal != Goal::Best);
        let mut region = Region { bounds: waiting.bounds, space: &mut self.space, budget, changed };
        self.contractor.contract(&mut region).ok()?;
        waiting.bounds = region.bounds;
        match (self.space.system.verdict(&waiting.bounds, |_| true), self.goal) {
            (Some(false), _) => None,
            (verdict, Goal::All) => self.pave(waiting, verdict.is_some()),
            _ => self.improve(waiting),
        }
    }

    /// Puts the two halves of a box on the frontier.
    fn split(&mut self, Waiting { rank, bounds, .. }: Waiting, real: usize) {
        let (x, point) = (bounds[real], split_point(bounds[real]).expect("a variable that is chosen can be split"));
        for half in [Interval::new(point, x.hi()), Interval::new(x.lo(), point)] {
            let mut bounds = bounds.clone();
            bounds[real] = half;
            // Depth first, except that what is far out waits for all that is nearer.
            let rank = match self.goal {
                Goal::Best if bounds[self.space.system.reals].lo().is_finite() => bounds[self.space.system.reals].lo(),
                Goal::Best => f64::MIN * if half.is_bounded() { 1.0 } else { 0.5 },
                _ => rank.max(0.0) + f64::from(u8::from(!half.is_bounded())),
            };
            self.frontier.push(Waiting { rank, bounds, split: Some(real) });
        }
    }

    fn hold(&mut self, found: Found) {
        let due = self.held.as_ref().map_or(self.steps + PATIENCE, |held| held.1);
        self.held = Some((found, due));
    }
}
