//! Makes moves: finds a change that a constraint or the cost wishes for, and widens it so that the structures hold.

mod chains;
mod jump;
mod wishes;

pub(super) use chains::{STYLES, Style};
use rand::RngExt;
use rand::rngs::SmallRng;

use super::network::{Network, NodeId, Source};
use super::state::State;
use super::structures::{Draft, Writes};
use crate::kernel::store::{Bounds, Var};
use crate::violation::Wish;

/// How many lengths of move there are.
pub(super) const REACHES: usize = 4;

/// A new value for a searched variable.
pub(super) type Change = (Var, i64);

/// What a walk needs besides its state. It is kept, so that a move allocates nothing.
pub(super) struct Gear {
    pub rng: SmallRng,
    /// The moves that are being compared: their writes, one after another, and where each ends.
    writes: Writes,
    ends: Vec<usize>,
    changes: Vec<Change>,
    /// A variable that has the latest stamp is not to change again in this compound move.
    stamps: Vec<u32>,
    stamp: u32,
}

impl Gear {
    pub fn new(net: &Network, rng: SmallRng) -> Gear {
        let (writes, ends, changes) = Default::default();
        Gear { rng, writes, ends, changes, stamps: vec![0; net.variables.len()], stamp: 1 }
    }
}

pub(super) struct Walk<'a> {
    pub net: &'a Network,
    pub state: &'a mut State,
    pub gear: &'a mut Gear,
    /// Which of the reaches its moves have. With none, each has any.
    pub reach: Option<usize>,
    style: Style,
    /// Whether a variable may go farther than it is wished to.
    is_bold: bool,
    /// How many definitions the current wish has passed through.
    depth: u32,
}

impl<'a> Walk<'a> {
    pub fn new(net: &'a Network, state: &'a mut State, gear: &'a mut Gear) -> Walk<'a> {
        Walk { net, state, gear, reach: None, style: Style::Greedy, is_bold: false, depth: 0 }
    }

    fn is_locked(&self, var: Var) -> bool {
        self.gear.stamps[var.index()] == self.gear.stamp
    }

    /// Ends a compound move.
    pub fn unlock(&mut self) {
        if self.gear.stamp == u32::MAX {
            self.gear.stamps.fill(0);
        }
        self.gear.stamp = self.gear.stamp % u32::MAX + 1;
    }

    /// Forgets the drafted moves.
    pub fn clear(&mut self) {
        self.gear.writes.clear();
        self.gear.ends.clear();
        self.gear.changes.clear();
    }

    pub fn drafted(&self) -> usize {
        self.gear.ends.len()
    }

    fn span(&self, number: usize) -> std::ops::Range<usize> {
        number.checked_sub(1).map_or(0, |before| self.gear.ends[before])..self.gear.ends[number]
    }

    /// The writes of a drafted move.
    pub fn writes(&self, number: usize) -> &[Change] {
        &self.gear.writes[self.span(number)]
    }

    /// Drafts a move that makes `change`, and gives its number.
    pub fn draft(&mut self, change @ (var, value): Change) -> Option<usize> {
        let (Gear { rng, writes, changes, .. }, net) = (&mut *self.gear, self.net);
        let first = writes.len();
        let is_whole = match net.source(var) {
            Source::Member { structure, place } => {
                let (layout, structure) =
                    (&mut self.state.layouts[structure as usize], &net.structures[structure as usize]);
                let level = self.reach.unwrap_or_else(|| rng.random_range(0..REACHES));
                let reach = net.params.local_reach * net.params.local_reach_growth.pow(level as u32);
                let x = structure.members[place as usize];
                let draft = &mut Draft {
                    domains: &net.domains,
                    values: &self.state.values,
                    params: &net.params,
                    reach,
                    rng,
                    writes,
                };
                structure
                    .draft(layout, place as usize, x.of_key(value * x.key.sign()), self.style != Style::Greedy, draft)
                    .is_some()
            }
            _ if changes.contains(&change) => false,
            _ => {
                changes.push(change);
                writes.push(change);
                true
            }
        };
        self.state.work += 8 + 4 * (writes.len() - first) as u64;
        let own = &self.gear.writes[first..];
        if !is_whole || own.is_empty() || own.iter().any(|it| self.is_locked(it.0)) {
            self.gear.writes.truncate(first);
            return None;
        }
        self.gear.ends.push(self.gear.writes.len());
        Some(self.drafted() - 1)
    }

    /// Drafts some moves that may lessen the violation of `node`, in place of any others.
    pub fn draft_for(&mut self, node: NodeId, most: usize) {
        self.clear();
        for _ in 0..most.min(2 * usize::from(self.net.scales.nodes[node.index()].breadth)).max(1) {
            self.depth = 0;
            self.mend(node).and_then(|change| self.draft(change));
        }
    }

    /// Drafts a move that takes `var` in this `direction`, by any amount.
    pub fn draft_towards(&mut self, var: Var, direction: i64) -> Option<usize> {
        let value = self.state.min(var.into());
        (self.depth, self.is_bold) = (0, true);
        let change = self.wish_var(var, if direction > 0 { Wish::AtLeast(value + 1) } else { Wish::AtMost(value - 1) });
        self.is_bold = false;
        self.draft(change?)
    }

    /// Drafts any move.
    pub fn draft_any(&mut self) -> Option<usize> {
        let var = *self.net.searched.get(self.gear.rng.random_range(0..self.net.searched.len().max(1)))?;
        self.depth = 0;
        self.wish_var(var, Wish::Other).and_then(|change| self.draft(change))
    }

    /// Makes a drafted move. It can still be undone.
    pub fn apply(&mut self, number: usize) {
        let span = self.span(number);
        self.state.apply(self.net, &self.gear.writes[span]);
    }

    /// The same as a part of a compound move, whose later parts do not take it back.
    pub fn apply_and_lock(&mut self, number: usize) {
        self.apply(number);
        for at in self.span(number) {
            self.gear.stamps[self.gear.writes[at].0.index()] = self.gear.stamp;
        }
    }

    /// The drafted move after which the loss is least, and that loss. Each unit of the cost adds `price` to it.
    pub fn best_draft(&mut self, price: f64) -> Option<(usize, f64)> {
        let (mark, cost) = (self.state.mark(), self.net.cost().filter(|_| price > 0.0));
        let before = cost.map_or(0, |cost| self.state.min(cost));
        let count = self.drafted();
        let judge = |number: usize| {
            self.apply(number);
            let loss = self.state.loss + price * (cost.map_or(0, |cost| self.state.min(cost)) - before) as f64;
            self.state.undo(self.net, mark);
            (number, loss)
        };
        (0..count).map(judge).min_by(|a, b| a.1.total_cmp(&b.1))
    }
}
