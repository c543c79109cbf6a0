//! The way from a model to an engine: flatten, presolve and load, each as far as the question allows.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::Options;
use crate::flat::{Flat, Kind};
use crate::flatten::{Guard, Labels, Request, Translation, flatten};
use crate::kernel::propagation::{Budget, Engine};
use crate::load::Image;
use crate::local_search::Network;
use crate::model::{AnyVar, Error, Model, Origin};
use crate::presolve::{Keeps, KnownSolution, PresolveSummary, Scope, presolve};
use crate::real::boxes::Goal;
use crate::tree_search::{Aim, Kept, Memory, Method, Node, Start};

/// A flat model that any number of engines can load.
pub(crate) struct Presolved {
    pub flat: Arc<Flat>,
    pub summary: Option<PresolveSummary>,
    known: Option<KnownSolution>,
    /// It is made by the first thread that needs it.
    pub network: Mutex<Option<Arc<Network>>>,
}

impl Options {
    fn methods(&self) -> impl Iterator<Item = &Method> {
        std::iter::once(&self.method).chain(self.members.iter().map(|member| &member.1))
    }

    /// The variables that the question or some part of the search names.
    pub(super) fn named_variables(&self) -> Vec<AnyVar> {
        self.variables().chain(self.methods().flat_map(Method::variables)).collect()
    }

    fn keeps(&self, model: &Model) -> Keeps {
        let wants_one = match self.aim {
            Aim::First => true,
            Aim::Best => model.has_objective() || model.real_sense().is_some(),
            _ => false,
        };
        let is_whole = self.shard.is_none_or(|shard| shard.1 == 1) && self.memory.is_none() && !self.is_inspected;
        if wants_one && is_whole { Keeps::OneOptimum } else { Keeps::AllSolutions }
    }

    /// Whether engines must know the flat variables: for local search and subproblems to start from their solutions, or for
    /// a monitor to read named expressions in one of local search.
    fn keeps_points(&self, model: &Model, flat: &Flat) -> bool {
        let is_needed = model.has_objective() || !flat.interface.named.is_empty();
        is_needed && (self.is_local || self.has_finders(&self.method, model))
    }

    /// The variables that presolve must leave in view, with all their values.
    fn seen(&self, flat: &Flat, keeps: Keeps, mut named: Vec<AnyVar>) -> Vec<AnyVar> {
        // A user's part may decide on any declared variable, and need not list it.
        let has_parts = self.methods().any(|method| !method.strategy.is_empty() || method.moves.is_some());
        if self.is_inspected || (has_parts && !self.has_confined_parts) {
            named.extend(flat.interface.declared.iter());
        } else if keeps == Keeps::AllSolutions {
            named.extend(&flat.interface.visible);
        }
        named
    }

    fn request<'a>(&'a self, model: &Model, labels: Labels<'a>, variables: &'a [AnyVar]) -> Request<'a> {
        let (separates_reals, relaxes_reals) = (self.real_goal(model) == Goal::All, self.relaxes_reals(model));
        Request { labels, variables, merges: !self.no_presolve, separates_reals, relaxes_reals, params: &self.params }
    }

    /// Whether linear constraints on reals may go to the simplex: one solution is wanted, and no part of the search of
    /// boxes has been chosen.
    pub(super) fn relaxes_reals(&self, model: &Model) -> bool {
        let wants_one = self.keeps(model) == Keeps::OneOptimum && self.known_solution.is_none();
        let reals = &self.reals;
        let has_parts = reals.contractor.is_some()
            || !reals.hints.is_empty()
            || !(reals.phases.is_empty() || self.method.free_search);
        let is_on = self.params.subsolver_relaxation && !self.is_traced && !model.reals.is_empty();
        is_on && wants_one && !has_parts && self.methods().all(Method::is_default)
    }

    /// Presolves `flat`, unless that is off. A trace is of the constraints as they were written.
    fn presolve_flat(
        &self,
        flat: &mut Flat,
        scope: Scope,
        mut budget: Budget,
        known: Option<&mut KnownSolution>,
    ) -> Option<PresolveSummary> {
        // Its index of the constraints takes about as much as they do.
        budget.hold(2 * flat.bytes());
        let share = self.limits.time.map(|limit| limit.as_secs_f64() * self.params.presolve_time_share);
        let share = share.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        budget.end_by(share.and_then(|share| Instant::now().checked_add(share)));
        (!self.no_presolve && !self.is_traced).then(|| presolve(flat, scope, &self.params, budget, known))
    }

    fn new_engine(&self, learning: bool, budget: Budget) -> Engine {
        let mut engine = Engine::new(learning, budget);
        engine.store.params = self.params.clone();
        self.accounts.iter().for_each(|accounts| engine.meter(accounts.clone()));
        engine
    }
}

impl Presolved {
    /// It gives `None` if the budget runs out first.
    pub fn new(model: &Model, options: &Options, budget: &Budget) -> Result<Option<Presolved>, Error> {
        if !options.is_traced {
            return Presolved::labelled(model, options, Labels::Without(&options.disabled), budget);
        }
        let guard = |(place, origin): (usize, &Origin)| match model.is_guardable(place) {
            _ if options.disabled.iter().any(|label| origin.is_under(label)) => Guard::Never,
            true => Guard::Switch(place as u32),
            false => Guard::Always,
        };
        let guards: Vec<Guard> = model.origins().enumerate().map(guard).collect();
        Presolved::labelled(model, options, Labels::Guarded(&guards), budget)
    }

