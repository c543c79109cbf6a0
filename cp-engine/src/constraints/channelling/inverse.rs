//! Two permutations undo each other: `f[i] == j` just when `g[j] == i`, as two clauses for each pair.

use crate::constraints::choices::value_literals;
use crate::constraints::decomposition::one_sided;
use crate::constraints::intake::{ints, named, same_length};
use crate::constraints::{Consistency, all_different_with};
use crate::model::{BoolExpr, IntoIntExpr};

/// `f` and `g` are permutations of `0..n`, and `f[i] == j` just when `g[j] == i`.
pub fn inverse(f: impl IntoIterator<Item: IntoIntExpr>, g: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    inverse_with(f, g, Consistency::Value)
}

/// [`inverse`] at a chosen level of consistency, which is that of an `all_different` on `f`.
pub fn inverse_with(
    f: impl IntoIterator<Item: IntoIntExpr>,
    g: impl IntoIterator<Item: IntoIntExpr>,
    level: Consistency,
) -> BoolExpr {
    named("inverse", || {
        let (f, g) = (ints(f), ints(g));
        let n = f.len();
        same_length((n, "the first list"), (g.len(), "the second"))?;
        let holds = move |v: &[i64]| (0..n).all(|i| (0..n as i64).contains(&v[i]) && v[n + v[i] as usize] == i as i64);
        Ok(one_sided("inverse", [f, g].concat(), holds, move |views, when, to| {
            views.iter().for_each(|x| to.enforce(when, x.into_int_expr().is_in(0..n)));
            let places: Vec<i64> = (0..n as i64).collect();
            let lits: Vec<_> = views.iter().map(|x| value_literals(*x, &places, to.engine)).collect();
            for (i, j) in (0..n).flat_map(|i| (0..n).map(move |j| (i, j))) {
                to.engine.add_clause([!when, !lits[i][j], lits[n + j][i]]);
                to.engine.add_clause([!when, lits[i][j], !lits[n + j][i]]);
            }
            if level > Consistency::Value {
                to.enforce(when, all_different_with(&views[..n], level));
            }
        }))
    })
}

#[test]
fn at_each_level() {
    crate::harness::check(|case| {
        let (n, level) = (case.length(0..=3), [Consistency::Value, Consistency::Domain][case.length(0..=1)]);
        let range = case.number(-1..=3).min(0)..=(n as i64 - case.number(0..=3).min(1)).max(0);
        let mut list = || -> Vec<_> { (0..n).map(|_| case.int(range.clone())).collect() };
        let (f, g) = (list(), list());
        crate::harness::Claim::new(inverse_with(&f, &g, level), move |v| {
            (0..n).all(|j| f.get(v[g[j]] as usize).is_some_and(|x| v[*x] == j as i64))
        })
        .reaching(level)
    });
}
