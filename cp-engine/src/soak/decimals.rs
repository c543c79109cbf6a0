//! Random reals that the integers fix.

use rand::RngExt;

use super::specimen::Maker;
use crate::{BoolExpr, IntoRealExpr, RealExpr, real_element};

/// Sums of the short ones often tie. The long ones do not fit in one integer.
const COEFFICIENTS: [f64; 12] = [0.1, 0.2, 0.3, -0.1, 0.7, -0.35, 1.5, 19.99, 2.0, 1.0 / 3.0, 1e-21, -7e15];

fn coefficient(maker: &mut Maker) -> f64 {
    let count = if maker.rng.random_ratio(1, 5) { COEFFICIENTS.len() } else { 9 };
    COEFFICIENTS[maker.rng.random_range(0..count)]
}

/// It divides by no unknown, so it can be an objective beside others.
pub(super) fn amount(maker: &mut Maker, depth: u32) -> RealExpr {
    if depth == 0 {
        return match maker.number(0..=4) {
            0 => coefficient(maker).into_real_expr(),
            1 => real_element([(); 3].map(|()| coefficient(maker)), maker.variable()),
            _ => maker.int(0).as_real() * coefficient(maker),
        };
    }
    let (a, b) = (amount(maker, depth - 1), amount(maker, 0));
    match maker.number(0..=8) {
        0..=2 => a + b,
        3 => a - b,
        4 => (a - b).abs(),
        5 => a.min(b),
        6 => a.max(b),
        7 => maker.condition(0).select_real(a, b),
        _ => a / coefficient(maker) + b,
    }
}

pub(super) fn comparison(maker: &mut Maker) -> BoolExpr {
    let (a, b) = (amount(maker, 2), amount(maker, 0));
    match maker.number(0..=3) {
        0 => a.eq(b),
        1 => a.ne(b),
        2 => a.lt(b),
        _ => a.le(b),
    }
}
