//! A violation that adds up how much each pair of boxes overlaps. An update takes linear time.

use rand::RngExt;
use rand::rngs::SmallRng;

use super::{Violation, Wish, from_anywhere};

/// Each box has `WIDTH` arguments, in a row.
pub(crate) struct Pairwise<const WIDTH: usize, F> {
    /// Gives, for two boxes with their numbers, how far the first must go back along each axis to be before the second.
    /// The argument with the number of an axis is the position on it.
    excess: F,
    /// The arguments of a box that must not be negative.
    sizes: &'static [usize],
    /// By box: the violation that it has a part in.
    parts: Vec<i128>,
    total: i128,
}

/// A box, and its number.
type Numbered<'a> = (usize, &'a [i64]);

impl<const WIDTH: usize, const AXES: usize, F> Pairwise<WIDTH, F>
where
    F: Fn(Numbered, Numbered) -> [i64; AXES] + Send + 'static,
{
    pub fn boxed(values: &[i64], sizes: &'static [usize], excess: F) -> Box<dyn Violation> {
        let mut it = Self { excess, sizes, parts: vec![0; values.len() / WIDTH], total: 0 };
        for (at, own) in values.chunks(WIDTH).enumerate() {
            it.count((at, own), &values[..at * WIDTH], 1);
        }
        Box::new(it)
    }

    /// The least shift that parts two boxes.
    fn overlap(&self, a: Numbered, b: Numbered) -> i64 {
        (self.excess)(a, b).into_iter().chain((self.excess)(b, a)).min().map_or(0, |least| least.max(0))
    }

    /// Adds `sign` times the violation that `own` causes among `others`.
    fn count(&mut self, own: Numbered, others: &[i64], sign: i128) {
        let mut sum: i128 = self.sizes.iter().map(|size| i128::from(own.1[*size] < 0)).sum();
        for other in others.chunks_exact(WIDTH).enumerate().filter(|other| other.0 != own.0) {
            let overlap = i128::from(self.overlap(own, other));
            self.parts[other.0] += sign * overlap;
            sum += overlap;
        }
        self.parts[own.0] += sign * sum;
        self.total += sign * sum;
    }
}

impl<const WIDTH: usize, const AXES: usize, F> Violation for Pairwise<WIDTH, F>
where
    F: Fn(Numbered, Numbered) -> [i64; AXES] + Send + 'static,
{
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        let at = place / WIDTH;
        let now = &values[at * WIDTH..][..WIDTH];
        let before: [i64; WIDTH] = std::array::from_fn(|part| if part == place % WIDTH { old } else { now[part] });
        self.count((at, &before), values, -1);
        self.count((at, now), values, 1);
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        self.total
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let numbered = |at: usize| (at, &values[at * WIDTH..][..WIDTH]);
        let own = numbered(from_anywhere(self.parts.len(), rng).find(|at| self.parts[*at] > 0)?);
        // A place next to a box that it does not overlap may be free too.
        let is_near: bool = rng.random();
        let mut others = from_anywhere(self.parts.len(), rng).filter(|at| *at != own.0).map(numbered);
        let other = others.find(|other| !is_near || self.overlap(own, *other) > 0);
        let (part, first) = (rng.random_range(0..WIDTH + 2 * AXES), own.0 * WIDTH);
        let Some(other) = other.filter(|_| part >= WIDTH) else { return Some((first + part % WIDTH, Wish::Other)) };
        let axis = part % AXES;
        let shift = if rng.random() { (self.excess)(other, own)[axis] } else { -(self.excess)(own, other)[axis] };
        Some((first + axis, Wish::Exactly(own.1[axis].saturating_add(shift))))
    }

    fn effort(&self) -> usize {
        8 + 2 * AXES * self.parts.len()
    }
}
