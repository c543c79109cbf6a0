//! Answers one question after another on the same engine: can these facts hold together?

use super::{Ending, Report, State, TreeSearch};
use crate::kernel::learning::culprit_levels;
use crate::kernel::store::Lit;
use crate::model::Valuation;
use crate::tree_search::{Decision, Node, Run, RunEnd};

/// The answer to a question.
pub(crate) enum Verdict {
    /// They can. This is a value for each of the model's variables.
    Possible(Valuation),
    /// These of them cannot.
    Impossible(Vec<Lit>),
    /// A limit was reached.
    Unknown,
}

impl TreeSearch {
    /// Whether the model has a solution with all of `facts`. Learning is on.
    pub fn ask(&mut self, facts: &[Lit]) -> Verdict {
        if self.node.engine.budget.is_spent() {
            return Verdict::Unknown;
        }
        let mut run = Some(Run::new().assuming(facts.iter().copied().map(Decision::of_lit)));
        self.end_run(Ending::Exhausted);
        self.runs.mover = Some(Box::new(move |_: Option<RunEnd>, _: &mut Node| run.take()));
        (self.state, self.node.core) = (State::Searching, Some(Vec::new()));
        self.granted_at = self.node.stats;
        match self.advance(u64::MAX) {
            Report::Solution => Verdict::Possible(self.values()),
            Report::Exhausted => Verdict::Impossible(Vec::new()),
            Report::Incomplete => Verdict::Impossible(self.node.core.take().unwrap_or_default()),
            Report::Idle | Report::Paused | Report::Limited(_) => Verdict::Unknown,
        }
    }

    /// If they are wanted, notes which assumptions ended the run: by making `denied` false, or else by
    /// the last conflict.
    pub(super) fn note_core(&mut self, denied: Option<Lit>) {
        if self.node.core.is_none() {
            return;
        }
        let mut facts = Vec::from_iter(denied.map(|lit| !lit));
        if denied.is_none() {
            self.node.engine.explain_conflict(&mut facts);
        }
        let levels = culprit_levels(&mut self.node.engine, facts);
        self.node.core = Some(levels.into_iter().map(|level| self.decision_at(level)).chain(denied).collect());
    }
}
