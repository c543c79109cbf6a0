//! One cycle through all the nodes, or through those that do not lead to themselves.
//!
//! A circuit is a sub-circuit with no loops. The successors are all different, one propagator keeps chains from
//! closing early, and another keeps the graph connected (Francis and Stuckey, 2014).

mod chains;
mod connection;

use chains::Chains;
use connection::Connection;

use super::successors::{as_node, post_in_range, post_on_arcs};
use super::violation::circuit_faults;
use crate::constraints::{Consistency, all_different_with};
use crate::kernel::store::{Lit, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, Family, IntoIntExpr};
use crate::violation::{Shape, Violation, recomputed};

/// Going from each node `i` to `next[i]` visits every node in one cycle. No node leads to itself.
pub fn circuit(next: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    global(Circuit { may_skip: false }, next.into_iter().map(IntoIntExpr::into_int_expr))
}

/// The nodes with `next[i] != i`, if there are any, form one cycle.
pub fn sub_circuit(next: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    global(Circuit { may_skip: true }, next.into_iter().map(IntoIntExpr::into_int_expr))
}

struct Circuit {
    may_skip: bool,
}

impl Global for Circuit {
    fn family(&self) -> Family {
        Family::Other("circuit")
    }

    fn holds(&self, next: &[i64]) -> bool {
        let visited: Vec<usize> = (0..next.len()).filter(|node| next[*node] != *node as i64).collect();
        let is_one_cycle = visited.first().is_none_or(|&first| {
            let walk = std::iter::successors(Some(first), |node| as_node(next[*node], next.len()));
            walk.skip(1).take(visited.len()).position(|node| node == first) == Some(visited.len() - 1)
        });
        is_one_cycle && (self.may_skip || visited.len() == next.len())
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        let may_skip = self.may_skip;
        Some(recomputed(values, move |next| circuit_faults(next, may_skip)))
    }

    fn shape(&self, _: &[Option<i64>]) -> Option<Shape> {
        Some(Shape::Circuit { may_skip: self.may_skip })
    }

    fn post(&self, next: &[View], when: Lit, to: &mut Lowering) {
        post_in_range(next, when, to);
        let skipped: Vec<Lit> = (0..).zip(next).map(|(node, x)| to.engine.equals(*x, node)).collect();
        if !self.may_skip {
            skipped.iter().for_each(|skipped| to.engine.add_clause([!when, !*skipped]));
        }
        to.enforce(when, all_different_with(next, Consistency::Value));
        let chains = Chains::new(next, &skipped, to.engine);
        to.engine.add_uncounted(when, chains);
        post_on_arcs(Connection::new(next, &skipped), next, when, to.engine);
        if to.store().is_true(when) {
            to.relax(|lp| lp.tour(next));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, agree, check};
    use crate::model::{Domain, all, element};

    /// How many cycles of two or more nodes a permutation has.
    fn cycles(next: &[i64]) -> Option<usize> {
        let n = next.len() as i64;
        let orbit = |node: i64| std::iter::successors(Some(node), |at| Some(next[*at as usize])).take(next.len());
        let leads = |node: &i64| next[*node as usize] != *node && orbit(*node).min() == Some(*node);
        (0..n).all(|node| next.contains(&node)).then(|| (0..n).filter(leads).count())
    }

    #[test]
    fn whole_and_partial() {
        check(|case| {
            let (n, may_skip) = (case.length(0..=5), case.number(0..=1) == 1);
            let next = case.ints(n..=n, -i64::from(n < 4)..=n.min(4) as i64 - i64::from(n == 4));
            Claim::new(if may_skip { sub_circuit(&next) } else { circuit(&next) }, move |v| {
                let has_loop = (0..n).any(|node| v[next[node]] == node as i64);
                cycles(&v.of(&next)).is_some_and(|cycles| cycles <= 1) && (may_skip || !has_loop)
            })
        });
    }

    #[test]
    fn agrees_with_numbering_the_nodes_on_sparse_graphs() {
        const N: i64 = 10;
        agree(2, |case, form| {
            let mut next = Vec::new();
            for node in 0..N {
                let arcs = [(node + 1) % N, case.number(0..=N - 1), case.number(0..=N - 1), case.number(0..=N - 1)];
                let skip = (case.number(0..=2) == 0).then_some(node);
                next.push(case.model.int_var(Domain::one_of(arcs.into_iter().chain(skip).filter(|to| node + to > 0))));
            }
            let mut walk = vec![next[0]];
            for _ in 1..N {
                walk.push(case.model.define(element(&next, walk[walk.len() - 1])));
            }
            let is_placed = |node: usize| next[node].eq(node) | crate::any(walk.iter().map(|at| (*at).eq(node)));
            match form {
                0 => all_different_with(&next, Consistency::Value) & all((0..next.len()).map(is_placed)),
                _ => sub_circuit(&next),
            }
        });
    }
}
