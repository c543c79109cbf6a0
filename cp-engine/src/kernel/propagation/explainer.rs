//! How a propagator writes a reason.

use crate::arithmetic::IntRange;
use crate::kernel::store::{Key, Lit, Position, Role, Store, View};

/// Shows the domains as they were just before a change, and collects the facts that imply it.
pub struct Explainer<'a> {
    store: &'a Store,
    time: Position,
    lits: &'a mut Vec<Lit>,
}

impl<'a> Explainer<'a> {
    #[inline]
    pub(crate) fn new(store: &'a Store, time: Position, lits: &'a mut Vec<Lit>) -> Explainer<'a> {
        Explainer { store, time, lits }
    }

    /// The lower bound that `key` had.
    #[inline]
    pub fn lower(&self, key: Key) -> i64 {
        self.store.lower_before(key, self.time)
    }

    /// A lower bound of `key` that holds at the root, and so costs nothing in a reason.
    #[inline]
    pub fn root_lower(&self, key: Key) -> i64 {
        self.store.root_lower(key)
    }

    /// Bounds of `x` that hold at the root.
    #[inline]
    pub fn root_range(&self, x: View) -> IntRange {
        self.store.root_range(x)
    }

    /// The values in `range` that `x` has at the root, and perhaps some of its holes.
    pub(crate) fn root_values(&self, x: View, range: IntRange) -> impl Iterator<Item = i64> + use<'a> {
        let (of_key, sign) = (IntRange::new(x.at_least(range.lo).bound, -x.at_most(range.hi).bound), x.key.sign());
        let values = self.store.root_values(x.var(), if sign > 0 { of_key } else { -of_key });
        values.map(move |value| x.of_key(value * sign))
    }

    /// The least value that `x` had.
    #[inline]
    pub fn min(&self, x: View) -> i64 {
        x.of_key(self.lower(x.key))
    }

    /// The greatest value that `x` had.
    #[inline]
    pub fn max(&self, x: View) -> i64 {
        -self.min(-x)
    }

    /// The bounds that `x` had.
    #[inline]
    pub fn range(&self, x: View) -> IntRange {
        IntRange::new(self.min(x), self.max(x))
    }

    /// Whether `lit` held.
    #[inline]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.lower(lit.key) >= lit.bound
    }

    /// Whether `x` could be `value`.
    #[inline]
    pub fn contains(&self, x: View, value: i64) -> bool {
        self.absence(x, value).is_none()
    }

    /// The value whose removal from `x` is `fact`.
    pub fn removed_value(&self, x: View, fact: Lit) -> i64 {
        let value = match self.store.role(fact.key.var()) {
            Role::Equals(var, value) if var == x.var() => value,
            _ => (fact.bound - 1) * fact.key.sign(),
        };
        x.of_key(value * x.key.sign())
    }

    /// The most general fact that ruled `value` out of `x`.
    #[inline]
    fn absence(&self, x: View, value: i64) -> Option<Lit> {
        let Some(value) = x.to_var(value) else { return Some(Lit::TRUE) };
        let (var, key) = (x.var(), x.var().key());
        let hole = self.store.find_equals(var, value).map(|equals| !equals);
        let mut facts = hole.into_iter().chain([key.at_least(value + 1), key.at_most(value - 1)]);
        facts.find(|fact| self.is_true(*fact)).or_else(|| self.store.is_in_gap(var, value).then_some(Lit::TRUE))
    }

    /// Adds `lit`, which held.
    #[inline]
    pub fn add(&mut self, lit: Lit) {
        debug_assert!(self.is_true(lit), "{lit:?} is in a reason, but did not hold");
        if self.store.root_lower(lit.key) < lit.bound {
            self.lits.push(lit);
        }
    }

    /// The facts so far, which may start with those of other reasons.
    #[inline]
    pub(crate) fn facts(&mut self) -> &mut Vec<Lit> {
        self.lits
    }

    /// Adds each of `lits`.
    #[inline]
    pub fn extend(&mut self, lits: impl IntoIterator<Item = Lit>) {
        lits.into_iter().for_each(|lit| self.add(lit));
    }

    /// Adds the lower bound of `x`.
    #[inline]
    pub fn add_min(&mut self, x: View) {
        self.add(x.key.at_least(self.lower(x.key)));
    }

    /// Adds the upper bound of `x`.
    #[inline]
    pub fn add_max(&mut self, x: View) {
        self.add_min(-x);
    }

    /// Adds both bounds of `x`.
    #[inline]
    pub fn add_bounds(&mut self, x: View) {
        self.add_min(x);
        self.add_max(x);
    }

    /// Adds that `x` was within `range`.
    #[inline]
    pub fn add_within(&mut self, x: View, range: IntRange) {
        self.extend([x.at_least(range.lo), x.at_most(range.hi)]);
    }

    /// Adds that `x` had its one value.
    #[inline]
    pub fn add_value(&mut self, x: View) {
        match self.store.find_equals(x.var(), self.lower(x.var().key())) {
            Some(equals) if self.is_true(equals) => self.add(equals),
            _ => self.add_bounds(x),
        }
    }

    /// Adds that `x` could not be `value`.
    #[inline]
    pub fn add_absent(&mut self, x: View, value: i64) {
        self.add(self.absence(x, value).expect("a value in a reason was absent"));
    }

    /// Adds all that was known of `x`: its bounds, and the holes between them.
    pub fn add_domain(&mut self, x: View) {
        self.add_confined(x, |_| false);
    }

    /// Adds that `x` had no values but its own and those in `allowed`, which is a small set.
    pub fn add_confined(&mut self, x: View, allowed: impl Fn(i64) -> bool) {
        let (var, store) = (x.var(), self.store);
        let allowed = |value: i64| allowed(x.of_key(value * x.key.sign()));
        let (mut range, root) = (self.range(var.into()), self.root_range(var.into()));
        while range.lo > root.lo && allowed(range.lo - 1) {
            range.lo -= 1;
        }
        while range.hi < root.hi && allowed(range.hi + 1) {
            range.hi += 1;
        }
        if range.is_point() {
            self.add_value(x)
        } else {
            self.add_within(var.into(), range)
        }
        for (value, equals) in store.booleans_within(var, range) {
            if self.is_true(!equals) && !allowed(value) {
                self.add(!equals);
            }
        }
    }
}
