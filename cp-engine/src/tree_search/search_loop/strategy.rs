//! Who makes the next decision: a repair, a hint, the user's branchers or the default.

use crate::kernel::store::Lit;
use crate::model::AnyVar;
use crate::part::Part;
use crate::tree_search::branching::DefaultBrancher;
use crate::tree_search::{Brancher, Decision, Node};

/// The place of the default brancher among the user's.
pub(super) const DEFAULT_BRANCHER: usize = usize::MAX;

pub(super) struct Strategy {
    /// Decisions that a repair undid and wants made again, the next last.
    pub replay: Vec<Lit>,
    /// Until the first solution, the hints that are still possible come first. A conflict puts them all back.
    hints: Vec<(AnyVar, i64)>,
    placed_hints: usize,
    hint_failures: u32,
    /// Whether one has proved impossible.
    has_broken_hints: bool,
    pub branchers: Vec<Part<dyn Brancher>>,
    pub default: DefaultBrancher,
    /// Whether the search may depart from the branchers, and whether it now follows them.
    pub is_free: bool,
    follows_branchers: bool,
    /// The failures while it did.
    followed_failures: u64,
}

impl Strategy {
    pub fn new(
        branchers: Vec<Part<dyn Brancher>>,
        default: DefaultBrancher,
        hints: Vec<(AnyVar, i64)>,
        is_free: bool,
    ) -> Strategy {
        Strategy {
            replay: Vec::new(),
            hints,
            placed_hints: 0,
            hint_failures: 0,
            has_broken_hints: false,
            branchers,
            default,
            is_free,
            follows_branchers: true,
            followed_failures: 0,
        }
    }

    /// An open literal and the brancher that chose it, or `None` if every variable is fixed.
    #[inline]
    pub fn choose(&mut self, node: &mut Node, floor: u32) -> Option<(Lit, usize)> {
        if node.history.tracks_nodes() && node.engine.store.level() > 0 {
            node.history.on_propagated(&node.engine.store);
        }
        let open = |decision: Decision, node: &mut Node| {
            Some(node.literal(decision)).filter(|lit| node.engine.store.is_open(*lit))
        };
        if (self.is_free || node.goals.creeps_for_long())
            && node.loaded.rank.is_none()
            && node.engine.store.level() <= floor
            && let Some(leap) = node.goals.take_leap(&node.engine.store)
        {
            return Some((leap, DEFAULT_BRANCHER));
        }
        while let Some(lit) = self.replay.pop() {
            if node.engine.store.is_open(lit) {
                return Some((lit, DEFAULT_BRANCHER));
            }
        }
        if let Some(lit) = self.next_hint(node) {
            return Some((lit, DEFAULT_BRANCHER));
        }
        if self.follows_branchers {
            for (place, brancher) in self.branchers.iter_mut().enumerate() {
                if let Some(lit) = node.probe(|node| brancher.decide(node)).and_then(|decision| open(decision, node)) {
                    return Some((lit, place));
                }
            }
            let relaxed = node.relaxation.as_mut().and_then(|relaxation| relaxation.decide(&mut node.engine));
            if let Some(lit) = relaxed.or_else(|| node.engine.advice()) {
                return Some((lit, DEFAULT_BRANCHER));
            }
        }
        self.default.decide(node).map(|decision| (node.literal(decision), DEFAULT_BRANCHER))
    }

    #[inline]
    fn next_hint(&mut self, node: &mut Node) -> Option<Lit> {
        if !self.hints.is_empty() && self.hint_failures > node.params().hint_failures {
            (self.hints, self.has_broken_hints) = (Vec::new(), true);
        }
        while let Some(&(x, value)) = self.hints.get(self.placed_hints) {
            let lit = node.literal(Decision::assign(x, value));
            // A wide variable takes a decision for each of its bounds.
            if node.engine.store.is_open(lit) {
                return Some(lit);
            }
            self.has_broken_hints |= node.value(x) != Some(value);
            self.placed_hints += 1;
        }
        None
    }

    pub fn drop_hints(&mut self) {
        self.hints.clear();
    }

    /// Whether the next solution may yet have all the hinted values.
    pub fn is_following_hints(&self) -> bool {
        !self.hints.is_empty() && !self.has_broken_hints
    }

    pub fn has_broken_hints(&self) -> bool {
        self.has_broken_hints
    }

    #[inline]
    pub fn is_greedy(&self, brancher: usize) -> bool {
        self.branchers.get(brancher).is_some_and(|brancher| brancher.is_greedy())
    }

    /// Whether it now branches as a search that never departs from the branchers would.
    #[inline]
    pub fn is_faithful(&self) -> bool {
        self.follows_branchers || self.branchers.is_empty()
    }

    #[inline]
    pub fn on_failure(&mut self) {
        self.followed_failures += u64::from(self.follows_branchers);
        (self.placed_hints, self.hint_failures) = (0, self.hint_failures.saturating_add(1));
    }

    pub fn on_restart(&mut self, node: &Node) {
        self.replay.clear();
        self.placed_hints = 0;
        // What propagators advise is worth every other run.
        let period = if node.engine.has_advisers() { 2 } else { node.params().strategy_period };
        self.follows_branchers = !self.is_free || period * self.followed_failures <= node.stats.failures;
    }
}
