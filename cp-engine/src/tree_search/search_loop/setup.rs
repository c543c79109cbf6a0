//! Makes a tree search, and puts its engine away afterwards.

use std::sync::Arc;

use super::{
    ClauseExchange, Ending, Enumeration, Learning, PathRecord, Reals, Relaxing, Runs, Scope, State, Strategy,
    TreeSearch, TreeSizeEstimate,
};
use crate::accounts::Accounts;
use crate::fault::Fault;
use crate::flatten::Translation;
use crate::kernel::propagation::{Budget, Engine, Halt};
use crate::kernel::store::{Lit, Var, View};
use crate::load::{Image, Loaded};
use crate::model::{AnyVar, Model, is_under};
use crate::real::boxes::{Goal, Settings};
use crate::tree_search::branching::{DefaultBrancher, History};
use crate::tree_search::goals::Goals;
use crate::tree_search::restarts::Restarter;
use crate::tree_search::{
    Aim, BranchAndCut, Decision, DepthFirst, Event, Kept, Limits, Memory, Method, Move, Node, Operator, Stats,
};

/// An engine that has a model, and has not searched yet.
pub(crate) struct Start {
    pub engine: Engine,
    pub loaded: Loaded,
    /// Where the engine goes back to, with what lets it take more constraints.
    pub memory: Option<(Memory, Translation, Image)>,
}

/// What all the tree searches of one search have in common.
pub(crate) struct Question<'a> {
    pub model: &'a Model,
    pub aim: &'a Aim,
    pub assumptions: &'a [Decision],
    pub disabled: &'a [Arc<str>],
    pub projection: Option<&'a [AnyVar]>,
    pub limits: &'a Limits,
    pub reals: (Goal, &'a Settings),
    pub accounts: Option<&'a Accounts>,
    /// Whether each constraint has a switch only so that a trace can name it, and is to be turned on.
    pub is_traced: bool,
    pub fault: &'a Fault,
}

/// The place of a tree search among others.
pub(crate) enum Role {
    Alone,
    /// It takes turns with one that learns, on the same thread.
    Companion,
    /// It shares clauses with other threads.
    Member,
    /// It enumerates the parts that this move gives.
    Taker(Box<dyn Move>),
}

impl TreeSearch {
    /// The Boolean of each [`Guard::Switch`](crate::flatten::Guard::Switch), with its number.
    pub fn switches(&self) -> impl Iterator<Item = (Var, u32)> {
        self.node.loaded.switches.iter().map(|(var, number)| (*var, *number))
    }

    pub fn set_budget(&mut self, budget: Budget) {
        self.node.engine.budget = budget;
    }

    /// The variables that the user's branchers decide.
    pub fn branched_variables(&self) -> Vec<AnyVar> {
        self.strategy.branchers.iter().flat_map(|brancher| brancher.variables()).collect()
    }

