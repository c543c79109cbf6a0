//! The conflict graph: which literals cannot both be true. It is kept as cliques, so a row of `n` terms takes `O(n)`.

use super::inequality::Literal;

/// Lists that lie end to end, one for each key from 0.
#[derive(Debug)]
pub(super) struct Lists<T> {
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    /// The items of a key stay in their order.
    pub fn new(keys: usize, mut pairs: Vec<(usize, T)>) -> Lists<T> {
        pairs.sort_by_key(|pair| pair.0);
        let mut starts = vec![0; keys + 1];
        pairs.iter().for_each(|pair| starts[pair.0 + 1] += 1);
        (0..keys).for_each(|key| starts[key + 1] += starts[key]);
        Lists { starts, items: pairs.into_iter().map(|pair| pair.1).collect() }
    }

    pub fn keys(&self) -> usize {
        self.starts.len() - 1
    }

    /// A key beyond the last has no items.
    pub fn of(&self, key: usize) -> &[T] {
        self.starts.get(key..key + 2).map_or(&[], |range| &self.items[range[0]..range[1]])
    }

    pub fn items(&self) -> &[T] {
        &self.items
    }
}

/// Sets of literals, of each of which at most one is true.
#[derive(Debug, Default)]
pub(super) struct Cliques {
    count: usize,
    members: Vec<(usize, Literal)>,
}

impl Cliques {
    fn add(&mut self, members: impl Iterator<Item = Literal>) {
        let before = self.members.len();
        self.members.extend(members.map(|literal| (self.count, literal)));
        if self.members.len() - before < 2 {
            self.members.truncate(before);
        } else {
            self.count += 1;
        }
    }

    /// Adds the conflicts among weighted literals, heaviest first, whose total is at most `capacity`. The
    /// cliques after the first hold at most `further` literals for each item.
    pub fn add_knapsack(&mut self, items: &[(Literal, i128)], capacity: i128, further: usize) {
        let heavy = 1 + items.windows(2).take_while(|pair| pair[0].1 + pair[1].1 > capacity).count();
        if heavy < 2 {
            return;
        }
        self.add(items[..heavy].iter().map(|item| item.0));
        let mut room = further * items.len();
        for &(literal, weight) in &items[heavy..] {
            let rivals = items[..heavy].partition_point(|item| item.1 + weight > capacity).min(room);
            self.add(items[..rivals].iter().map(|item| item.0).chain([literal]));
            room -= rivals;
        }
    }
}

#[derive(Debug)]
pub(super) struct ConflictGraph {
    /// By clique.
    members: Lists<Literal>,
    /// By literal.
    cliques: Lists<usize>,
}

impl ConflictGraph {
    pub fn new(literals: usize, cliques: Cliques) -> ConflictGraph {
        let memberships = cliques.members.iter().map(|&(clique, literal)| (literal.index(), clique)).collect();
        let members = Lists::new(cliques.count, cliques.members);
        ConflictGraph { members, cliques: Lists::new(literals, memberships) }
    }

    /// One more than the greatest index that a literal can have.
    pub fn literals(&self) -> usize {
        self.cliques.keys()
    }

    /// The members of all the cliques.
    pub fn members(&self) -> &[Literal] {
        self.members.items()
    }

    /// The literal's neighbours and itself, once for each clique that they share.
    pub fn neighbourhood(&self, literal: Literal) -> impl Iterator<Item = Literal> {
        self.cliques.of(literal.index()).iter().flat_map(|&clique| self.members.of(clique)).copied()
    }

    pub fn subgraph(&self, keeps: impl Fn(Literal) -> bool) -> ConflictGraph {
        let mut cliques = Cliques::default();
        for clique in 0..self.members.keys() {
            cliques.add(self.members.of(clique).iter().copied().filter(|&literal| keeps(literal)));
        }
        ConflictGraph::new(self.literals(), cliques)
    }
}
