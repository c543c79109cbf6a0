//! `z == x * y` for factors that are never negative, to bounds consistency over the reals.

use super::sketches;
use crate::arithmetic::{div_ceil, div_floor};
use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Sketch, Subscriptions};
use crate::kernel::store::{Contradiction, View};

pub(crate) struct Times {
    pub x: View,
    pub y: View,
    pub z: View,
}

impl Propagator for Times {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all([&self.x, &self.y, &self.z], Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Constant
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let Times { x, y, z } = *self;
        let (a, b, c) = (cx.range(x), cx.range(y), cx.range(z));
        let (least, most) = (a.lo.saturating_mul(b.lo).min(c.hi + 1), a.hi.saturating_mul(b.hi));
        if least > c.lo {
            cx.set_min(z, least, [x.at_least(a.lo), y.at_least(b.lo)])?;
        }
        match (a.hi, b.hi) {
            _ if most >= c.hi => {}
            (0, _) => cx.set_max(z, 0, x.at_most(0))?,
            (_, 0) => cx.set_max(z, 0, y.at_most(0))?,
            _ => cx.set_max(z, most, [x.at_most(a.hi), y.at_most(b.hi)])?,
        }
        for (factor, own, other, theirs) in [(x, a, y, b), (y, b, x, a)] {
            if theirs.hi > 0 && own.lo.saturating_mul(theirs.hi) < c.lo {
                let min = div_ceil(c.lo, theirs.hi);
                let other_max = if min == 1 { cx.root_range(other).hi } else { theirs.hi };
                cx.set_min(factor, min, [z.at_least((min - 1) * theirs.hi + 1), other.at_most(other_max)])?;
            }
            if own.hi.saturating_mul(theirs.lo) > c.hi {
                let max = div_floor(c.hi, theirs.lo);
                cx.set_max(factor, max, [z.at_most((max + 1) * theirs.lo - 1), other.at_least(theirs.lo)])?;
            }
        }
        Ok(Progress::Partial)
    }

    fn sketch(&self, to: &mut Sketch) {
        let [x, y] = [self.x, self.y].map(|factor| (factor, to.store.range(factor)));
        sketches::product(x, y, self.z, to);
    }
}
