//! The distance between two integers. Its ends are separate inequalities, so a known end needs no helper.

use crate::constraints::Amount;
use crate::constraints::decomposition::{graded, rewritten};
use crate::constraints::intake::ints;
use crate::model::{BoolExpr, IntoIntExpr, all};
use crate::violation::recomputed;

/// `|x - y|` is `gap`, or within it: `distance(x, y, 3..)`.
pub fn distance(x: impl IntoIntExpr, y: impl IntoIntExpr, gap: impl Amount) -> BoolExpr {
    let mut arguments = ints([x.into_int_expr(), y.into_int_expr()]);
    let gap = gap.append_to(&mut arguments);
    let holds = move |values: &[i64]| gap.admits(values, values[0].abs_diff(values[1]).into());
    let holds = graded(holds, move |values| recomputed(values, move |v| gap.distance(v, v[0].abs_diff(v[1]).into())));
    rewritten("distance", arguments, holds, move |views, _| {
        let (ahead, behind) = (|| views[0].into_int_expr() - views[1], || views[1].into_int_expr() - views[0]);
        let far = gap.lo.map(|lo| ahead().ge(views[lo]) | behind().ge(views[lo]));
        let near = gap.hi.map(|hi| ahead().le(views[hi]) & behind().le(views[hi]) & views[hi].at_least(0));
        all(far.into_iter().chain(near))
    })
}

#[test]
fn with_each_kind_of_amount() {
    use crate::harness::{Claim, check};
    check(|case| {
        let [x, y, a, b] = [-2..=3, -2..=3, -1..=4, 1..=3].map(|range| case.int(range));
        let apart = move |v: &crate::harness::Values| (v[x] - v[y]).abs();
        match case.number(0..=5) {
            0 => Claim::new(distance(x, y, a), move |v| apart(v) == v[a]),
            1 => Claim::new(distance(x, y, a..), move |v| apart(v) >= v[a]),
            2 => Claim::new(distance(x, y, ..a), move |v| apart(v) < v[a]),
            3 => Claim::new(distance(x, y, ..=a), move |v| apart(v) <= v[a]),
            4 => Claim::new(distance(x, y, a..b), move |v| (v[a]..v[b]).contains(&apart(v))),
            _ => Claim::new(distance(x, y, a..=b), move |v| (v[a]..=v[b]).contains(&apart(v))),
        }
    });
}
