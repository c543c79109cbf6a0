//! When two rectangles have one way left to be apart, enforces it. It takes O(n) memory, and O(n) time for each
//! rectangle that has changed since the last run. Of very many, it looks only at those that could meet, if they are few.

use super::{Rectangle, separations};
use crate::constraints::lazy::{Focus, are_many};
use crate::constraints::scheduling::neighbours::neighbours;
use crate::kernel::propagation::{
    Change, Context, Cost, Engine, Explainer, Progress, Propagator, Subscriptions, because,
};
use crate::kernel::store::{Contradiction, Store};

pub(super) struct Pairs {
    rectangles: Vec<Rectangle>,
    neighbours: Option<Vec<Vec<u32>>>,
    /// By axis: the greatest size.
    longest: [i64; 2],
    focus: Focus,
}

impl Pairs {
    pub fn new(rectangles: Vec<Rectangle>, engine: &mut Engine) -> Pairs {
        let along = |axis: usize| neighbours(&rectangles.iter().map(|it| it[axis]).collect::<Vec<_>>(), engine.store());
        let neighbours = (0..2).filter(|_| are_many(rectangles.len(), engine.store())).find_map(along);
        let longest =
            [0, 1].map(|axis| rectangles.iter().fold(0, |most, it| engine.store().max(it[axis].duration).max(most)));
        Pairs { focus: Focus::new(rectangles.len(), engine), neighbours, longest, rectangles }
    }

    /// Whether along each axis `rectangle` can be on some side of any other, which leaves two ways to be apart.
    fn is_loose(&self, rectangle: &Rectangle, store: &Store) -> bool {
        rectangle.iter().zip(self.longest).all(|(side, longest)| store.max(side.start) - store.min(side.end) >= longest)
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
        self.focus.notice(tag)
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        for index in self.focus.changed(cx).into_iter().rev() {
            let a = &self.rectangles[index];
            if self.is_loose(a, cx) {
                continue;
            }
            let mut keep_from = |other: usize| {
                let b = &self.rectangles[other];
                let may_meet = other != index && cx.is_true(a[0].active) && cx.is_true(b[0].active);
                if may_meet { separate(a, b, cx) } else { Ok(()) }
            };
            match &self.neighbours {
                Some(lists) => lists[index].iter().try_for_each(|other| keep_from(*other as usize))?,
                None => (0..self.rectangles.len()).try_for_each(keep_from)?,
            }
        }
        Ok(Progress::Partial)
    }
}
