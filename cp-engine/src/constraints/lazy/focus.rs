//! The arguments that a run looks at: those that have changed, and those that the search is likely to decide next.

use crate::kernel::propagation::{Change, Context, Engine, Subscriptions};
use crate::kernel::store::{Cell, View};

pub(in crate::constraints) struct Focus {
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    /// Whether every argument has been read in this branch. A guarded propagator may start at any depth.
    has_started: Cell,
    /// The arguments in the order of their variables, which the default search follows, and the first that is open.
    order: Vec<u32>,
    first_open: Cell,
}

impl Focus {
    pub fn new(count: usize, engine: &mut Engine) -> Focus {
        let cells = engine.new_cells([0, 0]);
        let (changed, order) = Default::default();
        Focus { changed, is_changed: vec![false; count], order, has_started: cells, first_open: cells.offset(1) }
    }

    /// Subscribes to `xs`, each with its place for a tag.
    pub fn subscribe(xs: &[View], change: Change, to: &mut Subscriptions) {
        (0..).zip(xs).for_each(|(tag, x)| to.add_tagged(*x, change, tag));
    }

    /// Hears of a change, which always calls for a run.
    pub fn notice(&mut self, tag: u32) -> bool {
        if !std::mem::replace(&mut self.is_changed[tag as usize], true) {
            self.changed.push(tag as usize);
        }
        true
    }

    /// The arguments that have changed since the last run. Backtracking may have undone some of the changes.
    pub fn changed(&mut self, cx: &mut Context) -> Vec<usize> {
        if cx.cell(self.has_started) == 0 {
            cx.set_cell(self.has_started, 1);
            (0..self.is_changed.len() as u32).for_each(|tag| _ = self.notice(tag));
        }
        self.changed.iter().for_each(|at| self.is_changed[*at] = false);
        cx.spend(8 * self.changed.len());
        std::mem::take(&mut self.changed)
    }

    /// Those, and a few from the first open one of `xs` on.
    pub fn changed_or_next(&mut self, xs: &[View], cx: &mut Context) -> Vec<usize> {
        if self.order.is_empty() {
            self.order.extend(0..xs.len() as u32);
            self.order.sort_by_key(|at| xs[*at as usize].var());
        }
        let start = cx.cell(self.first_open) as usize;
        let first = start + self.order[start..].iter().take_while(|at| cx.is_fixed(xs[**at as usize])).count();
        cx.set_cell(self.first_open, first as i64);
        (first..xs.len()).take(cx.params.focus_arguments).for_each(|place| _ = self.notice(self.order[place]));
        self.changed(cx)
    }
}
