//! No two rectangles overlap. Each pair is apart along some axis, and the projection on each axis is a cumulative.

mod pairs;

use pairs::Pairs;

use crate::arithmetic::IntRange;
use crate::constraints::cumulative;
use crate::constraints::intake::{check_total, refuse_negative};
use crate::constraints::scheduling::activity::{Activity, post_one_of};
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, ErrorKind, Family, IntoBoolExpr, IntoIntExpr};
use crate::violation::{Pairwise, Violation};

/// The options of [`diffn_with`].
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Diffn {
    ignores_flat: bool,
    literals: Option<bool>,
}

impl Diffn {
    /// What [`diffn`] uses.
    pub fn new() -> Diffn {
        Diffn::default()
    }

    /// A rectangle with no width or no height may be anywhere.
    pub fn non_strict(self) -> Diffn {
        Diffn { ignores_flat: true, ..self }
    }

    /// Whether each pair gets Booleans for left, right, below and above. By default some tens of rectangles do.
    pub fn precedence_literals(self, wanted: bool) -> Diffn {
        Diffn { literals: Some(wanted), ..self }
    }
}

/// No two of the rectangles `(x, y, width, height)` overlap, and no size is negative.
///
/// A rectangle with no width or no height still cannot cut through another.
pub fn diffn(
    rectangles: impl IntoIterator<Item = (impl IntoIntExpr, impl IntoIntExpr, impl IntoIntExpr, impl IntoIntExpr)>,
) -> BoolExpr {
    diffn_with(rectangles, Diffn::new())
}

/// [`diffn`] with options.
pub fn diffn_with(
    rectangles: impl IntoIterator<Item = (impl IntoIntExpr, impl IntoIntExpr, impl IntoIntExpr, impl IntoIntExpr)>,
    options: Diffn,
) -> BoolExpr {
    let rectangles = rectangles.into_iter();
    let rectangles: Vec<_> = rectangles
        .map(|(x, y, width, height)| {
            [x.into_int_expr(), y.into_int_expr(), width.into_int_expr(), height.into_int_expr()]
        })
        .collect();
    refuse_negative("`diffn`: the width of rectangle", rectangles.iter().map(|rectangle| &rectangle[2]))
        .or_else(|| {
            refuse_negative("`diffn`: the height of rectangle", rectangles.iter().map(|rectangle| &rectangle[3]))
        })
        .unwrap_or_else(|| global(Disjoint(options), rectangles.into_iter().flatten()))
}

/// The arguments are the x, y, width and height of each rectangle.
struct Disjoint(Diffn);

/// Its extent along each axis.
type Rectangle = [Activity; 2];

/// The four ways to be apart: in each, the first ends before the second starts.
fn separations<'a>(a: &'a Rectangle, b: &'a Rectangle) -> [(&'a Activity, &'a Activity); 4] {
    [(&a[0], &b[0]), (&b[0], &a[0]), (&a[1], &b[1]), (&b[1], &a[1])]
}

/// The rectangles that a line across `axis` cuts fit side by side in the room that the other axis has.
fn post_projection(rectangles: &[Rectangle], axis: usize, when: Lit, to: &mut Lowering) {
    let across = rectangles.iter().map(|rectangle| rectangle[1 - axis]);
    let extents = across.clone().map(|side| to.store().range(side.start).hull(to.store().range(side.end)));
    let Some(room) = extents.reduce(IntRange::hull) else { return };
    let along = rectangles.iter().map(|rectangle| (rectangle[axis].start, rectangle[axis].duration));
    to.enforce(when, cumulative(along, across.map(|side| side.duration), room.hi - room.lo));
}

