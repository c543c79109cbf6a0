//! Makes a worker, and puts its engine away afterwards.

use std::collections::HashSet;
use std::sync::Arc;

use super::{Ending, Odometer, Payoff, Reals, State, Tracing, Worker};
use crate::learning::Analysis;
use crate::model::{AnyVar, Error, Guard, Labels, Model, Origin, Translation, is_under};
use crate::presolve::presolve;
use crate::propagation::{Budget, Engine, Halt};
use crate::search::branching::{DefaultBrancher, History};
use crate::search::cubes::{Cube, CubeQueue};
use crate::search::goals::{Aim, Goals};
use crate::search::memory::Kept;
use crate::search::moves::Automatic;
use crate::search::options::Method;
use crate::search::real::Goal;
use crate::search::restarts::Restarter;
use crate::search::{Decision, DepthFirst, Event, Move, Node, Operator, Options, Stats};
use crate::store::{Lit, Var, View};

/// A worker's place among others.
#[derive(Clone)]
pub(in crate::search) enum Role {
    Alone,
    /// It takes turns with one that learns, on the same thread.
    Companion,
    /// In a portfolio. Only the first member has the memory.
    Member {
        is_first: bool,
    },
    /// It enumerates these parts.
    Taker(CubeQueue),
}

impl Worker {
    /// Posts `model` to an engine. It gives `None` if the budget runs out first.
    pub(in crate::search) fn new(
        model: &Arc<Model>,
        options: &Options,
        mut method: Method,
        role: Role,
        budget: Budget,
    ) -> Result<Option<Worker>, Error> {
        if options.tracers.is_empty() {
            return Worker::guarded(model, options, method, role, budget, None);
        }
        let guard = |(place, origin): (usize, &Origin)| match model.is_guardable(place) {
            _ if options.disabled.iter().any(|label| origin.is_under(label)) => Guard::Never,
            true => Guard::Switch(place as u32),
            false => Guard::Always,
        };
        let guards: Vec<Guard> = model.origins().enumerate().map(guard).collect();
        method.no_learning = false;
        let Some(mut worker) = Worker::guarded(model, options, method, role, budget, Some(&guards))? else {
            return Ok(None);
        };
        worker.tracing =
            Some(Tracing { tracers: options.tracers.clone(), model: model.clone(), names: Arc::new(model.names()) });
        worker.is_watched = true;
        worker
            .switches()
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|(on, _)| worker.post_in_scope(vec![on.key().at_least(1)]));
        worker.return_to_top();
        Ok(Some(worker))
    }

    /// A worker that is [asked](Worker::ask) about the constraints that have switches.
    pub(crate) fn prover(model: &Model, guards: &[Guard], budget: Budget) -> Result<Option<Worker>, Error> {
        let options = Options { aim: Aim::Any, ..Options::default() };
        Worker::guarded(model, &options, Method::default(), Role::Alone, budget, Some(guards))
    }

    /// The Boolean of each [`Guard::Switch`], with its number.
    pub(crate) fn switches(&self) -> impl Iterator<Item = (Var, u32)> {
        self.node.lowered.guarded.iter().map(|(var, number)| (*var, *number))
    }

    pub(crate) fn set_budget(&mut self, budget: Budget) {
        self.node.engine.budget = budget;
    }

    fn guarded(
        model: &Model,
        options: &Options,
        method: Method,
        role: Role,
        budget: Budget,
        guards: Option<&[Guard]>,
    ) -> Result<Option<Worker>, Error> {
        let learning = !method.no_learning;
        let remembers = guards.is_none()
            && options.accounts.is_none()
            && !model.is_continuous()
            && matches!(role, Role::Alone | Role::Member { is_first: true });
        let memory = options.memory.clone().filter(|_| remembers);
        let kept = memory.as_ref().and_then(|memory| memory.take(model, learning));
        let Kept { mut engine, mut translation } = kept.unwrap_or_else(|| Kept {
            engine: Engine::new(learning, Budget::default()),
            translation: Translation::default(),
        });
        (engine.budget, engine.propagations) = (budget, 0);
        options.accounts.iter().for_each(|accounts| engine.meter(accounts.clone()));

        let labels = if memory.is_some() { Labels::Switchable } else { Labels::Without(&options.disabled) };
        let labels = guards.map_or(labels, Labels::Guarded);
        let steered = method.variables();
        let requested: Vec<AnyVar> = options.variables().chain(steered.iter().copied()).collect();
        let goal = real_goal(model, options);
        translation.separates_reals = goal == Goal::All;
        let presolver = (!options.no_presolve).then_some(presolve as _);
        let Some(mut lowered) = model.lower(&mut engine, &mut translation, labels, presolver, &requested)? else {
            return Ok(None);
        };
        let reals = lowered.reals.take().map(|mut lowered| {
            lowered.system.accounts = options.accounts.clone();
            Box::new(Reals::new(model, lowered, goal, options.reals.clone()))
        });
        let shares = matches!(role, Role::Member { .. }) && learning && memory.is_none();
        let common_variables = if shares { lowered.common_variables } else { 0 };
        let maximize = model.senses().next();
        let goals = Goals::new(options.aim.clone(), lowered.costs.clone(), maximize, &engine.store);
        let mut node = Node::new(engine, lowered, goals, method.seed);

        let reads_history = method.strategy.iter().any(|brancher| brancher.reads_history());
        if reads_history || !learning {
            node.history = History::new(&node.engine.store, reads_history);
        }
        let is_free = method.free_search || method.strategy.is_empty();
        let restarter = Restarter::new(&method, is_free);
        let tracks_path = method.moves.is_some() || method.is_greedy() || (!learning && restarter.is_active());
        let projection = options.projection.as_ref().unwrap_or(&node.lowered.visible);
        let projection: Vec<View> = projection
            .iter()
            .map(|x| node.view(x))
            .chain(reals.iter().flat_map(|reals| reals.distinctions()))
            .collect();
        let default = DefaultBrancher::new(&mut node, &method.hints, method.seed);
        let scope = (memory.is_some() || !options.tracers.is_empty()).then(|| node.engine.new_bool());
        node.scope_var = scope.map(|scope| scope.key.var());
        let mut worker = Worker {
            state: State::Unstarted,
            odometer: matches!(role, Role::Companion).then(Odometer::default),
            analysis: Analysis::default(),
            payoff: Payoff::default(),
            reals,
            hints: method.hints.iter().rev().copied().collect(),
            default,
            is_free,
            follows_strategy: true,
            restarter,
            seen: (method.moves.is_some() && node.goals.is_empty()).then(HashSet::new),
            keeps_incumbent: reads_history || method.moves.is_some() || !node.goals.is_empty(),
            mover: choose_move(&method, role, is_free && !node.goals.is_empty()),
            strategy: method.strategy,
            learner: method.learner,
            replay: Vec::new(),
            run: None,
            last_ending: None,
            path: tracks_path.then(Vec::new),
            floor: 0,
            strategy_failures: 0,
            has_skipped: false,
            scope,
            pending: Vec::new(),
            is_projected: projection.iter().map(|x| x.var().index()).collect(),
            projection,
            to_retrace: Vec::new(),
            common_variables,
            exported: Vec::new(),
            limits: options.limits.clone(),
            granted_at: Stats::default(),
            monitors: options.monitors.clone(),
            tracing: None,
            audience: None,
            is_watched: !options.monitors.is_empty(),
            memory: None,
            node,
        };
        worker.post_question(options, &translation);
        worker.memory = memory.map(|memory| (memory, translation));
        Ok(Some(worker))
    }

    fn post_question(&mut self, options: &Options, translation: &Translation) {
        let mut facts: Vec<Lit> = options.assumptions.iter().map(|fact| self.root_literal(*fact)).collect();
        let is_on = |label: &str| !options.disabled.iter().any(|off| is_under(label, off));
        facts.extend(translation.switches().map(|(label, on)| on.with_sign(is_on(label))));
        if let Aim::Exactly(values) = &options.aim {
            let costs = self.node.lowered.costs.iter().zip(values);
            facts.extend(costs.flat_map(|(cost, &value)| [cost.at_least(value), cost.at_most(value)]));
        }
        facts.into_iter().for_each(|fact| self.post_in_scope(vec![fact]));
        self.return_to_top();
    }

    /// A literal that means `fact` everywhere, and that clauses can watch.
    fn root_literal(&mut self, fact: Decision) -> Lit {
        match (fact.variable(), fact.operator()) {
            (Some(x), Operator::Assign | Operator::Remove) => {
                let equals = self.node.engine.equals(self.node.view(x), fact.value());
                equals.with_sign(fact.operator() == Operator::Assign)
            }
            _ => self.node.literal(fact),
        }
    }

    /// Keeps the search out of these parts.
    pub(in crate::search) fn forbid(&mut self, cubes: &[Cube]) {
        for cube in cubes {
            let clause = cube.iter().map(|fact| !self.root_literal(*fact)).collect();
            self.post_in_scope(clause);
        }
        self.return_to_top();
    }

    /// Propagates at the top, and tells whether that holds. It is `None` if the budget runs out first.
    pub fn settle(&mut self) -> Option<bool> {
        loop {
            match self.node.engine.propagate() {
                Err(Halt::Stopped) => return None,
                Err(_) => return Some(false),
                Ok(()) if self.level() == self.base() => return Some(true),
                Ok(()) if self.prepare_run() || matches!(self.state, State::Ended(_)) => return Some(false),
                Ok(()) => {}
            }
        }
    }
}

