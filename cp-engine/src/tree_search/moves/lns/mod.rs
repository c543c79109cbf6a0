//! Large neighbourhood search: keep most of the best solution, and search the rest (Shaw, 1998).

mod blame;
mod order;
mod values;

pub use blame::ExplanationGuided;
pub(crate) use order::Reordering;
pub use order::TimeWindow;
pub(crate) use values::Segment;
pub use values::{PropagationGuided, RandomNeighbourhood};

use super::{Move, Run, RunEnd};
use crate::model::AnyVar;
use crate::params::Params;
use crate::part::{Part, part};
use crate::tree_search::{Decision, Node};

/// Chooses what to keep of the best solution. A closure `|freedom: f64, top: &mut Node| -> Vec<Decision>` is one.
pub trait Neighbourhood: Send + Sync {
    /// Facts of the [last solution](Node::last_solution), most important first. `freedom`, from 0 to 1, is the share
    /// to leave free: it grows while runs are exhausted, and shrinks while they reach their limit.
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision>;

    /// The variables that it reads. Only the named expressions among them must be listed.
    fn variables(&self) -> Vec<AnyVar> {
        Vec::new()
    }
}

impl<F: FnMut(f64, &mut Node) -> Vec<Decision> + Send + Sync> Neighbourhood for F {
    fn keep(&mut self, freedom: f64, top: &mut Node) -> Vec<Decision> {
        self(freedom, top)
    }
}

#[derive(Clone, Debug)]
struct Arm {
    neighbourhood: Part<dyn Neighbourhood>,
    failure_limit: u64,
    /// It has none until its first run.
    freedom: Option<f64>,
    success: f64,
}

/// A move that searches neighbourhoods of the best solution, each in turn. Now and then it runs the whole tree, for
/// longer each time, so it still proves optimality when it can.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Lns {
    arms: Vec<Arm>,
    is_adaptive: bool,
    current: Option<usize>,
    runs: u64,
}

impl Lns {
    /// No neighbourhoods yet.
    pub fn new() -> Lns {
        Lns::default()
    }

    /// Adds a neighbourhood, each run of which gives up after `failure_limit` failures.
    pub fn with(mut self, neighbourhood: impl Neighbourhood + Clone + 'static, failure_limit: u64) -> Lns {
        self.arms.push(Arm { neighbourhood: part!(neighbourhood), failure_limit, freedom: None, success: 0.5 });
        self
    }

    /// Draws the neighbourhoods at random, in proportion to their recent success.
    pub fn adaptive(self) -> Lns {
        Lns { is_adaptive: true, ..self }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.arms.is_empty()
    }

    /// Learns from the end of the last run, if that was of a neighbourhood.
    pub(crate) fn review(&mut self, last: Option<RunEnd>, params: &Params) {
        let Some(arm) = self.current.take().map(|index| &mut self.arms[index]) else { return };
        arm.success += params.lns_learning_rate * (f64::from(matches!(last, Some(RunEnd::Improved))) - arm.success);
        arm.freedom = arm.freedom.map(|freedom| match last {
            Some(RunEnd::Interrupted(_)) => (freedom / params.lns_growth).max(1e-4),
            Some(RunEnd::Improved) => freedom,
            _ => (freedom * params.lns_growth).min(1.0),
        });
    }

    pub(crate) fn neighbourhood_run(&mut self, top: &mut Node) -> Run {
        self.runs += 1;
        let mut index = self.runs as usize % self.arms.len();
        if self.is_adaptive {
            let weight = |arm: &Arm| 20 + (1000.0 * arm.success) as u64;
            let mut drawn = top.random(self.arms.iter().map(weight).sum());
            let is_drawn = |arm: &Arm| drawn.checked_sub(weight(arm)).map(|rest| drawn = rest).is_none();
            index = self.arms.iter().position(is_drawn).unwrap_or(index);
        }
        self.current = Some(index);
        let arm = &mut self.arms[index];
        let freedom = *arm.freedom.get_or_insert(top.params().lns_first_freedom);
        Run::new().keeping(top.probe(|top| arm.neighbourhood.keep(freedom, top))).failure_limit(arm.failure_limit)
    }
}

impl Move for Lns {
    fn next_run(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Run> {
        let was_whole = self.current.is_none();
        self.review(last, top.params());
        if self.is_empty() || top.goals.first_cost().and_then(|cost| cost.value()).is_none() {
            return super::DepthFirst.next_run(last, top);
        }
        if !was_whole && self.runs >= top.params().lns_runs_before_proof && self.runs.is_power_of_two() {
            return Some(Run::new().failure_limit(self.runs + top.stats().failures / 8));
        }
        Some(self.neighbourhood_run(top))
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.arms.iter().flat_map(|arm| arm.neighbourhood.variables()).collect()
    }
}

/// How many of `count` things to leave free: at least two.
fn freed(count: usize, freedom: f64) -> usize {
    ((count as f64 * freedom).ceil() as usize).max(2).min(count)
}

/// A random stretch of `0..count` to leave free.
fn window(count: usize, freedom: f64, top: &mut Node) -> std::ops::Range<usize> {
    let length = freed(count, freedom);
    // A stretch may hang over either end before it is moved in, so that the ends are freed as often as the middle.
    let start = (top.random((count + length / 2) as u64) as usize).saturating_sub(length * 3 / 4).min(count - length);
    start..start + length
}
