//! Closed intervals of integers.

use std::ops::Neg;

use super::MAX_VALUE;

/// Stands for any larger magnitude. It is beyond every variable, and three of them can be added.
const HUGE: i64 = 2 * MAX_VALUE;

/// The integers `lo..=hi`: empty if `lo > hi`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct IntRange {
    /// The least member.
    pub lo: i64,
    /// The greatest member.
    pub hi: i64,
}

impl IntRange {
    pub(crate) const EMPTY: IntRange = IntRange::new(HUGE, -HUGE);
    pub(crate) const ALL: IntRange = IntRange::new(-HUGE, HUGE);

    /// The integers `lo..=hi`.
    #[inline]
    pub const fn new(lo: i64, hi: i64) -> IntRange {
        IntRange { lo, hi }
    }

    /// Just `value`.
    #[inline]
    pub const fn point(value: i64) -> IntRange {
        IntRange::new(value, value)
    }

    #[inline]
    pub(crate) const fn at_least(lo: i64) -> IntRange {
        IntRange::new(lo, HUGE)
    }

    #[inline]
    pub(crate) const fn at_most(hi: i64) -> IntRange {
        IntRange::new(-HUGE, hi)
    }

    /// Whether it has no member.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    /// Whether it has exactly one member.
    #[inline]
    pub fn is_point(self) -> bool {
        self.lo == self.hi
    }

    /// Whether `value` is a member.
    #[inline]
    pub fn contains(self, value: i64) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// The intersection.
    #[inline]
    pub fn meet(self, other: IntRange) -> IntRange {
        IntRange::new(self.lo.max(other.lo), self.hi.min(other.hi))
    }

    /// The least interval that holds both.
    #[inline]
    pub fn hull(self, other: IntRange) -> IntRange {
        match (self.is_empty(), other.is_empty()) {
            (true, _) => other,
            (_, true) => self,
            _ => IntRange::new(self.lo.min(other.lo), self.hi.max(other.hi)),
        }
    }

    #[inline]
    pub(crate) fn non_empty(self) -> Option<IntRange> {
        (!self.is_empty()).then_some(self)
    }

    /// Drops `value` if it is at an end.
    #[inline]
    pub(crate) fn without(self, value: i64) -> IntRange {
        IntRange::new(self.lo + i64::from(self.lo == value), self.hi - i64::from(self.hi == value))
    }

    /// The magnitudes of the members.
    #[inline]
    pub(crate) fn abs(self) -> IntRange {
        IntRange::new(self.lo.max(-self.hi).max(0), self.hi.max(-self.lo))
    }

    /// The hull of the members whose magnitude is in `magnitudes`.
    #[inline]
    pub(crate) fn with_magnitude(self, magnitudes: IntRange) -> IntRange {
        self.meet(magnitudes).hull(self.meet(-magnitudes))
    }

    /// Whether every member is a value that a variable may have.
    #[inline]
    pub(crate) fn fits(self) -> bool {
        -MAX_VALUE <= self.lo && self.hi <= MAX_VALUE
    }

    /// The hull of `f` on the positive members, and of `mirrored` on the magnitudes of the negative ones.
    #[inline]
    pub(crate) fn by_sign(
        self,
        f: impl FnOnce(IntRange) -> IntRange,
        mirrored: impl FnOnce(IntRange) -> IntRange,
    ) -> IntRange {
        let part = |whole: IntRange| whole.meet(IntRange::at_least(1)).non_empty();
        part(self).map_or(IntRange::EMPTY, f).hull(part(-self).map_or(IntRange::EMPTY, mirrored))
    }

    /// The number of members of a range that is not empty.
    pub(crate) fn size(self) -> u64 {
        self.hi.abs_diff(self.lo) + 1
    }
}

impl Neg for IntRange {
    type Output = IntRange;

    #[inline]
    fn neg(self) -> IntRange {
        IntRange::new(-self.hi, -self.lo)
    }
}

/// `a * b`, or a value of the same sign beyond [`MAX_VALUE`] if that is where the product lies.
#[inline]
pub(super) fn times(a: i64, b: i64) -> i64 {
    a.saturating_mul(b).clamp(-HUGE, HUGE)
}

/// `a / b` rounded down, for a positive `b`.
#[inline]
pub(crate) fn div_floor(a: i64, b: i64) -> i64 {
    a / b - i64::from(a % b < 0)
}

/// `a / b` rounded up, for a positive `b`.
#[inline]
pub(crate) fn div_ceil(a: i64, b: i64) -> i64 {
    a / b + i64::from(a % b > 0)
}

/// The greatest common divisor, never negative.
pub(crate) fn gcd(mut a: i128, mut b: i128) -> i128 {
    while b != 0 && b != 1 {
        (a, b) = (b, a % b);
    }
    if b == 1 { 1 } else { a.abs() }
}
