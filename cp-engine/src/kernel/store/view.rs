//! Offset, negation and scaling of a variable, with no propagator.

use std::ops::Neg;

use super::{Key, Lit, Var};

/// `scale * key + offset`, with a positive scale.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct View {
    pub(crate) key: Key,
    pub(crate) scale: u32,
    pub(crate) offset: i64,
}

impl View {
    /// The view that is always `value`.
    pub const fn constant(value: i64) -> View {
        View { key: Var::ZERO.key(), scale: 1, offset: value }
    }

    /// The variable underneath.
    #[inline]
    pub fn var(self) -> Var {
        self.key.var()
    }

    /// `self + offset`.
    #[inline]
    pub fn plus(self, offset: i64) -> View {
        View { offset: self.offset + offset, ..self }
    }

    /// The literal `self >= value`.
    #[inline]
    pub fn at_least(self, value: i64) -> Lit {
        let shifted = value - self.offset;
        self.key.at_least(if self.scale == 1 { shifted } else { -(-shifted).div_euclid(self.scale.into()) })
    }

    /// The literal `self <= value`.
    #[inline]
    pub fn at_most(self, value: i64) -> Lit {
        (-self).at_least(-value)
    }

    /// The least `value` for which `self >= value` implies `fact`, a literal on this view's key.
    #[inline]
    pub fn threshold(self, fact: Lit) -> i64 {
        debug_assert_eq!(fact.key, self.key);
        self.of_key(fact.bound - 1) + 1
    }

    /// The same view of what its variable is.
    #[inline]
    pub(crate) fn through(self, variable: View) -> View {
        let inner = if self.key.is_negative() { -variable } else { variable };
        match inner.var() {
            Var::ZERO => View::constant(self.of_key(inner.offset)),
            _ => View { key: inner.key, scale: self.scale * inner.scale, offset: self.of_key(inner.offset) },
        }
    }

    /// The view's value when its key is `value`.
    #[inline]
    pub(crate) fn of_key(self, value: i64) -> i64 {
        value * i64::from(self.scale) + self.offset
    }

    /// The value of the variable underneath that makes the view equal `value`, if there is one.
    #[inline]
    pub(crate) fn to_var(self, value: i64) -> Option<i64> {
        let shifted = (value - self.offset) * self.key.sign();
        let scale = i64::from(self.scale);
        if scale == 1 { Some(shifted) } else { (shifted % scale == 0).then(|| shifted / scale) }
    }
}

impl From<Key> for View {
    #[inline]
    fn from(key: Key) -> View {
        View { key, scale: 1, offset: 0 }
    }
}

impl From<Var> for View {
    #[inline]
    fn from(var: Var) -> View {
        var.key().into()
    }
}

impl Neg for View {
    type Output = View;

    #[inline]
    fn neg(self) -> View {
        View { key: self.key.negated(), scale: self.scale, offset: -self.offset }
    }
}
