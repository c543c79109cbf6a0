//! Proves that a stretch of propagation repeats.
//!
//! Say that some rules take the lower bounds from `first` to `last`, and that `shift` is at most `last - first`. Move
//! all the bounds by `shift`. If each rule then gives a bound that is higher by its key's shift, the same steps lead from
//! `first + shift` to `last + shift`, and so on by induction. A shift is in integers, so rounding repeats too: for
//! remainders it comes out as a common multiple of the divisors.
//!
//! A case of a disjunction that does not keep up is an exit, such as the fixed operand of a minimum. The stretch repeats
//! until it reaches one, and with none the bounds rise for ever.

use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::sketch::{Case, Disjunction};
use crate::kernel::store::Key;

/// Lower bounds. A key that is missing has none.
pub(super) type Lowers = FxHashMap<Key, i128>;

/// How far each key moves. One that is missing stays.
type Shift = FxHashMap<Key, i128>;

/// No bound is taken beyond this, so that their differences need no check.
const LARGEST: u128 = 1 << 100;

/// The use of a disjunction to raise one key.
pub(super) struct Rule<'a> {
    pub key: Key,
    pub disjunction: &'a Disjunction,
}

impl Rule<'_> {
    /// The least bound that any case gives. A case that gives none must be refuted.
    fn bound(&self, lowers: &Lowers) -> Option<i128> {
        let mut least = i128::MAX;
        for case in &self.disjunction.cases {
            let excess = case.sum(self.key, |key| lowers.get(&key).copied())?.checked_sub(case.limit)?;
            match case.coefficient(self.key) {
                Some(coefficient) => least = least.min(excess.checked_sub(1)?.div_euclid(coefficient) + 1),
                None => (excess > 0).then_some(())?,
            }
        }
        (least.unsigned_abs() < LARGEST).then_some(least)
    }

    /// The cases that give a bound, each with the key's coefficient. The others stay refuted as bounds rise.
    fn raising(&self) -> impl Iterator<Item = (&Case, i128)> {
        self.disjunction.cases.iter().filter_map(|case| Some((case, case.coefficient(self.key)?)))
    }

    pub fn sources(&self) -> impl Iterator<Item = Key> {
        self.disjunction.cases.iter().flat_map(|case| case.sources(self.key).map(|term| term.1))
    }
}

fn distance(shift: &Shift, key: Key) -> i128 {
    shift.get(&key).copied().unwrap_or(0)
}

/// How far a shift moves the sources of `case`, or less.
fn push(case: &Case, key: Key, shift: &Shift) -> i128 {
    case.sum(key, |source| Some(distance(shift, source))).unwrap_or(0)
}

/// What follows from some rules, and from the bounds that their keys started with.
pub(super) struct Proof {
    pub keys: Vec<Key>,
    /// Their places.
    pub rules: Vec<usize>,
    /// How often the stretch repeats. It is `None` if that is for ever, so that there is no solution.
    pub repeats: Option<i128>,
    /// The bound of each key after that.
    pub bounds: Vec<(Key, i128)>,
}

/// A stretch of propagation by the rules, after a first one in which what does not repeat has settled.
pub(super) struct Stretch<'a> {
    rules: &'a [Rule<'a>],
    rounds: u64,
    first: Lowers,
    last: Lowers,
    /// The rules that raised a bound in it, and by key those that did so in it or before.
    repeating: FixedBitSet,
    used: FxHashMap<Key, Vec<usize>>,
    /// How often it has gone through the rules.
    pub passes: u64,
}

