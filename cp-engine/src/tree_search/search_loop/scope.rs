//! What holds in this search alone, and the clauses that wait to be posted at the root.

use crate::kernel::store::Lit;

pub(super) struct Scope {
    /// A Boolean, decided before all else, under which whatever is true only of this search is posted. There is none
    /// unless the engine outlives the search, or is traced.
    pub lit: Option<Lit>,
    /// Clauses to post when the search is next at the root.
    pub pending: Vec<Vec<Lit>>,
}

impl Scope {
    /// Queues a clause that holds in this search, though not in every search of the model.
    pub fn post(&mut self, mut clause: Vec<Lit>) {
        clause.extend(self.lit.map(|scope| !scope));
        self.pending.push(clause);
    }
}
