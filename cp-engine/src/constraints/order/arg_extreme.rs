//! Where the greatest value first is: each argument is compared with the maximum.

use crate::constraints::decomposition::one_sided;
use crate::constraints::intake::ints;
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, max};

/// `index` is the first place of the greatest of `xs`. It is false if there is none.
pub fn arg_max(xs: impl IntoIterator<Item: IntoIntExpr>, index: impl IntoIntExpr) -> BoolExpr {
    first_greatest(ints(xs), index.into_int_expr())
}

/// `index` is the first place of the least of `xs`. It is false if there is none.
pub fn arg_min(xs: impl IntoIterator<Item: IntoIntExpr>, index: impl IntoIntExpr) -> BoolExpr {
    first_greatest(xs.into_iter().map(|x| -x.into_int_expr()).collect(), index.into_int_expr())
}

fn first_greatest(mut arguments: Vec<IntExpr>, index: IntExpr) -> BoolExpr {
    let n = arguments.len();
    arguments.push(index);
    let holds = move |v: &[i64]| (0..n).min_by_key(|place| -v[*place]).is_some_and(|place| place as i64 == v[n]);
    one_sided("arg_max", arguments, holds, move |views, when, to| {
        let (xs, index) = (&views[..n], views[n]);
        to.enforce(when, index.into_int_expr().is_in(0..n));
        let greatest = to.view(max(xs));
        for (place, x) in (0..).zip(xs) {
            let (is_greatest, is_chosen) = (to.literal(x.into_int_expr().ge(greatest)), to.engine.equals(index, place));
            to.engine.add_clause([!when, !is_chosen, is_greatest]);
            to.engine.add_clause([!when, !is_greatest, index.at_most(place)]);
        }
        to.enforce(when, crate::model::element(xs, index).eq(greatest));
    })
}

#[test]
fn of_either_extreme() {
    crate::harness::check(|case| {
        let (index, xs, sign) = (case.int(-1..=4), case.ints(0..=4, -1..=2), 2 * case.number(0..=1) - 1);
        crate::harness::Claim::new(if sign > 0 { arg_max(&xs, index) } else { arg_min(&xs, index) }, move |v| {
            let is_extreme = |x: &crate::harness::Arg| xs.iter().all(|y| sign * v[*x] >= sign * v[*y]);
            xs.iter().position(is_extreme).is_some_and(|place| place as i64 == v[index])
        })
    });
}
