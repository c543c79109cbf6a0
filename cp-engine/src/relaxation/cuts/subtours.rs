//! Subtour elimination: if the cycle has a node in a set and a node outside it, then it leaves the set.
//!
//! The sets are the components of the point's support or, if those give no cut, minimum cuts between the node that is
//! most surely on the cycle and each other. That is exact, also where nodes can be left out.

use super::conflicts::Lists;
use super::inequality::Inequality;
use super::{Affine, Cuts, Family, Point, TOLERANCE};

/// Each node has exactly one arc out and one in. A loop leaves its node out, and all other nodes are on one cycle.
#[derive(Clone, Debug)]
pub(crate) struct Tour {
    pub nodes: usize,
    /// From, to, and whether the arc is taken.
    pub arcs: Vec<(usize, usize, Affine)>,
}

pub(crate) fn subtours(point: &Point, tour: &Tour, cuts: &mut Cuts) {
    if cuts.is_exhausted() {
        return;
    }
    cuts.spend(2 * tour.arcs.len() + 4 * tour.nodes);
    let (mut absence, mut support) = (vec![0.0; tour.nodes], Vec::new());
    for (from, to, taken) in &tour.arcs {
        match taken.value(point.values) {
            value if from == to => absence[*from] += value,
            value if value > TOLERANCE => support.push((*from, *to, value.min(1.0))),
            _ => {}
        }
    }
    let separator = Separator { point, tour, absence };
    let mut network = Network::new(tour.nodes, &support);
    if !separator.components(&mut network, cuts) && tour.nodes <= point.params.subtour_flow_nodes {
        separator.minimum_cuts(&mut network, cuts);
    }
}

struct Separator<'a> {
    point: &'a Point<'a>,
    tour: &'a Tour,
    /// By node, the value of its loops.
    absence: Vec<f64>,
}

impl Separator<'_> {
    /// Returns whether any gave a cut.
    fn components(&self, network: &mut Network, cuts: &mut Cuts) -> bool {
        let (mut is_seen, mut has_cut) = (vec![false; self.tour.nodes], false);
        for node in 0..self.tour.nodes {
            if !is_seen[node]
                && self.absence[node] < 1.0 - self.point.params.subtour_least_violation
                && !cuts.is_exhausted()
            {
                // As much flows into a set as out of it, so what a node reaches is its component.
                network.search(node, None, cuts);
                let inside = network.reached();
                is_seen.iter_mut().zip(&inside).for_each(|(is_seen, is_inside)| *is_seen |= is_inside);
                has_cut |= self.offer(&inside, cuts);
            }
        }
        has_cut
    }

    fn minimum_cuts(&self, network: &mut Network, cuts: &mut Cuts) {
        let Some(root) = self.surest(0..self.tour.nodes) else { return };
        let mut is_cut_off = vec![false; self.tour.nodes];
        for node in (0..self.tour.nodes).filter(|&node| node != root) {
            let needed = 1.0 - self.absence[root] - self.absence[node] - self.point.params.subtour_least_violation;
            // From the node to the root, so that the set is the least one around the node.
            if !is_cut_off[node] && !cuts.is_exhausted() && network.falls_short(node, root, needed.min(1.0), cuts) {
                let inside = network.reached();
                is_cut_off.iter_mut().zip(&inside).for_each(|(is_cut_off, is_inside)| *is_cut_off |= is_inside);
                self.offer(&inside, cuts);
            }
        }
    }

    fn surest(&self, nodes: impl Iterator<Item = usize>) -> Option<usize> {
        nodes.min_by(|&a, &b| self.absence[a].total_cmp(&self.absence[b]))
    }

    fn offer(&self, inside: &[bool], cuts: &mut Cuts) -> bool {
        cuts.spend(self.tour.nodes);
        let surest = |side: bool| self.surest((0..self.tour.nodes).filter(|&node| inside[node] == side));
        let (Some(within), Some(without)) = (surest(true), surest(false)) else { return false };
        cuts.spend(2 * self.tour.arcs.len());
        cuts.offer(self.point, Family::Subtour, self.inequality(inside, [within, without]))
    }

    /// `arcs leaving + the witnesses' loops >= 1`. The arcs that leave a side are its nodes less the arcs within it,
    /// and as many leave one side as the other, so there are three ways to say this. It takes the one with fewest
    /// terms.
    fn inequality(&self, inside: &[bool], witnesses: [usize; 2]) -> Option<Inequality> {
        let mut terms = [[0; 2]; 2];
        for (from, to, taken) in &self.tour.arcs {
            terms[usize::from(inside[*from])][usize::from(inside[*to])] += taken.terms.len();
        }
        let forms = [(true, true), (false, false), (true, false)];
        let form = forms.into_iter().min_by_key(|&(from, to)| terms[usize::from(from)][usize::from(to)])?;
        let (sign, nodes) =
            if form.0 == form.1 { (1, inside.iter().filter(|&&it| it == form.0).count()) } else { (-1, 0) };
        let mut cut = Inequality::at_most(nodes as i128 - 1);
        for (from, to, taken) in &self.tour.arcs {
            if (inside[*from], inside[*to]) == form {
                cut.add_affine(sign, taken)?;
            }
            if from == to && witnesses.contains(from) {
                cut.add_affine(-1, taken)?;
            }
        }
        Some(cut)
    }
}

