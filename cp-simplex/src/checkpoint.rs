//! Going back to an earlier basis, as strong branching does.

use crate::Simplex;
use crate::basis::{Basis, Stale};

/// The bounds, the costs and the basis of a [`Simplex`], with its factors, weights and values.
#[derive(Clone)]
pub struct Checkpoint {
    basis: Basis,
    is_priced: Vec<bool>,
    revision: u64,
}

impl Simplex {
    /// A copy of all but the coefficients.
    pub fn checkpoint(&self) -> Checkpoint {
        let is_priced = (0..self.columns()).map(|column| self.matrix.is_priced(column)).collect();
        Checkpoint { basis: self.basis.clone(), is_priced, revision: self.matrix.revision }
    }

    /// Goes back to a checkpoint, with no need to factorise. The totals of iterations and work go on.
    ///
    /// # Panics
    ///
    /// If the number of columns or of rows has changed since.
    pub fn restore(&mut self, checkpoint: &Checkpoint) {
        let shape = (checkpoint.is_priced.len(), checkpoint.basis.variables.len());
        assert_eq!(shape, (self.columns(), self.basis.variables.len()), "the checkpoint is of another program");
        let later = std::mem::replace(&mut self.basis, checkpoint.basis.clone());
        if checkpoint.revision != self.matrix.revision {
            // A solve in between has scaled the matrix.
            self.basis.variables.iter_mut().zip(&later.variables).for_each(|(own, later)| own.set_unit(later.unit));
            self.basis.count_empty();
            self.basis.stale = Stale::Factors;
        }
        for (column, &is_priced) in checkpoint.is_priced.iter().enumerate() {
            self.work += self.matrix.set_priced(column, is_priced);
        }
        self.work += 400 + 3 * self.basis.variables.len() as u64 + self.basis.lu.size() / 2;
    }
}
