//! The violation of `inverse`: the places that are not in a pair that point at each other. An update takes constant time.

use rand::rngs::SmallRng;

use crate::violation::{Violation, Wish, from_anywhere};

/// The arguments are two lists of one length.
pub(super) struct Unpaired(i128);

/// The place in the other list that `value` at `place` points at, and the value that points back.
fn partner(values: &[i64], place: usize, value: i64) -> Option<(usize, i64)> {
    let length = values.len() / 2;
    let index = usize::try_from(value).ok().filter(|index| *index < length)?;
    Some((if place < length { length + index } else { index }, (place % length) as i64))
}

fn is_paired(values: &[i64], place: usize, value: i64) -> bool {
    partner(values, place, value).is_some_and(|(other, back)| values[other] == back)
}

impl Unpaired {
    pub fn boxed(values: &[i64]) -> Box<dyn Violation> {
        Box::new(Unpaired((0..values.len() / 2).filter(|at| !is_paired(values, *at, values[*at])).count() as i128))
    }
}

impl Violation for Unpaired {
    fn update(&mut self, values: &[i64], place: usize, old: i64) {
        self.0 += i128::from(is_paired(values, place, old)) - i128::from(is_paired(values, place, values[place]));
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        self.0
    }

    fn suggest(&mut self, values: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let place = from_anywhere(values.len(), rng).find(|place| !is_paired(values, *place, values[*place]))?;
        let free =
            partner(values, place, values[place]).filter(|(other, _)| !is_paired(values, *other, values[*other]));
        Some(free.map_or((place, Wish::Other), |(other, back)| (other, Wish::Exactly(back))))
    }
}
