//! Gomory's mixed-integer cuts: the rounding of a row of the tableau by the coefficient of its basic column.
//!
//! The multipliers are made integers and the rows are added exactly. An error in them leaves small coefficients on the
//! other basic columns, which weakens the cut a little, as rounding is continuous in the coefficients.

use super::aggregation::{Aggregate, Slack};
use super::inequality::float;
use super::rounding::Base;
use super::{Cuts, EXACT_WORK, Family, Point, Structure, is_fractional};
use crate::relaxation::fractions::common_denominator;

/// A multiplier is noise if its row weighs less than this share of the heaviest.
const NOISE: f64 = 1e-11;

/// The relative error within which a multiplier is taken for a fraction.
const FRACTION_ERROR: f64 = 1e-11;

/// Without a common denominator, the heaviest row is scaled to about this norm.
const SCALED_NORM: f64 = (1u64 << 52) as f64;

/// Separates one row of the tableau, given as a multiplier for the terms of each of some rows of the point. Its scale
/// and sign do not matter.
pub(crate) fn gomory(point: &Point, structure: &Structure, multipliers: &[(usize, f64)], cuts: &mut Cuts) {
    if cuts.is_exhausted() {
        return;
    }
    let Some(aggregate) = aggregate(point, multipliers, cuts) else { return };
    // The columns outside the basis are at simple bounds. Variable bounds help where a column has none.
    for structure in [None, Some(structure)] {
        if let Some(base) = Base::new(point, structure, &aggregate, cuts) {
            let cut = divisor(&base, point.params.gomory_least_fraction).and_then(|divisor| base.round(point, divisor));
            cuts.offer(point, Family::Gomory, cut);
            return;
        }
    }
}

fn aggregate(point: &Point, multipliers: &[(usize, f64)], cuts: &mut Cuts) -> Option<Aggregate> {
    let weights: Vec<f64> = multipliers.iter().map(|&(row, it)| it.abs() * point.rows[row].norm()).collect();
    let heaviest = weights.iter().copied().fold(0.0, f64::max);
    let kept = multipliers.iter().zip(weights).filter(|(_, weight)| *weight > NOISE * heaviest);
    let kept: Vec<(usize, f64)> = kept.map(|(&multiplier, _)| multiplier).collect();
    let unit = kept.iter().map(|it| it.1.abs()).fold(0.0, f64::max);
    let shares = kept.iter().map(|it| it.1.abs() / unit);
    let common = common_denominator(shares, |share| FRACTION_ERROR * share, point.params.gomory_denominator as f64);
    let scale = common.map_or(SCALED_NORM / heaviest, |common| common / unit);

    let mut aggregate = Aggregate::default();
    for (row, multiplier) in kept {
        cuts.spend(10 + 3 * EXACT_WORK * point.rows[row].terms.len());
        // The cast saturates, and any integer will do.
        let multiplier = (multiplier * scale).round() as i64;
        if multiplier != 0 {
            aggregate.add(point, multiplier.into(), Slack::nearest(point, row)?)?;
        }
    }
    aggregate.sum.merge().map(|()| aggregate)
}

/// The coefficient of the basic column or slack: the largest of any fractional integer, as the others are noise.
/// It must leave the constant at `least` so far from whole.
fn divisor(base: &Base, least: f64) -> Option<i128> {
    // Far from its bound, a term's value is too coarse to show a fraction.
    let is_candidate = |value: f64| is_fractional(value) || value > 1.0 / f64::EPSILON.sqrt();
    let candidates = base.terms.iter().filter(|term| term.is_integral && is_candidate(term.value));
    let divisor = candidates.map(|term| term.coefficient.abs()).max()?;
    let fraction = float(base.constant.rem_euclid(divisor)) / float(divisor);
    (least..=1.0 - least).contains(&fraction).then_some(divisor)
}
