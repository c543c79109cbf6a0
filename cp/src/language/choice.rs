//! `if`, `match` and arrays, whose alternatives may be known or unknown.

use std::convert::Infallible;
use std::marker::PhantomData;

use cp_engine::constraints::{IntoSetExpr, SetVar};
use cp_engine::{
    BoolExpr, BoolVar, IntExpr, IntVar, IntoBoolExpr, IntoIntExpr, IntoRealExpr, RealExpr, RealVar, element_nd,
    real_element_nd,
};

use super::{
    AnyUnknown, Condition, Kind, Known, PlainInteger, Scope, UnknownBoolean, UnknownInteger, UnknownReal, UnknownSet,
    bool_var, int_var, real_var, set_var,
};

/// The condition of an `if`.
#[derive(Clone, Copy)]
pub enum Branch<K> {
    Known(bool, PhantomData<K>),
    Unknown(BoolVar),
}

/// What the kind of its condition means for an `if`.
pub trait Branching {
    /// The least mode of its value.
    type Mode: Kind;
    /// Has no values if only one branch can run, so the borrow checker sees Rust's own `if`.
    type Both;

    fn both() -> Self::Both;
}

impl Branching for Known {
    type Mode = Self;
    type Both = Infallible;

    fn both() -> Infallible {
        unreachable!("a known condition takes one branch")
    }
}

impl Branching for UnknownBoolean {
    type Mode = AnyUnknown;
    type Both = ();

    fn both() {}
}

impl<K: Branching> Branch<K> {
    pub fn kind(&self) -> K::Mode {
        Default::default()
    }

    pub fn is_known(&self) -> bool {
        matches!(self, Self::Known(..))
    }

    pub fn may_hold(&self) -> bool {
        !matches!(self, Self::Known(false, _))
    }

    /// Marks the way from the first branch into the second.
    pub fn take_both(&self) -> K::Both {
        K::both()
    }

    /// While the scope lasts, constraints need only hold if the condition has the value `holds`.
    pub fn assume(&self, holds: bool) -> Option<Scope> {
        let Self::Unknown(condition) = *self else { return None };
        Some(Scope::assuming(condition, holds))
    }
}

/// `IntVar`, `RealVar`, `BoolVar` or `SetVar`.
pub trait Handle: Sized {
    /// What the engine indexes. Booleans pass through 0 and 1.
    type Number;

    fn element(lengths: &[usize], cells: Vec<Option<Self::Number>>, indices: Vec<IntExpr>) -> Self;
    fn select(condition: BoolVar, then: Self, other: Self) -> Self;
}

impl Handle for IntVar {
    type Number = IntExpr;

    fn element(lengths: &[usize], cells: Vec<Option<IntExpr>>, indices: Vec<IntExpr>) -> Self {
        int_var(element_nd(lengths, cells, indices))
    }

    fn select(condition: BoolVar, then: Self, other: Self) -> Self {
        int_var(condition.select(then, other))
    }
}

impl Handle for RealVar {
    type Number = RealExpr;

    fn element(lengths: &[usize], cells: Vec<Option<RealExpr>>, indices: Vec<IntExpr>) -> Self {
        real_var(real_element_nd(lengths, cells, indices))
    }

    fn select(condition: BoolVar, then: Self, other: Self) -> Self {
        real_var(condition.select_real(then, other))
    }
}

impl Handle for BoolVar {
    type Number = IntExpr;

    fn element(lengths: &[usize], cells: Vec<Option<IntExpr>>, indices: Vec<IntExpr>) -> Self {
        bool_var(element_nd(lengths, cells, indices).eq(1))
    }

    fn select(condition: BoolVar, then: Self, other: Self) -> Self {
        bool_var(condition.implies(then) & (condition | other))
    }
}

/// A number, a Boolean or a set, known or not: what an unknown can choose between.
pub trait Scalar {
    type Unknown: Handle;

    fn number(&self) -> <Self::Unknown as Handle>::Number;
    fn unknown(&self) -> Self::Unknown;
}

