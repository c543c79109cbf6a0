//! What has happened to each variable, for the selectors that adapt.

use crate::kernel::store::{Lit, Store, Var};
use crate::model::Variable;
use crate::tree_search::Node;

/// The impact of a decision that fails: the share of the search space that it removes.
const TOTAL_IMPACT: f64 = 1.0;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Record {
    pub conflicts: u64,
    /// The number of the last conflict that it was in, and of the last that directly followed a decision on it.
    last_conflict: u64,
    pub last_failed_decision: u64,
    recency: f64,
    activity: f64,
    impact: Option<f64>,
}

#[derive(Debug, Default)]
pub(crate) struct History {
    /// By variable. It is empty if nothing is tracked.
    records: Vec<Record>,
    /// Whether the effects of each decision are tracked too, and not just conflicts.
    tracks_nodes: bool,
    pub(super) conflicts: u64,
    activity_unit: f64,
}

impl History {
    pub fn new(store: &Store, tracks_nodes: bool) -> History {
        let records = vec![Record::default(); store.var_count()];
        History { records, tracks_nodes, activity_unit: 1.0, ..History::default() }
    }

    pub fn tracks_nodes(&self) -> bool {
        self.tracks_nodes
    }

    #[inline]
    pub(super) fn of(&self, var: Var) -> Record {
        self.records.get(var.index()).copied().unwrap_or_default()
    }

    /// Notes a conflict that `facts` took part in, after `decision`.
    #[inline]
    pub fn on_conflict(&mut self, facts: &[Lit], decision: Lit, store: &Store) {
        if self.records.is_empty() {
            return;
        }
        self.conflicts += 1;
        for fact in facts {
            let record = self.records.get_mut(store.owner(fact.key.var()).index());
            let Some(record) = record.filter(|record| record.last_conflict < self.conflicts) else { continue };
            let since = self.conflicts - std::mem::replace(&mut record.last_conflict, self.conflicts);
            record.conflicts += 1;
            record.recency += store.params.history_step * (1.0 / since as f64 - record.recency);
        }
        if let Some(record) = self.records.get_mut(store.owner(decision.key.var()).index()) {
            record.last_failed_decision = self.conflicts;
            record.add_impact(TOTAL_IMPACT, store.params.history_step);
        }
    }

    /// Notes the effects of the last decision, which has just been propagated.
    pub fn on_propagated(&mut self, store: &Store) {
        self.activity_unit /= store.params.history_decay;
        if self.activity_unit > 1e100 {
            self.records.iter_mut().for_each(|record| record.activity /= self.activity_unit);
            self.activity_unit = 1.0;
        }
        let events = store.events_from(store.level_start(store.level()));
        let mut left = 1.0;
        for event in events {
            let var = event.key.var();
            if let Some(record) = self.records.get_mut(store.owner(var).index()) {
                record.activity += self.activity_unit;
            }
            if store.owner(var) == var {
                let upper = store.upper(event.key);
                left *= (upper - event.new + 1) as f64 / (upper - event.old + 1) as f64;
            }
        }
        if let Some(record) =
            events.first().and_then(|first| self.records.get_mut(store.owner(first.key.var()).index()))
        {
            record.add_impact(TOTAL_IMPACT - left, store.params.history_step);
        }
    }
}

impl Record {
    fn add_impact(&mut self, impact: f64, step: f64) {
        self.impact = Some(self.impact.map_or(impact, |mean| mean + step * (impact - mean)));
    }
}

/// What has happened to a variable. These are tracked while a brancher says that it reads them.
impl Node {
    pub(super) fn record(&self, x: impl Variable) -> Record {
        self.history.of(self.view(x).var())
    }

    /// The number of conflicts that `x` was in.
    pub fn conflicts(&self, x: impl Variable) -> u64 {
        self.record(x).conflicts
    }

    /// From 0 to 1: how often `x` has been in conflicts of late.
    pub fn conflict_rate(&self, x: impl Variable) -> f64 {
        self.record(x).recency
    }

    /// How often decisions have changed the domain of `x`, counting older ones for less.
    pub fn activity(&self, x: impl Variable) -> f64 {
        self.record(x).activity / self.history.activity_unit.max(1.0)
    }

    /// From 0 to 1: the mean share of the search space that a decision on `x` has removed, if there has been one.
    pub fn impact(&self, x: impl Variable) -> Option<f64> {
        self.record(x).impact
    }
}
