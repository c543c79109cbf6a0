//! Powers and roots.

use super::Interval;
use super::rounding::{self, mul_down, mul_up};

/// Up to this exponent, repeated multiplication is within a few floats of the power.
const SMALL_EXPONENT: u64 = 4;

/// Encloses `base` to the `exponent`, for `base >= 0` and a positive exponent, as two bounds.
#[inline]
fn natural_power(base: f64, exponent: u64) -> (f64, f64) {
    let (mut power, mut square, mut rest) = ((base, base), (base, base), exponent - 1);
    let times = |a: (f64, f64), b: (f64, f64)| (mul_down(a.0, b.0), mul_up(a.1, b.1));
    while rest > 0 {
        if rest % 2 == 1 {
            power = times(power, square);
        }
        rest /= 2;
        if rest > 0 {
            square = times(square, square);
        }
    }
    if exponent <= SMALL_EXPONENT {
        return power;
    }
    let rounded = real_power(base, exponent as f64);
    (power.0.max(rounded.0), power.1.min(rounded.1))
}

/// The same for any exponent. At zero and at infinite arguments it gives the limit.
fn real_power(base: f64, exponent: f64) -> (f64, f64) {
    if base == 1.0 || exponent == 0.0 {
        return (1.0, 1.0);
    }
    if base == 0.0 || base.is_infinite() || exponent.is_infinite() {
        return if (base > 1.0) == (exponent > 0.0) { (f64::MAX, f64::INFINITY) } else { (0.0, 0.0) };
    }
    let rounded = if exponent == 1.0 { return (base, base) } else { pxfm::f_pow(base, exponent) };
    (rounded.next_down().max(0.0), rounded.next_up())
}

/// Encloses the root of `value >= 0`, for a degree above two, as two bounds.
fn natural_root(value: f64, degree: u64) -> (f64, f64) {
    if value == 0.0 || value.is_infinite() {
        return (value.min(f64::MAX), value);
    }
    if value < 1e-270 && degree <= 512 {
        // Powers this small have too few digits to check a root by.
        let scale = pxfm::f_exp2(128_u64.div_ceil(degree) as f64);
        let (lo, hi) = natural_root(value * natural_power(scale, degree).0, degree);
        return (lo / scale, hi / scale);
    }
    let n = degree as f64;
    let mut root = if degree == 3 { pxfm::f_cbrt(value) } else { pxfm::f_pow(value, n.recip()) };
    let correction = if degree == 3 { 0.0 } else { (value / pxfm::f_pow(root, n) - 1.0) / n };
    if correction.abs() < 1e-10 {
        root += root * correction;
    }
    let (mut lo, mut hi, unit) = (root, root, root.next_up() - root);
    let mut step = unit;
    while natural_power(lo, degree).1 > value {
        (lo, step) = ((root - step).max(0.0), step * 2.0);
    }
    step = unit;
    while natural_power(hi, degree).0 < value {
        (hi, step) = (root + step, step * 2.0);
    }
    (lo, hi)
}

impl Interval {
    /// Applies `bounds`, an increasing odd function that is given on the non-negative numbers.
    #[inline]
    fn odd(self, bounds: impl Fn(f64) -> (f64, f64)) -> Interval {
        let down = |x: f64| if x >= 0.0 { bounds(x.abs()).0.max(0.0) } else { -bounds(-x).1 };
        if self.is_empty() { self } else { Interval { lo: down(self.lo), hi: -down(-self.hi) } }
    }

    /// The squares of the members.
    #[inline]
    #[must_use]
    pub fn square(self) -> Interval {
        let size = self.abs();
        if self.is_empty() { self } else { Interval { lo: mul_down(size.lo, size.lo), hi: mul_up(size.hi, size.hi) } }
    }

    /// The square roots of the members that are not negative.
    #[inline]
    #[must_use]
    pub fn sqrt(self) -> Interval {
        self.meet(Interval::NON_NEGATIVE).odd(rounding::sqrt)
    }

    /// The members to an integer power. Zero to the zero is one.
    #[must_use]
    pub fn powi(self, exponent: i32) -> Interval {
        self.integer_power(exponent.into())
    }

