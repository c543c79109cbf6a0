//! What a search is asked, and how it goes about it.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::{Duration, Instant};

use super::monitor::EachStep;
use super::observer::Observers;
use super::{Assignment, Monitor, Observer};
use crate::accounts::Accounts;
use crate::fault::Fault;
use crate::kernel::propagation::Budget;
use crate::model::{AnyVar, Error, ErrorKind, Model, RealVar, Variable};
use crate::params::Params;
use crate::part::part;
use crate::real::boxes::{Bisection, Contractor, Gap, Goal, RealPhase, Settings};
use crate::tree_search::{
    Aim, Brancher, Decision, Event, Learner, Limit, Limits, Memory, Method, Move, Node, Question, Restarts, Schedule,
    StepView, StopHandle, Trace,
};

/// The most threads that a search can have.
const MAX_THREADS: usize = 1024;

/// The settings of a search. The defaults need no tuning.
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(super) method: Method,
    pub(super) limits: Limits,
    pub(super) observers: Observers,
    /// Whether one of them asks how facts came about, which takes learning and a switch for each constraint.
    pub(super) is_traced: bool,
    /// What each thread starts from, if the search is metered.
    pub(super) accounts: Option<Accounts>,
    pub(super) aim: Aim,
    pub(super) assumptions: Vec<Decision>,
    pub(super) disabled: Vec<Arc<str>>,
    pub(super) projection: Option<Vec<AnyVar>>,
    pub(super) memory: Option<Memory>,
    pub(super) shard: Option<(usize, usize)>,
    pub(super) threads: Option<usize>,
    pub(super) members: Vec<(Arc<str>, Method)>,
    pub(super) reproducible: bool,
    pub(super) no_presolve: bool,
    /// Whether nothing but local search is to run.
    pub(super) is_local: bool,
    /// Whether any variable may be looked at before the search, and must then have every value that some solution has.
    pub(super) is_inspected: bool,
    /// Whether its branchers and moves decide only on the variables that they list.
    pub(super) has_confined_parts: bool,
    pub(super) params: Arc<Params>,
    /// Why a parameter was refused.
    pub(super) param_fault: Option<String>,
    /// A value for each declared variable, in a solution that is among the best.
    pub(super) known_solution: Option<Arc<[i64]>>,
    pub(super) check_solutions: Option<bool>,
    pub(super) reals: Settings,
    pub(super) fault: Fault,
}

/// How to search.
impl Options {
    /// Seeds the random choices. On one thread, the same seed gives the same search.
    pub fn seed(mut self, seed: u64) -> Options {
        self.method.seed = seed;
        self
    }

    /// Whether to learn clauses from conflicts. It is on by default; enumeration is often faster without.
    pub fn learning(mut self, learning: bool) -> Options {
        self.method.no_learning = !learning;
        self
    }

    /// Whether to simplify the model before the search. It is on by default. It changes no count of solutions and no
    /// optimum, but it may change which of several equally good solutions is found.
    pub fn presolve(mut self, presolve: bool) -> Options {
        self.no_presolve = !presolve;
        self
    }

    /// Runs local search and nothing else. That needs little memory and proves nothing, so the status is at best
    /// [`Feasible`](super::Status::Feasible). It gives better solutions until a limit stops it, or one if there is no
    /// objective. Its moves count as nodes, and the steps at which it finds none as failures. It follows hints and
    /// assumptions, and no branchers or moves.
    pub fn local_search(mut self) -> Options {
        self.is_local = true;
        self
    }

    /// Sets a tuning parameter. This is unstable: any release may add, change or drop one.
    pub fn param(mut self, name: &str, value: impl fmt::Display) -> Options {
        let fault = Arc::make_mut(&mut self.params).set(name, &value.to_string()).err();
        self.param_fault = self.param_fault.or(fault);
        self
    }

    /// Takes these parameters in place of its own.
    pub(crate) fn with_params(self, params: &Arc<Params>) -> Options {
        Options { params: params.clone(), ..self }
    }

