//! Rational numbers of any size, and their conversion from and to floats.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Pow, ToPrimitive};

use crate::real::interval::Interval;

pub(crate) type Rational = num_rational::BigRational;

pub(crate) fn integer(value: impl Into<BigInt>) -> Rational {
    Rational::from_integer(value.into())
}

/// The number that a float literal such as `-1.25e-3` spells, unless it is far smaller than any float.
pub(crate) fn parse(literal: &str) -> Option<Rational> {
    let (digits, exponent) = literal.split_once(['e', 'E']).unwrap_or((literal, "0"));
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let exponent = exponent.parse::<i64>().ok().filter(|exponent| exponent.abs() < 1000)? - fraction.len() as i64;
    let digits = [whole, fraction].concat();
    if let (Ok(digits), Ok(places @ 0..=38)) = (digits.parse::<i64>(), u32::try_from(-exponent)) {
        // A common divisor is far quicker to find in machine words.
        let (digits, power) = (i128::from(digits), 10_i128.pow(places));
        let common = digits.gcd(&power);
        return Some(Rational::new_raw((digits / common).into(), (power / common).into()));
    }
    let digits: BigInt = digits.parse().ok()?;
    let power = BigInt::from(10).pow(exponent.unsigned_abs());
    Some(if exponent < 0 { Rational::new(digits, power) } else { integer(digits * power) })
}

/// The decimal that `value` stands for: the shortest that rounds to it. Infinity stands for the first power of two
/// beyond the floats, and NaN for nothing.
pub(crate) fn decimal(value: f64) -> Option<Rational> {
    match value {
        _ if value.is_infinite() => Some(integer(BigInt::from(value.signum() as i8) << f64::MAX_EXP)),
        _ if value.fract() == 0.0 && value.abs() < 1e15 => Some(integer(value as i64)),
        _ => parse(&format!("{value:e}")),
    }
}

/// How many bits it takes to write `value`.
pub(crate) fn size(value: &Rational) -> u64 {
    value.numer().bits() + value.denom().bits()
}

pub(crate) fn nearest(value: &Rational) -> f64 {
    value.to_f64().expect("a denominator is not zero")
}

/// The greatest float whose [`decimal`] is at most `value`, and the least whose decimal is at least that.
pub(crate) fn rounded(value: &Rational) -> (f64, f64) {
    let float = nearest(value);
    match decimal(float).as_ref().cmp(&Some(value)) {
        Ordering::Less => (float, float.next_up()),
        Ordering::Equal => (float, float),
        Ordering::Greater => (float.next_down(), float),
    }
}

/// The least float that is at least `value`.
pub(crate) fn rounded_up(value: &Rational) -> f64 {
    let float = nearest(value);
    if Rational::from_float(float).is_some_and(|float| float < *value) { float.next_up() } else { float }
}

/// Encloses `value`, with the nearest float in the middle.
pub(crate) fn enclosure(value: &Rational) -> Interval {
    let float = nearest(value);
    if Rational::from_float(float).as_ref() == Some(value) { Interval::point(float) } else { Interval::around(float) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn ratio(numerator: i128, denominator: i128) -> Rational {
        Rational::new(numerator.into(), denominator.into())
    }

    #[test]
    fn a_float_is_the_decimal_that_it_was_written_as() {
        assert_eq!(decimal(19.99), Some(ratio(1999, 100)));
        assert_eq!(decimal(-2.5e-7), Some(ratio(-25, 100_000_000)));
        assert_eq!(decimal(1e23), Some(integer(10_i128.pow(23))));
        assert_eq!(decimal(1.0 / 3.0), Some(ratio(3_333_333_333_333_333, 10_i128.pow(16))));
        assert!(decimal(f64::NEG_INFINITY) < decimal(f64::MIN) && decimal(f64::NAN).is_none());
        assert_eq!(parse("1.000000000000000001"), Some(ratio(10_i128.pow(18) + 1, 10_i128.pow(18))));
    }

    #[test]
    fn only_what_no_float_stands_for_is_rounded() {
        assert_eq!(rounded(&ratio(1999, 100)), (19.99, 19.99));
        assert_eq!(rounded(&ratio(1, 3)), (1.0 / 3.0, (1.0_f64 / 3.0).next_up()));
        assert_eq!(rounded(&ratio(-1, 3)), ((-1.0_f64 / 3.0).next_down(), -1.0 / 3.0));
        assert_eq!(rounded(&(decimal(1e308).unwrap() * integer(10))), (f64::INFINITY, f64::INFINITY));
        assert_eq!((enclosure(&ratio(1, 10)).mid(), enclosure(&ratio(1, 4)).width()), (0.1, 0.0));
    }
}
