//! Adds rows up in integers. Any multipliers give a valid inequality, so an error in them costs only strength.

use super::fractions::common_denominator;
use super::program::Objective;
use super::row::{Column, Extent, Row};

/// No sum of the sizes of terms goes beyond this, which leaves room for the rounding of this very estimate.
const MOST: f64 = (1_u128 << 121) as f64;

/// The greatest sum of the sizes of `terms` and `constant`. A column with no bound counts as 1, as it is never multiplied.
pub(super) fn magnitude(terms: &[(Column, i64)], constant: f64, extents: &[Extent]) -> f64 {
    let size = |&(column, coefficient): &(Column, i64)| {
        let Extent { lower, upper, .. } = extents[column.index()];
        let reach = [lower, upper].into_iter().flatten().map(i64::unsigned_abs).fold(1, u64::max);
        coefficient.unsigned_abs() as f64 * reach as f64
    };
    terms.iter().map(size).sum::<f64>() + constant.abs()
}

/// A row, its [`magnitude`], and its multiplier, which is positive for the lower side.
pub(super) type Weighted<'a> = (&'a Row, f64, f64);

/// How floats become integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Rounding {
    /// On the finest grid of a power of two that cannot overflow.
    Binary,
    /// To simple fractions. If that finds the true multipliers, the columns that should cancel do so exactly, which is
    /// what a very wide column needs.
    Fractions,
    /// To the grid, after shrinking them a little. That leaves each column a little of its cost, so one that has no upper
    /// bound does no harm if its cost is positive.
    Shrunk,
}

/// `sum of coefficients * columns + constant <= scale * cost`.
#[derive(Debug, Default)]
pub(super) struct ExactSum {
    /// By column.
    pub coefficients: Vec<i128>,
    pub constant: i128,
    pub scale: i128,
}

impl ExactSum {
    /// Makes it the objective, which has this magnitude, less the rows. It is `None` if the numbers are too large.
    pub fn add_up<'a>(
        &mut self,
        (objective, own_magnitude): (&Objective, f64),
        rows: impl Iterator<Item = Weighted<'a>> + Clone,
        rounding: Rounding,
    ) -> Option<()> {
        let rows = rows.filter(|row| row.2.is_finite());
        let total = own_magnitude + rows.clone().map(|(_, magnitude, factor)| magnitude * factor.abs()).sum::<f64>();
        let room = (MOST / total).min(MOST / 1e6);
        (room >= 1.0).then_some(())?;
        let (scale, fractions) = match rounding {
            Rounding::Binary | Rounding::Shrunk => (1 << (room as u128).ilog2(), Vec::new()),
            Rounding::Fractions => common_fractions(rows.clone().map(|row| row.2), room)?,
        };
        let unit = scale as f64 * if rounding == Rounding::Shrunk { 1.0 - 1e-9 } else { 1.0 };
        self.coefficients.fill(0);
        objective.terms.iter().for_each(|&(column, cost)| self.coefficients[column.index()] = scale * i128::from(cost));
        (self.constant, self.scale) = (scale * objective.constant, scale * objective.divisor);
        for (at, (row, _, factor)) in rows.enumerate() {
            let factor = fractions.get(at).copied().unwrap_or((factor * unit) as i128);
            let Some(side) = (if factor > 0 { row.lower } else { row.upper }) else { continue };
            self.constant += factor * i128::from(side);
            row.terms.iter().for_each(|&(column, a)| self.coefficients[column.index()] -= factor * i128::from(a));
        }
        Some(())
    }

    /// The least value of the left side, unless a column that it needs has no bound.
    pub fn least(&self, extents: &[Extent]) -> Option<i128> {
        let mut terms = self.coefficients.iter().zip(extents).filter(|term| *term.0 != 0);
        terms.try_fold(self.constant, |least, (&coefficient, extent)| {
            Some(least + coefficient * i128::from(if coefficient > 0 { extent.lower } else { extent.upper }?))
        })
    }
}

/// A common denominator of at most `room`, and the numerators, of simple fractions that are very near `numbers`.
fn common_fractions(numbers: impl Iterator<Item = f64> + Clone, room: f64) -> Option<(i128, Vec<i128>)> {
    let tolerance = 1e-11 * numbers.clone().map(f64::abs).fold(0.0, f64::max);
    let common = common_denominator(numbers.clone(), |_| tolerance, room.min(1e15))?;
    Some((common as i128, numbers.map(|number| (number * common).round() as i128).collect()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_are_recovered_from_their_floats() {
        let numbers = [1.0 / 3.0 + 1e-15, -2.0 / 7.0, 5.0, 1e-17];
        assert_eq!(common_fractions(numbers.into_iter(), 1e30), Some((21, vec![7, -6, 105, 0])));
        assert_eq!(common_fractions(numbers.into_iter(), 20.0), None);
    }
}
