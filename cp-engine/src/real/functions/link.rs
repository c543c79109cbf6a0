//! Ties the real constraints to the engine: the bounds of reals are trailed cells, and one propagator runs HC4.
//!
//! Clauses never mention a real. A change to an integer is explained by the guards and the integers of the constraint
//! that made it, and of those that narrowed the reals which that one rests on.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fixedbitset::FixedBitSet;

use super::worklist::Worklist;
use super::{Constraint, System, has_shrunk};
use crate::MAX_VALUE;
use crate::arithmetic::IntRange;
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Progress, Propagator, Subscriptions, because,
};
use crate::kernel::store::{Cell, Contradiction, Lit, Store, View};
use crate::real::interval::Interval;

/// Where the engine keeps a box, and which constraints are in force.
#[derive(Clone, Debug)]
pub(crate) struct Link {
    /// Each constraint is in force while its guard is true.
    pub guards: Vec<Lit>,
    /// The integers, which are the last dimensions.
    pub integers: Vec<View>,
    /// Two cells for each other dimension, and then one for each constraint: whether it has narrowed a real.
    cells: Cell,
    stored_dimensions: usize,
    /// The greatest cost that is still of interest, as bits. It only falls, and so needs no reason.
    ceiling: Arc<AtomicU64>,
}

impl Link {
    /// Makes the cells for reals that start in `domains`.
    pub fn new(engine: &mut Engine, domains: &[Interval], guards: Vec<Lit>, integers: Vec<View>) -> Link {
        let bounds = domains.iter().chain([&Interval::ENTIRE]).flat_map(|x| [x.lo(), x.hi()]);
        let cells = engine.new_cells(bounds.map(|bound| bound.to_bits() as i64).chain(guards.iter().map(|_| 0)));
        let ceiling = Arc::new(AtomicU64::new(f64::INFINITY.to_bits()));
        Link { guards, integers, cells, stored_dimensions: domains.len() + 1, ceiling }
    }

    /// The bounds of the reals that the constraints which are sure to hold imply, unless they cannot hold.
    pub fn implied_bounds(&self, system: &mut System, store: &Store) -> Option<Vec<Interval>> {
        let mut bounds = self.read(store);
        system.activate(bounds.len(), |constraint| store.is_true(self.guards[constraint]));
        system.propagate(&mut bounds, None, store.params.real_waking_share)?;
        bounds.truncate(system.reals);
        Some(bounds)
    }

    /// Adds the propagator for `system`.
    pub fn post(&self, system: &System, engine: &mut Engine) {
        let mut system = system.clone();
        system.activate(self.dimensions(), |_| true);
        let (bounds, count) = (self.read(engine.store()), self.guards.len());
        let mut worklist = Worklist::new(count);
        worklist.add(0..count);
        engine.add_propagator(Hull { system, link: self.clone(), bounds, worklist });
    }

    pub fn dimensions(&self) -> usize {
        self.stored_dimensions + self.integers.len()
    }

    pub fn ceiling(&self) -> f64 {
        f64::from_bits(self.ceiling.load(Ordering::Relaxed))
    }

    pub fn lower_ceiling(&self, ceiling: f64) {
        self.ceiling.store(self.ceiling().min(ceiling).to_bits(), Ordering::Relaxed);
    }

    fn integer(&self, dimension: usize) -> Option<View> {
        dimension.checked_sub(self.stored_dimensions).map(|index| self.integers[index])
    }

    pub fn bounds_of(&self, dimension: usize, store: &Store) -> Interval {
        if let Some(x) = self.integer(dimension) {
            return Interval::integer(store.min(x).into()).hull(Interval::integer(store.max(x).into()));
        }
        let [lo, hi] = [0, 1].map(|end| f64::from_bits(store.cell(self.cells.offset(2 * dimension + end)) as u64));
        Interval::new(lo, hi)
    }

    /// The whole box.
    pub fn read(&self, store: &Store) -> Vec<Interval> {
        (0..self.dimensions()).map(|dimension| self.bounds_of(dimension, store)).collect()
    }

    fn write(&self, dimension: usize, bounds: Interval, cx: &mut Context) {
        cx.set_cell(self.cells.offset(2 * dimension), bounds.lo().to_bits() as i64);
        cx.set_cell(self.cells.offset(2 * dimension + 1), bounds.hi().to_bits() as i64);
    }

    fn has_narrowed(&self, constraint: usize) -> Cell {
        self.cells.offset(2 * self.stored_dimensions + constraint)
    }

    /// Adds the bounds of the integers that `constraint` reads, and its guard if that is true.
    pub fn blame(&self, index: usize, constraint: &Constraint, why: &mut Explainer) {
        why.extend(Some(self.guards[index]).filter(|guard| why.is_true(*guard)));
        constraint.dimensions.iter().filter_map(|dimension| self.integer(*dimension)).for_each(|x| why.add_bounds(x));
    }
}