    /// The same with the [small parameters](Params::shrink) that tests need.
    pub(crate) fn shrunk(mut self) -> Options {
        Arc::make_mut(&mut self.params).shrink();
        self
    }

    /// The same with [small thresholds](Params::shrink_sizes) for the forms of large constraints.
    pub(crate) fn with_shrunk_sizes(mut self, way: u64) -> Options {
        Arc::make_mut(&mut self.params).shrink_sizes(way);
        self
    }

    /// Says that the branchers and moves decide only on the variables that they list, so that presolve may have the rest.
    #[doc(hidden)]
    pub fn confine_parts(mut self) -> Options {
        self.has_confined_parts = true;
        self
    }

    /// Says that the search is made for [`Search::propagate`](super::Search::propagate), which then need not make it again.
    #[doc(hidden)]
    pub fn for_propagation(mut self) -> Options {
        // Probing is a kind of search.
        Arc::make_mut(&mut self.params).presolve_probing = false;
        (self.is_inspected, self.is_local) = (true, false);
        self
    }

    /// Has each rule, reason and clause checked against a solution that is among the best. One that loses it panics.
    #[cfg(test)]
    pub(crate) fn known_solution(mut self, values: &[i64]) -> Options {
        self.known_solution = Some(values.into());
        self
    }

    /// Recovers from conflicts as `learner` says, in place of clause learning. It needs learning to be on.
    pub fn learner(mut self, learner: impl Learner + Clone + 'static) -> Options {
        self.method.learner = Some(part!(learner));
        self
    }

    /// Branches by `brancher`, once those given before have nothing left. What they all leave open is still completed.
    pub fn branch(mut self, brancher: impl Brancher + Clone + 'static) -> Options {
        self.method.strategy.push(part!(brancher));
        self
    }

    /// Treats the branchers and the restarts as advice: they alternate with the default search.
    pub fn free_search(mut self, free_search: bool) -> Options {
        self.method.free_search = free_search;
        self
    }

    /// Explores the tree as `moves` says. The default is depth first, with large neighbourhoods when it stalls.
    pub fn moves(mut self, moves: impl Move + Clone + 'static) -> Options {
        self.method.moves = Some(part!(moves));
        self
    }

    /// When to restart. With a brancher that is followed exactly, the default is never.
    pub fn restarts(mut self, restarts: Restarts) -> Options {
        self.method.restarts = Some(Schedule::Standard(restarts));
        self
    }

    /// Restarts after as many failures as `limit` gives, from the number of restarts so far.
    pub fn restart_after(mut self, limit: impl Fn(u64) -> u64 + Send + Sync + 'static) -> Options {
        self.method.restarts = Some(Schedule::Custom(Arc::new(limit)));
        self
    }

    /// Restarts after each improving solution, even without learning.
    pub fn restart_on_solution(mut self) -> Options {
        self.method.restart_on_solution = true;
        self
    }

    /// Tries these values first. If they are part of a solution, the first solution has them all, unless that takes a long
    /// search. If not, it keeps as many as it easily can.
    pub fn hint(mut self, values: &Assignment) -> Options {
        self.method.hints.extend(&values.pairs);
        self
    }

    /// Each solution is tested against the model's own expressions before it is given out. A wrong one, which a faulty
    /// propagator could let through, stops the search with an [error](super::Search::error), or panics in a debug build.
    /// With `true` it panics in any build, and with `false` there is no test.
    pub fn check_solutions(mut self, check: bool) -> Options {
        self.check_solutions = Some(check);
        self
    }

    /// Tells `monitor` of all that happens. That does not change the search.
    pub fn monitor(self, mut monitor: impl Monitor + 'static) -> Options {
        self.observe(EachStep(move |event: Event, view: &mut StepView| monitor.notify(event, view.node())))
    }

    /// A monitor that can also ask how each fact and contradiction came about. The search then learns, keeps no
    /// memory, and is slower, because it notes which constraints each step uses.
    pub fn trace(mut self, mut monitor: impl FnMut(Event, &mut Trace) + Send + 'static) -> Options {
        self.is_traced = true;
        self.observe(EachStep(move |event: Event, view: &mut StepView| monitor(event, &mut view.trace())))
    }

