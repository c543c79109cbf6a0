//! Where to split a box.

use super::region::Space;
use crate::real::functions::System;
use crate::real::interval::Interval;

/// Which variable to split.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Bisection {
    /// Each in turn.
    RoundRobin,
    /// The widest, in units of its precision.
    LargestFirst,
    /// The one that accounts for the greatest share of the widths of the constraints' ranges.
    #[default]
    Smear,
}

/// For each real, the sum over the undecided constraints of its share in their change across `bounds`.
pub(super) fn smears(system: &mut System, bounds: &[Interval]) -> Vec<f64> {
    let mut smears = vec![0.0; system.reals];
    for index in system.in_force() {
        let width = |real: usize| bounds[real].width().min(1e100);
        let changes: Vec<(usize, f64)> = match system.row(index, bounds) {
            Some(row) if !row.is_equation && row.range.hi() < 0.0 && Some(index) != system.objective => continue,
            Some(row) => {
                row.slopes.iter().map(|&(real, slope)| (real, slope.magnitude().min(1e200) * width(real))).collect()
            }
            None if system.constraints[index].verdict(bounds) == Some(true) && Some(index) != system.objective => {
                continue;
            }
            None => {
                let reals = system.constraints[index].dimensions.iter().filter(|real| **real < system.reals);
                reals.map(|&real| (real, width(real))).collect()
            }
        };
        let total = changes.iter().map(|change| change.1).sum::<f64>().max(f64::MIN_POSITIVE);
        changes.into_iter().for_each(|(real, change)| smears[real] += change / total);
    }
    smears
}

/// A float strictly inside `x`, if there is one. It is off the middle, where round numbers and so roots tend to be. On
/// a half-line it moves out by squaring.
pub(super) fn split_point(x: Interval) -> Option<f64> {
    let beyond = |end: f64| if end < 1.0 { end.max(-1.0) + 1.1 } else { (2.0 * end * end).min(f64::MAX) };
    let point = match (x.lo().is_finite(), x.hi().is_finite()) {
        (true, true) => 0.55 * x.lo() + 0.45 * x.hi(),
        (true, false) => beyond(x.lo()),
        (false, true) => -beyond(-x.hi()),
        (false, false) => -0.1,
    };
    [point, x.mid()].into_iter().find(|point| x.lo() < *point && *point < x.hi())
}

impl Bisection {
    /// A variable that is wider than its precision, or else, if `is_finer`, any that can be split. `last` was split to
    /// make this box.
    pub(super) fn choose(
        self,
        space: &mut Space,
        bounds: &[Interval],
        last: Option<usize>,
        is_finer: bool,
    ) -> Option<usize> {
        let size = |real: usize| bounds[real].width() / space.domains[real].precision;
        let is_open = |real: &usize| (is_finer || size(*real) > 1.0) && split_point(bounds[*real]).is_some();
        let open: Vec<usize> = space.system.unknowns.iter().copied().filter(is_open).collect();
        let largest = open.iter().copied().rev().max_by(|a, b| size(*a).total_cmp(&size(*b)))?;
        match self {
            Bisection::RoundRobin => open.iter().find(|real| Some(**real) > last).or(open.first()).copied(),
            Bisection::Smear if open.len() > 1 && bounds[largest].is_bounded() => {
                let smears = smears(&mut space.system, bounds);
                open.into_iter().rev().max_by(|a, b| smears[*a].total_cmp(&smears[*b]))
            }
            _ => Some(largest),
        }
    }
}
