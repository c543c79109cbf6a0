//! Known reals.

use super::{IntoRealExpr, RealExpr, RealNode};
use crate::model::{ErrorKind, Integer};
use crate::rational::{self, Rational};
use crate::real::interval::Interval;

/// A known real, in the form in which it was given.
#[derive(Clone, Copy, Debug)]
pub enum Constant {
    /// The decimal that the float was written as.
    Decimal(f64),
    /// A literal with more digits than a float keeps.
    Literal(&'static str),
    /// An integer.
    Integer(i64),
    /// Some number in the interval. It is undefined if that is empty.
    Within(Interval),
}

impl Constant {
    /// Encloses it.
    pub fn enclosure(self) -> Interval {
        match self {
            Constant::Decimal(value) => Interval::decimal(value),
            Constant::Literal(digits) => digits.parse().map_or(Interval::EMPTY, Interval::around),
            Constant::Integer(value) => Interval::integer(value.into()),
            Constant::Within(values) => values,
        }
    }

    /// Whether it is undefined, or one rational number.
    pub(crate) fn is_exact(self) -> bool {
        !matches!(self, Constant::Within(values) if values.width() > 0.0)
    }

    /// The one rational number that it is, if it is one.
    pub(crate) fn exact(self) -> Option<Rational> {
        match self {
            Constant::Decimal(value) => rational::decimal(value),
            Constant::Literal(digits) => rational::parse(digits),
            Constant::Integer(value) => Some(rational::integer(value)),
            Constant::Within(values) => Rational::from_float(values.lo()).filter(|_| values.is_point()),
        }
    }

    /// `value`, which is only enclosed if it needs more than 64 bits.
    pub fn integer(value: impl Integer) -> Constant {
        let value = value.to_i128();
        value.try_into().map_or_else(|_| Constant::Within(Interval::integer(value)), Constant::Integer)
    }
}

#[diagnostic::do_not_recommend]
impl IntoRealExpr for Constant {
    fn into_real_expr(self) -> RealExpr {
        match self.enclosure().is_empty() {
            true => RealExpr::invalid(ErrorKind::InvalidArgument("a constant is NaN".into())),
            false => RealExpr::leaf(RealNode::Constant(self)),
        }
    }
}

/// A known integer or a known real, as generated code finds it beside an unknown. `I` and `R` stand for the two sorts.
///
/// It is here, beside [`Integer`], because no other crate can rule out that an `f64` is one.
#[diagnostic::on_unimplemented(message = "expected a number, found `{Self}`", label = "not an integer or a real")]
pub trait KnownNumber<I, R>: Copy {
    /// `I` or `R`.
    type Sort;

    /// Converts it by the function for its sort.
    fn convert(self, integer: fn(i128) -> I, real: fn(Constant) -> R) -> Self::Sort;
}

#[diagnostic::do_not_recommend]
impl<T: Integer, I, R> KnownNumber<I, R> for T {
    type Sort = I;

    fn convert(self, integer: fn(i128) -> I, _: fn(Constant) -> R) -> I {
        integer(self.to_i128())
    }
}

macro_rules! known_reals {
    ($($constant:ident: $($real:ty),* => $value:ty;)*) => {$($(
        #[diagnostic::do_not_recommend]
        impl<I, R> KnownNumber<I, R> for $real {
            type Sort = R;

            fn convert(self, _: fn(i128) -> I, real: fn(Constant) -> R) -> R {
                let value: &$value = &self;
                real(Constant::$constant(*value))
            }
        }
    )*)*};
}

known_reals! {
    Decimal: f64, &f64, &&f64, &&&f64 => f64;
    Within: Interval, &Interval, &&Interval, &&&Interval => Interval;
}
