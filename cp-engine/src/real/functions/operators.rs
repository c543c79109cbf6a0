//! Each operator on reals: its range, its projections, its slopes, and where it is continuous.

use std::marker::PhantomData;

use super::form::Form;
use crate::real::interval::Interval;

/// How well a function behaves on a box.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Regularity {
    /// It may be undefined somewhere.
    Partial,
    /// It is defined everywhere, and may jump.
    Defined,
    /// It is also continuous, so its slopes bound its change.
    Continuous,
}

/// For an operator that is continuous wherever it is defined.
#[inline]
fn defined_if(is_defined: bool) -> Regularity {
    if is_defined { Regularity::Continuous } else { Regularity::Partial }
}

#[inline]
fn jumps_unless(is_continuous: bool) -> Regularity {
    if is_continuous { Regularity::Continuous } else { Regularity::Defined }
}

/// An operator that takes rational numbers to a rational number, and so can be computed exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Exact {
    Neg,
    Abs,
    Sign,
    Signum,
    Recip,
    Square,
    Add,
    Sub,
    Mul,
    Div,
    Max,
    Min,
    /// Only if the exponent is an integer.
    Power,
}

/// An operator `z = f(a)`.
pub trait UnaryOperator: 'static {
    /// What it is on rational numbers, if it keeps them rational.
    const EXACT: Option<Exact> = None;
    /// Whether it is slow enough that its last result is worth keeping.
    const COSTLY: bool;

    /// Encloses the results.
    fn forward(a: Interval) -> Interval;
    /// Encloses the members of `a` that give a result in `z`.
    fn backward(z: Interval, a: Interval) -> Interval;
    /// Encloses the slopes between members of `a`, whose results are `z`.
    fn slope(z: Interval, a: Interval) -> Interval;
    /// How well it behaves on `a`, whose results are `z`.
    fn regularity(z: Interval, a: Interval) -> Regularity;
}

const ONE: Interval = Interval::ONE;
const TWO: Interval = Interval::point(2.0);

macro_rules! unary {
    (|$z:ident, $a:ident| $(
        $name:ident $(as $exact:ident)?, $costly:literal: $forward:expr, $backward:expr, $slope:expr $(, $regularity:expr)?;
    )*) => {$(
        #[doc = concat!("`", stringify!($forward), "`.")]
        pub struct $name;

        #[allow(unused_variables)]
        impl UnaryOperator for $name {
            $(const EXACT: Option<Exact> = Some(Exact::$exact);)?
            const COSTLY: bool = $costly;

            #[inline]
            fn forward($a: Interval) -> Interval {
                $forward
            }

            #[inline]
            fn backward($z: Interval, $a: Interval) -> Interval {
                $backward
            }

            #[inline]
            fn slope($z: Interval, $a: Interval) -> Interval {
                $slope
            }

            #[inline]
            fn regularity($z: Interval, $a: Interval) -> Regularity {
                Regularity::Continuous $(.min($regularity))?
            }
        }
    )*};
}

// The name, its exact form, and whether it is costly: forward, backward, slope, and regularity unless it is continuous
// everywhere.
unary! { |z, a|
    Neg as Neg, false: -a, -z, -ONE;
    Abs as Abs, false: a.abs(), a.with_magnitude(z), TWO * leads(a, Interval::ZERO) - ONE;
    Sign as Sign, false: a.sign(), with_sign(a, z), Interval::ZERO, jumps_unless(z.is_point());
    Signum as Signum, false: signum(a), with_signum(a, z), Interval::ZERO, jumps_unless(z.is_point());
    Recip as Recip, false: a.recip(), a.with_product(z, ONE), -z.square(), defined_if(!a.contains(0.0));
    Square as Square, false: a.square(), a.with_magnitude(z.sqrt()), TWO * a;
    Sqrt, false: a.sqrt(), z.meet(Interval::NON_NEGATIVE).square(), (TWO * z).recip(), defined_if(a.lo() >= 0.0);
    Exp, true: a.exp(), z.ln(), z;
    Exp2, true: a.exp2(), z.log2(), z * Interval::LN_2;
    Ln, true: a.ln(), z.exp(), a.recip(), defined_if(a.lo() > 0.0);
    Log2, true: a.log2(), z.exp2(), (a * Interval::LN_2).recip(), defined_if(a.lo() > 0.0);
    Log10, true: a.log10(), z.exp10(), (a * Interval::LN_10).recip(), defined_if(a.lo() > 0.0);
    Sin, true: a.sin(), a.with_sin(z), a.cos();
    Cos, true: a.cos(), a.with_cos(z), -a.sin();
    Tan, true: a.tan(), a.with_tan(z), ONE + z.square(), defined_if(z.is_bounded());
    Asin, true: a.asin(), a.with_asin(z), (ONE - a.square()).sqrt().recip(), defined_if(a.magnitude() <= 1.0);
    Acos, true: a.acos(), a.with_acos(z), -(ONE - a.square()).sqrt().recip(), defined_if(a.magnitude() <= 1.0);
    Atan, true: a.atan(), a.with_atan(z), (ONE + a.square()).recip();
    Sinh, true: a.sinh(), z.asinh(), a.cosh();
    Cosh, true: a.cosh(), a.with_magnitude(z.acosh()), a.sinh();
    Tanh, true: a.tanh(), z.atanh(), ONE - z.square();
    Asinh, true: a.asinh(), z.sinh(), (ONE + a.square()).sqrt().recip();
    Acosh, true: a.acosh(), z.meet(Interval::NON_NEGATIVE).cosh(), (a.square() - ONE).sqrt().recip(),
        defined_if(a.lo() >= 1.0);
    Atanh, true: a.atanh(), z.tanh(), (ONE - a.square()).recip(), defined_if(a.magnitude() < 1.0);
}

