//! Automorphisms of a graph with coloured vertices and labelled edges, by individualisation and refinement.
//!
//! As in saucy (Darga, Sakallah and Markov, 2008), a symmetry is guessed as soon as it may be sparse. The search never
//! goes back, so it can miss some. Each one that it uses has been checked edge by edge.

use super::DisjointSets;

/// Counts work, and gives `None` if there is to be no more.
type Spend<'a> = &'a mut dyn FnMut(usize) -> Option<()>;

/// It has no direction.
pub(crate) struct Edge {
    pub from: u32,
    pub to: u32,
    pub label: u32,
}

pub(crate) struct ColouredGraph {
    colours: Vec<u32>,
    /// Where each vertex's part of `ends` starts.
    starts: Vec<u32>,
    /// Each neighbour and label, in order.
    ends: Vec<(u32, u32)>,
}

/// The vertices in cells. A cell is known by where it starts in `order`.
#[derive(Clone)]
struct Partition {
    order: Vec<u32>,
    /// By vertex.
    places: Vec<u32>,
    cells: Vec<u32>,
    /// By cell.
    lengths: Vec<u32>,
}

impl Partition {
    fn members(&self, cell: u32) -> &[u32] {
        &self.order[cell as usize..][..self.lengths[cell as usize] as usize]
    }

    fn is_alone(&self, vertex: usize) -> bool {
        self.lengths[self.cells[vertex] as usize] == 1
    }

    /// Makes a new cell, at the end of theirs, of some vertices that are not all of it.
    fn split_off(&mut self, vertices: impl ExactSizeIterator<Item = u32>, cell: u32) -> u32 {
        let count = vertices.len() as u32;
        self.lengths[cell as usize] -= count;
        let new = cell + self.lengths[cell as usize];
        self.lengths[new as usize] = count;
        for (place, vertex) in (new..).zip(vertices) {
            let (old, displaced) = (self.places[vertex as usize], self.order[place as usize]);
            self.order.swap(old as usize, place as usize);
            (self.places[displaced as usize], self.places[vertex as usize]) = (old, place);
            self.cells[vertex as usize] = new;
        }
        new
    }
}

impl ColouredGraph {
    pub fn new(colours: Vec<u32>, edges: &[Edge]) -> ColouredGraph {
        let both =
            || edges.iter().flat_map(|edge| [(edge.from, edge.to, edge.label), (edge.to, edge.from, edge.label)]);
        let mut starts = vec![0; colours.len() + 1];
        both().for_each(|(from, ..)| starts[from as usize] += 1);
        (0..colours.len()).for_each(|vertex| starts[vertex + 1] += starts[vertex]);
        let mut ends = vec![(0, 0); 2 * edges.len()];
        for (from, to, label) in both() {
            starts[from as usize] -= 1;
            ends[starts[from as usize] as usize] = (to, label);
        }
        starts.windows(2).for_each(|own| ends[own[0] as usize..own[1] as usize].sort_unstable());
        ColouredGraph { colours, starts, ends }
    }

    fn ends(&self, vertex: u32) -> &[(u32, u32)] {
        &self.ends[self.starts[vertex as usize] as usize..self.starts[vertex as usize + 1] as usize]
    }

    /// Orbits among the first `count` vertices, as far as the work allows. The first of each is taken to each of the
    /// others by an automorphism that fixes the first of every earlier orbit.
    pub fn base_orbits(&self, count: u32, spend: Spend) -> Vec<Vec<u32>> {
        let mut orbits = Vec::new();
        self.find_orbits(count, &mut orbits, spend);
        orbits.retain(|orbit| orbit.len() > 1);
        orbits
    }

    fn find_orbits(&self, count: u32, orbits: &mut Vec<Vec<u32>>, spend: Spend) -> Option<()> {
        let mut partition = self.by_colour(spend)?;
        loop {
            spend(count as usize)?;
            let size = |vertex: &u32| partition.lengths[partition.cells[*vertex as usize] as usize];
            let base = (0..count).rev().max_by_key(size).filter(|base| size(base) > 1)?;
            let fixed = self.individualised(&partition, base, spend)?;
            let mut linked = DisjointSets::new(count as usize);
            orbits.push(vec![base]);
            for &other in partition.members(partition.cells[base as usize]).iter().filter(|other| **other != base) {
                if linked.root(other as usize) != linked.root(base as usize) {
                    let moved = self.individualised(&partition, other, spend)?;
                    let Some(images) = self.automorphism(fixed.clone(), moved, spend) else { continue };
                    (0..count as usize).for_each(|vertex| linked.join(vertex, images[vertex] as usize));
                }
                orbits.last_mut()?.push(other);
            }
            partition = fixed;
        }
    }

    fn by_colour(&self, spend: Spend) -> Option<Partition> {
        let count = self.colours.len();
        let mut order: Vec<u32> = (0..count as u32).collect();
        order.sort_by_key(|vertex| self.colours[*vertex as usize]);
        let (mut places, mut cells, mut lengths) = (vec![0; count], vec![0; count], vec![0; count]);
        let (mut splitters, mut start) = (Vec::new(), 0);
        for cell in order.chunk_by(|a, b| self.colours[*a as usize] == self.colours[*b as usize]) {
            (start..)
                .zip(cell)
                .for_each(|(place, &vertex)| (places[vertex as usize], cells[vertex as usize]) = (place, start));
            lengths[start as usize] = cell.len() as u32;
            splitters.push(start);
            start += cell.len() as u32;
        }
        let mut partition = Partition { order, places, cells, lengths };
        self.refine(&mut partition, splitters, spend).map(|()| partition)
    }

