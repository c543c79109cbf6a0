//! Gives the model to the subsolvers that are made while a search runs.

use std::sync::{Arc, PoisonError};
use std::time::Instant;

use crate::arithmetic::IntRange;
use crate::flat::{Flat, Kind, Test};
use crate::kernel::propagation::Budget;
use crate::kernel::store::{Var, View};
use crate::load::Image;
use crate::local_search::Network;
use crate::model::{AnyVar, Error, Family, Model};
use crate::portfolio::presolved::Presolved;
use crate::portfolio::{Options, TreeId};
use crate::subsolvers::{Loader, RelaxedTree};
use crate::tree_search::{Decision, Limit, Method, Operator, Role, Start, StopHandle, TreeSearch};

/// What the threads read while they run.
#[derive(Clone, Copy)]
pub(in crate::portfolio) struct Source<'a> {
    pub(super) model: &'a Arc<Model>,
    pub(super) options: &'a Options,
    pub(super) presolved: Option<&'a Presolved>,
    pub(super) deadline: Option<Instant>,
    pub(super) pause: &'a Arc<std::sync::atomic::AtomicBool>,
    /// The thread that reads it, and how many there are.
    pub(super) place: (usize, usize),
}

impl Source<'_> {
    pub fn for_thread(self, thread: usize) -> Self {
        Source { place: (thread, self.place.1), ..self }
    }

    /// The end of a round does not stop the loading, which would then start again in each.
    fn loading_budget(&self) -> Budget {
        Budget::new(self.deadline, self.options.limits.handle.iter().map(StopHandle::flag).collect())
    }

    /// The values of views of `flat` that the question rules out. An engine has those as clauses.
    fn exclusions(&self, flat: &Flat) -> impl Iterator<Item = (View, IntRange)> {
        let of_fact = |fact: &Decision| {
            let (x, value) = (flat.interface.view_of(fact.variable()?), fact.value());
            let (below, above) = (IntRange::at_most(value - 1), IntRange::at_least(value + 1));
            Some(match fact.operator() {
                Operator::Assign => vec![(x, below), (x, above)],
                Operator::Remove => vec![(x, IntRange::point(value))],
                Operator::Split => vec![(x, above)],
                Operator::ReverseSplit => vec![(x, below)],
            })
        };
        let switches = flat.interface.switches.iter().map(|(_, on)| (on.key.into(), IntRange::at_most(on.bound - 1)));
        self.options.assumptions.iter().filter_map(of_fact).flatten().chain(switches)
    }

    fn companion(&self, name: &'static str, method: Method, role: Role, mut start: Start) -> TreeSearch {
        let (Source { model, options, deadline, .. }, (thread, threads)) = (*self, self.place);
        start.engine.budget.limit_as(&options.budget(deadline, self.pause));
        let mut tree = TreeSearch::new(&options.question(model), method, role, start);
        options.observers.follow(TreeId { thread, threads, companion: Some(name) }, &mut tree, model);
        tree
    }
}

impl Loader for Source<'_> {
    fn plain_search(&self) -> Result<Option<TreeSearch>, Error> {
        let presolved = self.presolved.expect("it is kept for the plain search");
        let start = presolved.load(self.options, false, self.loading_budget(), &mut Image::default())?;
        Ok(start.map(|start| self.companion("plain", self.options.plain_method(), Role::Companion, start)))
    }

    fn relaxed_search(&self, last: Option<&RelaxedTree>) -> Result<Option<RelaxedTree>, Error> {
        let (options, budget) = (self.options, self.loading_budget());
        let flat = last.and_then(|last| last.flat.as_ref()).or(self.presolved.map(|presolved| &presolved.flat));
        let own = match (last, flat) {
            (Some(last), Some(flat)) => {
                Some(Presolved::again(flat, &last.image, &last.tree.node, self.model, options, &budget))
            }
            // A search that remembers has an engine, and no flat model.
            (_, None) => Presolved::new(self.model, options, &budget)?,
            (None, Some(_)) => None,
        };
        let Some(presolved) = own.as_ref().or(self.presolved) else { return Ok(None) };
        let mut image = Image::linearising(true);
        let Some(start) = presolved.load(options, true, budget, &mut image)? else { return Ok(None) };
        let method = Method { seed: options.method.seed, ..Method::default() };
        let tree = self.companion("relaxation", method, Role::Alone, start);
        Ok(Some(RelaxedTree { tree, flat: own.map(|own| own.flat), image }))
    }

    fn network(&self, bytes: usize) -> Result<Option<Arc<Network>>, Limit> {
        let (options, mut budget) = (self.options, self.loading_budget());
        // A network and a state take about twice what the flat model does, which is less than an engine.
        let needed = self.presolved.map_or(2 * bytes, |presolved| 2 * presolved.flat.bytes());
        options.limits.has_room_for(bytes + needed).then_some(()).ok_or(Limit::Memory)?;
        let own =
            self.presolved.is_none().then(|| Presolved::new(self.model, options, &budget).ok().flatten()).flatten();
        let made = own.as_ref().or(self.presolved).and_then(|Presolved { flat, network, .. }| {
            // The test of a user's propagator may be laxer than the propagator, or unfit for values that are no solution.
            let is_custom = |kind: &Kind| matches!(kind, Kind::Predicate(it) if matches!(&it.test, Test::Global(it) if it.family() == Family::Custom));
            (options.is_local || !flat.iter().any(|(_, it)| is_custom(&it.kind))).then_some(())?;
            let mut network = network.lock().unwrap_or_else(PoisonError::into_inner);
            if network.is_none() {
                *network = Network::new(flat, self.exclusions(flat), &options.params, &mut budget).map(Arc::new);
            }
            network.clone()
        });
        match made {
            None if options.limits.handle.as_ref().is_some_and(StopHandle::is_stopped) => Err(Limit::Handle),
            None if budget.is_spent() => Err(Limit::Time),
            made => Ok(made),
        }
    }

    fn hints(&self, flat: &Flat) -> Vec<(Var, i64)> {
        let under = |&(x, value): &(AnyVar, i64)| {
            let x = flat.interface.view_of(x);
            Some((x.var(), x.to_var(flat.domains.nearest(x, value))?))
        };
        self.options.method.hints.iter().filter_map(under).collect()
    }

    fn subproblem(&self, mut flat: Flat, is_relaxed: bool, seed: u64) -> Option<TreeSearch> {
        let (params, budget) = (Arc::new(self.options.params.for_subproblems()), self.loading_budget());
        let options = Options { params, no_presolve: self.options.no_presolve, ..Options::default() };
        flat.keep_points();
        let presolved = Presolved::of(flat, None, self.model, &options, &budget);
        let work = presolved.summary.as_ref().map_or(0, |summary| summary.work);
        let mut start = presolved.into_start(&options, true, budget, Image::linearising(is_relaxed)).ok()??;
        start.engine.budget.spend(work);
        Some(TreeSearch::new(&options.question(self.model), Method { seed, ..Method::default() }, Role::Alone, start))
    }
}
