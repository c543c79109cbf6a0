//! The declared values of a variable.

use std::ops::{Range, RangeInclusive};
use std::sync::Arc;

use super::Integer;
use crate::arithmetic::{IntRange, MAX_VALUE};

/// A set of integers: a range, perhaps with gaps. It may be empty.
#[derive(Clone, Debug, Eq)]
pub struct Domain {
    pub(crate) range: IntRange,
    gaps: Option<Arc<Vec<IntRange>>>,
    /// Whether an end at ±2^60 stands for no bound at all.
    is_open: bool,
}

/// By the values that a variable can take in it.
impl PartialEq for Domain {
    fn eq(&self, other: &Domain) -> bool {
        (self.range, &self.gaps) == (other.range, &other.gaps)
    }
}

/// Any value beyond the range becomes the first one beyond it.
fn saturate(value: i128) -> i64 {
    value.clamp((-MAX_VALUE - 1).into(), (MAX_VALUE + 1).into()) as i64
}

impl Domain {
    fn between(lo: i128, hi: i128) -> Domain {
        let range = if lo > hi { IntRange::new(1, 0) } else { IntRange::new(saturate(lo), saturate(hi)) };
        Domain { range, gaps: None, is_open: false }
    }

    /// Every integer. A search covers ±2^60, and claims nothing that a value beyond that could change.
    pub fn unbounded() -> Domain {
        Domain::from(-MAX_VALUE..=MAX_VALUE).open_at_limits()
    }

    /// The same, but with no bound at an end that is at ±2^60.
    #[doc(hidden)]
    pub fn open_at_limits(self) -> Domain {
        Domain { is_open: self.range.lo == -MAX_VALUE || self.range.hi == MAX_VALUE, ..self }
    }

    /// Whether it has an end with no bound.
    #[doc(hidden)]
    pub fn is_open(&self) -> bool {
        self.is_open
    }

    /// The least and the greatest member, where there is one.
    pub(crate) fn stated_ends(&self) -> [Option<i64>; 2] {
        let is_stated = |end: i64, limit: i64| !(self.is_open && end == limit);
        [(self.range.lo, -MAX_VALUE), (self.range.hi, MAX_VALUE)]
            .map(|(end, limit)| is_stated(end, limit).then_some(end))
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
        Domain { range, gaps: (!gaps.is_empty()).then(|| Arc::new(gaps)), is_open: false }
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

    pub(crate) fn gaps(&self) -> &[IntRange] {
        self.gaps.as_ref().map_or(&[], |gaps| gaps)
    }

    pub(crate) fn of_range(range: IntRange) -> Domain {
        Domain { range, gaps: None, is_open: false }
    }

    /// The number of members, if there are any.
    pub(crate) fn size(&self) -> u64 {
        self.range.size() - self.gaps().iter().map(|gap| gap.size()).sum::<u64>()
    }

    /// Takes out `cut`, which is within its range and not all of it. It tells whether that had a member.
    pub(crate) fn remove(&mut self, mut cut: IntRange) -> bool {
        let gaps = self.gaps();
        let touching =
            gaps.partition_point(|gap| gap.hi < cut.lo - 1)..gaps.partition_point(|gap| gap.lo <= cut.hi + 1);
        cut = gaps[touching.clone()].iter().fold(cut, |cut, gap| cut.hull(*gap));
        if gaps[touching.clone()] == [cut] {
            return false;
        }
        let is_inside = self.range.lo < cut.lo && cut.hi < self.range.hi;
        if is_inside || !touching.is_empty() {
            Arc::make_mut(self.gaps.get_or_insert_default()).splice(touching, is_inside.then_some(cut));
            self.gaps.take_if(|gaps| gaps.is_empty());
        }
        if cut.lo == self.range.lo {
            self.range.lo = cut.hi + 1;
        } else if cut.hi == self.range.hi {
            self.range.hi = cut.lo - 1;
        }
        true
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
