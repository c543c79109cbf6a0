//! The global constraints that the engine takes whole.
//!
//! Each has an entry here, a file in `mznlib` that declares it, and its meaning in this module's tests.

use cp_engine::constraints::{all_different, all_different_with};

use super::{Predicate, relation};

pub const PREDICATES: &[Predicate] = &[relation("fzn_all_different_int", 1, |a| match a.consistency() {
    Some(level) => Ok(all_different_with(a.ints(0)?, level)),
    None => Ok(all_different(a.ints(0)?)),
})];
