//! The LU factors of the basis, kept up to date as by Forrest and Tomlin (1972).
//!
//! Each basic variable takes the row of its pivot as its position, so no solve permutes its vector.

mod elimination;
mod kernel;
mod lines;
#[cfg(test)]
mod tests;
mod triangle;

pub use elimination::Elimination;

use crate::sparse::{NEGLIGIBLE, Sparse};
use lines::Lines;
use triangle::Triangle;

/// `R L⁻¹ B = U`, where `R` has one row operation for each update.
#[derive(Clone, Default)]
pub struct Lu {
    lower: Triangle,
    upper: Triangle,
    /// Each adds multiples of other rows to the row in `eta_rows`.
    etas: Lines,
    eta_rows: Vec<u32>,
    /// The entering column, before its solve with `U`.
    spike: Vec<(u32, f64)>,
    /// The leaving row of `U⁻¹`.
    inverse_row: Vec<(u32, f64)>,
    pending: Vec<u64>,
    /// The entries that updates have added.
    growth: u64,
    /// An estimate of the work that those have cost.
    pub waste: u64,
}

impl Lu {
    pub fn updates(&self) -> usize {
        self.eta_rows.len()
    }

    /// The room that the factors take, in entries.
    pub fn size(&self) -> u64 {
        let size = |part: &Triangle| part.columns.size() + part.rows.size() + 3 * part.inverses.len() as u64;
        size(&self.lower) + size(&self.upper) + self.etas.size()
    }

    /// Multiplies by `B⁻¹`. Returns the work, as the other solves do.
    pub fn ftran(&mut self, vector: &mut Sparse) -> u64 {
        self.ftran_lower(vector) + self.upper.solve::<false>(&self.upper.columns, vector, &mut self.pending)
    }

    /// `ftran` of the column that the next update brings in.
    pub fn ftran_entering(&mut self, vector: &mut Sparse) -> u64 {
        let work = self.ftran_lower(vector) + vector.count();
        keep(&mut self.spike, vector);
        work + self.upper.solve::<false>(&self.upper.columns, vector, &mut self.pending)
    }

    /// Multiplies by the transpose of `B⁻¹`.
    pub fn btran(&mut self, vector: &mut Sparse) -> u64 {
        self.upper.solve::<true>(&self.upper.rows, vector, &mut self.pending) + self.btran_lower(vector)
    }

    /// Sets `vector` to the row of `B⁻¹` at the position that the next update replaces.
    pub fn btran_leaving(&mut self, position: usize, vector: &mut Sparse) -> u64 {
        vector.reset(self.upper.inverses.len());
        vector.add(position, 1.0);
        let work = self.upper.solve::<true>(&self.upper.rows, vector, &mut self.pending) + vector.count();
        keep(&mut self.inverse_row, vector);
        work + self.btran_lower(vector)
    }

    fn ftran_lower(&mut self, vector: &mut Sparse) -> u64 {
        let work = self.lower.solve::<true>(&self.lower.columns, vector, &mut self.pending);
        for (eta, &row) in self.eta_rows.iter().enumerate() {
            let sum: f64 = self.etas.get(eta).iter().map(|&(other, entry)| entry * vector.values[other as usize]).sum();
            if sum != 0.0 {
                vector.add(row as usize, sum);
            }
        }
        work + self.etas.size() + 2 * self.updates() as u64
    }

    fn btran_lower(&mut self, vector: &mut Sparse) -> u64 {
        let mut work = self.updates();
        for (eta, &row) in self.eta_rows.iter().enumerate().rev() {
            let value = vector.values[row as usize];
            if value != 0.0 {
                self.etas.get(eta).iter().for_each(|&(other, entry)| vector.add(other as usize, entry * value));
                work += 2 * self.etas.get(eta).len();
            }
        }
        work as u64 + self.lower.solve::<false>(&self.lower.rows, vector, &mut self.pending)
    }

    /// Puts the entering column at the leaving position, where its `ftran` has `pivot`. Returns the work.
    pub fn update(&mut self, position: usize, pivot: f64) -> u64 {
        let (upper, mut work) = (&mut self.upper, 0);
        for &(row, _) in upper.columns.get(position) {
            work += upper.rows.remove(row as usize, position);
        }
        for &(column, _) in upper.rows.get(position) {
            work += upper.columns.remove(column as usize, position);
        }
        upper.rows.clear(position);

        let is_off_diagonal = |entry: &(u32, f64)| entry.0 as usize != position;
        upper.columns.set(position, self.spike.iter().copied().filter(is_off_diagonal));
        for &(row, value) in upper.columns.get(position) {
            upper.rows.push(row as usize, (position as u32, value));
        }
        let diagonal = upper.inverses[position].recip();
        upper.move_last(position, diagonal * pivot);
        let others = self.inverse_row.iter().copied().filter(is_off_diagonal);
        self.etas.append(others.map(|(row, value)| (row, value * diagonal)));
        self.eta_rows.push(position as u32);

        self.growth += (self.spike.len() + self.inverse_row.len()) as u64;
        self.waste += self.growth;
        work + (6 * self.spike.len() + self.inverse_row.len()) as u64
    }
}

fn keep(copy: &mut Vec<(u32, f64)>, vector: &Sparse) {
    copy.clear();
    let significant = vector.iter().filter(|entry| entry.1.abs() > NEGLIGIBLE);
    copy.extend(significant.map(|(index, value)| (index as u32, value)));
}
