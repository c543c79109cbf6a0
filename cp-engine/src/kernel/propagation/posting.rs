//! Adds variables, clauses and propagators at the root. A contradiction marks the engine infeasible.

use std::ops::Range;

use super::{Cost, Engine, Posted, Propagator, Subscriptions};
use crate::arithmetic::IntRange;
use crate::kernel::store::{Cell, Key, Lit, PropagatorId, Reason, Role, View, simplify_clause};

impl Engine {
    /// A new variable.
    pub fn new_int(&mut self, range: IntRange) -> View {
        debug_assert!(range.fits() || range.is_empty());
        if range.lo >= range.hi {
            self.infeasible |= range.is_empty();
            return View::constant(if range.is_empty() { 0 } else { range.lo });
        }
        self.store.new_var(range.lo, range.hi).into()
    }

    /// A new Boolean.
    pub fn new_bool(&mut self) -> Lit {
        self.store.new_var(0, 1).key().at_least(1)
    }

    /// A cell for each of `values`, in a row. Gives the first.
    pub fn new_cells(&mut self, values: impl IntoIterator<Item = i64>) -> Cell {
        self.store.new_cells(values)
    }

    /// Prepares `x` for a propagator that removes single values from it.
    pub fn expect_holes(&mut self, x: View) {
        let params = &self.store.params;
        let has_room = self.store.var_count() < params.eager_values;
        self.store.make_dense(x.var(), if has_room { params.listed_values } else { params.dense_values });
    }

    /// The literal `x == value`.
    pub fn equals(&mut self, x: View, value: i64) -> Lit {
        let var = x.var();
        let Some(value) = x.to_var(value).filter(|value| self.store.var_contains(var, *value)) else {
            return Lit::FALSE;
        };
        let range = self.store.range(var.into());
        self.store.make_dense(var, self.store.params.dense_values);
        match self.store.find_equals(var, value) {
            _ if range.is_point() => Lit::TRUE,
            None if value == range.lo => var.key().at_most(value),
            None if value == range.hi => var.key().at_least(value),
            _ => {
                self.store.observe(var);
                self.store.equals(var, value)
            }
        }
    }

    /// The view that is 1 when `lit` is true and 0 when not.
    pub fn as_int(&mut self, lit: Lit) -> View {
        if !self.store.is_open(lit) {
            return View::constant(self.store.is_true(lit).into());
        }
        if self.store.upper(lit.key) - self.store.lower(lit.key) == 1 {
            return View::from(lit.key).plus(1 - lit.bound);
        }
        let copy = self.new_bool();
        self.add_equivalence(copy, lit);
        copy.key.into()
    }

    /// Makes `lit` true.
    pub fn require(&mut self, lit: Lit) {
        debug_assert_eq!(self.store.level(), 0);
        self.infeasible |= self.store.set(lit, Reason::Decision).is_err();
    }

    /// Keeps `x` within `range`.
    pub fn restrict(&mut self, x: View, range: IntRange) {
        self.require(x.at_least(range.lo));
        self.require(x.at_most(range.hi));
    }

    /// Keeps `x` among `values`, which are sorted and distinct.
    pub fn restrict_to(&mut self, x: View, values: &[i64]) {
        let ends = values.first().zip(values.last());
        self.restrict(x, ends.map_or(IntRange::EMPTY, |(lo, hi)| IntRange::new(*lo, *hi)));
        for pair in values.windows(2) {
            self.exclude(x, IntRange::new(pair[0] + 1, pair[1] - 1));
        }
    }

    /// Keeps `x` out of `gap`.
    pub fn exclude(&mut self, x: View, gap: IntRange) {
        let (var, from, to) = (x.var(), x.at_least(gap.lo), x.at_most(gap.hi));
        if gap.is_empty() || from.bound > -to.bound {
            return;
        }
        if self.store.is_open(from) && self.store.is_open(to) {
            self.store.make_dense(var, self.store.params.dense_values);
            let of_key = IntRange::new(from.bound, -to.bound);
            let gap = if x.key.is_negative() { -of_key } else { of_key };
            if matches!(self.store.role(var), Role::Dense(_)) {
                let holes: Vec<Lit> = self.store.booleans_within(var, gap).map(|(_, equals)| !equals).collect();
                return holes.into_iter().for_each(|hole| self.require(hole));
            }
            self.store.add_gap(var, gap.lo, gap.hi);
        }
        self.add_clause([!from, !to]);
    }

    /// Makes at least one of `lits` true.
    pub fn add_clause(&mut self, lits: impl IntoIterator<Item = Lit>) {
        self.add_simplified(lits, None);
    }

