//! Gives a row its strongest form: small coefficients, a guard for a big M, or a clause, at-most-one or exactly-one.

use crate::flat::Kind;
use crate::kernel::primitives::linear::LinearSum;
use crate::kernel::store::{Bounds, Key, Lit};
use crate::presolve::settle::Fate;
use crate::presolve::{Presolver, Rule};

impl Presolver<'_> {
    /// For `guard -> sum <= 0`, where the sum is from `lo` to `hi`, and `lo <= 0 < hi`.
    pub(super) fn strengthen(&mut self, guard: &mut Lit, sum: &mut LinearSum, lo: i128, hi: i128) -> Fate {
        // With one of these below its top, the row holds.
        let is_switch = |term: &(i128, Key)| term.0 >= hi;
        let switches = sum.positive_terms().filter(is_switch).count();
        if self.is_on(Rule::BooleanRows) {
            let kind = match *guard {
                _ if switches == sum.terms.len() => Some(Kind::Clause(
                    sum.positive_terms().map(|(_, key)| !self.at_top(key)).chain([!*guard]).collect(),
                )),
                Lit::TRUE => self.as_at_most_one(sum, -lo),
                _ => None,
            };
            if let Some(kind) = kind {
                self.note(Rule::BooleanRows);
                return Fate::Replaced(kind);
            }
            if lo == 0 {
                let implications = sum.positive_terms().map(|(_, key)| vec![!*guard, self.at_top(key.negated())]);
                implications.collect::<Vec<_>>().into_iter().for_each(|clause| self.add(Kind::Clause(clause)));
                self.note(Rule::BooleanRows);
                return Fate::Dropped;
            }
        }
        let only_switch = sum.positive_terms().find(is_switch).filter(|term| switches == 1 && self.is_binary(term.1));
        if let Some((a, key)) = only_switch.filter(|_| *guard == Lit::TRUE && self.is_on(Rule::BigM)) {
            *guard = self.at_top(key);
            *sum = std::mem::take(sum).with(-a, key.into()).plus(a * i128::from(guard.bound));
            self.note(Rule::BigM);
            return Fate::Revised;
        }
        if self.is_on(Rule::Tightening) && sum.terms.iter().any(|term| term.0.abs() > hi) {
            for (a, var) in sum.terms.iter_mut().filter(|term| term.0.abs() > hi) {
                let key = if *a > 0 { var.key() } else { var.key().negated() };
                sum.constant += (a.abs() - hi) * i128::from(self.upper(key));
                *a = hi * a.signum();
            }
            self.note(Rule::Tightening);
            return Fate::Revised;
        }
        Fate::Kept
    }

    fn tops(&self, sum: &LinearSum) -> Option<Vec<Lit>> {
        sum.positive_terms().map(|(_, key)| self.is_binary(key).then(|| self.at_top(key))).collect()
    }

    /// A row on Booleans, if any one fits in `slack` and no two do.
    fn as_at_most_one(&self, sum: &LinearSum, slack: i128) -> Option<Kind> {
        let mut lightest = [i128::MAX / 2; 2];
        for (a, key) in sum.positive_terms() {
            (a <= slack && self.is_binary(key)).then_some(())?;
            lightest = [lightest[0].min(a), lightest[1].min(lightest[0].max(a))];
        }
        (lightest[0] + lightest[1] > slack).then(|| self.tops(sum).map(Kind::AtMostOne))?
    }

    /// An equation on Booleans, if it is met by one rising from `lo`, or by one falling from `hi`.
    pub(super) fn as_exactly_one(&mut self, sum: &LinearSum, lo: i128, hi: i128) -> Option<Kind> {
        let a = sum.terms[0].0.abs();
        let is_even = || sum.terms.iter().all(|term| term.0.abs() == a);
        (self.is_on(Rule::BooleanRows) && (lo == -a || hi == a) && is_even()).then_some(())?;
        let lits = self.tops(sum)?.into_iter().map(|top| top.with_sign(lo == -a)).collect();
        self.note(Rule::BooleanRows);
        Some(Kind::ExactlyOne(lits))
    }
}
