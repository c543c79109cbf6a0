//! Domain consistency (Régin, 1994): removes from the others the values of any arguments that have only as many
//! values as they number, a Hall set.
//!
//! The last run's matching of arguments to values is repaired. An argument points to the holders of its other values;
//! one that cannot reach a free value is in a Hall set with all that it reaches. Only arguments with fewer values than
//! there are arguments can be in one that matters, so wide domains cost nothing. A run is linear in the number of
//! values in those domains, for each match that was lost.

use crate::constraints::lazy::value_count;
use crate::constraints::throttle::Throttle;
use crate::graph::{Components, Digraph};
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Progress, Propagator, Shared, Subscriptions,
};
use crate::kernel::store::{Contradiction, Lit, View};
use crate::model::Domain;

const NOBODY: u32 = u32::MAX;

pub(super) struct HallSets {
    xs: Box<[View]>,
    /// The values that may repeat. An argument that has one always has a free value.
    except: Domain,
    /// By argument: the value that it was last matched to.
    matches: Box<[i64]>,
    /// By argument: whether its domain is small enough to take part in this run.
    small: Box<[bool]>,
    /// The values of the small domains, sorted. A value's number is its index here.
    values: Vec<i64>,
    /// From each argument to the numbers of its values.
    options: Digraph,
    /// By the number of a value: the argument that has it.
    holders: Vec<u32>,
    /// From each argument to the holders of its values.
    rivals: Digraph,
    components: Components,
    /// A search's arguments, each with the index of the one that it was reached from.
    reached: Vec<(u32, u32)>,
    seen: Box<[bool]>,
}

impl HallSets {
    pub fn post(xs: &[View], except: Domain, when: Lit, engine: &mut Engine) {
        let steps = value_count(xs, xs.len(), engine.store());
        Throttle::add_while_idle(HallSets::new(xs, except), steps, when, engine);
    }

    fn new(xs: &[View], except: Domain) -> HallSets {
        HallSets {
            xs: xs.into(),
            except,
            matches: vec![i64::MIN; xs.len()].into(),
            small: vec![false; xs.len()].into(),
            values: Vec::new(),
            options: Digraph::default(),
            holders: Vec::new(),
            rivals: Digraph::default(),
            components: Components::default(),
            reached: Vec::new(),
            seen: vec![false; xs.len()].into(),
        }
    }

    fn number(&self, value: i64) -> Option<usize> {
        let guess = value.wrapping_sub(*self.values.first()?) as usize;
        if self.values.get(guess) == Some(&value) { Some(guess) } else { self.values.binary_search(&value).ok() }
    }

    fn read_domains(&mut self, cx: &Context) {
        let count = self.xs.len();
        for (x, small) in self.xs.iter().zip(&mut self.small) {
            let is_exempt = || !self.except.is_empty() && cx.values(*x).any(|value| self.except.contains(value));
            *small = cx.size(*x) < count as u64 && !is_exempt();
        }
        let small = || self.xs.iter().zip(&self.small).filter(|(_, small)| **small).map(|(x, _)| *x);
        let (lo, hi) = small().fold((i64::MAX, i64::MIN), |(lo, hi), x| (lo.min(cx.min(x)), hi.max(cx.max(x))));
        self.values.clear();
        if hi.saturating_sub(lo) < 16 * count as i64 {
            self.values.extend(lo..=hi);
        } else {
            self.values.extend(small().flat_map(|x| cx.values(x)));
            self.values.sort_unstable();
            self.values.dedup();
        }
        let mut options = std::mem::take(&mut self.options);
        options.clear();
        for (x, &small) in self.xs.iter().zip(&self.small) {
            let values = cx.values(*x).take_while(|_| small);
            options.add_node(values.filter_map(|value| self.number(value)).map(|number| number as u32));
        }
        self.options = options;
    }

