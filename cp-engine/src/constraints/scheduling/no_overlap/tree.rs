//! The earliest end of a set of tasks, alone and with any one of some extra tasks (Vilím's Θ-Λ tree, 2004).
//!
//! The leaves are in order of earliest start. Each change costs O(log n).

use crate::constraints::scheduling::activity::Window;

/// Below any time, however many durations are added to it.
const NEVER: i64 = i64::MIN / 2;

#[derive(Clone, Copy)]
pub(super) struct Node {
    length: i64,
    end: i64,
    length_with_extra: i64,
    end_with_extra: i64,
}

impl Node {
    pub const EMPTY: Node = Node { length: 0, end: NEVER, length_with_extra: 0, end_with_extra: NEVER };

    pub fn member(task: Window) -> Node {
        Node { length: task.length, end: task.earliest_end(), ..Node::extra(task) }
    }

    pub fn extra(task: Window) -> Node {
        Node { length_with_extra: task.length, end_with_extra: task.earliest_end(), ..Node::EMPTY }
    }

    #[inline]
    fn then(self, later: Node) -> Node {
        let through_later = (self.end + later.length_with_extra).max(self.end_with_extra + later.length);
        Node {
            length: self.length + later.length,
            end: later.end.max(self.end + later.length),
            length_with_extra: (self.length_with_extra + later.length).max(self.length + later.length_with_extra),
            end_with_extra: later.end_with_extra.max(through_later),
        }
    }
}

#[derive(Default)]
pub(super) struct Tree {
    nodes: Vec<Node>,
    /// The index of the first leaf.
    base: usize,
}

impl Tree {
    pub fn clear(&mut self, leaves: usize) {
        self.base = leaves.next_power_of_two();
        self.nodes.clear();
        self.nodes.resize(2 * self.base, Node::EMPTY);
    }

    pub fn fill(&mut self, leaves: impl ExactSizeIterator<Item = Node>) {
        self.clear(leaves.len());
        self.nodes[self.base..].iter_mut().zip(leaves).for_each(|(node, leaf)| *node = leaf);
        for at in (1..self.base).rev() {
            self.nodes[at] = self.nodes[2 * at].then(self.nodes[2 * at + 1]);
        }
    }

    /// Gives what the leaf was.
    pub fn set(&mut self, leaf: usize, mut node: Node) -> Node {
        let mut at = self.base + leaf;
        let old = std::mem::replace(&mut self.nodes[at], node);
        while at > 1 {
            let sibling = self.nodes[at ^ 1];
            node = if at & 1 == 0 { node.then(sibling) } else { sibling.then(node) };
            at /= 2;
            self.nodes[at] = node;
        }
        old
    }

    pub fn end(&self) -> i64 {
        self.nodes[1].end
    }

    pub fn end_with_extra(&self) -> i64 {
        self.nodes[1].end_with_extra
    }

    /// The last leaf from which the members, back to back, reach [`end`](Tree::end).
    pub fn critical(&self) -> usize {
        self.critical_under(1)
    }

    fn critical_under(&self, mut at: usize) -> usize {
        while at < self.base {
            at = 2 * at + usize::from(self.nodes[2 * at + 1].end == self.nodes[at].end);
        }
        at - self.base
    }

    /// The critical leaf and the extra task that give [`end_with_extra`](Tree::end_with_extra), which exceeds the end.
    pub fn critical_with_extra(&self) -> (usize, usize) {
        let mut at = 1;
        while at < self.base {
            let (end, left, right) = (self.nodes[at].end_with_extra, self.nodes[2 * at], self.nodes[2 * at + 1]);
            if end != right.end_with_extra && end == left.end + right.length_with_extra {
                return (self.critical_under(2 * at), self.longest_extra_under(2 * at + 1));
            }
            at = 2 * at + usize::from(end == right.end_with_extra);
        }
        (at - self.base, at - self.base)
    }

    fn longest_extra_under(&self, mut at: usize) -> usize {
        let gain = |at: usize| self.nodes[at].length_with_extra - self.nodes[at].length;
        while at < self.base {
            at = 2 * at + usize::from(gain(2 * at + 1) == gain(at));
        }
        at - self.base
    }

    /// The leaves of the members, from `first` on. Empty subtrees are skipped whole.
    pub fn members_from(&self, first: usize) -> impl Iterator<Item = usize> {
        let has_member = |at: usize| self.nodes[at].end > NEVER / 2;
        let after = move |mut at: usize| {
            while at & 1 == 1 || !has_member(at + 1) {
                at = Some(at / 2).filter(|parent| *parent > 0)?;
            }
            at += 1;
            while at < self.base {
                at = 2 * at + usize::from(!has_member(2 * at));
            }
            Some(at)
        };
        let first = self.base + first;
        let first = if has_member(first) { Some(first) } else { after(first) };
        std::iter::successors(first, move |at| after(*at)).map(|at| at - self.base)
    }
}
