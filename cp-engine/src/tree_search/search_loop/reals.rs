//! Searches the reals at each leaf of the integer search. A leaf with no solution is a conflict like any other.

use std::collections::HashMap;
use std::sync::Arc;

use super::{State, TreeSearch};
use crate::accounts::Accounts;
use crate::flat::LinearReals;
use crate::kernel::store::View;
use crate::load::LoadedReals;
use crate::model::real::AtomId;
use crate::model::{Model, RealValues};
use crate::real::boxes::{Advance, Explorer, Found, Goal, Settings};
use crate::real::functions::Link;
use crate::relaxation::{Refutation, of_rank, rank};

pub(super) struct Reals {
    pub explorer: Explorer,
    pub link: Link,
    /// The constraints as rows, if they go to the simplex.
    pub linear: Option<Arc<LinearReals>>,
    /// What the simplex has proved about this leaf: its least cost, and a real along which the cost falls for ever.
    pub refutation: Option<Refutation>,
    pub escape: Option<usize>,
    atoms: Vec<(AtomId, bool)>,
    /// What this leaf asks of the atoms.
    truths: Arc<HashMap<AtomId, bool>>,
    /// The last solution at this leaf.
    pub found: Option<Arc<RealValues>>,
    /// No solution that is cheaper than the ceiling and has not been examined costs less.
    bound: f64,
}

/// What one tree search knows of a real cost.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RealStanding {
    pub best: Option<f64>,
    /// No solution costs less in what it has examined, and in what it has not.
    pub settled_bound: f64,
    pub open_bound: f64,
    /// A real along which the cost is proved to fall for ever.
    pub escape: Option<usize>,
}

impl RealStanding {
    pub fn bound(self) -> f64 {
        self.settled_bound.min(self.open_bound)
    }
}

impl Reals {
    pub fn new(model: &Model, loaded: LoadedReals, goal: Goal, settings: Settings) -> Reals {
        let LoadedReals { system, link, atoms, linear } = loaded;
        let explorer = Explorer::new(&model.real_domains(), system, goal, settings);
        Reals {
            explorer,
            link,
            linear,
            refutation: None,
            escape: None,
            atoms,
            truths: Arc::default(),
            found: None,
            bound: f64::NEG_INFINITY,
        }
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
    /// The state of the real cost, if it is being improved.
    pub fn real_standing(&self) -> Option<RealStanding> {
        let Reals { explorer, bound, escape, .. } =
            self.reals.as_deref().filter(|it| it.explorer.goal == Goal::Best)?;
        let open_bound = match self.node.loaded.rank {
            _ if self.state == State::Ended(super::Report::Exhausted) => f64::INFINITY,
            Some(_) => bound.max(of_rank(self.node.goals.bound() - 1)),
            None => *bound,
        };
        Some(RealStanding { best: explorer.best, settled_bound: explorer.settled_bound(), open_bound, escape: *escape })
    }

    /// The cost of the solution that it is at, if that is a real.
    pub(super) fn real_cost(&self) -> Option<f64> {
        self.reals.as_ref()?.found.as_ref()?.cost
    }

    /// Takes the real cost of another search's solution as its best, if there is one.
    pub(super) fn adopt_real_cost(&mut self, cost: Option<f64>) {
        if let Some(reals) = self.reals.as_mut().filter(|_| cost.is_some()) {
            reals.explorer.best = cost;
            self.cut_real_cost();
        }
    }

    /// Asks the rank of the cost for a gain of the gap.
    pub(super) fn cut_real_cost(&mut self) {
        if let Some(reals) = self.reals.as_ref().filter(|_| self.node.loaded.rank.is_some()) {
            self.node.goals.set_ceiling(rank(reals.explorer.ceiling()));
        }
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
        self.solve_linear_leaf();
    }

    /// Examines one box.
    pub(super) fn step_in_leaf(&mut self) {
        if self.refute_linear_leaf() {
            return;
        }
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
            Advance::Found(found) => self.take_box(found),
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

    /// Makes a solution of the box that the explorer has accepted.
    pub(super) fn take_box(&mut self, Found { mut bounds, certainty, cost }: Found) {
        let Some(reals) = self.reals.as_deref_mut() else { return };
        bounds.truncate(reals.explorer.system().reals);
        reals.link.lower_ceiling(reals.explorer.ceiling());
        let values = RealValues { bounds, certainty, cost, truths: reals.truths.clone() };
        if reals.found.replace(Arc::new(values)).is_none() && reals.explorer.goal != Goal::Best {
            return self.reach_solution();
        }
        self.announce_solution();
    }

    /// Whether the leaf of the last solution may have more to give. The relaxation goes to the top with the new ceiling.
    pub(super) fn stays_in_leaf(&self) -> bool {
        let has_more = |reals: &Reals| self.node.relaxation.is_none() || reals.escape.is_some();
        self.reals.as_deref().is_some_and(|reals| reals.explorer.goal != Goal::One && has_more(reals))
    }
}
