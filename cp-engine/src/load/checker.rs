//! Decides a negated or reified global constraint from its meaning, once all its arguments are fixed.

use std::sync::Arc;

use crate::kernel::propagation::{Change, Context, Cost, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, Lit, View};
use crate::model::Meaning;

pub(super) struct Checker {
    pub global: Arc<dyn Meaning>,
    pub arguments: Vec<View>,
    pub holds: Lit,
    pub fails: Lit,
}

impl Propagator for Checker {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.arguments, Change::Fixed);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if !self.arguments.iter().rev().all(|x| cx.is_fixed(*x)) {
            return Ok(Progress::Fixpoint);
        }
        let values: Vec<i64> = self.arguments.iter().map(|x| cx.min(*x)).collect();
        let wrong = if self.global.holds(&values) { self.fails } else { self.holds };
        cx.set(!wrong, because(|why| self.arguments.iter().for_each(|x| why.add_value(*x))))?;
        Ok(Progress::Entailed)
    }
}
