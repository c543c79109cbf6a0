//! The variable of the engine that the relaxation bounds.

use crate::kernel::store::Key;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Cost {
    /// Nothing is minimised.
    None,
    Integer(Key),
    /// The key is the [`rank`] of a real cost.
    Real(Key),
}

/// A whole number that stands for a real cost, so that bounds on that can be literals. It is the place, among every eighth
/// float, of the first that is no less. That fits the range of a variable.
pub(crate) fn rank(cost: f64) -> i64 {
    let place = cost.abs().to_bits();
    if cost < 0.0 { -((place / 8) as i64) } else { place.div_ceil(8) as i64 }
}

/// The greatest cost whose [`rank`] is at most this.
pub(crate) fn of_rank(rank: i64) -> f64 {
    f64::from_bits(rank.unsigned_abs().saturating_mul(8).min(f64::INFINITY.to_bits())).copysign(rank as f64)
}

impl Cost {
    pub fn key(self) -> Option<Key> {
        match self {
            Cost::None => None,
            Cost::Integer(key) | Cost::Real(key) => Some(key),
        }
    }

    /// About the greatest cost while the key is at most `bound`.
    pub fn value(self, bound: i64) -> f64 {
        if matches!(self, Cost::Real(_)) { of_rank(bound) } else { bound as f64 }
    }

    /// The greatest size of a cost that [`most`](Cost::most) multiplies exactly, if the key is within `reach` of zero.
    pub(super) fn reach(self, reach: i64) -> f64 {
        if matches!(self, Cost::Real(_)) { 0.0 } else { reach as f64 }
    }

    /// How far beyond `most` the simplex goes before it gives a node up, so that the exact sum is beyond it too.
    pub(super) fn margin(self, most: f64) -> f64 {
        1e-9 * most.abs() + if matches!(self, Cost::Real(_)) { 1e-9 } else { 1e-3 }
    }

    /// No whole number up to `scale * cost` that a sum can reach is above this, while the key is at most `bound`.
    pub(super) fn most(self, scale: i128, bound: i64) -> i128 {
        const BEYOND_SUMS: f64 = (1_u128 << 125) as f64;
        let Cost::Real(_) = self else { return scale * i128::from(bound) };
        let product = (scale as f64 * of_rank(bound)).clamp(-BEYOND_SUMS, BEYOND_SUMS);
        // Two roundings have gone into it.
        product.next_up().next_up().next_up().floor() as i128
    }

    /// A lower bound of the key, given `least <= scale * cost`. Any lower value has a [`most`](Cost::most) below `least`.
    pub(super) fn bound(self, scale: i128, least: i128) -> i64 {
        let Cost::Real(_) = self else {
            return (-(-least).div_euclid(scale)).clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        };
        let (mut bound, mut step) = (rank(least as f64 / scale as f64), 1);
        while self.most(scale, bound - 1) >= least {
            (bound, step) = (bound - step, 2 * step);
        }
        bound
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MAX_VALUE;
    use crate::kernel::store::Var;

    #[test]
    fn a_rank_encloses_its_cost_and_fits_a_variable() {
        for cost in [0.0, -0.0, 0.1, -0.1, 1.0, -1.0, 5e-324, -5e-324, 1e300, f64::MAX, f64::MIN, f64::INFINITY] {
            assert!(of_rank(rank(cost) - 1) < cost && cost <= of_rank(rank(cost)), "{cost}");
            assert!(rank(cost).abs() < MAX_VALUE);
        }
    }

    #[test]
    fn a_bound_on_a_real_cost_is_safe_and_tight() {
        let cost = Cost::Real(Var::ZERO.key());
        for (scale, least) in [(1, 0), (3, 1), (3, -1), (1 << 90, 7 << 88), (10_i128.pow(30), -(10_i128.pow(33)) - 1)] {
            let (below, exact) = (of_rank(cost.bound(scale, least) - 1), least as f64 / scale as f64);
            assert!(below < exact && exact - below <= 1e-14 * exact.abs() + 1e-300, "{least} / {scale}: {below}");
        }
    }
}
