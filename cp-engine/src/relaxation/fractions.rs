//! Recovers simple fractions from their floats.

/// A common denominator, of at most `limit`, of fractions that are each within `tolerance` of one of `numbers`.
pub(super) fn common_denominator(
    mut numbers: impl Iterator<Item = f64>,
    tolerance: impl Fn(f64) -> f64,
    limit: f64,
) -> Option<f64> {
    numbers.try_fold(1.0, |common, number| {
        Some(common * denominator(number * common, tolerance(number) * common, limit / common)?)
    })
}

/// The denominator of the first convergent of the continued fraction of `number` that is within `tolerance`.
fn denominator(number: f64, tolerance: f64, limit: f64) -> Option<f64> {
    let (mut previous, mut current, mut rest) = (0.0, 1.0, number);
    while current <= limit {
        let scaled = number * current;
        if (scaled - scaled.round()).abs() <= tolerance * current {
            return Some(current);
        }
        rest = (rest - rest.floor()).recip();
        (previous, current) = (current, rest.floor() * current + previous);
    }
    None
}