    pub fn labelled(
        model: &Model,
        options: &Options,
        labels: Labels,
        budget: &Budget,
    ) -> Result<Option<Presolved>, Error> {
        let named = options.named_variables();
        let Some(mut flat) = flatten(model, options.request(model, labels, &named), &mut budget.clone())? else {
            return Ok(None);
        };
        if options.keeps_points(model, &flat) {
            flat.keep_points();
        }
        let known = options.known_solution.as_ref().map(|values| KnownSolution::new(&flat, values));
        Ok(Some(Presolved::of(flat, known, model, options, budget)))
    }

    /// `flat`, which is all or a part of `model`, presolved as far as the question allows.
    pub fn of(
        mut flat: Flat,
        mut known: Option<KnownSolution>,
        model: &Model,
        options: &Options,
        budget: &Budget,
    ) -> Presolved {
        let keeps = options.keeps(model);
        let seen = options.seen(&flat, keeps, options.named_variables());
        let scope = Scope { keeps, seen: &seen, may_grow: false };
        let summary = options.presolve_flat(&mut flat, scope, budget.clone(), known.as_mut());
        // Postsolve has the values of the fixed variables, and more may have been fixed since it was made.
        if summary.is_none() && flat.postsolve.is_some() {
            flat.keep_points();
        }
        Presolved { flat: Arc::new(flat), summary, known, network: Mutex::default() }
    }

    /// About the memory that it takes.
    pub fn bytes(&self) -> usize {
        let network = self.network.lock().unwrap_or_else(PoisonError::into_inner);
        self.flat.bytes() + network.as_ref().map_or(0, |network| network.bytes())
    }

    pub fn has_linear_reals(&self) -> bool {
        self.flat.iter().any(|(_, it)| matches!(&it.kind, Kind::Reals(reals) if reals.linear.is_some()))
    }

    /// `flat` within the domains at the root of `top`, where it has this `image`, and presolved once more.
    pub fn again(
        flat: &Flat,
        image: &Image,
        top: &Node,
        model: &Model,
        options: &Options,
        budget: &Budget,
    ) -> Presolved {
        let mut flat = flat.clone();
        image.narrow(&mut flat, &top.engine.store);
        Presolved::of(flat, None, model, options, budget)
    }

    pub fn load(
        &self,
        options: &Options,
        learning: bool,
        budget: Budget,
        image: &mut Image,
    ) -> Result<Option<Start>, Error> {
        let mut engine = options.new_engine(learning, budget);
        let loaded = image.load(&self.flat, &mut engine)?;
        engine.known_solution =
            self.known.as_ref().filter(|_| learning).and_then(|known| known.in_engine(&self.flat, &options.params));
        Ok(loaded.map(|loaded| Start { engine, loaded, memory: None }))
    }

    /// An engine with the variables and no constraints. It holds the costs and the limits of a local search that runs alone.
    pub fn load_variables(&self, options: &Options, budget: Budget) -> Result<Option<Start>, Error> {
        let mut engine = options.new_engine(false, budget);
        let loaded = Image::default().load_only(&self.flat, &mut engine, |_| false)?;
        Ok(loaded.map(|loaded| Start { engine, loaded, memory: None }))
    }

    /// The same as [`load`](Presolved::load) for the only engine. The flat model is freed on the way, so that the two are never whole at once.
    pub fn into_start(
        mut self,
        options: &Options,
        learning: bool,
        budget: Budget,
        mut image: Image,
    ) -> Result<Option<Start>, Error> {
        if self.known.is_some() {
            return self.load(options, learning, budget, &mut image);
        }
        let mut engine = options.new_engine(learning, budget);
        let loaded = image.drain(Arc::make_mut(&mut self.flat), &mut engine)?;
        Ok(loaded.map(|loaded| Start { engine, loaded, memory: None }))
    }
}

impl Memory {
    /// Its engine, with all that `model` has gained since that was kept.
    pub(super) fn start(
        &self,
        model: &Model,
        options: &Options,
        learning: bool,
        budget: Budget,
    ) -> Result<Option<Start>, Error> {
        let fresh = || Kept {
            engine: Engine::new(learning, Budget::default()),
            translation: Translation::default(),
            image: Image::default(),
        };
        let mut kept = self.take(model, learning).unwrap_or_else(fresh);
        kept.meter(model, options.accounts.as_ref());
        let Kept { mut engine, mut translation, mut image } = kept;
        (engine.budget, engine.propagations, engine.store.params) = (budget.clone(), 0, options.params.clone());
        let named = options.named_variables();
        let request = options.request(model, Labels::Switchable, &named);
        let Some(flat) = translation.extend(model, request, &mut budget.clone())? else { return Ok(None) };
        options.presolve_flat(flat, Scope { keeps: Keeps::AllSolutions, seen: &[], may_grow: true }, budget, None);
        let loaded = image.drain(flat, &mut engine)?;
        Ok(loaded.map(|loaded| Start { engine, loaded, memory: Some((self.clone(), translation, image)) }))
    }
}
