//! The values of the fixed arguments, as runs of consecutive values. Each operation is O(log n).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Log;
use crate::arithmetic::IntRange;
use crate::kernel::propagation::{Context, Engine};
use crate::kernel::store::Store;

pub(in crate::constraints) struct Taken {
    /// Each argument with its value.
    log: Log<(usize, i64)>,
    is_logged: Vec<bool>,
    /// By value: the first argument that took it.
    holders: FxHashMap<i64, usize>,
    /// From the first value of each run to its last.
    runs: BTreeMap<i64, i64>,
}

impl Taken {
    pub fn new(count: usize, engine: &mut Engine) -> Taken {
        Taken {
            log: Log::new(engine),
            is_logged: vec![false; count],
            holders: FxHashMap::default(),
            runs: BTreeMap::new(),
        }
    }

    /// Forgets what backtracking has undone. A run starts with this.
    pub fn restore(&mut self, store: &Store) {
        while let Some((argument, value)) = self.log.pop_undone(store) {
            self.is_logged[argument] = false;
            if self.holder(value) == Some(argument) {
                let run = self.run_at(value).expect("a taken value is in a run");
                self.holders.remove(&value);
                self.runs.remove(&run.lo);
                self.runs.extend([(run.lo, value - 1), (value + 1, run.hi)].into_iter().filter(|(lo, hi)| lo <= hi));
            }
        }
    }

    pub fn add(&mut self, argument: usize, value: i64, cx: &mut Context) {
        self.log.push((argument, value), cx);
        self.is_logged[argument] = true;
        if *self.holders.entry(value).or_insert(argument) == argument {
            let first = self.run_at(value - 1).map_or(value, |run| run.lo);
            let last = self.runs.remove(&(value + 1)).unwrap_or(value);
            self.runs.insert(first, last);
        }
    }

    pub fn has(&self, argument: usize) -> bool {
        self.is_logged[argument]
    }

    pub fn holder(&self, value: i64) -> Option<usize> {
        self.holders.get(&value).copied()
    }

    pub fn distinct(&self) -> usize {
        self.holders.len()
    }

    /// How many arguments have the value of an earlier one.
    pub fn repeats(&self) -> usize {
        self.log.len() - self.distinct()
    }

    fn run_at(&self, value: i64) -> Option<IntRange> {
        self.runs.range(..=value).next_back().map(|(lo, hi)| IntRange::new(*lo, *hi)).filter(|run| run.hi >= value)
    }

    /// The least number from `from` on whose product with `sign` is not taken.
    pub fn next_free(&self, from: i64, sign: i64) -> i64 {
        self.run_at(sign * from).map_or(from, |run| if sign > 0 { run.hi + 1 } else { 1 - run.lo })
    }

    /// The least number from `from` on whose product with `sign` is taken.
    pub fn next_taken(&self, from: i64, sign: i64) -> Option<i64> {
        if sign > 0 {
            self.run_at(from).map(|_| from).or_else(|| self.runs.range(from..).next().map(|(lo, _)| *lo))
        } else {
            self.runs.range(..=-from).next_back().map(|(_, hi)| from.max(-hi))
        }
    }
}
