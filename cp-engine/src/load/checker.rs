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
    /// The argument that was last found open.
    pub open: usize,
}

impl Propagator for Checker {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.arguments, Change::Fixed);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let mut in_turn = (self.open..self.arguments.len()).chain(0..self.open);
        if let Some(open) = in_turn.find(|at| !cx.is_fixed(self.arguments[*at])) {
            self.open = open;
            return Ok(Progress::Fixpoint);
        }
        let values: Vec<i64> = self.arguments.iter().map(|x| cx.min(*x)).collect();
        let wrong = if self.global.holds(&values) { self.fails } else { self.holds };
        cx.set(!wrong, because(|why| self.arguments.iter().for_each(|x| why.add_value(*x))))?;
        Ok(Progress::Entailed)
    }
}
