//! The polytope hull of a linear relaxation.

use microlp::{ComparisonOp, OptimizationDirection, Problem};

use crate::real::boxes::{Contractor, Empty, Region};
use crate::real::interval::Interval;

/// A multiplier this large shows that the polytope is empty, and keeps the dual program bounded.
const MAX_MULTIPLIER: f64 = 1e6;

/// X-Newton (Araya, Trombettoni and Neveu, 2012). It bounds each constraint by planes from two opposite corners of the
/// box, and each variable by a linear program on those. It pays on systems that are nearly linear and tightly coupled.
///
/// The programs are solved in floating point. Only their multipliers are used, to add up the planes in interval
/// arithmetic (Neumaier and Shcherbina, 2004), so no solution is lost.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct XNewton {
    calls: u64,
}

/// `terms · x + constant <= 0`, where `x` is measured from the centre of the box.
struct Plane {
    terms: Vec<(usize, f64)>,
    constant: f64,
}

impl XNewton {
    /// The contractor.
    pub fn new() -> XNewton {
        XNewton::default()
    }

    fn planes(&mut self, region: &mut Region, centre: &[Interval]) -> Vec<Plane> {
        self.calls += 1;
        let pattern = self.calls.wrapping_mul(0x9e37_79b9_7f4a_7c15);
        let (system, bounds, mut planes) = (&mut region.space.system, &region.bounds, Vec::new());
        let rows: Vec<_> = system.active.clone().into_iter().filter_map(|index| system.row(index, bounds)).collect();
        for side in [0, 1] {
            let is_upper = |real: usize| (pattern >> (63 - real % 64)) & 1 == side;
            let mut corner = bounds.clone();
            for &real in &system.unknowns {
                corner[real] = Interval::point(if is_upper(real) { bounds[real].hi() } else { bounds[real].lo() });
            }
            for row in &rows {
                let Some(value) = system.value(row.constraint, &corner) else { continue };
                for sign in [Interval::ONE, -Interval::ONE].into_iter().take(1 + usize::from(row.is_equation)) {
                    let least = |slope: Interval, real: usize| if is_upper(real) { slope.hi() } else { slope.lo() };
                    let terms: Vec<_> =
                        row.slopes.iter().map(|&(real, slope)| (real, least(sign * slope, real))).collect();
                    let shifts = terms.iter().map(|&(real, a)| Interval::point(a) * (centre[real] - corner[real]));
                    let constant = shifts.fold(sign * value, |total, shift| total + shift).lo();
                    planes.extend(constant.is_finite().then_some(Plane { terms, constant }));
                }
            }
        }
        planes
    }
}

/// The multipliers of `planes` that best bound `sign` times the variable `real` from below: the dual program's
/// solution.
fn multipliers(planes: &[Plane], offsets: &[Interval], real: usize, sign: f64) -> Option<Vec<f64>> {
    let (mut dual, size) = (Problem::new(OptimizationDirection::Maximize), |real: usize| offsets[real].magnitude());
    let (mut columns, mut weights) = (vec![Vec::new(); offsets.len()], Vec::new());
    for Plane { terms, constant } in planes {
        let scale = terms.iter().map(|&(real, a)| a.abs() * size(real)).fold(constant.abs(), f64::max);
        let weight = scale.is_normal().then(|| dual.add_var(constant / scale, (0.0, MAX_MULTIPLIER)))?;
        terms.iter().for_each(|&(real, a)| columns[real].push((weight, a * size(real) / scale)));
        weights.push((weight, size(real) / scale));
    }
    for (other, mut column) in columns.into_iter().enumerate().filter(|column| size(column.0) > 0.0) {
        column.push((dual.add_var(offsets[other].lo() / size(other), (0.0, f64::INFINITY)), -1.0));
        column.push((dual.add_var(-offsets[other].hi() / size(other), (0.0, f64::INFINITY)), 1.0));
        dual.add_constraint(&column, ComparisonOp::Eq, if other == real { -sign } else { 0.0 });
    }
    let solution = dual.solve().ok()?.into_solution().ok()?;
    let found: Vec<f64> =
        weights.into_iter().map(|(weight, unit)| solution.var_value(weight).max(0.0) * unit).collect();
    found.iter().all(|multiplier| multiplier.is_finite()).then_some(found)
}

/// A lower bound of `sign` times the variable `real`, for any multipliers that are not negative.
fn safe_bound(planes: &[Plane], multipliers: &[f64], offsets: &[Interval], real: usize, sign: f64) -> f64 {
    let (mut slopes, mut total) = (vec![Interval::ZERO; offsets.len()], Interval::ZERO);
    slopes[real] = Interval::point(sign);
    for (plane, multiplier) in planes.iter().zip(multipliers.iter().copied().map(Interval::point)) {
        plane.terms.iter().for_each(|&(real, a)| slopes[real] = slopes[real] + multiplier * Interval::point(a));
        total = total + multiplier * Interval::point(plane.constant);
    }
    slopes.iter().zip(offsets).fold(total, |total, (slope, offset)| total + *slope * *offset).lo()
}

impl Contractor for XNewton {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        let unknowns = region.space.system.unknowns.clone();
        if !unknowns.iter().all(|real| region.bounds[*real].width().is_finite()) {
            return Ok(());
        }
        let centre: Vec<Interval> = region.bounds.iter().map(|x| Interval::point(x.mid())).collect();
        let mut offsets = vec![Interval::ZERO; region.space.system.reals];
        unknowns.iter().for_each(|&real| offsets[real] = region.bounds[real] - centre[real]);
        let planes = self.planes(region, &centre);
        region.changed = None;
        for (real, sign) in unknowns.into_iter().flat_map(|real| [(real, 1.0), (real, -1.0)]) {
            region.space.system.work += 1000 + (planes.len() * offsets.len()) as u64;
            if offsets[real].width() <= region.space.domains[real].precision || region.is_stopped() {
                continue;
            }
            let Some(multipliers) = multipliers(&planes, &offsets, real, sign) else { continue };
            let allowed = Interval::at_least(safe_bound(&planes, &multipliers, &offsets, real, sign));
            offsets[real] = offsets[real].meet(Interval::point(sign) * allowed);
            region.bounds[real] = region.bounds[real].meet(centre[real] + offsets[real]).non_empty().ok_or(Empty)?;
        }
        Ok(())
    }
}
