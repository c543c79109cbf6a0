//! Gauss-Jordan elimination in floating point, and the interval Newton step that it preconditions.

use super::linear::Linear;
use crate::real::functions::{Row, System};
use crate::real::interval::Interval;

/// A pivot that is this much smaller than its row was is only what rounding left of zero.
const NOISE: f64 = 1e-14;

/// Combinations of rows, each of which has about 1 for its own variable and 0 for those of the others.
pub(super) struct Elimination {
    /// Each variable, with its combination. A row that depends on earlier ones gives none.
    pivots: Vec<(usize, Vec<f64>)>,
}

impl Elimination {
    /// Solves each row for the variable whose slope, times its `weight`, is the greatest.
    pub fn new(system: &mut System, rows: &[Row], weight: impl Fn(usize) -> f64) -> Option<Elimination> {
        let (reals, length) = (system.reals, system.reals + rows.len());
        if rows.is_empty() || rows.len() * length > system.params.real_elimination_cells {
            return None;
        }
        system.work += (rows.len().pow(2) * length / 4) as u64;
        let mut table = vec![vec![0.0; length]; rows.len()];
        for (at, (line, row)) in table.iter_mut().zip(rows).enumerate() {
            row.slopes.iter().for_each(|&(real, slope)| line[real] = slope.mid());
            line[reals + at] = 1.0;
        }
        let (mut weights, mut pivots) = ((0..reals).map(weight).collect::<Vec<_>>(), Vec::new());
        for (at, row) in rows.iter().enumerate() {
            let noise = NOISE * row.slopes.iter().map(|slope| slope.1.mid().abs()).fold(0.0, f64::max);
            let mut line = std::mem::take(&mut table[at]);
            let usable = (0..reals).filter(|&real| line[real].abs() > noise && weights[real] > 0.0);
            let score = |real: &usize| line[*real].abs() * weights[*real];
            let Some(real) = usable.max_by(|a, b| score(a).total_cmp(&score(b))) else { continue };
            // Later rows have not been added to this one yet.
            let (used, scale) = (reals + at + 1, line[real].recip());
            line[..used].iter_mut().for_each(|entry| *entry *= scale);
            for other in table.iter_mut().filter(|other| other.get(real).is_some_and(|entry| *entry != 0.0)) {
                let factor = other[real];
                other.iter_mut().zip(&line[..used]).for_each(|(entry, own)| *entry -= factor * own);
            }
            (table[at], weights[real]) = (line, 0.0);
            pivots.push((real, at));
        }
        Some(Elimination { pivots: pivots.into_iter().map(|(real, at)| (real, table[at].split_off(reals))).collect() })
    }

    pub fn variables(&self) -> impl ExactSizeIterator<Item = usize> {
        self.pivots.iter().map(|pivot| pivot.0)
    }

    /// How far each of its variables must move to take `excess` off each row, to first order.
    pub fn step<'a>(&'a self, excess: &'a [f64]) -> impl Iterator<Item = (usize, f64)> {
        self.pivots
            .iter()
            .map(move |(real, weights)| (*real, -weights.iter().zip(excess).map(|(w, e)| w * e).sum::<f64>()))
    }

    /// Narrows `bounds`, on which the equations have the form `linear`. It is `None` if they have no root there.
    pub fn narrow(&self, linear: &Linear, bounds: &mut [Interval]) -> Option<()> {
        self.sweep(linear, bounds, |x, centre, slope, rest| {
            x.meet(centre + (x - centre).with_product(slope, rest)).non_empty()
        })
    }

    /// Replaces `bounds` by their Newton image, and tells whether that is strictly inside them. If so, and each
    /// equation has a variable, there is exactly one root for each value of the other variables.
    pub fn image(&self, linear: &Linear, bounds: &mut [Interval]) -> Option<bool> {
        let mut is_inside = true;
        self.sweep(linear, bounds, |x, centre, slope, rest| {
            let image = Some(centre + rest / slope).filter(|image| image.is_bounded() && !slope.contains(0.0))?;
            is_inside &= x.lo() < image.lo() && image.hi() < x.hi();
            Some(image)
        })?;
        Some(is_inside)
    }

    /// One Gauss-Seidel sweep. For each variable `x`, `solve` is given `slope * (x - centre) == rest`.
    ///
    /// The products with the preconditioner are in floating point, as a middle and a radius that covers the usual bound
    /// on the error of a dot product (Rump, 1999).
    fn sweep(
        &self,
        linear: &Linear,
        bounds: &mut [Interval],
        mut solve: impl FnMut(Interval, Interval, Interval, Interval) -> Option<Interval>,
    ) -> Option<()> {
        // The values at the centre are one more column.
        let last = bounds.len();
        let error = (linear.rows.len() + last + 8) as f64 * f64::EPSILON;
        let rounded_up = |sum: f64| sum * (1.0 + error) + f64::MIN_POSITIVE;
        let ball = |(column, x): (usize, Interval)| {
            let middle = x.mid();
            (column, middle, rounded_up((x.hi() - middle).max(middle - x.lo()) + error * middle.abs()))
        };
        let balls =
            |(row, value): (&Row, &Interval)| row.slopes.iter().copied().chain([(last, *value)]).map(ball).collect();
        let rows: Vec<Vec<(usize, f64, f64)>> = linear.rows.iter().zip(&linear.values).map(balls).collect();
        let mut reach = vec![0.0; last];
        for &(real, _) in linear.rows.iter().flat_map(|row| &row.slopes) {
            reach[real] = (bounds[real] - linear.centre[real]).magnitude();
        }
        let mut combined = vec![(0.0, 0.0); last + 1];
        for &(real, ref weights) in &self.pivots {
            combined.fill((0.0, 0.0));
            for (weight, row) in weights.iter().zip(&rows).filter(|pair| *pair.0 != 0.0) {
                for &(column, middle, radius) in row {
                    combined[column].0 += weight * middle;
                    combined[column].1 += weight.abs() * radius;
                }
            }
            reach[real] = 0.0;
            let others = combined.iter().zip(&reach).map(|(own, reach)| (own.0.abs() + rounded_up(own.1)) * reach);
            let others = rounded_up(others.sum());
            let enclosure = |(middle, radius): (f64, f64)| {
                let enclosure = Interval::point(middle) + Interval::new(-rounded_up(radius), rounded_up(radius));
                enclosure.non_empty().unwrap_or(Interval::ENTIRE)
            };
            let rest = enclosure((0.0, others)) - enclosure(combined[last]);
            bounds[real] = solve(bounds[real], linear.centre[real], enclosure(combined[real]), rest)?;
            reach[real] = (bounds[real] - linear.centre[real]).magnitude();
        }
        Some(())
    }
}
