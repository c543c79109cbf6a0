//! Inequalities in checked arithmetic. Each step gives `None` if it overflows.

use super::{Affine, Column, Extent, Row};

/// Numbers stay below this, so that negating one or adding a few needs no check.
const LARGEST: u128 = 1 << 124;

/// `sum + a * b`.
#[inline]
pub(super) fn add_product(sum: i128, a: i128, b: i128) -> Option<i128> {
    let product = match (i64::try_from(a), i64::try_from(b)) {
        (Ok(a), Ok(b)) => i128::from(a) * i128::from(b),
        _ => a.checked_mul(b)?,
    };
    sum.checked_add(product).filter(|total| total.unsigned_abs() < LARGEST)
}

#[inline]
pub(super) fn product(a: i128, b: i128) -> Option<i128> {
    add_product(0, a, b)
}

/// `number as f64`, which is slow for all 128 bits.
#[inline]
pub(super) fn float(number: i128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(number: i128) -> f64 {
        number as f64
    }
    i64::try_from(number).map_or_else(|_| wide(number), |number| number as f64)
}

pub(super) fn width(extent: Extent) -> Option<i128> {
    Some(i128::from(extent.upper?) - i128::from(extent.lower?))
}

pub(super) fn least_value(affine: &Affine, extents: &[Extent]) -> Option<i128> {
    let mut sum = Inequality::default();
    sum.add_affine(1, affine)?;
    add_product(sum.least_activity(extents)?, -1, sum.upper)
}

/// One of the two bounds of a column or a row.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Side {
    Lower,
    Upper,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Lower, Side::Upper];

    /// Where a term with this coefficient is least.
    pub fn least(coefficient: i128) -> Side {
        if coefficient > 0 { Side::Lower } else { Side::Upper }
    }

    pub fn opposite(self) -> Side {
        match self {
            Side::Lower => Side::Upper,
            Side::Upper => Side::Lower,
        }
    }

    /// The factor that turns this bound into an upper one.
    pub fn sign(self) -> i128 {
        match self {
            Side::Lower => -1,
            Side::Upper => 1,
        }
    }

    pub fn of(self, extent: Extent) -> Option<i128> {
        self.choose(extent.lower, extent.upper)
    }

    pub fn of_row(self, row: &Row) -> Option<i128> {
        self.choose(row.lower, row.upper)
    }

    fn choose(self, lower: Option<i64>, upper: Option<i64>) -> Option<i128> {
        (if self == Side::Lower { lower } else { upper }).map(i128::from)
    }

    /// How far within a bound on this side a value is.
    pub fn distance(self, bound: f64, value: f64) -> f64 {
        if self == Side::Lower { value - bound } else { bound - value }
    }

    /// The side whose bound is nearer to the value, and how far it is.
    pub fn nearest(lower: Option<i64>, upper: Option<i64>, value: f64) -> Option<(Side, f64)> {
        let below = lower.map(|lower| (Side::Lower, value - lower as f64));
        let above = upper.map(|upper| (Side::Upper, upper as f64 - value));
        below.into_iter().chain(above).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}

/// A binary column, or its complement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Literal {
    pub column: Column,
    pub is_positive: bool,
}

impl Literal {
    /// The literal that raises a term with this coefficient.
    pub fn raising(column: Column, coefficient: i128) -> Literal {
        Literal { column, is_positive: coefficient > 0 }
    }

    pub fn index(self) -> usize {
        2 * self.column.index() + usize::from(self.is_positive)
    }

    pub fn value(self, values: &[f64]) -> f64 {
        let value = values[self.column.index()];
        if self.is_positive { value } else { 1.0 - value }
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        Literal { is_positive: !self.is_positive, ..self }
    }
}

/// `sum of terms <= upper`. A column may be in several terms, until they are merged.
#[derive(Clone, Debug, Default)]
pub(super) struct Inequality {
    pub terms: Vec<(Column, i128)>,
    pub upper: i128,
}

impl Inequality {
    pub fn at_most(upper: i128) -> Inequality {
        Inequality { terms: Vec::new(), upper }
    }

    /// The one or two that a row stands for.
    pub fn sides(row: &Row) -> impl Iterator<Item = Inequality> {
        Side::BOTH.into_iter().filter_map(|side| {
            let mut inequality = Inequality::default();
            inequality.add_row(1, row, side).map(|()| inequality)
        })
    }

    /// Adds `factor * constant` on the left.
    pub fn add_constant(&mut self, factor: i128, constant: i128) -> Option<()> {
        self.upper = add_product(self.upper, -factor, constant)?;
        Some(())
    }

    /// Adds `factor * literal` on the left.
    pub fn add_literal(&mut self, factor: i128, literal: Literal) -> Option<()> {
        self.terms.push((literal.column, if literal.is_positive { factor } else { -factor }));
        self.add_constant(factor, i128::from(!literal.is_positive))
    }

    /// Adds `factor * affine` on the left. An affine that has saturated counts as an overflow.
    pub fn add_affine(&mut self, factor: i128, affine: &Affine) -> Option<()> {
        for &(column, coefficient) in &affine.terms {
            self.terms.push((column, product(factor, coefficient)?));
        }
        self.add_constant(1, product(factor, affine.constant)?)
    }

    /// Adds a multiple of one side of a row, which is to take that multiple of its slack from the left.
    pub fn add_row(&mut self, factor: i128, row: &Row, side: Side) -> Option<()> {
        let factor = factor * side.sign();
        self.upper = add_product(self.upper, factor, side.of_row(row)?)?;
        self.terms.reserve(row.terms.len());
        for &(column, coefficient) in &row.terms {
            self.terms.push((column, product(factor, coefficient.into())?));
        }
        Some(())
    }

    pub fn scale(&mut self, factor: i128) -> Option<()> {
        for term in &mut self.terms {
            term.1 = product(term.1, factor)?;
        }
        self.upper = product(self.upper, factor)?;
        Some(())
    }

    /// Leaves the terms in the order of their columns, each column once, and none zero.
    pub fn merge(&mut self) -> Option<()> {
        // The terms come in sorted runs, which the stable sort exploits.
        self.terms.sort_by_key(|term| term.0);
        let mut fits = true;
        self.terms.dedup_by(|next, kept| {
            if next.0 == kept.0 {
                match add_product(kept.1, 1, next.1) {
                    Some(total) => kept.1 = total,
                    None => fits = false,
                }
            }
            next.0 == kept.0
        });
        self.terms.retain(|term| term.1 != 0);
        fits.then_some(())
    }

    pub fn least_activity(&self, extents: &[Extent]) -> Option<i128> {
        self.terms.iter().try_fold(0, |sum, &(column, coefficient)| {
            add_product(sum, coefficient, Side::least(coefficient).of(extents[column.index()])?)
        })
    }

    pub fn greatest_activity(&self, extents: &[Extent]) -> Option<i128> {
        self.terms.iter().try_fold(0, |sum, &(column, coefficient)| {
            add_product(sum, coefficient, Side::least(-coefficient).of(extents[column.index()])?)
        })
    }

    pub fn violation(&self, values: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(column, coefficient)| float(coefficient) * values[column.index()]);
        terms.sum::<f64>() - float(self.upper)
    }

    pub fn is_integral(&self, extents: &[Extent]) -> bool {
        self.terms.iter().all(|term| extents[term.0.index()].is_integral)
    }
}
