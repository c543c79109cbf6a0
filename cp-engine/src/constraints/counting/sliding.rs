//! A bound on the sum of each window of a list.
//!
//! Each window is a linear constraint. Short windows of zeros and ones become a diagram instead, whose state is the
//! last few values: that is domain consistent (van Hoeve and others, 2006).

use crate::constraints::Amount;
use crate::constraints::amount::Ends;
use crate::constraints::choices::outside_literal;
use crate::constraints::decomposition::{graded, two_sided};
use crate::constraints::extension::diagram::Diagram;
use crate::constraints::intake::{Checked, constants, ints, named, sorted_set};
use crate::kernel::store::{Lit, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, IntExpr, Integer, IntoIntExpr, all, sum};
use crate::violation::Termwise;

/// The sum of each `window` consecutive `xs` is `amount`, or within it. A list shorter than the window has none.
pub fn sliding_sum(xs: impl IntoIterator<Item: IntoIntExpr>, window: impl Integer, amount: impl Amount) -> BoolExpr {
    named("sliding_sum", || sliding(ints(xs), window, None, amount))
}

/// In each `window` consecutive `xs`, the number that are one of `values` is `amount`, or within it.
pub fn sliding_among(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    window: impl Integer,
    values: impl IntoIterator<Item: Integer>,
    amount: impl Amount,
) -> BoolExpr {
    named("sliding_among", || sliding(ints(xs), window, Some(sorted_set(constants(values)?)), amount))
}

fn sliding(
    mut arguments: Vec<IntExpr>,
    window: impl Integer,
    counted: Option<Vec<i64>>,
    amount: impl Amount,
) -> Checked<BoolExpr> {
    let (window, n) = (window.to_i128(), arguments.len());
    if window < 1 {
        return Err(format!("the window must be at least 1 long, not {window}"));
    }
    let (window, amount, wanted) =
        (window.min(n as i128 + 1) as usize, amount.append_to(&mut arguments), counted.clone());
    let holds = move |v: &[i64]| {
        let term = |x: &i64| wanted.as_ref().map_or(i128::from(*x), |wanted| wanted.binary_search(x).is_ok().into());
        v[..n].windows(window).all(|xs| amount.admits(v, xs.iter().map(term).sum()))
    };
    let wanted = counted.clone();
    let holds = graded(holds, move |values| {
        let wanted = wanted.clone();
        let term =
            move |x: &i64| wanted.as_ref().map_or(i128::from(*x), |wanted| wanted.binary_search(x).is_ok().into());
        let reads = (window..=n).map(|end| (end - window..end).chain(amount.places()));
        Termwise::boxed(values, reads, move |v, first| amount.distance(v, v[first..][..window].iter().map(&term).sum()))
    });
    Ok(two_sided("sliding", arguments, holds, move |views, when, truth, to| {
        let mut term = |x: &View| {
            let Some(counted) = &counted else { return *x };
            let inside = !outside_literal(*x, counted, n, to);
            to.engine.as_int(inside)
        };
        let terms: Vec<View> = views[..n].iter().map(&mut term).collect();
        if !truth || post_diagram(&terms, window, (amount, views), when, to).is_none() {
            let windows = all(terms.windows(window).map(|terms| amount.contain(views, sum(terms))));
            to.enforce(when, if truth { windows } else { !windows });
        }
    }))
}

/// Gives nothing if a diagram does not suit.
fn post_diagram(terms: &[View], window: usize, amount: (Ends, &[View]), when: Lit, to: &mut Lowering) -> Option<()> {
    let ((ends, views), store) = (amount, to.store());
    let is_known = ends.lo.into_iter().chain(ends.hi).all(|end| store.is_fixed(views[end]));
    let is_binary = terms.iter().all(|x| store.min(*x) >= 0 && store.max(*x) <= 1);
    // With one end, or one window, the sums alone are domain consistent.
    let is_two_sided = ends.lo.is_some() && ends.hi.is_some() && terms.len() > window;
    (is_known && is_binary && is_two_sided && window <= store.params.sliding_diagram_window).then_some(())?;
    let values: Vec<i64> = views.iter().map(|x| store.min(*x)).collect();
    // A state is the values of the window so far, as bits after a leading 1.
    let next = |state: usize, bit: usize| {
        let (longer, full) = (2 * state + bit, 1 << window);
        let fits = longer < full || ends.admits(&values, (longer.count_ones() - 1).into());
        fits.then_some((bit as i64, if longer < full { longer } else { (longer % (full / 2)) | (full / 2) }))
    };
    let moves = |state| [next(state, 0), next(state, 1)].into_iter().flatten();
    Diagram::unroll((1, terms.len()), moves, |_| true, |_, _, _| Ok(Vec::new())).ok()?.post(terms, when, to);
    Some(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Consistency;
    use crate::harness::{Claim, check};

    #[test]
    fn sums() {
        check(|case| {
            let (hi, xs, window) = (case.int(-1..=3), case.ints(0..=5, -1..=2), case.length(1..=4));
            Claim::new(sliding_sum(&xs, window, 0..=2) & sliding_sum(&xs, window, ..=hi), move |v| {
                v.of(&xs).windows(window).all(|xs| (0..=v[hi].min(2)).contains(&xs.iter().sum()))
            })
        });
    }

    #[test]
    fn counts() {
        check(|case| {
            let (xs, window) = (case.ints(0..=8, 0..=2), case.length(1..=5));
            let range = case.length(0..=2)..=case.length(1..=3);
            Claim::new(sliding_among(&xs, window, [0, 2], &range), move |v| {
                v.of(&xs).windows(window).all(|xs| range.contains(&xs.iter().filter(|x| **x != 1).count()))
            })
            .reaching(Consistency::Domain)
        });
    }
}
