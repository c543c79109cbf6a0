//! Branch and prune on boxes, one box in each step.

mod frontier;
mod guided;
mod improving;
mod paving;

use frontier::{Frontier, Waiting};

use super::bisection::split_point;
use super::proof::Root;
use super::region::Space;
use super::{Acid, Bisection, Contractor, Gap, Hc4, Newton, RealPhase, Region};
use crate::fault::Fault;
use crate::handles::RealVar;
use crate::kernel::propagation::Budget;
use crate::part::{Part, part};
use crate::real::functions::System;
use crate::real::interval::Interval;
use crate::real::{Certainty, RealDomain};

/// What users can choose about the search of reals.
#[derive(Clone, Default)]
pub(crate) struct Settings {
    pub contractor: Option<Part<dyn Contractor>>,
    pub bisection: Bisection,
    pub gap: Option<Gap>,
    pub phases: Vec<RealPhase>,
    pub hints: Vec<(RealVar, f64)>,
    pub fault: Fault,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Goal {
    /// One solution.
    One,
    /// Boxes that cover all solutions.
    All,
    /// Ever cheaper solutions.
    Best,
}

pub(crate) struct Found {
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

pub(crate) enum Advance {
    Working,
    Found(Found),
    Exhausted,
}

pub(crate) struct Explorer {
    pub goal: Goal,
    pub settings: Settings,
    /// What a solution must gain to be looked for.
    gap: Gap,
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
    pub fn new(reals: &[(RealVar, RealDomain)], system: System, goal: Goal, mut settings: Settings) -> Explorer {
        let standard = Hc4::new().until(0.01).then(Acid::new(Hc4::new())).then(Newton.fixpoint(0.05)).fixpoint(0.25);
        let contractor = settings.contractor.take().unwrap_or_else(|| part!(standard));
        let (space, (frontier, steps, held, roots, best)) = (Space::new(reals, system), Default::default());
        let gap = settings.gap.unwrap_or(if reals.is_empty() { Gap::ROUNDING } else { Gap::DEFAULT });
        Explorer {
            goal,
            settings,
            gap,
            space,
            contractor,
            frontier,
            steps,
            held,
            roots,
            best,
            least_dropped: f64::INFINITY,
        }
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
        let fault = &self.settings.fault;
        let mut region = Region { bounds: waiting.bounds, space: &mut self.space, budget, fault, changed };
        let contracted = self.contractor.contract(&mut region);
        waiting.bounds = region.bounds;
        if fault.has_happened() {
            // Nothing is known of this box, so its rank must stay in the bound.
            self.frontier.push(waiting);
            return None;
        }
        contracted.ok()?;
        match (self.space.system.verdict(&waiting.bounds, |_| true), self.goal) {
            (Some(false), _) => None,
            (verdict, Goal::All) => self.follow_phases(waiting).and_then(|rest| self.pave(rest, verdict.is_some())),
            _ => self.improve(waiting),
        }
    }

    /// Puts the two halves of a box on the frontier.
    fn split(&mut self, waiting: Waiting, real: usize) {
        self.halves(waiting, real).into_iter().rev().for_each(|half| self.frontier.push(half));
    }

    /// The lower and the upper half of a box.
    fn halves(&self, Waiting { rank, bounds, .. }: Waiting, real: usize) -> [Waiting; 2] {
        let (x, point) = (bounds[real], split_point(bounds[real]).expect("a variable that is chosen can be split"));
        [Interval::new(x.lo(), point), Interval::new(point, x.hi())].map(|half| {
            let mut bounds = bounds.clone();
            bounds[real] = half;
            // Depth first, except that what is far out waits for all that is nearer.
            let rank = match self.goal {
                Goal::Best if bounds[self.space.system.reals].lo().is_finite() => bounds[self.space.system.reals].lo(),
                Goal::Best => rank_without_bound(half),
                _ => rank.max(0.0) + f64::from(u8::from(!half.is_bounded())),
            };
            Waiting { rank, bounds, split: Some(real) }
        })
    }

    fn hold(&mut self, found: Found) {
        let due = self.held.as_ref().map_or(self.steps + self.space.system.params.real_held_steps, |held| held.1);
        self.held = Some((found, due));
    }
}

/// A rank below every cost, for a box whose split variable is in `half`.
fn rank_without_bound(half: Interval) -> f64 {
    f64::MIN * if half.is_bounded() { 1.0 } else { 0.5 }
}
