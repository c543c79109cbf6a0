//! What follows from the lower bound of each key, wherever those are kept.

use super::{Key, Lit, Store, View};
use crate::arithmetic::IntRange;

/// The bounds of some variables: those of a [`Store`], or of a flat model.
pub(crate) trait Bounds {
    fn lower(&self, key: Key) -> i64;

    /// A lower bound that may lag behind, and that is read through views too.
    fn root_lower(&self, key: Key) -> i64 {
        self.lower(key)
    }

    fn upper(&self, key: Key) -> i64 {
        -self.lower(key.negated())
    }

    fn min(&self, x: View) -> i64 {
        x.of_key(self.lower(x.key))
    }

    fn max(&self, x: View) -> i64 {
        x.of_key(self.upper(x.key))
    }

    fn range(&self, x: View) -> IntRange {
        IntRange::new(self.min(x), self.max(x))
    }

    fn value(&self, x: View) -> Option<i64> {
        (self.lower(x.key) == self.upper(x.key)).then(|| self.min(x))
    }

    fn is_true(&self, lit: Lit) -> bool {
        self.lower(lit.key) >= lit.bound
    }

    fn is_false(&self, lit: Lit) -> bool {
        self.upper(lit.key) < lit.bound
    }

    fn is_open(&self, lit: Lit) -> bool {
        !self.is_true(lit) && !self.is_false(lit)
    }

    /// Whether `key` has two values, one apart.
    fn is_binary(&self, key: Key) -> bool {
        self.upper(key) - self.lower(key) == 1
    }

    /// The fact that `key` has its greatest value.
    fn at_top(&self, key: Key) -> Lit {
        key.at_least(self.upper(key))
    }
}

impl Bounds for Store {
    #[inline]
    fn lower(&self, key: Key) -> i64 {
        Store::lower(self, key)
    }

    fn root_lower(&self, key: Key) -> i64 {
        Store::root_lower(self, key)
    }
}

/// A value for each variable.
#[derive(Clone, Copy)]
pub(crate) struct Point<'a>(pub &'a [i64]);

impl Bounds for Point<'_> {
    #[inline]
    fn lower(&self, key: Key) -> i64 {
        self.0[key.var().index()] * key.sign()
    }
}

/// Sorts a clause and drops its needless literals. It tells whether the clause is still needed.
pub(crate) fn simplify_clause(clause: &mut Vec<Lit>, bounds: &impl Bounds) -> bool {
    clause.retain(|lit| !bounds.is_false(*lit));
    // Of two literals on one key only the weaker matters, and two on one variable may cover all its values.
    clause.sort_unstable();
    clause.dedup_by_key(|lit| lit.key);
    let covers = |pair: &[Lit]| pair[0].key == pair[1].key.negated() && pair[0].bound + pair[1].bound <= 1;
    !clause.iter().any(|lit| bounds.is_true(*lit)) && !clause.windows(2).any(covers)
}
