//! Refutes cycles such as `x < y && y < x`, on which bounds would creep for as long as the domains are wide.
//!
//! From a key that has just moved, it steps back to the key that pushed it, until one repeats. Adding up the
//! inequalities on that cycle cancels its keys. If the sum cannot hold, that is a conflict.

use std::collections::{BTreeMap, HashMap};

use crate::arithmetic::gcd;
use crate::kernel::store::{Key, Lit, Store, Var};

/// `condition -> sum(coefficient * key) <= limit`, with positive coefficients and distinct variables.
#[derive(Clone, Debug)]
pub struct Inequality {
    /// The coefficients and keys.
    pub terms: Vec<(i128, Key)>,
    /// The greatest value of the sum.
    pub limit: i128,
    /// A true literal under which it holds.
    pub condition: Lit,
}

/// An inequality that raises a key, and the key whose rise most recently tightened it.
struct Push {
    inequality: Inequality,
    source: Key,
}

/// The facts that make a cycle through the causes of `start` impossible, if there is such a cycle.
pub(super) fn refute(start: Key, store: &Store, raising: impl Fn(Key) -> Vec<Inequality>) -> Option<Vec<Lit>> {
    let mut path = Vec::new();
    let mut visited = HashMap::new();
    let mut key = start;
    while !visited.contains_key(&key) {
        visited.insert(key, path.len());
        let push = strongest_push(key, raising(key), store)?;
        let source = push.source;
        path.push((key, push.inequality));
        key = source;
    }
    let mut sum = Combination::default();
    for (raised, inequality) in &path[visited[&key]..] {
        sum.cancel(*raised, inequality)?;
    }
    sum.violation(store)
}

fn strongest_push(key: Key, candidates: Vec<Inequality>, store: &Store) -> Option<Push> {
    let rate = |inequality: Inequality| {
        let others = || inequality.terms.iter().filter(|term| term.1 != key.negated());
        let source = others().map(|term| term.1).max_by_key(|other| store.latest(*other))?;
        let room = inequality.limit - others().map(|&(a, other)| a * i128::from(store.lower(other))).sum::<i128>();
        let coefficient = inequality.terms.iter().find(|term| term.1 == key.negated())?.0;
        // Among equals, the source that moved first is the cause, and the others are echoes.
        Some(((room.div_euclid(coefficient), store.latest(source)), Push { inequality, source }))
    };
    candidates.into_iter().filter_map(rate).min_by_key(|rated| rated.0).map(|rated| rated.1)
}

/// A sum of inequalities. Its methods give `None` on overflow.
#[derive(Default)]
struct Combination {
    coefficients: BTreeMap<Var, i128>,
    limit: i128,
    conditions: Vec<Lit>,
}

impl Combination {
    /// Adds the multiple of `inequality` that cancels `raised`.
    fn cancel(&mut self, raised: Key, inequality: &Inequality) -> Option<()> {
        let ours = self.coefficients.get(&raised.var()).map_or(0, |a| a * i128::from(raised.sign()));
        let theirs = inequality.terms.iter().find(|term| term.1 == raised.negated())?.0;
        let (scale_ours, scale_theirs) = if ours > 0 { (theirs, ours) } else { (1, 1) };
        for coefficient in self.coefficients.values_mut() {
            *coefficient = coefficient.checked_mul(scale_ours)?;
        }
        self.limit = self.limit.checked_mul(scale_ours)?.checked_add(inequality.limit.checked_mul(scale_theirs)?)?;
        for &(a, key) in &inequality.terms {
            let coefficient = self.coefficients.entry(key.var()).or_default();
            *coefficient = coefficient.checked_add((a * i128::from(key.sign())).checked_mul(scale_theirs)?)?;
        }
        self.coefficients.retain(|_, coefficient| *coefficient != 0);
        let divisor = self.coefficients.values().fold(0, |divisor, &a| gcd(divisor, a)).max(1);
        self.coefficients.values_mut().for_each(|coefficient| *coefficient /= divisor);
        self.limit = self.limit.div_euclid(divisor);
        self.conditions.push(inequality.condition);
        Some(())
    }

    fn violation(mut self, store: &Store) -> Option<Vec<Lit>> {
        let mut least: i128 = 0;
        for (var, &a) in &self.coefficients {
            let key = if a > 0 { var.key() } else { var.key().negated() };
            least = least.checked_add(a.checked_abs()?.checked_mul(store.lower(key).into())?)?;
            self.conditions.push(key.at_least(store.lower(key)));
        }
        (least > self.limit).then_some(self.conditions)
    }
}
