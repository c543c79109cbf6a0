//! The objective as cores rewrite it: the OLL algorithm, with stratification, weight-aware extraction and exhaustion.
//!
//! A run assumes that the heavy terms are at their least. If that fails, the terms to blame, the core, must exceed
//! their least together. Their sum becomes a term of its own, and takes their common weight.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use super::exclusions::{Exclusions, at_minimum};
use crate::arithmetic::{IntRange, Relation};
use crate::kernel::primitives::linear::{self, LinearSum};
use crate::kernel::propagation::Engine;
use crate::kernel::store::{Key, Lit, View};
use crate::tree_search::{Decision, Node, Run, RunEnd};

/// With a wider objective or term, the sums of weights could leave the range of values.
const MAX_WIDTH: i128 = 1 << 40;

/// The cost is at least the sum of the terms and the constant.
pub(super) struct Reformulation {
    cost: View,
    weights: BTreeMap<Key, i128>,
    constant: i128,
    /// The sums of cores. They are assumed only once the other terms can be at their least together.
    waiting: HashSet<Key>,
    /// The sum of the last core, while runs that assume only that one go on raising it.
    exhausting: Option<Key>,
    has_exclusions: bool,
    /// Lighter terms are not assumed.
    stratum: i128,
    /// The propagators of the last sum that was posted, which the next one replaces.
    posted: Range<usize>,
    is_posted: bool,
}

/// The one sum of two or more terms that `key` is at least, if there is just one and it implies the bound of `key`.
fn definition(key: Key, engine: &Engine) -> Option<(Vec<(i128, Key)>, i128)> {
    let mut raising = engine.inequalities_on([key.var()].into_iter());
    raising.retain(|sum| sum.condition == Lit::TRUE && sum.terms.iter().any(|term| term.1 == key.negated()));
    let [sum] = &raising[..] else { return None };
    let others: Vec<_> = sum.terms.iter().copied().filter(|term| term.1 != key.negated()).collect();
    (others.len() >= 2 && sum.terms.contains(&(1, key.negated()))).then_some((others, -sum.limit))
}

impl Reformulation {
    /// It is `None` unless the first objective is a sum.
    pub fn new(top: &Node) -> Option<Reformulation> {
        let (engine, cost) = (&top.engine, *top.loaded.costs.first().filter(|_| top.depth() == 0)?);
        let (store, mut weights, mut constant) = (engine.store(), BTreeMap::new(), 0);
        let (mut parts, mut seen, mut looked) = (vec![(1_i128, cost.key)], HashSet::new(), 0);
        let most_looked = top.params().core_looked_terms;
        while let Some((weight, key)) = parts.pop() {
            let least = |terms: &[(i128, Key)]| terms.iter().map(|term| term.0 * i128::from(store.lower(term.1))).sum();
            let is_whole = |(terms, offset): &(Vec<_>, i128)| {
                let is_new = terms.iter().all(|term: &(i128, Key)| !seen.contains(&term.1.var()));
                is_new && (key == cost.key || i128::from(store.lower(key)) - offset <= least(terms))
            };
            if weight.checked_mul(store.range(key.into()).abs().hi.max(1).into())? > MAX_WIDTH {
                return None;
            }
            // Looking takes time in the lengths of the sums that it is in.
            let may_be_sum = (key == cost.key || store.size(key.into()) > 2) && looked * seen.len() <= most_looked;
            looked += usize::from(may_be_sum);
            match may_be_sum.then(|| definition(key, engine)).flatten().filter(is_whole) {
                Some((terms, offset)) => {
                    constant += weight * offset;
                    seen.extend(terms.iter().map(|term| term.1.var()).chain([key.var()]));
                    parts.extend(terms.into_iter().map(|term| (weight.saturating_mul(term.0), term.1)));
                }
                None => *weights.entry(key).or_default() += weight,
            }
        }
        let (cost, waiting, stratum) = (cost.key.into(), HashSet::new(), weights.values().max()? / 2);
        let stratum = if top.params().core_stratification { stratum } else { 0 };
        (weights.len() >= 2).then_some(Reformulation {
            cost,
            weights,
            constant,
            waiting,
            exhausting: None,
            has_exclusions: false,
            stratum,
            posted: 0..0,
            is_posted: true,
        })
    }

    /// The least cost that the terms allow.
    pub fn bound(&self, top: &Node) -> i128 {
        let least = self.weights.iter().map(|(key, weight)| weight * i128::from(top.engine.store.lower(*key)));
        self.constant + least.sum::<i128>()
    }

    /// How far that is from the cost that the next solution may have.
    pub fn gap(&self, top: &Node) -> i128 {
        i128::from(top.engine.store.max(self.cost)) + 1 - self.bound(top)
    }

    /// Learns from the end of one of its runs.
    pub fn review(&mut self, last: Option<RunEnd>, top: &mut Node) {
        let exhausted = self.exhausting.take();
        match (last, top.core.take()) {
            (Some(RunEnd::Exhausted), Some(core)) if !core.is_empty() => {
                let core = trimmed(core, top);
                top.engine.add_clause(core.iter().map(|fact| !*fact));
                let total = self.relax(&core, 1, &mut top.engine);
                self.waiting.extend(total);
                self.exhausting = exhausted.or(total.filter(|_| core.len() > 2 && top.params().core_exhaustion));
            }
            (Some(RunEnd::Improved), _) if exhausted.is_none() => self.assume_more(),
            _ => {}
        }
    }

