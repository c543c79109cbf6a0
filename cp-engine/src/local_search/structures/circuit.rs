//! The moves of a circuit: 2-opt (Croes, 1958), relocating a segment (Or, 1976), and exchanging two (Taillard and others,
//! 1997). Each makes one given arc, so that a cheap arc or a violated constraint can ask for it.

use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Draft, any_magnitude};
use crate::kernel::store::{Bounds, View};
use crate::violation::from_anywhere;

/// Follows the arcs that are wanted, and joins the chains that they make at random.
pub(super) fn restore(next: &[View], may_skip: bool, wanted: &[i64], draft: &mut Draft) -> Option<Vec<i64>> {
    let count = next.len();
    let successor = |node: usize| usize::try_from(wanted[node]).ok().filter(|other| *other < count);
    // By node: whether an arc to it is wanted, and whether one is fixed.
    let mut claims = vec![(false, false); count];
    for (node, other) in (0..count).filter_map(|node| Some((node, successor(node)?))) {
        claims[other] = (true, claims[other].1 || draft.domains.value(next[node]).is_some());
    }
    let skipped: Vec<bool> = (0..count).map(|node| may_skip && successor(node) == Some(node)).collect();
    let mut heads: Vec<usize> = (0..count).filter(|node| !skipped[*node] && !claims[*node].1).collect();
    (0..draft.params.local_restoring_tries).find_map(|attempt| {
        heads.shuffle(draft.rng);
        heads.sort_by_key(|node| claims[*node].0);
        let (mut values, mut is_done, mut passed) = (wanted.to_vec(), skipped.clone(), 0);
        let Some(first) = heads.first().copied().or(skipped.iter().position(|it| !it)) else { return Some(values) };
        let mut node = first;
        loop {
            is_done[node] = true;
            passed += heads[passed..].iter().take_while(|head| is_done[**head]).count();
            let is_fixed = draft.domains.value(next[node]).is_some();
            let kept = successor(node).filter(|other| is_fixed || (attempt < 2 && !claims[*other].1));
            let is_open = |other: &usize| !is_done[*other] && draft.domains.contains(next[node], *other as i64);
            let Some(other) = kept.iter().chain(&heads[passed..]).copied().find(is_open) else { break };
            (values[node], node) = (other as i64, other);
        }
        values[node] = first as i64;
        (node != first && !is_done.contains(&false) && draft.domains.contains(next[node], first as i64))
            .then_some(values)
    })
}

pub(super) struct Tour<'a, 'b> {
    pub next: &'a [View],
    pub before: &'a [u32],
    pub draft: &'a mut Draft<'b>,
}

impl Tour<'_, '_> {
    fn after(&self, node: usize) -> usize {
        self.draft.value(self.next[node]) as usize
    }

    fn before(&self, node: usize) -> usize {
        self.before[node] as usize
    }

    fn arcs<const N: usize>(&mut self, arcs: [(usize, usize); N]) -> Option<()> {
        arcs.into_iter().try_for_each(|(from, to)| self.draft.put(self.next[from], to as i64))
    }

    /// The other end of a segment of a random length that begins at `node`, and stops short of the `barred` nodes.
    fn far_end(&mut self, node: usize, step: fn(&Self, usize) -> usize, barred: [usize; 2]) -> usize {
        let length = any_magnitude(self.draft.reach as u64, self.draft.rng) as usize;
        let nodes = std::iter::successors(Some(node), |at| Some(step(self, *at)).filter(|next| !barred.contains(next)));
        nodes.take(length).last().unwrap_or(node)
    }

    /// Turns the arcs from `first` to `last` round, if they are few.
    fn reverse(&mut self, first: usize, last: usize) -> Option<()> {
        let nodes = std::iter::successors(Some(first), |node| Some(self.after(*node)));
        let count = nodes.take(2 * self.draft.reach).position(|node| node == last)?;
        (0..count).try_fold(first, |node, _| self.arcs([(self.after(node), node)]).map(|()| self.after(node))).map(drop)
    }

    /// Drafts a move that makes the new arc from `a` to `b`.
    pub fn link(&mut self, a: usize, b: usize, may_skip: bool) -> Option<()> {
        let (after_a, before_b) = (self.after(a), self.before(b));
        if a == b || after_a == a || before_b == b {
            return may_skip.then(|| self.link_skipped(a, b))?;
        }
        match self.draft.rng.random_range(0..6) {
            0 => self.reverse(after_a, b).and_then(|()| self.arcs([(a, b), (after_a, self.after(b))])),
            1 => self.reverse(a, before_b).and_then(|()| self.arcs([(a, b), (self.before(a), before_b)])),
            2 => {
                let last = self.far_end(b, Self::after, [a; 2]);
                self.arcs([(a, b), (last, after_a), (before_b, self.after(last))])
            }
            3 => {
                let first = self.far_end(a, Self::before, [b; 2]);
                self.arcs([(a, b), (before_b, first), (self.before(first), after_a)])
            }
            4 if after_a != before_b => {
                let (last, own_last) =
                    (self.far_end(b, Self::after, [a; 2]), self.far_end(after_a, Self::after, [before_b; 2]));
                self.arcs([(a, b), (last, self.after(own_last)), (before_b, after_a), (own_last, self.after(last))])
            }
            _ => {
                let first = self.far_end(b, Self::before, [after_a; 2]);
                self.reverse(first, b)?;
                self.arcs([(a, b), (first, after_a), (self.before(first), self.after(b))])
            }
        }
    }

    /// The same where a node leaves the circuit, joins it, or takes the place of another.
    fn link_skipped(&mut self, a: usize, b: usize) -> Option<()> {
        let (after_a, before_b, replaces) = (self.after(a), self.before(b), self.draft.rng.random());
        match (after_a == a, before_b == b, replaces) {
            _ if a == b => self.arcs([(a, a), (self.before(a), after_a)]),
            (true, true, _) => {
                match from_anywhere(self.next.len(), self.draft.rng).find(|node| self.after(*node) != *node) {
                    Some(node) => self.arcs([(a, b), (node, a), (b, self.after(node))]),
                    None => self.arcs([(a, b), (b, a)]),
                }
            }
            (true, _, false) => self.arcs([(a, b), (before_b, a)]),
            (true, _, true) => self.arcs([(a, b), (self.before(before_b), a), (before_b, before_b)]),
            (false, _, false) => self.arcs([(a, b), (b, after_a)]),
            (false, _, true) => self.arcs([(a, b), (b, self.after(after_a)), (after_a, after_a)]),
        }
    }
}
