//! Ties sets to Booleans, to integers and to other sets.

use super::expr::{about, sets};
use super::{IntoSetExpr, SetExpr};
use crate::constraints::intake::ints;
use crate::model::{BoolExpr, IntExpr, IntoBoolExpr, IntoIntExpr, all, any, sum};

/// The places, from 0, of the `flags` that hold. `s == set_of(flags)` ties a set to Booleans.
pub fn set_of(flags: impl IntoIterator<Item: IntoBoolExpr>) -> SetExpr {
    SetExpr::of_members((0..).zip(flags.into_iter().map(IntoBoolExpr::into_bool_expr)).collect(), Vec::new())
}

/// The members of `set` are just the values that `xs` take.
pub fn takes_values(xs: impl IntoIterator<Item: IntoIntExpr>, set: impl IntoSetExpr) -> BoolExpr {
    let (xs, set) = (ints(xs), set.into_set_expr());
    let is_taken = |value: i64| any(xs.iter().map(|x| x.clone().eq(value)));
    let members_are_taken = all(set.members.iter().map(|(value, is_in)| is_in.clone().implies(is_taken(*value))));
    let same = all(xs.iter().map(|x| set.contains(x))) & members_are_taken;
    about([&set], same.implying(set.size.least().le(xs.len())))
}

/// `xs[i] == j` just when `i` is in `sets[j]`. So each of `xs` is a place in `sets`, and they partition `0..xs.len()`.
pub fn channel_sets(xs: impl IntoIterator<Item: IntoIntExpr>, sets: impl IntoIterator<Item: IntoSetExpr>) -> BoolExpr {
    let (xs, sets) = (ints(xs), self::sets(sets));
    let places = |(item, x): (i64, &IntExpr)| {
        let each = sets.iter().enumerate().map(|(place, set)| x.clone().eq(place).iff(set.member(item)));
        x.clone().is_in(0..sets.len()) & all(each)
    };
    let tied = all((0..).zip(&xs).map(places)) & hold_only_places(&sets, xs.len());
    about(&sets, tied.implying(total_least(&sets).le(xs.len()) & total_most(&sets).ge(xs.len())))
}

/// `j` is in `forward[i]` just when `i` is in `backward[j]`. Each set holds only places in the other list.
pub fn inverse_sets(
    forward: impl IntoIterator<Item: IntoSetExpr>,
    backward: impl IntoIterator<Item: IntoSetExpr>,
) -> BoolExpr {
    let (forward, backward) = (sets(forward), sets(backward));
    let tied = is_mirrored(&forward, &backward) & is_mirrored(&backward, &forward);
    let sizes = total_least(&forward).le(total_most(&backward)) & total_least(&backward).le(total_most(&forward));
    about(forward.iter().chain(&backward), tied.implying(sizes))
}

/// `j` is in `sets[i]` just when `i` is in `sets[j]`. Each set holds only places in the list.
pub fn symmetric_sets(sets: impl IntoIterator<Item: IntoSetExpr>) -> BoolExpr {
    let sets = self::sets(sets);
    about(&sets, is_mirrored(&sets, &sets))
}

/// If `j` is in `sets[i]`, then `i` is in `mirror[j]`.
fn is_mirrored(sets: &[SetExpr], mirror: &[SetExpr]) -> BoolExpr {
    let pairs = (0..).zip(sets).flat_map(|(i, set)| set.members.iter().map(move |(j, is_in)| (i, *j, is_in)));
    all(pairs.map(|(i, j, is_in)| {
        let image = usize::try_from(j).ok().and_then(|j| mirror.get(j));
        is_in.clone().implies(image.map_or(false.into_bool_expr(), |image| image.member(i)))
    }))
}

fn hold_only_places(sets: &[SetExpr], count: usize) -> BoolExpr {
    let outside = sets.iter().flat_map(|set| &set.members).filter(|member| !(0..count as i64).contains(&member.0));
    !any(outside.map(|member| &member.1))
}

fn total_least(sets: &[SetExpr]) -> IntExpr {
    sum(sets.iter().map(|set| set.size.least()))
}

fn total_most(sets: &[SetExpr]) -> IntExpr {
    sum(sets.iter().map(|set| set.size.most()))
}
