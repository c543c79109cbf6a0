//! Finds groups of sets that are disjoint in pairs, and posts that their sizes fit in their universes together.

use std::collections::HashMap;
use std::sync::Arc;

use super::SetVar;
use crate::constraints::decomposition::one_sided;
use crate::constraints::intake::sorted_set;
use crate::graph::{Link, cover_by_cliques};
use crate::kernel::store::{Lit, View};
use crate::load::{Deferred, Lowering};
use crate::model::{AnyVar, BoolExpr, Family, all, sum};

/// The sizes of two disjoint sets fit in their universes. Posting it notes that they are disjoint.
pub(super) fn leave_room(pair: [&SetVar; 2]) -> BoolExpr {
    let sets = pair.map(|set| (set.identity(), set.universe().clone()));
    let room = room(sets.iter().map(|set| &set.1));
    let holds = move |sizes: &[i64]| sizes[0] + sizes[1] <= room as i64;
    one_sided(Family::Disjoint, pair.map(|set| set.member_count()).into(), holds, move |sizes, when, to| {
        to.enforce(when, sum(sizes).le(room));
        let pairs = to.gathered::<DisjointPairs>();
        let [a, b] = [0, 1].map(|side| pairs.number(&sets[side], sizes[side]));
        pairs.links.push(Link { from: a, to: b, offset: 0 });
        pairs.conditions.push(when);
    })
}

fn room<'a>(universes: impl Iterator<Item = &'a Arc<[i64]>>) -> usize {
    sorted_set(universes.flat_map(|universe| universe.iter())).len()
}

#[derive(Default)]
struct DisjointPairs {
    numbers: HashMap<AnyVar, u32>,
    /// The universe and the size of each set.
    sets: Vec<(Arc<[i64]>, View)>,
    links: Vec<Link>,
    /// When each link holds.
    conditions: Vec<Lit>,
}

impl DisjointPairs {
    fn number(&mut self, (identity, universe): &(AnyVar, Arc<[i64]>), size: View) -> u32 {
        *self.numbers.entry(*identity).or_insert_with(|| {
            self.sets.push((universe.clone(), size));
            self.sets.len() as u32 - 1
        })
    }
}

impl Deferred for DisjointPairs {
    fn post(self: Box<Self>, _: &[View], to: &mut Lowering) {
        for group in cover_by_cliques(&self.links, 3) {
            let when = to.literal(all(sorted_set(group.links.iter().map(|place| self.conditions[*place]))));
            let sets = || group.members.iter().map(|member| &self.sets[member.0 as usize]);
            to.enforce(when, sum(sets().map(|set| set.1)).le(room(sets().map(|set| &set.0))));
        }
    }
}
