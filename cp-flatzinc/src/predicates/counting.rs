//! The global constraints that count and add.

use cp_engine::BoolExpr;
use cp_engine::constraints::{self as global, Amount};

use super::{Arguments, Predicate, relation};
use crate::error::Checked;

// MiniZinc's names compare the bound with the count: `leq` says that the bound is at most the count.
pub const PREDICATES: &[Predicate] = &[
    relation("fzn_count_eq", 3, |a| occurrences(a, a.int(2)?)),
    relation("fzn_count_neq", 3, |a| Ok(!occurrences(a, a.int(2)?)?)),
    relation("fzn_count_leq", 3, |a| occurrences(a, a.int(2)?..)),
    relation("fzn_count_gt", 3, |a| Ok(!occurrences(a, a.int(2)?..)?)),
    relation("fzn_count_geq", 3, |a| occurrences(a, ..=a.int(2)?)),
    relation("fzn_count_lt", 3, |a| Ok(!occurrences(a, ..=a.int(2)?)?)),
    relation("fzn_nvalue", 2, |a| Ok(global::n_values(a.ints(1)?, a.int(0)?))),
    relation("fzn_member_int", 2, |a| Ok(global::member(a.int(1)?, a.ints(0)?))),
    relation("fzn_all_equal_int", 1, |a| Ok(global::all_equal(a.ints(0)?))),
    relation("cp_knapsack", 5, knapsack),
];

fn occurrences(a: &Arguments, amount: impl Amount) -> Checked<BoolExpr> {
    Ok(global::count_equal(a.ints(0)?, a.int(1)?, amount))
}

fn knapsack(a: &Arguments) -> Checked<BoolExpr> {
    Ok(global::knapsack(a.ints(2)?, a.get::<Vec<i64>>(0)?, a.get::<Vec<i64>>(1)?, a.int(3)?, a.int(4)?))
}

#[test]
fn each_predicate_has_the_solutions_that_it_should() {
    crate::testing::check_calls(
        PREDICATES.len(),
        &[
            ("fzn_count_eq([x, 2], y, z)", "111 121 222 321 331"),
            ("fzn_count_neq([x, y, z], x, 1)", "111 112 113 121 131 212 221 222 223 232 313 323 331 332 333"),
            ("fzn_count_leq([x, y], 3, z)", "131 231 311 321 331 332"),
            ("fzn_count_gt([x, y, 1, 1], 1, z)", "223 233 323 333"),
            ("fzn_count_geq([x, y, 1, 1], 1, z)", "123 133 213 313 222 223 232 233 322 323 332 333"),
            ("fzn_count_lt([x, y], 3, z)", "331"),
            ("fzn_nvalue(z, [x, y, 1])", "111 122 132 212 222 312 332 233 323"),
            (
                "fzn_member_int([x, y, z, z], 3)",
                "113 123 131 132 133 213 223 231 232 233 311 312 313 321 322 323 331 332 333",
            ),
            ("fzn_all_equal_int([x, y, z])", "111 222 333"),
            ("cp_knapsack([1, 0], [1, 1], [x, y], x, z)", "112 123 213"),
        ],
    );
}
