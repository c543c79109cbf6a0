//! `sum == total` for a few terms, to bounds consistency: both inequalities in one pass.

use super::term::{EXCEEDED, Term, explain_at_most, inequality_raising};
use crate::kernel::propagation::{
    Change, Context, Cost, Explainer, Inequality, Lazy, Progress, Propagator, Subscriptions,
};
use crate::kernel::store::{Contradiction, Key, Lit, Store};

/// `T` is an array, or a boxed slice.
pub(super) struct Exactly<T> {
    pub terms: T,
    pub total: i64,
}

/// Marks the payloads of the side `sum >= total`.
const AT_LEAST: u32 = 1 << 31;

impl<T: AsRef<[Term<i64>]> + Send> Propagator for Exactly<T> {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.as_ref().iter().for_each(|term| to.add(term.key.into(), Change::Bounds));
    }

    fn cost(&self) -> Cost {
        if self.terms.as_ref().len() <= 3 { Cost::Constant } else { Cost::Linear }
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let terms = self.terms.as_ref();
        let headroom = self.total - terms.iter().map(|term| term.min(cx)).sum::<i64>();
        let legroom = -self.total - terms.iter().map(|term| term.negated().min(cx)).sum::<i64>();
        if headroom < 0 || legroom < 0 {
            return Err(cx.fail(Lazy(if headroom < 0 { EXCEEDED } else { EXCEEDED | AT_LEAST })));
        }
        let mut progress = Progress::Fixpoint;
        for (index, &term) in terms.iter().enumerate() {
            let span = term.span(cx);
            if span <= headroom.min(legroom) {
                continue;
            }
            let top = (span > headroom).then(|| term.within(headroom, cx));
            let bottom = (span > legroom).then(|| term.negated().within(legroom, cx));
            top.map_or(Ok(()), |top| cx.set(top, Lazy(index as u32)))?;
            bottom.map_or(Ok(()), |bottom| cx.set(bottom, Lazy(index as u32 | AT_LEAST)))?;
            // Rounding takes more than the other terms were told of.
            if term.coefficient != 1 {
                progress = Progress::Partial;
            }
        }
        Ok(progress)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let (terms, pruned) = (self.terms.as_ref().iter().copied(), payload & !AT_LEAST);
        if payload & AT_LEAST == 0 {
            explain_at_most(terms, self.total, (pruned, fact), why);
        } else {
            explain_at_most(terms.map(Term::negated), -self.total, (pruned, fact), why);
        }
    }

    fn inequality_raising(&self, key: Key, store: &Store) -> Option<Inequality> {
        let terms = self.terms.as_ref().iter().copied();
        inequality_raising(key, terms.clone(), (self.total, Lit::TRUE), store)
            .or_else(|| inequality_raising(key, terms.map(Term::negated), (-self.total, Lit::TRUE), store))
    }
}
