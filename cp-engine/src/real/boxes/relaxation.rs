//! Bounds the cost by a linear program, whose error falls with the square of the width of the box.
//!
//! Its multipliers add the constraints to the objective. The mean value form of that sum, in interval arithmetic, gives
//! a safe bound, and narrows the variables to where the cost can be low enough.

use super::Empty;
use super::linear::Linear;
use super::region::Space;
use super::simplex::{self, Band};
use crate::real::functions::Row;
use crate::real::interval::Interval;

impl Space {
    /// Narrows `bounds`, and gives the point of them that looks the best, if the program has one.
    pub fn relax(&mut self, bounds: &mut [Interval]) -> Result<Option<Vec<Interval>>, Empty> {
        let linear = self.linearise(bounds);
        let Some((multipliers, point)) = self.solve(&linear, bounds) else { return Ok(None) };
        let reals = self.system.reals;
        let (mut slopes, mut total, mut limit) = (vec![Interval::ZERO; reals], Interval::ZERO, Interval::ZERO);
        for ((row, value), multiplier) in linear.rows.iter().zip(&linear.values).zip(multipliers) {
            let multiplier = if row.is_equation { multiplier } else { multiplier.max(0.0) };
            let Some(multiplier) = Interval::point(multiplier).non_empty().filter(|x| *x != Interval::ZERO) else {
                continue;
            };
            row.slopes.iter().for_each(|&(real, slope)| slopes[real] = slopes[real] + multiplier * slope);
            total = total + multiplier * *value;
            if self.is_objective(row) {
                limit = bounds[reals];
            }
        }
        let terms: Vec<Interval> = (0..reals).map(|real| slopes[real] * (bounds[real] - linear.centre[real])).collect();
        let least = Interval::at_least(terms.iter().fold(total, |total, term| total + *term).lo());
        let limit = limit.meet(least).non_empty().ok_or(Empty)?;
        if point.is_some() && linear.rows.iter().any(|row| self.is_objective(row)) {
            bounds[reals] = limit;
        }
        for (real, term) in terms.into_iter().enumerate().filter(|term| term.1.is_bounded() && term.1 != Interval::ZERO)
        {
            let allowed = Interval::at_most((limit - least + Interval::point(term.lo())).hi());
            let offsets = (bounds[real] - linear.centre[real]).with_product(slopes[real], allowed);
            bounds[real] = bounds[real].meet(linear.centre[real] + offsets).non_empty().ok_or(Empty)?;
        }
        Ok(point)
    }

    /// The point within `reach` that looks the best to first order from its middle.
    pub fn descend(&mut self, reach: &[Interval], from: &[Interval]) -> Option<Vec<Interval>> {
        let linear = self.linearise(from);
        self.solve(&linear, reach)?.1
    }

    fn is_objective(&self, row: &Row) -> bool {
        Some(row.constraint) == self.system.objective
    }

    fn linearise(&mut self, bounds: &[Interval]) -> Linear {
        let constraints = self.system.in_force();
        Linear::new(&mut self.system, &constraints, bounds)
    }

    /// A multiplier for each row, and the best point. The objective's multiplier is 1 if there is a point, and else 0.
    fn solve(&mut self, linear: &Linear, bounds: &[Interval]) -> Option<(Vec<f64>, Option<Vec<Interval>>)> {
        let reals = self.system.reals;
        if linear.rows.is_empty() || linear.rows.len() * reals > self.system.params.real_tableau_cells {
            return None;
        }
        let (mut point, radius) = (self.middle(bounds), |real: usize| bounds[real].width() / 2.0);
        let (mut costs, mut cost_scale, mut bands, mut scales) = (vec![0.0; reals], 1.0, Vec::new(), Vec::new());
        for (row, value) in linear.rows.iter().zip(&linear.values) {
            let (mut terms, mut middle, mut error) = (vec![0.0; reals], value.mid(), value.width() / 2.0);
            for &(real, slope) in &row.slopes {
                terms[real] = slope.mid() * radius(real);
                middle += slope.mid() * (bounds[real].mid() - linear.centre[real].lo());
                error += slope.width() / 2.0 * radius(real);
            }
            let scale = terms.iter().map(|term| term.abs()).fold(error, f64::max).max(1e-300).recip();
            terms.iter_mut().for_each(|term| *term *= scale);
            scales.push(scale);
            if self.is_objective(row) {
                (costs, cost_scale) = (terms, scale);
            } else {
                let lo = if row.is_equation { (-middle - error) * scale } else { f64::NEG_INFINITY };
                bands.push(Band { terms, lo, hi: (error - middle) * scale });
            }
        }
        let answer = simplex::minimize(costs, bands, &mut self.system.work);
        let mut multipliers: Vec<f64> =
            answer.multipliers.iter().zip(scales).map(|(m, scale)| m * scale / cost_scale).collect();
        // The objective is the last row, if it is one.
        multipliers.push(answer.point.is_some().into());
        let point = answer.point.map(|shares| {
            for (real, share) in shares.into_iter().enumerate().filter(|share| share.1 != 0.0) {
                let x = bounds[real].meet(self.allowed(real)).non_empty().unwrap_or(point[real]);
                let moved = (bounds[real].mid() + share * radius(real)).clamp(x.lo(), x.hi());
                point[real] = Interval::point(moved).non_empty().unwrap_or(point[real]);
            }
            point
        });
        Some((multipliers, point))
    }
}
