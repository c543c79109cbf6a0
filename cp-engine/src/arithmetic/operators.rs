//! What an operator must provide, and the operators that are always defined.
//!
//! Every interval passed in is non-empty and within `MAX_VALUE`. An interval passed back may be empty, or wider than
//! the operand that it narrows.

use super::range::times;
use super::{IntRange, div_ceil, div_floor};

/// What an operator computes, for code that is not compiled for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Negation,
    Absolute,
    Sum,
    Difference,
    /// A unary one is a square.
    Product,
    Maximum,
    Minimum,
    Quotient,
    Remainder,
    DivEuclid,
    RemEuclid,
    Power,
}

/// An operator `z = f(a)`.
pub trait UnaryOperator: Send + 'static {
    /// What it computes.
    const OPERATION: Operation;

    /// Encloses the results; exact on a point.
    fn forward(a: IntRange) -> IntRange;
    /// Encloses the members of `a` that give a result in `z`.
    fn backward(z: IntRange, a: IntRange) -> IntRange;
}

/// An operator `z = f(a, b)`.
pub trait BinaryOperator: Send + 'static {
    /// What it computes.
    const OPERATION: Operation;
    /// Whether narrowing `a` and then `b` leaves nothing more to narrow.
    const ONE_PASS: bool = false;

    /// The hull of the right operands at which it is defined, and whether `b` has any others.
    #[inline]
    fn defined(b: IntRange) -> (IntRange, bool) {
        (b, false)
    }

    /// Encloses the defined results; exact on points.
    fn forward(a: IntRange, b: IntRange) -> IntRange;
    /// Encloses the members of `a` that give a result in `z`.
    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange;
    /// Encloses the members of `b` that give a result in `z`.
    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange;
}

/// `-a`.
pub struct Negation;

impl UnaryOperator for Negation {
    const OPERATION: Operation = Operation::Negation;

    #[inline]
    fn forward(a: IntRange) -> IntRange {
        -a
    }

    #[inline]
    fn backward(z: IntRange, _: IntRange) -> IntRange {
        -z
    }
}

/// `a.abs()`.
pub struct Absolute;

impl UnaryOperator for Absolute {
    const OPERATION: Operation = Operation::Absolute;

    #[inline]
    fn forward(a: IntRange) -> IntRange {
        a.abs()
    }

    #[inline]
    fn backward(z: IntRange, a: IntRange) -> IntRange {
        a.with_magnitude(z)
    }
}

/// `a + b`.
pub struct Sum;

impl BinaryOperator for Sum {
    const OPERATION: Operation = Operation::Sum;
    const ONE_PASS: bool = true;

    #[inline]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        IntRange::new(a.lo + b.lo, a.hi + b.hi)
    }

    #[inline]
    fn left(z: IntRange, _: IntRange, b: IntRange) -> IntRange {
        Difference::forward(z, b)
    }

    #[inline]
    fn right(z: IntRange, a: IntRange, _: IntRange) -> IntRange {
        Difference::forward(z, a)
    }
}

/// `a - b`.
pub struct Difference;

impl BinaryOperator for Difference {
    const OPERATION: Operation = Operation::Difference;
    const ONE_PASS: bool = true;

    #[inline]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        Sum::forward(a, -b)
    }

    #[inline]
    fn left(z: IntRange, _: IntRange, b: IntRange) -> IntRange {
        Sum::forward(z, b)
    }

    #[inline]
    fn right(z: IntRange, a: IntRange, _: IntRange) -> IntRange {
        Difference::forward(a, z)
    }
}

/// `a * b`.
pub struct Product;

impl Product {
    /// Narrows `a` for a positive `b`. A division is slow, so each is made only if it will tighten a bound.
    #[inline(always)]
    fn factor(z: IntRange, mut a: IntRange, b: IntRange) -> IntRange {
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

    fn factor_of_any_sign(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        if z.contains(0) && b.contains(0) {
            return a;
        }
        let a = b.by_sign(|b| Product::factor(z, a, b), |b| Product::factor(-z, a, b));
        if z.contains(0) { a } else { a.without(0) }
    }

    fn of_any_sign(a: IntRange, b: IntRange) -> IntRange {
        let corners = [times(a.lo, b.lo), times(a.lo, b.hi), times(a.hi, b.lo), times(a.hi, b.hi)];
        IntRange::new(corners.into_iter().fold(i64::MAX, i64::min), corners.into_iter().fold(i64::MIN, i64::max))
    }
}

impl BinaryOperator for Product {
    const OPERATION: Operation = Operation::Product;

    #[inline(always)]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        if a.lo | b.lo >= 0
            && let Some(hi) = a.hi.checked_mul(b.hi)
        {
            return IntRange::new(a.lo * b.lo, hi);
        }
        Product::of_any_sign(a, b)
    }

    #[inline(always)]
    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        if a.lo > 0 && b.lo > 0 { Product::factor(z, a, b) } else { Product::factor_of_any_sign(z, a, b) }
    }

    #[inline(always)]
    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        Product::left(z, b, a)
    }
}

/// `a.max(b)`.
pub struct Maximum;

impl BinaryOperator for Maximum {
    const OPERATION: Operation = Operation::Maximum;

    #[inline]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        IntRange::new(a.lo.max(b.lo), a.hi.max(b.hi))
    }

    #[inline]
    fn left(z: IntRange, _: IntRange, b: IntRange) -> IntRange {
        if b.hi < z.lo { z } else { IntRange::at_most(z.hi) }
    }

    #[inline]
    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        Maximum::left(z, b, a)
    }
}

/// `a.min(b)`.
pub struct Minimum;

impl BinaryOperator for Minimum {
    const OPERATION: Operation = Operation::Minimum;

    #[inline]
    fn forward(a: IntRange, b: IntRange) -> IntRange {
        -Maximum::forward(-a, -b)
    }

    #[inline]
    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        -Maximum::left(-z, -a, -b)
    }

    #[inline]
    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        Minimum::left(z, b, a)
    }
}