    pub fn new(question: &Question, mut method: Method, role: Role, start: Start) -> TreeSearch {
        let Start { mut engine, mut loaded, memory } = start;
        engine.finish_metering(question.accounts.is_some());
        let (model, learning) = (question.model, engine.store.is_learning());
        let reals = loaded.reals.take().map(|mut loaded| {
            (loaded.system.accounts, loaded.system.params) = (question.accounts.cloned(), engine.store.params.clone());
            Box::new(Reals::new(model, loaded, question.reals.0, question.reals.1.clone()))
        });
        let shares = matches!(role, Role::Member) && learning && memory.is_none();
        let exchange = ClauseExchange::new(if shares { loaded.common_variables } else { 0 }, &engine.store.params);
        let goals = Goals::new(question.aim.clone(), loaded.costs.clone(), model, &engine.store);
        let mut node = Node::new(engine, loaded, goals, method.seed);
        node.fault = question.fault.clone();

        let reads_history = method.strategy.iter().any(|brancher| brancher.reads_history());
        if reads_history || !learning {
            node.history = History::new(&node.engine.store, reads_history);
        }
        let relaxing = choose_relaxing(&node, &method, reals.is_some());
        let is_relaxed = matches!(relaxing, Relaxing::Always { .. });
        if is_relaxed && method.free_search {
            (method.strategy, method.restarts) = (Vec::new(), None);
        }
        let is_free = (method.free_search || method.strategy.is_empty()) && !is_relaxed;
        let has_move = method.moves.is_some() || is_relaxed;
        let restarter = Restarter::new(&method, is_free, node.params());
        let projection = question.projection.unwrap_or(&node.loaded.visible).iter().map(|x| node.view(x));
        let projection: Vec<View> = projection.chain(reals.iter().flat_map(|reals| reals.distinctions())).collect();
        let default = DefaultBrancher::new(&mut node, &method.hints, method.seed);
        let scope = (memory.is_some() || question.is_traced).then(|| node.engine.new_bool());
        node.scope_var = scope.map(|scope| scope.key.var());
        let optimises = !node.goals.is_empty();
        let mut tree = TreeSearch {
            state: State::Unstarted,
            floor: 0,
            tree_size: matches!(role, Role::Companion).then(TreeSizeEstimate::default),
            path: PathRecord::new(has_move || method.is_greedy() || (!learning && restarter.is_active())),
            runs: Runs::new(match is_relaxed && method.strategy.is_empty() {
                true => Some(Box::new(BranchAndCut::new(&method))),
                false => choose_move(&method, role, is_free && optimises),
            }),
            strategy: Strategy::new(method.strategy, default, method.hints, is_free),
            learning: Learning::new(method.learner, node.params()),
            restarter,
            scope: Scope { lit: scope, pending: Vec::new() },
            enumeration: Enumeration::new(projection, has_move && !optimises, reads_history || has_move || optimises),
            exchange,
            reals,
            relaxing,
            memory,
            limits: question.limits.clone(),
            granted_at: Stats::default(),
            watcher: None,
            node,
        };
        tree.post_question(question);
        tree
    }

    fn post_question(&mut self, question: &Question) {
        let mut facts: Vec<Lit> = question.assumptions.iter().map(|fact| self.root_literal(*fact)).collect();
        let is_on = |label: &str| !question.disabled.iter().any(|off| is_under(label, off));
        facts.extend(self.node.loaded.labels.iter().map(|(label, on)| on.with_sign(is_on(label))));
        if let Aim::Exactly(values) = question.aim {
            let costs = self.node.loaded.costs.iter().zip(values);
            facts.extend(costs.flat_map(|(cost, &value)| [cost.at_least(value), cost.at_most(value)]));
        }
        facts.extend(self.switches().filter(|_| question.is_traced).map(|(on, _)| on.key().at_least(1)));
        facts.into_iter().for_each(|fact| self.scope.post(vec![fact]));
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
    pub fn forbid(&mut self, cubes: &[Vec<Decision>]) {
        for cube in cubes {
            let clause = cube.iter().map(|fact| !self.root_literal(*fact)).collect();
            self.scope.post(clause);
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

fn choose_relaxing(node: &Node, method: &Method, has_reals: bool) -> Relaxing {
    if node.loaded.linearisation.is_none() && node.loaded.rank.is_none() {
        return Relaxing::Never;
    }
    if has_reals || method.strategy.is_empty() {
        return Relaxing::Always { offered: None, inherited_failures: 0 };
    }
    let due_at = node.params().relaxation_patience * (node.params().relaxation_head_start + node.work());
    Relaxing::AsItPays { due_at, first_bound: 0, work: 0 }
}

/// It gives none where the default search optimises, which the subsolvers then steer.
fn choose_move(method: &Method, role: Role, optimises_freely: bool) -> Option<Box<dyn Move>> {
    match (role, &method.moves) {
        (Role::Taker(queue), _) => Some(queue),
        (_, Some(moves)) => Some(moves.clone().into_inner()),
        _ if optimises_freely && !method.no_learning && !method.is_greedy() && method.learner.is_none() => None,
        _ => Some(Box::new(DepthFirst)),
    }
}

impl Drop for TreeSearch {
    fn drop(&mut self) {
        if std::thread::panicking() {
            return;
        }
        if !matches!(self.state, State::Unstarted | State::Ended(_)) {
            self.notify(|_| Event::Close);
        }
        if let Some((memory, translation, image)) = self.memory.take() {
            self.scope.pending.extend(self.scope.lit.map(|scope| vec![!scope]));
            self.end_run(Ending::Incomplete);
            let engine = std::mem::replace(&mut self.node.engine, Engine::new(false, Budget::default()));
            memory.keep(Kept { engine, translation, image });
        }
    }
}