impl<'a> Stretch<'a> {
    /// Each stretch is so many `rounds` of the rules, in which a rule should come after those that feed it.
    pub fn new(rules: &'a [Rule<'a>], start: Lowers, rounds: u64) -> Stretch<'a> {
        let (first, repeating, used) = Default::default();
        let mut stretch = Stretch { rules, rounds, first, last: start, repeating, used, passes: 0 };
        let settling = stretch.propagate();
        stretch.first = stretch.last.clone();
        stretch.repeating = stretch.propagate();
        settling.union(&stretch.repeating).for_each(|at| stretch.used.entry(rules[at].key).or_default().push(at));
        stretch
    }

    /// Gives the rules that have raised a bound.
    fn propagate(&mut self) -> FixedBitSet {
        let mut used = FixedBitSet::with_capacity(self.rules.len());
        for _ in 0..self.rounds {
            let mut has_moved = false;
            for (at, rule) in self.rules.iter().enumerate() {
                if let Some(bound) = rule.bound(&self.last).filter(|bound| Some(bound) > self.last.get(&rule.key)) {
                    self.last.insert(rule.key, bound);
                    used.insert(at);
                    has_moved = true;
                }
            }
            self.passes += 1;
            if !has_moved {
                break;
            }
        }
        used
    }

    /// How far the sources of `case` could be below their first bounds, for it still to give `key` its last.
    fn lead(&self, (case, coefficient): (&Case, i128), key: Key) -> Option<i128> {
        let excess = case.sum(key, |source| self.first.get(&source).copied())?.checked_sub(case.limit)?;
        excess.checked_sub(coefficient.checked_mul(self.last[&key] - 1)?)?.checked_sub(1).filter(|lead| *lead >= 0)
    }

    /// The greatest shift with which every case keeps up, but for the exits. Those are the cases that have a lead and
    /// stand still or, if `exits_may_move`, all that have a lead.
    fn shift(&mut self, exits_may_move: bool) -> Shift {
        let mut shift: Shift = self.first.iter().map(|(key, first)| (*key, self.last[key] - first)).collect();
        let mut followers = Vec::new();
        for rule in self.repeating.ones().map(|at| &self.rules[at]) {
            let is_exit = |case: &(&Case, i128)| {
                (exits_may_move || push(case.0, rule.key, &shift) == 0) && self.lead(*case, rule.key).is_some()
            };
            followers.extend(rule.raising().filter(|case| !is_exit(case)).map(|case| (rule.key, case)));
        }
        for _ in 0..self.rounds {
            let mut has_shrunk = false;
            for &(key, (case, coefficient)) in &followers {
                let most = push(case, key, &shift) / coefficient;
                if most < distance(&shift, key) {
                    shift.insert(key, most);
                    has_shrunk = true;
                }
            }
            self.passes += 1;
            if !has_shrunk {
                break;
            }
        }
        shift
    }

    /// `key`, and the keys that its bound rests on, the nearest first.
    fn causes(&self, key: Key) -> Vec<Key> {
        let (mut keys, mut seen, mut next) = (vec![key], FxHashSet::from_iter([key]), 0);
        while let Some(key) = keys.get(next) {
            let sources = self.used.get(key).into_iter().flatten().flat_map(|at| self.rules[*at].sources());
            keys.extend(sources.filter(|source| seen.insert(*source)));
            next += 1;
        }
        keys
    }

    /// What the stretch proves of the keys that drive it. A proof holds for any shift, however that was found.
    pub fn proof(&mut self, exits_may_move: bool) -> Option<Proof> {
        let shift = self.shift(exits_may_move);
        let moves = |key: &Key| distance(&shift, *key) > 0;
        let raised = || self.rules.iter().map(|rule| rule.key);
        let mut keys = self.causes(raised().find(moves).or(raised().next_back())?);
        // Keys that only follow would add their conditions and their exits.
        while let Some(fewer) = keys.iter().copied().rfind(moves).map(|key| self.causes(key))
            && fewer.len() < keys.len()
        {
            keys = fewer;
        }
        let rules: Vec<usize> = keys.iter().filter_map(|key| self.used.get(key)).flatten().copied().collect();
        let repeating = rules.iter().filter(|at| self.repeating[**at]).map(|at| &self.rules[*at]);
        let exits = repeating.flat_map(|rule| rule.raising().filter_map(|case| self.repeats(case, rule.key, &shift)));
        let repeats = if moves(&keys[0]) { exits.min() } else { Some(0) };
        let bound = |key: &Key| {
            let gain = repeats?.saturating_mul(distance(&shift, *key));
            Some((*key, self.last.get(key)?.saturating_add(gain)))
        };
        Some(Proof { bounds: keys.iter().filter_map(bound).collect(), keys, rules, repeats })
    }

    /// For how many shifts `case` still raises `key` as far as the stretch did, unless it always does.
    fn repeats(&self, case: (&Case, i128), key: Key, shift: &Shift) -> Option<i128> {
        let Some(needed) = case.1.checked_mul(distance(shift, key)) else { return Some(0) };
        let lag = needed - push(case.0, key, shift);
        (lag > 0).then(|| self.lead(case, key).map_or(0, |lead| lead / lag))
    }
}
