//! Constraints that users give a propagator for.

use super::{Global, Lowering, global};
use crate::kernel::propagation::{
    Because, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Recorded, Subscriptions,
};
use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};
use crate::model::{BoolExpr, IntoIntExpr};

/// A constraint on `arguments` that means `holds`, and is enforced by the propagator that `make` gives.
///
/// It is a Boolean expression like any other. When it is negated or reified, the propagator runs only while the
/// constraint must hold, and `holds` decides the rest once the arguments are fixed. Each search calls `make` anew.
pub fn custom<P: Propagator + 'static>(
    arguments: impl IntoIterator<Item: IntoIntExpr>,
    holds: impl Fn(&[i64]) -> bool + Send + Sync + 'static,
    make: impl Fn(&[View], &mut Setup) -> P + Send + Sync + 'static,
) -> BoolExpr {
    global(Custom { holds, make }, arguments.into_iter().map(IntoIntExpr::into_int_expr))
}

/// What a propagator can prepare before the search.
pub struct Setup<'a>(&'a mut Engine);

impl Setup<'_> {
    /// The domains so far.
    pub fn store(&self) -> &Store {
        self.0.store()
    }

    /// A cell for each of `values`, in a row. Gives the first. A cell is restored when the search backtracks.
    pub fn cells(&mut self, values: impl IntoIterator<Item = i64>) -> Cell {
        self.0.new_cells(values)
    }

    /// Makes it quicker to remove single values from `x`.
    pub fn expect_holes(&mut self, x: View) {
        self.0.expect_holes(x);
    }
}

/// The reason that is always sound in a [`custom`] propagator: the domains of all its arguments. A better one makes
/// the search learn more.
#[derive(Clone, Copy, Debug)]
pub struct Unexplained;

/// The one payload that users cannot have for themselves.
const UNEXPLAINED: u32 = u32::MAX;

impl Because for Unexplained {
    fn record(self, cx: &mut Context, also: Option<Lit>) -> Recorded {
        Lazy(UNEXPLAINED).record(cx, also)
    }
}

struct Custom<H, M> {
    holds: H,
    make: M,
}

impl<H, M, P> Global for Custom<H, M>
where
    H: Fn(&[i64]) -> bool + Send + Sync + 'static,
    M: Fn(&[View], &mut Setup) -> P + Send + Sync + 'static,
    P: Propagator + 'static,
{
    fn holds(&self, values: &[i64]) -> bool {
        (self.holds)(values)
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let inner = (self.make)(arguments, &mut Setup(to.engine));
        to.engine.add_guarded(when, WithDefaultReason { inner, arguments: arguments.into() });
    }
}

struct WithDefaultReason<P> {
    inner: P,
    arguments: Box<[View]>,
}

impl<P: Propagator> Propagator for WithDefaultReason<P> {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.inner.subscribe(to);
    }

    fn cost(&self) -> Cost {
        self.inner.cost()
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.inner.propagate(cx)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        if payload == UNEXPLAINED {
            self.arguments.iter().for_each(|x| why.add_domain(*x));
        } else {
            self.inner.explain(payload, fact, why);
        }
    }

    fn notice(&mut self, tag: u32, gain: i64, store: &mut Store) -> bool {
        self.inner.notice(tag, gain, store)
    }
}
