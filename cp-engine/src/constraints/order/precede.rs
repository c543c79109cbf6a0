//! Values first occur in a given order, which breaks the symmetry between them (Law and Lee, 2004). For each value and
//! place, a literal says that the value has occurred.

use crate::constraints::decomposition::rewritten;
use crate::constraints::intake::{constants, ints, named, require_distinct};
use crate::kernel::store::Lit;
use crate::model::{BoolExpr, Integer, IntoIntExpr, all, any};

/// Each of `values` but the first occurs in `xs` only after the one before it has. Other values are free.
pub fn value_precede_chain(
    values: impl IntoIterator<Item: Integer>,
    xs: impl IntoIterator<Item: IntoIntExpr>,
) -> BoolExpr {
    named("value_precede_chain", || {
        let values = constants(values)?;
        require_distinct(&values)?;
        let order = values.clone();
        let holds = move |xs: &[i64]| {
            order.iter().map(|value| xs.iter().position(|x| x == value).unwrap_or(xs.len())).is_sorted()
        };
        Ok(rewritten("value_precede", ints(xs), holds, move |xs, to| {
            let (mut seen, mut rules) = (vec![Lit::FALSE; values.len()], Vec::new());
            for x in xs {
                // Backwards, so that the value before is still as it was before `x`.
                for place in (0..values.len()).rev() {
                    let is_here = to.engine.equals(*x, values[place]);
                    seen[place] = to.literal(any([seen[place], is_here]));
                    rules.extend(place.checked_sub(1).map(|before| any([!seen[place], seen[before]])));
                }
            }
            all(rules)
        }))
    })
}

#[test]
fn of_any_length() {
    use crate::constraints::Consistency;
    crate::harness::check(|case| {
        let (xs, values) = (case.ints(0..=6, 0..=3), &[2, 0, 3, 1][..case.length(0..=4)]);
        crate::harness::Claim::new(value_precede_chain(values, &xs), move |v| {
            let xs = v.of(&xs);
            values.windows(2).all(|pair| (0..xs.len()).all(|at| xs[at] != pair[1] || xs[..at].contains(&pair[0])))
        })
        .reaching(if values.len() <= 2 { Consistency::Domain } else { Consistency::Value })
    });
}