fn with_sign(a: Interval, signs: Interval) -> Interval {
    let parts = [(-1.0, a.lo() < 0.0, Interval::NON_POSITIVE), (0.0, true, Interval::ZERO)];
    let parts = parts.into_iter().chain([(1.0, a.hi() > 0.0, Interval::NON_NEGATIVE)]);
    let allowed = parts.filter(|(sign, is_reached, _)| *is_reached && signs.contains(*sign));
    allowed.fold(Interval::EMPTY, |hull, part| hull.hull(a.meet(part.2)))
}

/// As in Rust, that of zero is 1.
fn signum(a: Interval) -> Interval {
    let of = |x: f64| if x < 0.0 { -1.0 } else { 1.0 };
    Interval::new(of(a.lo()), of(a.hi()))
}

fn with_signum(a: Interval, signs: Interval) -> Interval {
    let signs = [(-1.0, -ONE), (1.0, Interval::new(0.0, 1.0))].into_iter().filter(|sign| signs.contains(sign.0));
    signs.fold(Interval::EMPTY, |hull, sign| hull.hull(with_sign(a, sign.1)))
}

/// An operator `z = f(a, b)`.
pub trait BinaryOperator: 'static {
    /// What it is on rational numbers, if it keeps them rational.
    const EXACT: Option<Exact> = None;

    /// Encloses the results.
    fn forward(a: Interval, b: Interval) -> Interval;
    /// Encloses the members of `a` that give a result in `z`.
    fn left(z: Interval, a: Interval, b: Interval) -> Interval;
    /// Encloses the members of `b` that give a result in `z`.
    fn right(z: Interval, a: Interval, b: Interval) -> Interval;
    /// Encloses the slopes along `a`.
    fn left_slope(z: Interval, a: Interval, b: Interval) -> Interval;
    /// Encloses the slopes along `b`.
    fn right_slope(z: Interval, a: Interval, b: Interval) -> Interval;
    /// How well it behaves on `a` and `b`.
    fn regularity(a: Interval, b: Interval) -> Regularity;
}

macro_rules! binary {
    (|$z:ident, $a:ident, $b:ident| $(
        $name:ident$(<$generic:ident>)? $(as $exact:ident $(if $is_exact:expr)?)? => $forward:expr,
        [$left:expr, $right:expr], [$left_slope:expr, $right_slope:expr] $(, $regularity:expr)?;
    )*) => {$(
        #[doc = concat!("`", stringify!($forward), "`.")]
        pub struct $name$(<$generic>(PhantomData<$generic>))?;

        #[allow(unused_variables)]
        impl$(<$generic: Form>)? BinaryOperator for $name$(<$generic>)? {
            $(const EXACT: Option<Exact> = if true $(&& $is_exact)? { Some(Exact::$exact) } else { None };)?

            #[inline]
            fn forward($a: Interval, $b: Interval) -> Interval {
                $forward
            }

            binary!(@methods $z $a $b: left $left, right $right, left_slope $left_slope, right_slope $right_slope);

            #[inline]
            fn regularity($a: Interval, $b: Interval) -> Regularity {
                Regularity::Continuous $(.min($regularity))?
            }
        }
    )*};
    (@methods $z:ident $a:ident $b:ident: $($method:ident $body:expr),*) => {$(
        #[inline]
        fn $method($z: Interval, $a: Interval, $b: Interval) -> Interval {
            $body
        }
    )*};
}

