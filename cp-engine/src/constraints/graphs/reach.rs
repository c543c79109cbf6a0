//! A path leads to each target from a source.
//!
//! A target that no path can reach is false. The nodes and edges that lie on every path to a true target are true:
//! they are its dominators (Cooper, Harvey and Kennedy, 2001). A run takes a few passes over the edges.
//!
//! Each reason is a cut: the false edges into the nodes that could still reach the target, were the node or edge in
//! question taken away.

use super::literals::Literals;
use super::shape::{Shape, Walk, Way};
use crate::kernel::propagation::{Context, Cost, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit};

const UNREACHED: u32 = u32::MAX;

/// What a run can decide.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Item {
    Target(usize),
    Node(usize),
    Arc(usize),
}

impl Item {
    fn code(self) -> usize {
        match self {
            Item::Target(node) => 3 * node,
            Item::Node(node) => 3 * node + 1,
            Item::Arc(arc) => 3 * arc + 2,
        }
    }

    fn of_code(code: usize) -> Item {
        [Item::Target, Item::Node, Item::Arc][code % 3](code / 3)
    }
}

pub(super) struct Reach {
    /// An arc for each way in which an edge can be followed, and for each source an arc to it from an extra node.
    network: Shape,
    arcs: Vec<Lit>,
    nodes: Vec<Lit>,
    targets: Vec<Lit>,
    /// The extra node. Without it, the paths start at any true target.
    origin: Option<usize>,
    /// For the code of each item that it has decided: the target, and where the paths started.
    causes: Vec<[u32; 2]>,
    /// The reached nodes in postorder, the place of each node there, and its nearest dominator.
    finished: Vec<u32>,
    places: Vec<u32>,
    dominators: Vec<u32>,
    /// For each node, a true target that it dominates.
    dependants: Vec<Option<u32>>,
    is_possible: Vec<bool>,
    stack: Vec<(usize, usize)>,
    walk: Walk,
}

impl Reach {
    /// Each of the true `targets` is reached from one of the true `sources`.
    pub fn from(graph: &Literals, way: Way, sources: &[Lit], targets: &[Lit]) -> Reach {
        Reach::new(graph, way, Some(sources), targets)
    }

    /// The propagators by which each node of `graph` reaches each other.
    pub fn mutual(graph: &Literals, way: Way) -> Vec<Reach> {
        let back = (graph.shape.is_directed && way != Way::Either).then(|| way.reversed());
        [way].into_iter().chain(back).map(|way| Reach::new(graph, way, None, &graph.nodes)).collect()
    }

    fn new(graph: &Literals, way: Way, sources: Option<&[Lit]>, targets: &[Lit]) -> Reach {
        let count = graph.nodes.len();
        let steps = (0..count).flat_map(|node| graph.shape.steps(node, way).iter().map(move |step| (node, step)));
        let entries = sources.into_iter().flatten().enumerate().map(|(node, is_source)| ([count, node], *is_source));
        let arcs = steps.map(|(node, step)| ([node, step.to()], graph.edges[step.edge()])).chain(entries);
        let arcs = arcs.filter(|([from, to], lit)| from != to && *lit != Lit::FALSE);
        let (ends, arcs): (Vec<_>, Vec<_>) = arcs.map(|(ends, lit)| (ends.map(|end| end as u32), lit)).unzip();
        Reach {
            network: Shape::new(count + 1, ends, true),
            causes: vec![[0; 2]; 3 * count.max(arcs.len())],
            arcs,
            nodes: graph.nodes.clone(),
            targets: targets.to_vec(),
            origin: sources.map(|_| count),
            finished: Vec::new(),
            places: vec![UNREACHED; count + 1],
            dominators: vec![UNREACHED; count + 1],
            dependants: vec![None; count + 1],
            is_possible: Vec::new(),
            stack: Vec::new(),
            walk: Walk::default(),
        }
    }

    fn search_from(&mut self, root: usize) {
        self.finished.clear();
        self.places.fill(UNREACHED);
        self.places[root] = 0;
        self.stack.push((root, 0));
        while let Some((node, done)) = self.stack.pop() {
            let steps = &self.network.steps(node, Way::Forward)[done..];
            match steps.iter().position(|step| self.is_possible[step.edge()] && self.places[step.to()] == UNREACHED) {
                Some(next) => {
                    self.places[steps[next].to()] = 0;
                    self.stack.extend([(node, done + next + 1), (steps[next].to(), 0)]);
                }
                None => {
                    self.places[node] = self.finished.len() as u32;
                    self.finished.push(node as u32);
                }
            }
        }
    }

