//! Recovers from a conflict as a [`Learner`](crate::search::Learner) says.

use super::TreeSearch;
use crate::kernel::learning::ancestors;
use crate::kernel::store::Lit;
use crate::tree_search::Event;

impl TreeSearch {
    pub(super) fn repair(&mut self) {
        let (engine, floor, mut facts) = (&mut self.node.engine, self.floor, Vec::new());
        engine.explain_conflict(&mut facts);
        let found = ancestors(engine, facts, |at, store| store.cause(at).level <= floor);
        // By level, the latest first. Of two facts on one key only the later matters.
        let mut nogood: Vec<(u32, Lit)> = Vec::new();
        for (at, fact) in found {
            let level = self.node.engine.store.cause(at).level;
            if nogood.iter().all(|(_, later)| later.key != fact.key) {
                nogood.push((level, if level > floor { self.decision_at(level) } else { fact }));
            }
        }
        let count = nogood.iter().take_while(|(level, _)| *level > floor).count();
        let (Some(learner), 1..) = (&mut self.learning.learner, count) else {
            return self.refute(nogood.first().map_or(0, |latest| latest.0));
        };
        let culprits: Vec<_> = nogood[..count].iter().rev().map(|(_, lit)| self.node.describe(*lit)).collect();
        let repair = learner.repair(&culprits, &self.node);
        let undone = count - 1 - repair.culprit.min(count - 1);
        let (level, facts): (u32, Vec<Lit>) = (nogood[undone].0, nogood.iter().map(|entry| entry.1).collect());
        self.strategy.default.on_conflict(&facts, &self.node.engine.store);
        self.node.history.on_conflict(&facts, facts[0], &self.node.engine.store);

        let later =
            (level + 1..=self.level()).rev().filter(|_| repair.keeps_later).map(|level| self.decision_at(level));
        self.strategy.replay.extend(later.collect::<Vec<_>>());
        let brancher = self.path.brancher_at(level);
        self.backtrack(level - 1);
        let clause: Vec<Lit> = facts.iter().map(|fact| !*fact).collect();
        let engine = &mut self.node.engine;
        let reason = if repair.records || undone > 0 {
            self.node.stats.nogoods += 1;
            self.scope.pending.extend((clause.len() == 1).then(|| clause.clone()));
            engine.clauses.add_learned(&clause, count as u32, &mut engine.store)
        } else {
            engine.store.store_reason(|_, lits| lits.extend(&facts[1..]))
        };
        if undone == 0 {
            self.path.push(clause[0], true, brancher, &self.node);
            self.node.engine.store.set(clause[0], reason).expect("a decision was open");
            self.notify(|node| Event::Refutation(node.describe(clause[0])));
        }
    }
}
