//! What an operator must provide, and the operators that are always defined.
//!
//! Every interval passed in is non-empty and within `MAX_VALUE`. An interval passed back may be empty, or wider than
//! the operand that it narrows.

use super::interval::times;
use super::{Interval, div_ceil, div_floor};

/// An operator `z = f(a)`.
pub trait UnaryOperator: Send + 'static {
    /// Encloses the results; exact on a point.
    fn forward(a: Interval) -> Interval;
    /// Encloses the members of `a` that give a result in `z`.
    fn backward(z: Interval, a: Interval) -> Interval;
}

/// An operator `z = f(a, b)`.
pub trait BinaryOperator: Send + 'static {
    /// Whether narrowing `a` and then `b` leaves nothing more to narrow.
    const ONE_PASS: bool = false;

    /// The hull of the right operands at which it is defined, and whether `b` has any others.
    #[inline]
    fn defined(b: Interval) -> (Interval, bool) {
        (b, false)
    }

    /// Encloses the defined results; exact on points.
    fn forward(a: Interval, b: Interval) -> Interval;
    /// Encloses the members of `a` that give a result in `z`.
    fn left(z: Interval, a: Interval, b: Interval) -> Interval;
    /// Encloses the members of `b` that give a result in `z`.
    fn right(z: Interval, a: Interval, b: Interval) -> Interval;
}

/// `-a`.
pub struct Negation;

impl UnaryOperator for Negation {
    #[inline]
    fn forward(a: Interval) -> Interval {
        -a
    }

    #[inline]
    fn backward(z: Interval, _: Interval) -> Interval {
        -z
    }
}

/// `a.abs()`.
pub struct Absolute;

impl UnaryOperator for Absolute {
    #[inline]
    fn forward(a: Interval) -> Interval {
        a.abs()
    }

    #[inline]
    fn backward(z: Interval, a: Interval) -> Interval {
        a.with_magnitude(z)
    }
}

/// `a + b`.
pub struct Sum;

impl BinaryOperator for Sum {
    const ONE_PASS: bool = true;

    #[inline]
    fn forward(a: Interval, b: Interval) -> Interval {
        Interval::new(a.lo + b.lo, a.hi + b.hi)
    }

    #[inline]
    fn left(z: Interval, _: Interval, b: Interval) -> Interval {
        Difference::forward(z, b)
    }

    #[inline]
    fn right(z: Interval, a: Interval, _: Interval) -> Interval {
        Difference::forward(z, a)
    }
}

/// `a - b`.
pub struct Difference;

impl BinaryOperator for Difference {
    const ONE_PASS: bool = true;

    #[inline]
    fn forward(a: Interval, b: Interval) -> Interval {
        Sum::forward(a, -b)
    }

    #[inline]
    fn left(z: Interval, _: Interval, b: Interval) -> Interval {
        Sum::forward(z, b)
    }

    #[inline]
    fn right(z: Interval, a: Interval, _: Interval) -> Interval {
        Difference::forward(a, z)
    }
}

/// `a * b`.
pub struct Product;

impl Product {
    /// Narrows `a` for a positive `b`. A division is slow, so each is made only if it will tighten a bound.
    #[inline(always)]
    fn factor(z: Interval, mut a: Interval, b: Interval) -> Interval {
        let for_lo = if z.lo > 0 { b.hi } else { b.lo };
        if a.lo.saturating_mul(for_lo) < z.lo {
            a.lo = div_ceil(z.lo, for_lo);
        }
        let for_hi = if z.hi < 0 { b.hi } else { b.lo };
        if a.hi.saturating_mul(for_hi) > z.hi {
            a.hi = div_floor(z.hi, for_hi);
        }
        a
    }

    fn factor_of_any_sign(z: Interval, a: Interval, b: Interval) -> Interval {
        if z.contains(0) && b.contains(0) {
            return a;
        }
        let a = b.by_sign(|b| Product::factor(z, a, b), |b| Product::factor(-z, a, b));
        if z.contains(0) { a } else { a.without(0) }
    }

    fn of_any_sign(a: Interval, b: Interval) -> Interval {
        let corners = [times(a.lo, b.lo), times(a.lo, b.hi), times(a.hi, b.lo), times(a.hi, b.hi)];
        Interval::new(corners.into_iter().fold(i64::MAX, i64::min), corners.into_iter().fold(i64::MIN, i64::max))
    }
}

impl BinaryOperator for Product {
    #[inline(always)]
    fn forward(a: Interval, b: Interval) -> Interval {
        if a.lo | b.lo >= 0
            && let Some(hi) = a.hi.checked_mul(b.hi)
        {
            return Interval::new(a.lo * b.lo, hi);
        }
        Product::of_any_sign(a, b)
    }

    #[inline(always)]
    fn left(z: Interval, a: Interval, b: Interval) -> Interval {
        if a.lo > 0 && b.lo > 0 { Product::factor(z, a, b) } else { Product::factor_of_any_sign(z, a, b) }
    }

    #[inline(always)]
    fn right(z: Interval, a: Interval, b: Interval) -> Interval {
        Product::left(z, b, a)
    }
}

/// `a.max(b)`.
pub struct Maximum;

impl BinaryOperator for Maximum {
    #[inline]
    fn forward(a: Interval, b: Interval) -> Interval {
        Interval::new(a.lo.max(b.lo), a.hi.max(b.hi))
    }

    #[inline]
    fn left(z: Interval, _: Interval, b: Interval) -> Interval {
        if b.hi < z.lo { z } else { Interval::at_most(z.hi) }
    }

    #[inline]
    fn right(z: Interval, a: Interval, b: Interval) -> Interval {
        Maximum::left(z, b, a)
    }
}

/// `a.min(b)`.
pub struct Minimum;

impl BinaryOperator for Minimum {
    #[inline]
    fn forward(a: Interval, b: Interval) -> Interval {
        -Maximum::forward(-a, -b)
    }

    #[inline]
    fn left(z: Interval, a: Interval, b: Interval) -> Interval {
        -Maximum::left(-z, -a, -b)
    }

    #[inline]
    fn right(z: Interval, a: Interval, b: Interval) -> Interval {
        Minimum::left(z, b, a)
    }
}
