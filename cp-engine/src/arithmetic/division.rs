//! Division and remainder, truncating and Euclidean. Each is worked out for a positive divisor, and mirrored.

use super::range::times;
use super::{BinaryOperator, IntRange, Operation, div_floor};

const NATURALS: IntRange = IntRange::at_least(0);

#[inline]
fn nonzero(b: IntRange) -> (IntRange, bool) {
    (b.without(0), b.contains(0))
}

/// The hull of `f` on the members of `a` from zero up, and of `mirrored` on the magnitudes of the others.
#[inline]
fn by_dividend_sign(
    a: IntRange,
    f: impl FnOnce(IntRange) -> IntRange,
    mirrored: impl FnOnce(IntRange) -> IntRange,
) -> IntRange {
    if a.lo >= 0 {
        return f(a);
    }
    a.meet(NATURALS).non_empty().map_or(IntRange::EMPTY, f).hull(mirrored((-a).meet(IntRange::at_least(1))))
}

/// Division that rounds down, by a positive `b`.
mod floor {
    use super::{IntRange, div_floor, times};

    #[inline]
    pub fn quotients(a: IntRange, b: IntRange) -> IntRange {
        let (for_lo, for_hi) = (if a.lo >= 0 { b.hi } else { b.lo }, if a.hi >= 0 { b.lo } else { b.hi });
        IntRange::new(div_floor(a.lo, for_lo), div_floor(a.hi, for_hi))
    }

    /// From `z * b <= a < (z + 1) * b`.
    #[inline]
    pub fn dividends(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        let (for_lo, for_hi) = (if z.lo >= 0 { b.lo } else { b.hi }, if z.hi >= 0 { b.hi } else { b.lo });
        a.meet(IntRange::new(times(z.lo, for_lo), times(z.hi + 1, for_hi) - 1))
    }

    #[inline]
    pub fn divisors(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        let b = scaled_at_most(b, z.lo, a.hi);
        scaled_at_most(b, -(z.hi + 1), -a.lo - 1)
    }

    /// The members of the positive `b` for which `factor * b <= limit`.
    #[inline]
    fn scaled_at_most(b: IntRange, factor: i64, limit: i64) -> IntRange {
        match factor {
            1.. if times(factor, b.hi) > limit => b.meet(IntRange::at_most(div_floor(limit, factor))),
            ..0 if times(factor, b.lo) > limit => b.meet(IntRange::at_least(-div_floor(limit, -factor))),
            0 if limit < 0 => IntRange::EMPTY,
            _ => b,
        }
    }

    #[inline]
    pub fn remainders(a: IntRange, b: IntRange) -> IntRange {
        if b.is_point() {
            let lo = a.lo.rem_euclid(b.lo);
            if lo + (a.hi - a.lo) < b.lo {
                return IntRange::new(lo, lo + (a.hi - a.lo));
            }
        } else if a.lo >= 0 && a.hi < b.lo {
            return a;
        }
        IntRange::new(0, if a.lo >= 0 { a.hi.min(b.hi - 1) } else { b.hi - 1 })
    }

    /// The members of `a` that leave a remainder in `z`.
    #[inline]
    pub fn with_remainder(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        let Some(z) = z.meet(IntRange::new(0, b.hi - 1)).non_empty() else { return IntRange::EMPTY };
        if !b.is_point() {
            return match (a.lo >= 0, a.hi < b.lo) {
                (true, true) => a.meet(z),
                (true, false) => a.meet(IntRange::at_least(z.lo)),
                _ => a,
            };
        }
        let (first, last) = (a.lo.rem_euclid(b.lo), a.hi.rem_euclid(b.lo));
        let up = if first > z.hi { b.lo - first + z.lo } else { (z.lo - first).max(0) };
        let down = if last < z.lo { last + b.lo - z.hi } else { (last - z.hi).max(0) };
        IntRange::new(a.lo + up, a.hi - down)
    }
}

/// `a.div_euclid(b)`.
pub struct DivEuclid;