    /// The exponent is at most 2^53 in size.
    #[inline]
    pub(crate) fn integer_power(self, exponent: i64) -> Interval {
        let base = if exponent % 2 == 0 { self.abs() } else { self };
        match exponent {
            _ if self.is_empty() => self,
            0 => Interval::ONE,
            2 => self.square(),
            1.. => base.odd(|x| natural_power(x, exponent as u64)),
            _ => {
                // Inverting first or last would lose a result that is within range when the other is not.
                let of_sizes = |sizes: Interval| {
                    let sizes = sizes.meet(Interval::NON_NEGATIVE);
                    sizes.integer_power(-exponent).recip().meet(sizes.powf(Interval::point(exponent as f64)))
                };
                of_sizes(base).hull(-of_sizes(-base))
            }
        }
    }

    /// The hull of the members whose power is in `powers`.
    pub(crate) fn with_integer_power(self, exponent: i64, powers: Interval) -> Interval {
        let roots = |sign: Interval| {
            let (degree, powers) = (exponent.unsigned_abs(), powers.meet(sign));
            let roots = match degree {
                1 => powers,
                2 => powers.sqrt(),
                _ => powers.odd(|x| natural_root(x, degree)),
            };
            if exponent < 0 { roots.recip() } else { roots }
        };
        match exponent {
            0 if powers.contains(1.0) => self,
            0 => Interval::EMPTY,
            _ if exponent % 2 == 0 => self.with_magnitude(roots(Interval::NON_NEGATIVE)),
            1.. => self.meet(roots(Interval::ENTIRE)),
            _ => self.meet(roots(Interval::NON_NEGATIVE)).hull(self.meet(roots(Interval::NON_POSITIVE))),
        }
    }

    /// The members to a real power. It is defined on a positive base, and on zero to a positive power.
    #[must_use]
    pub fn powf(self, exponent: Interval) -> Interval {
        let base = self.meet(Interval::NON_NEGATIVE);
        if base.is_empty() || exponent.is_empty() || (base.hi == 0.0 && exponent.hi <= 0.0) {
            return Interval::EMPTY;
        }
        if base.hi == 0.0 {
            return Interval::ZERO;
        }
        let exponents = [exponent.lo, exponent.hi].into_iter().take(if exponent.is_point() { 1 } else { 2 });
        let corners = exponents.flat_map(|y| [real_power(base.lo, y), real_power(base.hi, y)]);
        corners.fold(Interval::EMPTY, |hull, (lo, hi)| hull.hull(Interval { lo, hi }))
    }

    /// The hull of the members that, to a power in `exponent`, give a result in `powers`.
    pub(crate) fn with_power(self, exponent: Interval, powers: Interval) -> Interval {
        let base = self.meet(Interval::NON_NEGATIVE);
        if exponent.contains(0.0) && powers.contains(1.0) && base.hi > 0.0 {
            return base;
        }
        let part = |sign: Interval| {
            let exponent = exponent.meet(sign);
            let part = base.meet(powers.powf(exponent.recip()));
            part.unless_just_a_limit(|base| base.powf(exponent), powers)
        };
        part(Interval::NON_NEGATIVE).hull(part(Interval::NON_POSITIVE))
    }

    /// The hull of the members that, as the exponent of a member of `base`, give a result in `powers`.
    pub(crate) fn as_exponent(self, base: Interval, powers: Interval) -> Interval {
        let of_zero = self.meet(Interval::NON_NEGATIVE);
        let of_zero = if base.contains(0.0) && powers.contains(0.0) { of_zero } else { Interval::EMPTY };
        let of_positive = |sign: Interval| self.with_product(base.ln().meet(sign), powers.ln());
        let kept = |part: Interval| part.unless_just_a_limit(|exponent| base.powf(exponent), powers);
        [of_zero, of_positive(Interval::NON_NEGATIVE), of_positive(Interval::NON_POSITIVE)]
            .map(kept)
            .into_iter()
            .fold(Interval::EMPTY, Interval::hull)
    }

    /// A projection through an open end can leave a lone point that is no solution. This drops it.
    fn unless_just_a_limit(self, f: impl Fn(Interval) -> Interval, results: Interval) -> Interval {
        if self.is_point() && f(self).meet(results).is_empty() { Interval::EMPTY } else { self }
    }
}
