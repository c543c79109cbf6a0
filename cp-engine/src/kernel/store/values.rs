//! Holes. A variable that needs them has a Boolean `x == k` for its values: for all of them in one block if the
//! domain is small, and otherwise only for those that something mentions.

use super::{Cell, Lit, Reason, Store, Var, View};
use crate::arithmetic::IntRange;

/// How a variable relates to the Booleans `x == k`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    /// It has only bounds.
    Plain,
    /// It has a Boolean for every value.
    Dense(Dense),
    /// It has Booleans for some values: the index of its [`Sparse`].
    Sparse(u32),
    /// It is the Boolean that says that this variable has this value.
    Equals(Var, i64),
}

/// A block of Booleans, one for each value from `min` on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dense {
    pub(super) first: Var,
    /// A bit for each value, cleared when a hole is made between the bounds.
    pub(super) bits: Cell,
    pub(super) min: i32,
    pub(super) len: u16,
    /// Whether any constraint reads the Booleans. If not, and learning is off, they need not follow the bounds.
    pub(super) observed: bool,
}

impl Dense {
    #[inline]
    pub(super) fn offset(self, value: i64) -> usize {
        (value - i64::from(self.min)) as usize
    }

    #[inline]
    pub(super) fn equals(self, value: i64) -> Lit {
        Var(self.first.0 + self.offset(value) as u32).key().at_least(1)
    }

    #[inline]
    pub(super) fn max(self) -> i64 {
        i64::from(self.min) + i64::from(self.len) - 1
    }
}

/// The Booleans and the gaps of a wide domain, both sorted.
#[derive(Clone, Debug, Default)]
pub(super) struct Sparse {
    pub booleans: Vec<(i64, Var)>,
    /// Closed ranges of values that are absent at the root.
    gaps: Vec<(i64, i64)>,
}

impl Sparse {
    /// The index of the first Boolean whose value is at least `value`.
    #[inline]
    pub fn seek(&self, value: i64) -> usize {
        let guess = self.booleans.first().map_or(0, |first| value.wrapping_sub(first.0) as usize);
        match self.booleans.get(guess) {
            Some(entry) if entry.0 == value => guess,
            _ => self.booleans.partition_point(|entry| entry.0 < value),
        }
    }

    #[inline]
    fn equals(&self, value: i64) -> Option<Lit> {
        self.booleans.get(self.seek(value)).filter(|entry| entry.0 == value).map(|entry| entry.1.key().at_least(1))
    }

    fn gap_at(&self, value: i64) -> Option<(i64, i64)> {
        self.gaps.get(self.gaps.partition_point(|gap| gap.1 < value)).copied().filter(|gap| gap.0 <= value)
    }
}

impl Store {
    #[inline]
    pub(crate) fn role(&self, var: Var) -> Role {
        self.roles[var.index()]
    }

    /// The variable that `var` is about: itself, unless it is a Boolean `x == k`.
    #[inline]
    pub(crate) fn owner(&self, var: Var) -> Var {
        if let Role::Equals(owner, _) = self.role(var) { owner } else { var }
    }

    /// The Boolean `var == value`, if it exists.
    #[inline]
    pub(crate) fn find_equals(&self, var: Var, value: i64) -> Option<Lit> {
        match self.role(var) {
            Role::Dense(dense) => (dense.offset(value) < dense.len.into()).then(|| dense.equals(value)),
            Role::Sparse(index) => self.sparse[index as usize].equals(value),
            Role::Plain | Role::Equals(..) => None,
        }
    }

    /// The one true literal that says what the fixed `x` is, if there is one.
    #[inline]
    pub fn value_literal(&self, x: View) -> Option<Lit> {
        self.find_equals(x.var(), self.lower(x.var().key())).filter(|equals| self.is_true(*equals))
    }

    /// Each value of `var` in `range` that has a Boolean, with that Boolean.
    pub(crate) fn booleans_within(&self, var: Var, range: IntRange) -> impl Iterator<Item = (i64, Lit)> {
        let (dense, sparse) = match self.role(var) {
            Role::Dense(dense) => (Some(dense), &[][..]),
            Role::Sparse(index) => {
                let sparse = &self.sparse[index as usize];
                (None, &sparse.booleans[sparse.seek(range.lo)..])
            }
            Role::Plain | Role::Equals(..) => (None, &[][..]),
        };
        let block = dense.into_iter().flat_map(move |dense| {
            (range.lo.max(dense.min.into())..=range.hi.min(dense.max())).map(move |value| (value, dense.equals(value)))
        });
        let listed = sparse.iter().take_while(move |entry| entry.0 <= range.hi);
        block.chain(listed.map(|&(value, boolean)| (value, boolean.key().at_least(1))))
    }

