//! The cycle lies in one strongly connected component, and passes the subtrees of a search from one of its nodes in
//! reverse order (Schulte and Tack, 2009; Francis and Stuckey, 2014). A run is linear in the number of arcs.
//!
//! No arc leads from a subtree to a later one. So the cycle cannot go from the root to any but the last, or jump over
//! one, if that would strand a node that must be visited. A reason is the absent arcs, and that node.

use crate::constraints::routing::successors::{Arcs, explain_confined};
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, View};

const UNREACHED: usize = usize::MAX;

pub(super) struct Connection {
    next: Vec<View>,
    skipped: Vec<Lit>,
    arcs: Arcs,
    /// Each run starts from another node, as each root sees different cuts.
    root: usize,
    /// For each node, its subtree, from 1. The root has 0.
    subtree: Vec<usize>,
    /// The nodes, in order of subtree.
    reached: Vec<usize>,
}

impl Connection {
    pub fn new(next: &[View], skipped: &[Lit]) -> Connection {
        let (next, skipped, subtree) = (next.to_vec(), skipped.to_vec(), vec![UNREACHED; next.len()]);
        Connection { next, skipped, arcs: Arcs::default(), root: 0, subtree, reached: Vec::new() }
    }

    fn skip_other_components(&self, cx: &mut Context) -> Result<(), Contradiction> {
        let component = |node: usize| self.arcs.components.of(node as u32);
        let own = component(self.root);
        // No arc leaves the components below any number.
        for (cut, is_below) in [(own, true), (own + 1, false)] {
            let below = |node: usize| component(node) < cut;
            let cut_off = (0..self.next.len()).filter(|node| below(*node) == is_below);
            if cut_off.clone().any(|node| !cx.is_true(self.skipped[node])) {
                let reason = cx.share(|why| {
                    explain_confined(&self.next, below, below, why);
                    why.add(!self.skipped[self.root]);
                });
                cut_off.into_iter().try_for_each(|node| cx.set(self.skipped[node], reason))?;
            }
        }
        Ok(())
    }

    fn successors(&self, node: usize) -> impl Iterator<Item = usize> + Clone {
        self.arcs.graph.successors(node as u32).iter().map(|node| *node as usize)
    }

    fn find_subtrees(&mut self) {
        self.subtree.fill(UNREACHED);
        self.subtree[self.root] = 0;
        self.reached.clear();
        let mut count = 0;
        for child in self.arcs.graph.successors(self.root as u32) {
            count += usize::from(self.subtree[*child as usize] == UNREACHED);
            let (mut done, mut found) = (self.reached.len(), std::slice::from_ref(child));
            loop {
                for &node in found {
                    if self.subtree[node as usize] == UNREACHED {
                        self.subtree[node as usize] = count;
                        self.reached.push(node as usize);
                    }
                }
                let Some(&node) = self.reached.get(done) else { break };
                (done, found) = (done + 1, self.arcs.graph.successors(node as u32));
            }
        }
    }

    /// Removes the arcs from `sources` to the subtrees before `stranded`, if that has a node that must be visited.
    fn remove_jumps(&self, sources: &[usize], stranded: &[usize], cx: &mut Context) -> Result<(), Contradiction> {
        let Some(&witness) = stranded.iter().find(|node| cx.is_false(self.skipped[**node])) else { return Ok(()) };
        let (level, subtree) = (self.subtree[witness], &self.subtree);
        let arcs = sources.iter().flat_map(|&from| self.successors(from).map(move |to| (from, to)));
        let mut jumps = arcs.filter(|(_, to)| subtree[*to] < level).peekable();
        if jumps.peek().is_none() {
            return Ok(());
        }
        let reason = cx.share(|why| {
            why.add(!self.skipped[witness]);
            explain_confined(&self.next, |node| (1..level).contains(&subtree[node]), |node| subtree[node] < level, why);
            if sources != [self.root] {
                explain_confined(&self.next, |node| subtree[node] == level, |node| subtree[node] <= level, why);
            }
        });
        jumps.try_for_each(|(from, to)| cx.remove(self.next[from], to as i64, reason))
    }
}

impl Propagator for Connection {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.next, Change::Domain);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let in_turn = (self.root + 1..self.next.len()).chain(0..self.next.len());
        let required = in_turn.filter(|node| cx.is_false(self.skipped[*node]));
        let Some(root) = required.min_by_key(|node| cx.is_fixed(self.next[*node])) else {
            return Ok(Progress::Fixpoint);
        };
        self.root = root;
        self.arcs.read(&self.next, cx);
        self.skip_other_components(cx)?;
        self.find_subtrees();
        let mut subtrees = self.reached.chunk_by(|a, b| self.subtree[*a] == self.subtree[*b]).peekable();
        while let Some(stranded) = subtrees.next() {
            self.remove_jumps(subtrees.peek().copied().unwrap_or(&[root]), stranded, cx)?;
        }
        Ok(Progress::Partial)
    }
}
