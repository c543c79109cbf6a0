//! How a propagator changes domains. Each change carries its reason.

use std::ops::Deref;

use super::{Budget, Explainer};
use crate::arithmetic::IntRange;
use crate::kernel::store::{Cell, Contradiction, Lit, PropagatorId, Reason, Store, View};

/// A running propagator's access to the domains.
pub struct Context<'a> {
    pub(super) store: &'a mut Store,
    pub(super) budget: &'a mut Budget,
    pub(super) id: PropagatorId,
    /// The condition under which the propagator was posted. It joins every reason.
    pub(super) guard: Lit,
}

/// A reason: a true [`Lit`], an array of them, [`because`] with a closure, or [`Lazy`].
pub trait Because {
    /// Records the reason, together with the bound `also` that a removed value was at.
    #[doc(hidden)]
    fn record(self, cx: &mut Context, also: Option<Lit>) -> Recorded;
}

/// A reason in the form that the trail keeps.
#[doc(hidden)]
pub struct Recorded(Reason);

/// A reason that [`Propagator::explain`](super::Propagator::explain) will give from this payload, if it is needed.
#[derive(Clone, Copy, Debug)]
pub struct Lazy(pub u32);

impl Because for Lazy {
    #[inline]
    fn record(self, cx: &mut Context, also: Option<Lit>) -> Recorded {
        Recorded(if also.is_some() { Reason::LazyAtBound(cx.id, self.0) } else { Reason::Lazy(cx.id, self.0) })
    }
}

/// A reason that `write` gives at once. It is called only if learning is on and the change is new.
#[inline]
pub fn because(write: impl FnOnce(&mut Explainer)) -> impl Because {
    Eager(write)
}

struct Eager<F>(F);

impl<F: FnOnce(&mut Explainer)> Because for Eager<F> {
    #[inline]
    fn record(self, cx: &mut Context, also: Option<Lit>) -> Recorded {
        let guard = cx.guard;
        Recorded(cx.store.store_reason(|store, lits| {
            let mut why = Explainer::new(store, store.now(), lits);
            (self.0)(&mut why);
            why.extend(also.into_iter().chain([guard]));
        }))
    }
}

impl Because for Lit {
    #[inline]
    fn record(self, cx: &mut Context, also: Option<Lit>) -> Recorded {
        if also.is_none() && cx.guard == Lit::TRUE { Recorded(cx.store.because(self)) } else { [self].record(cx, also) }
    }
}

impl<const N: usize> Because for [Lit; N] {
    #[inline]
    fn record(self, cx: &mut Context, also: Option<Lit>) -> Recorded {
        because(|why| why.extend(self)).record(cx, also)
    }
}

impl Deref for Context<'_> {
    type Target = Store;

    #[inline]
    fn deref(&self) -> &Store {
        self.store
    }
}

#[allow(clippy::missing_errors_doc, reason = "each fails if a domain becomes empty")]
impl Context<'_> {
    /// Makes `lit` true.
    #[inline]
    pub fn set(&mut self, lit: Lit, why: impl Because) -> Result<(), Contradiction> {
        self.set_with(lit, why, None)
    }

    #[inline(always)]
    fn set_with(&mut self, lit: Lit, why: impl Because, also: Option<Lit>) -> Result<(), Contradiction> {
        if self.is_true(lit) {
            return Ok(());
        }
        let Recorded(reason) = why.record(self, also);
        self.store.set(lit, reason)
    }

    /// Makes `x >= value`.
    #[inline]
    pub fn set_min(&mut self, x: View, value: i64, why: impl Because) -> Result<(), Contradiction> {
        self.set(x.at_least(value), why)
    }

    /// Makes `x <= value`.
    #[inline]
    pub fn set_max(&mut self, x: View, value: i64, why: impl Because) -> Result<(), Contradiction> {
        self.set(x.at_most(value), why)
    }

    /// Keeps `x` within `range`.
    #[inline]
    pub fn set_range(&mut self, x: View, range: IntRange, why: impl Because) -> Result<(), Contradiction> {
        if self.min(x) >= range.lo && self.max(x) <= range.hi {
            return Ok(());
        }
        let Recorded(reason) = why.record(self, None);
        self.store.set(x.at_least(range.lo), reason)?;
        self.store.set(x.at_most(range.hi), reason)
    }

    /// Makes `x == value`. A lazy reason must not depend on the fact that it is asked for.
    #[inline]
    pub fn fix(&mut self, x: View, value: i64, why: impl Because) -> Result<(), Contradiction> {
        let equals = x.to_var(value).filter(|_| self.is_learning()).and_then(|value| self.find_equals(x.var(), value));
        match equals {
            Some(equals) => self.set(equals, why),
            None => self.set_range(x, IntRange::point(value), why),
        }
    }

    /// Makes `x != value`.
    #[inline]
    pub fn remove(&mut self, x: View, value: i64, why: impl Because) -> Result<(), Contradiction> {
        let Some(value) = x.to_var(value) else { return Ok(()) };
        let (var, key) = (x.var(), x.var().key());
        let (min, max) = (self.lower(key), self.upper(key));
        if value < min || value > max {
            return Ok(());
        }
        let at_bound = value == min || value == max;
        match self.find_equals(var, value) {
            Some(equals) if self.is_learning() || !at_bound => self.set(!equals, why),
            _ if value == min => self.set_with(key.at_least(min + 1), why, Some(key.at_least(min))),
            _ if value == max => self.set_with(key.at_most(max - 1), why, Some(key.at_most(max))),
            _ if self.is_in_gap(var, value) => Ok(()),
            _ => {
                let equals = self.store.equals(var, value);
                self.set(!equals, why)
            }
        }
    }

    /// Reports that the constraint cannot hold.
    #[inline]
    pub fn fail(&mut self, why: impl Because) -> Contradiction {
        let Recorded(reason) = why.record(self, None);
        self.store.fail(reason)
    }

    /// Writes a reason once, to give for several changes in this run.
    #[inline]
    pub fn share(&mut self, write: impl FnOnce(&mut Explainer)) -> Shared {
        Shared(because(write).record(self, None).0)
    }

    /// Puts `value` in `cell`, until the search backtracks.
    #[inline]
    pub fn set_cell(&mut self, cell: Cell, value: i64) {
        self.store.set_cell(cell, value);
    }

    /// Counts the work of a propagator that [counts its own](super::Engine::add_uncounted).
    pub(crate) fn spend(&mut self, work: usize) {
        self.budget.spend(work as u64);
    }
}

/// A reason from [`Context::share`].
#[derive(Clone, Copy, Debug)]
pub struct Shared(Reason);

impl Because for Shared {
    #[inline]
    fn record(self, cx: &mut Context, also: Option<Lit>) -> Recorded {
        match (self.0, also) {
            (Reason::Stored(start, end), Some(bound)) => Recorded(cx.store.store_reason(|_, lits| {
                lits.extend_from_within(start as usize..end as usize);
                lits.push(bound);
            })),
            (reason, _) => Recorded(reason),
        }
    }
}
