//! Which propagators each change wakes.

use super::key_map::KeyMap;
use crate::kernel::store::{Key, Lit, PropagatorId, Var, View};

/// A kind of change to a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// The minimum rose.
    Min,
    /// The maximum fell.
    Max,
    /// Either bound moved.
    Bounds,
    /// One value is left. This is told once.
    Fixed,
    /// A value between the bounds went.
    Hole,
    /// Any value went.
    Domain,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Subscriber {
    pub id: PropagatorId,
    pub tag: u32,
}

impl Subscriber {
    pub const UNTAGGED: u32 = u32::MAX;
}

/// The subscribers of one key, in three runs: to its bound, to its being fixed, and to holes.
#[derive(Debug, Default)]
pub(super) struct Subscribers {
    all: Vec<Subscriber>,
    ends: [u32; 2],
}

#[derive(Clone, Copy)]
enum Run {
    Bound,
    Fixed,
    Hole,
}

impl Subscribers {
    fn add(&mut self, run: Run, subscriber: Subscriber) {
        let mut at = self.all.len();
        self.all.push(subscriber);
        for end in self.ends[run as usize..].iter_mut().rev() {
            self.all.swap(at, *end as usize);
            at = *end as usize;
            *end += 1;
        }
    }

    #[inline]
    pub fn of_bound(&self) -> &[Subscriber] {
        &self.all[..self.ends[0] as usize]
    }

    #[inline]
    pub fn of_fixed(&self) -> &[Subscriber] {
        &self.all[self.ends[0] as usize..self.ends[1] as usize]
    }

    #[inline]
    pub fn of_holes(&self) -> &[Subscriber] {
        &self.all[self.ends[1] as usize..]
    }

    pub fn count(&self) -> usize {
        self.all.len()
    }
}

/// Takes the subscriptions of a new propagator.
pub struct Subscriptions<'a> {
    pub(super) table: &'a mut KeyMap<Subscribers>,
    pub(super) id: PropagatorId,
    pub(super) count: u32,
}

impl Subscriptions<'_> {
    /// Wakes the propagator on this change to `x`.
    pub fn add(&mut self, x: View, change: Change) {
        self.add_tagged(x, change, Subscriber::UNTAGGED);
    }

    /// Wakes the propagator on this change to any of `xs`.
    pub fn add_all<'v>(&mut self, xs: impl IntoIterator<Item = &'v View>, change: Change) {
        xs.into_iter().for_each(|x| self.add(*x, change));
    }

    /// Wakes the propagator when `lit` may have become true.
    pub fn add_lit(&mut self, lit: Lit) {
        self.add(lit.key.into(), Change::Min);
    }

    /// Calls [`Propagator::notice`](super::Propagator::notice) with `tag`, on this change to `x`.
    pub fn add_tagged(&mut self, x: View, change: Change, tag: u32) {
        let (min, max) = (x.key, x.key.negated());
        let runs: &[(Key, Run)] = match change {
            _ if x.var() == Var::ZERO => &[],
            Change::Min => &[(min, Run::Bound)],
            Change::Max => &[(max, Run::Bound)],
            Change::Bounds => &[(min, Run::Bound), (max, Run::Bound)],
            Change::Fixed => &[(min, Run::Fixed), (max, Run::Fixed)],
            Change::Hole => &[(x.var().key(), Run::Hole)],
            Change::Domain => &[(min, Run::Bound), (max, Run::Bound), (x.var().key(), Run::Hole)],
        };
        for &(key, run) in runs {
            self.table.entry(key).add(run, Subscriber { id: self.id, tag });
        }
        self.count += 1;
    }
}
