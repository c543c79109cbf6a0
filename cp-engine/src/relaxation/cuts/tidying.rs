//! The last steps of every cut: it is made as strong as its bounds allow, and fit for a simplex in floats.

use super::inequality::{Inequality, Side, add_product, float, width};
use super::{Extent, Point, Row, TOLERANCE};
use crate::arithmetic::gcd;

/// No coefficient of a cut is larger.
pub(super) const MAX_COEFFICIENT: i128 = 1 << 24;

/// A coefficient is tiny if the largest is this many times as large.
const TINY_RATIO: i128 = 1 << 20;

/// The least distance between a cut and the point.
const MIN_EFFICACY: f64 = 1e-6;

/// A row that the inequality and the extents imply, if it cuts the point off.
pub(super) fn tidy(mut cut: Inequality, point: &Point) -> Option<Row> {
    cut.merge()?;
    remove_fixed(&mut cut, point.extents)?;
    strengthen(&mut cut, point.extents)?;
    if largest(&cut) > TINY_RATIO {
        drop_tiny(&mut cut, point)?;
        divide_by_gcd(&mut cut, point.extents);
        shrink(&mut cut, point)?;
        strengthen(&mut cut, point.extents)?;
    }
    let upper = i64::try_from(cut.upper).ok().filter(|&upper| upper != i64::MIN)?;
    let terms = cut.terms.iter().map(|&(column, coefficient)| Some((column, i64::try_from(coefficient).ok()?)));
    let row = Row { terms: terms.collect::<Option<_>>()?, lower: None, upper: Some(upper) };
    let is_violated = row.violation(point.values) > TOLERANCE.max(MIN_EFFICACY * row.norm());
    (is_violated && !row.terms.is_empty()).then_some(row)
}

fn largest(cut: &Inequality) -> i128 {
    cut.terms.iter().map(|term| term.1.abs()).max().unwrap_or(0)
}

fn remove_fixed(cut: &mut Inequality, extents: &[Extent]) -> Option<()> {
    for (column, coefficient) in &mut cut.terms {
        let extent = extents[column.index()];
        if width(extent) == Some(0) {
            cut.upper = add_product(cut.upper, -*coefficient, Side::Lower.of(extent)?)?;
            *coefficient = 0;
        }
    }
    cut.terms.retain(|term| term.1 != 0);
    Some(())
}

/// Gives `None` also if the bounds alone imply the cut.
fn strengthen(cut: &mut Inequality, extents: &[Extent]) -> Option<()> {
    divide_by_gcd(cut, extents);
    let Some(greatest) = cut.greatest_activity(extents) else { return Some(()) };
    let excess = Some(greatest - cut.upper).filter(|&excess| excess > 0)?;
    // One step of an integer away from its worst bound need do no more than make up the excess.
    let mut has_changed = false;
    for (column, coefficient) in &mut cut.terms {
        let extent = extents[column.index()];
        if extent.is_integral && coefficient.abs() > excess {
            let tightened = excess * coefficient.signum();
            cut.upper = add_product(cut.upper, tightened - *coefficient, Side::least(-tightened).of(extent)?)?;
            *coefficient = tightened;
            has_changed = true;
        }
    }
    if has_changed {
        divide_by_gcd(cut, extents);
    }
    Some(())
}

/// The bound is rounded down if all the columns are integral. The terms must be merged.
pub(super) fn divide_by_gcd(cut: &mut Inequality, extents: &[Extent]) {
    let mut divisor = if cut.is_integral(extents) { 0 } else { cut.upper };
    for term in &cut.terms {
        divisor = gcd(term.1, divisor);
        if divisor == 1 {
            return;
        }
    }
    if divisor > 1 {
        cut.terms.iter_mut().for_each(|term| term.1 /= divisor);
        cut.upper = cut.upper.div_euclid(divisor);
    }
}

/// The bound at which a term is least, and how much greater the term is at the point.
fn relaxed(coefficient: i128, extent: Extent, value: f64) -> Option<(i128, f64)> {
    if coefficient == 0 {
        return Some((0, 0.0));
    }
    let bound = Side::least(coefficient).of(extent)?;
    Some((bound, float(coefficient) * (value - float(bound))))
}

fn drop_tiny(cut: &mut Inequality, point: &Point) -> Option<()> {
    let (tiny, affordable) = (largest(cut) / TINY_RATIO, point.params.cut_tiny_loss * cut.violation(point.values));
    for (column, coefficient) in &mut cut.terms {
        if coefficient.abs() <= tiny
            && let Some((bound, loss)) = relaxed(*coefficient, point.extent(*column), point.value(*column))
            && loss <= affordable
        {
            cut.upper = add_product(cut.upper, -*coefficient, bound)?;
            *coefficient = 0;
        }
    }
    cut.terms.retain(|term| term.1 != 0);
    Some(())
}

/// Divides the cut down to [`MAX_COEFFICIENT`]. Each coefficient is rounded the way that loses less at the point, and a
/// bound of its column pays for the remainder.
fn shrink(cut: &mut Inequality, point: &Point) -> Option<()> {
    let largest = largest(cut);
    if largest <= MAX_COEFFICIENT {
        return Some(());
    }
    let divisor = (largest - 1) / MAX_COEFFICIENT + 1;
    for (column, coefficient) in &mut cut.terms {
        let (extent, value) = (point.extent(*column), point.value(*column));
        let above = coefficient.rem_euclid(divisor);
        let remainders = [Some(above), (above != 0).then_some(above - divisor)].into_iter().flatten();
        let choices = remainders.filter_map(|remainder| Some((remainder, relaxed(remainder, extent, value)?)));
        let (remainder, (bound, _)) = choices.min_by(|(_, a), (_, b)| a.1.total_cmp(&b.1))?;
        cut.upper = add_product(cut.upper, -remainder, bound)?;
        *coefficient = (*coefficient - remainder) / divisor;
    }
    cut.terms.retain(|term| term.1 != 0);
    let rounding = if cut.is_integral(point.extents) { 0 } else { divisor - 1 };
    cut.upper = (cut.upper + rounding).div_euclid(divisor);
    Some(())
}
