//! Runs the linear relaxation, last of all at a node, where the search has one.

use super::{Ending, Find, TreeSearch};
use crate::relaxation::{Cost, Relaxation, share_for_gap};

/// The place of the relaxation in a tree search.
pub(super) enum Relaxing {
    Never,
    /// The search cannot do without it: it is a branch and cut, or has linear reals.
    Always {
        /// A better solution from elsewhere, which it takes once its run has ended.
        offered: Option<Box<Find>>,
        inherited_failures: u64,
    },
    /// It only prunes for the user's branchers. It starts late, and is skipped once it has had its share of the work.
    AsItPays {
        due_at: u64,
        /// The bound on the cost before it started, and its work since.
        first_bound: i64,
        work: u64,
    },
}

impl TreeSearch {
    /// Whether it has a relaxation, or is about to.
    pub fn has_relaxation(&self) -> bool {
        self.node.relaxation.is_some() || self.node.loaded.linearisation.is_some()
    }

    /// Goes on from where `last`, a search of the same question, has left off: with its bound, and its counts of work.
    pub fn take_over(&mut self, last: &TreeSearch) {
        let (node, old) = (&mut self.node, &last.node);
        node.goals.raise_bound(old.goals.bound());
        (node.stats, node.engine.propagations) = (old.stats, old.engine.propagations);
        node.engine.budget.spend(old.work());
        if let Some((own, old)) = node.engine.store.ledger.as_mut().zip(old.engine.store.ledger.as_ref()) {
            own.inherit(old);
        }
        self.relaxing = Relaxing::Always { offered: None, inherited_failures: old.stats.failures };
    }

    /// The failures since it last [took over](TreeSearch::take_over).
    pub fn own_failures(&self) -> u64 {
        match self.relaxing {
            Relaxing::Always { inherited_failures, .. } => self.node.stats.failures - inherited_failures,
            _ => self.node.stats.failures,
        }
    }

    /// Has a branch and cut take another search's solution, if that is better, once its run has failed again. The run may
    /// be about to reach a better one still, and a run that ends of itself keeps its path.
    pub fn offer(&mut self, find: &Find) {
        self.release_known_solution(Some(&find.costs));
        if let Relaxing::Always { offered, .. } = &mut self.relaxing
            && offered.as_ref().is_none_or(|offered| find.costs < offered.costs)
            && self.node.goals.is_improved_by(&find.costs)
        {
            *offered = Some(Box::new(find.clone()));
            self.runs.give_up_at(self.node.stats.failures + 1);
        }
    }

    /// At a solution, the one that it has been offered, unless its own is better.
    #[inline]
    pub(super) fn take_better_offer(&mut self) -> Option<Box<Find>> {
        let Relaxing::Always { offered, .. } = &mut self.relaxing else { return None };
        offered.take().filter(|find| find.costs <= self.costs())
    }

    /// Makes the relaxation, and solves the root, when those are due. Tells whether the search can go on from the same
    /// fixpoint.
    #[inline]
    pub(super) fn relax_root(&mut self) -> bool {
        let is_in_run = self.runs.active.is_some();
        match &mut self.relaxing {
            Relaxing::Never => return true,
            Relaxing::AsItPays { due_at, .. } if self.node.work() < *due_at => return true,
            Relaxing::AsItPays { first_bound, .. } if self.node.loaded.linearisation.is_some() => {
                *first_bound = self.node.goals.bound();
            }
            _ if is_in_run => return true,
            Relaxing::Always { offered, .. } => {
                if let Some(find) = offered.take() {
                    self.adopt(&find);
                    return false;
                }
            }
            Relaxing::AsItPays { .. } => {}
        }
        if is_in_run {
            self.end_run(Ending::Improved);
            return false;
        }
        if self.node.loaded.linearisation.is_some() {
            self.make_relaxation();
            return false;
        }
        self.read_bound();
        let is_due = self.node.relaxation.as_ref().is_some_and(|it| it.is_due_at_root(&self.node.engine.store));
        !is_due || self.relax()
    }

    #[cold]
    fn make_relaxation(&mut self) {
        let node = &mut self.node;
        let Some(linearisation) = node.loaded.linearisation.take() else { return };
        // Once a cost is settled, the next one counts.
        let open = node.loaded.costs.iter().find(|cost| !node.engine.store.is_fixed(**cost));
        let cost = open.filter(|_| !node.goals.is_empty()).map_or(Cost::None, |cost| Cost::Integer(cost.key));
        let cost = node.loaded.rank.map_or(cost, |rank| Cost::Real(rank.key));
        // With nothing to bound, only a small one can repay its making.
        if cost.key().is_some()
            || self.reals.is_some()
            || linearisation.size() <= node.params().relaxation_refuting_terms
        {
            node.relaxation = Relaxation::new(*linearisation, cost, &mut node.engine).map(Box::new);
        }
    }

    /// Takes one step of the relaxation. Tells whether it has none left to take at this fixpoint.
    #[inline]
    pub(super) fn relax(&mut self) -> bool {
        self.node.relaxation.is_none() || !self.is_relaxation_paid_for() || self.step_relaxation()
    }

    fn is_relaxation_paid_for(&self) -> bool {
        let Relaxing::AsItPays { first_bound, work, .. } = self.relaxing else { return true };
        let (params, cost) = (self.node.params(), self.node.goals.first_cost());
        let share = cost.and_then(|cost| Some(share_for_gap(first_bound, cost.bound, cost.value?, params)));
        let (share, other) = (share.unwrap_or(0.0).max(params.relaxation_least_share), self.node.work() - work);
        work <= other.min(params.relaxation_hope_work) + (share * other as f64) as u64
    }

    fn step_relaxation(&mut self) -> bool {
        let (before, Some(relaxation)) = (self.node.work(), &mut self.node.relaxation) else { return true };
        let result = relaxation.propagate(&mut self.node.engine);
        if self.node.engine.store.level() == 0 {
            self.node.engine.other_bytes = relaxation.bytes();
        }
        if let Relaxing::AsItPays { work, .. } = &mut self.relaxing {
            *work += self.node.work() - before;
        }
        result.unwrap_or_else(|_| {
            self.recover();
            false
        })
    }
}
