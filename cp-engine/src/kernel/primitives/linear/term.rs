//! What the linear propagators share: terms, and the explanation of `sum <= limit`.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Rem, Sub};

use crate::kernel::propagation::{Explainer, Inequality};
use crate::kernel::store::{Key, Lit, Store};

/// `i64`, or `i128` for a sum that could overflow it.
pub(super) trait Number:
    Copy
    + Ord
    + Send
    + Sum
    + From<i64>
    + Into<i128>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Rem<Output = Self>
    + Neg<Output = Self>
    + 'static
{
    /// `value`, which is known to fit.
    fn of(value: i128) -> Self;
}

impl Number for i64 {
    #[inline]
    fn of(value: i128) -> i64 {
        value as i64
    }
}

impl Number for i128 {
    #[inline]
    fn of(value: i128) -> i128 {
        value
    }
}

/// `coefficient * key`, with a positive coefficient.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term<N> {
    pub coefficient: N,
    pub key: Key,
}

impl<N: Number> Term<N> {
    #[inline]
    pub fn min(self, store: &Store) -> N {
        self.coefficient * store.lower(self.key).into()
    }

    #[inline]
    pub fn span(self, store: &Store) -> N {
        self.coefficient * (store.upper(self.key) - store.lower(self.key)).into()
    }

    #[inline]
    pub fn negated(self) -> Term<N> {
        Term { key: self.key.negated(), ..self }
    }

    /// How many steps of the key fit in `slack`, which is less than the term's span.
    #[inline]
    pub fn steps(self, slack: N) -> i64 {
        let steps = if self.coefficient == 1.into() { slack } else { slack / self.coefficient };
        i64::of(steps.into())
    }

    /// The fact that the term exceeds its minimum by at most `slack`, which is less than its span.
    #[inline]
    pub fn within(self, slack: N, store: &Store) -> Lit {
        self.key.at_most(store.lower(self.key) + self.steps(slack))
    }
}

/// The payload for a sum whose minimum is over the limit. Any other is the index of the term that was pruned.
pub(super) const EXCEEDED: u32 = u32::MAX >> 1;

/// Explains `fact` from `sum(terms) <= limit`. What the sum has to spare drops or weakens the later terms' bounds.
#[inline]
pub(super) fn explain_at_most<N: Number>(
    terms: impl DoubleEndedIterator<Item = Term<N>> + ExactSizeIterator + Clone,
    limit: N,
    (pruned, fact): (u32, Lit),
    why: &mut Explainer,
) {
    let (first, mut least) = (why.facts().len(), N::from(0));
    for (index, term) in terms.clone().enumerate().rev() {
        let bound = if index == pruned as usize { 1 - fact.bound } else { why.lower(term.key) };
        least = least + term.coefficient * bound.into();
        if index != pruned as usize {
            why.add(term.key.at_least(bound));
        }
    }
    let (mut spare, mut terms, mut kept) = (least - limit - 1.into(), terms.rev(), first);
    if spare == 0.into() {
        return;
    }
    for place in first..why.facts().len() {
        let Lit { key, mut bound } = why.facts()[place];
        let term = terms.find(|term| term.key == key).expect("each fact is of a later term");
        let gain = term.coefficient * (bound - why.root_lower(key)).into();
        if gain <= spare {
            spare = spare - gain;
            continue;
        }
        if term.coefficient <= spare {
            let steps = term.steps(spare);
            (spare, bound) = (spare - term.coefficient * steps.into(), bound - steps);
        }
        why.facts()[kept] = key.at_least(bound);
        kept += 1;
    }
    why.facts().truncate(kept);
}

/// `condition -> sum(terms) <= limit`, if it is in force and can raise `key`.
pub(super) fn inequality_raising<N: Number>(
    key: Key,
    mut terms: impl Iterator<Item = Term<N>> + Clone,
    (limit, condition): (N, Lit),
    store: &Store,
) -> Option<Inequality> {
    let all = terms.clone().map(|term| (term.coefficient.into(), term.key));
    let applies = store.is_true(condition) && terms.any(|term| term.key == key.negated());
    applies.then(|| Inequality { terms: all.collect(), limit: limit.into(), condition })
}
