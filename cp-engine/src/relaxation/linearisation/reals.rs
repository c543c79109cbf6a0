//! Linear constraints on reals as rows in integers. Coefficients that have no small common denominator are rounded
//! outwards, so the bound is rigorous, as in Neumaier and Shcherbina (2004).

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Writer;
use crate::arithmetic::{MAX_VALUE, Relation};
use crate::flat::{LinearReals, RationalSum};
use crate::kernel::store::{Lit, View};
use crate::rational::{self, Rational};
use crate::real::interval::Interval;
use crate::relaxation::program::{Objective, Presence};
use crate::relaxation::row::{Affine, Extent};
use crate::relaxation::subject::Subject;

/// The size of the greatest coefficient of a row that is rounded, and of its constant.
const MOST_COEFFICIENT: f64 = (1_u64 << 40) as f64;
const MOST_CONSTANT: f64 = (1_u64 << 60) as f64;

/// A sum in integers that is at most `scale` times a rational one, and equal to that if it `is_exact`.
struct Scaled {
    sum: Affine,
    scale: Rational,
    is_exact: bool,
}

impl Writer<'_> {
    /// Adds the rows and the objective of `linear`, whose reals are within `bounds`.
    pub fn reals(&mut self, linear: &LinearReals, guards: &[Lit], bounds: &[Interval], integers: &[View]) {
        let end = |end: f64| Some(end as i64).filter(|end| end.unsigned_abs() <= MAX_VALUE as u64);
        let mut dimensions = Vec::new();
        for x in bounds {
            let extent = Extent { lower: end(x.lo().floor()), upper: end(x.hi().ceil()), is_integral: false };
            dimensions.push((Affine::column(self.to.program.add_column(Subject::Helper, extent)), extent));
        }
        dimensions.push((Affine::default(), Extent::integers(0, 0)));
        dimensions
            .extend(integers.iter().map(|x| (self.view(*x), Extent::integers(self.store.min(*x), self.store.max(*x)))));
        let ends = linear.ends.iter().filter(|end| !end.sum.constant.is_integer()).map(|end| (end, Lit::TRUE));
        for (row, guard) in linear.rows.iter().zip(guards.iter().copied()).chain(ends) {
            let Some(Scaled { sum, is_exact, .. }) = scaled(&row.sum, &dimensions) else { continue };
            match row.relation {
                Relation::Ne => {}
                Relation::Eq if is_exact => self.equal_to_zero(guard, sum),
                relation => {
                    let opposite = (relation == Relation::Eq).then(|| scaled(&row.sum.negated(), &dimensions));
                    for sum in opposite.flatten().map(|opposite| opposite.sum).into_iter().chain([sum]) {
                        let is_long = self.store.is_true(guard) && sum.terms.len() > 2;
                        let excuse = self.lit(!guard);
                        self.draft(sum, false, excuse, if is_long { Presence::Always } else { Presence::Lazy });
                    }
                }
            }
        }
        let objective = |Scaled { sum, scale, .. }| {
            let (row, divisor) = (sum.at_most_zero()?, scale.is_integer().then(|| scale.to_integer().to_i64())??);
            Some(Objective { constant: (-row.upper?).into(), terms: row.terms, divisor: divisor.into() })
        };
        let cost = linear.cost.as_ref().and_then(|cost| objective(scaled(cost, &dimensions)?));
        self.to.program.objective = cost.unwrap_or_default();
    }
}

fn scaled(sum: &RationalSum, dimensions: &[(Affine, Extent)]) -> Option<Scaled> {
    let size = |number: &Rational| rational::nearest(number).abs();
    let greatest = sum.terms.iter().map(|term| size(&term.1)).fold(0.0, f64::max);
    let room = (MOST_COEFFICIENT / greatest).min(MOST_CONSTANT / size(&sum.constant)).min(MOST_CONSTANT);
    let mut denominators = sum.terms.iter().map(|term| term.1.denom()).chain([sum.constant.denom()]);
    let fits = |common: &BigInt| common.is_one() || common.to_f64().is_some_and(|common| common <= room);
    let common = denominators.try_fold(BigInt::one(), |common, next| Some(common.lcm(next)).filter(fits));
    let is_exact = common.is_some();
    let scale = common.map(Rational::from).or_else(|| Rational::from_float(room.max(1.0).log2().floor().exp2()))?;
    let (mut total, mut constant) = (Affine::default(), &sum.constant * &scale);
    for (dimension, coefficient) in &sum.terms {
        let ((affine, extent), exact) = (&dimensions[*dimension], coefficient * &scale);
        // What the rounding leaves out is at least its value at an end.
        let whole = if extent.lower.is_some() { exact.floor() } else { exact.ceil() };
        let rest = exact - &whole;
        if !rest.is_zero() {
            constant += rational::integer(if rest.is_positive() { extent.lower } else { extent.upper }?) * rest;
        }
        total.add(whole.to_integer().to_i64()?, affine);
    }
    total.add(1, &Affine::constant(constant.floor().to_integer().to_i64()?));
    Some(Scaled { sum: total, scale, is_exact })
}
