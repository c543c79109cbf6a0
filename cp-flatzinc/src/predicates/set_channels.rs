//! The global constraints that tie sets to integers, to Booleans and to other sets.
//!
//! A list is followed by its first index.

use std::collections::HashMap;

use cp_engine::constraints::{self as global, SetExpr};
use cp_engine::{BoolExpr, IntoIntExpr, sum};

use super::{Arguments, Predicate, relation, require_length};
use crate::error::Checked;

pub const PREDICATES: &[Predicate] = &[
    relation("cp_int_set_channel", 4, |a| Ok(global::channel_sets(a.indices(0, 3)?, a.sets_of_indices(2, 1)?))),
    relation("cp_inverse_set", 4, |a| Ok(global::inverse_sets(a.sets_of_indices(0, 3)?, a.sets_of_indices(2, 1)?))),
    relation("cp_set_of", 3, |a| Ok(a.set(0)?.eq(global::set_of(a.bools(1)?).offset(a.get::<i64>(2)?)))),
    relation("fzn_array_int_union", 2, |a| Ok(global::takes_values(a.ints(0)?, a.set(1)?))),
    relation("fzn_sum_set", 4, weighted_sum),
];

impl Arguments<'_> {
    /// A list of sets whose members count from the constant at `first`, made to count from 0.
    fn sets_of_indices(&self, list: usize, first: usize) -> Checked<Vec<SetExpr>> {
        let first = i128::from(self.get::<i64>(first)?);
        Ok(self.get::<Vec<SetExpr>>(list)?.iter().map(|set| set.offset(-first)).collect())
    }
}

/// A value that is listed twice has both weights, and one that is not listed has none.
fn weighted_sum(a: &Arguments) -> Checked<BoolExpr> {
    let (values, mut weights) = (a.get::<Vec<i64>>(0)?, HashMap::<i64, Vec<i64>>::new());
    for (value, weight) in values.iter().zip(require_length(1, a.get(1)?, values.len())?) {
        weights.entry(*value).or_default().push(weight);
    }
    let weight = |value| sum(weights.get(&value).into_iter().flatten().map(IntoIntExpr::into_int_expr));
    Ok(a.set(2)?.weighted_sum(weight).eq(a.int(3)?))
}

#[test]
fn each_predicate_has_the_solutions_that_it_should() {
    let everything = crate::testing::everything();
    crate::testing::check_calls(
        PREDICATES.len(),
        &[
            ("cp_int_set_channel([x, y, z], 5, [{6}, {5, 7}], 2)", "323"),
            ("cp_inverse_set([{4}, 3..4], 0, [{1}, 0..1], 3)", &everything),
            ("cp_set_of({4, 6}, [true, false, true], 4)", &everything),
            ("fzn_array_int_union([x, y, z], {1, 3})", "113 131 133 311 313 331"),
            ("fzn_sum_set([4, 5, 4], [1, 9, 1], {4, 6}, x)", "211 212 213 221 222 223 231 232 233"),
        ],
    );
}
