//! Brings the coefficients and the costs near 1. All factors are powers of two, so scaling rounds nothing.

use crate::Simplex;
use crate::basis::Stale;

/// A matrix whose entries are within this factor of 1 is left as it is.
const WELL_SCALED: f64 = 16.0;

const PASSES: usize = 4;

/// The largest entry of a row, so that the rounding errors of its sum stay below the primal tolerance.
const LARGEST_ENTRY: f64 = 1024.0;

/// The largest cost, so that the rounding errors of reduced costs stay below the dual tolerance.
const LARGEST_COST: f64 = 65536.0;

/// The unit of a column is at most this times its range, or the tolerance would swallow the range.
const COARSEST_UNIT: f64 = 64.0;

pub fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((1023 + exponent.clamp(-1000, 1000)) as u64) << 52)
}

/// The exponent of the nearest power of two.
fn exponent(size: f64) -> i32 {
    (((size * std::f64::consts::SQRT_2).to_bits() >> 52) & 0x7ff) as i32 - 1023
}

fn nearest_power(size: f64) -> f64 {
    power_of_two(exponent(size).clamp(-200, 200))
}

/// The least and the largest size, or ones if there are no values.
fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let (least, largest) = values.map(f64::abs).fold((f64::INFINITY, 0.0), |(a, b), size| (size.min(a), size.max(b)));
    if largest > 0.0 { (least, largest) } else { (1.0, 1.0) }
}

/// What to multiply a row with these coefficients by.
pub fn row_factor(values: impl Iterator<Item = f64>) -> f64 {
    let (least, largest) = extremes(values);
    nearest_power((least.sqrt() * largest.sqrt()).max(largest / LARGEST_ENTRY).recip())
}

impl Simplex {
    /// Scales columns and rows in turn by their geometric means, if most of the matrix is new. Otherwise the new rows
    /// make do with their own factors, as a change of scale loses the pricing weights.
    pub(crate) fn scale_matrix(&mut self) {
        let (matrix, variables) = (&mut self.matrix, &mut self.basis.variables);
        if 2 * matrix.unscaled <= matrix.entries {
            return;
        }
        matrix.unscaled = 0;
        self.work += 2 * matrix.entries as u64;
        let (least, largest) = extremes((0..matrix.rows()).flat_map(|row| matrix.row(row)).map(|entry| entry.value));
        if least * WELL_SCALED >= 1.0 && largest <= WELL_SCALED {
            return;
        }
        let (mut rows, mut columns) = (vec![1.0; matrix.rows()], vec![1.0; matrix.columns()]);
        for _ in 0..PASSES {
            for (column, factor) in columns.iter_mut().enumerate() {
                let (least, largest) = extremes(matrix.column(column).iter().map(|own| own.value * rows[own.index()]));
                let variable = &variables[column];
                // A column that is fixed for now may be a binary one.
                let range = (variable.upper - variable.lower).max(if variable.upper == variable.lower {
                    variable.unit.recip()
                } else {
                    0.0
                });
                *factor = nearest_power((least.sqrt() * largest.sqrt()).recip().min((COARSEST_UNIT * range).max(1.0)));
            }
            for (row, factor) in rows.iter_mut().enumerate() {
                *factor = row_factor(matrix.row(row).iter().map(|entry| entry.value * columns[entry.index()]));
            }
        }
        matrix.scale(&rows, &columns);
        for (variable, ratio) in variables.iter_mut().zip(columns.into_iter().chain(rows.into_iter().map(f64::recip))) {
            variable.set_unit(variable.unit * ratio);
            variable.weight = 1.0;
        }
        self.basis.count_empty();
        self.basis.stale = Stale::Factors;
        self.work += (PASSES * (6 * matrix.entries + 16 * self.basis.variables.len())) as u64;
    }

    /// Brings the geometric mean of the costs near 1.
    pub(crate) fn scale_costs(&mut self) {
        let basis = &mut self.basis;
        let (mut count, mut sum, mut largest) = (0, 0, i32::MIN);
        for own in basis.variables.iter().filter(|own| own.cost != 0.0).map(|own| exponent(own.cost)) {
            (count, sum, largest) = (count + 1, sum + i64::from(own), largest.max(own));
        }
        self.work += 2 * basis.variables.len() as u64;
        if count > 0 {
            let change = (sum.div_euclid(count) as i32).max(largest - exponent(LARGEST_COST));
            let change = (basis.cost_exponent + change).clamp(-400, 400) - basis.cost_exponent;
            basis.variables.iter_mut().for_each(|variable| variable.cost *= power_of_two(-change));
            basis.cost_exponent += change;
        }
    }
}
