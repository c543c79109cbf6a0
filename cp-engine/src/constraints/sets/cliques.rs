//! Finds groups of sets that are disjoint in pairs, and posts that their sizes fit in their universes together.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::sync::Arc;

use super::SetVar;
use crate::constraints::decomposition::one_sided;
use crate::constraints::intake::sorted_set;
use crate::model::{AnyVar, BoolExpr, Deferred, Lowering, all, sum};
use crate::store::{Lit, View};

/// The most pairs that are looked up while groups are grown.
const MAX_LOOKUPS: usize = 10_000_000;

/// The sizes of two disjoint sets fit in their universes. Posting it notes that they are disjoint.
pub(super) fn leave_room(pair: [&SetVar; 2]) -> BoolExpr {
    let sets = pair.map(|set| (set.identity(), set.universe().clone()));
    let room = room(sets.iter().map(|set| &set.1));
    let holds = move |sizes: &[i64]| sizes[0] + sizes[1] <= room as i64;
    one_sided(pair.map(|set| set.member_count()).into(), holds, move |sizes, when, to| {
        to.enforce(when, sum(sizes).le(room));
        let pairs = to.gathered::<DisjointPairs>();
        let [a, b] = [0, 1].map(|side| pairs.number(&sets[side], sizes[side]));
        for (from, other) in [(a, b), (b, a)].into_iter().filter(|_| a != b) {
            pairs.sets[from].apart_from.entry(other).or_insert(when);
        }
    })
}

fn room<'a>(universes: impl Iterator<Item = &'a Arc<[i64]>>) -> usize {
    sorted_set(universes.flat_map(|universe| universe.iter())).len()
}

struct Set {
    universe: Arc<[i64]>,
    size: View,
    /// The sets that it is disjoint from, each with the condition for that.
    apart_from: BTreeMap<usize, Lit>,
}

#[derive(Default)]
struct DisjointPairs {
    numbers: HashMap<AnyVar, usize>,
    sets: Vec<Set>,
}

impl DisjointPairs {
    fn number(&mut self, (identity, universe): &(AnyVar, Arc<[i64]>), size: View) -> usize {
        *self.numbers.entry(*identity).or_insert_with(|| {
            self.sets.push(Set { universe: universe.clone(), size, apart_from: BTreeMap::new() });
            self.sets.len() - 1
        })
    }

    /// A group with `a` and `b` that no other set can join.
    fn grow(&self, a: usize, b: usize) -> Vec<usize> {
        let mut group = vec![a, b];
        for &candidate in self.sets[a].apart_from.keys() {
            if group.iter().all(|member| self.sets[candidate].apart_from.contains_key(member)) {
                group.push(candidate);
            }
        }
        group
    }
}

impl Deferred for DisjointPairs {
    fn post(self: Box<Self>, _: &[View], to: &mut Lowering) {
        let (mut covered, mut lookups) = (HashSet::new(), 0);
        for (a, set) in self.sets.iter().enumerate() {
            for &b in set.apart_from.keys().filter(|b| a < **b) {
                if covered.contains(&(a, b)) || lookups > MAX_LOOKUPS {
                    continue;
                }
                let group = self.grow(a, b);
                lookups += group.len() * set.apart_from.len();
                let pairs = || group.iter().flat_map(|a| group.iter().filter(move |b| a < *b).map(move |b| (*a, *b)));
                covered.extend(pairs());
                if group.len() > 2 {
                    let when = to.literal(all(sorted_set(pairs().map(|(a, b)| self.sets[a].apart_from[&b]))));
                    let sets = || group.iter().map(|member| &self.sets[*member]);
                    to.enforce(when, sum(sets().map(|set| set.size)).le(room(sets().map(|set| &set.universe))));
                }
            }
        }
    }
}
