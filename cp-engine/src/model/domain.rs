//! The declared values of a variable.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::Integer;
use crate::arithmetic::{IntRange, MAX_VALUE};

/// A set of integers: a range, perhaps with gaps. It may be empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Domain {
    pub(crate) range: IntRange,
    gaps: Option<Arc<Vec<IntRange>>>,
}

/// Any value beyond the range becomes the first one beyond it.
fn saturate(value: i128) -> i64 {
    value.clamp((-MAX_VALUE - 1).into(), (MAX_VALUE + 1).into()) as i64
}

impl Domain {
    fn between(lo: i128, hi: i128) -> Domain {
        let range = if lo > hi { IntRange::new(1, 0) } else { IntRange::new(saturate(lo), saturate(hi)) };
        Domain { range, gaps: None }
    }

    /// Every value that a variable can have.
    pub fn unbounded() -> Domain {
        Domain::from(-MAX_VALUE..=MAX_VALUE)
    }

    /// Just these values, in any order.
    pub fn one_of(values: impl IntoIterator<Item: Integer>) -> Domain {
        Domain::from_ranges(values.into_iter().map(|value| saturate(value.to_i128())).map(|value| value..=value))
    }

    /// The union of these ranges, in any order.
    pub fn from_ranges(ranges: impl IntoIterator<Item = RangeInclusive<i64>>) -> Domain {
        let parts = ranges.into_iter().map(|range| Domain::from(range).range);
        let mut parts: Vec<IntRange> = parts.filter(|part| !part.is_empty()).collect();
        parts.sort_unstable_by_key(|part| part.lo);
        let Some(mut range) = parts.first().copied() else { return Domain::between(1, 0) };
        let mut gaps = Vec::new();
        for part in parts {
            gaps.extend(IntRange::new(range.hi + 1, part.lo - 1).non_empty());
            range.hi = range.hi.max(part.hi);
        }
        Domain { range, gaps: (!gaps.is_empty()).then(|| Arc::new(gaps)) }
    }

    /// Whether it has no member.
    pub fn is_empty(&self) -> bool {
        self.range.is_empty()
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: i64) -> bool {
        let gaps = self.gaps();
        let next_gap = gaps.get(gaps.partition_point(|gap| gap.hi < value));
        self.range.contains(value) && !next_gap.is_some_and(|gap| gap.contains(value))
    }

    pub(super) fn gaps(&self) -> &[IntRange] {
        self.gaps.as_ref().map_or(&[], |gaps| gaps)
    }

    /// The runs of consecutive members, in increasing order.
    pub(crate) fn parts(&self) -> impl Iterator<Item = IntRange> {
        let starts = std::iter::once(self.range.lo).chain(self.gaps().iter().map(|gap| gap.hi + 1));
        let ends = self.gaps().iter().map(|gap| gap.lo - 1).chain([self.range.hi]);
        starts.zip(ends).filter_map(|(lo, hi)| IntRange::new(lo, hi).non_empty())
    }
}

impl<T: Integer> From<Range<T>> for Domain {
    fn from(range: Range<T>) -> Domain {
        Domain::between(range.start.to_i128(), range.end.to_i128().saturating_sub(1))
    }
}

impl<T: Integer> From<RangeInclusive<T>> for Domain {
    fn from(range: RangeInclusive<T>) -> Domain {
        Domain::between(range.start().to_i128(), range.end().to_i128())
    }
}

impl From<&Domain> for Domain {
    fn from(domain: &Domain) -> Domain {
        domain.clone()
    }
}

/// The values that an amount may have: an integer, a range or a [`Domain`].
pub trait IntoDomain {
    /// The same as a domain.
    fn into_domain(self) -> Domain;
}

impl<T: Integer> IntoDomain for T {
    fn into_domain(self) -> Domain {
        (self..=self).into()
    }
}

macro_rules! into_domain {
    ($(<$($generic:ident)?> $domain:ty),*) => {$(
        impl<$($generic: Integer)?> IntoDomain for $domain {
            fn into_domain(self) -> Domain {
                self.into()
            }
        }
    )*};
}
into_domain!(<T> Range<T>, <T> RangeInclusive<T>, <> Domain);
