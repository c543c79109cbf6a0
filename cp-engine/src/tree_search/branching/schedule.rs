//! Building a schedule from left to right.

use super::Brancher;
use crate::model::{AnyVar, IntVar};
use crate::tree_search::{Decision, Node};

/// Starts the task that can start earliest. If that fails, the task is postponed until something delays it.
///
/// When only postponed tasks are left, one first skips to the next end of a task. The starts in between are tried last
/// rather than dropped, so the search stays complete under any constraints.
#[derive(Clone, Debug)]
pub struct ScheduleOrPostpone {
    starts: Vec<IntVar>,
    ends: Vec<IntVar>,
    /// The time at which each task was last tried.
    tried: Vec<Option<i64>>,
}

impl ScheduleOrPostpone {
    /// Schedules these tasks, given by their starts and ends.
    pub fn new(tasks: impl IntoIterator<Item: Into<(IntVar, IntVar)>>) -> ScheduleOrPostpone {
        let (starts, ends): (Vec<_>, Vec<_>) = tasks.into_iter().map(Into::into).unzip();
        ScheduleOrPostpone { tried: vec![None; starts.len()], starts, ends }
    }
}

impl Brancher for ScheduleOrPostpone {
    fn decide(&mut self, node: &mut Node) -> Option<Decision> {
        let is_postponed = |task: usize| self.tried[task] == Some(node.min(self.starts[task]) - 1);
        let open = (0..self.starts.len()).filter(|task| node.value(self.starts[*task]).is_none());
        let task =
            open.min_by_key(|&task| (is_postponed(task), node.min(self.starts[task]), node.max(self.ends[task])))?;
        let (start, earliest) = (self.starts[task], node.min(self.starts[task]));
        if is_postponed(task) {
            let ends = self.ends.iter().filter_map(|end| node.value(end));
            if let Some(next) = ends.filter(|end| earliest < *end && *end <= node.max(start)).min() {
                return Some(Decision::at_least(start, next));
            }
        }
        self.tried[task] = Some(earliest);
        Some(Decision::at_most(start, earliest))
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.starts.iter().chain(&self.ends).map(AnyVar::new).collect()
    }

    fn reads_history(&self) -> bool {
        false
    }
}
