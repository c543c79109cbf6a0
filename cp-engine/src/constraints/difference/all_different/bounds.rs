//! Bounds consistency: moves each bound out of any interval that other arguments fill, a Hall interval.
//!
//! In order of maximum, each argument takes the least free value from its minimum. A run of taken values that ends at
//! the current maximum is a Hall interval (Puget, 1998; López-Ortiz and others, 2003). The orders are kept between
//! runs, so sorting is nearly linear.

use crate::arithmetic::IntRange;
use crate::kernel::propagation::{Change, Context, Cost, Explainer, Progress, Propagator, Subscriptions, because};
use crate::kernel::store::{Contradiction, View};

pub(super) struct HallIntervals {
    /// The arguments with their bounds, and their negations, through which the same pass lowers maxima.
    sides: [Box<[(View, IntRange)]>; 2],
    taken: Vec<IntRange>,
    full: Vec<IntRange>,
    /// Whether it moves bounds. If not, it only fails on an interval that is overfull.
    prunes: bool,
}

impl HallIntervals {
    pub fn new(xs: &[View]) -> HallIntervals {
        let side = |orient: fn(View) -> View| xs.iter().map(|x| (orient(*x), IntRange::ALL)).collect();
        HallIntervals { sides: [side(|x| x), side(|x| -x)], taken: Vec::new(), full: Vec::new(), prunes: true }
    }

    /// One that only fails. On many arguments, the reasons of one run could take space in their square.
    pub fn checking(xs: &[View]) -> HallIntervals {
        HallIntervals { prunes: false, ..HallIntervals::new(xs) }
    }

    fn raise_minima(&mut self, side: usize, cx: &mut Context) -> Result<(), Contradiction> {
        let xs = &mut self.sides[side];
        xs.iter_mut().for_each(|(x, range)| *range = cx.range(*x));
        xs.sort_by_key(|(_, range)| range.hi);
        self.taken.clear();
        self.full.clear();
        for (index, &(x, range)) in xs.iter().enumerate() {
            let full = self.full.get(self.full.partition_point(|full| full.hi < range.lo));
            if let Some(full) = full.filter(|full| full.lo <= range.lo && (self.prunes || full.hi >= range.hi)) {
                cx.set_min(x, full.hi + 1, because(|why| explain(x, range.lo, full.hi, &xs[..index], why)))?;
            }
            let run = take_from(range.lo, &mut self.taken);
            if run.hi == range.hi {
                self.full.truncate(self.full.partition_point(|full| full.hi < run.lo));
                self.full.push(run);
            }
        }
        Ok(())
    }
}

/// Takes the least free value from `lo` on, and gives the run of taken values that it is then in.
fn take_from(lo: i64, taken: &mut Vec<IntRange>) -> IntRange {
    let at = taken.partition_point(|run| run.hi < lo - 1);
    match taken.get_mut(at) {
        Some(run) if run.lo <= lo => run.hi += 1,
        Some(run) if run.lo == lo + 1 => run.lo = lo,
        _ => taken.insert(at, IntRange::point(lo)),
    }
    if taken.get(at + 1).is_some_and(|next| next.lo == taken[at].hi + 1) {
        taken[at].hi = taken.remove(at + 1).hi;
    }
    taken[at]
}

/// Gives the shortest Hall interval that covers `min..=end`, the arguments that fill it, and that `x` starts in it.
fn explain(x: View, min: i64, end: i64, earlier: &[(View, IntRange)], why: &mut Explainer) {
    let inside = earlier.iter().filter(|(_, range)| range.hi <= end);
    let mut start = min;
    let lacking = end - min + 1 - inside.clone().filter(|(_, range)| range.lo >= min).count() as i64;
    if lacking > 0 {
        let mut lower: Vec<i64> = inside.clone().map(|(_, range)| range.lo).filter(|lo| *lo < min).collect();
        lower.sort_unstable_by_key(|lo| -lo);
        let filling = (1..).zip(lower).find(|(count, lo)| *count >= lacking + (min - lo));
        start = filling.expect("the interval is full").1;
    }
    why.add(x.at_least(start));
    for (other, _) in inside.filter(|(_, range)| range.lo >= start) {
        why.add_within(*other, IntRange::new(start, end));
    }
}

impl Propagator for HallIntervals {
    fn subscribe(&self, to: &mut Subscriptions) {
        to.add_all(self.sides[0].iter().map(|(x, _)| x), Change::Bounds);
    }

    fn cost(&self) -> Cost {
        Cost::Sorting
    }

    fn propagate(&mut self, cx: &mut Context) -> Result<Progress, Contradiction> {
        self.raise_minima(0, cx)?;
        if self.prunes {
            self.raise_minima(1, cx)?;
        }
        Ok(Progress::Partial)
    }
}