    /// Tells `observer` how the search goes.
    #[doc(hidden)]
    pub fn observe(mut self, observer: impl Observer + 'static) -> Options {
        self.observers.add(observer);
        self
    }

    /// Charges the work for each of the model's [statements](Model::statements) to its line in `lines`, which are
    /// numbered from 0.
    #[doc(hidden)]
    pub fn meter(mut self, lines: &[u32]) -> Options {
        self.accounts = Some(Accounts::new(lines));
        self
    }
}

/// When to stop. A search that is resumed gets the same allowance again.
impl Options {
    /// Stops this long after the search is made, even in the middle of propagation.
    pub fn time_limit(mut self, limit: Duration) -> Options {
        self.limits.time = Some(limit);
        self
    }

    /// Stops after this many solutions.
    pub fn solution_limit(mut self, solutions: u64) -> Options {
        self.limits.solutions = Some(solutions);
        self
    }

    pub(crate) fn work_limit(mut self, work: u64) -> Options {
        self.limits.work = Some(work);
        self
    }

    fn count_limit(mut self, limit: Limit, most: u64) -> Options {
        self.limits.counts.retain(|count| count.0 != limit);
        self.limits.counts.push((limit, most));
        self
    }

    /// Stops when a thread has made this many nodes.
    pub fn node_limit(self, nodes: u64) -> Options {
        self.count_limit(Limit::Nodes, nodes)
    }

    /// Stops when a thread has failed this many times.
    pub fn failure_limit(self, failures: u64) -> Options {
        self.count_limit(Limit::Failures, failures)
    }

    /// Stops when a thread has gone back this many times.
    pub fn backtrack_limit(self, backtracks: u64) -> Options {
        self.count_limit(Limit::Backtracks, backtracks)
    }

    /// Stops when a thread has restarted this many times.
    pub fn restart_limit(self, restarts: u64) -> Options {
        self.count_limit(Limit::Restarts, restarts)
    }

    /// Stops when the search takes about this many bytes: all its threads and subsolvers, and the forms of the model that it
    /// builds. A subsolver for which there is no room is left out. The `Model` itself is not counted.
    pub fn memory_limit(self, bytes: u64) -> Options {
        self.count_limit(Limit::Memory, bytes)
    }

    /// Stops when the bound is within this share of the best value: 0.01 is one percent.
    pub fn target_gap(mut self, share: f64) -> Options {
        self.limits.gap = Some(share);
        self
    }

    /// Stops when `test` says so. It is asked after each step.
    pub fn stop_when(mut self, test: impl Fn(&Node) -> bool + Send + Sync + 'static) -> Options {
        self.limits.tests.push(Arc::new(test));
        self
    }

    /// Stops when `handle` is used.
    pub fn stop_handle(mut self, handle: &StopHandle) -> Options {
        self.limits.handle = Some(handle.clone());
        self
    }
}

/// What to look for.
impl Options {
    /// Asks each solution to beat the last by `step`. With 0, it may equal the last, and each comes once.
    pub fn step(mut self, step: u64) -> Options {
        self.aim = Aim::Step(step);
        self
    }

    /// Asks each solution to be at least as good as the value that `cut` gives, from that of the last.
    pub fn cut(mut self, cut: impl Fn(i64) -> i64 + Send + Sync + 'static) -> Options {
        self.aim = Aim::Cut(Arc::new(cut));
        self
    }

    /// Gives each solution that no earlier one is as good as in every objective.
    #[doc(hidden)]
    pub fn pareto(mut self) -> Options {
        self.aim = Aim::Pareto;
        self
    }

    /// Says that one solution will do if there is no objective, so that threads race for it. No second one is given.
    #[doc(hidden)]
    pub fn first_solution(mut self) -> Options {
        if matches!(self.aim, Aim::Best) {
            self.aim = Aim::First;
        }
        self
    }

