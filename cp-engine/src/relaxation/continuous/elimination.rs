//! Gaussian elimination in rationals. Short equations go first, so a triangular system takes linear time.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use num_traits::Zero;

use crate::flat::RationalSum;
use crate::kernel::propagation::Budget;
use crate::rational::{self, Rational};

/// The work of one operation on short fractions.
pub(super) const RATIONAL_WORK: u64 = 64;

/// Values for so many unknowns that make each of `equations` zero. An equation that the others contradict is ignored, and
/// an unknown that they leave free is zero. It is `None` if that takes more work than `most`, or the budget is spent.
pub(super) fn solve(
    mut equations: Vec<RationalSum>,
    unknowns: usize,
    most: u64,
    budget: &mut Budget,
) -> Option<Vec<Rational>> {
    let (mut uses, end) = (vec![Vec::new(); unknowns], budget.work().saturating_add(most));
    for (place, equation) in equations.iter().enumerate() {
        equation.terms.iter().for_each(|term| uses[term.0].push(place));
    }
    let mut waiting: BinaryHeap<_> = equations.iter().map(|it| it.terms.len()).zip(0..).map(Reverse).collect();
    let mut pivots = Vec::new();
    while let Some(Reverse((length, place))) = waiting.pop() {
        // An equation is queued again whenever it changes.
        if length == 0 || length != equations[place].terms.len() {
            continue;
        }
        let mut pivot = std::mem::take(&mut equations[place]);
        let at = (0..length).min_by_key(|at| uses[pivot.terms[*at].0].len()).expect("it has terms");
        let (unknown, coefficient) = pivot.terms.remove(at);
        for other in std::mem::take(&mut uses[unknown]) {
            let equation = &mut equations[other];
            let Ok(at) = equation.terms.binary_search_by_key(&unknown, |term| term.0) else { continue };
            let factor = -equation.terms.remove(at).1 / &coefficient;
            budget.spend((length as u64 + 1) * (RATIONAL_WORK + rational::size(&factor).pow(2) / 256));
            (budget.work() < end && !(budget.is_check_due() && budget.is_spent())).then_some(())?;
            add_multiple(equation, &factor, &pivot, |unknown| uses[unknown].push(other));
            waiting.push(Reverse((equation.terms.len(), other)));
        }
        pivots.push((unknown, coefficient, pivot));
    }
    let mut values = vec![Rational::zero(); unknowns];
    for (unknown, coefficient, rest) in pivots.into_iter().rev() {
        budget.spend(RATIONAL_WORK * (1 + rest.terms.len() as u64));
        values[unknown] = -rest.value(&values) / coefficient;
    }
    Some(values)
}

/// Adds `factor * other` to `sum`, and tells `on_new` of each unknown that this brings in.
fn add_multiple(sum: &mut RationalSum, factor: &Rational, other: &RationalSum, mut on_new: impl FnMut(usize)) {
    if !other.constant.is_zero() {
        sum.constant += factor * &other.constant;
    }
    for (unknown, coefficient) in &other.terms {
        match sum.terms.binary_search_by_key(unknown, |term| term.0) {
            Ok(at) => {
                sum.terms[at].1 += factor * coefficient;
                if sum.terms[at].1.is_zero() {
                    sum.terms.remove(at);
                }
            }
            Err(at) => {
                sum.terms.insert(at, (*unknown, factor * coefficient));
                on_new(*unknown);
            }
        }
    }
}
