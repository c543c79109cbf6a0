//! Finds terms of the objective of which at most one can be at its least (Ignatiev, Morgado and Marques-Silva, 2019).
//! Cores would take one for each pair to add that up.

use std::collections::BTreeMap;

use crate::kernel::store::{Key, Lit};
use crate::tree_search::{Decision, Node};

/// By term: the others that propagation raises when it is at its least, or that raise it, in order.
pub(super) struct Exclusions(BTreeMap<Key, Vec<Key>>);

impl Exclusions {
    /// Probes the terms, for no more than `work`.
    pub fn find(weights: &BTreeMap<Key, i128>, work: u64, top: &mut Node) -> Exclusions {
        let (mut rivals, end) = (BTreeMap::<Key, Vec<Key>>::new(), top.work() + work);
        for &key in weights.keys() {
            if top.work() >= end {
                break;
            }
            let (fact, start) = (at_minimum(key, top), top.engine.store.now());
            let raised = top.probe(|node| {
                let events = node.assume(Decision::of_lit(fact)).then(|| node.engine.store.events_from(start));
                let keys = events.into_iter().flatten().map(|event| event.key);
                Vec::from_iter(keys.filter(|other| other.var() != key.var() && weights.contains_key(other)))
            });
            raised.iter().for_each(|other| rivals.entry(*other).or_default().push(key));
            rivals.entry(key).or_default().extend(raised);
        }
        for others in rivals.values_mut() {
            others.sort_unstable();
            others.dedup();
        }
        Exclusions(rivals)
    }

    /// The terms that have any rival, those with the fewest first.
    pub fn terms(&self) -> Vec<Key> {
        let mut terms: Vec<Key> = self.0.keys().copied().collect();
        terms.sort_by_key(|key| self.0[key].len());
        terms
    }

    /// A clique around `first` among the terms that still have a weight, grown by the heaviest.
    pub fn clique(&self, first: Key, weights: &BTreeMap<Key, i128>) -> Vec<Key> {
        let (mut clique, mut candidates) = (vec![first], self.0[&first].clone());
        candidates.retain(|key| weights.contains_key(key));
        while let Some(&next) = candidates.iter().max_by_key(|key| weights[key]) {
            candidates.retain(|key| self.0[&next].binary_search(key).is_ok());
            clique.push(next);
        }
        clique
    }
}

/// The fact that `key` has its least value.
pub(super) fn at_minimum(key: Key, top: &Node) -> Lit {
    key.at_most(top.engine.store.lower(key))
}
