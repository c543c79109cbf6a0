//! The circular functions, their inverses and their projections.

use std::f64::consts::{FRAC_PI_2, PI};

use super::Interval;
use super::elementary::functions;

/// Beyond this, floats are too far apart to count half turns in.
const MAX_COUNTABLE: f64 = 1e15;

/// An interval shorter than a turn, as the unit circle sees it.
struct Arc {
    /// The sines and the cosines of its ends.
    ends: [Interval; 2],
    /// It starts in this quarter, from 0, and passes so many axes.
    quarter: u8,
    axes_passed: u8,
}

impl Arc {
    /// The signs of the sine and the cosine give the quarter, so no multiple of π is ever rounded.
    fn of(x: Interval) -> Option<Arc> {
        let end = |angle: f64| {
            let (sin, cos) = pxfm::f_sincos(angle);
            let ends = if angle == 0.0 { [Interval::ZERO, Interval::ONE] } else { [sin, cos].map(Interval::around) };
            (ends, if sin >= 0.0 { u8::from(cos < 0.0) } else { 2 + u8::from(cos > 0.0) })
        };
        let width = x.hi - x.lo;
        if width > 7.0 {
            return None;
        }
        let start = end(x.lo);
        let finish = if x.is_point() { start } else { end(x.hi) };
        let axes_passed = (finish.1 + 4 - start.1) % 4;
        let has_lapped = width > (f64::from(axes_passed) + 2.0) * FRAC_PI_2;
        let ends = [0, 1].map(|f| start.0[f].hull(finish.0[f]).meet(Interval::UNIT));
        (!has_lapped).then_some(Arc { ends, quarter: start.1, axes_passed })
    }

    /// Whether it passes the axis at the start of `quarter`.
    fn enters(&self, quarter: u8) -> bool {
        (1..=self.axes_passed).any(|passed| (self.quarter + passed) % 4 == quarter)
    }

    /// The range of a function that has these values at the ends, and is 1 at the start of the quarter `peak`.
    fn wave(&self, ends: Interval, peak: u8) -> Interval {
        let lo = if self.enters((peak + 2) % 4) { -1.0 } else { ends.lo };
        Interval::new(lo, if self.enters(peak) { 1.0 } else { ends.hi })
    }
}

functions! {
    "The sines." sin = |x| x.on_arc(Interval::UNIT, |arc| arc.wave(arc.ends[0], 1));
    "The cosines." cos = |x| x.on_arc(Interval::UNIT, |arc| arc.wave(arc.ends[1], 0));
    "The tangents." tan = |x| x.on_arc(Interval::ENTIRE, |arc| match arc.enters(1) || arc.enters(3) {
        true => Interval::ENTIRE,
        false => x.increasing(pxfm::f_tan, 0.0),
    });
    "The inverse of `sin`, on the members from -1 to 1." asin = |x| {
        x.meet(Interval::UNIT).increasing(pxfm::f_asin, 0.0)
    };
    "The inverse of `cos`, on the members from -1 to 1." acos = |x| {
        (-x).meet(Interval::UNIT).increasing(|x| pxfm::f_acos(-x), -1.0)
    };
    "The inverse of `tan`." atan = |x| x.increasing(pxfm::f_atan, 0.0);
}

impl Interval {
    /// Encloses π.
    pub const PI: Interval = Interval::new(PI, PI.next_up());
    const HALF_PI: Interval = Interval::new(FRAC_PI_2, FRAC_PI_2.next_up());

    #[inline]
    fn on_arc(self, whole_turn: Interval, range: impl FnOnce(Arc) -> Interval) -> Interval {
        if self.is_empty() { self } else { Arc::of(self).map_or(whole_turn, range) }
    }

    /// The hull of the members that are in `piece(j)` for some `j`. That piece is within π of `j` times π, and there is
    /// one in each turn.
    fn among_pieces(self, piece: impl Fn(f64) -> Interval) -> Interval {
        if self.is_empty() || piece(0.0).is_empty() {
            return Interval::EMPTY;
        }
        let nearest = |end: f64, direction: f64| {
            if end.abs() > MAX_COUNTABLE {
                return Some(self);
            }
            let pieces = [-2.0, -1.0, 0.0, 1.0, 2.0, 3.0].map(|step| (end / PI).round() + direction * step);
            pieces.into_iter().find_map(|j| self.meet(piece(j)).non_empty())
        };
        let ends = nearest(self.lo, 1.0).zip(nearest(self.hi, -1.0));
        ends.map_or(Interval::EMPTY, |(first, last)| Interval::new(first.lo, last.hi))
    }

