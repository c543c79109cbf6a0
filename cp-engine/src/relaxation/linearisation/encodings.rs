//! The rows that tie an integer to the columns of its literals `x == k` and `x >= k`.

use std::collections::BTreeMap;

use super::Writer;
use crate::kernel::store::{Lit, Role, Var, View};
use crate::relaxation::row::Affine;
use crate::relaxation::subject::Subject;

/// The literals of one variable that have columns.
#[derive(Default)]
struct Literals {
    values: Vec<(i64, Lit)>,
    thresholds: Vec<i64>,
}

impl Writer<'_> {
    pub(super) fn has_value_literals(&self, var: Var) -> bool {
        matches!(self.store.role(var), Role::Dense(_))
    }

    pub(super) fn link_literals(&mut self) {
        let mut owners: BTreeMap<Var, Literals> = BTreeMap::new();
        for subject in &self.to.program.subjects {
            match *subject {
                Subject::Threshold(var, least) if self.store.is_open(var.key().at_least(least)) => {
                    owners.entry(var).or_default().thresholds.push(least);
                }
                Subject::Var(var) => match self.store.role(var) {
                    Role::Equals(owner, value) if self.store.is_open(var.key().at_least(1)) => {
                        owners.entry(owner).or_default().values.push((value, var.key().at_least(1)));
                    }
                    _ => {}
                },
                _ => {}
            }
        }
        for (var, mut literals) in owners {
            literals.values.sort_unstable();
            literals.thresholds.sort_unstable();
            // With most of its values in use, the rest cost little and make the link exact.
            if 2 * literals.values.len() as u64 >= self.store.size(var.into())
                && let Some(all) = self.all_values(var.into())
            {
                self.link_all_values(var, &all, &literals.thresholds);
            } else {
                self.link_some_values(var, &literals.values);
                self.link_thresholds(var, &literals.thresholds);
            }
        }
    }

    /// The column or the constant that is 1 just when `x` has each of its values.
    fn all_values(&mut self, x: View) -> Option<Vec<(i64, Affine)>> {
        let store = self.store;
        let lits: Vec<(i64, Lit)> = store.values(x).map(|it| Some((it, self.equals(x, it)?))).collect::<Option<_>>()?;
        Some(lits.into_iter().map(|(value, lit)| (value, self.lit(lit))).collect())
    }

    fn link_all_values(&mut self, var: Var, values: &[(i64, Affine)], thresholds: &[i64]) {
        let total = |weight: &dyn Fn(i64) -> i64| {
            let weighted = values.iter().filter(|it| weight(it.0) != 0);
            weighted.fold(Affine::default(), |total, (value, is_taken)| total.plus(weight(*value), is_taken))
        };
        let least = values[0].0;
        self.equal_to_zero(Lit::TRUE, total(&|_| 1).plus(-1, &Affine::constant(1)));
        self.define(var.into(), total(&|value| value - least).plus(1, &Affine::constant(least)));
        for &threshold in thresholds {
            let holds = self.lit(var.key().at_least(threshold));
            self.equal_to_zero(Lit::TRUE, total(&|value| (value >= threshold).into()).plus(-1, &holds));
        }
    }

    /// With none of the literals true, the variable is among its other values.
    fn link_some_values(&mut self, var: Var, values: &[(i64, Lit)]) {
        if values.is_empty() {
            return;
        }
        self.one_of(Lit::TRUE, values.iter().map(|it| it.1), false);
        for (x, sign) in [(View::from(var), 1), (-View::from(var), -1)] {
            let is_other = |value: &i64| values.binary_search_by_key(&(sign * value), |it| it.0).is_err();
            let least_other = self.store.values(x).find(is_other).unwrap_or(self.store.min(x));
            let mut least = Affine::constant(least_other);
            values.iter().for_each(|&(value, lit)| least.add(sign * value - least_other, &self.lit(lit)));
            let x = self.view(x);
            self.at_most_zero(Lit::TRUE, least.plus(-1, &x));
        }
    }

    /// The order encoding: each threshold that is reached raises both ends of where the variable can be.
    fn link_thresholds(&mut self, var: Var, thresholds: &[i64]) {
        let (Some(first), range) = (thresholds.first(), self.store.range(var.into())) else { return };
        let (mut least, mut most) = (Affine::constant(range.lo), Affine::constant(first - 1));
        let mut below = (range.lo, Affine::constant(1));
        for (at, &threshold) in thresholds.iter().enumerate() {
            let holds = self.lit(var.key().at_least(threshold));
            least.add(threshold - below.0, &holds);
            most.add(thresholds.get(at + 1).unwrap_or(&(range.hi + 1)) - threshold, &holds);
            self.at_most_zero(Lit::TRUE, holds.clone().plus(-1, &below.1));
            below = (threshold, holds);
        }
        let x = self.view(var.into());
        self.at_most_zero(Lit::TRUE, least.plus(-1, &x));
        self.at_most_zero(Lit::TRUE, x.plus(-1, &most));
    }
}
