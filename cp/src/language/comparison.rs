//! `==`, `<` and the other comparisons, which borrow their operands.

use cp_engine::BoolExpr;
use cp_engine::shape::{self, Relation, Shape};

use super::{Condition, Exact, Known, Shaped, Term, UnknownBoolean};

/// One side, of kind `K`, of a comparison of mode `Mode`.
#[diagnostic::on_unimplemented(
    message = "an unknown can only be compared with its own sort: a number, a Boolean or a set",
    label = "not the same sort as the other side",
    note = "a Boolean counts as 0 or 1 after `as i64`"
)]
pub trait Comparable<'a, Mode, K> {
    type Side;

    fn side(mode: Mode, kind: K, value: &'a Self) -> Self::Side;
}

#[diagnostic::do_not_recommend]
impl<'a, T: ?Sized + 'a> Comparable<'a, Known, Known> for T {
    type Side = &'a T;

    fn side(_: Known, _: Known, value: &'a Self) -> &'a T {
        value
    }
}

#[diagnostic::do_not_recommend]
impl<T: Condition + Clone, K> Comparable<'_, UnknownBoolean, K> for T {
    type Side = BoolExpr;

    fn side(_: UnknownBoolean, _: K, value: &Self) -> BoolExpr {
        value.clone().truth().into_expr()
    }
}

/// Two sides of one mode. Only known ones call `plain`, which holds the user's operator.
pub trait Relate<R> {
    type Left: ?Sized;
    type Right: ?Sized;
    type Verdict;

    fn relate(
        self,
        relation: Relation,
        right: R,
        plain: impl FnOnce(&Self::Left, &Self::Right) -> bool,
    ) -> Self::Verdict;
}

impl<L: ?Sized, R: ?Sized> Relate<&R> for &L {
    type Left = L;
    type Right = R;
    type Verdict = bool;

    fn relate(self, _: Relation, right: &R, plain: impl FnOnce(&L, &R) -> bool) -> bool {
        plain(self, right)
    }
}

macro_rules! relate_integers {
    ($(<$($generic:ident)?> $left:ty),*) => {$(
        impl<R: Shaped, $($generic: Shape)?> Relate<R> for $left {
            type Left = ();
            type Right = ();
            type Verdict = BoolExpr;

            fn relate(self, relation: Relation, right: R, _: impl FnOnce(&(), &()) -> bool) -> BoolExpr {
                shape::compare(self.shape(), relation, right.shape())
            }
        }
    )*};
}
relate_integers!(<S> Term<S>, <> Exact);

impl Relate<Self> for BoolExpr {
    type Left = ();
    type Right = ();
    type Verdict = Self;

    fn relate(self, relation: Relation, right: Self, _: impl FnOnce(&(), &()) -> bool) -> Self {
        match relation {
            Relation::Eq => self.iff(right),
            Relation::Ne => self ^ right,
            Relation::Lt => !self & right,
            Relation::Le => self.implies(right),
            Relation::Gt => self & !right,
            Relation::Ge => right.implies(self),
        }
    }
}

pub fn compare<L: Relate<R>, R>(
    left: L,
    relation: Relation,
    right: R,
    plain: impl FnOnce(&L::Left, &L::Right) -> bool,
) -> L::Verdict {
    left.relate(relation, right, plain)
}