    /// Searches from `start` through the holders of values. It stops at a free value, and gives that.
    fn explore(&mut self, start: u32) -> Option<u32> {
        self.reached.drain(..).for_each(|(x, _)| self.seen[x as usize] = false);
        self.reached.push((start, NOBODY));
        self.seen[start as usize] = true;
        let mut next = 0;
        while let Some(&(x, _)) = self.reached.get(next) {
            for &number in self.options.successors(x) {
                let holder = self.holders[number as usize];
                if holder == NOBODY {
                    self.shift_along(next as u32, number);
                    return Some(number);
                }
                if !std::mem::replace(&mut self.seen[holder as usize], true) {
                    self.reached.push((holder, next as u32));
                }
            }
            next += 1;
        }
        None
    }

    /// Gives the free value `number` to the reached argument at `place`, its old value to the one before, and so on.
    fn shift_along(&mut self, mut place: u32, mut number: u32) {
        while let Some(&(x, from)) = self.reached.get(place as usize) {
            self.holders[number as usize] = x;
            let old = std::mem::replace(&mut self.matches[x as usize], self.values[number as usize]);
            (place, number) = (from, self.number(old).unwrap_or(0) as u32);
        }
    }

    /// Says that the arguments of the last search, which found no free value, have only the values that they hold.
    fn explain_reached(&self, why: &mut Explainer) {
        let holder = |value: i64| self.number(value).and_then(|number| self.seen.get(self.holders[number] as usize));
        for &(x, _) in &self.reached {
            why.add_confined(self.xs[x as usize], |value| holder(value) == Some(&true));
        }
    }

    fn repair_matching(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        self.holders.clear();
        self.holders.resize(self.values.len(), NOBODY);
        let mut unmatched = Vec::new();
        for x in (0..self.xs.len()).filter(|x| self.small[*x]) {
            match self.number(self.matches[x]) {
                Some(kept) if self.holders[kept] == NOBODY && cx.contains(self.xs[x], self.matches[x]) => {
                    self.holders[kept] = x as u32;
                }
                _ => unmatched.push(x as u32),
            }
        }
        for x in unmatched {
            if self.explore(x).is_none() {
                let why = cx.share(|why| self.explain_reached(why));
                return Err(cx.fail(why));
            }
        }
        Ok(())
    }

    /// By component: whether it is closed, so that no argument in it can reach a free value.
    fn find_closed_components(&mut self) -> Vec<bool> {
        self.rivals.clear();
        for x in 0..self.xs.len() as u32 {
            let holders = self.options.successors(x).iter().map(|number| self.holders[*number as usize]);
            self.rivals.add_node(holders.filter(|holder| *holder != NOBODY));
        }
        self.components.compute(&self.rivals);
        let mut closed = vec![true; self.components.count()];
        for &x in self.components.nodes_sinks_first() {
            let rivals = self.rivals.successors(x);
            let has_free = !self.small[x as usize] || rivals.len() < self.options.successors(x).len();
            if has_free || rivals.iter().any(|rival| !closed[self.components.of(*rival)]) {
                closed[self.components.of(x)] = false;
            }
        }
        closed
    }
}

impl Propagator for HallSets {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.xs, Change::Domain);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.read_domains(cx);
        self.repair_matching(cx)?;
        let closed = self.find_closed_components();
        let mut reasons: Vec<Option<Shared>> = vec![None; closed.len()];
        for holder in 0..self.xs.len() as u32 {
            let (component, value) = (self.components.of(holder), self.matches[holder as usize]);
            if !closed[component] {
                continue;
            }
            for other in 0..self.xs.len() as u32 {
                let x = self.xs[other as usize];
                if self.components.of(other) != component && cx.contains(x, value) {
                    let why = *reasons[component].get_or_insert_with(|| {
                        cx.share(|why| {
                            self.explore(holder);
                            self.explain_reached(why);
                        })
                    });
                    cx.remove(x, value, why)?;
                }
            }
        }
        Ok(Progress::Partial)
    }
}
