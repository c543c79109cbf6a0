//! The steps from the top to the current node.

use super::DEFAULT_BRANCHER;
use crate::kernel::store::Lit;
use crate::tree_search::{Node, Step};

/// The steps of this run. They are kept only if something reads them.
pub(super) struct PathRecord(Option<Vec<Step>>);

impl PathRecord {
    pub fn new(is_kept: bool) -> PathRecord {
        PathRecord(is_kept.then(Vec::new))
    }

    #[inline]
    pub fn steps(&self) -> Option<&[Step]> {
        self.0.as_deref()
    }

    /// Adds a step, before it is taken from `node`.
    #[inline]
    pub fn push(&mut self, lit: Lit, is_refutation: bool, brancher: usize, node: &Node) {
        if let Some(steps) = &mut self.0 {
            let level = node.engine.store.level() + u32::from(!is_refutation);
            steps.push(Step { lit, is_refutation, level, brancher, least_cost: node.least_cost_or_rank() });
        }
    }

    #[inline]
    pub fn backtrack(&mut self, level: u32) {
        if let Some(steps) = &mut self.0 {
            while steps.pop_if(|step| step.level > level).is_some() {}
        }
    }

    pub fn clear(&mut self) {
        self.0.iter_mut().for_each(Vec::clear);
    }

    /// The brancher that made the decision at `level`, if the steps are kept.
    #[inline]
    pub fn brancher_at(&self, level: u32) -> usize {
        let steps = self.0.iter().flatten().rev().skip_while(|step| step.level > level);
        steps
            .take_while(|step| step.level == level)
            .find(|step| !step.is_refutation)
            .map_or(DEFAULT_BRANCHER, |step| step.brancher)
    }

    /// What the refutations on the path have shown, as clauses: its nld-nogoods (Lecoutre and others, 2007).
    pub fn nogoods(&self) -> Vec<Vec<Lit>> {
        let (mut nogoods, mut opposites) = (Vec::new(), Vec::new());
        for step in self.0.iter().flatten() {
            if step.is_refutation {
                nogoods.push([&opposites[..], &[step.lit]].concat());
            } else {
                opposites.push(!step.lit);
            }
        }
        nogoods
    }
}
