//! The number that a float in FlatZinc stands for.
//!
//! MiniZinc folds constants in floats and prints 16 digits, so `0.7 * 9` may arrive as `6.299999999999999`, and `n / 3`
//! as `0.3333333333333333 * n`. Read as written, those would lose the very ties that exact arithmetic is for.

use cp_engine::{IntoRealExpr, RealExpr};

/// A float with fewer digits than this was written by the user.
const LONG: usize = 15;
/// The relative error that MiniZinc's printing and a few operations leave.
pub const NOISE: f64 = 1e-15;
/// A fraction `p / q` must be this many times nearer than `1 / q²`, which any number has fractions within.
const SURPRISE: f64 = 1e6;
/// Cancellation magnifies the noise, but no more than this is put down to it.
const MAX_ERROR: f64 = 1e-9;

pub fn is_long(value: f64) -> bool {
    format!("{value:e}").bytes().take_while(|byte| *byte != b'e').filter(u8::is_ascii_digit).count() >= LONG
}

/// The numerator and denominator of the simple number that a long float is a rounding of, if there is one.
pub fn restored(value: f64) -> Option<(f64, f64)> {
    is_long(value).then_some(())?;
    let short: f64 = format!("{value:.11e}").parse().ok()?;
    if (short - value).abs() <= NOISE * value.abs() && value.fract() != 0.0 {
        return Some((short, 1.0));
    }
    // The convergents of its continued fraction.
    let (mut rest, mut last, mut fraction) = (value, (0.0, 1.0), (1.0, 0.0));
    while fraction.1 < 1e5 {
        let whole = rest.floor();
        (last, fraction) = (fraction, (whole * fraction.0 + last.0, whole * fraction.1 + last.1));
        let error = (value - fraction.0 / fraction.1).abs();
        let chance = error.max(f64::EPSILON * value.abs()) * fraction.1 * fraction.1;
        if chance * SURPRISE <= 1.0 && error <= MAX_ERROR * value.abs() {
            return Some(fraction);
        }
        rest = (rest - whole).recip();
    }
    None
}

pub fn exact(value: f64) -> RealExpr {
    match restored(value) {
        None => value.into_real_expr(),
        Some((numerator, 1.0)) => numerator.into_real_expr(),
        Some((numerator, denominator)) => numerator.into_real_expr() / denominator,
    }
}

#[test]
fn only_what_looks_like_rounding_is_restored() {
    let cases = [
        (6.299999999999999, Some((6.3, 1.0))),
        (1234567.8901999998, Some((1234567.8902, 1.0))),
        (0.3333333333333333, Some((1.0, 3.0))),
        (-1.665833333333333, Some((-1999.0, 1200.0))),
        (10000.1 - 10000.0, Some((1.0, 10.0))),
        (1.0000000000001, None),
        (1000000000000.01, None),
        (999999999999999.0, None),
        (std::f64::consts::SQRT_2, None),
        (5.551115123125783e-17, None),
        (f64::INFINITY, None),
    ];
    for (value, expected) in cases {
        assert_eq!(restored(value), expected, "{value}");
    }
}
