//! The violation of a diagram: the fewest symbols that must change to spell a path (van Hoeve, Pesant and Rousseau, 2006),
//! or else the error in its costs. Distances from both ends are kept, so an update redoes the layers since the last one.

use std::sync::Arc;

use rand::rngs::SmallRng;

use super::{Diagram, Edge};
use crate::violation::{Violation, Wish, from_anywhere};

const FAR: u32 = u32::MAX / 4;

pub(in crate::constraints) struct Distance {
    diagram: Arc<Diagram>,
    /// By layer and node: the changes on the way from the root, and on the way to the end.
    ahead: Vec<Vec<u32>>,
    behind: Vec<Vec<u32>>,
    /// The last layer at which the first is right, and the first at which the second is.
    right: (usize, usize),
    last_change: usize,
}

impl Distance {
    pub fn boxed(diagram: &Arc<Diagram>) -> Box<dyn Violation> {
        let width = |edges: &Vec<Edge>| edges.iter().map(|edge| edge.to as usize + 1).max().unwrap_or(0);
        let ahead: Vec<Vec<u32>> =
            [1].into_iter().chain(diagram.layers.iter().map(width)).map(|n| vec![0; n]).collect();
        let (mut behind, length) = (ahead.clone(), diagram.layers.len());
        behind[length] = diagram.accepting.iter().map(|accepts| if *accepts { 0 } else { FAR }).collect();
        Box::new(Distance { diagram: diagram.clone(), ahead, behind, right: (0, length), last_change: 0 })
    }

    /// Makes both distances right at `layer`, and gives the least sum of the two.
    fn meet_at(&mut self, layer: usize, values: &[i64]) -> u32 {
        let layers = &self.diagram.layers;
        for at in self.right.0..layer {
            self.ahead[at + 1].fill(FAR);
            for edge in &layers[at] {
                let distance = self.ahead[at][edge.from as usize] + u32::from(edge.symbol != values[at]);
                self.ahead[at + 1][edge.to as usize] = distance.min(self.ahead[at + 1][edge.to as usize]);
            }
        }
        for at in (layer..self.right.1).rev() {
            self.behind[at].fill(FAR);
            for edge in &layers[at] {
                let distance = self.behind[at + 1][edge.to as usize] + u32::from(edge.symbol != values[at]);
                self.behind[at][edge.from as usize] = distance.min(self.behind[at][edge.from as usize]);
            }
        }
        self.right = (self.right.0.max(layer), self.right.1.min(layer));
        self.ahead[layer].iter().zip(&self.behind[layer]).map(|(a, b)| a + b).min().unwrap_or(FAR)
    }

    /// Each edge of a path that is nearest to `values`, which must have one.
    fn nearest_path(&mut self, values: &[i64], mut first: impl FnMut(usize) -> usize) -> Vec<Edge> {
        self.meet_at(0, values);
        let mut node = 0;
        let step = |(at, edges): (usize, &Vec<Edge>)| {
            let edges = &edges[edges.partition_point(|it| it.from < node)..edges.partition_point(|it| it.from <= node)];
            let (early, late) = edges.split_at(first(edges.len()));
            let distance = |edge: &&Edge| self.behind[at + 1][edge.to as usize] + u32::from(edge.symbol != values[at]);
            late.iter().chain(early).min_by_key(distance).copied().inspect(|edge| node = edge.to)
        };
        self.diagram.layers.iter().enumerate().map_while(step).collect()
    }

    fn spent(&self, path: &[Edge], resource: usize) -> i64 {
        path.iter().map(|edge| self.diagram.costs[edge.costs as usize][resource]).sum()
    }
}

impl Violation for Distance {
    fn update(&mut self, _: &[i64], place: usize, _: i64) {
        if place < self.diagram.layers.len() {
            (self.right, self.last_change) = ((self.right.0.min(place), self.right.1.max(place + 1)), place);
        }
    }

    fn degree(&mut self, values: &[i64]) -> i128 {
        let (changes, totals) = (self.meet_at(self.last_change, values), &values[self.diagram.layers.len()..]);
        if changes > 0 || totals.is_empty() {
            return changes.min(FAR).into();
        }
        // Any error counts as no more than a wrong symbol, so that a path is not given up to hide it.
        let path = self.nearest_path(values, |_| 0);
        totals.iter().enumerate().any(|(resource, total)| self.spent(&path, resource) != *total).into()
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let path = self.nearest_path(values, |count| from_anywhere(count, rng).next().unwrap_or(0));
        if let Some(at) = from_anywhere(path.len(), rng).find(|at| path[*at].symbol != values[*at]) {
            return Some((at, Wish::Exactly(path[at].symbol)));
        }
        let length = self.diagram.layers.len();
        let resource =
            from_anywhere(2 * (values.len() - length), rng).next().filter(|it| length + it < values.len())?;
        Some((length + resource, Wish::Exactly(self.spent(&path, resource))))
    }

    fn effort(&self) -> usize {
        16 + self.diagram.layers.iter().map(Vec::len).sum::<usize>() / 2
    }
}
