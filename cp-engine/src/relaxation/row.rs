//! Rows and inequalities in integers. All that the relaxation concludes is a sum of these.

pub(crate) use cp_simplex::Column;

/// Where a column can be. A continuous one has its bounds rounded outwards, and an integral one has both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Extent {
    pub lower: Option<i64>,
    pub upper: Option<i64>,
    pub is_integral: bool,
}

impl Extent {
    pub fn integers(lower: i64, upper: i64) -> Extent {
        Extent { lower: Some(lower), upper: Some(upper), is_integral: true }
    }

    pub fn is_binary(self) -> bool {
        self == Extent::integers(0, 1)
    }
}

/// `lower <= sum of terms <= upper`. The terms are in the order of their columns, each column once, and none is zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Row {
    pub terms: Vec<(Column, i64)>,
    pub lower: Option<i64>,
    pub upper: Option<i64>,
}

impl Row {
    /// The sum of the terms, given a value for each column.
    pub fn activity(&self, values: &[f64]) -> f64 {
        self.terms.iter().map(|&(column, coefficient)| coefficient as f64 * values[column.index()]).sum()
    }

    /// By how much the values miss the row. It is negative if they leave room on both sides.
    pub fn violation(&self, values: &[f64]) -> f64 {
        let activity = self.activity(values);
        let below = self.lower.map_or(f64::NEG_INFINITY, |lower| lower as f64 - activity);
        self.upper.map_or(below, |upper| below.max(activity - upper as f64))
    }

    pub fn norm(&self) -> f64 {
        self.terms.iter().map(|&(_, coefficient)| (coefficient as f64).powi(2)).sum::<f64>().sqrt()
    }
}

/// `sum of terms + constant`, with terms in any order, and wide enough that building one cannot overflow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Affine {
    pub terms: Vec<(Column, i128)>,
    pub constant: i128,
}

impl Affine {
    pub fn constant(constant: impl Into<i128>) -> Affine {
        Affine { terms: Vec::new(), constant: constant.into() }
    }

    pub fn column(column: Column) -> Affine {
        Affine { terms: vec![(column, 1)], constant: 0 }
    }

    /// Adds `factor * other`. What saturates is far too large for [`Affine::at_most_zero`], which then gives no row.
    pub fn add(&mut self, factor: impl Into<i128>, other: &Affine) {
        let factor = factor.into();
        let terms = other.terms.iter().map(|&(column, coefficient)| (column, coefficient.saturating_mul(factor)));
        self.terms.extend(terms);
        let constant = other.constant.saturating_mul(factor);
        let is_sound = constant.unsigned_abs().max(self.constant.unsigned_abs()) < 1 << 125;
        self.constant = if is_sound { self.constant + constant } else { i128::MAX };
    }

    pub fn plus(mut self, factor: impl Into<i128>, other: &Affine) -> Affine {
        self.add(factor, other);
        self
    }

    pub fn value(&self, values: &[f64]) -> f64 {
        let terms = self.terms.iter().map(|&(column, coefficient)| coefficient as f64 * values[column.index()]);
        terms.sum::<f64>() + self.constant as f64
    }

    /// The row `self <= 0`, unless a number in it needs more than 63 bits.
    pub fn at_most_zero(mut self) -> Option<Row> {
        let narrow = |number: i128| i64::try_from(number).ok().filter(|&number| number != i64::MIN);
        self.terms.sort_unstable_by_key(|term| term.0);
        let mut terms = Vec::with_capacity(self.terms.len());
        for same in self.terms.chunk_by(|a, b| a.0 == b.0) {
            let total = same.iter().try_fold(0, |total, term| Some(total + i128::from(narrow(term.1)?)))?;
            if total != 0 {
                terms.push((same[0].0, narrow(total)?));
            }
        }
        Some(Row { terms, lower: None, upper: Some(-narrow(self.constant)?) })
    }

    /// The row `self == 0`, likewise.
    pub fn equal_to_zero(self) -> Option<Row> {
        self.at_most_zero().map(|row| Row { lower: row.upper, ..row })
    }
}
