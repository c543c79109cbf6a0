//! Violations of an amount: how far a count or a sum is from it. An update of a counted argument takes constant time.

use rand::RngExt;
use rand::rngs::SmallRng;

use crate::constraints::amount::Ends;
use crate::constraints::difference::Occurrences;
use crate::violation::{Violation, Wish, from_anywhere};

/// The sum of a term for each of the first `length` arguments.
pub(in crate::constraints) struct Total<T, W> {
    length: usize,
    amount: Ends,
    /// Gives the term of a place that has a value. It may read the later arguments.
    term: T,
    /// Gives a value for which a term is not 0.
    wanted: W,
    total: i128,
}

impl<T, W> Total<T, W>
where
    T: Fn(&[i64], usize, i64) -> i128 + Send + 'static,
    W: Fn(&[i64], &mut SmallRng) -> Option<i64> + Send + 'static,
{
    pub fn boxed(values: &[i64], length: usize, amount: Ends, term: T, wanted: W) -> Box<dyn Violation> {
        let total = (0..length).map(|place| term(values, place, values[place])).sum();
        Box::new(Total { length, amount, term, wanted, total })
    }
}

impl<T, W> Violation for Total<T, W>
where
    T: Fn(&[i64], usize, i64) -> i128 + Send,
    W: Fn(&[i64], &mut SmallRng) -> Option<i64> + Send,
{
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        let term = |place: usize| (self.term)(values, place, values[place]);
        if place < self.length {
            self.total += term(place) - (self.term)(values, place, old);
        } else if !self.amount.places().any(|end| end == place) {
            self.total = (0..self.length).map(term).sum();
        }
    }

    fn degree(&mut self, values: &[i64]) -> i128 {
        self.amount.distance(values, self.total)
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let (end, is_over) = self.amount.broken_end(values, self.total)?;
        if rng.random_ratio(1, 4) {
            return Some((end, Wish::Exactly(self.total.try_into().ok()?)));
        }
        let term = |place: usize| (self.term)(values, place, values[place]);
        let place = from_anywhere(self.length, rng).find(|place| (term(*place) > 0) == is_over)?;
        Some((place, if term(place) == 0 { Wish::Exactly((self.wanted)(values, rng)?) } else { Wish::Other }))
    }
}

/// The number of distinct values among the first `length` arguments.
pub(super) struct DistinctCount {
    length: usize,
    amount: Ends,
    occurrences: Occurrences,
}

impl DistinctCount {
    pub fn boxed(values: &[i64], length: usize, amount: Ends) -> Box<dyn Violation> {
        Box::new(DistinctCount { length, amount, occurrences: Occurrences::of(values[..length].iter().copied()) })
    }
}

impl Violation for DistinctCount {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        if place < self.length {
            self.occurrences.remove(old);
            self.occurrences.add(values[place]);
        }
    }

    fn degree(&mut self, values: &[i64]) -> i128 {
        self.amount.distance(values, self.occurrences.distinct() as i128)
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let distinct = self.occurrences.distinct();
        let (end, is_over) = self.amount.broken_end(values, distinct as i128)?;
        if self.length == 0 || rng.random_ratio(1, 4) {
            return Some((end, Wish::Exactly(distinct as i64)));
        }
        let (places, count) = (from_anywhere(self.length, rng), |place: &usize| self.occurrences.count(values[*place]));
        match is_over {
            true => Some((places.min_by_key(count)?, Wish::Exactly(values[rng.random_range(0..self.length)]))),
            false => Some((places.max_by_key(count)?, Wish::Other)),
        }
    }
}

/// The occurrences of several values among the first `length` arguments.
pub(super) struct Counts {
    length: usize,
    /// Sorted, each with its count and its amounts.
    values: Vec<(i64, i128, Vec<Ends>)>,
    /// By argument after the counted ones: the value whose amount it is in.
    owners: Vec<usize>,
    /// By value.
    distances: Vec<i128>,
    total: i128,
    is_closed: bool,
}

impl Counts {
    pub fn boxed(
        arguments: &[i64],
        length: usize,
        values: &[i64],
        amounts: &[(usize, Ends)],
        is_closed: bool,
    ) -> Box<dyn Violation> {
        let (owners, distances) = (vec![0; arguments.len() - length], vec![0; values.len()]);
        let values = values.iter().map(|value| (*value, 0, Vec::new())).collect();
        let mut counts = Counts { length, values, owners, distances, total: 0, is_closed };
        for &(at, amount) in amounts {
            amount.places().for_each(|place| counts.owners[place - length] = at);
            counts.values[at].2.push(amount);
            counts.measure(arguments, at);
        }
        arguments[..length].iter().for_each(|value| counts.add(arguments, *value, 1));
        Box::new(counts)
    }

    fn find(&self, value: i64) -> Option<usize> {
        self.values.binary_search_by_key(&value, |it| it.0).ok()
    }

    fn add(&mut self, arguments: &[i64], value: i64, change: i128) {
        let Some(at) = self.find(value) else { return self.total += change * i128::from(self.is_closed) };
        self.values[at].1 += change;
        self.measure(arguments, at);
    }

    fn measure(&mut self, arguments: &[i64], at: usize) {
        let (_, count, amounts) = &self.values[at];
        let distance = amounts.iter().map(|amount| amount.distance(arguments, *count)).sum();
        self.total += distance - std::mem::replace(&mut self.distances[at], distance);
    }
}

impl Violation for Counts {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        if place >= self.length {
            return self.measure(values, self.owners[place - self.length]);
        }
        self.add(values, old, -1);
        self.add(values, values[place], 1);
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        self.total
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let mut places = from_anywhere(self.length, rng);
        let Some(at) = from_anywhere(self.values.len(), rng).find(|at| self.distances[*at] > 0) else {
            return Some((places.find(|place| self.find(values[*place]).is_none())?, Wish::Other));
        };
        let (value, count, amounts) = &self.values[at];
        let (end, is_over) = amounts.iter().find_map(|amount| amount.broken_end(values, *count))?;
        if rng.random_ratio(1, 4) {
            return Some((end, Wish::Exactly(*count as i64)));
        }
        let place = places.find(|place| (values[*place] == *value) == is_over)?;
        Some((place, if is_over { Wish::Other } else { Wish::Exactly(*value) }))
    }

    fn effort(&self) -> usize {
        16
    }
}
