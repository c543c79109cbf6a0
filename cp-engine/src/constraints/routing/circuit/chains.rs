//! A chain of fixed arcs cannot close while a node outside it must be visited, and a closed one skips all the others
//! (Caseau and Laburthe, 1997). A run is O(n), and the reason is the chain.

use crate::constraints::routing::successors::fixed_successor;
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit, View};

const UNSEEN: usize = usize::MAX;

pub(super) struct Chains {
    next: Vec<View>,
    skipped: Vec<Lit>,
    has_predecessor: Vec<bool>,
    /// For each node, the first of its chain.
    head: Vec<usize>,
    required: Vec<usize>,
    chain: Vec<usize>,
}

impl Chains {
    pub fn new(next: &[View], skipped: &[Lit]) -> Chains {
        let (has_predecessor, head) = (vec![false; next.len()], vec![UNSEEN; next.len()]);
        Chains {
            next: next.to_vec(),
            skipped: skipped.to_vec(),
            has_predecessor,
            head,
            required: vec![],
            chain: vec![],
        }
    }

    fn follow(&mut self, head: usize, cx: &mut Context) -> Result<(), Contradiction> {
        self.chain.clear();
        let mut node = head;
        while self.head[node] == UNSEEN {
            self.head[node] = head;
            let Some(successor) = fixed_successor(&self.next, node, cx) else { return self.keep_open(head, node, cx) };
            self.chain.push(node);
            node = successor;
        }
        // Any other ending gives a node two predecessors, which all-different refutes.
        if node == head {
            let reason = cx.share(|why| self.explain_chain(why));
            for outside in (0..self.next.len()).filter(|node| self.head[*node] != head) {
                cx.set(self.skipped[outside], reason)?;
            }
        }
        Ok(())
    }

    fn keep_open(&self, head: usize, tail: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let Some(&outside) = self.required.iter().find(|node| self.head[**node] != head) else { return Ok(()) };
        let reason = because(|why| {
            self.explain_chain(why);
            why.add(!self.skipped[outside]);
        });
        cx.remove(self.next[tail], head as i64, reason)
    }

    fn explain_chain(&self, why: &mut Explainer) {
        self.chain.iter().for_each(|node| why.add_value(self.next[*node]));
    }
}

impl Propagator for Chains {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.next, Change::Fixed);
        self.skipped.iter().for_each(|skipped| to.add_lit(!*skipped));
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let nodes = 0..self.next.len();
        self.head.fill(UNSEEN);
        self.has_predecessor.fill(false);
        for successor in nodes.clone().filter_map(|node| fixed_successor(&self.next, node, cx)) {
            self.has_predecessor[successor] = true;
        }
        self.required.clear();
        self.required.extend(nodes.clone().filter(|node| cx.is_false(self.skipped[*node])));
        // The open chains go first. What is left is cycles.
        for is_cycle in [false, true] {
            for node in nodes.clone() {
                let is_new = self.head[node] == UNSEEN && self.has_predecessor[node] == is_cycle;
                if is_new && fixed_successor(&self.next, node, cx).is_some() {
                    self.follow(node, cx)?;
                }
            }
        }
        Ok(Progress::Partial)
    }
}
