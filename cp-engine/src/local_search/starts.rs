//! Points for a round to start from. The structures hold at each.

use std::sync::Arc;

use rand::RngExt;
use rand::rngs::SmallRng;

use super::network::Network;
use super::structures::{Draft, Pattern};
use crate::arithmetic::IntRange;
use crate::kernel::store::{Bounds, Var};

/// The values of some variables in a solution of the relaxation.
pub(crate) type FractionalPoint = Arc<[(Var, f64)]>;

/// Values for some variables, which need not be in their domains or agree.
#[derive(Clone, Debug)]
pub(crate) enum Guess {
    Hints(Vec<(Var, i64)>),
    Relaxed(FractionalPoint),
}

impl Guess {
    /// A point near it. A variable that it leaves out is near zero.
    pub(super) fn point(&self, net: &Network, rng: &mut SmallRng) -> Vec<i64> {
        // A one-hot row has no member on, unless the guess says so.
        let members = net.structures.iter().filter(|it| it.pattern == Pattern::OneHot).flat_map(|row| &row.members);
        let mut wanted: Vec<(Var, i64)> = members.filter_map(|x| Some((x.var(), x.to_var(0)?))).collect();
        match self {
            Guess::Hints(hints) => wanted.extend(hints),
            Guess::Relaxed(point) => {
                wanted.extend(
                    point.iter().map(|&(var, value)| (var, (value + rng.random_range(0.25..0.75)).floor() as i64)),
                );
            }
        }
        near(net, wanted, rng)
    }
}

pub(super) fn random_point(net: &Network, rng: &mut SmallRng) -> Vec<i64> {
    // The ends of a domain with no stated bounds are no place to look.
    const FARTHEST: i64 = 1 << 30;
    let any = |var: &Var| {
        let start = net.start[var.index()];
        let range = net.domains.range((*var).into()).meet(IntRange::new(start - FARTHEST, start + FARTHEST));
        (*var, rng.random_range(range.lo..=range.hi))
    };
    near(net, net.searched.iter().map(any).collect(), rng)
}

/// The network's own start, with as much as it can have of the `wanted` values.
fn near(net: &Network, wanted: Vec<(Var, i64)>, rng: &mut SmallRng) -> Vec<i64> {
    let mut values = net.start.clone();
    for (var, value) in wanted.into_iter().filter(|it| net.is_searched(it.0)) {
        values[var.index()] = net.domains.nearest(var.into(), value);
    }
    let (domains, params) = (&net.domains, &*net.params);
    for structure in &net.structures {
        let mut writes = Vec::new();
        if structure
            .restore(&mut Draft { domains, values: &values, params, reach: 0, rng, writes: &mut writes })
            .is_none()
        {
            writes = structure.members.iter().map(|x| (x.var(), net.start[x.var().index()])).collect();
        }
        writes.into_iter().for_each(|(var, value)| values[var.index()] = value);
    }
    values
}
