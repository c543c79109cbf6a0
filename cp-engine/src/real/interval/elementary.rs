//! Exponentials, logarithms and the hyperbolic functions. `pxfm` rounds each to within one float.

use std::f64::consts;

use super::Interval;

const NOT_BELOW_ONE: Interval = Interval::at_least(1.0);

impl Interval {
    pub(crate) const LN_2: Interval = Interval::new(consts::LN_2, consts::LN_2.next_up());
    pub(crate) const LN_10: Interval = Interval::new(consts::LN_10.next_down(), consts::LN_10);

    /// Applies the increasing `f`, which is exact at `anchor`.
    #[inline]
    pub(super) fn increasing(self, f: fn(f64) -> f64, anchor: f64) -> Interval {
        if self.is_empty() {
            return self;
        }
        let lo = f(self.lo);
        let hi = if self.is_point() { lo } else { f(self.hi) };
        Interval::new(
            if self.lo == anchor { lo } else { lo.next_down() },
            if self.hi == anchor { hi } else { hi.next_up() },
        )
    }

    fn logarithm(self, f: fn(f64) -> f64) -> Interval {
        if self.hi > 0.0 { self.meet(Interval::NON_NEGATIVE).increasing(f, 1.0) } else { Interval::EMPTY }
    }
}

/// Defines public functions of one interval.
macro_rules! functions {
    ($($doc:literal $name:ident = |$x:ident| $body:expr;)*) => {
        impl Interval {$(
            #[doc = $doc]
            #[must_use]
            pub fn $name(self) -> Interval {
                let $x = self;
                $body
            }
        )*}
    };
}
pub(super) use functions;

functions! {
    "e to the members." exp = |x| x.increasing(pxfm::f_exp, 0.0).meet(Interval::NON_NEGATIVE);
    "2 to the members." exp2 = |x| x.increasing(pxfm::f_exp2, 0.0).meet(Interval::NON_NEGATIVE);
    "10 to the members." exp10 = |x| x.increasing(pxfm::f_exp10, 0.0).meet(Interval::NON_NEGATIVE);
    "The natural logarithms of the positive members." ln = |x| x.logarithm(pxfm::f_log);
    "The binary logarithms of the positive members." log2 = |x| x.logarithm(pxfm::f_log2);
    "The decimal logarithms of the positive members." log10 = |x| x.logarithm(pxfm::f_log10);
    "The hyperbolic sines." sinh = |x| x.increasing(pxfm::f_sinh, 0.0);
    "The hyperbolic cosines." cosh = |x| x.abs().increasing(pxfm::f_cosh, 0.0).meet(NOT_BELOW_ONE);
    "The hyperbolic tangents." tanh = |x| x.increasing(pxfm::f_tanh, 0.0).meet(Interval::UNIT);
    "The inverse of `sinh`." asinh = |x| x.increasing(pxfm::f_asinh, 0.0);
    "The inverse of `cosh`, on the members from 1 up." acosh = |x| x.meet(NOT_BELOW_ONE).increasing(pxfm::f_acosh, 1.0);
    "The inverse of `tanh`, on the members between -1 and 1." atanh = |x| match x.lo < 1.0 && x.hi > -1.0 {
        true => x.meet(Interval::UNIT).increasing(pxfm::f_atanh, 0.0),
        false => Interval::EMPTY,
    };
}
