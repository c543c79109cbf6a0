//! Vectors and sets whose operations cost in proportion to their members.

/// Entries below this are rounding errors.
pub const NEGLIGIBLE: f64 = 1e-14;

/// Stands for an entry that cancelled, so that its index is not listed twice.
const CANCELLED: f64 = 1e-100;

/// A dense array, and the indices at which it is not zero.
#[derive(Clone, Default)]
pub struct Sparse {
    pub values: Vec<f64>,
    pub indices: Vec<u32>,
}

impl Sparse {
    /// Makes it the zero vector of this dimension.
    pub fn reset(&mut self, dimension: usize) {
        if 4 * self.indices.len() > self.values.len() {
            self.values.fill(0.0);
        } else {
            self.indices.iter().for_each(|&index| self.values[index as usize] = 0.0);
        }
        self.indices.clear();
        self.values.resize(dimension, 0.0);
    }

    #[inline]
    pub fn add(&mut self, index: usize, amount: f64) {
        let value = &mut self.values[index];
        if *value == 0.0 {
            self.indices.push(index as u32);
        }
        let sum = *value + amount;
        *value = if sum == 0.0 { CANCELLED } else { sum };
    }

    pub fn count(&self) -> u64 {
        self.indices.len() as u64
    }

    pub fn iter(&self) -> impl Iterator<Item = (usize, f64)> {
        let values = &self.values[..];
        self.indices.iter().map(move |&index| (index as usize, values[index as usize]))
    }
}

/// A set of small numbers, in the order of insertion.
#[derive(Clone, Default)]
pub struct IndexSet {
    members: Vec<u32>,
    contains: Vec<bool>,
}

impl IndexSet {
    /// Makes it empty, with room for the numbers below `end`.
    pub fn reset(&mut self, end: usize) {
        self.retain(|_| false);
        self.contains.resize(end, false);
    }

    #[inline]
    pub fn insert(&mut self, index: usize) {
        if !std::mem::replace(&mut self.contains[index], true) {
            self.members.push(index as u32);
        }
    }

    pub fn pop(&mut self) -> Option<usize> {
        let index = self.members.pop()? as usize;
        self.contains[index] = false;
        Some(index)
    }

    #[inline]
    pub fn retain(&mut self, mut keep: impl FnMut(usize) -> bool) {
        self.members.retain(|&index| {
            let stays = keep(index as usize);
            if !stays {
                self.contains[index as usize] = false;
            }
            stays
        });
    }

    pub fn members(&self) -> &[u32] {
        &self.members
    }
}
