//! What a search is asked, and how it goes about it.

use std::fmt;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::goals::Aim;
use super::limits::Limits;
use super::observer::{Observer, Observers};
use super::part::{Part, part};
use super::real::{Bisection, Contractor, Settings};
use super::restarts::Schedule;
use super::{
    Assignment, Brancher, Decision, Event, Learner, Limit, Memory, Monitor, Move, Node, Restarts, StopHandle, Trace,
};
use crate::accounts::Accounts;
use crate::model::{AnyVar, Error, ErrorKind, Model, Variable};

/// The most threads that a search can have.
const MAX_THREADS: usize = 1024;

pub(super) type Tracer = Arc<Mutex<dyn FnMut(Event, &mut Trace) + Send>>;

/// The settings of a search. The defaults need no tuning.
#[derive(Clone, Default)]
#[must_use]
pub struct Options {
    pub(super) method: Method,
    pub(super) limits: Limits,
    pub(super) monitors: Vec<Arc<Mutex<dyn Monitor>>>,
    pub(super) tracers: Vec<Tracer>,
    pub(super) observers: Observers,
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
    pub(super) check_solutions: Option<bool>,
    pub(super) reals: Settings,
}

/// The settings that change how a search goes, and not what it finds.
#[derive(Clone, Default)]
pub(super) struct Method {
    pub seed: u64,
    pub no_learning: bool,
    pub strategy: Vec<Part<dyn Brancher>>,
    pub free_search: bool,
    pub moves: Option<Part<dyn Move>>,
    pub learner: Option<Part<dyn Learner>>,
    pub restarts: Option<Schedule>,
    pub restart_on_solution: bool,
    pub hints: Vec<(AnyVar, i64)>,
    /// The default search spends nearly all its time on neighbourhoods.
    pub favours_lns: bool,
}

impl Method {
    /// The variables that it steers by.
    pub fn variables(&self) -> Vec<AnyVar> {
        let branched = self.strategy.iter().flat_map(|brancher| brancher.variables());
        let moved = self.moves.iter().flat_map(|moves| moves.variables());
        self.hints.iter().map(|hint| hint.0).chain(branched).chain(moved).collect()
    }

    pub fn is_greedy(&self) -> bool {
        self.strategy.iter().any(|brancher| brancher.is_greedy())
    }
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

    /// Whether to merge equal variables and comparisons, and to look for global constraints that are stated in pieces.
    /// It is on by default, and changes no solution.
    pub fn presolve(mut self, presolve: bool) -> Options {
        self.no_presolve = !presolve;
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

    /// Tries these values first. They need not be complete or feasible.
    pub fn hint(mut self, values: &Assignment) -> Options {
        self.method.hints.extend(&values.pairs);
        self
    }

    /// Whether to test each solution against the model's own expressions before it is given out, and to panic if a
    /// propagator has let a wrong one through. It is on by default only in debug builds.
    pub fn check_solutions(mut self, check: bool) -> Options {
        self.check_solutions = Some(check);
        self
    }

    /// Tells `monitor` of all that happens.
    pub fn monitor(mut self, monitor: impl Monitor + 'static) -> Options {
        self.monitors.push(Arc::new(Mutex::new(monitor)));
        self
    }

    /// A monitor that can also ask how each fact and contradiction came about. The search then learns, keeps no
    /// memory, and is slower, because it notes which constraints each step uses.
    pub fn trace(mut self, monitor: impl FnMut(Event, &mut Trace) + Send + 'static) -> Options {
        self.tracers.push(Arc::new(Mutex::new(monitor)));
        self
    }

    /// Tells `observer` how the search as a whole goes.
    #[doc(hidden)]
    pub fn observe(mut self, observer: impl Observer + 'static) -> Options {
        self.observers.add(observer);
        self
    }

    /// Charges the work for each of the model's [statements](Model::statements) to its line in `lines`, which are
    /// numbered from 0. The search then keeps no memory.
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

    /// Stops when a thread's variables, trail and clauses take about this many bytes.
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

    /// Says that one solution will do if there is no objective, so that threads race for it.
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

    /// A real objective is optimal once its bound is within `absolute` of the best value, or within `relative` times
    /// its size. The defaults are `1e-6` and `1e-4`.
    pub fn real_gap(mut self, absolute: f64, relative: f64) -> Options {
        (self.reals.absolute_gap, self.reals.relative_gap) = (absolute, relative);
        self
    }
}

/// Threads. A model with reals is searched on one.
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
        let methods = std::iter::once(&self.method).chain(self.members.iter().map(|member| &member.1));
        let mut variables = self.variables().chain(methods.flat_map(Method::variables));
        variables.try_for_each(|x| model.check_variable(x.handle()))?;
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
        if self.members.len() > MAX_THREADS {
            return Some(format!("a portfolio has at most {MAX_THREADS} members"));
        }
        if let Some(gap) = self.limits.gap.filter(|gap| gap.is_nan() || *gap < 0.0) {
            return Some(format!("the target gap is {gap}, but must be 0 or more"));
        }
        let Settings { absolute_gap, relative_gap, .. } = self.reals;
        if !(0.0..f64::INFINITY).contains(&absolute_gap) || !(0.0..1.0).contains(&relative_gap) {
            let rule = "each must be 0 or more, the first finite and the second below 1";
            return Some(format!("the gaps are {absolute_gap} and {relative_gap}, but {rule}"));
        }
        if matches!(self.aim, Aim::Step(_) | Aim::Cut(_)) && model.senses().count() != 1 {
            return Some(format!(
                "a step or cut needs one integer objective, but the model has {}",
                model.senses().count()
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
