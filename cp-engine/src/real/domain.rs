//! The declared values of a real, and what is proved about those of a solution.

use std::ops::{Bound, RangeBounds};

use super::interval::Interval;

/// How narrow a search makes a real that states no precision.
const DEFAULT_PRECISION: f64 = 1e-8;

/// The values of a real variable, and how closely a search pins it down.
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct RealDomain {
    /// A bound such as `0.1` is not a float. These enclose the domain, and lie within it.
    pub(crate) outer: Interval,
    pub(crate) inner: Interval,
    /// As they were given.
    pub(crate) ends: (Bound<f64>, Bound<f64>),
    pub(crate) precision: f64,
    has_nan: bool,
}

impl RealDomain {
    /// The numbers in `range`, which need not be bounded.
    pub fn new(range: impl RangeBounds<f64>) -> RealDomain {
        // Both ends are treated as lower ones.
        let sides = |bound: Bound<f64>| match bound {
            Bound::Unbounded | Bound::Included(f64::NEG_INFINITY) => [f64::NEG_INFINITY; 2],
            Bound::Included(f64::INFINITY) | Bound::Excluded(f64::INFINITY) => [f64::INFINITY; 2],
            Bound::Included(end) => [Interval::decimal(end).lo(), Interval::decimal(end).hi()],
            Bound::Excluded(end) => [Interval::decimal(end).lo(), Interval::decimal(end).hi().next_up()],
        };
        let ends = [range.start_bound().cloned(), range.end_bound().map(|end| -end)];
        let has_nan = ends.iter().any(|end| matches!(end, Bound::Included(end) | Bound::Excluded(end) if end.is_nan()));
        let [lo, hi] = ends.map(sides);
        let (outer, inner) = (Interval::new(lo[0], -hi[0]), Interval::new(lo[1], -hi[1]));
        let outer = if outer.is_point() { inner } else { outer };
        let ends = (range.start_bound().cloned(), range.end_bound().cloned());
        RealDomain { outer, inner, ends, precision: DEFAULT_PRECISION, has_nan }
    }

    /// A search splits the variable only while it is wider than `precision`. The default is `1e-8`.
    pub fn precision(self, precision: f64) -> RealDomain {
        RealDomain { precision, ..self }
    }

    /// Whether it has no value.
    pub fn is_empty(&self) -> bool {
        self.outer.is_empty() && !self.has_nan
    }

    pub(crate) fn fault(&self) -> Option<String> {
        if self.has_nan {
            return Some("a bound of the domain is NaN".into());
        }
        let is_valid = self.precision > 0.0;
        (!is_valid).then(|| format!("the precision must be positive, but is {}", self.precision))
    }
}

impl<R: RangeBounds<f64>> From<R> for RealDomain {
    fn from(range: R) -> RealDomain {
        RealDomain::new(range)
    }
}

/// What is proved about the box of a solution. A solution with no reals is `Proved`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum Certainty {
    /// Each of its points that is in the declared domains is a solution.
    Inner,
    /// It holds a solution.
    Proved,
    /// There are only inequalities, and the box is too small to split: some of its points may be solutions.
    Boundary,
    /// There are equations, and the box is too small to split: it may hold a solution.
    Unproved,
}

impl Certainty {
    /// Whether the box is sure to hold a solution.
    pub fn is_proved(self) -> bool {
        matches!(self, Certainty::Inner | Certainty::Proved)
    }
}