    /// The nearest node that dominates both, so far.
    fn meet(&self, mut a: u32, mut b: u32) -> u32 {
        while a != b {
            let lower = if self.places[a as usize] < self.places[b as usize] { &mut a } else { &mut b };
            *lower = self.dominators[*lower as usize];
        }
        a
    }

    /// The possible arcs into `node` from nodes that have a dominator, each with its start.
    fn entries(&self, node: u32) -> impl Iterator<Item = (usize, u32)> {
        let steps = self.network.steps(node as usize, Way::Backward).iter();
        let usable = steps.filter(|step| self.is_possible[step.edge()] && self.dominators[step.to()] != UNREACHED);
        usable.map(|step| (step.edge(), step.to() as u32))
    }

    fn find_dominators(&mut self, root: usize) {
        self.dominators.fill(UNREACHED);
        self.dominators[root] = root as u32;
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &node in self.finished.iter().rev().skip(1) {
                let mut nearest = self.dominators[node as usize];
                for (_, from) in self.entries(node) {
                    if nearest == root as u32 {
                        break;
                    }
                    nearest = if nearest == UNREACHED { from } else { self.meet(nearest, from) };
                }
                has_changed |= std::mem::replace(&mut self.dominators[node as usize], nearest) != nearest;
            }
        }
    }

    /// The arc by which every path enters `node`, if there is one.
    fn only_entry(&self, node: u32) -> Option<usize> {
        let mut entries = self.entries(node).filter(|(_, from)| self.meet(*from, node) != node);
        entries.next().filter(|_| entries.next().is_none()).map(|(arc, _)| arc)
    }

    fn decide(&mut self, item: Item, cause: [u32; 2], cx: &mut Context) -> Result<(), Contradiction> {
        let fact = match item {
            Item::Target(node) => !self.targets[node],
            Item::Node(node) => self.nodes[node],
            Item::Arc(arc) => self.arcs[arc],
        };
        if !cx.is_true(fact) {
            self.causes[item.code()] = cause;
        }
        cx.set(fact, Lazy(item.code() as u32))
    }
}

impl Propagator for Reach {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.arcs.iter().map(|arc| !*arc).chain(self.targets.iter().copied()).for_each(|lit| to.add_lit(lit));
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let Some(root) = self.origin.or_else(|| self.targets.iter().position(|target| cx.is_true(*target))) else {
            return Ok(Progress::Fixpoint);
        };
        self.is_possible.clear();
        self.is_possible.extend(self.arcs.iter().map(|arc| !cx.is_false(*arc)));
        self.search_from(root);
        for node in 0..self.targets.len() {
            self.dependants[node] = cx.is_true(self.targets[node]).then_some(node as u32);
            if self.places[node] == UNREACHED {
                self.decide(Item::Target(node), [node as u32, root as u32], cx)?;
            }
        }
        self.find_dominators(root);
        for place in 0..self.finished.len() - 1 {
            let node = self.finished[place];
            let Some(target) = self.dependants[node as usize] else { continue };
            self.dependants[self.dominators[node as usize] as usize].get_or_insert(target);
            let needed = (target != node).then_some(Item::Node(node as usize));
            for item in needed.into_iter().chain(self.only_entry(node).map(Item::Arc)) {
                self.decide(item, [target, root as u32], cx)?;
            }
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, code: u32, _: Lit, why: &mut Explainer) {
        let (item, [target, root]) =
            (Item::of_code(code as usize), self.causes[code as usize].map(|node| node as usize));
        let is_taken_away = |arc: usize, from: usize| item == Item::Arc(arc) || item == Item::Node(from);
        self.walk.explore(&self.network, target, Way::Backward, |step| {
            !is_taken_away(step.edge(), step.to()) && !why.is_true(!self.arcs[step.edge()])
        });
        let cut =
            self.walk.boundary(&self.network, Way::Backward).filter(|step| !is_taken_away(step.edge(), step.to()));
        why.extend(cut.map(|step| !self.arcs[step.edge()]));
        why.extend((item != Item::Target(target)).then(|| self.targets[target]));
        why.extend(self.targets.get(root).copied());
    }
}
