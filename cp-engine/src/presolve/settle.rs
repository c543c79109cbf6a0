//! Simplifies each constraint whose variables have changed, until none has.

use super::{Presolver, Rule};
use crate::arithmetic::IntRange;
use crate::flat::{Constraint, Kind, Predicate, Test};
use crate::kernel::store::{Bounds, Lit, View, simplify_clause};
use crate::model::Family;

/// What becomes of a constraint that has been looked at.
pub(super) enum Fate {
    Kept,
    Dropped,
    /// It has changed in place, and is worth another look.
    Revised,
    /// It is now this, with no guard.
    Replaced(Kind),
}

impl Presolver<'_> {
    pub(super) fn settle(&mut self) {
        while self.spend(8).is_some() {
            let Some(id) = self.next_queued() else { return };
            let Some(mut constraint) = self.remove(id) else { continue };
            self.budget.spend(6 * constraint.kind.len() as u64);
            constraint.map(self);
            let changes = self.changes;
            let fate = self.simplify(&mut constraint);
            // It was away when its own changes woke the others.
            let is_due = self.changes > changes || matches!(fate, Fate::Revised);
            match fate {
                Fate::Dropped => {}
                Fate::Kept | Fate::Revised => self.flat.constraints[id.index()] = Some(constraint),
                Fate::Replaced(kind) => {
                    self.flat.constraints[id.index()] = Some(Constraint { kind, guard: Lit::TRUE, ..constraint });
                    self.index(id);
                }
            }
            if is_due {
                self.queue(id);
            }
            self.check_known();
        }
    }

    fn simplify(&mut self, Constraint { kind, guard, .. }: &mut Constraint) -> Fate {
        match kind {
            Kind::Clause(lits) => self.simplify_clause(lits),
            Kind::AtMostOne(lits) => self.simplify_one(lits, false),
            Kind::ExactlyOne(lits) => self.simplify_one(lits, true),
            Kind::Xor(lits) => self.simplify_xor(lits),
            Kind::Linear(sum, relation) => self.simplify_row(guard, sum, relation),
            Kind::Equality { holds, x, value } => self.simplify_equality(*holds, x, value),
            Kind::Function(call) => self.simplify_call(call),
            Kind::Predicate(predicate) => self.simplify_predicate(*guard, predicate),
            Kind::Reals(_) => Fate::Kept,
        }
    }

    /// Makes the `facts` true, which say all that a constraint did.
    pub(super) fn settle_for(&mut self, facts: impl IntoIterator<Item = Lit>) -> Fate {
        facts.into_iter().for_each(|fact| _ = self.require(fact));
        self.note(Rule::Domains);
        Fate::Dropped
    }

    /// Makes `a` and `b` both true or both false, which is all that a constraint said.
    fn settle_for_equivalence(&mut self, a: Lit, b: Lit) -> Fate {
        if !self.merge(a, b) {
            self.add(Kind::Clause(vec![!a, b]));
            return Fate::Replaced(Kind::Clause(vec![a, !b]));
        }
        Fate::Dropped
    }

    fn simplify_clause(&mut self, lits: &mut Vec<Lit>) -> Fate {
        if !simplify_clause(lits, self) {
            return self.settle_for([]);
        }
        match lits[..] {
            [] | [_] => self.settle_for([lits.pop().unwrap_or(Lit::FALSE)]),
            [high, low] if high.key == low.key.negated() => {
                self.exclude(high.key.into(), IntRange::new(1 - low.bound, high.bound - 1));
                self.settle_for([])
            }
            _ => Fate::Kept,
        }
    }

    fn simplify_one(&mut self, lits: &mut Vec<Lit>, needs_one: bool) -> Fate {
        lits.retain(|lit| !self.is_false(*lit));
        lits.sort_unstable();
        if let Some(chosen) = lits.iter().position(|lit| self.is_true(*lit)) {
            lits.remove(chosen);
            return self.settle_for(lits.iter().map(|lit| !*lit));
        }
        if let Some(pair) = lits.windows(2).find(|pair| pair[0].key == pair[1].key) {
            // The second would make the first true too.
            self.require(!pair[1]);
            self.note(Rule::Domains);
            return Fate::Revised;
        }
        match (&lits[..], needs_one) {
            ([] | [_], false) => self.settle_for([]),
            ([] | [_], true) => Fate::Replaced(Kind::Clause(std::mem::take(lits))),
            (&[a, b], false) => Fate::Replaced(Kind::Clause(vec![!a, !b])),
            (&[a, b], true) => self.settle_for_equivalence(a, !b),
            _ => Fate::Kept,
        }
    }

    fn simplify_xor(&mut self, lits: &mut Vec<Lit>) -> Fate {
        // Each literal is made positive, and the parity is put back on the first.
        let mut is_odd = true;
        for lit in lits.iter_mut().filter(|lit| lit.key.is_negative() || self.is_true(**lit)) {
            (*lit, is_odd) = (!*lit, !is_odd);
        }
        is_odd ^= lits.iter().filter(|lit| self.is_true(**lit)).count() % 2 == 1;
        lits.retain(|lit| self.is_open(*lit));
        lits.sort_unstable();
        if let Some(at) = lits.windows(2).position(|pair| pair[0] == pair[1]) {
            lits.drain(at..at + 2);
        }
        match lits[..] {
            [] => self.settle_for([(!is_odd).into()]),
            [only] => self.settle_for([only.with_sign(is_odd)]),
            [a, b] => self.settle_for_equivalence(a, b.with_sign(!is_odd)),
            _ => {
                lits[0] = lits[0].with_sign(is_odd);
                Fate::Kept
            }
        }
    }

    fn simplify_equality(&mut self, holds: Lit, x: &mut View, value: &mut i64) -> Fate {
        let Some(own) = self.flat.domains.contains(*x, *value).then(|| x.to_var(*value)).flatten() else {
            return self.settle_for([!holds]);
        };
        (*x, *value) = (x.var().into(), own);
        if self.value(*x).is_some() || self.is_true(holds) {
            return self.settle_for([holds, x.at_least(own), x.at_most(own)]);
        }
        if self.is_false(holds) {
            self.exclude(*x, IntRange::point(own));
            return self.settle_for([]);
        }
        if self.is_binary(x.key) {
            let top = self.at_top(x.key);
            return self.settle_for_equivalence(holds, top.with_sign(top.bound == own));
        }
        Fate::Kept
    }

    fn simplify_predicate(&mut self, guard: Lit, predicate: &Predicate) -> Fate {
        if self.is_false(guard) && self.is_false(predicate.fails) {
            return self.settle_for([]);
        }
        let is_joined = matches!(&predicate.test, Test::Global(global) if global.family() == Family::Disjoint);
        if !is_joined && predicate.operands.iter().all(|x| self.value(*x).is_some()) {
            return self.settle_for([if predicate.passes(self) { !predicate.fails } else { !guard }]);
        }
        Fate::Kept
    }
}
