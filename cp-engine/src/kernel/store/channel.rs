//! Keeps a variable's bounds and its Booleans `x == k` in step.

use super::values::Dense;
use super::{Contradiction, Event, Key, Lit, Reason, Role, Store, Var};

impl Store {
    /// Draws the consequences of `event` within its domain. Gives the variable in which it made a hole, if any.
    #[inline(always)]
    pub(crate) fn channel(&mut self, event: Event) -> Result<Option<Var>, Contradiction> {
        match self.role(event.key.var()) {
            Role::Plain => return Ok(None),
            Role::Equals(var, value) if event.key.is_negative() => return self.value_removed(var, value),
            Role::Equals(var, value) => self.value_assigned(var, value, event.key)?,
            Role::Dense(dense) => self.dense_bound_moved(dense, event)?,
            Role::Sparse(index) => self.sparse_bound_moved(index as usize, event)?,
        }
        Ok(None)
    }

    #[inline]
    fn value_removed(&mut self, var: Var, value: i64) -> Result<Option<Var>, Contradiction> {
        let key = var.key();
        let (min, max) = (self.lower(key), self.upper(key));
        if min < value && value < max {
            if let Role::Dense(dense) = self.role(var) {
                let offset = dense.offset(value);
                let word = dense.bits.offset(offset / 64);
                self.set_cell(word, self.cell(word) & !(1 << (offset % 64)));
            }
            return Ok(Some(var));
        }
        if value == min {
            self.skip_holes(key)?;
        } else if value == max {
            self.skip_holes(key.negated())?;
        }
        Ok(None)
    }

    fn value_assigned(&mut self, var: Var, value: i64, boolean: Key) -> Result<(), Contradiction> {
        let (key, reason) = (var.key(), Reason::Lit(boolean, 1));
        let (min, max) = (self.lower(key), self.upper(key));
        self.set(key.at_least(value), reason)?;
        self.set(key.at_most(value), reason)?;
        // The bounds would remove the other values too, but `x == k` is the more general reason.
        if let (Role::Dense(dense), true) = (self.role(var), self.learning) {
            for other in (min..value).chain(value + 1..=max) {
                self.set(!dense.equals(other), reason)?;
            }
        }
        Ok(())
    }

    fn dense_bound_moved(&mut self, dense: Dense, event: Event) -> Result<(), Contradiction> {
        let (key, sign) = (event.key, event.key.sign());
        if !self.learning && !dense.observed {
            return if self.is_false(dense.equals(self.lower(key) * sign)) { self.skip_holes(key) } else { Ok(()) };
        }
        // The block may be newer than the event.
        let first = (i64::from(dense.min) * sign).min(dense.max() * sign);
        for passed in event.old.max(first)..event.new {
            self.exclude_passed(dense.equals(passed * sign), key, passed)?;
        }
        self.settle_bound(key)
    }

    fn sparse_bound_moved(&mut self, index: usize, event: Event) -> Result<(), Contradiction> {
        let (key, sign) = (event.key, event.key.sign());
        let (from, to) = if sign > 0 { (event.old, event.new - 1) } else { (1 - event.new, -event.old) };
        let mut at = self.sparse[index].seek(from);
        while let Some(&(value, boolean)) = self.sparse[index].booleans.get(at).filter(|entry| entry.0 <= to) {
            self.exclude_passed(boolean.key().at_least(1), key, value * sign)?;
            at += 1;
        }
        self.settle_bound(key)
    }

    #[inline]
    fn exclude_passed(&mut self, equals: Lit, key: Key, passed: i64) -> Result<(), Contradiction> {
        if self.is_false(equals) {
            return Ok(());
        }
        let reason = self.because(key.at_least(passed + 1));
        self.set(!equals, reason)
    }

    /// Moves the bound off a hole, or makes `x == k` true if the bounds have met.
    #[inline]
    fn settle_bound(&mut self, key: Key) -> Result<(), Contradiction> {
        match self.find_equals(key.var(), self.lower(key) * key.sign()) {
            Some(equals) if self.is_false(equals) => self.skip_holes(key),
            Some(equals) if self.lower(key) == self.upper(key) => self.set(equals, Reason::Domain),
            _ => Ok(()),
        }
    }

    fn skip_holes(&mut self, key: Key) -> Result<(), Contradiction> {
        let is_hole = |value| self.find_equals(key.var(), value * key.sign()).is_some_and(|lit| self.is_false(lit));
        let mut bound = self.lower(key);
        while bound <= self.upper(key) && is_hole(bound) {
            bound += 1;
        }
        self.set(key.at_least(bound), Reason::Domain)
    }

    /// Expands [`Reason::Domain`] for `fact`, whose key had the bound `old` before.
    pub(crate) fn explain_domain(&self, fact: Lit, old: i64, lits: &mut Vec<Lit>) {
        let key = fact.key;
        if let Role::Equals(var, value) = self.role(key.var()) {
            return lits.extend([var.key().at_least(value), var.key().at_most(value)]);
        }
        lits.push(key.at_least(old));
        lits.extend(
            (old..fact.bound).filter_map(|hole| self.find_equals(key.var(), hole * key.sign())).map(|lit| !lit),
        );
    }
}
