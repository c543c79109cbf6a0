//! Variables, their signed keys, and literals.

use std::fmt;
use std::ops::Not;

/// A variable of the store. A Boolean is a variable over `0..=1`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub(crate) u32);

impl Var {
    /// The variable that is always zero, on which constants are built.
    pub const ZERO: Var = Var(0);

    /// The key whose bound is this variable's minimum.
    #[inline]
    pub const fn key(self) -> Key {
        Key(self.0 * 2)
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A variable or its negation. The store keeps only lower bounds: the maximum of `x` is minus the bound of `-x`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub(crate) u32);

impl Key {
    /// The variable underneath.
    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    /// The key of the opposite sign.
    #[inline]
    pub const fn negated(self) -> Key {
        Key(self.0 ^ 1)
    }

    /// Whether this is `-x` rather than `x`.
    #[inline]
    pub fn is_negative(self) -> bool {
        self.0 & 1 == 1
    }

    /// `1` for `x`, and `-1` for `-x`.
    #[inline]
    pub fn sign(self) -> i64 {
        1 - 2 * i64::from(self.0 & 1)
    }

    /// The literal `self >= bound`.
    #[inline]
    pub const fn at_least(self, bound: i64) -> Lit {
        Lit { key: self, bound }
    }

    /// The literal `self <= bound`.
    #[inline]
    pub const fn at_most(self, bound: i64) -> Lit {
        Lit { key: self.negated(), bound: -bound }
    }

    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// The fact `key >= bound`. `x == k` is a Boolean that the store ties to `x`, so one comparison decides any literal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit {
    /// The signed variable.
    pub key: Key,
    /// The least value that the fact allows it.
    pub bound: i64,
}

impl Lit {
    /// The fact that always holds.
    pub const TRUE: Lit = Var::ZERO.key().at_least(0);
    /// The fact that never holds.
    pub const FALSE: Lit = Var::ZERO.key().at_most(-1);

    /// This literal if `positive`, and its negation if not.
    #[inline]
    pub fn with_sign(self, positive: bool) -> Lit {
        if positive { self } else { !self }
    }
}

impl From<bool> for Lit {
    fn from(truth: bool) -> Lit {
        Lit::TRUE.with_sign(truth)
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit { key: self.key.negated(), bound: 1 - self.bound }
    }
}

impl fmt::Debug for Lit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let relation = if self.key.is_negative() { "<=" } else { ">=" };
        write!(f, "v{} {relation} {}", self.key.var().0, self.bound * self.key.sign())
    }
}
