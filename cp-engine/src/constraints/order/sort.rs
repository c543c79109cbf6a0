//! Sorting. A permutation picks the rows in order, and ties go to the lower index, so the keys determine it.
//!
//! A long list that is only sorted has no permutation. The ranks of its bounds settle the result once it is fixed.

use super::increasing;
use super::lex::post_lex;
use crate::arithmetic::IntRange;
use crate::constraints::all_different;
use crate::constraints::decomposition::{graded, one_sided};
use crate::constraints::intake::{ints, matrix, named, same_length};
use crate::constraints::throttle::Throttle;
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, View};
use crate::load::Lowering;
use crate::model::{BoolExpr, IntoIntExpr, element, sum};
use crate::violation::recomputed;

/// `sorted` has the values of `xs`, in increasing order.
pub fn sort(xs: impl IntoIterator<Item: IntoIntExpr>, sorted: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    named("sort", || {
        let (xs, sorted) = (ints(xs), ints(sorted));
        let n = xs.len();
        same_length((n, "the list"), (sorted.len(), "the sorted list"))?;
        let holds = move |v: &[i64]| stable_order(&v[..n], 1, n).into_iter().map(|at| v[at]).eq(v[n..].iter().copied());
        let misplaced = move |v: &[i64]| {
            stable_order(&v[..n], 1, n).into_iter().zip(&v[n..]).filter(|(at, y)| v[*at] != **y).count() as i128
        };
        let holds = graded(holds, move |values| recomputed(values, misplaced));
        Ok(one_sided("sort", [xs, sorted].concat(), holds, move |views, when, to| {
            let (xs, sorted) = views.split_at(n);
            // Each cell of the permutation is a literal, and is read in each run of an element.
            if n.saturating_mul(4 * n) > to.store().params.eager_parts {
                for ranks in Ranks::both(xs, sorted) {
                    to.engine.add_uncounted(when, Throttle::until_conflict(ranks, 8 * n).decided_by(xs));
                }
                return to.enforce(when, increasing(sorted));
            }
            let order: Vec<View> = xs.iter().map(|_| to.engine.new_int(IntRange::new(0, n as i64 - 1))).collect();
            for (row, y) in post_order(xs, 1, &order, when, to).iter().zip(sorted) {
                to.enforce(when, y.into_int_expr().eq(row[0]));
            }
            to.enforce(when, increasing(sorted) & sum(xs).eq(sum(sorted)));
        }))
    })
}

/// `order` lists the indices of the rows of `keys` from the least row to the greatest, in dictionary order. Equal rows
/// keep their order.
pub fn key_sort(
    keys: impl IntoIterator<Item: IntoIterator<Item: IntoIntExpr>>,
    order: impl IntoIterator<Item: IntoIntExpr>,
) -> BoolExpr {
    named("key_sort", || {
        let ((rows, width), order) = (matrix(keys)?, ints(order));
        let n = rows.len();
        same_length((n, "the list of keys"), (order.len(), "the order"))?;
        let holds =
            move |v: &[i64]| stable_order(&v[n..], width, n).into_iter().map(|at| at as i64).eq(v[..n].iter().copied());
        let misplaced = move |v: &[i64]| {
            stable_order(&v[n..], width, n).into_iter().zip(v).filter(|(at, y)| *at as i64 != **y).count() as i128
        };
        let holds = graded(holds, move |values| recomputed(values, misplaced));
        Ok(one_sided("key_sort", [order, rows.concat()].concat(), holds, move |views, when, to| {
            post_order(&views[n..], width, &views[..n], when, to);
        }))
    })
}

fn stable_order(keys: &[i64], width: usize, count: usize) -> Vec<usize> {
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by_key(|row| &keys[row * width..][..width]);
    order
}

/// Gives the rows in order, each followed by its index.
fn post_order(keys: &[View], width: usize, order: &[View], when: Lit, to: &mut Lowering) -> Vec<Vec<View>> {
    let column = |at: usize| keys.iter().skip(at).step_by(width);
    let mut rows: Vec<Vec<View>> = Vec::new();
    for &index in order {
        to.enforce(when, index.into_int_expr().is_in(0..order.len()));
        let row: Vec<View> = (0..width).map(|at| to.view(element(column(at), index))).chain([index]).collect();
        if let Some(previous) = rows.last() {
            post_lex(previous, &row, true, when, to);
        }
        rows.push(row);
    }
    to.enforce(when, all_different(order));
    if width > 0 {
        let (xs, sorted): (Vec<View>, Vec<View>) = column(0).copied().zip(rows.iter().map(|row| row[0])).unzip();
        Ranks::both(&xs, &sorted).into_iter().for_each(|ranks| to.engine.add_guarded(when, ranks));
    }
    rows
}

/// The `k`th least value is at most the `k`th least maximum.
struct Ranks {
    xs: Vec<View>,
    sorted: Vec<View>,
}

impl Ranks {
    /// Those for the minima, and for the maxima.
    fn both(xs: &[View], sorted: &[View]) -> [Ranks; 2] {
        let mirrored = |views: &[View]| views.iter().rev().map(|x| -*x).collect();
        [Ranks { xs: mirrored(xs), sorted: mirrored(sorted) }, Ranks { xs: xs.to_vec(), sorted: sorted.to_vec() }]
    }
}

impl Propagator for Ranks {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.xs, Change::Max);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.xs.sort_by_key(|x| cx.max(*x));
        let mut bound = i64::MIN;
        for (rank, &y) in self.sorted.iter().enumerate() {
            bound = bound.max(cx.max(self.xs[rank]));
            cx.set_max(y, bound, Lazy(rank as u32))?;
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, rank: u32, fact: Lit, why: &mut Explainer) {
        let bound = -(-self.sorted[rank as usize]).threshold(fact);
        let below = self.xs.iter().map(|x| x.at_most(bound)).filter(|below| why.is_true(*below));
        let enough: Vec<Lit> = below.take(rank as usize + 1).collect();
        why.extend(enough);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, check};

    #[test]
    fn values() {
        check(|case| {
            let n = case.length(0..=3);
            let (xs, ys) = (case.ints(n..=n, 0..=2), case.ints(n..=n, 0..=2));
            Claim::new(sort(&xs, &ys), move |v| {
                let mut xs = v.of(&xs);
                xs.sort_unstable();
                xs == v.of(&ys)
            })
        });
    }

    #[test]
    fn keys() {
        check(|case| {
            let (n, width) = (case.length(0..=3), case.length(0..=2));
            let order = case.ints(n..=n, 0..=n as i64);
            let keys: Vec<_> = (0..n).map(|_| case.ints(width..=width, 0..=1)).collect();
            Claim::new(key_sort(&keys, &order), move |v| {
                let ranked: Option<Vec<_>> =
                    order.iter().map(|i| Some((v.of(keys.get(v[*i] as usize)?), v[*i]))).collect();
                ranked.is_some_and(|ranked| ranked.is_sorted_by(|a, b| a < b))
            })
        });
    }
}
