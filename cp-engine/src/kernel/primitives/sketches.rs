//! Each operation of arithmetic as disjunctions of linear inequalities, by which the engine ends a creep through it.

use crate::arithmetic::{IntRange, MAX_VALUE, Operation, Relation};
use crate::kernel::propagation::{Case, Sketch};
use crate::kernel::store::View;

const ZERO: View = View::constant(0);

/// An operand, and about what its range is now. That only chooses which facts are stated, and all of them are true.
pub(super) type Operand = (View, IntRange);

/// `a relation b`.
pub(super) fn relate(a: View, relation: Relation, b: View, to: &mut Sketch) {
    match relation {
        Relation::Eq => to.zero([(1, a), (-1, b)], &[]),
        Relation::Ne => to.one_of([Case::less(a, b), Case::less(b, a)]),
        Relation::Le => to.one_of([Case::at_most(a, b)]),
        Relation::Lt => to.one_of([Case::less(a, b)]),
        Relation::Ge => to.one_of([Case::at_most(b, a)]),
        Relation::Gt => to.one_of([Case::less(b, a)]),
    }
}

/// A view for the result of `operation`, which is defined. A unary one has its operand twice.
pub(super) fn apply(operation: Operation, left @ (a, _): Operand, right @ (b, _): Operand, to: &mut Sketch) -> View {
    let z = to.helper();
    match operation {
        Operation::Negation => return -a,
        Operation::Sum => to.zero([(1, a), (1, b), (-1, z)], &[]),
        Operation::Difference => to.zero([(1, a), (-1, b), (-1, z)], &[]),
        Operation::Product => product(left, right, z, to),
        Operation::Maximum => maximum([a, b], z, to),
        Operation::Minimum => maximum([-a, -b], -z, to),
        Operation::Absolute => {
            maximum([a, -a], z, to);
            relate(z, Relation::Ge, ZERO, to);
        }
        Operation::Quotient => return divide(a, right, false, to).0,
        Operation::Remainder => return divide(a, right, false, to).1,
        Operation::DivEuclid => return divide(a, right, true, to).0,
        Operation::RemEuclid => return divide(a, right, true, to).1,
        Operation::Power => to.zero([(1, a), (-1, z)], &differs(b, 1)),
    }
    z
}

/// Assumes a true bound of its right operand under which `operation` is defined. It is `None` if there is none.
pub(super) fn assume_defined(operation: Operation, b: View, to: &mut Sketch) -> Option<()> {
    use Operation::{DivEuclid, Power, Quotient, RemEuclid, Remainder};
    let bounds = match operation {
        Quotient | Remainder | DivEuclid | RemEuclid => [b.at_least(1), b.at_most(-1)],
        Power => [b.at_least(0); 2],
        _ => return Some(()),
    };
    let bound = bounds.into_iter().find(|bound| !to.is_helper(bound.key) && to.store.is_true(*bound))?;
    to.assume(bound);
    Some(())
}

fn differs(x: View, value: i64) -> [Case; 2] {
    [Case::less(x, View::constant(value)), Case::less(View::constant(value), x)]
}

fn maximum(xs: [View; 2], z: View, to: &mut Sketch) {
    xs.iter().for_each(|x| relate(*x, Relation::Le, z, to));
    to.one_of(xs.map(|x| Case::at_most(z, x)));
}

/// `z == a * b`.
pub(super) fn product(a: Operand, b: Operand, z: View, to: &mut Sketch) {
    multiple(a.0, b, z, to);
    multiple(b.0, a, z, to);
}

/// `z == a * b`, as far as that is linear in `a` at the ends of the range of `b`.
fn multiple(a: View, (b, range): Operand, z: View, to: &mut Sketch) {
    let [lo, hi] = [range.lo, range.hi].map(|end| end.clamp(-MAX_VALUE, MAX_VALUE));
    if lo == hi {
        return to.zero([(lo, a), (-1, z)], &differs(b, lo));
    }
    // If `a >= 0` and `b >= least`, then `z >= least * a`. The other signs mirror that.
    for (b, least, z) in [(b, lo, z), (-b, -hi, -z)] {
        for (a, z) in [(a, z), (-a, -z)] {
            let bound = Case::at_most_zero(&[(least, a), (-1, z)]);
            to.one_of([Case::less(a, ZERO), Case::less(b, View::constant(least)), bound]);
        }
    }
}

/// The quotient and the remainder.
fn divide(a: View, divisor @ (b, _): Operand, is_euclidean: bool, to: &mut Sketch) -> (View, View) {
    let [quotient, whole, rest] = [(); 3].map(|()| to.helper());
    multiple(quotient, divisor, whole, to);
    to.zero([(1, whole), (1, rest), (-1, a)], &[]);
    for (a, whole, rest) in [(a, whole, rest), (-a, -whole, -rest)] {
        // The remainder is smaller than the divisor, whichever sign that has.
        to.one_of([Case::less(rest, b), Case::less(b, ZERO)]);
        to.one_of([Case::less(rest, -b), Case::less(ZERO, b)]);
        if !is_euclidean {
            // Truncation rounds towards zero.
            to.one_of([Case::at_most(ZERO, rest), Case::less(a, ZERO)]);
            to.one_of([Case::at_most(whole, a), Case::at_most(whole, ZERO)]);
        }
    }
    if is_euclidean {
        relate(rest, Relation::Ge, ZERO, to);
    }
    (quotient, rest)
}
