//! Conditions: their connectives, and stating them as constraints.

use std::marker::PhantomData;
use std::mem;

use cp_engine::{BoolExpr, BoolVar, IntoBoolExpr, Origin, all, any};

use super::context::with;
use super::{Branch, Kind, Known, Scope, UnknownBoolean, UnknownInteger, UnknownSet, bool_var};

/// A condition of kind `K`. One of an unknown kind may still turn out known, as `false && x > 0` does.
pub struct Truth<K> {
    state: State,
    kind: PhantomData<K>,
}

pub enum State {
    Known(bool),
    Unknown(BoolExpr),
}

impl State {
    fn into_expr(self) -> BoolExpr {
        match self {
            Self::Known(value) => value.into_bool_expr(),
            Self::Unknown(expr) => expr,
        }
    }
}

#[diagnostic::on_unimplemented(
    message = "expected a condition, which is true or false",
    label = "not a condition",
    note = "to use a number as a condition, compare it: `x != 0`"
)]
pub trait Condition {
    type Kind: Kind;

    fn truth(self) -> Truth<Self::Kind>;
}

macro_rules! conditions {
    ($($condition:ty: $kind:ty, $state:expr;)*) => {$(
        #[diagnostic::do_not_recommend]
        impl Condition for $condition {
            type Kind = $kind;

            fn truth(self) -> Truth<$kind> {
                Truth { state: $state(self), kind: PhantomData }
            }
        }
    )*};
}
conditions! {
    bool: Known, State::Known;
    BoolVar: UnknownBoolean, |unknown: BoolVar| State::Unknown(unknown.into_bool_expr());
    BoolExpr: UnknownBoolean, State::Unknown;
}

#[diagnostic::do_not_recommend]
impl<T: Condition + Clone> Condition for &T {
    type Kind = T::Kind;

    fn truth(self) -> Truth<T::Kind> {
        T::clone(self).truth()
    }
}

#[derive(Clone, Copy)]
pub enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

/// The type of a condition of this kind.
pub trait Verdict {
    type Boolean;

    fn verdict(state: State) -> Self::Boolean;
}

impl Verdict for Known {
    type Boolean = bool;

    fn verdict(state: State) -> bool {
        matches!(state, State::Known(true))
    }
}

impl Verdict for UnknownBoolean {
    type Boolean = BoolExpr;

    fn verdict(state: State) -> BoolExpr {
        state.into_expr()
    }
}

impl<K: Kind> Truth<K> {
    pub(super) fn into_expr(self) -> BoolExpr {
        self.state.into_expr()
    }

    /// Whether this left side makes the right side irrelevant.
    pub fn decides(&self, connective: Connective) -> bool {
        matches!(
            (connective, &self.state),
            (Connective::And | Connective::Implies, State::Known(false)) | (Connective::Or, State::Known(true))
        )
    }

    /// While the scope lasts, constraints need only hold if this left side does not decide.
    pub fn assume_undecided(&mut self, connective: Connective) -> Option<Scope> {
        let State::Unknown(expr) = &mut self.state else { return None };
        let holds = match connective {
            Connective::And | Connective::Implies => true,
            Connective::Or => false,
            Connective::Iff => return None,
        };
        let condition = bool_var(mem::replace(expr, true.into_bool_expr()));
        *expr = condition.into_bool_expr();
        Some(Scope::assuming(condition, holds))
    }

    /// `right` is `None` if this side decides.
    pub fn connect<R: Kind>(self, connective: Connective, right: Option<Truth<R>>) -> Truth<K::Or<R>> {
        let state = match (self.state, connective, right.map(|right| right.state)) {
            (_, _, None) => State::Known(!matches!(connective, Connective::And)),
            (State::Known(left), Connective::Iff, Some(State::Known(right))) => State::Known(left == right),
            (left, Connective::Iff, Some(right)) => State::Unknown(left.into_expr().iff(right.into_expr())),
            (State::Known(_), _, Some(right)) => right,
            (State::Unknown(left), Connective::And, Some(right)) => State::Unknown(left & right.into_expr()),
            (State::Unknown(left), Connective::Or, Some(right)) => State::Unknown(left | right.into_expr()),
            (State::Unknown(left), Connective::Implies, Some(right)) => State::Unknown(left.implies(right.into_expr())),
        };
        Truth { state, kind: PhantomData }
    }

