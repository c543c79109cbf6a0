//! The lazy form: a fixed argument fails if its value is taken, and a bound in focus skips a run of taken values.
//!
//! An argument with few values is listed under each, and loses it at once. A run is O(log n) for each argument in focus.

use rustc_hash::FxHashMap;

use crate::constraints::lazy::{Focus, Side, Taken};
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Subscriptions, because,
};
use crate::kernel::store::{Contradiction, Lit, Store, View};
use crate::model::Domain;

pub(in crate::constraints) struct LazyDistinct {
    xs: Vec<View>,
    /// The values that may repeat.
    except: Domain,
    /// By value: the listed arguments that have it.
    takers: FxHashMap<i64, Vec<u32>>,
    taken: Taken,
    focus: Focus,
}

impl LazyDistinct {
    pub fn post(xs: &[View], except: Domain, when: Lit, engine: &mut Engine) {
        let mut takers: FxHashMap<i64, Vec<u32>> = FxHashMap::default();
        let most = (engine.store.params.eager_parts / xs.len().max(1)) as u64;
        for (at, &x) in (0..).zip(xs) {
            if engine.store.size(x) <= most {
                engine.expect_holes(x);
                engine.store.values(x).for_each(|value| takers.entry(value).or_default().push(at));
            }
        }
        let (taken, focus) = (Taken::new(xs.len(), engine), Focus::new(xs.len(), engine));
        engine.add_lazy(when, LazyDistinct { xs: xs.to_vec(), except, takers, taken, focus });
    }

    fn take(&mut self, at: usize, value: i64, cx: &mut Context) -> Result<(), Contradiction> {
        let x = self.xs[at];
        if let Some(holder) = self.taken.holder(value) {
            return Err(cx.fail(because(|why| [x, self.xs[holder]].into_iter().for_each(|x| why.add_value(x)))));
        }
        self.taken.add(at, value, cx);
        let takers = self.takers.get(&value).map_or(&[][..], Vec::as_slice);
        cx.spend(takers.len());
        let mut others = takers.iter().filter(|other| **other as usize != at);
        others.try_for_each(|other| cx.remove(self.xs[*other as usize], value, because(|why| why.add_value(x))))
    }
}

impl Propagator for LazyDistinct {
    fn subscribe(&self, to: &mut Subscriptions) {
        Focus::subscribe(&self.xs, Change::Bounds, to);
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
            if let Some(value) =
                cx.value(self.xs[at]).filter(|value| !self.taken.has(at) && !self.except.contains(*value))
            {
                self.take(at, value, cx)?;
            }
        }
        for side in arguments.into_iter().filter(|at| !self.taken.has(*at)).flat_map(Side::both) {
            let x = side.view(&self.xs);
            cx.set_min(x, self.taken.next_free(cx.min(x), side.sign), Lazy(side.payload()))?;
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let side = Side::of_payload(payload);
        let x = side.view(&self.xs);
        why.add_min(x);
        for skipped in why.min(x)..x.threshold(fact) {
            why.add_value(self.xs[self.taken.holder(side.sign * skipped).expect("a skipped value is taken")]);
        }
    }
}