fn real_goal(model: &Model, options: &Options) -> Goal {
    match options.aim {
        Aim::Any => Goal::One,
        _ if model.real_sense().is_some() => Goal::Best,
        _ if options.projection.is_some() || !model.shows_reals() => Goal::One,
        Aim::Best | Aim::Pareto if !model.has_objective() => Goal::All,
        Aim::Exactly(_) => Goal::All,
        _ => Goal::One,
    }
}

fn choose_move(method: &Method, role: Role, optimises_freely: bool) -> Box<dyn Move> {
    match (role, &method.moves) {
        (Role::Taker(queue), _) => Box::new(queue),
        (_, Some(moves)) => moves.clone().into_inner(),
        _ if optimises_freely && !method.no_learning && !method.is_greedy() && method.learner.is_none() => {
            let branched = method.strategy.iter().flat_map(|brancher| brancher.variables()).collect();
            Box::new(Automatic::new(branched, method.favours_lns))
        }
        _ => Box::new(DepthFirst),
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        if std::thread::panicking() {
            return;
        }
        if !matches!(self.state, State::Unstarted | State::Ended(_)) {
            self.notify(|_| Event::Close);
        }
        if let Some((memory, translation)) = self.memory.take() {
            self.pending.extend(self.scope.map(|scope| vec![!scope]));
            self.end_run(Ending::Incomplete);
            let engine = std::mem::replace(&mut self.node.engine, Engine::new(false, Budget::default()));
            memory.keep(Kept { engine, translation });
        }
    }
}
