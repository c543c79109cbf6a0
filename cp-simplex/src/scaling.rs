//! Brings the coefficients and the costs near 1. All factors are powers of two, so scaling rounds nothing.

use crate::Simplex;
use crate::basis::{Stale, Variable};

/// A matrix whose entries are within this factor of 1 is left as it is.
const WELL_SCALED: f64 = 16.0;

const PASSES: usize = 4;

/// The largest entry of a row, so that the rounding errors of its sum stay below the primal tolerance.
const LARGEST_ENTRY: f64 = 1024.0;

/// The largest cost, so that the rounding errors of reduced costs stay below the dual tolerance.
const LARGEST_COST: f64 = 65536.0;

/// Scaling takes the range of a column no lower than this, or the primal tolerance would swallow it.
const LEAST_RANGE: f64 = 1.0 / 64.0;

/// Nor higher than this, or a reduced cost within the dual tolerance would weaken the bound that the duals prove.
const LARGEST_RANGE: f64 = 1024.0;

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

fn is_well_scaled(values: impl Iterator<Item = f64>) -> bool {
    let (least, largest) = extremes(values);
    least * WELL_SCALED >= 1.0 && largest <= WELL_SCALED
}

/// What to multiply a row with these coefficients by.
pub fn row_factor(values: impl Iterator<Item = f64>) -> f64 {
    let (least, largest) = extremes(values);
    nearest_power((least.sqrt() * largest.sqrt()).max(largest / LARGEST_ENTRY).recip())
}

/// The least and the largest factor for the coefficients of a column. Its range is divided by that.
fn factor_limits(column: &Variable) -> (f64, f64) {
    // A column that is fixed for now may be a binary one.
    let range = if column.lower == column.upper { column.unit.recip() } else { column.upper - column.lower };
    let finest = if column.is_boxed() { range / LARGEST_RANGE } else { 0.0 };
    (finest.min(1.0), (range / LEAST_RANGE).max(1.0))
}

impl Simplex {
    /// Scales columns and rows in turn by their geometric means, if most of the matrix is new and that changes much.
    /// Otherwise the new rows make do with their own factors, as a change of scale loses the pricing weights.
    pub(crate) fn scale_matrix(&mut self) {
        let (matrix, variables) = (&mut self.matrix, &mut self.basis.variables);
        if 2 * matrix.unscaled <= matrix.entries {
            return;
        }
        matrix.unscaled = 0;
        self.work += 2 * matrix.entries as u64;
        if is_well_scaled((0..matrix.rows()).flat_map(|row| matrix.row(row)).map(|entry| entry.value)) {
            return;
        }
        let (mut rows, mut columns) = (vec![1.0; matrix.rows()], vec![1.0; matrix.columns()]);
        for _ in 0..PASSES {
            for (column, factor) in columns.iter_mut().enumerate() {
                let (least, largest) = extremes(matrix.column(column).iter().map(|own| own.value * rows[own.index()]));
                let (finest, coarsest) = factor_limits(&variables[column]);
                *factor = nearest_power((least.sqrt() * largest.sqrt()).recip().max(finest).min(coarsest));
            }
            for (row, factor) in rows.iter_mut().enumerate() {
                *factor = row_factor(matrix.row(row).iter().map(|entry| entry.value * columns[entry.index()]));
            }
        }
        self.work += (PASSES * (6 * matrix.entries + 16 * variables.len())) as u64;
        if self.iterations > 0 && is_well_scaled(columns.iter().copied()) {
            return;
        }
        matrix.scale(&rows, &columns);
        for (variable, ratio) in variables.iter_mut().zip(columns.into_iter().chain(rows.into_iter().map(f64::recip))) {
            variable.set_unit(variable.unit * ratio);
            variable.weight = 1.0;
        }
        self.basis.count_empty();
        self.basis.stale = Stale::Factors;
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