/// Hull consistency on the constraints in force. It also refutes the guards of those that cannot hold.
struct Hull {
    system: System,
    link: Link,
    /// Only the dimensions of the constraint at hand are up to date.
    bounds: Vec<Interval>,
    worklist: Worklist,
}

impl Hull {
    /// `index`, and the constraints that have narrowed a real that it reads, directly or through others.
    fn culprits(&self, index: usize, store: &Store) -> Vec<usize> {
        let (mut culprits, mut next) = (vec![index], 0);
        let mut seen = FixedBitSet::with_capacity(self.link.guards.len());
        let mut seen_reals = FixedBitSet::with_capacity(self.link.stored_dimensions);
        seen.insert(index);
        while let Some(&culprit) = culprits.get(next).filter(|_| store.is_learning()) {
            next += 1;
            let dimensions = self.system.constraints[culprit].dimensions.iter();
            let reals = dimensions.filter(|real| **real < self.link.stored_dimensions && !seen_reals.put(**real));
            let readers = reals.flat_map(|real| &self.system.readers[*real]);
            culprits
                .extend(readers.filter(|other| store.cell(self.link.has_narrowed(**other)) == 1 && !seen.put(**other)));
        }
        culprits
    }

    fn reason(&self, index: usize, store: &Store) -> impl FnOnce(&mut Explainer) + use<'_> {
        let culprits = self.culprits(index, store);
        move |why| culprits.into_iter().for_each(|index| self.link.blame(index, &self.system.constraints[index], why))
    }

    fn revise(&mut self, index: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let (guard, constraint) = (self.link.guards[index], &mut self.system.constraints[index]);
        if cx.is_false(guard) {
            return Ok(());
        }
        constraint.dimensions.iter().for_each(|&dimension| self.bounds[dimension] = self.link.bounds_of(dimension, cx));
        if constraint.narrow(&mut self.bounds).is_none() {
            let reason = because(self.reason(index, cx));
            return if cx.is_true(guard) { Err(cx.fail(reason)) } else { cx.set(!guard, reason) };
        }
        if cx.is_true(guard) { self.keep_narrowed(index, cx) } else { Ok(()) }
    }

    fn keep_narrowed(&mut self, index: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let mut reason = None;
        for at in 0..self.system.constraints[index].dimensions.len() {
            let dimension = self.system.constraints[index].dimensions[at];
            let (old, new) = (self.link.bounds_of(dimension, cx), self.bounds[dimension]);
            if let Some(x) = self.link.integer(dimension) {
                let [lo, hi] =
                    [new.lo().ceil(), new.hi().floor()].map(|end| (end as i64).clamp(-2 * MAX_VALUE, 2 * MAX_VALUE));
                if lo > cx.min(x) || hi < cx.max(x) {
                    let why = *reason.get_or_insert_with(|| cx.share(self.reason(index, cx)));
                    cx.set_range(x, IntRange::new(lo, hi), why)?;
                }
            } else if new != old {
                self.link.write(dimension, new, cx);
                cx.count_pruning(self.system.constraints[index].source);
                cx.set_cell(self.link.has_narrowed(index), 1);
                if has_shrunk(old, new, cx.params.real_waking_share) {
                    self.worklist.add(self.system.readers[dimension].iter().copied());
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Hull {
    fn subscribe(&self, to: &mut Subscriptions) {
        for (tag, (constraint, guard)) in (0..).zip(self.system.constraints.iter().zip(&self.link.guards)) {
            to.add_tagged(guard.key.into(), Change::Min, tag);
            let integers = constraint.dimensions.iter().filter_map(|dimension| self.link.integer(*dimension));
            integers.for_each(|x| to.add_tagged(x, Change::Bounds, tag));
        }
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn notice(&mut self, tag: u32, _: i64, _: &mut Store) -> bool {
        self.worklist.add([tag as usize]);
        true
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if let Some(objective) = self.system.objective {
            let costs = self.link.bounds_of(self.system.reals, cx);
            if costs.hi() > self.link.ceiling() {
                let Some(costs) = costs.meet(Interval::at_most(self.link.ceiling())).non_empty() else {
                    return Err(cx.fail(because(self.reason(objective, cx))));
                };
                self.link.write(self.system.reals, costs, cx);
                self.worklist.add([objective]);
            }
        }
        // Stopping early is sound, as the search of the reals has the last word.
        for _ in 0..Worklist::most_passes(self.link.guards.len()) {
            let Some(index) = self.worklist.pop() else { break };
            cx.metered(self.system.constraints[index].source, |cx| self.revise(index, cx))?;
        }
        Ok(Progress::Partial)
    }
}