// Forward, the two projections, the two slopes, and regularity unless it is continuous everywhere.
binary! { |z, a, b|
    Add as Add => a + b, [z - b, z - a], [ONE, ONE];
    Sub as Sub => a - b, [z + b, a - z], [ONE, -ONE];
    Mul as Mul => a * b, [a.with_product(b, z), b.with_product(a, z)], [b, a];
    Div as Div => a / b, [z * b, b.with_product(z, a)], [b.recip(), -z / b], defined_if(!b.contains(0.0));
    Max as Max => a.max(b), [as_greater(z, b), as_greater(z, a)], [leads(a, b), ONE - leads(a, b)];
    Min as Min => a.min(b), [-as_greater(-z, -b), -as_greater(-z, -a)], [leads(b, a), ONE - leads(b, a)];
    Atan2 => a.atan2(b),
        [Interval::with_angle(a, b, z).0, Interval::with_angle(a, b, z).1],
        [b / (a.square() + b.square()), -a / (a.square() + b.square())],
        match a.contains(0.0) && b.contains(0.0) {
            true => Regularity::Partial,
            false => jumps_unless(a.lo() >= 0.0 || a.hi() < 0.0 || b.lo() > 0.0),
        };
    Powi as Power => integer(b).map_or_else(|| any_integer_power(a, b), |n| a.integer_power(n)),
        [integer(b).map_or(a, |n| a.with_integer_power(n, z)), b],
        [
            integer(b).map_or(Interval::ENTIRE, |n| b * a.integer_power(if n == 0 { 0 } else { n - 1 })),
            Interval::ENTIRE
        ],
        defined_if(b.lo() >= 0.0 || !a.contains(0.0)).min(jumps_unless(integer(b).is_some()));
    Powf<B> as Power if B::CONSTANT => either::<B>(b, || a.powf(b), |n| Powi::forward(a, n)),
        [
            either::<B>(b, || a.with_power(b, z), |n| Powi::left(z, a, n)),
            b.as_exponent(a, z)
        ],
        [either::<B>(b, || b * a.powf(b - ONE), |n| Powi::left_slope(z, a, n)), z * a.ln()],
        match B::CONSTANT && integer(b).is_some() {
            true => Powi::regularity(a, b),
            false => defined_if(a.lo() > 0.0 || (a.lo() == 0.0 && b.lo() > 0.0)),
        };
}

/// What one operand of a maximum in `z` can be, if the `other` is this.
#[inline]
fn as_greater(z: Interval, other: Interval) -> Interval {
    if other.hi() < z.lo() { z } else { Interval::at_most(z.hi()) }
}

/// 1 where `a` is the greater, and 0 where `b` is.
#[inline]
fn leads(a: Interval, b: Interval) -> Interval {
    match (a.lo() >= b.hi(), a.hi() <= b.lo()) {
        (true, _) => ONE,
        (_, true) => Interval::ZERO,
        _ => Interval::new(0.0, 1.0),
    }
}

/// The one member of `x`, if that is an integer which a float tells from the next.
#[inline]
fn integer(x: Interval) -> Option<i64> {
    let n = x.lo() as i64;
    (x.is_point() && n as f64 == x.lo() && n.unsigned_abs() < 1 << 53).then_some(n)
}

fn any_integer_power(a: Interval, exponents: Interval) -> Interval {
    let of_zero = if exponents.contains(0.0) && !a.is_empty() { ONE } else { Interval::EMPTY };
    let sizes = a.abs().powf(exponents).hull(of_zero);
    if a.lo() < 0.0 { sizes.hull(-sizes) } else { sizes }
}

/// As in Rust, a constant exponent that is an integer allows any base. One that may be an integer needs both cases.
#[inline]
fn either<B: Form>(b: Interval, real: impl Fn() -> Interval, whole: impl Fn(Interval) -> Interval) -> Interval {
    match b.integers() {
        integers if !B::CONSTANT || integers.is_empty() => real(),
        integers if b.is_point() => whole(integers),
        integers => real().hull(whole(integers)),
    }
}
