//! Covers the edges of a graph with large cliques, greedily and in time nearly linear in the edges.

use std::cmp::Reverse;

use fixedbitset::FixedBitSet;

/// How many other candidates each one is tried against, to put the best connected first.
const SAMPLE: usize = 8;
/// The most edges that are looked up, for each edge of the graph.
const LOOKUPS_PER_EDGE: usize = 40;

/// Joins `from` to `to` shifted by `offset`. It is the same as the reverse with the opposite offset.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub from: u32,
    pub to: u32,
    pub offset: i32,
}

/// A node, and how far it is shifted.
pub(crate) type Member = (u32, i64);

#[derive(Debug)]
pub(crate) struct Clique {
    pub members: Vec<Member>,
    /// The place of a link between each two members.
    pub links: Vec<usize>,
}

struct Cover {
    /// By node: its neighbours in order, each with the place of its link.
    adjacent: Vec<Vec<(Member, usize)>>,
    covered: FixedBitSet,
    lookups: usize,
}

/// Cliques of at least `least` members. Each has nearly as many links that no earlier one has as it has members.
pub(crate) fn cover_by_cliques(links: &[Link], least: usize) -> Vec<Clique> {
    let nodes = links.iter().map(|link| link.from.max(link.to) as usize + 1).max().unwrap_or(0);
    let mut degrees = vec![0; nodes];
    links.iter().flat_map(|link| [link.from, link.to]).for_each(|node| degrees[node as usize] += 1);
    let adjacent = degrees.into_iter().map(Vec::with_capacity).collect();
    let mut cover = Cover { adjacent, covered: FixedBitSet::with_capacity(links.len()), lookups: 0 };
    for (place, link) in links.iter().enumerate().filter(|(_, link)| link.from != link.to) {
        cover.adjacent[link.from as usize].push(((link.to, link.offset.into()), place));
        cover.adjacent[link.to as usize].push(((link.from, -i64::from(link.offset)), place));
    }
    for neighbours in &mut cover.adjacent {
        neighbours.sort_unstable();
        neighbours.dedup_by_key(|neighbour| neighbour.0);
    }
    let mut cliques = Vec::new();
    for link in links {
        let pair = [(link.from, 0), (link.to, link.offset.into())];
        let is_open = cover.link(pair[0], pair[1]).is_some_and(|place| !cover.covered[place]);
        if is_open && cover.lookups < LOOKUPS_PER_EDGE * links.len() + (1 << 16) {
            let clique = cover.grow(pair);
            let new = clique.links.iter().filter(|place| !cover.covered[**place]).count();
            if clique.members.len() >= least && new + 1 >= clique.members.len() {
                cover.covered.extend(clique.links.iter().copied());
                cliques.push(clique);
            }
        }
    }
    cliques
}

impl Cover {
    fn link(&mut self, a: Member, b: Member) -> Option<usize> {
        self.lookups += 1;
        let neighbours = &self.adjacent[a.0 as usize];
        neighbours.binary_search_by_key(&(b.0, b.1 - a.1), |neighbour| neighbour.0).ok().map(|at| neighbours[at].1)
    }

    fn grow(&mut self, [a, b]: [Member; 2]) -> Clique {
        let mut candidates = self.adjacent[a.0 as usize].clone();
        candidates.retain(|candidate| self.link(b, candidate.0).is_some());
        let sample: Vec<Member> = candidates.iter().step_by(candidates.len() / SAMPLE + 1).map(|it| it.0).collect();
        candidates.sort_by_cached_key(|&(candidate, place)| {
            let joined = sample.iter().filter(|&&other| other == candidate || self.link(candidate, other).is_some());
            (Reverse(joined.count()), self.covered[place])
        });
        let mut clique = Clique { members: vec![a], links: Vec::new() };
        for candidate in std::iter::once(b).chain(candidates.into_iter().map(|candidate| candidate.0)) {
            let before = clique.links.len();
            clique.links.extend(clique.members.iter().map_while(|member| self.link(*member, candidate)));
            if clique.links.len() - before == clique.members.len() {
                clique.members.push(candidate);
            } else {
                clique.links.truncate(before);
            }
        }
        clique
    }
}

#[test]
fn the_rows_and_both_diagonals_of_queens_are_found() {
    let pairs = (0..20).flat_map(|from| (from + 1..20).map(move |to| (from, to)));
    let link = |(from, to): (u32, u32)| [0, 1, -1].map(|slope| Link { from, to, offset: slope * (to - from) as i32 });
    let cliques = cover_by_cliques(&pairs.flat_map(link).collect::<Vec<_>>(), 4);
    assert_eq!(
        cliques.iter().map(|clique| (clique.members.len(), clique.links.len())).collect::<Vec<_>>(),
        [(20, 190); 3]
    );
    assert!(cliques[1].members.iter().all(|&(node, offset)| offset == node.into()));
}
