//! Squares and powers.

use super::range::times;
use super::{BinaryOperator, IntRange, MAX_VALUE, Operation, UnaryOperator};

/// `a * a`.
pub struct Squaring;

/// The square of a natural number, or a value beyond the range if that is where it lies.
#[inline]
fn square(size: i64) -> i64 {
    const FIRST_BEYOND: i64 = MAX_VALUE.isqrt() + 1;
    size.min(FIRST_BEYOND).pow(2)
}

/// The square root rounded down. Floating point is quick, and within one of the answer.
#[inline]
fn floor_sqrt(value: i64) -> i64 {
    let root = (value as f64).sqrt() as i64;
    root - i64::from(root * root > value) + i64::from((root + 1) * (root + 1) <= value)
}

impl UnaryOperator for Squaring {
    const OPERATION: Operation = Operation::Product;

    #[inline]
    fn forward(a: IntRange) -> IntRange {
        let size = a.abs();
        IntRange::new(square(size.lo), square(size.hi))
    }

    #[inline]
    fn backward(z: IntRange, a: IntRange) -> IntRange {
        let mut size = a.abs();
        if square(size.lo) < z.lo {
            size.lo = floor_sqrt(z.lo - 1) + 1;
        }
        if square(size.hi) > z.hi {
            size.hi = floor_sqrt(z.hi);
        }
        a.with_magnitude(size)
    }
}

/// `a.pow(b)`, undefined for a negative `b`. `0.pow(0)` is 1.
pub struct Power;

/// Any larger exponent gives the same results as this one or the next: -1, 0, 1, or beyond the range.
const LARGE_EXPONENT: i64 = 62;

fn power(base: i64, exponent: i64) -> i64 {
    let exponent = if exponent > LARGE_EXPONENT { LARGE_EXPONENT + exponent % 2 } else { exponent };
    times(base.saturating_pow(exponent as u32), 1)
}

/// The greatest `root >= 0` with `root.pow(exponent) <= value`, or -1 if `value` is negative.
fn floor_root(value: i64, exponent: i64) -> i64 {
    if value <= 0 || exponent == 1 {
        return value.max(-1);
    }
    let mut root = (value as f64).powf(1.0 / exponent as f64) as i64;
    while power(root, exponent) > value {
        root -= 1;
    }
    while power(root + 1, exponent) <= value {
        root += 1;
    }
    root
}

/// The natural numbers whose power is in `z`, for a positive exponent.
fn roots(z: IntRange, exponent: i64) -> IntRange {
    IntRange::new(floor_root(z.lo - 1, exponent) + 1, floor_root(z.hi, exponent))
}

fn powers(a: IntRange, exponent: i64) -> IntRange {
    let a = if exponent % 2 == 0 { a.abs() } else { a };
    IntRange::new(power(a.lo, exponent), power(a.hi, exponent))
}

impl BinaryOperator for Power {
    const OPERATION: Operation = Operation::Power;

    fn defined(b: IntRange) -> (IntRange, bool) {
        (b.meet(IntRange::at_least(0)), b.lo < 0)
    }

    fn forward(a: IntRange, b: IntRange) -> IntRange {
        if b == IntRange::point(2) {
            return Squaring::forward(a);
        }
        if b.is_point() {
            return powers(a, b.lo);
        }
        // Among positive exponents of one parity the result is monotonic, so the extremes are near the ends.
        let exponents = [b.lo, b.lo + 1, (b.lo + 2).min(b.hi), b.hi - 1, b.hi];
        exponents.into_iter().map(|exponent| powers(a, exponent)).fold(IntRange::EMPTY, IntRange::hull)
    }

    fn left(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        if b == IntRange::point(2) {
            return Squaring::backward(z, a);
        }
        if b.lo == 0 && z.contains(1) {
            return a;
        }
        let least = b.lo.max(1);
        if least != b.hi {
            return a.with_magnitude(IntRange::new(0, floor_root(z.abs().hi, least)));
        }
        let negative = -roots(if least % 2 == 0 { z } else { -z }, least);
        a.meet(roots(z, least)).hull(a.meet(negative))
    }

    fn right(z: IntRange, a: IntRange, b: IntRange) -> IntRange {
        let fits = |exponent: &i64| !powers(a, *exponent).meet(z).is_empty();
        let small = b.lo..=b.hi.min(LARGE_EXPONENT);
        let lowest = small.clone().chain((b.lo.max(LARGE_EXPONENT)..=b.hi).take(2)).find(fits);
        let highest = (b.lo..=b.hi).rev().take(2).chain(small.rev()).find(fits);
        lowest.zip(highest).map_or(IntRange::EMPTY, |(lo, hi)| IntRange::new(lo, hi))
    }
}
