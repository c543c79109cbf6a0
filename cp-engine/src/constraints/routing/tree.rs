//! Each node has a parent, a root is its own, and there is no other cycle (Beldiceanu, Flener and Lorca, 2005).
//!
//! A node cannot hang below its own descendants, and a component that no arc leaves holds a root. A run is linear in
//! the number of arcs. A reason is the fixed path, or the absent arcs. Where that is too dear for every node
//! of a search, a union-find of the fixed arcs refutes cycles.

use super::successors::{Arcs, as_node, explain_confined, fixed_successor, post_in_range, post_on_arcs};
use crate::constraints::lazy::{Focus, value_count};
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};
use crate::load::{Global, Lowering, global};
use crate::model::{BoolExpr, Family, IntoIntExpr, count};
use crate::violation::{Violation, recomputed};

/// Going from any node `i` to `parent[i]` leads to the one root, which is its own parent.
pub fn tree(parent: impl IntoIterator<Item: IntoIntExpr>) -> BoolExpr {
    forest(parent, 1)
}

/// Going from any node `i` to `parent[i]` leads to a root, which is its own parent. There are `trees` roots.
pub fn forest(parent: impl IntoIterator<Item: IntoIntExpr>, trees: impl IntoIntExpr) -> BoolExpr {
    global(Forest, [trees.into_int_expr()].into_iter().chain(parent.into_iter().map(IntoIntExpr::into_int_expr)))
}

/// The arguments are the number of trees, and then the parents.
struct Forest;

/// Finds for each node where going `up` ends. A node that leads into a cycle gets a node of the cycle.
fn find_tops(tops: &mut Vec<usize>, nodes: usize, up: impl Fn(usize) -> Option<usize>) {
    const UNSEEN: usize = usize::MAX;
    const ON_PATH: usize = usize::MAX - 1;
    tops.clear();
    tops.resize(nodes, UNSEEN);
    for first in 0..nodes {
        let mut node = first;
        while tops[node] == UNSEEN {
            tops[node] = ON_PATH;
            node = up(node).unwrap_or(node);
        }
        let top = if tops[node] == ON_PATH { node } else { tops[node] };
        node = first;
        while tops[node] == ON_PATH {
            tops[node] = top;
            node = up(node).unwrap_or(node);
        }
    }
}

impl Global for Forest {
    fn family(&self) -> Family {
        Family::Other("tree")
    }

    fn holds(&self, values: &[i64]) -> bool {
        let (parent, mut tops) = (&values[1..], Vec::new());
        find_tops(&mut tops, parent.len(), |node| as_node(parent[node], parent.len()));
        let is_root = |node: &usize| parent[*node] == *node as i64;
        tops.iter().all(is_root) && (0..parent.len()).filter(is_root).count() as i64 == values[0]
    }

    fn violation(&self, values: &[i64]) -> Option<Box<dyn Violation>> {
        Some(recomputed(values, |values| {
            let (parent, mut tops) = (&values[1..], Vec::new());
            find_tops(&mut tops, parent.len(), |node| as_node(parent[node], parent.len()));
            let is_root = |node: &usize| parent[*node] == *node as i64;
            let roots = (0..parent.len()).filter(is_root).count() as i128;
            tops.iter().filter(|top| !is_root(top)).count() as i128 + (roots - i128::from(values[0])).abs()
        }))
    }

    fn post(&self, arguments: &[View], when: Lit, to: &mut Lowering) {
        let parent = arguments[1..].to_vec();
        post_in_range(&parent, when, to);
        let is_root: Vec<Lit> = (0..).zip(&parent).map(|(node, x)| to.engine.equals(*x, node)).collect();
        to.enforce(when, count(&is_root).eq(arguments[0]));
        let rooted =
            Rooted { parent: parent.clone(), is_root, trees: arguments[0], tops: Vec::new(), arcs: Arcs::default() };
        if value_count(&parent, parent.len(), to.store()) < to.store().params.throttle_steps {
            return to.engine.add_guarded(when, rooted);
        }
        post_on_arcs(rooted, &parent, when, to.engine);
        let [leaders, is_joined] = [-1, 0].map(|first| to.engine.new_cells(parent.iter().map(|_| first)));
        let focus = Focus::new(parent.len(), to.engine);
        to.engine.add_lazy(when, Acyclic { parent, leaders, is_joined, focus });
    }
}

/// Fails on a cycle of fixed arcs, in O(log n) for each arc.
struct Acyclic {
    parent: Vec<View>,
    /// By node: another of its tree that is nearer to their leader, or for the leader, minus the size of the tree.
    leaders: Cell,
    is_joined: Cell,
    focus: Focus,
}

