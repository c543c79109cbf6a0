//! Removes the value of each fixed argument from the others, in one pass over those that were still open.

use crate::kernel::propagation::{Change, Context, Cost, Engine, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Cell, Contradiction, View};
use crate::model::Domain;

pub(super) struct TakenValues {
    /// Those whose value has been removed from the rest come first. Backtracking needs no reordering.
    xs: Box<[View]>,
    done: Cell,
    /// The values that may repeat.
    except: Domain,
}

impl TakenValues {
    pub fn new(xs: &[View], except: Domain, engine: &mut Engine) -> TakenValues {
        TakenValues { xs: xs.into(), done: engine.new_cells([0]), except }
    }
}

impl Propagator for TakenValues {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(&self.xs, Change::Fixed);
    }

    fn cost(&self) -> Cost {
        Cost::Linear
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        let start = cx.cell(self.done) as usize;
        let mut done = start;
        for index in start..self.xs.len() {
            let fixed = self.xs[index];
            let Some(value) = cx.value(fixed) else { continue };
            self.xs.swap(done, index);
            done += 1;
            if self.except.contains(value) {
                continue;
            }
            let mut others = self.xs[done..].iter();
            match cx.value_literal(fixed) {
                Some(equals) => others.try_for_each(|x| cx.remove(*x, value, equals))?,
                None => others.try_for_each(|x| cx.remove(*x, value, because(|why| why.add_bounds(fixed))))?,
            }
        }
        cx.set_cell(self.done, done as i64);
        Ok(Progress::Partial)
    }
}
