//! Searches the reals at each leaf of the integer search. A leaf with no solution is a conflict like any other.

use std::collections::HashMap;
use std::sync::Arc;

use super::{State, TreeSearch};
use crate::accounts::Accounts;
use crate::kernel::store::View;
use crate::load::LoadedReals;
use crate::model::real::AtomId;
use crate::model::{Model, RealValues};
use crate::real::boxes::{Advance, Explorer, Found, Gap, Goal, Settings};
use crate::real::functions::Link;
use crate::tree_search::Objective;

pub(super) struct Reals {
    explorer: Explorer,
    link: Link,
    atoms: Vec<(AtomId, bool)>,
    /// What this leaf asks of the atoms.
    truths: Arc<HashMap<AtomId, bool>>,
    /// The last solution at this leaf.
    pub found: Option<Arc<RealValues>>,
    /// The objective is this times the cost.
    sign: f64,
    /// No solution that is cheaper than the ceiling and has not been examined costs less.
    bound: f64,
}

impl Reals {
    pub fn new(model: &Model, loaded: LoadedReals, goal: Goal, settings: Settings) -> Reals {
        let LoadedReals { system, link, atoms } = loaded;
        let sign = if model.real_sense() == Some(true) { -1.0 } else { 1.0 };
        let explorer = Explorer::new(&model.real_domains(), system, goal, settings);
        Reals { explorer, link, atoms, truths: Arc::default(), found: None, sign, bound: f64::NEG_INFINITY }
    }

    /// What the search of boxes has cost, if it is metered.
    pub fn accounts(&self) -> Option<&Accounts> {
        self.explorer.system().accounts.as_ref()
    }

    /// What the real solutions at a leaf depend on, if they are all to be listed.
    pub fn distinctions(&self) -> impl Iterator<Item = View> {
        let guards = self.link.guards.iter().map(|guard| guard.key.into());
        guards.chain(self.link.integers.iter().copied()).filter(|_| self.explorer.goal == Goal::All)
    }
}

impl TreeSearch {
    /// The state of the real objective, if it is being improved, and whether its gap is closed.
    pub fn real_objective(&self) -> Option<(Objective<f64>, bool)> {
        let Reals { explorer, sign, bound, .. } = self.reals.as_deref().filter(|it| it.explorer.goal == Goal::Best)?;
        let is_exhausted = self.state == State::Ended(super::Report::Exhausted);
        let bound = explorer.settled_bound().min(if is_exhausted { f64::INFINITY } else { *bound });
        let gap = explorer.settings.gap.unwrap_or(Gap::DEFAULT);
        let is_closed = explorer.best.is_some_and(|best| best.next_down() - bound <= gap.at(best));
        Some((Objective { value: explorer.best.map(|best| sign * best + 0.0), bound: sign * bound + 0.0 }, is_closed))
    }

    /// Notes the bound on the real cost, at the top of the search.
    pub(super) fn read_real_bound(&mut self) {
        if let Some(reals) = &mut self.reals {
            let costs = reals.link.bounds_of(reals.explorer.system().reals, &self.node.engine.store);
            reals.bound = reals.bound.max(costs.lo());
        }
    }

    /// Starts on the reals, now that every integer is fixed.
    pub(super) fn enter_leaf(&mut self) {
        let (Some(reals), store) = (self.reals.as_deref_mut(), &self.node.engine.store) else { return };
        let is_on = |constraint: usize| store.is_true(reals.link.guards[constraint]);
        reals.explorer.start(reals.link.read(store), is_on);
        let asked = reals.atoms.iter().enumerate().filter(|atom| is_on(atom.0)).map(|atom| *atom.1);
        (reals.truths, reals.found) = (Arc::new(asked.collect()), None);
        self.state = State::InLeaf;
    }

    /// Examines one box.
    pub(super) fn step_in_leaf(&mut self) {
        let is_top = self.level() == self.base();
        let (Some(reals), engine) = (self.reals.as_deref_mut(), &mut self.node.engine) else { return };
        let advance = reals.explorer.step(&mut engine.budget);
        engine.other_bytes = reals.explorer.bytes();
        if is_top {
            reals.bound = reals.bound.max(reals.explorer.waiting_bound());
        }
        self.node.stats.nodes += u64::from(!matches!(advance, Advance::Exhausted));
        match advance {
            Advance::Working => {}
            Advance::Found(Found { mut bounds, certainty, cost }) => {
                bounds.truncate(reals.explorer.system().reals);
                reals.link.lower_ceiling(reals.explorer.ceiling());
                let is_first = reals
                    .found
                    .replace(Arc::new(RealValues { bounds, certainty, cost, truths: reals.truths.clone() }))
                    .is_none();
                if is_first && reals.explorer.goal != Goal::Best {
                    return self.reach_solution();
                }
                self.announce_solution();
            }
            Advance::Exhausted if reals.found.is_some() && reals.explorer.goal == Goal::All => self.pass_solution(),
            Advance::Exhausted => {
                let system = reals.explorer.system();
                let in_force = system.in_force().into_iter();
                engine.fail(|why| in_force.for_each(|index| reals.link.blame(index, &system.constraints[index], why)));
                self.state = State::Searching;
                self.recover();
            }
        }
    }

    /// Whether the leaf of the last solution may have more to give.
    pub(super) fn stays_in_leaf(&self) -> bool {
        self.reals.as_ref().is_some_and(|reals| reals.explorer.goal != Goal::One)
    }
}
