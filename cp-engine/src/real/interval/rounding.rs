//! Directed rounding in the default rounding mode. A result moves by one float only if it may be inexact.

/// `x`, or the float below it if `is_inexact`. A zero has the sign of the true result, so `+0` is already below it.
#[inline(always)]
fn lowered(x: f64, is_inexact: bool) -> f64 {
    let bits = x.to_bits() as i64;
    let moves = is_inexact & (bits != 0) & (x != f64::NEG_INFINITY);
    f64::from_bits((bits - ((bits >> 63) | 1) * i64::from(moves)) as u64)
}

/// By Knuth's two-sum, whose error is NaN after an overflow.
#[inline(always)]
pub(super) fn add_down(a: f64, b: f64) -> f64 {
    let sum = a + b;
    let of_b = sum - a;
    let error = (a - (sum - of_b)) + (b - of_b);
    lowered(sum, (error < 0.0) | error.is_nan())
}

#[inline(always)]
pub(super) fn add_up(a: f64, b: f64) -> f64 {
    -add_down(-a, -b)
}

const IMPLICIT_BIT: u64 = 1 << 52;
/// What the exponent field exceeds the power of two of the last place by.
const BIAS: u32 = 1075;

#[inline(always)]
fn exponent(x: f64) -> u32 {
    (x.to_bits() >> 52) as u32 & 0x7ff
}

/// The biased place of the lowest bit that is set; one too low for a subnormal.
#[inline(always)]
fn lowest_bit(x: f64) -> u32 {
    exponent(x) + (x.to_bits() | IMPLICIT_BIT).trailing_zeros()
}

/// Whether the rounded `product` of the non-zero `a` and `b` has room for the lowest bit of the true one.
#[inline(always)]
fn is_exact_product(a: f64, b: f64, product: f64) -> bool {
    (lowest_bit(a) + lowest_bit(b) >= BIAS + exponent(product).max(1)) & product.is_finite()
}

/// Zero times an infinite bound is zero.
#[inline(always)]
pub(super) fn mul_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b == 0.0 { 0.0 } else { lowered(a * b, !is_exact_product(a, b, a * b)) }
}

#[inline(always)]
pub(super) fn mul_up(a: f64, b: f64) -> f64 {
    -mul_down(-a, b)
}

/// `b` is not zero, and not both are infinite.
#[inline(always)]
pub(super) fn div_down(a: f64, b: f64) -> f64 {
    if a == 0.0 || b.is_infinite() {
        return 0.0;
    }
    let quotient = a / b;
    lowered(quotient, !((quotient * b == a) & is_exact_product(quotient, b, a)))
}

/// The square root of `a >= 0`, rounded down and up.
#[inline]
pub(super) fn sqrt(a: f64) -> (f64, f64) {
    let root = a.sqrt();
    if a == 0.0 || (root * root == a && is_exact_product(root, root, a)) {
        (root, root)
    } else {
        (root.next_down(), root.next_up())
    }
}

/// Whether `x` is exactly a decimal of at most 15 digits, so that no other such decimal rounds to it.
pub(super) fn is_short_decimal(x: f64) -> bool {
    let decimals = BIAS.saturating_sub(lowest_bit(x));
    x == 0.0 || (decimals <= 22 && x.abs() * 10_u128.pow(decimals) as f64 <= 1e15)
}
