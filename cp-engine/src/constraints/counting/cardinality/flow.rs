//! Domain consistency for cardinalities (Régin, 1996), explained by cuts (Downing, Feydy and Stuckey, 2012).
//!
//! Each argument sends a unit through one of its values to a sink, within the bounds of that value's count. The last
//! run's flow is repaired, with a search for each unit that it has lost. A value goes if it is in another component of
//! the residual graph than its argument. The reason is what keeps arcs from leaving the nodes that the value reaches.

use crate::graph::{Components, Digraph};
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Progress, Propagator, Shared, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, Store, View};

const NONE: usize = usize::MAX;

/// The nodes are the values, then the sink, then the arguments.
pub(super) struct Flow {
    /// By argument: its values, with their literals.
    options: Vec<Vec<(usize, Lit)>>,
    counts: Vec<View>,
    /// By argument: the index of its option that has the flow.
    taken: Vec<usize>,
    /// By value: the arguments that flow through it.
    holders: Vec<Vec<usize>>,
    /// The nodes of the last search, and by node the one that it was reached from.
    reached: Vec<usize>,
    parents: Vec<usize>,
    next: Vec<usize>,
    residual: Digraph,
    components: Components,
    reasons: Vec<Option<Shared>>,
}

impl Flow {
    pub fn new(options: Vec<Vec<(usize, Lit)>>, counts: Vec<View>) -> Flow {
        Flow {
            taken: vec![NONE; options.len()],
            holders: vec![Vec::new(); counts.len()],
            reached: Vec::new(),
            parents: vec![NONE; counts.len() + 1 + options.len()],
            next: Vec::new(),
            residual: Digraph::default(),
            components: Components::default(),
            reasons: Vec::new(),
            options,
            counts,
        }
    }

    fn sink(&self) -> usize {
        self.counts.len()
    }

    fn node_of(&self, x: usize) -> usize {
        self.sink() + 1 + x
    }

    fn load(&self, value: usize) -> i64 {
        self.holders[value].len() as i64
    }

    /// Fills `next` with the successors of `node` in the residual graph.
    fn successors(&self, node: usize, store: &Store, next: &mut Vec<usize>) {
        let sink = self.sink();
        next.clear();
        if node < sink {
            next.extend((self.load(node) < store.max(self.counts[node])).then_some(sink));
            next.extend(self.holders[node].iter().map(|x| self.node_of(*x)));
        } else if node == sink {
            next.extend((0..sink).filter(|value| self.load(*value) > store.min(self.counts[*value])));
        } else {
            let x = node - sink - 1;
            let open =
                self.options[x].iter().enumerate().filter(|(at, it)| *at != self.taken[x] && !store.is_false(it.1));
            next.extend(open.map(|(_, option)| option.0));
        }
    }

    /// Searches breadth first from `start`, and tells whether it reached `goal`.
    fn search(&mut self, start: usize, goal: usize, store: &Store) -> bool {
        self.reached.drain(..).for_each(|node| self.parents[node] = NONE);
        self.reached.push(start);
        self.parents[start] = start;
        let (mut next, mut done) = (std::mem::take(&mut self.next), 0);
        while done < self.reached.len() && self.parents.get(goal).is_none_or(|parent| *parent == NONE) {
            let from = self.reached[done];
            // A value with room ends a search for the sink, however many arguments it holds.
            if goal == self.sink() && from < goal && self.load(from) < store.max(self.counts[from]) {
                next.clear();
                next.push(goal);
            } else {
                self.successors(from, store, &mut next);
            }
            for &node in &next {
                if self.parents[node] == NONE {
                    self.parents[node] = from;
                    self.reached.push(node);
                }
            }
            done += 1;
        }
        self.next = next;
        goal != NONE && self.parents[goal] != NONE
    }

    fn release(&mut self, x: usize) {
        if let Some(&(value, _)) = self.options[x].get(std::mem::replace(&mut self.taken[x], NONE)) {
            let place = self.holders[value].iter().rposition(|holder| *holder == x).expect("it holds its value");
            self.holders[value].swap_remove(place);
        }
    }

    /// Sends a unit from `start` to `goal`.
    fn augment(&mut self, start: usize, goal: usize, cx: &mut Context) -> Result<(), Contradiction> {
        if !self.search(start, goal, cx) {
            let why = self.share_cut(cx);
            return Err(cx.fail(why));
        }
        let mut node = goal;
        while node != start {
            if let Some(x) = self.parents[node].checked_sub(self.sink() + 1) {
                self.release(x);
                self.taken[x] = self.options[x].partition_point(|option| option.0 < node);
                self.holders[node].push(x);
            }
            node = self.parents[node];
        }
        Ok(())
    }

    fn repair(&mut self, cx: &mut Context) -> Result<(), Contradiction> {
        for x in 0..self.options.len() {
            let is_broken =
                |&(value, lit): &(usize, Lit)| cx.is_false(lit) || self.load(value) > cx.max(self.counts[value]);
            if self.options[x].get(self.taken[x]).is_some_and(is_broken) {
                self.release(x);
            }
        }
        for x in 0..self.options.len() {
            if self.taken[x] == NONE {
                self.augment(self.node_of(x), self.sink(), cx)?;
            }
        }
        for value in 0..self.sink() {
            while self.load(value) < cx.min(self.counts[value]) {
                self.augment(self.sink(), value, cx)?;
            }
        }
        Ok(())
    }

    /// Why no arc leaves the nodes of the last search.
    fn share_cut(&self, cx: &mut Context) -> Shared {
        let is_inside = |node: usize| self.parents[node] != NONE;
        cx.share(|why: &mut Explainer| {
            for x in self.reached.iter().filter_map(|node| node.checked_sub(self.sink() + 1)) {
                why.extend(self.options[x].iter().filter(|option| !is_inside(option.0)).map(|option| !option.1));
            }
            for (value, &count) in self.counts.iter().enumerate() {
                match (is_inside(value), is_inside(self.sink())) {
                    (true, false) => why.add_max(count),
                    (false, true) => why.add_min(count),
                    _ => {}
                }
            }
        })
    }

    fn find_components(&mut self, store: &Store) {
        let mut next = std::mem::take(&mut self.next);
        self.residual.clear();
        for node in 0..self.parents.len() {
            self.successors(node, store, &mut next);
            self.residual.add_node(next.iter().map(|node| *node as u32));
        }
        self.next = next;
        self.components.compute(&self.residual);
    }
}

impl Propagator for Flow {
    fn subscribe(&self, to: &mut Subscriptions) {
        self.options.iter().flatten().for_each(|option| to.add_lit(!option.1));
        to.add_all(&self.counts, Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Quadratic
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.repair(cx)?;
        self.find_components(cx);
        self.reasons.clear();
        self.reasons.resize(self.components.count(), None);
        // With a repeated variable, one removal can break the flow. So all reasons come before any removal.
        let mut removals = Vec::new();
        for x in 0..self.options.len() {
            let node = self.node_of(x) as u32;
            for place in 0..self.residual.successors(node).len() {
                let value = self.residual.successors(node)[place] as usize;
                let component = self.components.of(value as u32);
                if component != self.components.of(node) {
                    let why = self.reasons[component].unwrap_or_else(|| {
                        if cx.is_learning() {
                            self.search(value, NONE, cx);
                        }
                        self.share_cut(cx)
                    });
                    self.reasons[component] = Some(why);
                    removals.push((self.options[x][self.options[x].partition_point(|option| option.0 < value)].1, why));
                }
            }
        }
        removals.into_iter().try_for_each(|(lit, why)| cx.set(!lit, why))?;
        Ok(Progress::Partial)
    }
}