    fn individualised(&self, partition: &Partition, vertex: u32, spend: Spend) -> Option<Partition> {
        spend(self.colours.len() / 2)?;
        let mut partition = partition.clone();
        self.individualise(&mut partition, vertex, spend).map(|()| partition)
    }

    fn individualise(&self, partition: &mut Partition, vertex: u32, spend: Spend) -> Option<()> {
        let own = partition.split_off([vertex].into_iter(), partition.cells[vertex as usize]);
        self.refine(partition, vec![own], spend)
    }

    /// Splits cells until the members of each have the same edges to every cell, as far as hashes tell.
    fn refine(&self, partition: &mut Partition, mut splitters: Vec<u32>, spend: Spend) -> Option<()> {
        let scrambled =
            |label: u32| (u64::from(label) + 1).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(label % 64) | 1;
        let mut touched: Vec<(u32, u64, u32)> = Vec::new();
        while let Some(splitter) = splitters.pop() {
            let ends = partition.members(splitter).iter().flat_map(|vertex| self.ends(*vertex));
            let open = ends.filter(|end| !partition.is_alone(end.0 as usize));
            touched.clear();
            touched.extend(open.map(|&(vertex, label)| (partition.cells[vertex as usize], scrambled(label), vertex)));
            spend(8 + 6 * touched.len())?;
            touched.sort_unstable_by_key(|entry| entry.2);
            touched.dedup_by(|later, earlier| {
                earlier.1 = earlier.1.wrapping_add(if later.2 == earlier.2 { later.1 } else { 0 });
                later.2 == earlier.2
            });
            touched.sort_unstable();
            for alike in touched.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
                // What is left of a cell follows from the whole and the other parts, so it need not split others.
                if alike.len() < partition.members(alike[0].0).len() {
                    splitters.push(partition.split_off(alike.iter().map(|entry| entry.2), alike[0].0));
                }
            }
        }
        Some(())
    }

    /// The image of each vertex under an automorphism that takes the cells of `left` to those of `right`.
    fn automorphism(&self, mut left: Partition, mut right: Partition, spend: Spend) -> Option<Vec<u32>> {
        while left.lengths == right.lengths {
            spend(3 * self.colours.len())?;
            if let Some(images) = guess(&left, &right).filter(|images| self.is_automorphism(images)) {
                return Some(images);
            }
            let strays = |vertex: &usize| left.cells[*vertex] != right.cells[*vertex];
            let vertex = (0..self.colours.len()).find(|vertex| strays(vertex) && !left.is_alone(*vertex))?;
            let image = *right.members(left.cells[vertex]).iter().find(|image| strays(&(**image as usize)))?;
            self.individualise(&mut left, vertex as u32, spend)?;
            self.individualise(&mut right, image, spend)?;
        }
        None
    }

    fn is_automorphism(&self, images: &[u32]) -> bool {
        let mut mapped = Vec::new();
        (0..).zip(images).filter(|(vertex, image)| vertex != *image).all(|(vertex, &image): (u32, _)| {
            mapped.clear();
            mapped.extend(self.ends(vertex).iter().map(|&(other, label)| (images[other as usize], label)));
            mapped.sort_unstable();
            self.colours[vertex as usize] == self.colours[image as usize] && mapped == self.ends(image)
        })
    }
}

/// The permutation that matches the cells of one vertex, closes the paths that those make, and fixes all else.
fn guess(left: &Partition, right: &Partition) -> Option<Vec<u32>> {
    let matched = |vertex: usize, from: &Partition, to: &Partition| {
        from.is_alone(vertex).then(|| to.order[from.cells[vertex] as usize] as usize)
    };
    let image = |vertex: usize| match matched(vertex, left, right) {
        None if left.cells[vertex] != right.cells[vertex] && !right.is_alone(vertex) => None,
        None => std::iter::successors(Some(vertex), |later| matched(*later, right, left)).last(),
        image => image,
    };
    (0..left.order.len()).map(|vertex| image(vertex).map(|image| image as u32)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn orbit_sizes(count: u32, pairs: impl IntoIterator<Item = (u32, u32)>) -> Vec<usize> {
        let edges: Vec<Edge> = pairs.into_iter().map(|(from, to)| Edge { from, to, label: 0 }).collect();
        let graph = ColouredGraph::new(vec![0; count as usize], &edges);
        graph.base_orbits(count, &mut |_| Some(())).iter().map(Vec::len).collect()
    }

    #[test]
    fn the_sizes_of_the_orbits_multiply_to_the_order_of_the_group() {
        assert_eq!(orbit_sizes(5, (0..5).flat_map(|a| (0..a).map(move |b| (a, b)))), [5, 4, 3, 2]);
        assert_eq!(orbit_sizes(7, (0..7).map(|a| (a, (a + 1) % 7))), [7, 2]);
        let petersen = (0..5).flat_map(|a| [(a, (a + 1) % 5), (a, a + 5), (a + 5, (a + 2) % 5 + 5)]);
        assert_eq!(orbit_sizes(10, petersen).iter().product::<usize>(), 120);
    }

    #[test]
    fn vertices_that_only_look_alike_are_told_apart() {
        // Each has two neighbours, but three are on a triangle and four on a square.
        let cycles = (0..3).map(|a| (a, (a + 1) % 3)).chain((0..4).map(|a| (a + 3, (a + 1) % 4 + 3)));
        assert_eq!(orbit_sizes(7, cycles).iter().product::<usize>(), 6 * 8);
    }
}
