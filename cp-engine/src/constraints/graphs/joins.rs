//! Disjoint sets of nodes that remember the price at which they were joined.

/// Union by size, with no path compression, so that the order of the joins can be read back.
#[derive(Debug, Default)]
pub(super) struct Joins {
    parents: Vec<u32>,
    /// A node is smaller than its parent, and was joined to it before the parent was joined to anything larger.
    sizes: Vec<u32>,
    prices: Vec<i64>,
}

impl Joins {
    /// Starts again, with each of `count` nodes alone.
    pub fn reset(&mut self, count: usize) {
        self.parents.clear();
        self.parents.extend(0..count as u32);
        self.sizes.clear();
        self.sizes.resize(count, 1);
        self.prices.resize(count, 0);
    }

    /// The node that stands for the set of `node`.
    #[inline]
    pub fn leader(&self, mut node: usize) -> usize {
        while self.parents[node] as usize != node {
            node = self.parents[node] as usize;
        }
        node
    }

    /// Joins the sets of two nodes, unless they are one. No `price` is less than an earlier one.
    #[inline]
    pub fn join(&mut self, ends: [usize; 2], price: i64) -> bool {
        let [a, b] = ends.map(|end| self.leader(end));
        let (small, large) = if self.sizes[a] < self.sizes[b] { (a, b) } else { (b, a) };
        if a != b {
            (self.parents[small], self.prices[small]) = (large as u32, price);
            self.sizes[large] += self.sizes[small];
        }
        a != b
    }

    /// The price at which two nodes came into one set: `i64::MIN` if they are the same, and `None` if they are apart.
    pub fn price(&self, [mut a, mut b]: [usize; 2]) -> Option<i64> {
        let mut price = i64::MIN;
        while a != b {
            let smaller = if self.sizes[a] < self.sizes[b] { &mut a } else { &mut b };
            let parent = Some(self.parents[*smaller] as usize).filter(|parent| parent != smaller)?;
            price = price.max(self.prices[*smaller]);
            *smaller = parent;
        }
        Some(price)
    }
}
