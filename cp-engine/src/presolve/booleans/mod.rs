//! Rules on clauses and Booleans. Most are in Biere, Järvisalo and Kiesl, "Preprocessing in SAT solving" (2021).

pub(super) mod cliques;
pub(super) mod elimination;
pub(super) mod equivalences;
pub(super) mod parity;
pub(super) mod probing;
pub(super) mod subsumption;

use rustc_hash::FxHashMap;

use super::Presolver;
use crate::flat::{ConstraintId, Kind};
use crate::kernel::store::Lit;

impl Presolver<'_> {
    /// The sorted literals of a settled clause.
    pub(super) fn clause(&self, id: ConstraintId) -> Option<&[Lit]> {
        if let Kind::Clause(lits) = &self.settled(id)?.kind { Some(lits) } else { None }
    }

    pub(super) fn binary_clauses(&self) -> impl Iterator<Item = (ConstraintId, [Lit; 2])> {
        self.ids().filter_map(|id| Some((id, self.clause(id)?.try_into().ok()?)))
    }
}

/// Numbers literals from 0, so that each is beside its negation.
#[derive(Default)]
struct Nodes {
    numbers: FxHashMap<Lit, u32>,
    positives: Vec<Lit>,
}

impl Nodes {
    fn of(&mut self, lit: Lit) -> u32 {
        let positive = lit.with_sign(!lit.key.is_negative());
        let number = *self.numbers.entry(positive).or_insert_with(|| {
            self.positives.push(positive);
            self.positives.len() as u32 - 1
        });
        2 * number + u32::from(lit.key.is_negative())
    }

    fn lit(&self, node: u32) -> Lit {
        self.positives[node as usize / 2].with_sign(node.is_multiple_of(2))
    }

    fn len(&self) -> u32 {
        2 * self.positives.len() as u32
    }
}