    /// Whether `value` is in a gap of `var`'s root domain.
    pub(crate) fn is_in_gap(&self, var: Var, value: i64) -> bool {
        matches!(self.role(var), Role::Sparse(index) if self.sparse[index as usize].gap_at(value).is_some())
    }

    /// The values in `range` and within the root bounds of `var` that are in no gap.
    pub(crate) fn root_values(&self, var: Var, range: IntRange) -> impl Iterator<Item = i64> {
        let past_gap = move |value: i64| match self.role(var) {
            Role::Sparse(index) => self.sparse[index as usize].gap_at(value).map_or(value, |gap| gap.1 + 1),
            _ => value,
        };
        let range = range.meet(self.root_range(var.into()));
        let values = std::iter::successors(Some(past_gap(range.lo)), move |value| Some(past_gap(value + 1)));
        values.take_while(move |value| *value <= range.hi)
    }

    /// Whether `x` can be `value`.
    #[inline]
    pub fn contains(&self, x: View, value: i64) -> bool {
        x.to_var(value).is_some_and(|value| self.var_contains(x.var(), value))
    }

    #[inline]
    pub(crate) fn var_contains(&self, var: Var, value: i64) -> bool {
        if value < self.lower(var.key()) || value > self.upper(var.key()) {
            return false;
        }
        match self.role(var) {
            Role::Dense(dense) => !self.is_false(dense.equals(value)),
            Role::Sparse(index) => {
                let sparse = &self.sparse[index as usize];
                sparse.equals(value).is_none_or(|lit| !self.is_false(lit)) && sparse.gap_at(value).is_none()
            }
            Role::Plain | Role::Equals(..) => true,
        }
    }

    /// The number of values of `x`. Inside a propagator, it may still count values removed in the same run.
    #[inline]
    pub fn size(&self, x: View) -> u64 {
        let (min, max) = (self.lower(x.var().key()), self.upper(x.var().key()));
        match self.role(x.var()) {
            Role::Dense(dense) => {
                let (from, to) = (dense.offset(min), dense.offset(max));
                let word = |index: usize| self.cell(dense.bits.offset(index)) as u64;
                let (above, below) = (u64::MAX << (from % 64), u64::MAX >> (63 - to % 64));
                if from / 64 == to / 64 {
                    return (word(from / 64) & above & below).count_ones().into();
                }
                let inner: u32 = (from / 64 + 1..to / 64).map(|index| word(index).count_ones()).sum();
                (inner + (word(from / 64) & above).count_ones() + (word(to / 64) & below).count_ones()).into()
            }
            Role::Sparse(index) => self.sparse_size(&self.sparse[index as usize], min, max),
            Role::Plain | Role::Equals(..) => max.abs_diff(min) + 1,
        }
    }

    fn sparse_size(&self, sparse: &Sparse, min: i64, max: i64) -> u64 {
        let in_gaps: i64 = sparse.gaps.iter().map(|gap| (gap.1.min(max) - gap.0.max(min) + 1).max(0)).sum();
        let between = sparse.booleans[sparse.seek(min)..].iter().take_while(|entry| entry.0 <= max);
        let holes = between.filter(|entry| self.upper(entry.1.key()) == 0 && sparse.gap_at(entry.0).is_none());
        (max - min + 1 - in_gaps) as u64 - holes.count() as u64
    }

    /// The least value of `x` that is at least `from`.
    #[inline]
    pub fn next_value(&self, x: View, from: i64) -> Option<i64> {
        let (key, sign) = (x.key, x.key.sign());
        let (mut value, last) = (x.at_least(from).bound.max(self.lower(key)), self.upper(key));
        match self.role(key.var()) {
            Role::Dense(dense) => {
                while value <= last && self.is_false(dense.equals(value * sign)) {
                    value += 1;
                }
            }
            Role::Sparse(index) => {
                while value <= last && !self.var_contains(key.var(), value * sign) {
                    let gap = self.sparse[index as usize].gap_at(value * sign);
                    value = gap.map_or(value, |gap| (gap.0 * sign).max(gap.1 * sign)) + 1;
                }
            }
            Role::Plain | Role::Equals(..) => {}
        }
        (value <= last).then(|| x.of_key(value))
    }

