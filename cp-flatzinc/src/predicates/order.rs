//! The global constraints on order.

use std::collections::HashSet;

use cp_engine::constraints as global;
use cp_engine::{BoolExpr, IntExpr, all};

use super::builtins::as_ints;
use super::{Arguments, Predicate, relation};
use crate::error::Checked;

pub const PREDICATES: &[Predicate] = &[
    relation("fzn_increasing_int", 1, |a| Ok(global::increasing(a.ints(0)?))),
    relation("fzn_increasing_bool", 1, |a| Ok(global::increasing(as_ints(a.bools(0)?)))),
    relation("fzn_strictly_increasing_int", 1, |a| Ok(global::strictly_increasing(a.ints(0)?))),
    relation("fzn_lex_less_int", 2, |a| Ok(lex(a.ints(0)?, a.ints(1)?, true))),
    relation("fzn_lex_lesseq_int", 2, |a| Ok(lex(a.ints(0)?, a.ints(1)?, false))),
    relation("fzn_lex_less_bool", 2, |a| Ok(lex(as_ints(a.bools(0)?), as_ints(a.bools(1)?), true))),
    relation("fzn_lex_lesseq_bool", 2, |a| Ok(lex(as_ints(a.bools(0)?), as_ints(a.bools(1)?), false))),
    relation("fzn_value_precede_chain_int", 2, value_precede_chain),
    relation("fzn_sort", 2, |a| Ok(global::sort(a.ints(0)?, a.ints(1)?))),
    relation("cp_arg_max", 3, |a| Ok(global::arg_max(a.ints(0)?, a.int(1)? - a.get::<i64>(2)?))),
    relation("cp_arg_min", 3, |a| Ok(global::arg_min(a.ints(0)?, a.int(1)? - a.get::<i64>(2)?))),
];

/// The lists may differ in length. If one starts the other, the shorter comes first.
fn lex(xs: Vec<IntExpr>, ys: Vec<IntExpr>, strict: bool) -> BoolExpr {
    let allows_tie = if strict { xs.len() < ys.len() } else { xs.len() <= ys.len() };
    let (xs, ys): (Vec<_>, Vec<_>) = xs.into_iter().zip(ys).unzip();
    if allows_tie { global::lex_less_eq(xs, ys) } else { global::lex_less(xs, ys) }
}

/// A value that is listed twice would have to precede itself. So it does not occur, and nor do those after it.
fn value_precede_chain(a: &Arguments) -> Checked<BoolExpr> {
    let (values, xs, mut seen) = (a.get::<Vec<i64>>(0)?, a.ints(1)?, HashSet::new());
    let repeated = (0..values.len()).rev().filter(|place| !seen.insert(values[*place])).last();
    let (chain, absent) = values.split_at(repeated.unwrap_or(values.len()));
    let is_absent = absent.iter().flat_map(|value| xs.iter().map(move |x| x.clone().ne(*value)));
    Ok(all(is_absent.chain([global::value_precede_chain(chain, &xs)])))
}

#[test]
fn each_predicate_has_the_solutions_that_it_should() {
    let everything = crate::testing::everything();
    crate::testing::check_calls(
        PREDICATES.len(),
        &[
            ("fzn_increasing_int([x, y, 2, z, 2])", "112 122 222"),
            ("fzn_increasing_bool([false, true, true])", &everything),
            ("fzn_strictly_increasing_int([x, y, z])", "123"),
            ("fzn_lex_less_int([x, y, z], [1, 1, 2, 0])", "111 112"),
            ("fzn_lex_lesseq_int([x, y, z, 0], [1, 2, 1])", "111 112 113"),
            ("fzn_lex_less_bool([false, true], [true, false])", &everything),
            ("fzn_lex_lesseq_bool([true], [true])", &everything),
            ("fzn_value_precede_chain_int([3, 1, 2, 2], [x, y, z])", "311 313 331 333"),
            ("fzn_sort([x, y, 2], [1, z, 3])", "132 312"),
            ("cp_arg_max([x, y, 3], z, 2)", "133 233 312 322 332"),
            ("cp_arg_min([x, y, 1], z, 2)", "112 122 132 213 313"),
        ],
    );
}
