//! A set as an expression, and what can stand for one.

use std::collections::{BTreeSet, HashSet};
use std::ops::{Range, RangeInclusive};

use super::SetVar;
use crate::constraints::intake::{Checked, constant, invalid, sorted_set};
use crate::model::{BoolExpr, Domain, IntExpr, Integer, IntoBoolExpr, IntoIntExpr, all, max};

/// The most values that a set may range over.
pub(super) const MAX_UNIVERSE: usize = 1_000_000;

/// A set of integers, which may hold unknowns. Where it is undefined, the nearest Boolean expression is false.
#[derive(Clone, Debug)]
#[must_use]
pub struct SetExpr {
    /// Each value that it may hold, in order, with the condition for that. These are never undefined.
    pub(super) members: Vec<(i64, BoolExpr)>,
    pub(super) defined: Vec<BoolExpr>,
    pub(super) size: Size,
    /// The variable that it is, if any.
    pub(super) variable: Option<SetVar>,
}

/// What is known of the number of members, without counting them. It holds even where the set is undefined.
#[derive(Clone, Debug)]
pub(super) enum Size {
    Exactly(IntExpr),
    /// At least each of the first list, and at most each of the second. Neither is empty.
    Between(Vec<IntExpr>, Vec<IntExpr>),
}

impl Size {
    pub fn lower(&self) -> &[IntExpr] {
        match self {
            Size::Exactly(len) => std::slice::from_ref(len),
            Size::Between(lower, _) => lower,
        }
    }

    pub fn upper(&self) -> &[IntExpr] {
        match self {
            Size::Exactly(len) => std::slice::from_ref(len),
            Size::Between(_, upper) => upper,
        }
    }

    /// One lower bound.
    pub fn least(&self) -> IntExpr {
        self.lower()[0].clone()
    }

    /// One upper bound.
    pub fn most(&self) -> IntExpr {
        self.upper()[0].clone()
    }

    /// What follows if no set of this size is larger than one of the `other`.
    pub fn at_most(&self, other: &Size) -> BoolExpr {
        let first = self.lower().iter().map(|lower| lower.clone().le(other.most()));
        all(first.chain(other.upper()[1..].iter().map(|upper| self.least().le(upper))))
    }
}

impl SetExpr {
    pub(super) fn new(members: Vec<(i64, BoolExpr)>, defined: Vec<BoolExpr>, size: Size) -> SetExpr {
        SetExpr { members, defined, size, variable: None }
    }

    /// A set of which nothing is known but its `members`, which are in order.
    pub(in crate::constraints) fn of_members(members: Vec<(i64, BoolExpr)>, defined: Vec<BoolExpr>) -> SetExpr {
        let size = Size::Between(vec![0.into_int_expr()], vec![members.len().into_int_expr()]);
        SetExpr::new(members, defined, size)
    }

    /// A set that is this error wherever it is used.
    pub(in crate::constraints) fn invalid(reason: String) -> SetExpr {
        SetExpr::of_members(Vec::new(), vec![invalid(reason)])
    }

    fn of_constants(values: impl IntoIterator<Item: Integer>) -> SetExpr {
        listed(values).map_or_else(SetExpr::invalid, |values| {
            let size = Size::Exactly(values.len().into_int_expr());
            SetExpr::new(values.into_iter().map(|value| (value, true.into_bool_expr())).collect(), Vec::new(), size)
        })
    }

    pub(super) fn values(&self) -> impl Iterator<Item = i64> {
        self.members.iter().map(|member| member.0)
    }

    /// Whether `value` is among the members, be the set defined or not.
    pub(super) fn member(&self, value: i64) -> BoolExpr {
        let place = self.members.binary_search_by_key(&value, |member| member.0);
        place.map_or(false.into_bool_expr(), |place| self.members[place].1.clone())
    }

    /// `value`, made undefined where the set is.
    pub(super) fn where_defined(&self, value: IntExpr) -> IntExpr {
        if self.defined.is_empty() { value } else { all(&self.defined).select(value, max::<i64>([])) }
    }
}

/// `statement` about `sets`, made false where one is undefined.
pub(super) fn about<'a>(sets: impl IntoIterator<Item = &'a SetExpr>, statement: BoolExpr) -> BoolExpr {
    let conditions = conditions(sets);
    if conditions.is_empty() { statement } else { all(conditions) & statement }
}

/// What it takes for all the `sets` to be defined.
pub(super) fn conditions<'a>(sets: impl IntoIterator<Item = &'a SetExpr>) -> Vec<BoolExpr> {
    sets.into_iter().flat_map(|set| set.defined.iter().cloned()).collect()
}

/// The values that any of `sets` may hold, in order.
pub(super) fn universe<'a>(sets: impl IntoIterator<Item = &'a SetExpr>) -> Vec<i64> {
    sorted_set(sets.into_iter().flat_map(SetExpr::values))
}

pub(super) fn sets(sets: impl IntoIterator<Item: IntoSetExpr>) -> Vec<SetExpr> {
    sets.into_iter().map(IntoSetExpr::into_set_expr).collect()
}

/// `values` in order, unless there are too many. An iterator that knows its length is then not even started.
pub(super) fn listed(values: impl IntoIterator<Item: Integer>) -> Checked<Vec<i64>> {
    let too_many = || format!("a set may range over at most {MAX_UNIVERSE} values");
    let values = values.into_iter();
    if values.size_hint().0 > MAX_UNIVERSE {
        return Err(too_many());
    }
    let values: Vec<i64> = values.take(MAX_UNIVERSE + 1).map(constant).collect::<Checked<_>>()?;
    if values.len() > MAX_UNIVERSE { Err(too_many()) } else { Ok(sorted_set(values)) }
}

/// A set of integers, known or unknown. A known one is a range, an array, a slice, a `Vec`, a `BTreeSet`,
/// a `HashSet` or a [`Domain`].
#[diagnostic::on_unimplemented(message = "expected a set of integers, found `{Self}`", label = "not a set")]
pub trait IntoSetExpr {
    /// The same as an expression.
    fn into_set_expr(self) -> SetExpr;
}

impl IntoSetExpr for SetExpr {
    fn into_set_expr(self) -> SetExpr {
        self
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoSetExpr + Clone> IntoSetExpr for &T {
    fn into_set_expr(self) -> SetExpr {
        T::into_set_expr(self.clone())
    }
}

macro_rules! known_sets {
    ($([$($generic:tt)*] $collection:ty;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T: Integer, $($generic)*> IntoSetExpr for $collection {
            fn into_set_expr(self) -> SetExpr {
                SetExpr::of_constants(self)
            }
        }
    )*};
}

known_sets! {
    [] BTreeSet<T>;
    [S] HashSet<T, S>;
    [] Vec<T>;
    [] &[T];
    [const N: usize] [T; N];
}

impl IntoSetExpr for Domain {
    fn into_set_expr(self) -> SetExpr {
        SetExpr::of_constants(self.parts().flat_map(|part| part.lo..=part.hi))
    }
}

#[diagnostic::do_not_recommend]
impl<T: Integer> IntoSetExpr for Range<T> {
    fn into_set_expr(self) -> SetExpr {
        SetExpr::of_constants(self.start.to_i128()..self.end.to_i128())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Integer> IntoSetExpr for RangeInclusive<T> {
    fn into_set_expr(self) -> SetExpr {
        SetExpr::of_constants(self.start().to_i128()..=self.end().to_i128())
    }
}
