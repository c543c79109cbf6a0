//! A depth-first search that does not learn and never restarts, on an engine of its own.
//!
//! Where a nogood rests on nearly every decision it prunes little, and this search is several times faster. It has a
//! tree size estimate (Knuth, 1975), so it asks for long turns only while it could finish.

use super::{Gain, Loader, Outcome, Shared, Subsolver};
use crate::tree_search::{Node, Report, TreeSearch};

pub(crate) struct Plain {
    tree: Option<Box<TreeSearch>>,
    /// The work of the shared tree search at which it next wants a turn.
    due_at: u64,
    /// Its work and the share of its tree that it had covered, at two earlier times, each twice the one before.
    marks: [(u64, f64); 2],
}

impl Plain {
    /// It is to take turns with the search at `top`, which has just been loaded.
    pub fn new(top: &Node) -> Plain {
        let due_at = top.params().plain_head_start + top.params().plain_head_start_loads * top.work();
        Plain { tree: None, due_at, marks: [(0, 0.0); 2] }
    }

    fn prospect(&mut self, shared: &Shared) -> Gain {
        let Some(tree) = &self.tree else { return Gain::Hopeless };
        let (work, covered, marks) = (tree.node.work(), tree.covered(), &mut self.marks);
        if work >= 2 * marks[1].0 {
            *marks = [marks[1], (work, covered)];
        }
        // A tighter bound speeds the search up, so its recent pace counts too.
        let pace = (covered / work as f64).max((covered - marks[0].1) / (work - marks[0].0) as f64);
        let (other_work, span, p) = (shared.tree.node.work(), shared.tree.nogood_span(), tree.node.params());
        let needed = (1.0 - covered) / pace / (work + other_work) as f64;
        let shares = [
            (p.plain_full_span, p.plain_far, p.plain_large_share),
            (p.plain_least_span, 1.0, p.plain_large_share),
            (p.plain_least_span, p.plain_near, p.plain_middle_share),
            (p.plain_wide_span, p.plain_farthest, p.plain_small_share),
        ];
        match shares.into_iter().find(|(least_span, most_needed, _)| span >= *least_span && needed < *most_needed) {
            Some((.., share)) if 2 * shared.improved_at > other_work => {
                Gain::Prospect(share.min(p.plain_improving_share))
            }
            Some((.., share)) => Gain::Prospect(share),
            None if work > p.plain_patience_turns * p.turn_work => Gain::Hopeless,
            None => Gain::Prospect(p.plain_least_share),
        }
    }
}

impl Subsolver for Plain {
    fn name(&self) -> &'static str {
        "plain"
    }

    fn start_turn(&mut self, Shared { tree: other, .. }: &Shared, earned: u64, loader: &dyn Loader) -> Option<u64> {
        let (work, params) = (other.node.work(), other.node.params());
        if work < self.due_at {
            return None;
        }
        self.due_at = work + params.turn_work;
        if self.tree.is_some() {
            return Some(earned);
        }
        if other.nogood_span() < params.plain_least_span && work < params.plain_late_turns * params.turn_work {
            return None;
        }
        let bytes = other.node.engine.bytes();
        // With no engine, it gives up in this turn.
        if bytes <= params.plain_most_bytes
            && other.limits.has_room_for(2 * bytes + other.node.elsewhere.bytes)
            && let Ok(tree) = loader.plain_search()
        {
            self.tree = Some(Box::new(tree?));
        }
        Some(params.turn_work)
    }

    fn work(&mut self, shared: &mut Shared, left: u64, slice: u64, _: &dyn Loader) -> Outcome {
        let Some(tree) = &mut self.tree else { return Outcome::TurnOver(Gain::Hopeless) };
        shared.best.iter().for_each(|best| tree.adopt(best));
        let end = tree.node.work().saturating_add(left);
        match tree.advance(left.min(slice)) {
            Report::Solution => Outcome::Found(tree.find()),
            Report::Paused if tree.node.work() >= end => Outcome::TurnOver(self.prospect(shared)),
            report => Outcome::Report(report),
        }
    }

    fn own_tree(&self) -> Option<&TreeSearch> {
        self.tree.as_deref()
    }

    fn own_tree_mut(&mut self) -> Option<&mut TreeSearch> {
        self.tree.as_deref_mut()
    }
}
