//! Rules on linear rows. Most are in Achterberg and others, "Presolve reductions in mixed integer programming" (2020).

pub(super) mod columns;
pub(super) mod parallel;
pub(super) mod residues;
pub(super) mod shared_sums;
mod tightening;

use super::settle::Fate;
use super::{Presolver, Rule};
use crate::arithmetic::{IntRange, Relation};
use crate::flat::Kind;
use crate::kernel::primitives::linear::{Fact, LinearSum};
use crate::kernel::store::{Bounds, Key, Lit};

impl Presolver<'_> {
    pub(super) fn simplify_row(&mut self, guard: &mut Lit, sum: &mut LinearSum, relation: &mut Relation) -> Fate {
        sum.simplify(self);
        if let Some(fact) = sum.as_fact(*relation, self).or(self.is_false(*guard).then_some(Fact::Bound(Lit::TRUE))) {
            return self.state(*guard, fact);
        }
        if self.is_on(Rule::Gcd) {
            let first = sum.terms[0].0;
            if !sum.reduce() && *relation != Relation::Le {
                self.note(Rule::Gcd);
                return self.state(*guard, Fact::Bound((*relation == Relation::Ne).into()));
            } else if sum.terms[0].0 != first {
                self.note(Rule::Gcd);
            }
        }
        let (lo, hi) = sum.bounds(self);
        if *relation != Relation::Le && (lo == 0 || hi == 0) && !self.may_join_clique(*guard, sum, *relation) {
            // At an end of its range, an equation says no more than one side does.
            let rising = if lo == 0 { std::mem::take(sum) } else { -std::mem::take(sum) };
            (*sum, *relation) = (if *relation == Relation::Eq { rising } else { (-rising).plus(1) }, Relation::Le);
            return Fate::Revised;
        }
        match (*relation, *guard == Lit::TRUE) {
            (Relation::Eq, true) if self.substitute_by(sum) => Fate::Dropped,
            (Relation::Eq, true) if self.propagate_row(sum, -lo, Some(hi)) || self.find_residue(sum) => Fate::Kept,
            (Relation::Eq, true) => self.as_exactly_one(sum, lo, hi).map_or(Fate::Kept, Fate::Replaced),
            (Relation::Le, true) if self.propagate_row(sum, -lo, None) => Fate::Kept,
            (Relation::Le, _) => self.strengthen(guard, sum, lo, hi),
            _ => Fate::Kept,
        }
    }

    /// Whether a row is `x != y + k` on integers. In any other form, an all different that it is part of would come out
    /// as two that overlap.
    fn may_join_clique(&self, guard: Lit, sum: &LinearSum, relation: Relation) -> bool {
        let ([(1, x), (-1, y)] | [(-1, y), (1, x)]) = sum.terms[..] else { return false };
        let is_wide = !self.is_binary(x.key()) && !self.is_binary(y.key());
        is_wide && (guard, relation) == (Lit::TRUE, Relation::Ne) && self.is_on(Rule::AllDifferent)
    }

    /// Replaces a row by the one fact that it says.
    fn state(&mut self, guard: Lit, fact: Fact) -> Fate {
        let lit = match fact {
            Fact::Bound(lit) => lit,
            Fact::Value { var, value, is_equal } if guard == Lit::TRUE => {
                let change = if is_equal { Presolver::restrict } else { Presolver::exclude };
                change(self, var.into(), IntRange::point(value));
                Lit::TRUE
            }
            Fact::Value { var, value, is_equal } => self.equals(var.into(), value).with_sign(is_equal),
        };
        match (guard, lit) {
            (Lit::TRUE, _) => self.settle_for([lit]),
            (Lit::FALSE, _) | (_, Lit::TRUE) => self.settle_for([]),
            _ => Fate::Replaced(Kind::Clause(vec![!guard, lit])),
        }
    }

    /// Lets no term rise by more than `slack`, nor fall by more than `excess`. It tells whether a domain has changed.
    fn propagate_row(&mut self, sum: &LinearSum, slack: i128, excess: Option<i128>) -> bool {
        if !self.is_on(Rule::Domains) {
            return false;
        }
        let limit = |p: &Presolver, a: i128, key: Key, room: i128| {
            (a * i128::from(p.upper(key) - p.lower(key)) > room).then(|| key.at_most(p.lower(key) + (room / a) as i64))
        };
        let mut has_changed = false;
        for (a, key) in sum.positive_terms() {
            let facts = [limit(self, a, key, slack), excess.and_then(|excess| limit(self, a, key.negated(), excess))];
            facts.into_iter().flatten().for_each(|fact| has_changed |= self.require(fact));
        }
        if has_changed {
            self.note(Rule::Domains);
        }
        has_changed
    }
}