macro_rules! scalars {
    ($(<$($generic:ident)?> $($scalar:ty),* => $unknown:ty, $name:expr, $number:expr;)*) => {
        $(scalars!(@each <$($generic)?> [$($scalar),*] $unknown, $name, $number);)*
    };
    (@each <$($generic:ident)?> [] $($rest:tt)*) => {};
    (@each <$($generic:ident)?> [$scalar:ty $(, $others:ty)*] $unknown:ty, $name:expr, $number:expr) => {
        #[diagnostic::do_not_recommend]
        impl<$($generic: PlainInteger)?> Scalar for $scalar {
            type Unknown = $unknown;

            fn number(&self) -> <$unknown as Handle>::Number {
                $number(Clone::clone(self))
            }

            fn unknown(&self) -> $unknown {
                $name(Clone::clone(self))
            }
        }
        scalars!(@each <$($generic)?> [$($others),*] $unknown, $name, $number);
    };
}
scalars! {
    <T> T => IntVar, int_var, IntoIntExpr::into_int_expr;
    <> IntVar, &IntVar, IntExpr, &IntExpr => IntVar, int_var, IntoIntExpr::into_int_expr;
    <> f64, &f64, RealVar, &RealVar, RealExpr, &RealExpr => RealVar, real_var, IntoRealExpr::into_real_expr;
    <> bool, &bool, BoolVar, &BoolVar, BoolExpr, &BoolExpr => BoolVar, bool_var, boolean_number;
}

fn boolean_number(boolean: impl IntoBoolExpr) -> IntExpr {
    boolean.into_bool_expr().as_int()
}

/// One of several values that must have one type.
#[diagnostic::on_unimplemented(
    message = "this must be of the same sort as the unknowns beside it: all integers, all reals, or all Booleans",
    label = "of another sort",
    note = "an integer counts as a real after `as f64`, and a Boolean as 0 or 1 after `as i64`"
)]
pub trait Element<Mode> {
    type Unified;

    fn unify(mode: Mode, value: Self) -> Self::Unified;
}

macro_rules! elements {
    ($(<T $(: $bound:path)?> $mode:ty => $unified:ty, $unify:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl<T $(: $bound)?> Element<$mode> for T {
            type Unified = $unified;

            fn unify(_: $mode, value: Self) -> $unified {
                $unify(value)
            }
        }
    )*};
}
elements! {
    <T> Known => T, std::convert::identity;
    <T: IntoIntExpr> UnknownInteger => IntVar, int_var;
    <T: IntoRealExpr> UnknownReal => RealVar, real_var;
    <T: Condition> UnknownBoolean => BoolVar, |condition: T| bool_var(condition.truth().into_expr());
    <T: IntoSetExpr> UnknownSet => SetVar, set_var;
    <T: Scalar> AnyUnknown => T::Unknown, |scalar: T| scalar.unknown();
}

/// The value of a branch, if it was taken.
#[diagnostic::on_unimplemented(
    message = "where unknowns are involved, the branches must all give integers, all reals, or all Booleans",
    label = "this branch does not",
    note = "an integer counts as a real after `as f64`, and a Boolean as 0 or 1 after `as i64`"
)]
pub trait Alternative<Mode> {
    type Unified;

    fn taken(mode: Mode, value: Self) -> Option<Self::Unified>;
}

#[diagnostic::do_not_recommend]
impl<T: Element<Mode>, Mode> Alternative<Mode> for Option<T> {
    type Unified = T::Unified;

    fn taken(mode: Mode, value: Self) -> Option<T::Unified> {
        value.map(|value| T::unify(mode, value))
    }
}

/// Matching on this lets Rust coerce two known branches to one type.
pub enum Either<A, B> {
    Then(A),
    Else(B),
}

/// A condition, and the values of the branches that were taken.
#[diagnostic::on_unimplemented(
    message = "the branches of this `if` give different sorts of value",
    label = "both must give the same sort",
    note = "an integer counts as a real after `as f64`, and a Boolean as 0 or 1 after `as i64`"
)]
pub trait Branches {
    type Then;
    type Else;

    fn choose(self) -> Either<Self::Then, Self::Else>;
}

#[diagnostic::do_not_recommend]
impl<A, B> Branches for (Branch<Known>, Option<A>, Option<B>) {
    type Then = A;
    type Else = B;

    fn choose(self) -> Either<A, B> {
        self.1.map(Either::Then).or(self.2.map(Either::Else)).expect("an `if` takes a branch")
    }
}

#[diagnostic::do_not_recommend]
impl<H: Handle> Branches for (Branch<UnknownBoolean>, Option<H>, Option<H>) {
    type Then = H;
    type Else = H;

    fn choose(self) -> Either<H, H> {
        Either::Then(match self {
            (Branch::Unknown(condition), Some(then), Some(other)) => H::select(condition, then, other),
            (_, then, other) => then.or(other).expect("an `if` takes a branch"),
        })
    }
}