    /// Looks only where `fact` holds, as if it were a constraint.
    pub fn assume(mut self, fact: Decision) -> Options {
        self.assumptions.push(fact);
        self
    }

    /// Leaves out the constraints that have this label, or are in a block that has it.
    pub fn disable(mut self, label: &str) -> Options {
        self.disabled.push(label.into());
        self
    }

    /// Gives one solution for each combination of values of `variables`, and of any given before.
    pub fn project(mut self, variables: impl IntoIterator<Item: Variable>) -> Options {
        self.projection.get_or_insert_default().extend(variables.into_iter().map(AnyVar::new));
        self
    }

    /// Starts from what `memory` has learned about this model, or an earlier state of it, and adds to that.
    pub fn memory(mut self, memory: &Memory) -> Options {
        self.memory = Some(memory.clone());
        self
    }

    /// Looks only in part `index` of `count`, from 0. The parts are disjoint, and cover the whole.
    pub fn shard(mut self, index: usize, count: usize) -> Options {
        self.shard = Some((index, count));
        self
    }
}

/// Real variables.
impl Options {
    /// Narrows each box by `contractor`. The default is HC4, ACID and Newton in turn, while they gain much.
    pub fn contractor(mut self, contractor: impl Contractor + Clone + 'static) -> Options {
        self.reals.contractor = Some(part!(contractor));
        self
    }

    /// Chooses which variable of a box to split.
    pub fn bisection(mut self, bisection: Bisection) -> Options {
        self.reals.bisection = bisection;
        self
    }

    /// Splits as `phase` says, once those given before have nothing left.
    #[doc(hidden)]
    pub fn branch_on_reals(mut self, phase: RealPhase) -> Options {
        self.reals.phases.push(phase);
        self
    }

    /// Looks for the first solution at these values, or near them. Named expressions are passed over.
    #[doc(hidden)]
    pub fn hint_reals(mut self, values: &[(RealVar, f64)]) -> Options {
        self.reals.hints.extend(values);
        self
    }

    /// A real objective is optimal once its bound is within `absolute` of the best value, or within `relative` times
    /// its size. With a real unknown, the defaults are `1e-6` and `1e-4`. With none, there is no gap by default.
    pub fn real_gap(mut self, absolute: f64, relative: f64) -> Options {
        self.reals.gap = Some(Gap { absolute, relative });
        self
    }
}

/// Threads. A model with real unknowns is searched on one.
impl Options {
    /// Runs this many different searches that share what they find. Enumeration splits the work instead.
    /// 0 means one for each core, and at most 1024 are used.
    pub fn threads(mut self, threads: usize) -> Options {
        let cores = || std::thread::available_parallelism().map_or(1, usize::from);
        self.threads = Some(if threads == 0 { cores() } else { threads }.min(MAX_THREADS));
        self
    }

    /// Gives a thread to a search with the seed, learning, branchers, moves, restarts and hints of `options`. Any
    /// threads beyond those of the members get searches that the solver chooses.
    pub fn member(mut self, name: &str, options: Options) -> Options {
        self.members.push((name.into(), options.method));
        self
    }

    /// Makes threads exchange at fixed points, so that each run gives the same result. They wait for each other more.
    pub fn reproducible(mut self, reproducible: bool) -> Options {
        self.reproducible = reproducible;
        self
    }
}

impl Options {
    /// Whether a search of `model` can start with these options.
    ///
    /// # Errors
    /// The model's first fault, or an option that makes no sense for it.
    pub fn check(&self, model: &Model) -> Result<(), Error> {
        model.check()?;
        self.named_variables().into_iter().try_for_each(|x| model.check_variable(x.handle()))?;
        self.fault(model).map_or(Ok(()), |fault| Err(ErrorKind::InvalidArgument(fault).into()))
    }

