//! Linear forms with rational coefficients.

use std::collections::{BTreeMap, HashMap};
use std::ops::{Add, Neg};

use num_traits::{One, Zero};

use super::{Named, Scaler};
use crate::model::{Handle, IntExpr};
use crate::rational::{self, Rational};

/// Scaling is given up for a number that takes more bits than this. Any float takes about half as many at most.
pub(super) const MAX_SIZE: u64 = 2400;

#[derive(Clone, Copy, Debug)]
pub(super) enum Leaf {
    Integer(Handle),
    /// The named real at this place, which is itself a linear form.
    Name(usize),
}

#[derive(Clone, Debug, Default)]
pub(super) struct Linear {
    /// A term stays even with a coefficient of zero, because it may be undefined.
    pub terms: Vec<(Rational, Leaf)>,
    pub constant: Rational,
}

impl Linear {
    pub fn of_constant(constant: Rational) -> Linear {
        Linear { terms: Vec::new(), constant }
    }

    pub fn of_leaf(leaf: Leaf) -> Linear {
        Linear { terms: vec![(Rational::one(), leaf)], constant: Rational::zero() }
    }

    pub fn as_constant(&self) -> Option<&Rational> {
        self.terms.is_empty().then_some(&self.constant)
    }

    pub fn times(mut self, factor: &Rational) -> Linear {
        for number in self.terms.iter_mut().map(|term| &mut term.0).chain([&mut self.constant]) {
            // Most are one of these, and a product of rationals is slow.
            if number.is_one() {
                number.clone_from(factor);
            } else if !number.is_zero() {
                *number *= factor;
            }
        }
        self
    }

    /// The same where `other` is defined, and undefined elsewhere.
    pub fn needing(mut self, other: &Linear) -> Linear {
        self.terms.extend(other.terms.iter().map(|term| (Rational::zero(), term.1)));
        self
    }

    pub fn is_small(&self) -> bool {
        self.terms.iter().map(|term| &term.0).chain([&self.constant]).all(|number| rational::size(number) <= MAX_SIZE)
    }
}

impl Add for Linear {
    type Output = Linear;

    fn add(mut self, mut other: Linear) -> Linear {
        self.terms.append(&mut other.terms);
        if !other.constant.is_zero() {
            self.constant += other.constant;
        }
        self
    }
}

impl Neg for Linear {
    type Output = Linear;

    fn neg(self) -> Linear {
        Linear { terms: self.terms.into_iter().map(|(a, leaf)| (-a, leaf)).collect(), constant: -self.constant }
    }
}

impl Scaler<'_> {
    pub(super) fn integer(&mut self, expr: IntExpr) -> Linear {
        match expr.as_constant() {
            Some(value) => Linear::of_constant(rational::integer(value)),
            None => Linear::of_leaf(Leaf::Integer(self.model.define(expr).0)),
        }
    }

    fn named(&self, index: usize) -> &Named {
        self.model.scaled.names[&index].as_ref().expect("a leaf names what has been scaled")
    }

    /// `linear`, with each name that fits in one integer replaced by that.
    pub(super) fn with_words(&self, linear: &Linear) -> Linear {
        linear.terms.iter().fold(Linear::of_constant(linear.constant.clone()), |mut total, (a, leaf)| {
            if let Leaf::Name(index) = leaf
                && let Some(word) = &self.named(*index).word
            {
                return total + word.clone().times(a);
            }
            total.terms.push((a.clone(), *leaf));
            total
        })
    }

    /// `linear` with no names, and each integer once. The latest name goes first, so that each is written out once.
    pub(super) fn written_out(&self, linear: &Linear) -> Option<Linear> {
        let (mut total, mut places) = (Linear::default(), HashMap::new());
        let (mut part, mut waiting) = (linear.clone(), BTreeMap::<usize, Rational>::new());
        loop {
            part.is_small().then_some(())?;
            total.constant += part.constant;
            for (a, leaf) in part.terms {
                match leaf {
                    Leaf::Name(index) => *waiting.entry(index).or_default() += a,
                    Leaf::Integer(handle) => match *places.entry(handle).or_insert(total.terms.len()) {
                        place if place == total.terms.len() => total.terms.push((a, leaf)),
                        place => total.terms[place].0 += a,
                    },
                }
            }
            let Some((index, factor)) = waiting.pop_last() else { return Some(total) };
            part = self.named(index).value.numerator.clone().times(&factor);
        }
    }
}
