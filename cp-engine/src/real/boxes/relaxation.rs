//! Bounds the cost by a linear program, whose error falls with the square of the width of the box.
//!
//! Its multipliers add the constraints to the objective. The mean value form of that sum, in interval arithmetic, gives
//! a safe bound, and narrows the variables to where the cost can be low enough.

use cp_simplex::{Column, Limits, Simplex, Status};

use super::Empty;
use super::linear::Linear;
use super::region::Space;
use crate::real::functions::Row;
use crate::real::interval::Interval;

/// The program's columns run from minus this to this across the box, which makes its tolerance a billionth of the box.
const REACH: f64 = 128.0;

/// A row of the program: `|terms · x + middle| <= error` for an equation, and else only the upper side.
struct Band {
    terms: Vec<(usize, f64)>,
    middle: f64,
    error: f64,
    /// What the constraint is multiplied by, so that its largest number is 1.
    scale: f64,
}

impl Band {
    /// `x` is the offset from the middle of `bounds`, as a share of the radius. There is none if a number overflows.
    fn new(row: &Row, value: Interval, centre: &[Interval], bounds: &[Interval]) -> Option<Band> {
        let (mut terms, mut middle, mut error) = (Vec::new(), value.mid(), value.width() / 2.0);
        for &(real, slope) in &row.slopes {
            let radius = bounds[real].width() / 2.0;
            terms.push((real, slope.mid() * radius));
            middle += slope.mid() * (bounds[real].mid() - centre[real].lo());
            error += slope.width() / 2.0 * radius;
        }
        let scale = terms.iter().map(|term| term.1.abs()).fold(error, f64::max).max(1e-300).recip();
        terms.iter_mut().for_each(|term| term.1 *= scale);
        let (middle, error) = (middle * scale, error * scale);
        let is_finite = terms.iter().map(|term| term.1).chain([middle, error]).all(f64::is_finite);
        is_finite.then_some(Band { terms, middle, error, scale })
    }
}

/// A real in the program. One that costs nothing is the difference of two columns, so that it stays in the middle of
/// the box, where the planes are the truest, until a row needs it to move.
struct Offset {
    up: Column,
    down: Option<Column>,
}

impl Offset {
    fn new(program: &mut Simplex, cost: f64) -> Offset {
        let up = program.add_column(cost, if cost == 0.0 { 0.0 } else { -REACH }, REACH);
        Offset { up, down: (cost == 0.0).then(|| program.add_column(0.0, 0.0, REACH)) }
    }

    fn terms(&self, factor: f64) -> impl Iterator<Item = (Column, f64)> {
        std::iter::once((self.up, factor)).chain(self.down.map(|down| (down, -factor)))
    }

    /// Its value, as a share of the radius of the box.
    fn share(&self, program: &Simplex) -> f64 {
        self.terms(REACH.recip()).map(|(column, factor)| factor * program.value(column)).sum()
    }
}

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
        let band = |index: usize| Band::new(&linear.rows[index], linear.values[index], &linear.centre, bounds);
        let objective = linear.rows.iter().position(|row| self.is_objective(row));
        let (mut costs, mut cost_scale) = (vec![0.0; reals], 1.0);
        if let Some(Band { terms, scale, .. }) = objective.and_then(band) {
            terms.into_iter().for_each(|(real, cost)| costs[real] = cost);
            cost_scale = scale;
        }
        let mut program = Simplex::new();
        let offsets: Vec<Offset> = costs.into_iter().map(|cost| Offset::new(&mut program, cost)).collect();
        // For each row of the program, its row of `linear` and what turns its dual into a multiplier.
        let mut sources = Vec::new();
        for index in (0..linear.rows.len()).filter(|index| Some(*index) != objective) {
            let Some(Band { terms, middle, error, scale }) = band(index) else { continue };
            let lower = if linear.rows[index].is_equation { -middle - error } else { f64::NEG_INFINITY };
            let terms = terms.into_iter().flat_map(|(real, factor)| offsets[real].terms(factor));
            sources.push((program.add_row(terms, lower * REACH, (error - middle) * REACH), index, -scale / cost_scale));
        }

        let status = program.solve(Limits::NONE);
        self.system.work += program.work();
        let mut multipliers = vec![0.0; linear.rows.len()];
        match status {
            Status::Optimal => {
                sources.into_iter().for_each(|(row, index, factor)| multipliers[index] = program.dual(row) * factor);
                objective.into_iter().for_each(|index| multipliers[index] = 1.0);
                Some((multipliers, Some(self.point_at(offsets.iter().map(|own| own.share(&program)), bounds))))
            }
            Status::Infeasible => {
                for &(row, multiplier) in program.ray() {
                    let (_, index, factor) = sources[row.index()];
                    multipliers[index] = multiplier * factor;
                }
                Some((multipliers, None))
            }
            _ => None,
        }
    }

    /// The allowed point nearest to these shares of the radius from the middle of `bounds`.
    fn point_at(&self, shares: impl Iterator<Item = f64>, bounds: &[Interval]) -> Vec<Interval> {
        let mut point = self.middle(bounds);
        for (real, share) in shares.enumerate().filter(|share| share.1 != 0.0) {
            let x = bounds[real].meet(self.allowed(real)).non_empty().unwrap_or(point[real]);
            let moved = (bounds[real].mid() + share * (bounds[real].width() / 2.0)).clamp(x.lo(), x.hi());
            point[real] = Interval::point(moved).non_empty().unwrap_or(point[real]);
        }
        point
    }
}
