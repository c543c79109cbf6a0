//! Unknown sets: declaring them, and their part in each operation of the language.

use std::collections::{BTreeSet, HashSet};
use std::ops::{Range, RangeInclusive};

use cp_engine::constraints::{IntoSetExpr, SetDomain, SetExpr, SetVar, set_element};
use cp_engine::search::Assignment;
use cp_engine::shape::Relation;
use cp_engine::{BoolExpr, BoolVar, IntExpr, Integer, IntoIntExpr, Names, Solution, element_nd};

use super::{
    Bits, Comparable, Contains, Declaration, Declarer, Field, Handle, Known, Number, Relate, Scalar, UnknownSet,
    int_var, set_var,
};

pub type Sets = SetDomain;

impl Declaration for SetDomain {
    type Unknown = SetVar;

    fn size(&self) -> Result<i128, String> {
        Ok(self.boolean_count() as i128 + 1)
    }

    fn declare(&self, declarer: &mut Declarer) -> SetVar {
        let (set, rules) = SetVar::declare(declarer.model, &declarer.origin, self);
        declarer.adopt_all(set.booleans(), rules);
        set
    }
}

impl Field for SetVar {
    type Value = BTreeSet<i64>;

    fn value(&self, solution: &Solution) -> BTreeSet<i64> {
        solution.set(self).expect("a declared set has a value in each solution of its model")
    }

    fn assign(&self, value: &Self::Value, to: Assignment) -> Assignment {
        to.set_members(self, value)
    }

    fn name(&self, name: &str, names: &mut Names) {
        SetVar::name(self, names, name);
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoSetExpr, K> Number<UnknownSet, K> for T {
    type Lifted = SetExpr;

    fn lift(_: UnknownSet, _: K, value: Self) -> SetExpr {
        value.into_set_expr()
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoSetExpr> Bits<UnknownSet> for T {
    type Lifted = SetExpr;

    fn lift(_: UnknownSet, value: Self) -> SetExpr {
        value.into_set_expr()
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoSetExpr + Clone, K> Comparable<'_, UnknownSet, K> for T {
    type Side = SetExpr;

    fn side(_: UnknownSet, _: K, value: &Self) -> SetExpr {
        value.into_set_expr()
    }
}

impl Relate<Self> for SetExpr {
    type Left = ();
    type Right = ();
    type Verdict = BoolExpr;

    fn relate(self, relation: Relation, right: Self, _: impl FnOnce(&(), &()) -> bool) -> BoolExpr {
        match relation {
            Relation::Eq => self.eq(right),
            Relation::Ne => self.ne(right),
            Relation::Lt => self.lt(right),
            Relation::Le => self.le(right),
            Relation::Gt => self.gt(right),
            Relation::Ge => self.ge(right),
        }
    }
}

/// An unknown set, or a reference to one.
pub trait SetReceiver {
    fn expr(&self) -> &SetExpr;
}

impl SetReceiver for SetExpr {
    fn expr(&self) -> &SetExpr {
        self
    }
}

impl SetReceiver for SetVar {
    fn expr(&self) -> &SetExpr {
        self
    }
}

impl<T: SetReceiver> SetReceiver for &T {
    fn expr(&self) -> &SetExpr {
        T::expr(self)
    }
}

#[diagnostic::do_not_recommend]
impl<C: SetReceiver, Item: IntoIntExpr + Clone> Contains<UnknownSet, Item> for C {
    type Collection = [()];
    type Key = ();
    type Verdict = BoolExpr;

    fn contains(_: UnknownSet, item: &Item, value: &Self, _: impl FnOnce(&[()], &()) -> bool) -> BoolExpr {
        value.expr().contains(item)
    }
}

/// The receiver of `is_subset` and the like, whose argument is of kind `K`. Beside an unknown set it becomes one.
#[diagnostic::on_unimplemented(message = "expected a set of integers, like the other", label = "not a set")]
pub trait SetSide<'a, K> {
    type Side;

    fn side(kind: K, value: &'a Self) -> Self::Side;
}

#[diagnostic::do_not_recommend]
impl<'a, T: ?Sized + 'a> SetSide<'a, Known> for T {
    type Side = &'a T;

    fn side(_: Known, value: &'a T) -> &'a T {
        value
    }
}

#[diagnostic::do_not_recommend]
impl<T: IntoSetExpr + Clone> SetSide<'_, UnknownSet> for T {
    type Side = SetVar;

    fn side(_: UnknownSet, value: &T) -> SetVar {
        set_var(value)
    }
}

impl Handle for SetVar {
    type Number = SetExpr;

    fn element(lengths: &[usize], cells: Vec<Option<SetExpr>>, mut indices: Vec<IntExpr>) -> Self {
        let mut places = (0_usize..).map(IntoIntExpr::into_int_expr);
        let places: Vec<_> = cells.iter().map(|cell| cell.as_ref().and_then(|_| places.next())).collect();
        let place = match indices.len() {
            1 if places.iter().all(Option::is_some) => indices.remove(0),
            _ => int_var(element_nd(lengths, places, indices)).into_int_expr(),
        };
        set_var(set_element(cells.into_iter().flatten(), place))
    }

    fn select(condition: BoolVar, then: Self, other: Self) -> Self {
        set_var(set_element([other, then], condition.as_int()))
    }
}

macro_rules! choices {
    ($([$($generics:tt)*] $set:ty;)*) => {$(
        choices!(@one [$($generics)*] $set);
        choices!(@one [$($generics)*] &$set);
    )*};
    (@one [$($generics:tt)*] $set:ty) => {
        #[diagnostic::do_not_recommend]
        impl<$($generics)*> Scalar for $set {
            type Unknown = SetVar;

            fn number(&self) -> SetExpr {
                self.into_set_expr()
            }

            fn unknown(&self) -> SetVar {
                set_var(self)
            }
        }
    };
}
choices! {
    [] SetVar;
    [] SetExpr;
    [T: Integer] BTreeSet<T>;
    [T: Integer, S: Clone] HashSet<T, S>;
    [T: Integer] Range<T>;
    [T: Integer] RangeInclusive<T>;
}
