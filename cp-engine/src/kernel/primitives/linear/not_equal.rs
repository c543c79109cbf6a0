//! `condition -> sum != total`, to domain consistency: it waits until at most one term is open.

use super::term::{Number, Term};
use crate::arithmetic::MAX_VALUE;
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit, View};

/// `T` is an array, or a boxed slice.
pub(super) struct NotEqual<N, T> {
    pub terms: T,
    pub total: N,
    pub condition: Lit,
}

impl<N: Number, T: AsRef<[Term<N>]> + Send> Propagator for NotEqual<N, T> {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.as_ref().iter().for_each(|term| to.add(term.key.into(), Change::Fixed));
        to.add_lit(self.condition);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let terms = self.terms.as_ref();
        let (mut rest, mut open) = (self.total, None);
        for term in terms {
            if cx.is_fixed(term.key.into()) {
                rest = rest - term.min(cx);
            } else if open.replace(term).is_some() {
                return Ok(Progress::Fixpoint);
            }
        }
        let fixed = terms.iter().map(|term| term.key).filter(|key| open.is_none_or(|open| open.key != *key));
        let Some(open) = open else {
            if rest == 0.into() {
                cx.set(!self.condition, because(|why| fixed.for_each(|key| why.add_value(key.into()))))?;
            }
            return Ok(Progress::Entailed);
        };
        if !cx.is_true(self.condition) {
            return Ok(Progress::Fixpoint);
        }
        let value: i128 = (rest / open.coefficient).into();
        if rest % open.coefficient == 0.into() && value.abs() <= MAX_VALUE.into() {
            let why = because(|why| {
                fixed.for_each(|key| why.add_value(key.into()));
                why.add(self.condition);
            });
            cx.remove(open.key.into(), value as i64, why)?;
        }
        Ok(Progress::Entailed)
    }
}

/// `x != y`, the fast form.
pub(super) struct Different(pub View, pub View);

impl Propagator for Different {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all([&self.0, &self.1], Change::Fixed);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let (fixed, other) = if cx.is_fixed(self.0) { (self.0, self.1) } else { (self.1, self.0) };
        let Some(value) = cx.value(fixed) else { return Ok(Progress::Fixpoint) };
        cx.remove(other, value, because(|why| why.add_value(fixed)))?;
        Ok(Progress::Entailed)
    }
}
