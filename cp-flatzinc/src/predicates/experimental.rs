//! The predicates of MiniZinc's experimental library.

use cp_engine::{BoolExpr, all};

use super::{Arguments, Predicate, relation};
use crate::error::Checked;

pub const PREDICATES: &[Predicate] = &[
    relation("fzn_assume", 1, |a| Ok(all(a.bools(0)?))),
    relation("fzn_on_restart_complete", 1, on_restart),
    relation("fzn_on_restart_last_val_bool", 2, on_restart),
    relation("fzn_on_restart_last_val_float", 2, on_restart),
    relation("fzn_on_restart_last_val_int", 2, on_restart),
    relation("fzn_on_restart_sol_bool", 2, on_restart),
    relation("fzn_on_restart_sol_float", 2, on_restart),
    relation("fzn_on_restart_sol_int", 2, on_restart),
    relation("fzn_on_restart_status", 1, on_restart),
    relation("fzn_on_restart_uniform_float", 3, on_restart),
    relation("fzn_on_restart_uniform_int", 3, on_restart),
];

fn on_restart(_: &Arguments) -> Checked<BoolExpr> {
    Err("`on_restart` is not supported; for a large neighbourhood search, use `relax_and_reconstruct`".into())
}
