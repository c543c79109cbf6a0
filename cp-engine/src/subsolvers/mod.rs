//! The ways of solving that take turns on a thread. Each does a slice of work, and reports what it gained.
//!
//! The learning search, the neighbourhoods and the cores steer the thread's one tree search, so that each has the
//! clauses that the others learn. Any other keeps its own state, which need not be an engine, and meets the rest only
//! through solutions and bounds.

mod appetite;
mod pool;

mod cores;
mod learning;
mod local;
mod neighbourhoods;
mod plain;
mod relaxed;
mod subproblems;

use std::sync::Arc;

pub(crate) use cores::Cores;
pub(crate) use learning::Learning;
pub(crate) use local::Local;
pub(crate) use neighbourhoods::Neighbourhoods;
pub(crate) use plain::Plain;
pub(crate) use relaxed::{Relaxed, RelaxedTree};
pub(crate) use subproblems::Subproblems;

use crate::flat::Flat;
use crate::kernel::store::Var;
use crate::local_search::{FractionalPoint, Network};
use crate::model::Error;
use crate::tree_search::{Find, Limit, Report, TreeSearch};

pub(crate) trait Subsolver: Send {
    /// Its name in logs and in the parameter that switches it.
    fn name(&self) -> &'static str;

    /// Starts a turn and gives its work, unless it has nothing to do now. By its share, it has `earned` so much.
    fn start_turn(&mut self, shared: &Shared, earned: u64, loader: &dyn Loader) -> Option<u64>;

    /// Does about a `slice` of work at most, in a turn of which so much is `left`.
    fn work(&mut self, shared: &mut Shared, left: u64, slice: u64, loader: &dyn Loader) -> Outcome;

    /// The tree search that it has for itself, whose statistics and limits count with those of the thread.
    fn own_tree(&self) -> Option<&TreeSearch> {
        None
    }

    fn own_tree_mut(&mut self) -> Option<&mut TreeSearch> {
        None
    }

    /// Its work so far outside the shared tree search.
    fn own_work(&self) -> u64 {
        self.own_tree().map_or(0, |tree| tree.node.work())
    }

    /// The memory that it has for itself.
    fn own_bytes(&self) -> usize {
        self.own_tree().map_or(0, |tree| tree.node.engine.bytes())
    }
}

/// What the subsolvers of a thread have in common.
pub(crate) struct Shared {
    pub tree: TreeSearch,
    /// Whether the learning search has stopped improving, and has left the tree search between two runs.
    pub is_stalled: bool,
    /// The best solution of all threads. It is kept only while a subsolver has a state of its own.
    pub best: Option<Find>,
    /// The work of the tree search when it last found a solution.
    pub improved_at: u64,
    pub pool: pool::Pool,
    /// The solution of the relaxation at its root, by variable of the flat model, and how many it has given.
    pub relaxed: Option<(FractionalPoint, u32)>,
}

impl Shared {
    pub fn new(tree: TreeSearch) -> Shared {
        Shared { tree, is_stalled: false, best: None, improved_at: 0, pool: pool::Pool::default(), relaxed: None }
    }

    /// Keeps the best solution so far.
    pub fn keep(&mut self, find: Find) {
        if let Some(point) = &find.point {
            self.pool.add((point.clone(), find.costs.clone()), self.tree.node.params().pool_solutions);
        }
        self.best = Some(find);
    }

    fn is_improved_by(&self, costs: &[i64]) -> bool {
        self.best.as_ref().is_none_or(|best| costs < &best.costs[..])
    }
}

/// Gives the model to a subsolver that is made late.
pub(crate) trait Loader {
    /// A depth-first search that does not learn. It is `None` if the time ran out or the search was stopped.
    fn plain_search(&self) -> Result<Option<TreeSearch>, Error>;

    /// A branch and cut, likewise. It is of what is left at the root of the `last` one, presolved again, if there is one.
    fn relaxed_search(&self, last: Option<&RelaxedTree>) -> Result<Option<RelaxedTree>, Error>;

    /// The model as a local search reads it, unless one cannot. The search takes so many `bytes` already.
    ///
    /// # Errors
    /// The limit that stopped it from being made.
    fn network(&self, bytes: usize) -> Result<Option<Arc<Network>>, Limit>;

    /// The hinted values, for the variables of the `flat` model of that network.
    fn hints(&self, flat: &Flat) -> Vec<(Var, i64)>;

    /// A search of `flat`, a part of the model, after presolve. It is `None` if the search was stopped.
    fn subproblem(&self, flat: Flat, is_relaxed: bool, seed: u64) -> Option<TreeSearch>;
}

/// How a slice of work ended.
pub(crate) enum Outcome {
    /// The turn goes on. A [`Report::Solution`] is in the shared tree search.
    Report(Report),
    /// The turn goes on, and this solution was found elsewhere.
    Found(Find),
    TurnOver(Gain),
}

/// What a turn was good for.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Gain {
    /// It found a better solution, or closed a good part of the gap.
    Progress,
    Nothing,
    /// Its gain comes all at once at the end, and its chance of getting there is worth this share.
    Prospect(f64),
    /// It never will gain.
    Hopeless,
}

impl Gain {
    fn of(has_gained: bool) -> Gain {
        if has_gained { Gain::Progress } else { Gain::Nothing }
    }
}
