//! A matrix that is triangular in some order of its pivots, and the solves with it.

use super::lines::Lines;
use crate::sparse::{NEGLIGIBLE, Sparse};

/// Marks the place in the order that a pivot has left.
const MOVED: u32 = u32::MAX;

/// A solve stops tracking its nonzeros once more than one in this many of the pivots that it passed had one.
const DENSE: usize = 4;

/// Rows and columns both have the number of the row of their pivot. They do not hold the diagonal.
#[derive(Clone, Default)]
pub struct Triangle {
    pub columns: Lines,
    pub rows: Lines,
    /// The inverse of each pivot.
    pub inverses: Vec<f64>,
    order: Vec<u32>,
    /// The place of each pivot in `order`.
    ranks: Vec<u32>,
}

impl Triangle {
    pub fn reset(&mut self, dimension: usize) {
        self.columns.reset(dimension);
        self.inverses.resize(dimension, 1.0);
        self.ranks.resize(dimension, 0);
        self.order.clear();
    }

    /// Puts a new pivot last in the order.
    pub fn push(&mut self, row: usize, pivot: f64) {
        self.inverses[row] = pivot.recip();
        self.ranks[row] = self.order.len() as u32;
        self.order.push(row as u32);
    }

    pub fn move_last(&mut self, row: usize, pivot: f64) {
        self.order[self.ranks[row] as usize] = MOVED;
        self.push(row, pivot);
    }

    /// Substitutes along `lines`, which are its rows or its columns, through the order or against it. Returns the work.
    ///
    /// `pending` has a bit for each rank that may hold a nonzero, so a hypersparse solve skips 64 pivots at a time and
    /// needs no search for a topological order. It is all zeros between calls.
    pub fn solve<const FORWARD: bool>(&self, lines: &Lines, vector: &mut Sparse, pending: &mut Vec<u64>) -> u64 {
        let last = self.order.len().saturating_sub(1);
        // Turns a rank into the step at which the solve reaches it, and back.
        let turn = |rank: usize| if FORWARD { rank } else { last - rank };
        let Sparse { values, indices } = vector;
        let values = values.as_mut_slice();
        pending.resize(self.order.len().div_ceil(64), 0);
        let mark = |pending: &mut [u64], row: u32| {
            let step = turn(self.ranks[row as usize] as usize);
            pending[step / 64] |= 1 << (step % 64);
        };
        let (mut work, mut word) = (8 + pending.len() / 2, 0);
        if indices.len() * DENSE <= last {
            work += indices.len();
            indices.drain(..).for_each(|row| mark(pending, row));
            while word < pending.len() && indices.len() * DENSE <= 64 * word + last / 4 {
                while pending[word] != 0 {
                    let row = self.order[turn(64 * word + pending[word].trailing_zeros() as usize)];
                    pending[word] &= pending[word] - 1;
                    let Some(value) = self.divide(values, row) else { continue };
                    indices.push(row);
                    let line = lines.get(row as usize);
                    for &(other, entry) in line {
                        values[other as usize] -= value * entry;
                        mark(pending, other);
                    }
                    work += 6 + 2 * line.len();
                }
                word += 1;
            }
            pending[word..].fill(0);
        } else {
            indices.clear();
        }
        for step in 64 * word..self.order.len() {
            let row = self.order[turn(step)];
            if row == MOVED || values[row as usize] == 0.0 {
                continue;
            }
            let Some(value) = self.divide(values, row) else { continue };
            indices.push(row);
            let line = lines.get(row as usize);
            line.iter().for_each(|&(other, entry)| values[other as usize] -= value * entry);
            work += 5 + line.len();
        }
        (work + self.order.len().saturating_sub(64 * word)) as u64
    }

    /// Divides an entry by its pivot, and drops it if next to nothing is left.
    #[inline]
    fn divide(&self, values: &mut [f64], row: u32) -> Option<f64> {
        let (slot, inverse) = (&mut values[row as usize], self.inverses[row as usize]);
        let value = *slot * inverse;
        let is_noise = value.abs() < NEGLIGIBLE;
        *slot = if is_noise { 0.0 } else { value };
        (!is_noise).then_some(value)
    }
}