    /// Adds a clause that another engine has learned with this LBD. It is deleted as its own learned clauses are.
    pub(crate) fn add_shared_clause(&mut self, lits: impl IntoIterator<Item = Lit>, levels: u32) {
        self.add_simplified(lits, Some(levels));
    }

    #[inline]
    fn add_simplified(&mut self, lits: impl IntoIterator<Item = Lit>, levels: Option<u32>) {
        let mut clause = std::mem::take(&mut self.scratch);
        clause.clear();
        clause.extend(lits);
        if simplify_clause(&mut clause, &self.store) {
            match (&clause[..], levels) {
                ([], _) => self.infeasible = true,
                ([unit], _) => self.require(*unit),
                (_, Some(levels)) => self.clauses.add_shared(&clause, levels, &self.store),
                (_, None) => self.clauses.add_permanent(&clause, &self.store),
            }
        }
        self.scratch = clause;
    }

    /// Makes `a` and `b` both true or both false.
    pub fn add_equivalence(&mut self, a: Lit, b: Lit) {
        self.add_clause([!a, b]);
        self.add_clause([a, !b]);
    }

    /// Adds `condition -> to >= from + gap`, if its numbers are small enough for the fast form.
    pub(crate) fn try_add_difference(&mut self, condition: Lit, from: Key, gap: i128, to: Key) -> bool {
        let condition = if self.store.is_true(condition) { Lit::TRUE } else { condition };
        let (Ok(gap), Ok(_)) = (i32::try_from(gap), i32::try_from(condition.bound)) else { return false };
        self.infeasible |= self.differences.add(condition, from, gap, to, &mut self.store).is_err();
        true
    }

    /// Adds a propagator.
    pub fn add_propagator(&mut self, propagator: impl Propagator + 'static) {
        self.add_guarded(Lit::TRUE, propagator);
    }

    /// Adds a propagator that runs only while `guard` is true. It hears notices all the same.
    pub fn add_guarded(&mut self, guard: Lit, propagator: impl Propagator + 'static) {
        self.add_boxed(guard, Box::new(propagator));
    }

    /// Adds a guarded propagator whose runs differ so much that it counts their work itself.
    pub(crate) fn add_uncounted(&mut self, guard: Lit, propagator: impl Propagator + 'static) {
        let place = self.posted.len();
        self.add_guarded(guard, propagator);
        self.posted[place..].iter_mut().for_each(|posted| posted.work = Cost::Constant.work(0));
    }

    /// The same for one that prunes only a few of its variables, and fails when another takes a wrong value.
    pub(crate) fn add_lazy(&mut self, guard: Lit, propagator: impl Propagator + 'static) {
        let place = self.posted.len();
        self.add_uncounted(guard, propagator);
        self.posted[place..].iter_mut().for_each(|posted| posted.is_lazy = true);
    }

    /// Adds a guarded propagator whose [`advice`](Propagator::advice) the free search asks for.
    pub(crate) fn add_adviser(&mut self, guard: Lit, propagator: impl Propagator + 'static) {
        if !self.store.is_false(guard) {
            self.advisers.push(PropagatorId(self.posted.len() as u32));
            self.add_guarded(guard, propagator);
        }
    }

    /// Adds a propagator that only explains. Its owner makes its inferences, in a [`context`](Engine::context).
    pub(crate) fn add_passive(&mut self, propagator: impl Propagator + 'static) -> PropagatorId {
        self.add_propagator(propagator);
        PropagatorId(self.posted.len() as u32 - 1)
    }

    /// Stops the propagators at the places `old`, which others imply, and gives the places of those that `post` adds.
    pub(crate) fn replace_redundant(&mut self, old: Range<usize>, post: impl FnOnce(&mut Engine)) -> Range<usize> {
        old.for_each(|place| self.posted[place].guard = Lit::FALSE);
        let first = self.posted.len();
        post(self);
        first..self.posted.len()
    }

    fn add_boxed(&mut self, guard: Lit, propagator: Box<dyn Propagator>) {
        if self.store.is_false(guard) {
            return;
        }
        let guard = if self.store.is_true(guard) { Lit::TRUE } else { guard };
        let id = PropagatorId(self.posted.len() as u32);
        let mut subscriptions = Subscriptions { table: &mut self.subscribers, id, count: 0 };
        propagator.subscribe(&mut subscriptions);
        subscriptions.add_lit(guard);
        let cost = propagator.cost();
        let (count, most) = (subscriptions.count, self.store.params.incremental_variables);
        let work = cost.work(if propagator.is_incremental() { count.min(most) } else { count });
        self.posted.push(Posted { work, explaining_work: cost.work(count), propagator, guard, is_lazy: false });
        self.agenda.add(cost);
    }
}
