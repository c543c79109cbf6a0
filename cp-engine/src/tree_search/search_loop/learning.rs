//! Recovers from a conflict, by a first-UIP clause and a backjump as long as that pays.

use super::TreeSearch;
use crate::kernel::learning::Analysis;
use crate::kernel::propagation::Engine;
use crate::params::Params;
use crate::part::Part;
use crate::tree_search::{Event, Learner};

pub(super) struct Learning {
    analysis: Analysis,
    pub learner: Option<Part<dyn Learner>>,
    density: SolutionDensity,
    /// Over the nogoods so far: the levels that each spans, which is its LBD, and the levels that there were.
    levels: (u64, u64),
}

/// Notices an enumeration that is so rich in solutions that it goes faster without learning.
struct SolutionDensity {
    /// The failures between two verdicts, and how many of them are left before the next.
    window: u64,
    left: u64,
    /// The number of solutions at the last verdict.
    solutions: u64,
    is_high: bool,
    /// Whether it has just become high, so that the clauses should go.
    should_forget: bool,
}

impl Learning {
    pub fn new(learner: Option<Part<dyn Learner>>, params: &Params) -> Learning {
        let window = params.density_window;
        let density = SolutionDensity { window, left: window, solutions: 0, is_high: false, should_forget: false };
        Learning { analysis: Analysis::default(), learner, density, levels: (0, 0) }
    }

    /// Whether conflicts now give clauses, in an engine that keeps reasons.
    pub fn makes_clauses(&self) -> bool {
        self.learner.is_none() && !self.density.is_high
    }

    #[inline]
    pub fn delete_clauses(&mut self, engine: &mut Engine) {
        if std::mem::take(&mut self.density.should_forget) {
            engine.clauses.forget(&mut engine.store);
        }
        engine.clauses.reduce_if_due(&mut engine.store);
    }
}

impl TreeSearch {
    /// The share of the levels that its nogoods span, while it follows the branchers. Near 1, a nogood says little
    /// more than backtracking would.
    pub fn nogood_span(&self) -> f64 {
        self.learning.levels.0 as f64 / self.learning.levels.1.max(1) as f64
    }

    pub(super) fn recover(&mut self) {
        self.node.stats.failures += 1;
        self.strategy.on_failure();
        self.notify(|_| Event::Contradiction);
        let level = self.level();
        let learns = self.node.engine.store.is_learning() && self.learning_pays();
        if level <= self.floor || !learns || self.is_greedy_at(level) {
            if level > 0 {
                let (decision, store) = (self.decision_at(level), &self.node.engine.store);
                self.node.history.on_conflict(&[store.failure().lit, decision], decision, store);
            }
            return self.refute(level);
        }
        if self.learning.learner.is_some() {
            return self.repair();
        }
        match self.learning.analysis.analyse(&mut self.node.engine, self.floor) {
            Ok(()) => self.learn(),
            Err(level) => self.refute(level),
        }
    }

    /// Whether to analyse this failure.
    #[inline]
    fn learning_pays(&mut self) -> bool {
        let (node, density) = (&self.node, &mut self.learning.density);
        density.left -= 1;
        if density.left == 0 {
            density.left = density.window;
            if node.goals.is_empty() && node.core.is_none() && self.learning.learner.is_none() {
                let found = node.stats.solutions - std::mem::replace(&mut density.solutions, node.stats.solutions);
                let is_high = found * node.params().density_failures >= density.window;
                density.should_forget = is_high && !density.is_high && self.memory.is_none();
                density.is_high = is_high;
                self.strategy.default.ignores_activity = is_high;
            }
        }
        !density.is_high
    }

    fn learn(&mut self) {
        let (nogood, store) = (&self.learning.analysis.nogood, &self.node.engine.store);
        let brancher = self.path.brancher_at(nogood.conflict_level);
        let decision = self.decision_at(nogood.conflict_level);
        self.strategy.default.on_conflict(&nogood.involved, store);
        self.node.history.on_conflict(&nogood.involved, decision, store);
        self.node.stats.nogoods += 1;
        if self.strategy.is_faithful() && self.floor == 0 {
            self.learning.levels.0 += u64::from(nogood.levels);
            self.learning.levels.1 += u64::from(nogood.conflict_level);
        }
        self.node.engine.check_clause(&nogood.clause, "a learned clause");
        self.exchange.offer(&nogood.clause, nogood.levels);
        self.backtrack(nogood.backjump_level.max(self.floor));

        let nogood = &self.learning.analysis.nogood;
        let asserted = nogood.clause[0];
        self.path.push(asserted, true, brancher, &self.node);
        let engine = &mut self.node.engine;
        let reason = engine.clauses.add_learned(&nogood.clause, nogood.levels, &mut engine.store);
        engine.store.set(asserted, reason).expect("the cut of a conflict is open after the backjump");
        if nogood.clause.len() == 1 && self.floor > 0 {
            self.scope.pending.push(vec![asserted]);
        }
        self.notify(|node| Event::Refutation(node.describe(asserted)));
    }
}