/// A residual network. Arc `a ^ 1` is the reverse of arc `a`.
struct Network {
    leaving: Lists<usize>,
    heads: Vec<usize>,
    capacities: Vec<f64>,
    residuals: Vec<f64>,
    /// By node, the arc by which the last search reached it. That of the source means nothing.
    entries: Vec<Option<usize>>,
    queue: Vec<usize>,
}

impl Network {
    fn new(nodes: usize, arcs: &[(usize, usize, f64)]) -> Network {
        let heads: Vec<usize> = arcs.iter().flat_map(|&(from, to, _)| [to, from]).collect();
        let capacities: Vec<f64> = arcs.iter().flat_map(|arc| [arc.2, 0.0]).collect();
        let leaving = Lists::new(nodes, (0..heads.len()).map(|arc| (heads[arc ^ 1], arc)).collect());
        let residuals = capacities.clone();
        Network { leaving, heads, capacities, residuals, entries: vec![None; nodes], queue: Vec::new() }
    }

    /// Searches breadth first, and returns whether it reaches the sink.
    fn search(&mut self, source: usize, sink: Option<usize>, cuts: &mut Cuts) -> bool {
        self.queue.drain(..).for_each(|node| self.entries[node] = None);
        self.entries[source] = Some(0);
        self.queue.push(source);
        let mut next = 0;
        while let Some(&node) = self.queue.get(next) {
            if Some(node) == sink {
                return true;
            }
            cuts.spend(1 + self.leaving.of(node).len());
            for &arc in self.leaving.of(node) {
                if self.residuals[arc] > TOLERANCE && self.entries[self.heads[arc]].is_none() {
                    self.entries[self.heads[arc]] = Some(arc);
                    self.queue.push(self.heads[arc]);
                }
            }
            next += 1;
        }
        false
    }

    fn reached(&self) -> Vec<bool> {
        self.entries.iter().map(Option::is_some).collect()
    }

    /// Whether less than `needed` can flow. If so, the nodes reached are the source's side of a minimum cut.
    fn falls_short(&mut self, source: usize, sink: usize, mut needed: f64, cuts: &mut Cuts) -> bool {
        self.residuals.copy_from_slice(&self.capacities);
        while needed > 0.0 {
            if !self.search(source, Some(sink), cuts) {
                return true;
            }
            let before =
                |&arc: &usize| Some(self.heads[arc ^ 1]).filter(|&it| it != source).and_then(|it| self.entries[it]);
            let path = std::iter::successors(self.entries[sink], before);
            let flow = path.clone().map(|arc| self.residuals[arc]).fold(f64::INFINITY, f64::min);
            for arc in path {
                self.residuals[arc] -= flow;
                self.residuals[arc ^ 1] += flow;
            }
            needed -= flow;
        }
        false
    }
}
