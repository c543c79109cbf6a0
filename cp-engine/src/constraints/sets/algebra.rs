//! Sets made from other sets. Each operation works value by value, and bounds the size of its result.

use std::ops;

use super::expr::{Size, conditions, sets, universe};
use super::{IntoSetExpr, SetExpr, SetVar};
use crate::constraints::intake::{Checked, constant};
use crate::model::{BoolExpr, IntExpr, Integer, IntoBoolExpr, IntoIntExpr, all, any, element, sum};

/// Whether every one of `conditions` holds if `is_every`, and else whether some does. Constants are folded.
pub(super) fn quantified(is_every: bool, conditions: impl IntoIterator<Item = BoolExpr>) -> BoolExpr {
    let mut open: Vec<BoolExpr> = conditions.into_iter().filter(|c| c.as_constant() != Some(is_every)).collect();
    if open.iter().any(|condition| condition.as_constant().is_some()) {
        return (!is_every).into_bool_expr();
    }
    match open.len() {
        0 => is_every.into_bool_expr(),
        1 => open.swap_remove(0),
        // The operators extend a chain, so that folding many sets does not nest.
        2 if is_every => open.swap_remove(0) & open.swap_remove(0),
        2 => open.swap_remove(0) | open.swap_remove(0),
        _ if is_every => all(open),
        _ => any(open),
    }
}

/// The set that has a value when `rule` holds for it, with the size that `size` gives from that of the universe.
fn combined(operands: &[&SetExpr], rule: impl Fn(i64) -> BoolExpr, size: impl FnOnce(i64) -> Size) -> SetExpr {
    let values = universe(operands.iter().copied());
    let size = size(values.len() as i64);
    let members = values.into_iter().map(|value| (value, rule(value))).collect();
    SetExpr::new(members, conditions(operands.iter().copied()), size)
}

fn union(operands: &[&SetExpr]) -> SetExpr {
    let sizes = || operands.iter().map(|set| &set.size);
    let mut lower: Vec<IntExpr> = sizes().flat_map(Size::lower).cloned().collect();
    lower.extend(lower.is_empty().then(IntExpr::default));
    let size = |_| Size::Between(lower, vec![sum(sizes().map(Size::most))]);
    combined(operands, |value| quantified(false, operands.iter().map(|set| set.member(value))), size)
}

fn intersection(operands: &[&SetExpr]) -> SetExpr {
    let sizes = || operands.iter().map(|set| &set.size);
    let size = |values: i64| {
        let left_out = sum(sizes().map(|size| values - size.least()));
        Size::Between(vec![values - left_out], sizes().flat_map(Size::upper).cloned().collect())
    };
    combined(operands, |value| quantified(true, operands.iter().map(|set| set.member(value))), size)
}

/// The values that are in any of `sets`.
pub fn union_of(sets: impl IntoIterator<Item: IntoSetExpr>) -> SetExpr {
    union(&self::sets(sets).iter().collect::<Vec<_>>())
}

/// The values that are in all of `sets`: undefined if there is none.
pub fn intersection_of(sets: impl IntoIterator<Item: IntoSetExpr>) -> SetExpr {
    match &self::sets(sets)[..] {
        [] => SetExpr::of_members(Vec::new(), vec![false.into_bool_expr()]),
        sets => intersection(&sets.iter().collect::<Vec<_>>()),
    }
}

/// `sets[index]`, counting from 0: undefined if the index is out of range. Only the chosen set need be defined.
pub fn set_element(sets: impl IntoIterator<Item: IntoSetExpr>, index: impl IntoIntExpr) -> SetExpr {
    let (sets, index) = (self::sets(sets), index.into_int_expr());
    let chosen = |of: &dyn Fn(&SetExpr) -> IntExpr| element(sets.iter().map(of), &index);
    let members = universe(&sets).into_iter().map(|value| (value, chosen(&|set| set.member(value).as_int()).ge(1)));
    let in_range = index.clone().is_in(0..sets.len());
    let bound = |of: fn(&Size) -> IntExpr| vec![in_range.clone().select(chosen(&|set| of(&set.size)), 0)];
    let size = Size::Between(bound(Size::least), bound(Size::most));
    let partial = sets.iter().enumerate().filter(|(_, set)| !set.defined.is_empty());
    let defined = partial.map(|(place, set)| index.clone().eq(place).implies(all(&set.defined)));
    SetExpr::new(members.collect(), defined.chain([in_range.clone()]).collect(), size)
}

impl SetExpr {
    /// `self | other`: the values in either.
    pub fn union(&self, other: impl IntoSetExpr) -> SetExpr {
        union(&[self, &other.into_set_expr()])
    }

    /// `self & other`: the values in both.
    pub fn intersection(&self, other: impl IntoSetExpr) -> SetExpr {
        intersection(&[self, &other.into_set_expr()])
    }

    /// `self - other`: the values in this and not in the other.
    pub fn difference(&self, other: impl IntoSetExpr) -> SetExpr {
        let (a, b) = (self, &other.into_set_expr());
        let size =
            |values| Size::Between(vec![a.size.least() - b.size.most()], vec![a.size.most(), values - b.size.least()]);
        combined(&[a, b], |value| quantified(true, [a.member(value), !b.member(value)]), size)
    }

    /// `self ^ other`: the values in just one.
    pub fn symmetric_difference(&self, other: impl IntoSetExpr) -> SetExpr {
        let (a, b) = (self, &other.into_set_expr());
        let size = |values: i64| {
            let lower = vec![a.size.least() - b.size.most(), b.size.least() - a.size.most()];
            Size::Between(lower, vec![a.size.most() + b.size.most(), 2 * values - a.size.least() - b.size.least()])
        };
        combined(&[a, b], |value| a.member(value) ^ b.member(value), size)
    }

    /// Each member plus `by`.
    pub fn offset(&self, by: impl Integer) -> SetExpr {
        let shifted = |(value, is_in): &(i64, BoolExpr)| {
            Ok((constant(i128::from(*value).saturating_add(by.to_i128()))?, is_in.clone()))
        };
        match self.members.iter().map(shifted).collect::<Checked<_>>() {
            Ok(members) => SetExpr::new(members, self.defined.clone(), self.size.clone()),
            Err(fault) => SetExpr::invalid(format!("`offset`: {fault}")),
        }
    }
}

macro_rules! operators {
    ($($set:ty),*) => {$(
        operators!($set: BitOr::bitor = union, BitAnd::bitand = intersection, Sub::sub = difference);
        operators!($set: BitXor::bitxor = symmetric_difference);
    )*};
    ($set:ty: $($trait:ident::$method:ident = $operation:ident),*) => {$(
        impl<R: IntoSetExpr> ops::$trait<R> for $set {
            type Output = SetExpr;

            fn $method(self, right: R) -> SetExpr {
                self.$operation(right)
            }
        }
    )*};
}

operators!(SetExpr, &SetExpr, SetVar, &SetVar);
