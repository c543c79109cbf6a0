//! A path is a circuit through one more node, which leads from its last node back to its first.

use super::{circuit, sub_circuit};
use crate::model::{BoolExpr, IntExpr, IntoIntExpr, element};

/// Going from `first` by `next` visits every node once and ends at `last`, whose `next` is the number of nodes.
pub fn path(next: impl IntoIterator<Item: IntoIntExpr>, first: impl IntoIntExpr, last: impl IntoIntExpr) -> BoolExpr {
    let (closed, ends) = close(next, first, last);
    circuit(closed) & ends
}

/// As [`path`], but a node with `next[i] == i` is left out. The path has at least one node.
pub fn sub_path(
    next: impl IntoIterator<Item: IntoIntExpr>,
    first: impl IntoIntExpr,
    last: impl IntoIntExpr,
) -> BoolExpr {
    let (closed, ends) = close(next, first, last);
    sub_circuit(closed) & ends
}

/// The successors with that of the extra node, and that `last` leads to it.
fn close(
    next: impl IntoIterator<Item: IntoIntExpr>,
    first: impl IntoIntExpr,
    last: impl IntoIntExpr,
) -> (Vec<IntExpr>, BoolExpr) {
    let mut next: Vec<_> = next.into_iter().map(IntoIntExpr::into_int_expr).collect();
    let ends = element(&next, last).eq(next.len());
    next.push(first.into_int_expr());
    (next, ends)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, check};

    #[test]
    fn whole_and_partial() {
        check(|case| {
            let (n, may_skip) = (case.length(0..=3), case.number(0..=1) == 1);
            let next = case.ints(n..=n, 0..=n as i64);
            let (first, last) = (case.int(-1..=n as i64), case.int(0..=n as i64));
            Claim::new(if may_skip { sub_path(&next, first, last) } else { path(&next, first, last) }, move |v| {
                let step = |node: &i64| next.get(*node as usize).map(|x| v[*x]);
                let walk: Vec<i64> = std::iter::successors(Some(v[first]), step).take(n + 1).collect();
                let is_placed = |node: i64| walk.contains(&node) || (may_skip && step(&node) == Some(node));
                walk.ends_with(&[v[last], n as i64]) && (0..n as i64).all(is_placed)
            })
        });
    }
}
