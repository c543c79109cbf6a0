//! A finite automaton over integers.

use std::collections::HashMap;
use std::sync::Arc;

use super::regex;
use crate::constraints::intake::{Checked, constant, index, sorted_set};
use crate::model::Integer;

const MAX_STATES: usize = 10_000_000;
/// The most moves that are followed to make an automaton deterministic.
const MAX_SUBSET_WORK: usize = 2_000_000;

/// A finite automaton, deterministic or not, for [`regular`](super::regular()). It is cheap to clone.
///
/// Building one never fails: a fault in it is reported by the constraint that uses it.
#[derive(Clone, Debug)]
pub struct Automaton(Checked<Arc<Machine>>);

#[derive(Debug)]
pub(super) struct Machine {
    pub start: usize,
    pub accepting: Vec<bool>,
    /// By state: its symbols and next states, sorted.
    pub moves: Vec<Vec<(i64, usize)>>,
}

impl Automaton {
    /// The automaton with the states `0..states`, and a transition for each `(from, symbol, to)`. A state may have any
    /// number of transitions on a symbol; with none, the word is rejected.
    pub fn new(
        states: impl Integer,
        start: impl Integer,
        accepting: impl IntoIterator<Item: Integer>,
        transitions: impl IntoIterator<Item = (impl Integer, impl Integer, impl Integer)>,
    ) -> Automaton {
        Automaton(Machine::new(states, start, accepting, transitions).map(Arc::new))
    }

    /// The automaton of a regular expression over the symbols in `alphabet`.
    ///
    /// A digit is a symbol, and so is any integer between `<` and `>`. There are `.`, classes such as `[0-3<10>]` and
    /// `[^0]`, brackets, `|`, `*`, `+`, `?`, `{n}`, `{n,}` and `{n,m}`. Spaces are ignored.
    pub fn from_regex(pattern: impl AsRef<str>, alphabet: impl IntoIterator<Item: Integer>) -> Automaton {
        let machine = regex::compile(pattern.as_ref(), alphabet);
        Automaton(machine.map(|machine| Arc::new(machine.determinised().unwrap_or(machine))))
    }

    pub(super) fn machine(&self) -> Checked<&Machine> {
        self.0.as_deref().map_err(String::clone)
    }
}

impl Machine {
    pub fn new(
        states: impl Integer,
        start: impl Integer,
        accepting: impl IntoIterator<Item: Integer>,
        transitions: impl IntoIterator<Item = (impl Integer, impl Integer, impl Integer)>,
    ) -> Checked<Machine> {
        let states = states.to_i128();
        let count = usize::try_from(states).ok().filter(|count| (1..=MAX_STATES).contains(count));
        let count = count.ok_or_else(|| format!("there must be from 1 to {MAX_STATES} states, not {states}"))?;
        let start = index(start, count, "state").map_err(|fault| format!("the start: {fault}"))?;
        let mut machine = Machine { start, accepting: vec![false; count], moves: vec![Vec::new(); count] };
        for state in accepting {
            machine.accepting[index(state, count, "state").map_err(|fault| format!("accepting: {fault}"))?] = true;
        }
        for (place, (from, symbol, to)) in transitions.into_iter().enumerate() {
            let read = || Ok((index(from, count, "state")?, constant(symbol)?, index(to, count, "state")?));
            let (from, symbol, to) = read().map_err(|fault: String| format!("transition {place}: {fault}"))?;
            machine.moves[from].push((symbol, to));
        }
        machine.moves = machine.moves.into_iter().map(sorted_set).collect();
        Ok(machine)
    }

    /// A state and a symbol that have several transitions.
    pub fn ambiguity(&self) -> Option<(usize, i64)> {
        let repeated = |moves: &[(i64, usize)]| Some(moves.windows(2).find(|pair| pair[0].0 == pair[1].0)?[0].0);
        self.moves.iter().enumerate().find_map(|(state, moves)| Some((state, repeated(moves)?)))
    }

    /// The subset construction, unless it grows too large.
    fn determinised(&self) -> Option<Machine> {
        let mut machine = Machine { start: 0, accepting: Vec::new(), moves: Vec::new() };
        let (mut subsets, mut work) = (vec![vec![self.start]], 0);
        let mut numbers = HashMap::from([(vec![self.start], 0)]);
        while let Some(subset) = subsets.get(machine.moves.len()) {
            machine.accepting.push(subset.iter().any(|state| self.accepting[*state]));
            work += subset.iter().map(|state| 1 + self.moves[*state].len()).sum::<usize>();
            if work > MAX_SUBSET_WORK {
                return None;
            }
            let moves = sorted_set(subset.iter().flat_map(|state| self.moves[*state].iter().copied()));
            let merged = moves.chunk_by(|a, b| a.0 == b.0).map(|moves| {
                let target = numbers.entry(moves.iter().map(|step| step.1).collect()).or_insert_with_key(|subset| {
                    subsets.push(subset.clone());
                    subsets.len() - 1
                });
                (moves[0].0, *target)
            });
            machine.moves.push(merged.collect());
        }
        Some(machine)
    }
}
