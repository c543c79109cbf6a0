//! A directed graph that propagators refill on each run, and its strongly connected components.

/// Nodes are numbered from 0, in the order in which they are added.
#[derive(Debug, Default)]
pub(crate) struct Digraph {
    ends: Vec<u32>,
    successors: Vec<u32>,
}

impl Digraph {
    pub fn clear(&mut self) {
        self.ends.clear();
        self.successors.clear();
    }

    pub fn add_node(&mut self, successors: impl IntoIterator<Item = u32>) {
        self.successors.extend(successors);
        self.ends.push(self.successors.len() as u32);
    }

    #[inline]
    pub fn successors(&self, node: u32) -> &[u32] {
        let start = node.checked_sub(1).map_or(0, |previous| self.ends[previous as usize]);
        &self.successors[start as usize..self.ends[node as usize] as usize]
    }
}

const UNSET: u32 = u32::MAX;

/// Tarjan's algorithm, with no recursion. A component has a higher number than any other that it reaches.
#[derive(Debug, Default)]
pub(crate) struct Components {
    of: Vec<u32>,
    count: u32,
    finished: Vec<u32>,
    /// By node: its place on `open`, and then the lowest place that it reaches.
    low: Vec<u32>,
    open: Vec<u32>,
    /// The path of the search: each node, its place on `open`, and how many of its successors are done.
    path: Vec<(u32, u32, u32)>,
}

impl Components {
    pub fn compute(&mut self, graph: &Digraph) {
        for marks in [&mut self.of, &mut self.low] {
            marks.clear();
            marks.resize(graph.ends.len(), UNSET);
        }
        self.finished.clear();
        self.count = 0;
        for root in 0..graph.ends.len() as u32 {
            if self.low[root as usize] == UNSET {
                self.enter(root);
                self.search(graph);
            }
        }
    }

    fn enter(&mut self, node: u32) {
        self.low[node as usize] = self.open.len() as u32;
        self.path.push((node, self.open.len() as u32, 0));
        self.open.push(node);
    }

    fn search(&mut self, graph: &Digraph) {
        while let Some((node, place, done)) = self.path.last_mut() {
            match graph.successors(*node).get(*done as usize) {
                Some(&next) if self.low[next as usize] == UNSET => self.enter(next),
                Some(&next) => {
                    *done += 1;
                    if self.of[next as usize] == UNSET {
                        self.low[*node as usize] = self.low[*node as usize].min(self.low[next as usize]);
                    }
                }
                None => {
                    if self.low[*node as usize] == *place {
                        for member in self.open.drain(*place as usize..) {
                            self.of[member as usize] = self.count;
                            self.finished.push(member);
                        }
                        self.count += 1;
                    }
                    self.path.pop();
                }
            }
        }
    }

    pub fn count(&self) -> usize {
        self.count as usize
    }

    /// The component of `node`.
    #[inline]
    pub fn of(&self, node: u32) -> usize {
        self.of[node as usize] as usize
    }

    /// The nodes, in order of component.
    pub fn nodes_sinks_first(&self) -> &[u32] {
        &self.finished
    }
}
