//! The lazy form: the fixed arguments bound the number of values. Once it can rise no more, a bound in focus moves to a
//! taken value, and once it can fall no more, to a free one. The reason is the fixed arguments.

use crate::constraints::lazy::{Focus, Side, Taken};
use crate::kernel::propagation::{Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions};
use crate::kernel::store::{Contradiction, Lit, Store, View};

/// The payload for a bound of the number. Any other is a side of an argument.
const NUMBER: u32 = u32::MAX;

pub(super) struct LazyValues {
    xs: Vec<View>,
    number: View,
    taken: Taken,
    focus: Focus,
}

impl LazyValues {
    pub fn post(xs: &[View], number: View, engine: &mut Engine) {
        let (taken, focus) = (Taken::new(xs.len(), engine), Focus::new(xs.len(), engine));
        engine.add_lazy(Lit::TRUE, LazyValues { xs: xs.to_vec(), number, taken, focus });
    }
}

impl Propagator for LazyValues {
    fn subscribe(&self, to: &mut Subscriptions) {
        Focus::subscribe(&self.xs, Change::Bounds, to);
        to.add(self.number, Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn notice(&mut self, tag: u32, _gain: i64, _store: &mut Store) -> bool {
        self.focus.notice(tag)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.taken.restore(cx);
        let arguments = self.focus.changed_or_next(&self.xs, cx);
        for &at in &arguments {
            if let Some(value) = cx.value(self.xs[at]).filter(|_| !self.taken.has(at)) {
                self.taken.add(at, value, cx);
            }
        }
        let (least, most) = (self.taken.distinct() as i64, (self.xs.len() - self.taken.repeats()) as i64);
        cx.set_min(self.number, least, Lazy(NUMBER))?;
        cx.set_max(self.number, most, Lazy(NUMBER))?;
        for side in arguments.into_iter().filter(|at| !self.taken.has(*at)).flat_map(Side::both) {
            let x = side.view(&self.xs);
            if cx.max(self.number) == least {
                let taken = self.taken.next_taken(cx.min(x), side.sign).unwrap_or(cx.max(x) + 1);
                cx.set_min(x, taken, Lazy(side.payload()))?;
            } else if cx.min(self.number) == most {
                cx.set_min(x, self.taken.next_free(cx.min(x), side.sign), Lazy(side.payload()))?;
            }
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, _fact: Lit, why: &mut Explainer) {
        for &x in &self.xs {
            if why.range(x).is_point() {
                why.add_value(x);
            }
        }
        if payload != NUMBER {
            why.add_bounds(self.number);
            why.add_min(Side::of_payload(payload).view(&self.xs));
        }
    }
}
