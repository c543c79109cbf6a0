//! `result == max(xs)`, to bounds consistency. Minimum and absolute value are this on negated views.
//!
//! Each `result >= x` is a difference constraint. The propagator says that some `x` reaches the result.

use super::linear::{self, LinearSum};
use crate::arithmetic::{IntRange, Relation};
use crate::kernel::propagation::{
    Case, Change, Context, Cost, Engine, Explainer, Lazy, Progress, Propagator, Sketch, Subscriptions,
};
use crate::kernel::store::{Contradiction, Lit, View};

/// Makes `result` the greatest of `xs`, which is not empty.
pub(crate) fn post(engine: &mut Engine, mut xs: Vec<View>, result: View) {
    let store = engine.store();
    let highest = *xs.iter().max_by_key(|x| store.min(**x)).expect("there is an operand");
    xs.retain(|x| store.max(*x) > store.min(highest) && *x != highest);
    xs.push(highest);
    let range = IntRange::new(store.min(highest), xs.iter().map(|x| store.max(*x)).fold(i64::MIN, i64::max));
    engine.restrict(result, range);
    let relation = if xs.len() == 1 { Relation::Eq } else { Relation::Ge };
    for &x in &xs {
        linear::post(engine, Lit::TRUE, LinearSum::difference(result, x), relation);
    }
    if xs.len() > 1 && range.hi == range.lo + 1 {
        engine.add_clause(xs.iter().map(|x| x.at_least(range.hi)).chain([result.at_most(range.lo)]));
    } else if xs.len() > 1 {
        engine.add_propagator(Reached { xs: xs.into(), result });
    }
}

struct Reached {
    xs: Box<[View]>,
    result: View,
}

/// The payload for the result's maximum. Any other is the index of the only operand that can reach the result.
const CEILING: u32 = u32::MAX;

impl Propagator for Reached {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.xs, Change::Max);
        to.add(self.result, Change::Min);
    }

    fn cost(&self) -> Cost {
        if self.xs.len() == 2 { Cost::Constant } else { Cost::Linear }
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let (mut best, mut highest, mut second) = (0, i64::MIN, i64::MIN);
        for (index, max) in self.xs.iter().map(|x| cx.max(*x)).enumerate() {
            second = second.max(max.min(highest));
            if max > highest {
                (best, highest) = (index, max);
            }
        }
        cx.set_max(self.result, highest, Lazy(CEILING))?;
        if second < cx.min(self.result) {
            cx.set_min(self.xs[best], cx.min(self.result), Lazy(best as u32))?;
        }
        Ok(Progress::Partial)
    }

    fn explain(&mut self, payload: u32, fact: Lit, why: &mut Explainer) {
        let Some(&only) = self.xs.get(payload as usize) else {
            let ceiling = -(-self.result).threshold(fact);
            return why.extend(self.xs.iter().map(|x| x.at_most(ceiling)));
        };
        let others = self.xs.iter().enumerate().filter(|(index, _)| *index != payload as usize).map(|(_, x)| *x);
        let floor = others.clone().map(|x| why.max(x) + 1).fold(only.threshold(fact), i64::max);
        why.add(self.result.at_least(floor));
        why.extend(others.map(|x| x.at_most(floor - 1)));
    }

    fn sketch(&self, to: &mut Sketch) {
        to.one_of(self.xs.iter().map(|x| Case::at_most(self.result, *x)));
    }
}
