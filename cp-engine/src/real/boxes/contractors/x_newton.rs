//! The polytope hull of a linear relaxation.

use cp_simplex::{Column, Limits, Row, Simplex, Status};

use crate::real::boxes::{Contractor, Empty, Region};
use crate::real::interval::Interval;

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

/// The linear program of some planes. Its columns are the offsets as shares of their first size, and its rows have a
/// like scale, so that its tolerances shrink with the box.
struct Polytope {
    planes: Vec<Plane>,
    program: Simplex,
    sizes: Vec<f64>,
    /// What each plane is divided by.
    scales: Vec<f64>,
}

impl Polytope {
    fn new(mut planes: Vec<Plane>, offsets: &[Interval]) -> Polytope {
        let sizes: Vec<f64> = offsets.iter().map(|offset| offset.magnitude()).collect();
        let (mut program, mut scales) = (Simplex::new(), Vec::new());
        for _ in offsets {
            program.add_column(0.0, -1.0, 1.0);
        }
        planes.retain(|Plane { terms, constant }| {
            let terms = terms.iter().map(|&(real, a)| (Column(real as u32), a * sizes[real]));
            let scale = terms.clone().map(|term| term.1.abs()).sum::<f64>() + constant.abs();
            if scale.is_normal() {
                program.add_row(terms.map(|(column, a)| (column, a / scale)), f64::NEG_INFINITY, -constant / scale);
                scales.push(scale);
            }
            scale.is_normal()
        });
        Polytope { planes, program, sizes, scales }
    }

    /// Raises the lower bound of `sign` times the offset of `real`. Each call starts from the basis of the last.
    fn narrow(&mut self, offsets: &mut [Interval], real: usize, sign: f64) -> Result<(), Empty> {
        let (column, size) = (Column(real as u32), self.sizes[real]);
        self.program.set_cost(column, sign);
        match self.program.solve(Limits::NONE) {
            Status::Optimal => {
                let duals = (0..self.planes.len() as u32).map(Row).map(|row| (row, self.program.dual(row) * size));
                let allowed = Interval::at_least(self.safe_bound(duals, offsets, real, sign));
                offsets[real] = offsets[real].meet(Interval::point(sign) * allowed).non_empty().ok_or(Empty)?;
                self.program.set_bounds(column, offsets[real].lo() / size, offsets[real].hi() / size);
            }
            Status::Infeasible if self.safe_bound(self.program.ray().iter().copied(), offsets, real, 0.0) > 0.0 => {
                return Err(Empty);
            }
            _ => {}
        }
        self.program.set_cost(column, 0.0);
        Ok(())
    }

    /// A lower bound of `factor` times the offset of `real`, whatever the duals are.
    fn safe_bound(
        &self,
        duals: impl Iterator<Item = (Row, f64)>,
        offsets: &[Interval],
        real: usize,
        factor: f64,
    ) -> f64 {
        let (mut slopes, mut total) = (vec![Interval::ZERO; offsets.len()], Interval::ZERO);
        slopes[real] = Interval::point(factor);
        let multipliers = duals.map(|(row, dual)| (&self.planes[row.index()], -dual / self.scales[row.index()]));
        for (plane, multiplier) in multipliers.filter(|own| own.1 > 0.0 && own.1.is_finite()) {
            let multiplier = Interval::point(multiplier);
            plane.terms.iter().for_each(|&(real, a)| slopes[real] = slopes[real] + multiplier * Interval::point(a));
            total = total + multiplier * Interval::point(plane.constant);
        }
        slopes.iter().zip(offsets).fold(total, |total, (slope, offset)| total + *slope * *offset).lo()
    }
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
        let mut polytope = Polytope::new(self.planes(region, &centre), &offsets);
        region.changed = None;
        for (real, sign) in unknowns.into_iter().flat_map(|real| [(real, 1.0), (real, -1.0)]) {
            if offsets[real].width() <= region.space.domains[real].precision || region.is_stopped() {
                continue;
            }
            let before = polytope.program.work();
            let outcome = polytope.narrow(&mut offsets, real, sign);
            region.space.system.work +=
                polytope.program.work() - before + (polytope.planes.len() * offsets.len()) as u64;
            outcome?;
            region.bounds[real] = region.bounds[real].meet(centre[real] + offsets[real]).non_empty().ok_or(Empty)?;
        }
        Ok(())
    }
}
