//! The totals of an iterator, whose items may be unknown.

use cp_engine::{Number, max, min, product, sum};

use super::{Known, Settle, UnknownInteger, UnknownReal};

/// The receiver of `.sum()`, `.product()`, `.min()` or `.max()`, whose items are of kind `K`.
#[diagnostic::on_unimplemented(
    message = "only numbers have a sum, a product, a minimum or a maximum",
    label = "these are Booleans",
    note = "`count(..)` counts the ones that hold"
)]
pub trait Total<K> {
    type Terms;
    type TypedTerms;

    fn terms(kind: K, value: Self) -> Self::Terms;
    /// For `.sum::<T>()`.
    fn typed_terms(kind: K, value: Self) -> Self::TypedTerms;
}

#[diagnostic::do_not_recommend]
impl<T> Total<Known> for T {
    type Terms = T;
    type TypedTerms = T;

    fn terms(_: Known, value: Self) -> T {
        value
    }

    fn typed_terms(_: Known, value: Self) -> T {
        value
    }
}

pub trait UnknownNumber {}

impl UnknownNumber for UnknownInteger {}
impl UnknownNumber for UnknownReal {}

#[diagnostic::do_not_recommend]
impl<I, K: UnknownNumber> Total<K> for I {
    type Terms = Terms<I, K>;
    type TypedTerms = TypedTerms<I, K>;

    fn terms(kind: K, value: Self) -> Terms<I, K> {
        Terms(value, kind)
    }

    fn typed_terms(kind: K, value: Self) -> TypedTerms<I, K> {
        TypedTerms(Terms(value, kind))
    }
}

pub struct Terms<I, K>(I, K);

impl<I: Iterator<Item: Number<Expr = E>>, E: Settle<K>, K> Terms<I, K> {
    pub fn sum(self) -> E::Settled {
        E::settle(self.1, sum(self.0))
    }

    pub fn product(self) -> E::Settled {
        E::settle(self.1, product(self.0))
    }

    pub fn min(self) -> Option<E::Settled> {
        let mut items = self.0.peekable();
        items.peek().is_some().then(|| E::settle(self.1, min(items)))
    }

    pub fn max(self) -> Option<E::Settled> {
        let mut items = self.0.peekable();
        items.peek().is_some().then(|| E::settle(self.1, max(items)))
    }
}

/// The type in the turbofish is ignored, as arithmetic on unknowns never wraps.
pub struct TypedTerms<I, K>(Terms<I, K>);

impl<I: Iterator<Item: Number<Expr = E>>, E: Settle<K>, K> TypedTerms<I, K> {
    pub fn sum<T>(self) -> E::Settled {
        self.0.sum()
    }

    pub fn product<T>(self) -> E::Settled {
        self.0.product()
    }
}
