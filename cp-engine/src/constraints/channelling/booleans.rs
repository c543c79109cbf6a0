//! An integer and Booleans that describe it.

use crate::constraints::choices::value_literals;
use crate::constraints::decomposition::{graded, rewritten};
use crate::constraints::intake::{indicators, named};
use crate::kernel::store::{Lit, View};
use crate::model::{BoolExpr, IntExpr, IntoBoolExpr, IntoIntExpr, all, sum};
use crate::violation::{Termwise, recomputed};

const MAX_BITS: usize = 60;

/// The flags, and then `x`.
fn arguments(x: impl IntoIntExpr, flags: impl IntoIterator<Item: IntoBoolExpr>) -> (Vec<IntExpr>, usize) {
    let mut arguments = indicators(flags);
    let n = arguments.len();
    arguments.push(x.into_int_expr());
    (arguments, n)
}

fn agree(flags: &[View], facts: impl IntoIterator<Item = Lit>) -> BoolExpr {
    all(flags.iter().zip(facts).map(|(flag, fact)| flag.at_least(1).into_bool_expr().iff(fact)))
}

/// `x` is in `0..flags.len()`, and `flags[k]` holds just when `x == k`. It is domain consistent.
pub fn channel_values(x: impl IntoIntExpr, flags: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    let (arguments, n) = arguments(x, flags);
    let holds = move |v: &[i64]| (0..n as i64).contains(&v[n]) && (0..n).all(|k| (v[k] == 1) == (v[n] == k as i64));
    let holds = graded(holds, move |values| {
        // The last term is for the range of `x`.
        let is_wrong = move |v: &[i64], k: usize| {
            if k < n { (v[k] == 1) != (v[n] == k as i64) } else { !(0..n as i64).contains(&v[n]) }
        };
        Termwise::boxed(values, (0..=n).map(|k| [k, n]), move |v, k| is_wrong(v, k).into())
    });
    rewritten("channel_values", arguments, holds, move |views, to| {
        let facts = value_literals(views[n], &(0..n as i64).collect::<Vec<_>>(), to.engine);
        views[n].into_int_expr().is_in(0..n) & agree(&views[..n], facts)
    })
}

/// `flags[k]` holds just when `x <= k`. It is domain consistent.
pub fn channel_bounds(x: impl IntoIntExpr, flags: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    let (arguments, n) = arguments(x, flags);
    let holds = move |v: &[i64]| (0..n).all(|k| (v[k] == 1) == (v[n] <= k as i64));
    let holds = graded(holds, move |values| {
        Termwise::boxed(values, (0..n).map(|k| [k, n]), move |v, k| ((v[k] == 1) != (v[n] <= k as i64)).into())
    });
    rewritten("channel_order", arguments, holds, move |views, _| agree(&views[..n], (0..).map(|k| views[n].at_most(k))))
}

/// `bits` are the binary digits of `x`, the least first. There are at most 60; it is domain consistent up to 8.
pub fn channel_bits(x: impl IntoIntExpr, bits: impl IntoIterator<Item: IntoBoolExpr>) -> BoolExpr {
    named("channel_bits", || {
        let (arguments, n) = arguments(x, bits);
        if n > MAX_BITS {
            return Err(format!("there are {n} bits, but an integer has at most {MAX_BITS}"));
        }
        let holds = move |v: &[i64]| (0..n).map(|k| v[k] << k).sum::<i64>() == v[n];
        let holds = graded(holds, move |values| {
            recomputed(values, move |v| ((0..n).map(|k| v[k] << k).sum::<i64>() ^ v[n]).count_ones().into())
        });
        Ok(rewritten("channel_bits", arguments, holds, move |views, to| {
            if n > to.store().params.channel_listed_bits {
                return sum((0..n).map(|k| views[k].into_int_expr() * (1_i64 << k))).eq(views[n]);
            }
            crate::constraints::table(views, (0..1 << n).map(|x: i64| (0..n).map(move |k| x >> k & 1).chain([x])))
        }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Consistency;
    use crate::harness::{Claim, check};

    #[test]
    fn values_bounds_and_bits() {
        check(|case| {
            let (x, flags) = (case.int(-1..=7), case.ints(0..=4, 0..=1));
            let (bools, n) = (flags.iter().map(|flag| flag.is_set()).collect::<Vec<_>>(), flags.len() as i64);
            let kind = case.length(0..=2);
            let constraint =
                [channel_values(x, &bools), channel_bounds(x, &bools), channel_bits(x, &bools)][kind].clone();
            Claim::new(constraint, move |v| {
                let expected = |k: i64| [v[x] == k, v[x] <= k, v[x] >> k & 1 == 1][kind];
                [(0..n).contains(&v[x]), true, v[x] >> n == 0][kind]
                    && (0..).zip(&flags).all(|(k, flag)| (v[*flag] == 1) == expected(k))
            })
            .reaching(Consistency::Domain)
        });
    }

    #[test]
    fn many_bits() {
        check(|case| {
            let (x, low, high) = (case.int(509..=515), case.int(0..=1), case.int(0..=1));
            let bits = (0..10).map(|k| if k < 9 { low.is_set() } else { high.is_set() });
            Claim::new(channel_bits(x, bits), move |v| v[x] == 511 * v[low] + 512 * v[high])
        });
    }
}