    /// The first time, takes each clique of terms that exclude each other as one core.
    pub fn relax_exclusions(&mut self, top: &mut Node) {
        if std::mem::replace(&mut self.has_exclusions, true) || !top.params().core_exclusions {
            return;
        }
        let exclusions = Exclusions::find(&self.weights, top.params().core_probing_work, top);
        let mut cliques = Vec::new();
        // Posting comes last, as that can raise terms.
        let mut weights = self.weights.clone();
        for first in exclusions.terms() {
            while let Some(clique) =
                weights.contains_key(&first).then(|| exclusions.clique(first, &weights)).filter(|it| it.len() > 2)
            {
                let weight = clique.iter().map(|key| weights[key]).min().expect("it has terms");
                clique.iter().for_each(|key| take_weight(&mut weights, *key, weight));
                top.engine.budget.spend(8 * (clique.len() as u64).pow(2));
                cliques.push(Vec::from_iter(clique.into_iter().map(|key| at_minimum(key, top))));
            }
        }
        for facts in cliques {
            self.relax(&facts, facts.len() as i64 - 1, &mut top.engine);
        }
    }

    fn assume_more(&mut self) {
        if std::mem::take(&mut self.waiting).is_empty() {
            self.stratum =
                self.weights.values().filter(|weight| **weight < self.stratum).max().map_or(0, |next| next / 2);
        }
    }

    /// At least `failing` facts of `core`, which are upper bounds of terms, fail. Gives the term for their excess.
    fn relax(&mut self, core: &[Lit], failing: i64, engine: &mut Engine) -> Option<Key> {
        let store = engine.store();
        // A term that has risen since it was assumed has paid for the core.
        if core.len() < 2
            || core.iter().any(|fact| store.is_false(*fact) || !self.weights.contains_key(&fact.key.negated()))
        {
            return None;
        }
        let mut excess = LinearSum::default();
        core.iter().for_each(|fact| excess.add_view(1, View::from(fact.key.negated()).plus(fact.bound)));
        let weight = core.iter().map(|fact| self.weights[&fact.key.negated()]).min().expect("it has facts");
        let range = excess.range(store).filter(|range| weight * i128::from(range.hi) <= MAX_WIDTH)?;
        let total = engine.new_int(IntRange::new(failing, range.hi));
        for fact in core {
            take_weight(&mut self.weights, fact.key.negated(), weight);
            self.constant -= weight * i128::from(fact.bound);
        }
        *self.weights.entry(total.key).or_default() += weight;
        self.constant += weight * i128::from(total.offset);
        self.is_posted = false;
        linear::post(engine, Lit::TRUE, excess.with(-1, total), Relation::Eq);
        Some(total.key)
    }

    /// A run under its assumptions. The engine may have been given more to propagate.
    pub fn run(&mut self, top: &mut Node) -> Run {
        let bound = self.bound(top).min(i128::from(top.engine.store.max(self.cost)) + 1).max(-MAX_WIDTH);
        top.engine.require(self.cost.at_least(bound as i64));
        top.core = Some(Vec::new());
        let store = &top.engine.store;
        if let Some(total) = self.exhausting.filter(|total| !store.is_fixed((*total).into())) {
            let run = Run::new().assuming([Decision::of_lit(at_minimum(total, top))]);
            return run.failure_limit(top.params().core_exhaustion_failures);
        }
        self.exhausting = None;
        loop {
            let is_assumed = |(key, weight): &(&Key, &i128)| {
                **weight >= self.stratum && !self.waiting.contains(key) && !store.is_fixed((**key).into())
            };
            let mut terms: Vec<_> = self.weights.iter().filter(is_assumed).collect();
            if !terms.is_empty() || (self.stratum == 0 && self.waiting.is_empty()) {
                terms.sort_by_key(|term| -term.1);
                return Run::new()
                    .assuming(terms.iter().map(|term| Decision::of_lit(term.0.at_most(store.lower(*term.0)))));
            }
            self.assume_more();
        }
    }

    /// Posts the objective as the cores have rewritten it, for all other runs to prune by.
    pub fn post(&mut self, engine: &mut Engine) {
        if !std::mem::replace(&mut self.is_posted, true) {
            let mut sum = LinearSum::default().with(-1, self.cost).plus(self.constant);
            self.weights.iter().for_each(|(key, weight)| sum.add_view(*weight, (*key).into()));
            self.posted = engine.replace_redundant(self.posted.clone(), |engine| {
                linear::post(engine, Lit::TRUE, sum, Relation::Le);
            });
        }
    }
}

fn take_weight(weights: &mut BTreeMap<Key, i128>, key: Key, weight: i128) {
    let left = weights.remove(&key).expect("it is a term") - weight;
    weights.extend((left > 0).then_some((key, left)));
}

/// A part of `core` that propagation alone refutes, or else all of it.
fn trimmed(mut core: Vec<Lit>, top: &mut Node) -> Vec<Lit> {
    for _ in 0..top.params().core_trims {
        core.reverse();
        let Some(part) = top.probe(|top| refuted_part(&core, top)).filter(|part| part.len() < core.len()) else {
            break;
        };
        core = part;
    }
    core
}

fn refuted_part(facts: &[Lit], top: &mut Node) -> Option<Vec<Lit>> {
    let mut decided = Vec::new();
    for &fact in facts {
        let depth = top.depth();
        if let Err(blamed) = top.assume_or_blame(Decision::of_lit(fact)) {
            // Propagation that was stopped blames nothing, and proves nothing.
            let part = blamed.into_iter().map(|depth| decided[depth - 1]).chain([fact]).collect();
            return (!top.engine.budget.is_spent()).then_some(part);
        }
        decided.extend((top.depth() > depth).then_some(fact));
    }
    None
}
