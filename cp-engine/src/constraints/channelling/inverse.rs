//! Two permutations undo each other: `f[i] == j` just when `g[j] == i`, as two clauses for each pair.
//!
//! With too many pairs, each list is lazily all different, and an argument that is fixed fixes its partner.

use super::violation::Unpaired;
use crate::arithmetic::IntRange;
use crate::constraints::decomposition::{graded, one_sided};
use crate::constraints::difference::LazyDistinct;
use crate::constraints::intake::{ints, named, same_length};
use crate::constraints::lazy::{Focus, value_count};
use crate::constraints::{Consistency, all_different_with};
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit, Store, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, Domain, IntoIntExpr};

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
        let holds = graded(holds, Unpaired::boxed);
        Ok(one_sided("inverse", [f, g].concat(), holds, move |views, when, to| {
            views.iter().for_each(|x| to.enforce(when, x.into_int_expr().is_in(0..n)));
            if value_count(&views[..n], n, to.store()) > to.store().params.eager_parts {
                return post_lazily(views, when, to);
            }
            post_pairs(views, when, to);
            if level > Consistency::Value {
                to.enforce(when, all_different_with(&views[..n], level));
            }
        }))
    })
}

/// The argument that `value` of the one at `at` names, and the value that it has then.
fn partner(at: usize, value: i64, n: usize) -> (usize, i64) {
    if at < n { (n + value as usize, at as i64) } else { (value as usize, (at - n) as i64) }
}

fn post_pairs(views: &[View], when: Lit, to: &mut Lowering) {
    let n = views.len() / 2;
    for &x in views {
        if to.store().size(x) <= 4 * n as u64 {
            to.engine.expect_holes(x);
        }
    }
    for (at, &x) in views.iter().enumerate() {
        let values: Vec<i64> = to.store().values_within(x, IntRange::new(0, n as i64 - 1)).collect();
        for value in values {
            let (other, back) = partner(at, value, n);
            let clause = [!when, !to.engine.equals(x, value), to.engine.equals(views[other], back)];
            to.engine.add_clause(clause);
        }
    }
}

fn post_lazily(views: &[View], when: Lit, to: &mut Lowering) {
    let focus = Focus::new(views.len(), to.engine);
    to.engine.add_lazy(when, Partners { xs: views.to_vec(), focus });
    views.chunks(views.len() / 2).for_each(|xs| LazyDistinct::post(xs, Domain::from(0..0), when, to.engine));
}

/// The arguments are both lists.
struct Partners {
    xs: Vec<View>,
    focus: Focus,
}

impl Propagator for Partners {
    fn subscribe(&self, to: &mut Subscriptions) {
        Focus::subscribe(&self.xs, Change::Fixed, to);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn notice(&mut self, tag: u32, _gain: i64, _store: &mut Store) -> bool {
        self.focus.notice(tag)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let n = self.xs.len() / 2;
        for at in self.focus.changed(cx) {
            if let Some(value) = cx.value(self.xs[at]).filter(|value| (0..n as i64).contains(value)) {
                let (other, back) = partner(at, value, n);
                cx.fix(self.xs[other], back, because(|why| why.add_value(self.xs[at])))?;
            }
        }
        Ok(Progress::Partial)
    }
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
