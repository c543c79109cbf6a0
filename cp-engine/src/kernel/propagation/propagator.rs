//! What a propagator is.

use super::{Context, Explainer, Inequality, Sketch, Subscriptions};
use crate::kernel::store::{Contradiction, Key, Lit, Store};

/// Removes values that no solution of one constraint can have, and says why.
///
/// When all its variables are fixed, it must fail unless the constraint holds. Bounds and holes agree when a run
/// starts; during the run they do not follow each other, and the engine wakes it again if that leaves more to do.
pub trait Propagator: Send {
    /// Names the changes that wake it. It also runs once at the start.
    fn subscribe(&self, to: &mut Subscriptions);

    /// Cheaper propagators run first.
    fn cost(&self) -> Cost;

    /// Filters the domains.
    ///
    /// # Errors
    /// If the constraint cannot hold.
    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction>;

    /// Gives the reason for `fact`, set with [`Lazy`](super::Lazy)`(payload)`. The fact may be weaker than the bound
    /// that was set, and is [`Lit::FALSE`] for a failure.
    fn explain(&mut self, payload: u32, fact: Lit, _why: &mut Explainer) {
        unreachable!("no lazy reason {payload} was given for {fact:?}")
    }

    /// Hears of a change that it subscribed to with `tag`, its own changes too, and says whether it needs to run.
    /// `gain` is how far the bound of the underlying variable moved, or 0 for other changes. The search may backtrack
    /// before the run.
    fn notice(&mut self, _tag: u32, _gain: i64, _store: &mut Store) -> bool {
        true
    }

    /// Whether a run looks at only a few of its variables, however many it has.
    #[doc(hidden)]
    fn is_incremental(&self) -> bool {
        false
    }

    /// What a failed check calls it.
    #[doc(hidden)]
    fn name(&self) -> &'static str {
        std::any::type_name::<Self>()
    }

    /// An open literal that its last run found promising, if it was posted as an adviser.
    #[doc(hidden)]
    fn advice(&self, _store: &Store) -> Option<Lit> {
        None
    }

    /// A linear inequality that it enforces now and that can raise `key`. This lets the engine refute cycles.
    #[doc(hidden)]
    fn inequality_raising(&self, _key: Key, _store: &Store) -> Option<Inequality> {
        None
    }

    /// States what it enforces as disjunctions of such inequalities, if it is not linear and bounds can creep through it.
    #[doc(hidden)]
    fn sketch(&self, _to: &mut Sketch) {}
}

/// The state in which a run left a propagator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Progress {
    /// Its own changes may let it do more.
    Partial,
    /// Running it again on its own changes would do nothing.
    Fixpoint,
    /// The constraint holds whatever happens, so it sleeps until the search backtracks.
    Entailed,
}

/// How the time of a run grows with the number of variables.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Cost {
    /// A few variables.
    Constant,
    /// One pass.
    Linear,
    /// A sort, or a pass over the values.
    Sorting,
    /// Anything more.
    Quadratic,
}

impl Cost {
    /// A rough count of the steps in a run over `variables` variables.
    pub(super) fn work(self, variables: u32) -> u32 {
        let per_variable = match self {
            Cost::Constant | Cost::Linear => 1,
            Cost::Sorting => 8,
            Cost::Quadratic => 8 + variables / 4,
        };
        variables.saturating_mul(per_variable).saturating_add(4)
    }
}
