//! Moves that trust the brancher, and go against it a little more in each run.

use super::{Move, Path, Run, RunEnd};
use crate::tree_search::Node;

/// An allowance that grows after each run that cut something off, up to a limit.
#[derive(Clone, Copy, Debug, Default)]
struct Allowance {
    now: usize,
    most: Option<usize>,
}

impl Allowance {
    fn next_run(&mut self, last: Option<RunEnd>) -> Option<Run> {
        self.now += usize::from(matches!(last, Some(RunEnd::Incomplete | RunEnd::Exhausted)));
        self.most.is_none_or(|most| self.now <= most).then(|| Run::new().cutting())
    }
}

/// Allows no refutation on a path, then one, then two (Harvey and Ginsberg, 1995).
#[derive(Clone, Copy, Debug, Default)]
pub struct LimitedDiscrepancy(Allowance);

impl LimitedDiscrepancy {
    /// With no limit, so that it is complete.
    pub fn new() -> LimitedDiscrepancy {
        LimitedDiscrepancy::default()
    }

    /// Ends after the run that allows `most` refutations.
    pub fn up_to(most: usize) -> LimitedDiscrepancy {
        LimitedDiscrepancy(Allowance { now: 0, most: Some(most) })
    }
}

impl Move for LimitedDiscrepancy {
    fn next_run(&mut self, last: Option<RunEnd>, _: &mut Node) -> Option<Run> {
        self.0.next_run(last)
    }

    fn admits(&mut self, path: Path) -> bool {
        path.steps().filter(|step| step.is_refutation()).count() <= self.0.now
    }
}

/// Allows refutations in no step of a path, then in the first, then in the first two (Walsh, 1997).
#[derive(Clone, Copy, Debug, Default)]
pub struct DepthBoundedDiscrepancy(Allowance);

impl DepthBoundedDiscrepancy {
    /// With no limit, so that it is complete.
    pub fn new() -> DepthBoundedDiscrepancy {
        DepthBoundedDiscrepancy::default()
    }

    /// Ends after the run that allows refutations in the first `depth` steps.
    pub fn up_to(depth: usize) -> DepthBoundedDiscrepancy {
        DepthBoundedDiscrepancy(Allowance { now: 0, most: Some(depth) })
    }
}

impl Move for DepthBoundedDiscrepancy {
    fn next_run(&mut self, last: Option<RunEnd>, _: &mut Node) -> Option<Run> {
        self.0.next_run(last)
    }

    fn admits(&mut self, path: Path) -> bool {
        !path.steps().skip(self.0.now).any(|step| step.is_refutation())
    }
}