    /// The value of `x` nearest `target`. A tie goes to the lower.
    pub fn nearest_value(&self, x: View, target: i64) -> i64 {
        let target = target.clamp(self.min(x), self.max(x));
        let around = [self.next_value(-x, -target).map(|value| -value), self.next_value(x, target)];
        around.into_iter().flatten().min_by_key(|value| value.abs_diff(target)).unwrap_or(target)
    }

    /// The values of `x`, in increasing order.
    #[inline]
    pub fn values(&self, x: View) -> impl Iterator<Item = i64> {
        self.values_within(x, self.range(x))
    }

    /// The values of `x` in `range`, in increasing order.
    #[inline]
    pub fn values_within(&self, x: View, range: IntRange) -> impl Iterator<Item = i64> {
        let values = std::iter::successors(self.next_value(x, range.lo), move |value| self.next_value(x, value + 1));
        values.take_while(move |value| *value <= range.hi)
    }

    /// Gives the plain variable `var` a Boolean for each value, if it has at most `limit` of them. Only at the root.
    pub(crate) fn make_dense(&mut self, var: Var, limit: u16) {
        debug_assert!(self.levels.is_empty());
        let (min, max) = (self.lower(var.key()), self.upper(var.key()));
        // With two values, the bounds say it all.
        let suits = self.role(var) == Role::Plain && (2..limit.into()).contains(&(max - min));
        let (true, Ok(dense_min)) = (suits, i32::try_from(min)) else { return };
        let len = (max - min + 1) as u16;
        let first = Var(self.roles.len() as u32);
        for value in min..=max {
            self.new_equals(var, value);
        }
        let bits = self.new_cells(std::iter::repeat_n(-1, usize::from(len).div_ceil(64)));
        self.roles[var.index()] = Role::Dense(Dense { first, bits, min: dense_min, len, observed: false });
    }

    fn new_equals(&mut self, var: Var, value: i64) -> Var {
        let boolean = self.new_var(0, 1);
        self.roles[boolean.index()] = Role::Equals(var, value);
        boolean
    }

    fn sparse_mut(&mut self, var: Var) -> &mut Sparse {
        if self.role(var) == Role::Plain {
            self.roles[var.index()] = Role::Sparse(self.sparse.len() as u32);
            self.sparse.push(Sparse::default());
        }
        let Role::Sparse(index) = self.role(var) else { unreachable!("a small domain has all its Booleans") };
        &mut self.sparse[index as usize]
    }

    /// The Boolean `var == value`, made if need be. The value is within the bounds and `var` is not fixed, so a new
    /// Boolean is rightly open at this level and all those below.
    #[inline]
    pub(crate) fn equals(&mut self, var: Var, value: i64) -> Lit {
        self.find_equals(var, value).unwrap_or_else(|| self.insert_equals(var, value))
    }

    #[cold]
    fn insert_equals(&mut self, var: Var, value: i64) -> Lit {
        let boolean = self.new_equals(var, value);
        let sparse = self.sparse_mut(var);
        sparse.booleans.insert(sparse.seek(value), (value, boolean));
        boolean.key().at_least(1)
    }

    /// Notes that a constraint reads the Booleans of `var`, and brings them up to date. Only at the root.
    pub(crate) fn observe(&mut self, var: Var) {
        let Role::Dense(dense @ Dense { observed: false, .. }) = self.role(var) else { return };
        self.roles[var.index()] = Role::Dense(Dense { observed: true, ..dense });
        let range = self.range(var.into());
        for value in (dense.min.into()..=dense.max()).filter(|value| !range.contains(*value)) {
            // If this one is true, the event that says so will fail.
            let _ = self.set(!dense.equals(value), Reason::Decision);
        }
    }

    /// Records that the wide variable `var` is never in `from..=to`. The caller makes its bounds skip the gap.
    pub(crate) fn add_gap(&mut self, var: Var, mut from: i64, mut to: i64) {
        let gaps = &mut self.sparse_mut(var).gaps;
        let touching = gaps.partition_point(|gap| gap.1 < from - 1)..gaps.partition_point(|gap| gap.0 <= to + 1);
        for gap in &gaps[touching.clone()] {
            (from, to) = (from.min(gap.0), to.max(gap.1));
        }
        gaps.splice(touching, [(from, to)]);
    }
}
