//! A chain of fixed arcs cannot close while a node outside it must be visited, and a closed one skips all the others
//! (Caseau and Laburthe, 1997). Each end of a chain knows the other, so a new arc costs O(1). The reason is the chain.

use crate::constraints::lazy::Focus;
use crate::constraints::routing::successors::fixed_successor;
use crate::kernel::propagation::{Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};

/// The marks of a node: its arc is in a chain, an arc of a chain enters it, and it is counted as one to be visited.
const LEFT: i64 = 1;
const ENTERED: i64 = 2;
const REQUIRED: i64 = 4;

pub(super) struct Chains {
    next: Vec<View>,
    skipped: Vec<Lit>,
    focus: Focus,
    /// By node: its marks, the other end of the chain that it ends, and the nodes in the chain that it heads.
    marks: Cell,
    other_ends: Cell,
    lengths: Cell,
    required: Cell,
    /// The head of the last chain that had all the required nodes, and so might still close, or -1.
    closable: Cell,
}

impl Chains {
    pub fn new(next: &[View], skipped: &[Lit], engine: &mut Engine) -> Chains {
        Chains {
            next: next.to_vec(),
            skipped: skipped.to_vec(),
            focus: Focus::new(next.len(), engine),
            marks: engine.new_cells(next.iter().map(|_| 0)),
            other_ends: engine.new_cells(0..next.len() as i64),
            lengths: engine.new_cells(next.iter().map(|_| 1)),
            required: engine.new_cells([0]),
            closable: engine.new_cells([-1]),
        }
    }

    fn has(&self, node: usize, mark: i64, store: &Store) -> bool {
        store.cell(self.marks.offset(node)) & mark != 0
    }

    fn mark(&self, node: usize, marks: i64, cx: &mut Context) {
        if marks & REQUIRED != 0 && !self.has(node, REQUIRED, cx) {
            cx.set_cell(self.required, cx.cell(self.required) + 1);
        }
        cx.set_cell(self.marks.offset(node), cx.cell(self.marks.offset(node)) | marks);
    }

    fn other_end(&self, node: usize, store: &Store) -> usize {
        store.cell(self.other_ends.offset(node)) as usize
    }

    /// Joins the chain that ends at `from` to the one that starts at `to`.
    fn link(&self, from: usize, to: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let arc = cx.share(|why| why.add_value(self.next[from]));
        for (node, mark) in [(from, LEFT), (to, ENTERED)] {
            cx.set(!self.skipped[node], arc)?;
            self.mark(node, mark | REQUIRED, cx);
        }
        let (head, tail) = (self.other_end(from, cx), self.other_end(to, cx));
        if head == to {
            return self.skip_others(head, from, cx);
        }
        cx.set_cell(self.other_ends.offset(head), tail as i64);
        cx.set_cell(self.other_ends.offset(tail), head as i64);
        cx.set_cell(self.lengths.offset(head), cx.cell(self.lengths.offset(head)) + cx.cell(self.lengths.offset(to)));
        self.keep_open(head, cx)
    }

    fn keep_open(&self, head: usize, cx: &mut Context) -> Result<(), Contradiction> {
        if cx.cell(self.required) == cx.cell(self.lengths.offset(head)) {
            cx.set_cell(self.closable, head as i64);
            return Ok(());
        }
        let tail = self.other_end(head, cx);
        cx.remove(self.next[tail], head as i64, Lazy(tail as u32))
    }

    fn skip_others(&self, head: usize, tail: usize, cx: &mut Context) -> Result<(), Contradiction> {
        cx.spend(self.next.len());
        let inside = self.members(head, tail, |x| cx.min(x));
        let nodes = || 0..self.next.len();
        let cycle =
            cx.share(|why| nodes().filter(|node| inside[*node]).for_each(|node| why.add_value(self.next[node])));
        nodes().filter(|node| !inside[*node]).try_for_each(|node| cx.set(self.skipped[node], cycle))
    }

    /// By node: whether it is in the chain from `head` to `tail`.
    fn members(&self, head: usize, tail: usize, value: impl Fn(View) -> i64) -> Vec<bool> {
        let mut inside = vec![false; self.next.len()];
        let chain = std::iter::successors(Some(head), |node| (*node != tail).then(|| value(self.next[*node]) as usize));
        chain.for_each(|node| inside[node] = true);
        inside
    }
}

impl Propagator for Chains {
    fn subscribe(&self, to: &mut Subscriptions) {
        Focus::subscribe(&self.next, Change::Fixed, to);
        (0..).zip(&self.skipped).for_each(|(node, skipped)| to.add_tagged((!*skipped).key.into(), Change::Min, node));
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn notice(&mut self, node: u32, _gain: i64, _store: &mut Store) -> bool {
        self.focus.notice(node)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        for node in self.focus.changed(cx) {
            if cx.is_false(self.skipped[node]) {
                self.mark(node, REQUIRED, cx);
            }
            // All-different refutes a second arc into a node.
            let is_new = |to: &usize| !self.has(node, LEFT, cx) && !self.has(*to, ENTERED, cx);
            if let Some(to) = fixed_successor(&self.next, node, cx).filter(is_new) {
                self.link(node, to, cx)?;
            }
        }
        if let Some(head) = usize::try_from(cx.cell(self.closable)).ok().filter(|head| !self.has(*head, ENTERED, cx)) {
            self.keep_open(head, cx)?;
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, tail: u32, fact: Lit, why: &mut Explainer) {
        let (tail, nodes) = (tail as usize, 0..self.next.len());
        let inside = self.members(why.removed_value(self.next[tail], fact) as usize, tail, |x| why.min(x));
        nodes.clone().filter(|node| inside[*node] && *node != tail).for_each(|node| why.add_value(self.next[node]));
        let mut outside = nodes.filter(|node| !inside[*node]).map(|node| !self.skipped[node]);
        why.add(outside.find(|visited| why.is_true(*visited)).expect("a node outside the chain is required"));
    }
}
