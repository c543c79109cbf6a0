//! A linear equation that also removes inner values: a diagram whose nodes are the partial sums (Trick, 2003).
//!
//! The term with the most values comes last, where the others determine it, so it may be of any width.

use std::collections::HashMap;

use crate::constraints::decomposition::one_sided;
use crate::constraints::extension::diagram::Diagram;
use crate::constraints::intake::{constants, ints, named, same_length};
use crate::kernel::store::{Store, View};
use crate::model::{BoolExpr, Integer, IntoIntExpr, sum};

/// The sum of `weights[i] * xs[i]` is `total`.
///
/// It is domain consistent, unless listing the partial sums takes over 32,768 steps. Then it is an ordinary equation.
pub fn domain_sum(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    weights: impl IntoIterator<Item: Integer>,
    total: impl IntoIntExpr,
) -> BoolExpr {
    named("domain_sum", || {
        let (mut xs, mut weights) = (ints(xs), constants(weights)?);
        same_length((xs.len(), "the list of variables"), (weights.len(), "the list of weights"))?;
        let total = total.into_int_expr();
        let equation = sum(xs.iter().zip(&weights).map(|(x, weight)| x.clone() * *weight)).eq(total.clone());
        xs.push(total);
        weights.push(-1);
        let meaning = weights.clone();
        let holds = move |v: &[i64]| v.iter().zip(&meaning).map(|(x, weight)| term(*weight, *x)).sum::<i128>() == 0;
        Ok(equation.implying(one_sided("domain_sum", xs, holds, move |xs, when, to| {
            let mut terms: Vec<_> = weights.iter().copied().zip(xs.iter().copied()).filter(|it| it.0 != 0).collect();
            terms.sort_by_key(|(_, x)| to.store().size(*x));
            if let Some(diagram) = partial_sums(&terms, to.store()) {
                diagram.post(&terms.iter().map(|(_, x)| *x).collect::<Vec<_>>(), when, to);
            }
        })))
    })
}

fn term(weight: i64, value: i64) -> i128 {
    i128::from(weight) * i128::from(value)
}

/// The ways for `terms` to add up to 0. Gives nothing if they take too long to list.
fn partial_sums(terms: &[(i64, View)], store: &Store) -> Option<Diagram> {
    let extremes = |&(weight, x): &(i64, View)| {
        let [a, b] = [store.min(x), store.max(x)].map(|end| term(weight, end));
        (a.min(b), a.max(b))
    };
    // What the terms that are still to come can add.
    let (mut least, mut most) = terms.iter().map(extremes).fold((0, 0), |all, one| (all.0 + one.0, all.1 + one.1));
    let (&(last_weight, last), earlier) = terms.split_last()?;
    // States are numbered through the layers. `sums` are those of the layer whose moves come next.
    let (mut moves, mut sums, mut steps) = (Vec::<Vec<(i64, usize)>>::new(), vec![0], 0_u64);
    for &(weight, x) in earlier {
        steps = store
            .size(x)
            .checked_mul(sums.len() as u64)?
            .checked_add(steps)
            .filter(|all| *all <= store.params.domain_sum_steps)?;
        let (lo, hi) = extremes(&(weight, x));
        (least, most) = (least - lo, most - hi);
        let (first, mut states) = (moves.len() + sums.len(), HashMap::new());
        for before in std::mem::take(&mut sums) {
            let afters = store.values(x).map(|value| (value, before + term(weight, value)));
            let fitting = afters.filter(|(_, after)| (least..=most).contains(&-after));
            let mut state = |after| {
                *states.entry(after).or_insert_with(|| {
                    sums.push(after);
                    first + sums.len() - 1
                })
            };
            moves.push(fitting.map(|(value, after)| (value, state(after))).collect());
        }
    }
    let end = moves.len() + sums.len();
    moves.extend(sums.into_iter().map(|before| {
        let value = i64::try_from(-before / i128::from(last_weight)).ok();
        let value = value.filter(|value| before + term(last_weight, *value) == 0 && store.contains(last, *value));
        Vec::from_iter(value.map(|value| (value, end)))
    }));
    Diagram::unroll((0, terms.len()), |state| moves[state].clone(), |_| true, |_, _, _| Ok(Vec::new())).ok()
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;
    use crate::constraints::Consistency;
    use crate::harness::{Claim, check, enumerate};
    use crate::{Domain, Model, Options};

    #[test]
    fn leaves_only_supported_values() {
        check(|case| {
            let (total, xs) = (case.int(-4..=6), case.ints(0..=4, -2..=3));
            let weights: Vec<i64> = xs.iter().map(|_| case.number(-3..=4)).collect();
            Claim::new(domain_sum(&xs, &weights, total), move |v| {
                xs.iter().zip(&weights).map(|(x, weight)| v[*x] * weight).sum::<i64>() == v[total]
            })
            .reaching(Consistency::Domain)
        });
    }

    #[test]
    fn copes_with_wide_domains_and_large_weights() {
        let big = 1_000_000_000_000;
        // One wide term is the diagram's last. With two there is no diagram.
        for width in [1, big] {
            let mut model = Model::new();
            let xs = [model.int_var(0..=1), model.int_var(0..=width), model.int_var(Domain::unbounded())];
            model.post(domain_sum(xs, [7 * big, 1, -7], 0) & xs[1].le(1));
            let mut found = enumerate(&Arc::new(model), Options::default());
            found.sort();
            assert_eq!(found, [[0, 0, 0], [1, 0, big]]);
        }
    }
}
