//! A violation that is a sum of terms, each of which reads a few arguments.

use rand::RngExt;
use rand::rngs::SmallRng;

use super::{Violation, Wish, from_anywhere};

pub(crate) struct Termwise<F> {
    measure: F,
    /// By term: the places that it reads, and its degree.
    terms: Vec<(Vec<usize>, i128)>,
    /// By place.
    readers: Vec<Vec<usize>>,
    total: i128,
}

impl<F: Fn(&[i64], usize) -> i128 + Send + 'static> Termwise<F> {
    /// `measure` gives the degree of the term with a number, from the places that `reads` lists for it.
    pub fn boxed(
        values: &[i64],
        reads: impl Iterator<Item: IntoIterator<Item = usize>>,
        measure: F,
    ) -> Box<dyn Violation> {
        let terms: Vec<(Vec<usize>, i128)> =
            reads.enumerate().map(|(term, places)| (Vec::from_iter(places), measure(values, term))).collect();
        let mut readers = vec![Vec::new(); values.len()];
        for (term, (places, _)) in terms.iter().enumerate() {
            places.iter().for_each(|place| readers[*place].push(term));
        }
        Box::new(Termwise { total: terms.iter().map(|term| term.1).sum(), measure, terms, readers })
    }
}

impl<F: Fn(&[i64], usize) -> i128 + Send> Violation for Termwise<F> {
    fn update(&mut self, values: &[i64], place: usize, _: i64) {
        for &term in &self.readers[place] {
            let degree = (self.measure)(values, term);
            self.total += degree - std::mem::replace(&mut self.terms[term].1, degree);
        }
    }

    fn degree(&mut self, _: &[i64]) -> i128 {
        self.total
    }

    fn suggest(&mut self, _: &[i64], rng: &mut SmallRng) -> Option<(usize, Wish)> {
        let (places, _) = from_anywhere(self.terms.len(), rng).map(|term| &self.terms[term]).find(|term| term.1 > 0)?;
        Some((*places.get(rng.random_range(0..places.len().max(1)))?, Wish::Other))
    }

    fn effort(&self) -> usize {
        let width = self.terms.last().map_or(0, |term| term.0.len());
        8 + width * width * self.terms.len() / self.readers.len().max(1)
    }
}
