//! A linear expression over the store's variables, in numbers wide enough for any valid model.

use std::ops::Neg;

use crate::arithmetic::{IntRange, MAX_VALUE, Relation, gcd};
use crate::kernel::store::{Bounds, Key, Lit, Var, View};

/// `sum(coefficient * var) + constant`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct LinearSum {
    pub terms: Vec<(i128, Var)>,
    pub constant: i128,
}

/// A statement about one variable.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Fact {
    Bound(Lit),
    Value { var: Var, value: i64, is_equal: bool },
}

impl LinearSum {
    /// `a - b`.
    pub fn difference(a: View, b: View) -> LinearSum {
        LinearSum::from(a).with(-1, b)
    }

    pub fn add_view(&mut self, coefficient: i128, x: View) {
        if x.var() != Var::ZERO {
            self.terms.push((coefficient * i128::from(x.scale) * i128::from(x.key.sign()), x.var()));
        }
        self.constant += coefficient * i128::from(x.offset);
    }

    pub fn add_sum(&mut self, coefficient: i128, other: &LinearSum) {
        self.terms.extend(other.terms.iter().map(|&(a, var)| (coefficient * a, var)));
        self.constant += coefficient * other.constant;
    }

    pub fn with(mut self, coefficient: i128, x: View) -> LinearSum {
        self.add_view(coefficient, x);
        self
    }

    pub fn plus(mut self, constant: i128) -> LinearSum {
        self.constant += constant;
        self
    }

    /// Merges repeated variables, and moves fixed ones into the constant.
    pub fn simplify(&mut self, store: &(impl Bounds + ?Sized)) {
        // Most sums have been simplified before.
        let is_open = |&(a, var): &(i128, Var)| a != 0 && store.value(var.into()).is_none();
        if self.terms.is_sorted_by(|a, b| a.1 < b.1) && self.terms.iter().all(is_open) {
            return;
        }
        self.terms.sort_unstable_by_key(|term| term.1);
        self.terms.dedup_by(|later, earlier| {
            let same = later.1 == earlier.1;
            earlier.0 += if same { later.0 } else { 0 };
            same
        });
        self.terms.retain(|&(a, var)| {
            let value = store.value(var.into());
            self.constant += a * i128::from(value.unwrap_or(0));
            a != 0 && value.is_none()
        });
    }

    /// Divides by the coefficients' common divisor, rounding the constant up, which keeps the meaning of `<= 0`.
    /// Tells whether the constant was a multiple too.
    pub fn reduce(&mut self) -> bool {
        let divisor = self.terms.iter().fold(0, |divisor, term| gcd(term.0, divisor));
        if divisor <= 1 {
            return true;
        }
        self.terms.iter_mut().for_each(|term| term.0 /= divisor);
        let exact = self.constant % divisor == 0;
        self.constant = -(-self.constant).div_euclid(divisor);
        exact
    }

    /// The sum that is at most 0 just when `self relation 0`, for an inequality.
    pub fn at_most_zero(self, relation: Relation) -> LinearSum {
        let mut sum = if matches!(relation, Relation::Gt | Relation::Ge) { -self } else { self };
        sum.constant += i128::from(matches!(relation, Relation::Gt | Relation::Lt));
        sum.reduce();
        sum
    }

    /// What `self relation 0` says, if the simplified sum has one variable or its bounds decide.
    pub fn as_fact(&self, relation: Relation, store: &(impl Bounds + ?Sized)) -> Option<Fact> {
        let (lo, hi) = self.bounds(store);
        let is_equality = matches!(relation, Relation::Eq | Relation::Ne);
        if relation.holds(lo, 0) == relation.holds(hi, 0) && (!is_equality || lo == hi || lo > 0 || hi < 0) {
            return Some(Fact::Bound(relation.holds(lo, 0).into()));
        }
        let ([(a, var)], is_equal) = (<[_; 1]>::try_from(&self.terms[..]).ok()?, relation == Relation::Eq);
        if !is_equality {
            let sum = self.clone().at_most_zero(relation);
            return sum.positive_terms().next().map(|(_, key)| Fact::Bound(key.at_most(-sum.constant as i64)));
        }
        let value = (self.constant % a == 0).then(|| (-self.constant / a) as i64);
        Some(value.map_or(Fact::Bound((!is_equal).into()), |value| Fact::Value { var, value, is_equal }))
    }

    /// That of `var`, in a sum that has been simplified.
    pub fn coefficient(&self, var: Var) -> i128 {
        self.terms.binary_search_by_key(&var, |term| term.1).map_or(0, |at| self.terms[at].0)
    }

    /// The terms, with each sign moved into the key.
    pub fn positive_terms(&self) -> impl Iterator<Item = (i128, Key)> + Clone {
        self.terms.iter().map(|&(a, var)| if a > 0 { (a, var.key()) } else { (-a, var.key().negated()) })
    }

    /// The least and greatest values.
    pub fn bounds(&self, store: &(impl Bounds + ?Sized)) -> (i128, i128) {
        self.positive_terms().fold((self.constant, self.constant), |(lo, hi), (a, key)| {
            (lo + a * i128::from(store.lower(key)), hi + a * i128::from(store.upper(key)))
        })
    }

    /// The bounds, if a variable could have them.
    pub fn range(&self, store: &(impl Bounds + ?Sized)) -> Option<IntRange> {
        let (lo, hi) = self.bounds(store);
        Some(IntRange::new(lo.try_into().ok()?, hi.try_into().ok()?)).filter(|range| range.fits())
    }

    /// Whether every partial sum, and the difference of any two, fits in an `i64`.
    pub fn is_narrow(&self, store: &(impl Bounds + ?Sized)) -> bool {
        let magnitude = |&(a, var): &(i128, Var)| a.abs() * i128::from(store.range(var.into()).abs().hi);
        self.terms.iter().map(magnitude).sum::<i128>() + self.constant.abs() < (1 << 62) - 1
    }

    /// The same as a view, if it is one. It has been simplified.
    pub fn as_view(&self, store: &(impl Bounds + ?Sized)) -> Option<View> {
        self.range(store)?;
        let offset = i64::try_from(self.constant).ok().filter(|offset| offset.abs() <= MAX_VALUE)?;
        match (self.positive_terms().next(), self.terms.len()) {
            (None, _) => Some(View::constant(offset)),
            (Some((a, key)), 1) => {
                // Root bounds lag behind while a model is posted, and they are read through the view too.
                let widest = a * i128::from(store.root_lower(key).abs().max(store.root_lower(key.negated()).abs()));
                Some(View { key, scale: a.try_into().ok().filter(|_| widest <= (2 * MAX_VALUE).into())?, offset })
            }
            _ => None,
        }
    }
}

impl From<View> for LinearSum {
    fn from(x: View) -> LinearSum {
        LinearSum::default().with(1, x)
    }
}

impl Neg for LinearSum {
    type Output = LinearSum;

    fn neg(mut self) -> LinearSum {
        self.terms.iter_mut().for_each(|term| term.0 = -term.0);
        self.constant = -self.constant;
        self
    }
}
