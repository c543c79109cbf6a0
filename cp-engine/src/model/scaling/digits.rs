//! Turns linear forms with rational coefficients into integer expressions.
//!
//! A form that is too large for a variable is cut into digits, by cutting each coefficient at the same bits. The leading
//! digit is then the form with its coefficients rounded, and does nearly all the pruning. The others settle near ties.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::Scaler;
use super::linear::{Leaf, Linear, MAX_SIZE};
use crate::arithmetic::Relation;
use crate::model::{BoolExpr, Handle, IntExpr, IntVar, IntoIntExpr, Validation, linear};
use crate::rational::{self, Rational};

/// A variable has this many bits.
pub(super) const WORD_BITS: u64 = 60;
/// A digit leaves room for what rounding and a carry add to it.
const DIGIT_BITS: u64 = 57;
/// If the leaves of a form add up to more bits than this, those that have over half a word are split.
const LEAF_BITS: u64 = 44;

/// One digit of each of several forms.
pub(super) struct Digit {
    pub weight: Rational,
    pub of_each: Vec<IntExpr>,
}

/// A form with integer coefficients.
struct Row {
    terms: Vec<(BigInt, Handle)>,
    constant: BigInt,
}

impl Row {
    /// The row with `part` of each number, if those fit.
    fn expr(&self, part: impl Fn(&BigInt) -> BigInt) -> Option<IntExpr> {
        let terms = self.terms.iter().map(|(a, handle)| Some((part(a).to_i64()?, IntVar(*handle))));
        Some(linear(terms.collect::<Option<Vec<_>>>()?) + part(&self.constant).to_i64()?)
    }
}

/// The greatest number of which each of `numbers` is a multiple.
fn unit<'a>(numbers: impl Iterator<Item = &'a Rational>) -> Option<Rational> {
    let (mut numerator, mut denominator) = (BigInt::zero(), BigInt::one());
    for number in numbers.filter(|number| !number.is_zero()) {
        if !numerator.is_one() {
            numerator = numerator.gcd(number.numer());
        }
        if !denominator.is_multiple_of(number.denom()) {
            denominator = Some(denominator.lcm(number.denom())).filter(|lcm| lcm.bits() <= MAX_SIZE)?;
        }
    }
    Some(Rational::new(numerator.max(BigInt::one()), denominator))
}

/// The common unit of `forms`, and each in that unit. It is `None` if one has a name in it.
fn rows(forms: &[Linear]) -> Option<(Rational, Vec<Row>)> {
    let unit = unit(forms.iter().flat_map(|form| form.terms.iter().map(|term| &term.0).chain([&form.constant])))?;
    let scaled = |number: &Rational| number.numer() / unit.numer() * (unit.denom() / number.denom());
    let term = |(a, leaf): &(Rational, Leaf)| if let Leaf::Integer(x) = leaf { Some((scaled(a), *x)) } else { None };
    let row = |form: &Linear| {
        Some(Row { terms: form.terms.iter().map(term).collect::<Option<_>>()?, constant: scaled(&form.constant) })
    };
    let rows = forms.iter().map(row).collect::<Option<_>>()?;
    Some((unit, rows))
}

pub(super) fn power_of_two(exponent: u64) -> Rational {
    rational::integer(BigInt::one() << exponent)
}

