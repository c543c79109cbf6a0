//! `condition -> sum <= limit`, to bounds consistency.
//!
//! A short sum is added up on each run. A long one keeps its slack up to date as bounds move, and has its widest
//! terms first: it wakes only when the slack is less than the widest, and stops at the first term that fits. That is
//! also the fast form for sums of Booleans.

use super::term::{EXCEEDED, Number, Term, explain_at_most, inequality_raising};
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Inequality, Lazy, Progress, Propagator, Subscriptions,
};
use crate::kernel::store::{Cell, Contradiction, Key, Lit, Store};

/// The short form. `T` is an array, or a boxed slice.
pub(super) struct AtMost<N, T> {
    pub terms: T,
    pub limit: N,
    pub condition: Lit,
}

impl<N: Number, T: AsRef<[Term<N>]> + Send> AtMost<N, T> {
    #[inline]
    fn slack(&self, store: &Store) -> N {
        self.limit - self.terms.as_ref().iter().map(|term| term.min(store)).sum()
    }

    /// Deals with a condition that is not true or a sum that is too large, and so tells whether to stop.
    #[inline]
    fn settle_condition(&self, slack: N, cx: &mut Context) -> Result<Option<Progress>, Contradiction> {
        if slack < 0.into() {
            cx.set(!self.condition, Lazy(EXCEEDED))?;
        }
        Ok(match (cx.is_true(self.condition), cx.is_false(self.condition)) {
            (true, _) => None,
            (_, true) => Some(Progress::Entailed),
            _ => Some(Progress::Fixpoint),
        })
    }
}

impl<N: Number, T: AsRef<[Term<N>]> + Send> Propagator for AtMost<N, T> {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.terms.as_ref().iter().for_each(|term| to.add(term.key.into(), Change::Min));
        to.add_lit(self.condition);
    }

    fn cost(&self) -> Cost {
        if self.terms.as_ref().len() <= 3 { Cost::Constant } else { Cost::Linear }
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let slack = self.slack(cx);
        if let Some(progress) = self.settle_condition(slack, cx)? {
            return Ok(progress);
        }
        for (index, term) in self.terms.as_ref().iter().enumerate() {
            if term.span(cx) > slack {
                cx.set(term.within(slack, cx), Lazy(index as u32))?;
            }
        }
        Ok(Progress::Fixpoint)
    }

    fn explain(&mut self, pruned: u32, fact: Lit, why: &mut Explainer) {
        explain_at_most(self.terms.as_ref().iter().copied(), self.limit, (pruned, fact), why);
        if pruned != EXCEEDED {
            why.add(self.condition);
        }
    }

    fn inequality_raising(&self, key: Key, store: &Store) -> Option<Inequality> {
        inequality_raising(key, self.terms.as_ref().iter().copied(), (self.limit, self.condition), store)
    }
}

/// The long form.
pub(super) struct LongAtMost {
    sum: AtMost<i64, Box<[Term<i64>]>>,
    /// The span of each term when it was posted, in decreasing order.
    spans: Box<[i64]>,
    slack: Cell,
    /// The terms before this index are fixed.
    first_open: Cell,
    /// Changes from before the first run are counted by that run, which is at the root.
    started: bool,
}

impl LongAtMost {
    pub fn new(sum: AtMost<i64, Box<[Term<i64>]>>, engine: &mut Engine) -> LongAtMost {
        let spans = sum.terms.iter().map(|term| term.span(engine.store())).collect();
        let slack = engine.new_cells([0, 0]);
        LongAtMost { sum, spans, slack, first_open: slack.offset(1), started: false }
    }
}

impl Propagator for LongAtMost {
    fn subscribe(&self, to: &mut Subscriptions) {
        for (index, term) in self.sum.terms.iter().enumerate() {
            to.add_tagged(term.key.into(), Change::Min, index as u32);
        }
        to.add_lit(self.sum.condition);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn is_incremental(&self) -> bool {
        true
    }

    fn notice(&mut self, index: u32, gain: i64, store: &mut Store) -> bool {
        if !self.started {
            return true;
        }
        let slack = store.cell(self.slack) - self.sum.terms[index as usize].coefficient * gain;
        store.set_cell(self.slack, slack);
        let widest = || self.spans.get(store.cell(self.first_open) as usize).is_some_and(|span| slack < *span);
        slack < 0 || (widest() && store.is_true(self.sum.condition))
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if !std::mem::replace(&mut self.started, true) {
            cx.set_cell(self.slack, self.sum.slack(cx));
        }
        let slack = cx.cell(self.slack);
        if let Some(progress) = self.sum.settle_condition(slack, cx)? {
            return Ok(progress);
        }
        let start = cx.cell(self.first_open) as usize;
        let mut first_open = start;
        for index in (start..self.spans.len()).take_while(|&index| self.spans[index] > slack) {
            let term = self.sum.terms[index];
            if term.span(cx) > slack {
                cx.set(term.within(slack, cx), Lazy(index as u32))?;
            }
            first_open += usize::from(first_open == index && cx.is_fixed(term.key.into()));
        }
        if first_open != start {
            cx.set_cell(self.first_open, first_open as i64);
        }
        Ok(Progress::Fixpoint)
    }

    fn explain(&mut self, pruned: u32, fact: Lit, why: &mut Explainer) {
        self.sum.explain(pruned, fact, why);
    }

    fn inequality_raising(&self, key: Key, store: &Store) -> Option<Inequality> {
        self.sum.inequality_raising(key, store)
    }
}