impl BinaryOperator for DivEuclid {
    const OPERATION: Operation = Operation::DivEuclid;

    #[inline]
    fn defined(b: IntRange) -> (IntRange, bool) {
        nonzero(b)
    }

    #[inline]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        b.by_sign(|b| floor::quotients(a, b), |b| -floor::quotients(a, b))
    }

    #[inline]
    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        b.by_sign(|b| floor::dividends(z, a, b), |b| floor::dividends(-z, a, b))
    }

    #[inline]
    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        b.by_sign(|b| floor::divisors(z, a, b), |b| -floor::divisors(-z, a, b))
    }
}

/// `a / b`, which truncates.
pub struct Quotient;

impl Quotient {
    fn forward_of_any_sign(a: IntRange, b: IntRange) -> IntRange {
        by_dividend_sign(a, |a| DivEuclid::forward(a, b), |a| -DivEuclid::forward(a, b))
    }

    fn left_of_any_sign(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        by_dividend_sign(a, |a| DivEuclid::left(z, a, b), |a| -DivEuclid::left(-z, a, b))
    }

    fn right_of_any_sign(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        by_dividend_sign(a, |a| DivEuclid::right(z, a, b), |a| DivEuclid::right(-z, a, b))
    }
}

impl BinaryOperator for Quotient {
    const OPERATION: Operation = Operation::Quotient;

    #[inline]
    fn defined(b: IntRange) -> (IntRange, bool) {
        nonzero(b)
    }

    #[inline]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        if a.lo >= 0 && b.lo > 0 { floor::quotients(a, b) } else { Quotient::forward_of_any_sign(a, b) }
    }

    #[inline]
    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        if a.lo >= 0 && b.lo > 0 { floor::dividends(z, a, b) } else { Quotient::left_of_any_sign(z, a, b) }
    }

    #[inline]
    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        if a.lo >= 0 && b.lo > 0 { floor::divisors(z, a, b) } else { Quotient::right_of_any_sign(z, a, b) }
    }
}

/// `a.rem_euclid(b)`.
pub struct RemEuclid;

/// The magnitudes of the non-zero members of `b`.
#[inline]
fn moduli(b: IntRange) -> IntRange {
    b.abs().without(0)
}

impl BinaryOperator for RemEuclid {
    const OPERATION: Operation = Operation::RemEuclid;

    #[inline]
    fn defined(b: IntRange) -> (IntRange, bool) {
        nonzero(b)
    }

    #[inline]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        floor::remainders(a, moduli(b))
    }

    #[inline]
    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        floor::with_remainder(z, a, moduli(b))
    }

    #[inline]
    fn right(z: IntRange, _: IntRange, b: IntRange) -> IntRange {
        b.with_magnitude(IntRange::at_least(z.abs().lo + 1))
    }
}

/// `a % b`, which has the sign of `a`.
pub struct Remainder;

impl Remainder {
    fn forward_of_any_sign(a: IntRange, b: IntRange) -> IntRange {
        by_dividend_sign(a, |a| RemEuclid::forward(a, b), |a| -RemEuclid::forward(a, b))
    }

    fn left_of_any_sign(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        by_dividend_sign(a, |a| RemEuclid::left(z, a, b), |a| -RemEuclid::left(-z, a, b))
    }
}

impl BinaryOperator for Remainder {
    const OPERATION: Operation = Operation::Remainder;

    #[inline]
    fn defined(b: IntRange) -> (IntRange, bool) {
        nonzero(b)
    }

    #[inline(always)]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        if a.lo >= 0 && b.lo > 0 { floor::remainders(a, b) } else { Remainder::forward_of_any_sign(a, b) }
    }

    #[inline(always)]
    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        if a.lo >= 0 && b.lo > 0 { floor::with_remainder(z, a, b) } else { Remainder::left_of_any_sign(z, a, b) }
    }

    #[inline]
    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        RemEuclid::right(z, a, b)
    }
}
