//! Hidden variables with no bounds. Each has a value whatever the others are, so the solutions stay what they were.

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::{Domain, IntVar, MAX_VALUE, Model};

/// Adds some, and tells whether one may need a value beyond the engine's range.
pub(super) fn add(model: &mut Model, xs: &[IntVar], rng: &mut SmallRng) -> bool {
    let [y, z] = [(); 2].map(|()| model.int_var(Domain::unbounded()));
    [y, z].into_iter().for_each(|helper| model.hide(helper));
    let [a, b] = [(); 2].map(|()| xs[rng.random_range(0..xs.len())]);
    let kind = rng.random_range(0..9);
    let constraints = match kind {
        0 => [y.eq(a * 3 - b), z.eq(y * y)],
        1 => [y.ge(a), z.lt(y - b)],
        2 => [y.ge(a + 2) | y.le(b - 2), (z * 2).ge(y * 3 + 1)],
        3 => [z.eq(y.abs()), z.ge(a + 9)],
        4 => [(y % 5).eq(a.rem_euclid(5)), z.eq(y.max(b))],
        5 => [y.eq(a * (MAX_VALUE / 2)), z.eq(y + b)],
        6 => [y.eq(a * 1_000_000_000), z.eq(y * y)],
        7 => [y.ge(a + MAX_VALUE - 1), z.ne(y)],
        _ => [a.le(0) | y.gt(2_000_000_000), z.eq(y * 1_000_000_000)],
    };
    constraints.into_iter().for_each(|constraint| model.post_background(constraint));
    kind >= 5
}