    fn fault(&self, model: &Model) -> Option<String> {
        let is_used = |label: &&Arc<str>| model.origins().any(|origin| origin.is_under(label));
        if let Some(label) = self.disabled.iter().find(|label| !is_used(label)) {
            return Some(format!("no constraint has the label {label:?}"));
        }
        if let Some((index, count)) = self.shard.filter(|(index, count)| index >= count || *count > 1 << 16) {
            return Some(format!("there is no shard {index} of {count}: they count from 0, and are at most 65536"));
        }
        if let Some(fault) = &self.param_fault {
            return Some(fault.clone());
        }
        if self.is_local && model.is_continuous() {
            return Some("local search alone cannot solve a model with real unknowns".into());
        }
        if self.is_local
            && (self.shard.is_some_and(|shard| shard.1 > 1) || matches!(self.aim, Aim::Step(_) | Aim::Cut(_)))
        {
            return Some("local search alone takes no shard, step or cut".into());
        }
        if self.members.len() > MAX_THREADS {
            return Some(format!("a portfolio has at most {MAX_THREADS} members"));
        }
        if let Some(gap) = self.limits.gap.filter(|gap| gap.is_nan() || *gap < 0.0) {
            return Some(format!("the target gap is {gap}, but must be 0 or more"));
        }
        if let Some(fault) = self.reals.gap.and_then(Gap::fault) {
            return Some(fault);
        }
        if matches!(self.aim, Aim::Step(_) | Aim::Cut(_))
            && (model.senses().count() != 1 || !model.has_integer_objective())
        {
            return Some(format!(
                "a step or cut needs one integer objective, but the model has {}",
                model.cost_places().filter(|cost| cost.1.is_none()).count()
            ));
        }
        let is_switched = |place: &usize| self.memory.is_some() && model.origin(*place).label().is_some();
        if let Some(place) =
            (0..model.origins().count()).find(|place| is_switched(place) && !model.is_guardable(*place))
        {
            return Some(format!("{}: the product is too wide to be switched by its label", model.origin(place)));
        }
        let is_helper = |fact: &Decision| fact.variable().is_none();
        self.assumptions.iter().any(is_helper).then(|| "an assumption is about a helper of another search".into())
    }

    /// The same options, with no tie to the faults of other searches that are made from them.
    pub(super) fn for_new_search(mut self) -> Options {
        self.fault = Fault::default();
        self.reals.fault = self.fault.clone();
        self
    }

    pub(super) fn question<'a>(&'a self, model: &'a Model) -> Question<'a> {
        Question {
            model,
            aim: &self.aim,
            assumptions: &self.assumptions,
            disabled: &self.disabled,
            projection: self.projection.as_deref(),
            limits: &self.limits,
            reals: (self.real_goal(model), &self.reals),
            accounts: self.accounts.as_ref(),
            is_traced: self.is_traced,
            fault: &self.fault,
        }
    }

    /// The budget of an engine. It also stops while `pause` is set.
    pub(super) fn budget(&self, deadline: Option<Instant>, pause: &Arc<AtomicBool>) -> Budget {
        let handle = self.limits.handle.iter().map(StopHandle::flag);
        Budget::new(deadline, handle.chain([pause.clone()]).collect()).with_most_work(self.limits.work)
    }

    /// What is sought of the reals wherever the integers are fixed.
    pub(super) fn real_goal(&self, model: &Model) -> Goal {
        match self.aim {
            Aim::Any => Goal::One,
            _ if model.real_sense().is_some() => Goal::Best,
            _ if self.projection.is_some() || !model.shows_reals() => Goal::One,
            Aim::Best | Aim::Pareto if !model.has_objective() => Goal::All,
            Aim::Exactly(_) => Goal::All,
            _ => Goal::One,
        }
    }

    /// The variables that the question is about.
    pub(super) fn variables(&self) -> impl Iterator<Item = AnyVar> {
        let assumed = self.assumptions.iter().filter_map(|fact| fact.variable());
        assumed.chain(self.projection.iter().flatten().copied())
    }
}

impl fmt::Debug for Options {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("seed", &self.method.seed)
            .field("threads", &self.threads)
            .finish_non_exhaustive()
    }
}
