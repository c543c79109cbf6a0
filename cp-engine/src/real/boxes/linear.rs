//! The mean value form of some constraints on a box: `f(x)` is in `f(centre) + slopes · (x - centre)`.

use crate::real::functions::{Row, System};
use crate::real::interval::Interval;

pub(super) struct Linear {
    /// Those of the constraints that are rows, on bounded variables.
    pub rows: Vec<Row>,
    /// The box with each unknown at its middle, and the cost at zero.
    pub centre: Vec<Interval>,
    /// The value of each row at the centre.
    pub values: Vec<Interval>,
}

impl Linear {
    pub fn new(system: &mut System, constraints: &[usize], bounds: &[Interval]) -> Linear {
        let mut centre = bounds.to_vec();
        system.unknowns.iter().for_each(|&real| centre[real] = Interval::point(bounds[real].mid()));
        centre[system.reals] = Interval::ZERO;
        let linearise = |&constraint: &usize| {
            let row = system.row(constraint, bounds)?;
            let value = system.value(constraint, &centre).filter(|value| value.is_bounded())?;
            row.slopes.iter().all(|slope| bounds[slope.0].width().is_finite()).then_some((row, value))
        };
        let (rows, values) = constraints.iter().filter_map(linearise).unzip();
        Linear { rows, centre, values }
    }

    /// The rows whose slopes hardly vary, if there are several, and others too.
    pub fn straight_part(&self) -> Option<Linear> {
        let is_straight = |row: &Row| row.slopes.iter().all(|(_, slope)| slope.width() <= 1e-9 * slope.magnitude());
        let straight = self.rows.iter().zip(&self.values).filter(|(row, _)| is_straight(row));
        let (rows, values): (Vec<Row>, _) = straight.map(|(row, value)| (row.clone(), *value)).unzip();
        (2..self.rows.len()).contains(&rows.len()).then(|| Linear { rows, centre: self.centre.clone(), values })
    }
}
