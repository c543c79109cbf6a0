//! The nodes and edges that a graph may have.

/// How edges are followed. In an undirected graph the three are the same.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Way {
    Forward,
    Backward,
    Either,
}

impl Way {
    pub fn reversed(self) -> Way {
        match self {
            Way::Forward => Way::Backward,
            Way::Backward => Way::Forward,
            Way::Either => Way::Either,
        }
    }
}

/// An edge, seen from one of its ends.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Step {
    edge: u32,
    to: u32,
}

impl Step {
    #[inline]
    pub fn edge(self) -> usize {
        self.edge as usize
    }

    /// The other end.
    #[inline]
    pub fn to(self) -> usize {
        self.to as usize
    }
}

#[derive(Debug)]
pub(super) struct Shape {
    pub is_directed: bool,
    ends: Vec<[u32; 2]>,
    /// For each node, the edges that leave it and then those that enter it.
    steps: Vec<Step>,
    /// Where each of those lists starts, and where the last one ends.
    starts: Vec<u32>,
}

impl Shape {
    pub fn new(nodes: usize, ends: Vec<[u32; 2]>, is_directed: bool) -> Shape {
        let lists = |[from, to]: [u32; 2]| [(2 * from as usize, to), (2 * to as usize + 1, from)];
        let mut starts = vec![0; 2 * nodes + 1];
        ends.iter().flat_map(|ends| lists(*ends)).for_each(|(list, _)| starts[list] += 1);
        (1..starts.len()).for_each(|list| starts[list] += starts[list - 1]);
        let mut steps = vec![Step::default(); 2 * ends.len()];
        for (edge, ends) in (0..ends.len() as u32).zip(&ends).rev() {
            for (list, to) in lists(*ends) {
                starts[list] -= 1;
                steps[starts[list] as usize] = Step { edge, to };
            }
        }
        Shape { is_directed, ends, steps, starts }
    }

    #[inline]
    pub fn node_count(&self) -> usize {
        self.starts.len() / 2
    }

    #[inline]
    pub fn edge_count(&self) -> usize {
        self.ends.len()
    }

    /// Where `edge` starts and ends.
    #[inline]
    pub fn ends(&self, edge: usize) -> [usize; 2] {
        self.ends[edge].map(|end| end as usize)
    }

    /// The edges that can be followed from `node`. A loop that can be followed both ways is there twice.
    #[inline]
    pub fn steps(&self, node: usize, way: Way) -> &[Step] {
        let (first, last) = match way {
            Way::Forward if self.is_directed => (0, 1),
            Way::Backward if self.is_directed => (1, 2),
            _ => (0, 2),
        };
        &self.steps[self.starts[2 * node + first] as usize..self.starts[2 * node + last] as usize]
    }
}

/// A breadth-first search, whose memory is used again and again.
#[derive(Debug, Default)]
pub(super) struct Walk {
    /// The nodes that were reached, nearest first.
    pub reached: Vec<usize>,
    /// For each of them: its distance, and the step back towards the start.
    marks: Vec<Option<(u32, Step)>>,
}

impl Walk {
    /// Goes from `start` along the steps that it `may_take`.
    #[inline]
    pub fn explore(&mut self, shape: &Shape, start: usize, way: Way, mut may_take: impl FnMut(Step) -> bool) {
        self.reached.drain(..).for_each(|node| self.marks[node] = None);
        self.marks.resize(shape.node_count(), None);
        self.marks[start] = Some((0, Step::default()));
        self.reached.push(start);
        let mut done = 0;
        while let Some(&node) = self.reached.get(done) {
            let distance = self.marks[node].map_or(0, |mark| mark.0) + 1;
            for &step in shape.steps(node, way) {
                if self.marks[step.to()].is_none() && may_take(step) {
                    self.marks[step.to()] = Some((distance, Step { to: node as u32, ..step }));
                    self.reached.push(step.to());
                }
            }
            done += 1;
        }
    }

    #[inline]
    pub fn distance(&self, node: usize) -> Option<usize> {
        self.marks[node].map(|mark| mark.0 as usize)
    }

    #[inline]
    pub fn has_reached(&self, node: usize) -> bool {
        self.marks[node].is_some()
    }

    /// The edges of a shortest path from the reached `node` back to the start.
    pub fn path(&self, node: usize) -> impl Iterator<Item = usize> {
        let back = |node: usize| self.marks[node].filter(|mark| mark.0 > 0).map(|mark| mark.1);
        std::iter::successors(back(node), move |step| back(step.to())).map(Step::edge)
    }

    /// The edges that lead out of the reached nodes.
    pub fn boundary<'a>(&'a self, shape: &'a Shape, way: Way) -> impl Iterator<Item = Step> + 'a {
        let steps = self.reached.iter().flat_map(move |node| shape.steps(*node, way));
        steps.copied().filter(|step| !self.has_reached(step.to()))
    }
}
