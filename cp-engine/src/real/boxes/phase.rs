//! A stated order in which to split reals, as FlatZinc's `float_search` gives it.

use super::bisection::split_point;
use super::region::Space;
use crate::handles::RealVar;
use crate::real::interval::Interval;

/// Which real a [`RealPhase`] splits next. A tie goes to the first.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RealChoice {
    /// The first.
    InputOrder,
    /// The narrowest.
    FirstFail,
    /// The widest.
    AntiFirstFail,
    /// The one with the least lower bound.
    Smallest,
    /// The one with the greatest upper bound.
    Largest,
}

/// Splits some reals until each is narrow, before any solution is sought in their box.
#[doc(hidden)]
#[derive(Clone, Debug)]
pub struct RealPhase {
    /// Named expressions among them are passed over.
    pub reals: Vec<RealVar>,
    /// The width at which a real is narrow.
    pub precision: f64,
    /// Which to split.
    pub choice: RealChoice,
    /// Whether the upper half comes first.
    pub is_reverse: bool,
}

impl RealPhase {
    /// The real to split, unless all are narrow.
    pub(super) fn choose(&self, space: &Space, bounds: &[Interval]) -> Option<usize> {
        let is_open = |real: &usize| {
            let precision = self.precision.max(space.domains[*real].precision);
            bounds[*real].width() > precision && split_point(bounds[*real]).is_some()
        };
        let score = |real: &usize| match self.choice {
            RealChoice::InputOrder => 0.0,
            RealChoice::FirstFail => bounds[*real].width(),
            RealChoice::AntiFirstFail => -bounds[*real].width(),
            RealChoice::Smallest => bounds[*real].lo(),
            RealChoice::Largest => -bounds[*real].hi(),
        };
        self.reals.iter().filter_map(|x| space.place(*x)).filter(is_open).min_by(|a, b| score(a).total_cmp(&score(b)))
    }
}
