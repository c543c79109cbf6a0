//! Implied bounds: the variable bounds that the point violates. They come from rows that are not in the linear program,
//! and from long rows, as `x <= y` does from `3 x + 5 z <= 8 y`.

use super::inequality::{Inequality, Side};
use super::{Column, Cuts, Family, Point, Structure, TOLERANCE};

/// Adds the most violated bound on each side of each column.
pub(crate) fn implied_bounds(point: &Point, structure: &Structure, cuts: &mut Cuts) {
    for column in (0..point.extents.len() as u32).map(Column) {
        for side in Side::BOTH {
            if cuts.is_exhausted() {
                return;
            }
            cuts.spend(1);
            let bounds = structure.variable_bounds(point, column, side).inspect(|_| cuts.spend(2));
            let violated = bounds.map(|bound| (bound, bound.slack(point.values))).filter(|it| it.1 < -TOLERANCE);
            if let Some((bound, _)) = violated.min_by(|a, b| a.1.total_cmp(&b.1)) {
                let mut cut = Inequality::default();
                cuts.offer(point, Family::ImpliedBound, bound.add_slack_to(&mut cut, -1).map(|()| cut));
            }
        }
    }
}