impl Scaler<'_> {
    /// At least the magnitude of `x`, and at least 1.
    fn magnitude(&self, x: Handle) -> Option<u64> {
        Some(Validation::new(self.model).handle(x).ok()?.range().ok()?.abs().hi.max(1) as u64)
    }

    pub(super) fn bits(&self, x: Handle) -> Option<u64> {
        Some(self.magnitude(x)?.ilog2() as u64 + 1)
    }

    /// `x` as a high and a low half.
    pub(super) fn halves(&mut self, x: Handle) -> Option<[(Rational, Handle); 2]> {
        let shift = self.bits(x)? / 2;
        let [high, low] = [IntVar::div_euclid, IntVar::rem_euclid].map(|part| part(IntVar(x), 1_i64 << shift));
        Some([(power_of_two(shift), self.model.define(high).0), (Rational::one(), self.model.define(low).0)])
    }

    /// Each of `forms` as one integer, if they all fit as they stand.
    pub(super) fn words(&self, forms: &[Linear]) -> Option<Digit> {
        let (weight, rows) = rows(forms)?;
        let fitting =
            |row: &Row| row.expr(BigInt::clone).filter(|expr| Validation::new(self.model).operand(expr).is_ok());
        Some(Digit { weight, of_each: rows.iter().map(fitting).collect::<Option<_>>()? })
    }

    /// Each of `forms` as a weighted sum of integers that fit, the heaviest first.
    pub(super) fn digits(&mut self, forms: &[Linear]) -> Option<Vec<Digit>> {
        if let Some(words) = self.words(&forms.iter().map(|form| self.with_words(form)).collect::<Vec<_>>()) {
            return Some(vec![words]);
        }
        let forms = forms.iter().map(|form| self.written_out(form)).collect::<Option<Vec<_>>>()?;
        if let Some(words) = self.words(&forms) {
            return Some(vec![words]);
        }
        let forms = forms.into_iter().map(|form| self.with_small_leaves(form)).collect::<Option<Vec<_>>>()?;
        let (unit, rows) = rows(&forms)?;
        let (mut leaf_bits, mut total_bits) = (0, 0);
        for Row { terms, constant } in &rows {
            let (mut leaves, mut total) = (BigInt::one(), constant.abs());
            for (a, x) in terms {
                let magnitude = self.magnitude(*x)?;
                (leaves, total) = (leaves + magnitude, total + a.abs() * magnitude);
            }
            (leaf_bits, total_bits) = (leaf_bits.max(leaves.bits()), total_bits.max(total.bits()));
        }
        let width = DIGIT_BITS.checked_sub(leaf_bits).filter(|width| *width > 0 && total_bits <= MAX_SIZE)?;
        let (mut digits, mut end, mut start) = (Vec::new(), None, total_bits.saturating_sub(DIGIT_BITS));
        while end != Some(0) {
            // A shift rounds down, so only the leading digit of a coefficient can be negative.
            let part = |a: &BigInt| end.map_or_else(|| a.clone(), |end: u64| a - (a >> end << end)) >> start;
            let of_each = rows.iter().map(|row| row.expr(part)).collect::<Option<_>>()?;
            digits.push(Digit { weight: &unit * power_of_two(start), of_each });
            (end, start) = (Some(start), start.saturating_sub(width));
        }
        Some(digits)
    }

    /// A form that has been written out, with leaves that leave room for coefficients.
    fn with_small_leaves(&mut self, form: Linear) -> Option<Linear> {
        let integers =
            || form.terms.iter().filter_map(|(a, leaf)| if let Leaf::Integer(x) = leaf { Some((a, *x)) } else { None });
        let total: u128 = integers().map(|(_, x)| self.magnitude(x).map(u128::from)).sum::<Option<_>>()?;
        let mut small = Linear::of_constant(form.constant.clone());
        for (a, x) in integers() {
            if total >> LEAF_BITS == 0 || self.bits(x)? <= WORD_BITS / 2 {
                small.terms.push((a.clone(), Leaf::Integer(x)));
            } else {
                small.terms.extend(self.halves(x)?.map(|(weight, half)| (a * weight, Leaf::Integer(half))));
            }
        }
        Some(small)
    }

    /// The digits of `form` with their carries passed on, so that comparing them in order compares the form.
    pub(super) fn carried(&mut self, form: &Linear) -> Option<Vec<(Rational, IntExpr)>> {
        let digits = self.digits(std::slice::from_ref(form))?.into_iter();
        let mut digits: Vec<_> = digits.map(|mut digit| (digit.weight, digit.of_each.remove(0))).collect();
        for lower in (1..digits.len()).rev() {
            let base = (&digits[lower - 1].0 / &digits[lower].0).to_integer().to_i64()?;
            let total = self.model.define(std::mem::take(&mut digits[lower].1));
            digits[lower].1 = total.rem_euclid(base);
            digits[lower - 1].1 = std::mem::take(&mut digits[lower - 1].1) + total.div_euclid(base);
        }
        Some(digits)
    }

    /// `form relation 0`.
    pub(super) fn compare(&mut self, form: &Linear, relation: Relation) -> Option<BoolExpr> {
        let mut form = self.with_words(form);
        if form.terms.iter().any(|term| matches!(term.1, Leaf::Name(_))) {
            form = self.written_out(&form)?;
        }
        let (form, relation) = integral(form, relation)?;
        // A comparison needs no variable, so it can be far larger than one.
        let whole = rows(std::slice::from_ref(&form))?.1[0].expr(BigInt::clone);
        let whole = whole.map(|whole| whole.compare(relation, 0.into_int_expr()));
        if let Some(whole) = whole.filter(|whole| Validation::new(self.model).boolean(whole).is_ok()) {
            return Some(whole);
        }
        let mut at_least = |form: Linear, least: i64| {
            Some(self.carried(&(form + Linear::of_constant(rational::integer(-least))))?.remove(0).1.ge(0))
        };
        match relation {
            Relation::Ge => at_least(form, 0),
            Relation::Gt => at_least(form, 1),
            Relation::Le => at_least(-form, 0),
            Relation::Lt => at_least(-form, 1),
            Relation::Eq => Some(at_least(form.clone(), 0)? & at_least(-form, 0)?),
            Relation::Ne => Some(at_least(form.clone(), 1)? | at_least(-form, 1)?),
        }
    }
}

/// `form relation 0` on integers. The constant is rounded, so that its decimals do not add to those of the terms.
fn integral(form: Linear, relation: Relation) -> Option<(Linear, Relation)> {
    let unit = unit(form.terms.iter().map(|term| &term.0))?;
    let form = form.times(&unit.recip());
    let (constant, relation) = match relation {
        _ if form.constant.is_integer() => return Some((form, relation)),
        Relation::Le | Relation::Lt => (form.constant.ceil(), Relation::Le),
        Relation::Ge | Relation::Gt => (form.constant.floor(), Relation::Ge),
        Relation::Eq | Relation::Ne => return Some((Linear::of_constant(Rational::one()).needing(&form), relation)),
    };
    Some((Linear { constant, ..form }, relation))
}
