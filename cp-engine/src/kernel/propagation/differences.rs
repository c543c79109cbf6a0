//! Constraints `condition -> to >= from + gap`, the fast form for two terms.
//!
//! They are edges in a graph of keys, followed straight from the trail with no queue or dynamic call. That order is
//! Bellman and Ford's, which is quadratic on a long chain. So a long propagation also sweeps the edges in topological
//! order (Goldberg and Radzik, 1993).

use fixedbitset::FixedBitSet;

use super::key_map::KeyMap;
use super::{Explainer, Inequality};
use crate::kernel::store::{Contradiction, DifferenceId, Direction, Key, Lit, Position, Reason, Store};

/// One direction of a constraint, kept at its source.
#[derive(Clone, Copy, Debug)]
struct Edge {
    to: Key,
    gap: i32,
    condition_key: Key,
    condition_bound: i32,
    id: DifferenceId,
    direction: Direction,
}

impl Edge {
    #[inline]
    fn condition(&self) -> Lit {
        self.condition_key.at_least(self.condition_bound.into())
    }

    /// Propagates, given the lower bound of the source.
    #[inline]
    fn follow(&self, source: i64, store: &mut Store) -> Result<(), Contradiction> {
        let pushed = self.to.at_least(source + i64::from(self.gap));
        if store.is_true(self.condition()) {
            store.set(pushed, Reason::Difference(self.id, self.direction))
        } else if store.is_false(pushed) {
            store.set(!self.condition(), Reason::Difference(self.id, Direction::Refuted))
        } else {
            Ok(())
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Difference {
    from: Key,
    forward: Edge,
}

impl Difference {
    /// `-from >= -to + gap`.
    #[inline]
    fn mirrored(&self) -> Difference {
        let forward = Edge { to: self.from.negated(), direction: Direction::Backward, ..self.forward };
        Difference { from: self.forward.to.negated(), forward }
    }

    #[inline]
    fn enforce(&self, store: &mut Store) -> Result<(), Contradiction> {
        self.forward.follow(store.lower(self.from), store)?;
        let mirrored = self.mirrored();
        mirrored.forward.follow(store.lower(mirrored.from), store)
    }
}

#[derive(Debug, Default)]
struct Adjacent {
    edges: Vec<Edge>,
    /// The constraints whose condition is on this key.
    conditioned: Vec<DifferenceId>,
}

#[derive(Debug, Default)]
pub(super) struct Differences {
    all: Vec<Difference>,
    adjacent: KeyMap<Adjacent>,
}

impl Differences {
    /// Adds and propagates `condition -> to >= from + gap`. The condition's bound fits in 32 bits.
    pub fn add(
        &mut self,
        condition: Lit,
        from: Key,
        gap: i32,
        to: Key,
        store: &mut Store,
    ) -> Result<(), Contradiction> {
        let id = DifferenceId(self.all.len() as u32);
        let (condition_key, condition_bound) = (condition.key, condition.bound as i32);
        let forward = Edge { to, gap, condition_key, condition_bound, id, direction: Direction::Forward };
        let difference = Difference { from, forward };
        self.all.push(difference);
        for side in [difference, difference.mirrored()] {
            self.adjacent.entry(side.from).edges.push(side.forward);
        }
        if !store.is_true(condition) {
            self.adjacent.entry(condition.key).conditioned.push(id);
        }
        difference.enforce(store)
    }

    pub fn all(&self) -> impl Iterator<Item = (Lit, Key, i64, Key)> {
        self.all.iter().map(|Difference { from, forward }| (forward.condition(), *from, forward.gap.into(), forward.to))
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    pub fn degree(&self, key: Key) -> usize {
        self.adjacent.get(key).map_or(0, |adjacent| adjacent.edges.len())
    }

    /// Propagates the rise of `key` to `bound`, and gives the work done.
    #[inline]
    pub fn propagate(&self, key: Key, bound: i64, store: &mut Store) -> Result<usize, Contradiction> {
        // If the bound has risen again, the later event does the work.
        let Some(adjacent) = self.adjacent.get(key).filter(|_| store.lower(key) == bound) else { return Ok(0) };
        for edge in &adjacent.edges {
            edge.follow(bound, store)?;
        }
        for id in &adjacent.conditioned {
            self.all[id.0 as usize].enforce(store)?;
        }
        Ok(adjacent.edges.len() + adjacent.conditioned.len())
    }

    /// Follows each edge that the events from `head` on can reach, in reverse postorder, and gives the work done. Where
    /// the edges in force have no cycle, that is their fixpoint.
    pub fn sweep(&self, head: Position, store: &mut Store) -> Result<usize, Contradiction> {
        let edges = |key: Key| self.adjacent.get(key).map_or(&[][..], |adjacent| &adjacent.edges);
        let mut seen = FixedBitSet::with_capacity(store.all_bounds().len());
        let (mut path, mut postorder) = (Vec::new(), Vec::new());
        for start in store.events_from(head).iter().map(|event| event.key) {
            path.extend((!seen.put(start.index())).then(|| (start, edges(start).iter())));
            while let Some((key, left)) = path.last_mut() {
                match left.find(|edge| store.is_true(edge.condition()) && !seen.put(edge.to.index())) {
                    Some(edge) => path.push((edge.to, edges(edge.to).iter())),
                    None => {
                        postorder.push(*key);
                        path.pop();
                    }
                }
            }
        }
        postorder.into_iter().rev().try_fold(0, |work, key| {
            let bound = store.lower(key);
            edges(key).iter().try_for_each(|edge| edge.follow(bound, store))?;
            Ok(work + 1 + edges(key).len())
        })
    }

    #[inline]
    pub fn explain(&self, id: DifferenceId, direction: Direction, fact: Lit, why: &mut Explainer) {
        let Difference { from, forward } = self.all[id.0 as usize];
        let gap = i64::from(forward.gap);
        match direction {
            Direction::Forward => why.extend([forward.condition(), from.at_least(fact.bound - gap)]),
            Direction::Backward => why.extend([forward.condition(), forward.to.negated().at_least(fact.bound - gap)]),
            Direction::Refuted => {
                // Any threshold between these two separates the keys. The middle leaves slack on both sides.
                let (lowest, highest) = (1 - gap - why.lower(forward.to.negated()), why.lower(from));
                let threshold = if why.root_lower(from) >= lowest {
                    why.root_lower(from)
                } else if 1 - gap - why.root_lower(forward.to.negated()) <= highest {
                    1 - gap - why.root_lower(forward.to.negated())
                } else {
                    i64::midpoint(lowest, highest)
                };
                why.extend([from.at_least(threshold), forward.to.at_most(threshold + gap - 1)]);
            }
        }
    }

    /// The constraints in force that can raise `key`.
    pub fn inequalities_raising(&self, key: Key, store: &Store) -> impl Iterator<Item = Inequality> {
        let mirrors = self.adjacent.get(key.negated()).into_iter().flat_map(|adjacent| &adjacent.edges);
        mirrors.filter(|edge| store.is_true(edge.condition())).map(move |edge| Inequality {
            terms: vec![(1, key.negated()), (1, edge.to.negated())],
            limit: -i128::from(edge.gap),
            condition: edge.condition(),
        })
    }
}