    pub fn verdict(self) -> K::Boolean
    where
        K: Verdict,
    {
        K::verdict(self.state)
    }

    pub fn branch(self) -> Branch<K> {
        match self.state {
            State::Known(value) => Branch::Known(value, PhantomData),
            State::Unknown(expr) => Branch::Unknown(bool_var(expr)),
        }
    }
}

/// `items.all(test)`, which stops at the first test that is known to fail.
pub fn all_hold<I: Iterator, C: Condition<Kind: Verdict>>(
    items: I,
    test: impl FnMut(I::Item) -> C,
) -> <C::Kind as Verdict>::Boolean {
    quantify(items.map(test), false, all)
}

/// `items.any(test)`, which stops at the first test that is known to hold.
pub fn any_hold<I: Iterator, C: Condition<Kind: Verdict>>(
    items: I,
    test: impl FnMut(I::Item) -> C,
) -> <C::Kind as Verdict>::Boolean {
    quantify(items.map(test), true, any)
}

fn quantify<C: Condition<Kind: Verdict>>(
    conditions: impl Iterator<Item = C>,
    decisive: bool,
    join: fn(Vec<BoolExpr>) -> BoolExpr,
) -> <C::Kind as Verdict>::Boolean {
    let mut unknown = Vec::new();
    for condition in conditions {
        match condition.truth().state {
            State::Known(value) if value == decisive => return C::Kind::verdict(State::Known(decisive)),
            State::Known(_) => {}
            State::Unknown(expr) => unknown.push(expr),
        }
    }
    C::Kind::verdict(if unknown.is_empty() { State::Known(!decisive) } else { State::Unknown(join(unknown)) })
}

/// The modes that have `!`, `&`, `|` and `^`.
#[diagnostic::on_unimplemented(
    message = "bitwise operators are not supported on unknown integers",
    label = "needs known integers, or Booleans",
    note = "use arithmetic and comparisons: `x.rem_euclid(2)` for `x & 1`, `x == 0` for \"not `x`\""
)]
pub trait Bitwise {
    type Mode;

    fn mode(self) -> Self::Mode;
}

macro_rules! bitwise_modes {
    ($($mode:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Bitwise for $mode {
            type Mode = Self;

            fn mode(self) -> Self {
                self
            }
        }
    )*};
}
bitwise_modes!(Known, UnknownBoolean, UnknownSet);

/// An operand of `!`, `&`, `|` or `^`.
#[diagnostic::on_unimplemented(
    message = "both sides must be conditions, or both sets",
    label = "not the same sort as the other side",
    note = "to use a number as a condition, compare it: `x != 0`"
)]
pub trait Bits<Mode> {
    type Lifted;

    fn lift(mode: Mode, value: Self) -> Self::Lifted;
}

#[diagnostic::do_not_recommend]
impl<T> Bits<Known> for T {
    type Lifted = T;

    fn lift(_: Known, value: Self) -> T {
        value
    }
}

#[diagnostic::do_not_recommend]
impl<T: Condition> Bits<UnknownBoolean> for T {
    type Lifted = BoolExpr;

    fn lift(_: UnknownBoolean, value: Self) -> BoolExpr {
        value.truth().into_expr()
    }
}

/// [`Bitwise`] rejects this mode. With a second impl to choose from, rustc reports nothing after that.
#[diagnostic::do_not_recommend]
impl<T> Bits<UnknownInteger> for T {
    type Lifted = ();

    fn lift(_: UnknownInteger, _: Self) {}
}

/// The value of an expression statement.
#[diagnostic::on_unimplemented(
    message = "this statement is not a constraint",
    label = "not true or false",
    note = "compare it with something, as in `.. == 0;`, or discard it with `let _ = ..;`"
)]
pub trait Constraint {
    fn post(self, origin: Origin);
}

#[diagnostic::do_not_recommend]
impl Constraint for () {
    fn post(self, _: Origin) {}
}

#[diagnostic::do_not_recommend]
impl<T: Condition> Constraint for T {
    fn post(self, origin: Origin) {
        let constraint = self.truth().into_expr();
        with(|context| context.post(origin, constraint));
    }
}
