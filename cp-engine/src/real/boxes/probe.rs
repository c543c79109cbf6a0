//! Looks for a solution near a point, by Newton's method in floating point, and then tries to prove it.

use super::Found;
use super::elimination::Elimination;
use super::region::Space;
use crate::real::Certainty;
use crate::real::functions::Row;
use crate::real::interval::Interval;

/// An inequality is aimed at this far inside, relative to the size of its terms, so that rounding cannot undo it.
const MARGIN: f64 = 1e-12;

impl Space {
    /// The values that a point may take for `real`.
    pub fn allowed(&self, real: usize) -> Interval {
        self.domains[real].inner.non_empty().unwrap_or(self.domains[real].outer)
    }

    /// `bounds`, with each real at a point in the middle.
    pub fn middle(&self, bounds: &[Interval]) -> Vec<Interval> {
        let mut point = bounds.to_vec();
        for (real, x) in point[..self.domains.len()].iter_mut().enumerate() {
            let middle = if x.is_bounded() { x.mid() } else { x.simplest() };
            *x = Interval::point(middle.clamp(self.allowed(real).lo(), self.allowed(real).hi()));
        }
        point
    }

    /// How freely each real can move from `point`: not at all in a domain of one value, and hardly at the edge of
    /// another.
    fn freedom(&self, point: &[Interval], bounds: &[Interval]) -> Vec<f64> {
        let of = |real: usize| {
            let (x, allowed) = (point[real].lo(), self.allowed(real));
            let room =
                (x - allowed.lo()).min(allowed.hi() - x).min(bounds[real].width().min(1e20) + 1e-9 * x.abs() + 1e-12);
            if allowed.is_point() { 0.0 } else { room.max(1e-30) }
        };
        (0..self.domains.len()).map(of).collect()
    }

    /// A solution near `point`. The widths of `bounds` say which variables should move.
    pub fn probe(&mut self, mut point: Vec<Interval>, bounds: &[Interval]) -> Option<Found> {
        self.project(&mut point, bounds);
        let mut near = point.clone();
        for &real in &self.system.unknowns {
            let radius = (1e-10 * point[real].magnitude().max(1.0)).min(self.domains[real].precision / 4.0);
            near[real] = (point[real] + Interval::new(-radius, radius)).meet(self.domains[real].outer);
        }
        let proved = |bounds| Some(Found::new(bounds, Certainty::Proved));
        if self.system.verdict(&near, |_| true) == Some(false) {
            return None;
        }
        if let Some(exact) = self.exact_solution(&near).or_else(|| self.exact_solution(&point)) {
            return proved(exact);
        }
        let freedom = self.freedom(&point, bounds);
        if let Some(root) = self.prove_root(&point, |real| freedom[real]) {
            match self.accepts(&root) {
                Some(true) => return proved(root.bounds),
                Some(false) => return None,
                None => {}
            }
        }
        near[self.system.reals] = Interval::ENTIRE;
        self.system.propagate(&mut near, None, 0.1)?;
        Some(Found::new(near, self.undecided()))
    }

    /// Moves `point` onto the equations, and inside each inequality that it meets on the way.
    fn project(&mut self, point: &mut [Interval], bounds: &[Interval]) {
        let mut constraints = self.system.active.clone();
        constraints.sort_by_key(|index| !self.system.constraints[*index].is_equation());
        let has_equations = self.system.has_equations();
        let (mut was_met, mut last_error) = (vec![false; self.system.constraints.len()], f64::INFINITY);
        for step in 0..self.system.params.real_projection_steps {
            let (mut rows, mut error) = (Vec::<(Row, f64)>::new(), 0.0);
            for row in constraints.iter().filter_map(|index| self.system.row(*index, point)) {
                let size: f64 =
                    row.slopes.iter().map(|(real, slope)| slope.magnitude() * point[*real].magnitude()).sum();
                let margin = MARGIN * size + 4.0 * row.range.width() + 1e-200;
                let excess = row.range.mid() + if row.is_equation { 0.0 } else { margin };
                let is_off = match row.is_equation {
                    true => excess.abs() > margin / 16.0,
                    false => row.range.hi() > if has_equations { -margin / 2.0 } else { -f64::MIN_POSITIVE },
                };
                error += if is_off { excess.abs() } else { 0.0 };
                was_met[row.constraint] |= is_off || row.is_equation;
                rows.extend(was_met[row.constraint].then_some((row, excess)));
            }
            if error == 0.0 || (step > 3 && error > 0.9 * last_error) {
                return;
            }
            last_error = error;
            // If there are more rows than variables, the inequalities that hold are the ones to let go.
            rows.sort_by_key(|(row, excess)| !row.is_equation && *excess <= 0.0);
            let (rows, excess): (Vec<Row>, Vec<f64>) = rows.into_iter().unzip();
            let freedom = self.freedom(point, bounds);
            let Some(elimination) = Elimination::new(&mut self.system, &rows, |real| freedom[real]) else { return };
            for (real, distance) in elimination.step(&excess) {
                let moved = (point[real].lo() + distance).clamp(self.allowed(real).lo(), self.allowed(real).hi());
                point[real] = Interval::point(moved).non_empty().unwrap_or(point[real]);
            }
        }
    }
}