impl Acyclic {
    /// The leader of the tree of `node`, after its size.
    fn tree_of(&self, mut node: usize, store: &Store) -> (i64, usize) {
        while let Ok(nearer) = usize::try_from(store.cell(self.leaders.offset(node))) {
            node = nearer;
        }
        (-store.cell(self.leaders.offset(node)), node)
    }
}

impl Propagator for Acyclic {
    fn subscribe(&self, to: &mut Subscriptions) {
        Focus::subscribe(&self.parent, Change::Fixed, to);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn notice(&mut self, node: u32, _gain: i64, _store: &mut Store) -> bool {
        self.focus.notice(node)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        for node in self.focus.changed(cx) {
            let is_new = cx.cell(self.is_joined.offset(node)) == 0;
            let Some(above) = fixed_successor(&self.parent, node, cx).filter(|_| is_new) else { continue };
            let (own, other) = (self.tree_of(node, cx), self.tree_of(above, cx));
            if own == other {
                return Err(cx.fail(because(|why| {
                    why.add_value(self.parent[node]);
                    explain_path(&self.parent, above, node, why);
                })));
            }
            let (smaller, larger) = (own.min(other).1, own.max(other).1);
            cx.set_cell(self.leaders.offset(smaller), larger as i64);
            cx.set_cell(self.leaders.offset(larger), -own.0 - other.0);
            cx.set_cell(self.is_joined.offset(node), 1);
        }
        Ok(Progress::Partial)
    }
}

/// Adds the fixed arcs from `node` up to `top`.
fn explain_path(parent: &[View], mut node: usize, top: usize, why: &mut Explainer) {
    while node != top {
        why.add_value(parent[node]);
        node = why.min(parent[node]) as usize;
    }
}

struct Rooted {
    parent: Vec<View>,
    is_root: Vec<Lit>,
    trees: View,
    tops: Vec<usize>,
    arcs: Arcs,
}

impl Rooted {
    fn prevent_cycles(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        let parent = &self.parent;
        find_tops(&mut self.tops, parent.len(), |node| fixed_successor(parent, node, cx));
        for (node, &top) in self.tops.iter().enumerate().filter(|(node, top)| node != *top) {
            cx.remove(parent[top], node as i64, because(|why| explain_path(parent, node, top, why)))?;
        }
        Ok(())
    }

    fn require_roots(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        self.arcs.read(&self.parent, cx);
        let Arcs { graph, components } = &self.arcs;
        let stays = |node: &u32| graph.successors(*node).iter().all(|to| components.of(*to) == components.of(*node));
        let all_components = components.nodes_sinks_first().chunk_by(|a, b| components.of(*a) == components.of(*b));
        let sinks = all_components.filter(|members| members.iter().all(stays));
        let explain_sink = |members: &[u32], why: &mut Explainer| {
            let inside = |node: usize| components.of(node as u32) == components.of(members[0]);
            explain_confined(&self.parent, inside, inside, why);
        };
        for members in sinks.clone() {
            let roots = members.iter().map(|node| self.is_root[*node as usize]);
            let mut possible = roots.clone().filter(|root| !cx.is_false(*root));
            let (only, None) = (possible.next(), possible.next()) else { continue };
            let reason = because(|why| {
                explain_sink(members, why);
                why.extend(roots.filter(|root| Some(*root) != only).map(|root| !root));
            });
            cx.set(only.unwrap_or(Lit::FALSE), reason)?;
        }
        let least = sinks.clone().count() as i64;
        cx.set_min(self.trees, least, because(|why| sinks.for_each(|members| explain_sink(members, why))))
    }
}

impl Propagator for Rooted {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.parent, Change::Domain);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.require_roots(cx)?;
        self.prevent_cycles(cx)?;
        Ok(Progress::Partial)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::harness::{Claim, check};

    #[test]
    fn any_number_of_trees() {
        check(|case| {
            let n = case.length(0..=5);
            let parent = case.ints(n..=n, -i64::from(n < 4)..=n.min(4) as i64);
            let trees = case.int(0..=3);
            Claim::new(forest(&parent, trees), move |v| {
                let up = |node: &i64| parent.get(*node as usize).map(|x| v[*x]);
                let is_root = |node: &i64| up(node) == Some(*node);
                let is_rooted = |node: i64| std::iter::successors(Some(node), up).take(n).any(|at| is_root(&at));
                (0..n as i64).all(is_rooted) && (0..n as i64).filter(is_root).count() as i64 == v[trees]
            })
        });
    }
}
