//! When two rectangles have one way left to be apart, enforces it. It takes O(n) memory, and O(n) time for each
//! rectangle that has changed since the last run.

use super::{Rectangle, separations};
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Progress, Propagator, Subscriptions, because,
};
use crate::kernel::store::{Cell, Contradiction, Store};

pub(super) struct Pairs {
    rectangles: Vec<Rectangle>,
    changed: Vec<usize>,
    is_changed: Vec<bool>,
    /// Whether every pair has been looked at on this branch.
    has_run: Cell,
}

impl Pairs {
    pub fn new(rectangles: Vec<Rectangle>, engine: &mut Engine) -> Pairs {
        let is_changed = vec![false; rectangles.len()];
        Pairs { rectangles, changed: Vec::new(), is_changed, has_run: engine.new_cells([0]) }
    }

    fn mark(&mut self, index: usize) {
        if !std::mem::replace(&mut self.is_changed[index], true) {
            self.changed.push(index);
        }
    }
}

fn separate(a: &Rectangle, b: &Rectangle, cx: &mut Context) -> Result<(), Contradiction> {
    let ways = separations(a, b);
    let mut open = (0..4).filter(|&way| cx.min(ways[way].0.end) <= cx.max(ways[way].1.start));
    let (only, None) = (open.next(), open.next()) else { return Ok(()) };
    let others_closed = |why: &mut Explainer| {
        why.extend([a[0].active, b[0].active]);
        for (_, (first, second)) in ways.iter().enumerate().filter(|(way, _)| Some(*way) != only) {
            let latest = why.root_range(second.start).hi.min(why.min(first.end) - 1);
            why.extend([first.end.at_least(latest + 1), second.start.at_most(latest)]);
        }
    };
    let Some((first, second)) = only.map(|way| ways[way]) else { return Err(cx.fail(because(others_closed))) };
    for (from, to) in [(first.end, second.start), (-second.start, -first.end)] {
        let bound = cx.min(from);
        let reason = because(|why| {
            others_closed(why);
            why.add(from.at_least(bound));
        });
        cx.set_min(to, bound, reason)?;
    }
    Ok(())
}

impl Propagator for Pairs {
    fn subscribe(&self, to: &mut Subscriptions) {
        for (tag, rectangle) in (0..).zip(&self.rectangles) {
            to.add_tagged(rectangle[0].active.key.into(), Change::Min, tag);
            for side in rectangle {
                to.add_tagged(side.start, Change::Max, tag);
                to.add_tagged(side.end, Change::Min, tag);
            }
        }
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn notice(&mut self, tag: u32, _gain: i64, _store: &mut Store) -> bool {
        self.mark(tag as usize);
        true
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        if cx.cell(self.has_run) == 0 {
            cx.set_cell(self.has_run, 1);
            (0..self.rectangles.len()).for_each(|index| self.mark(index));
        }
        while let Some(index) = self.changed.pop() {
            self.is_changed[index] = false;
            let a = &self.rectangles[index];
            for (other, b) in self.rectangles.iter().enumerate() {
                if other != index && cx.is_true(a[0].active) && cx.is_true(b[0].active) {
                    separate(a, b, cx)?;
                }
            }
        }
        Ok(Progress::Partial)
    }
}
