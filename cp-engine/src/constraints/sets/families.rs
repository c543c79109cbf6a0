//! Constraints on a list of sets.

use super::algebra::quantified;
use super::expr::{about, sets, universe};
use super::{IntoSetExpr, SetExpr};
use crate::constraints::{at_most_one, exactly_one};
use crate::model::{BoolExpr, IntExpr, all, count, sum};

/// For each value, whether each of `sets` that may hold it does.
fn holders(sets: &[SetExpr], values: &[i64]) -> Vec<Vec<BoolExpr>> {
    let mut holders = vec![Vec::new(); values.len()];
    for (value, is_in) in sets.iter().flat_map(|set| &set.members) {
        holders[values.partition_point(|other| other < value)].push(is_in.clone());
    }
    holders
}

/// No value is in two of `sets`. Their sizes together must fit in the values that are left.
pub fn all_disjoint(sets: impl IntoIterator<Item: IntoSetExpr>) -> BoolExpr {
    let sets = self::sets(sets);
    let holders = holders(&sets, &universe(&sets));
    let used = count(holders.iter().map(|holders| quantified(false, holders.iter().cloned())));
    let room = sum(sets.iter().map(|set| set.size.least())).le(used);
    about(&sets, all(holders.into_iter().map(at_most_one)).implying(room))
}

/// Each member of `whole` is in just one of `parts`, and they have no other members. A part may be empty.
pub fn partition(parts: impl IntoIterator<Item: IntoSetExpr>, whole: impl IntoSetExpr) -> BoolExpr {
    let (parts, whole) = (sets(parts), whole.into_set_expr());
    let values = universe(parts.iter().chain([&whole]));
    let is_placed =
        |(value, holders): (&i64, Vec<BoolExpr>)| exactly_one(holders.into_iter().chain([!whole.member(*value)]));
    let fit = sum(parts.iter().map(|part| part.size.least())).le(whole.size.most());
    let cover = sum(parts.iter().map(|part| part.size.most())).ge(whole.size.least());
    let placed = all(values.iter().zip(holders(&parts, &values)).map(is_placed));
    about(parts.iter().chain([&whole]), placed.implying(fit & cover))
}

/// No two of `sets` are equal.
pub fn all_different_sets(sets: impl IntoIterator<Item: IntoSetExpr>) -> BoolExpr {
    let sets = self::sets(sets);
    let pairs = sets.iter().enumerate().flat_map(|(place, set)| sets[..place].iter().map(move |other| (set, other)));
    about(&sets, all(pairs.map(|(set, other)| !set.has_members_of(other))))
}

/// All of `sets` are equal.
pub fn all_equal_sets(sets: impl IntoIterator<Item: IntoSetExpr>) -> BoolExpr {
    let sets = self::sets(sets);
    about(&sets, all(sets.windows(2).map(|pair| pair[0].has_members_of(&pair[1]))))
}

/// How many of `sets` are empty.
pub fn count_empty(sets: impl IntoIterator<Item: IntoSetExpr>) -> IntExpr {
    sum(self::sets(sets).iter().map(|set| set.where_defined(set.member_count().le(0).as_int())))
}