impl Global for Disjoint {
    fn family(&self) -> Family {
        Family::Other("diffn")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let mut solid: Vec<_> = values.chunks(4).filter(|r| !self.0.ignores_flat || (r[2] > 0 && r[3] > 0)).collect();
        solid.sort_unstable_by_key(|r| r[0]);
        let before = |a: &[i64], b: &[i64]| a[0] + a[2] <= b[0] || a[1] + a[3] <= b[1];
        let is_clear = |(i, a): (usize, &&[i64])| {
            solid[i + 1..].iter().take_while(|b| b[0] < a[0] + a[2]).all(|b| before(a, b) || before(b, a))
        };
        values.chunks(4).all(|r| r[2] >= 0 && r[3] >= 0) && solid.iter().enumerate().all(is_clear)
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        let ignores_flat = self.0.ignores_flat;
        Some(Pairwise::<4, _>::boxed(values, &[2, 3], move |(_, a): (usize, &[i64]), (_, b): (usize, &[i64])| {
            if ignores_flat && (a[2] <= 0 || a[3] <= 0) { [0; 2] } else { [a[0] + a[2] - b[0], a[1] + a[3] - b[1]] }
        }))
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let least = self.0.ignores_flat.into();
        let rectangle = |r: &[View]| {
            let active = to.literal(r[2].at_least(least).into_bool_expr() & r[3].at_least(least));
            [0, 1].map(|axis| Activity::new(r[axis], r[axis + 2], active, when, to))
        };
        let rectangles: Vec<Rectangle> = arguments.chunks(4).map(rectangle).collect();
        (0..2).for_each(|axis| post_projection(&rectangles, axis, when, to));
        if !self
            .0
            .literals
            .unwrap_or(rectangles.len() <= to.store().params.diffn_literal_rectangles && to.store().is_learning())
        {
            let pairs = Pairs::new(rectangles, to.engine);
            return to.engine.add_guarded(when, pairs);
        }
        for (j, b) in rectangles.iter().enumerate() {
            for a in &rectangles[..j] {
                post_one_of(&separations(a, b).map(|(first, second)| (first, 0, second)), when, to);
            }
        }
    }

    fn check(&self, ranges: &[IntRange]) -> Result<(), ErrorKind> {
        let column = |place: usize| ranges.chunks(4).map(move |rectangle| rectangle[place]);
        // The room along an axis is a difference of two coordinates.
        let doubled = |range: IntRange| IntRange::point(2 * range.abs().hi);
        (0..2).try_for_each(|axis| check_total(column(axis).map(doubled), column(axis + 2).map(doubled)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, agree, check};
    use crate::model::all;

    #[test]
    fn with_each_option() {
        check(|case| {
            let x = case.ints(0..=3, -1..=2);
            let n = x.len();
            let [y, width, height] = [0, -1, 0].map(|least| case.ints(n..=n, least..=2));
            let ignores_flat = case.number(0..=1) == 1;
            let options = Diffn { ignores_flat, literals: Some(case.number(0..=2) == 0) };
            Claim::new(diffn_with((0..n).map(|i| (x[i], y[i], width[i], height[i])), options), move |v| {
                let exempt = |i: usize| ignores_flat && v[width[i]] * v[height[i]] == 0;
                let before = |i: usize, j: usize| v[x[i]] + v[width[i]] <= v[x[j]] || v[y[i]] + v[height[i]] <= v[y[j]];
                let apart = |i, j| exempt(i) || exempt(j) || before(i, j) || before(j, i);
                (0..n).all(|j| v[width[j]] >= 0 && (0..j).all(|i| apart(i, j)))
            })
        });
    }

    #[test]
    fn agrees_with_a_disjunction_for_each_pair() {
        agree(3, |case, form| {
            let r = [0; 5].map(|_| {
                let (width, height) = (case.number(1..=3), case.number(1..=3));
                (case.model.int_var(0..=5 - width), case.model.int_var(0..=4 - height), width, height)
            });
            let before = |i: usize, j: usize| (r[i].0 + r[i].2).le(r[j].0) | (r[i].1 + r[i].3).le(r[j].1);
            match form {
                0 => all((0..5).flat_map(|j| (0..j).map(move |i| before(i, j) | before(j, i)))),
                _ => diffn_with(r, Diffn::new().precedence_literals(form == 1)),
            }
        });
    }
}
