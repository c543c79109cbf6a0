//! The four operations, and those that only compare.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::rounding::{add_down, add_up, div_down, mul_down, mul_up};
use super::{Interval, greater, lesser};

impl Neg for Interval {
    type Output = Interval;

    #[inline]
    fn neg(self) -> Interval {
        Interval { lo: -self.hi, hi: -self.lo }
    }
}

impl Add for Interval {
    type Output = Interval;

    #[inline]
    fn add(self, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        Interval { lo: add_down(self.lo, other.lo), hi: add_up(self.hi, other.hi) }
    }
}

impl Sub for Interval {
    type Output = Interval;

    #[inline]
    fn sub(self, other: Interval) -> Interval {
        self + -other
    }
}

impl Mul for Interval {
    type Output = Interval;

    #[inline]
    fn mul(self, other: Interval) -> Interval {
        if self.is_empty() || other.is_empty() {
            return Interval::EMPTY;
        }
        let (a, b) = if self.lo < 0.0 && self.hi > 0.0 { (other, self) } else { (self, other) };
        if a.lo < 0.0 && a.hi > 0.0 {
            let lo = lesser(mul_down(a.lo, b.hi), mul_down(a.hi, b.lo));
            return Interval { lo, hi: greater(mul_up(a.lo, b.lo), mul_up(a.hi, b.hi)) };
        }
        let (a, b) = if a.lo >= 0.0 { (a, b) } else { (-a, -b) };
        let (for_lo, for_hi) = (if b.lo >= 0.0 { a.lo } else { a.hi }, if b.hi >= 0.0 { a.hi } else { a.lo });
        Interval { lo: mul_down(for_lo, b.lo), hi: mul_up(for_hi, b.hi) }
    }
}

/// The hull of the quotients by the members of the divisor that are not zero.
impl Div for Interval {
    type Output = Interval;

    #[inline]
    fn div(self, divisor: Interval) -> Interval {
        if self.is_empty() || divisor.is_empty() || divisor == Interval::ZERO {
            return Interval::EMPTY;
        }
        let (a, b) = if divisor.hi > 0.0 { (self, divisor) } else { (-self, -divisor) };
        if b.lo < 0.0 && a != Interval::ZERO {
            return Interval::ENTIRE;
        }
        let down = |a: f64| match (a >= 0.0, b.lo > 0.0) {
            (false, false) => f64::NEG_INFINITY,
            (is_natural, _) => div_down(a, if is_natural { b.hi } else { b.lo }),
        };
        Interval { lo: down(a.lo), hi: -down(-a.hi) }
    }
}

impl Interval {
    /// The hull of the members that give a result in `product` when multiplied by a member of `factor`.
    #[inline]
    pub(crate) fn with_product(self, factor: Interval, product: Interval) -> Interval {
        if !factor.contains(0.0) {
            return self.meet(product / factor);
        }
        if product.contains(0.0) {
            return self;
        }
        let part = |sign: Interval| self.meet(product / factor.meet(sign));
        part(Interval::NON_NEGATIVE).hull(part(Interval::NON_POSITIVE))
    }

    /// The hull of the members whose magnitude is in `magnitudes`.
    #[inline]
    pub(crate) fn with_magnitude(self, magnitudes: Interval) -> Interval {
        let magnitudes = magnitudes.meet(Interval::NON_NEGATIVE);
        self.meet(magnitudes).hull(self.meet(-magnitudes))
    }

    /// The magnitudes of the members.
    #[inline]
    #[must_use]
    pub fn abs(self) -> Interval {
        Interval { lo: greater(greater(self.lo, -self.hi), 0.0), hi: self.magnitude() }
    }

    /// One over the members.
    #[must_use]
    pub fn recip(self) -> Interval {
        Interval::ONE / self
    }

    /// The lesser of a member of each.
    #[inline]
    #[must_use]
    pub fn min(self, other: Interval) -> Interval {
        Interval::new(lesser(self.lo, other.lo), lesser(self.hi, other.hi))
    }

    /// The greater of a member of each.
    #[inline]
    #[must_use]
    pub fn max(self, other: Interval) -> Interval {
        -(-self).min(-other)
    }

    /// -1, 0 or 1.
    #[must_use]
    pub fn sign(self) -> Interval {
        let sign = |x: f64| f64::from(i8::from(x > 0.0) - i8::from(x < 0.0));
        Interval::new(sign(self.lo), sign(self.hi))
    }
}
