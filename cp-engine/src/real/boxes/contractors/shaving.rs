//! Contractors that cut a variable into slices, and try another contractor on each.

use crate::params::Params;
use crate::real::boxes::bisection::smears;
use crate::real::boxes::{Contractor, Empty, Hc4, Region};
use crate::real::interval::Interval;

/// 3BCID (Trombettoni and Chabert, 2007). For each variable it drops the slices at both ends that its contractor
/// refutes, and keeps the hull of what is left of the two outermost others and of all between them.
#[derive(Clone, Debug)]
#[must_use]
pub struct Shaving<C = Hc4> {
    contractor: C,
    slices: usize,
}

impl<C: Contractor> Shaving<C> {
    /// Tries `contractor` on ten slices of each variable.
    pub fn new(contractor: C) -> Shaving<C> {
        Shaving { contractor, slices: 10 }
    }

    /// Cuts each variable into this many slices, and at least two.
    pub fn slices(self, slices: usize) -> Shaving<C> {
        Shaving { slices: slices.max(2), ..self }
    }

    fn shave(&mut self, real: usize, region: &mut Region) -> Result<(), Empty> {
        let (x, slices) = (region.bounds[real], self.slices);
        if !x.is_bounded() || x.width() <= region.space.domains[real].precision || region.is_stopped() {
            return Ok(());
        }
        let edge = |at: usize| {
            let share = at as f64 / slices as f64;
            (x.lo() * (1.0 - share) + x.hi() * share).clamp(x.lo(), x.hi())
        };
        let (whole, mut hull) = (region.bounds.clone(), vec![Interval::EMPTY; region.bounds.len()]);
        let mut survives = |from: usize, to: usize| {
            region.bounds.copy_from_slice(&whole);
            region.bounds[real] = Interval::point(edge(from)).hull(Interval::point(edge(to)));
            region.changed = Some(real);
            let survives = region.is_stopped() || self.contractor.contract(region).is_ok();
            if survives {
                hull.iter_mut().zip(&region.bounds).for_each(|(hull, own)| *hull = hull.hull(*own));
            }
            survives
        };
        let first = (0..slices).find(|&at| survives(at, at + 1)).ok_or(Empty)?;
        if let Some(last) = (first + 1..slices).rfind(|&at| survives(at, at + 1)).filter(|last| *last > first + 1) {
            survives(first + 1, last);
        }
        (region.bounds, region.changed) = (hull, None);
        Ok(())
    }
}

impl<C: Contractor> Contractor for Shaving<C> {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        region.space.system.unknowns.clone().into_iter().try_for_each(|real| self.shave(real, region))
    }
}

/// ACID (Neveu, Trombettoni and Araya, 2015): [`Shaving`] on the most influential variables first, and only on as many
/// as it has found to pay.
#[derive(Clone, Debug)]
#[must_use]
pub struct Acid<C = Hc4> {
    shaving: Shaving<C>,
    calls: usize,
    /// How many shavings a call makes, once that has been learned.
    worthwhile: Option<usize>,
    /// Over the learning calls of this period: the total of the shavings up to the last worthwhile one.
    observed: usize,
}

impl<C: Contractor> Acid<C> {
    /// Shaves with `contractor`.
    pub fn new(contractor: C) -> Acid<C> {
        Acid { shaving: Shaving::new(contractor), calls: 0, worthwhile: None, observed: 0 }
    }
}

impl<C: Contractor> Contractor for Acid<C> {
    fn contract(&mut self, region: &mut Region) -> Result<(), Empty> {
        let Params { acid_period, acid_learning_calls, acid_gain, .. } = *region.space.system.params;
        let (mut order, call) = (region.space.system.unknowns.clone(), self.calls % acid_period);
        self.calls += 1;
        if call == acid_learning_calls {
            self.worthwhile =
                Some((std::mem::take(&mut self.observed) + acid_learning_calls / 2) / acid_learning_calls);
        }
        let is_learning = call < acid_learning_calls;
        let count = self.worthwhile.map_or(order.len(), |count| if is_learning { (2 * count).max(2) } else { count });
        if count == 0 {
            return Ok(());
        }
        let smears = smears(&mut region.space.system, &region.bounds);
        order.sort_by(|a, b| smears[*b].total_cmp(&smears[*a]));
        let (mut worthwhile, mut result) = (0, Ok(()));
        for (number, &real) in (1..).zip(order.iter().cycle().take(count.min(5 * order.len()))) {
            let before = is_learning.then(|| region.bounds.clone());
            result = self.shaving.shave(real, region);
            if before.is_some_and(|before| result.is_err() || mean_gain(&order, &before, region) > acid_gain) {
                worthwhile = number;
            }
            if result.is_err() {
                break;
            }
        }
        self.observed += worthwhile;
        result
    }
}

fn mean_gain(reals: &[usize], before: &[Interval], after: &Region) -> f64 {
    let gains = reals.iter().map(|&real| 1.0 - after.bounds[real].width() / before[real].width());
    gains.filter(|gain| gain.is_finite()).sum::<f64>() / reals.len() as f64
}