    /// The hull of the members whose sine is in `sines`.
    pub(crate) fn with_sin(self, sines: Interval) -> Interval {
        let angles = sines.asin();
        self.among_pieces(|j| Interval::point(j) * Interval::PI + if j % 2.0 == 0.0 { angles } else { -angles })
    }

    /// The hull of the members whose cosine is in `cosines`.
    pub(crate) fn with_cos(self, cosines: Interval) -> Interval {
        let angles = cosines.acos();
        self.among_pieces(|j| match j % 2.0 == 0.0 {
            true => Interval::point(j) * Interval::PI + angles,
            false => Interval::point(j + 1.0) * Interval::PI - angles,
        })
    }

    /// The hull of the members whose tangent is in `tangents`.
    pub(crate) fn with_tan(self, tangents: Interval) -> Interval {
        let angles = tangents.atan();
        self.among_pieces(|j| Interval::point(j) * Interval::PI + angles)
    }

    /// The hull of the members whose arcsine is in `angles`.
    pub(crate) fn with_asin(self, angles: Interval) -> Interval {
        self.meet(angles.meet(Interval::HALF_PI.hull(-Interval::HALF_PI)).sin())
    }

    /// The hull of the members whose arccosine is in `angles`.
    pub(crate) fn with_acos(self, angles: Interval) -> Interval {
        self.meet(angles.meet(Interval::PI.hull(Interval::ZERO)).cos())
    }

    /// The hull of the members whose arctangent is in `angles`.
    pub(crate) fn with_atan(self, angles: Interval) -> Interval {
        let lowest = |angle: f64| match angle.abs() <= FRAC_PI_2 {
            true => Interval::point(angle).tan().lo,
            false => angle * f64::INFINITY,
        };
        self.meet(Interval::new(lowest(angles.lo), -lowest(-angles.hi)))
    }

    /// The angles, above -π and up to π, of the points `(x, self)` other than the origin.
    #[must_use]
    pub fn atan2(self, x: Interval) -> Interval {
        let angle = |y: f64, x: f64| match y == 0.0 && x > 0.0 {
            true => Interval::ZERO,
            false => Interval::around(pxfm::f_atan2(y.abs(), x + 0.0)).meet(Interval::NON_NEGATIVE),
        };
        let upper_half = |y: Interval| match y.meet(Interval::NON_NEGATIVE) {
            y if y.is_empty() || x.is_empty() => Interval::EMPTY,
            y if y.hi == 0.0 => {
                let on = |is_reached: bool, angle: Interval| if is_reached { angle } else { Interval::EMPTY };
                on(x.hi > 0.0, Interval::ZERO).hull(on(x.lo < 0.0, Interval::PI))
            }
            y => {
                let least = angle(if x.hi > 0.0 { y.lo } else { y.hi }, x.hi);
                least.hull(angle(if x.lo < 0.0 { y.lo } else { y.hi }, x.lo))
            }
        };
        upper_half(self).hull(if self.lo < 0.0 { -upper_half(-self) } else { Interval::EMPTY })
    }

    /// The hulls of the members of `y` and of `x` that make a point at one of `angles`. In each quarter they satisfy
    /// `y cos = x sin`.
    pub(crate) fn with_angle(y: Interval, x: Interval, angles: Interval) -> (Interval, Interval) {
        let (right, left) = (Interval::HALF_PI.hull(Interval::ZERO), Interval::HALF_PI.hull(Interval::PI));
        let (up, down) = (Interval::NON_NEGATIVE, Interval::NON_POSITIVE);
        let mut hulls = (Interval::EMPTY, Interval::EMPTY);
        for (quarter, y_sign, x_sign) in [(right, up, up), (left, up, down), (-left, down, down), (-right, down, up)] {
            let (angles, x) = (angles.meet(quarter), x.meet(x_sign));
            let (sin, cos) = (angles.sin(), angles.cos());
            let y = y.meet(y_sign).with_product(cos, x * sin);
            let x = x.with_product(sin, y * cos);
            if !x.is_empty() {
                hulls = (hulls.0.hull(y), hulls.1.hull(x));
            }
        }
        hulls
    }
}
