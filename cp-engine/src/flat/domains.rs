//! The domains of a flat model. They only shrink.

use crate::arithmetic::IntRange;
use crate::kernel::store::{Bounds, Key, Var, View};
use crate::model::Domain;

#[derive(Clone, Debug)]
pub(crate) struct Domains {
    all: Vec<Domain>,
    /// Whether the model has no solution. A domain that would be empty stays as it was.
    pub has_failed: bool,
}

impl Default for Domains {
    fn default() -> Domains {
        Domains { all: vec![Domain::of_range(IntRange::point(0))], has_failed: false }
    }
}

impl Bounds for Domains {
    #[inline]
    fn lower(&self, key: Key) -> i64 {
        let range = self.all[key.var().index()].range;
        if key.is_negative() { -range.hi } else { range.lo }
    }
}

/// The values of the variable under `x` for which `x` is in `range`.
fn preimage(x: View, range: IntRange) -> IntRange {
    let of_key = IntRange::new(x.at_least(range.lo).bound, -x.at_most(range.hi).bound);
    if x.key.is_negative() { -of_key } else { of_key }
}

impl Domains {
    pub fn push(&mut self, range: IntRange) -> Var {
        self.push_domain(Domain::of_range(range))
    }

    pub fn push_domain(&mut self, domain: Domain) -> Var {
        self.all.push(domain);
        Var(self.all.len() as u32 - 1)
    }

    pub fn len(&self) -> usize {
        self.all.len()
    }

    /// All but the zero.
    pub fn variables(&self) -> impl Iterator<Item = Var> + use<> {
        (1..self.all.len() as u32).map(Var)
    }

    pub fn of(&self, var: Var) -> &Domain {
        &self.all[var.index()]
    }

    pub fn has_gaps(&self, var: Var) -> bool {
        !self.of(var).gaps().is_empty()
    }

    pub fn contains(&self, x: View, value: i64) -> bool {
        self.range(x).contains(value) && x.to_var(value).is_some_and(|value| self.of(x.var()).contains(value))
    }

    pub fn size(&self, x: View) -> u64 {
        self.of(x.var()).size()
    }

    /// The values of `x` in `range`, in increasing order.
    pub fn values(&self, x: View, range: IntRange) -> Vec<i64> {
        let wanted = preimage(x, range);
        let parts = self.of(x.var()).parts().map(|part| part.meet(wanted));
        let mut values: Vec<i64> =
            parts.flat_map(|part| part.lo..=part.hi).map(|value| x.of_key(value * x.key.sign())).collect();
        if x.key.is_negative() {
            values.reverse();
        }
        values
    }

    /// The least value of `key` from `least` on, which is within its bounds.
    pub fn next_value(&self, key: Key, least: i64) -> i64 {
        let (gaps, value) = (self.of(key.var()).gaps(), least * key.sign());
        let gap = gaps.get(gaps.partition_point(|gap| gap.hi < value)).filter(|gap| gap.contains(value));
        gap.map_or(least, |gap| (gap.lo * key.sign()).max(gap.hi * key.sign()) + 1)
    }

    /// The least value of `x` from `least` on, if it has one.
    pub fn least_from(&self, x: View, least: i64) -> Option<i64> {
        let bound = x.at_least(least.max(self.min(x))).bound;
        (bound <= self.upper(x.key)).then(|| x.of_key(self.next_value(x.key, bound)))
    }

    /// The value of `x` that is nearest to `target`.
    pub fn nearest(&self, x: View, target: i64) -> i64 {
        let target = target.clamp(self.min(x), self.max(x));
        let above = self.least_from(x, target).unwrap_or(target);
        let below = if above == target { above } else { self.least_from(-x, -target).map_or(above, |it| -it) };
        if above - target < target - below { above } else { below }
    }

    /// Keeps `x` out of `gap`, and tells whether its domain has changed.
    pub fn exclude(&mut self, x: View, gap: IntRange) -> bool {
        let domain = &mut self.all[x.var().index()];
        let gap = preimage(x, gap).meet(domain.range);
        if gap == domain.range {
            self.has_failed = true;
            return false;
        }
        !gap.is_empty() && domain.remove(gap)
    }
}
