//! A different move for each part of the model.

use super::{Move, Path, Run, RunEnd};
use crate::model::AnyVar;
use crate::part::{Part, part};
use crate::tree_search::Node;

/// The first move governs the decisions of the first brancher, the second those of the second, and so on.
///
/// A run does what the runs of all the moves ask. The search ends when one of them has no next run.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct InSequence(Vec<Part<dyn Move>>);

impl InSequence {
    /// No moves yet.
    pub fn new() -> InSequence {
        InSequence::default()
    }

    /// Adds the move for the next brancher.
    pub fn then(mut self, next: impl Move + Clone + 'static) -> InSequence {
        self.0.push(part!(next));
        self
    }
}

impl Move for InSequence {
    fn next_run(&mut self, last: Option<RunEnd>, top: &mut Node) -> Option<Run> {
        let (mut joint, was_cut) = (Run::new(), matches!(last, Some(RunEnd::Incomplete)));
        let mut has_more = !was_cut;
        for part in &mut self.0 {
            let run = match part.next_run(last, top) {
                Some(run) => run,
                // A move that never cuts may still have to run again, for one that did.
                None if was_cut && part.next_run(None, top).is_some_and(|run| !run.cuts) => continue,
                None => return None,
            };
            has_more = true;
            joint.cuts |= run.cuts;
            joint.failure_limit = joint.failure_limit.into_iter().chain(run.failure_limit).min();
            joint = joint.assuming(run.assumed).keeping(run.kept);
        }
        has_more.then_some(joint)
    }

    fn admits(&mut self, path: Path) -> bool {
        self.0.iter_mut().enumerate().all(|(place, part)| part.admits(path.of_brancher(place)))
    }

    fn variables(&self) -> Vec<AnyVar> {
        self.0.iter().flat_map(|part| part.variables()).collect()
    }
}
