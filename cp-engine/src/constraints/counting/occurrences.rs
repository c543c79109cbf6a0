//! How many arguments have a value, or one of a set: a sum of Booleans.

use super::Total;
use crate::constraints::Amount;
use crate::constraints::choices::outside_literal;
use crate::constraints::decomposition::{graded, rewritten};
use crate::constraints::intake::{constants, ints, named, sorted_set};
use crate::model::{BoolExpr, Integer, IntoIntExpr, count};
use crate::violation::from_anywhere;

/// The number of `xs` that equal `value` is `amount`, or within it.
pub fn count_equal(xs: impl IntoIterator<Item: IntoIntExpr>, value: impl IntoIntExpr, amount: impl Amount) -> BoolExpr {
    let mut arguments = ints(xs);
    let n = arguments.len();
    arguments.push(value.into_int_expr());
    let amount = amount.append_to(&mut arguments);
    let holds = move |v: &[i64]| amount.admits_count(v, v[..n].iter().filter(|x| **x == v[n]));
    let holds = graded(holds, move |values| {
        Total::boxed(values, n, amount, move |v, _, x| (x == v[n]).into(), move |v, _| Some(v[n]))
    });
    rewritten("occurrences", arguments, holds, move |views, to| {
        let matches: Vec<_> = views[..n].iter().map(|x| to.literal(x.into_int_expr().eq(views[n]))).collect();
        amount.contain(views, count(matches))
    })
}

/// The number of `xs` that are one of `values` is `amount`, or within it.
pub fn among(
    xs: impl IntoIterator<Item: IntoIntExpr>,
    values: impl IntoIterator<Item: Integer>,
    amount: impl Amount,
) -> BoolExpr {
    named("among", || {
        let (mut arguments, values) = (ints(xs), sorted_set(constants(values)?));
        let (n, wanted) = (arguments.len(), values.clone());
        let amount = amount.append_to(&mut arguments);
        let holds = move |v: &[i64]| amount.admits_count(v, v[..n].iter().filter(|x| wanted.binary_search(x).is_ok()));
        let wanted: std::sync::Arc<[i64]> = values.clone().into();
        let holds = graded(holds, move |values| {
            let (wanted, offered) = (wanted.clone(), wanted.clone());
            let term = move |_: &[i64], _, x: i64| wanted.binary_search(&x).is_ok().into();
            Total::boxed(values, n, amount, term, move |_, rng| {
                Some(offered[from_anywhere(offered.len(), rng).next()?])
            })
        });
        Ok(rewritten("among", arguments, holds, move |views, to| {
            amount.contain(views, count(views[..n].iter().map(|x| !outside_literal(*x, &values, n, to))))
        }))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::constraints::Consistency;
    use crate::harness::{Claim, check};

    #[test]
    fn of_an_unknown_value() {
        check(|case| {
            let (value, n, xs) = (case.int(-1..=2), case.int(-1..=3), case.ints(0..=4, -1..=2));
            Claim::new(count_equal(&xs, value, n), move |v| {
                xs.iter().filter(|x| v[**x] == v[value]).count() as i64 == v[n]
            })
        });
    }

    #[test]
    fn of_known_values() {
        check(|case| {
            let (xs, range) = (case.ints(0..=5, -1..=3), case.length(0..=2)..=case.length(1..=3));
            let values: Vec<i64> = (0..case.length(0..=3)).map(|_| case.number(-1..=3)).collect();
            let constraint =
                if let [one] = values[..] { count_equal(&xs, one, &range) } else { among(&xs, &values, &range) };
            Claim::new(constraint, move |v| range.contains(&xs.iter().filter(|x| values.contains(&v[**x])).count()))
                .reaching(Consistency::Domain)
        });
    }
}
