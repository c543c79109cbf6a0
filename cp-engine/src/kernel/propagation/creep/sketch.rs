//! What propagators say of themselves when bounds creep: disjunctions of linear inequalities.

use crate::kernel::propagation::Inequality;
use crate::kernel::store::{Key, Lit, Store, Var, View};

/// `sum(coefficient * key) <= limit`, with positive coefficients. A variable may be in it twice.
#[derive(Clone, Debug)]
pub(crate) struct Case {
    pub(super) terms: Vec<(i128, Key)>,
    pub(super) limit: i128,
}

impl Case {
    /// `sum(factor * view) <= 0`.
    pub fn at_most_zero(parts: &[(i64, View)]) -> Case {
        let term = |&(factor, x): &(i64, View)| {
            let key = if factor > 0 { x.key } else { x.key.negated() };
            (factor != 0 && x.var() != Var::ZERO).then(|| (i128::from(factor).abs() * i128::from(x.scale), key))
        };
        let constant: i128 = parts.iter().map(|&(factor, x)| i128::from(factor) * i128::from(x.offset)).sum();
        Case { terms: parts.iter().filter_map(term).collect(), limit: -constant }
    }

    /// `a <= b`.
    pub fn at_most(a: View, b: View) -> Case {
        Case::at_most_zero(&[(1, a), (-1, b)])
    }

    /// `a < b`.
    pub fn less(a: View, b: View) -> Case {
        Case::at_most(a.plus(1), b)
    }

    /// The coefficient of the term through which it raises `key`, if it can.
    pub(super) fn coefficient(&self, key: Key) -> Option<i128> {
        self.terms.iter().find(|term| term.1 == key.negated()).map(|term| term.0)
    }

    /// The other terms.
    pub(super) fn sources(&self, key: Key) -> impl Iterator<Item = (i128, Key)> {
        let mut own = Some(key.negated());
        self.terms.iter().copied().filter(move |term| own.take_if(|own| *own == term.1).is_none())
    }

    /// Their sum at these values. It is `None` if one has no value, or on overflow.
    pub(super) fn sum(&self, key: Key, value: impl Fn(Key) -> Option<i128>) -> Option<i128> {
        weighted_sum(self.sources(key), value)
    }

    /// Whether these lower bounds rule it out.
    pub(super) fn is_refuted(&self, lower: impl Fn(Key) -> Option<i128>) -> bool {
        weighted_sum(self.terms.iter().copied(), lower).is_some_and(|least| least > self.limit)
    }
}

fn weighted_sum(mut terms: impl Iterator<Item = (i128, Key)>, value: impl Fn(Key) -> Option<i128>) -> Option<i128> {
    terms.try_fold(0_i128, |sum, (coefficient, key)| sum.checked_add(coefficient.checked_mul(value(key)?)?))
}

/// While the conditions are true, one of the cases holds.
#[derive(Debug)]
pub(super) struct Disjunction {
    pub conditions: Vec<Lit>,
    pub cases: Vec<Case>,
}

/// Consequences of some constraints, on the store's variables and on helpers that stand for integers in between.
pub struct Sketch<'a> {
    pub(crate) store: &'a Store,
    pub(super) disjunctions: Vec<Disjunction>,
    /// The conditions of the constraint that is being sketched.
    pub(super) conditions: Vec<Lit>,
    helpers: u32,
}

impl Sketch<'_> {
    pub(super) fn new(store: &Store) -> Sketch<'_> {
        Sketch { store, disjunctions: Vec::new(), conditions: Vec::new(), helpers: 0 }
    }

    /// An integer with no bounds, of which the store knows nothing.
    pub(crate) fn helper(&mut self) -> View {
        self.helpers += 1;
        Var(self.store.var_count() as u32 + self.helpers - 1).into()
    }

    pub(crate) fn is_helper(&self, key: Key) -> bool {
        key.var().index() >= self.store.var_count()
    }

    /// Puts the rest of this constraint under `condition`, which is true.
    pub(crate) fn assume(&mut self, condition: Lit) {
        debug_assert!(self.store.is_true(condition));
        self.conditions.push(condition);
    }

    /// Adds that one of `cases` holds.
    pub(crate) fn one_of(&mut self, cases: impl IntoIterator<Item = Case>) {
        let at_root = |key: Key| (!self.is_helper(key)).then(|| self.store.root_lower(key).into());
        let cases = cases.into_iter().filter(|case| !case.is_refuted(at_root)).collect();
        self.disjunctions.push(Disjunction { conditions: self.conditions.clone(), cases });
    }

    /// Adds `sum(factor * view) == 0`, unless one of `exceptions` holds.
    pub(crate) fn zero<const N: usize>(&mut self, parts: [(i64, View); N], exceptions: &[Case]) {
        for side in [parts, parts.map(|(factor, x)| (-factor, x))] {
            self.one_of(exceptions.iter().cloned().chain([Case::at_most_zero(&side)]));
        }
    }

    /// Adds an inequality that is in force, and gives its place.
    pub(super) fn add(&mut self, Inequality { terms, limit, condition }: Inequality) -> usize {
        self.disjunctions.push(Disjunction { conditions: vec![condition], cases: vec![Case { terms, limit }] });
        self.disjunctions.len() - 1
    }
}
