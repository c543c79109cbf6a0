//! Intervals of real numbers, rounded outward. Each operation encloses its result on every member at which it is
//! defined, as the set-based flavour of IEEE 1788 says.

mod arithmetic;
mod elementary;
mod power;
mod rounding;
#[cfg(test)]
mod tests;
mod trigonometry;

use std::fmt;

/// The real numbers from `lo` to `hi`. An infinite bound is not a member.
#[derive(Clone, Copy, PartialEq)]
pub struct Interval {
    lo: f64,
    hi: f64,
}

const INFINITY: f64 = f64::INFINITY;

impl Interval {
    /// No number.
    pub const EMPTY: Interval = Interval { lo: INFINITY, hi: -INFINITY };
    /// Every number.
    pub const ENTIRE: Interval = Interval { lo: -INFINITY, hi: INFINITY };
    pub(crate) const ZERO: Interval = Interval::point(0.0);
    pub(crate) const ONE: Interval = Interval::point(1.0);
    pub(crate) const NON_NEGATIVE: Interval = Interval::at_least(0.0);
    pub(crate) const NON_POSITIVE: Interval = Interval::at_most(0.0);
    pub(crate) const UNIT: Interval = Interval::new(-1.0, 1.0);

    /// The numbers from `lo` to `hi`. It is empty if there are none, or if a bound is NaN.
    #[inline]
    pub const fn new(lo: f64, hi: f64) -> Interval {
        if lo <= hi && lo < INFINITY && hi > -INFINITY { Interval { lo, hi } } else { Interval::EMPTY }
    }

    /// Just `value`, exactly as it is in binary.
    #[inline]
    pub const fn point(value: f64) -> Interval {
        Interval::new(value, value)
    }

    /// Encloses `value` and the decimal that it was rounded from, such as one tenth for `0.1`. It is a point only if
    /// `value` is exactly a decimal of at most 15 digits.
    pub fn decimal(value: f64) -> Interval {
        if rounding::is_short_decimal(value) { Interval::point(value) } else { Interval::around(value) }
    }

    /// Encloses an integer.
    #[doc(hidden)]
    pub fn integer(value: i128) -> Interval {
        if value.unsigned_abs() <= 1 << 53 { Interval::point(value as f64) } else { Interval::around(value as f64) }
    }

    /// Encloses a number of which `rounded` is within one unit in the last place.
    #[inline]
    pub(crate) fn around(rounded: f64) -> Interval {
        Interval::new(rounded.next_down(), rounded.next_up())
    }

    #[inline]
    pub(crate) const fn at_least(lo: f64) -> Interval {
        Interval::new(lo, INFINITY)
    }

    #[inline]
    pub(crate) const fn at_most(hi: f64) -> Interval {
        Interval::new(-INFINITY, hi)
    }

    /// The lower bound.
    #[inline]
    pub const fn lo(self) -> f64 {
        self.lo
    }

    /// The upper bound.
    #[inline]
    pub const fn hi(self) -> f64 {
        self.hi
    }

    /// The middle: 0 for the whole line, the furthest finite number for a half-line, and NaN if it is empty.
    #[inline]
    pub fn mid(self) -> f64 {
        match (self.lo == -INFINITY, self.hi == INFINITY) {
            (true, true) => 0.0,
            (true, false) => f64::MIN,
            (false, true) => f64::MAX,
            // Adding zero turns -0 into 0.
            (false, false) => f64::midpoint(self.lo, self.hi) + 0.0,
        }
    }

    /// The distance between the bounds, rounded up. It is 0 if it is empty.
    #[inline]
    pub fn width(self) -> f64 {
        if self.is_empty() { 0.0 } else { rounding::add_up(self.hi, -self.lo) }
    }

    /// The greatest distance of a member from zero.
    #[inline]
    pub(crate) fn magnitude(self) -> f64 {
        greater(-self.lo, self.hi)
    }

    /// Whether it has no member.
    #[inline]
    pub fn is_empty(self) -> bool {
        self.lo > self.hi
    }

    #[inline]
    pub(crate) fn is_point(self) -> bool {
        self.lo == self.hi
    }

    /// Whether it has members, and both bounds are finite.
    #[inline]
    pub(crate) fn is_bounded(self) -> bool {
        self.lo.is_finite() && self.hi.is_finite()
    }

    /// Whether `value` is between the bounds.
    #[inline]
    pub fn contains(self, value: f64) -> bool {
        self.lo <= value && value <= self.hi
    }

    /// Whether each member is also in `other`.
    #[inline]
    pub fn is_subset(self, other: Interval) -> bool {
        other.lo <= self.lo && self.hi <= other.hi
    }

    /// The members of both.
    #[inline]
    #[must_use]
    pub fn meet(self, other: Interval) -> Interval {
        let (lo, hi) = (greater(self.lo, other.lo), lesser(self.hi, other.hi));
        if lo <= hi { Interval { lo, hi } } else { Interval::EMPTY }
    }

    /// The least interval that holds both.
    #[inline]
    #[must_use]
    pub fn hull(self, other: Interval) -> Interval {
        Interval { lo: lesser(self.lo, other.lo), hi: greater(self.hi, other.hi) }
    }

    #[inline]
    pub(crate) fn non_empty(self) -> Option<Interval> {
        (!self.is_empty()).then_some(self)
    }

    /// The hull of the integers in it.
    pub(crate) fn integers(self) -> Interval {
        Interval::new(self.lo.ceil(), self.hi.floor())
    }

    /// The member with the shortest binary expansion, which is the likeliest to be exact in arithmetic.
    pub(crate) fn simplest(self) -> f64 {
        if self.contains(0.0) || self.is_point() {
            return self.lo.max(self.hi.min(0.0));
        }
        let size = self.abs();
        let (below, last) = (size.lo.to_bits() - 1, size.hi.min(f64::MAX).to_bits());
        let dropped = (below ^ last).ilog2();
        f64::from_bits(last >> dropped << dropped).copysign(self.lo)
    }

    /// The hull of the numbers that are in at least `count` of `intervals`.
    pub(crate) fn shared_by(count: usize, intervals: impl Iterator<Item = Interval> + Clone) -> Interval {
        let first_shared = |intervals: &mut dyn Iterator<Item = Interval>| {
            let ends = intervals.filter(|x| !x.is_empty()).flat_map(|x| [(x.lo + 0.0, false), (x.hi + 0.0, true)]);
            let mut ends: Vec<(f64, bool)> = ends.collect();
            ends.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let mut open = 0;
            let mut is_enough = |closes: bool| {
                open = if closes { open - 1 } else { open + 1 };
                open >= count
            };
            ends.into_iter().find(|end| is_enough(end.1)).map_or(INFINITY, |end| end.0)
        };
        if count == 0 {
            return Interval::ENTIRE;
        }
        Interval::new(first_shared(&mut intervals.clone()), -first_shared(&mut intervals.map(|x| -x)))
    }
}

/// Unlike `f64::min` it need not look for NaN, and so is one instruction.
#[inline(always)]
fn lesser(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
fn greater(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// `[lo, hi]`. A precision applies to both bounds, which it rounds to nearest.
impl fmt::Display for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (lo, hi) = (self.lo + 0.0, self.hi + 0.0);
        match f.precision() {
            _ if self.is_empty() => f.write_str("[empty]"),
            Some(digits) => write!(f, "[{lo:.digits$}, {hi:.digits$}]"),
            None => write!(f, "[{lo:?}, {hi:?}]"),
        }
    }
}

impl fmt::Debug for Interval {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
