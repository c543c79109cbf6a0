//! Generated propagators through the harness, which checks their reasons.

use super::operators::relation;
use crate::IntVar;
use crate::harness::{Claim, check};
use crate::shape::{
    Abs, Add, Again, Constant, Div, DivEuclid, First, Max, Min, Mul, Neg, Pow, Rem, RemEuclid, Shape, Square, Sub,
    compare,
};

/// Checks `shape relation w`, and `shape` as a term in a sum.
fn check_shape<S: Shape>(shape: fn(IntVar, IntVar, IntVar) -> S, meaning: fn(i64, i64, i64) -> Option<i64>) {
    check(|case| {
        let (args, w, relation) = (case.ints(3..=3, -3..=4), case.int(-4..=9), relation(case));
        let [x, y, z, right] = [args[0], args[1], args[2], w].map(|arg| case.model.define(arg));
        let constraint = match case.number(0..=3) {
            0 => shape(x, y, z).into_int_expr().compare(relation, w.expr()),
            _ => compare(shape(x, y, z), relation, right),
        };
        Claim::new(constraint, move |v| {
            meaning(v[args[0]], v[args[1]], v[args[2]]).is_some_and(|left| relation.holds(left, v[w]))
        })
    });
}

#[test]
fn polynomial() {
    check_shape(|x, y, z| Sub(Mul(x, y), Mul(Constant::new(2), Square(z))), |x, y, z| Some(x * y - 2 * z * z));
}

#[test]
fn division() {
    check_shape(|x, y, z| Rem(Div(x, Sub(y, z)), Neg(y)), |x, y, z| x.checked_div(y - z)?.checked_rem(-y));
    check_shape(
        |x, y, z| DivEuclid(RemEuclid(x, y), Abs(z)),
        |x, y, z| x.checked_rem_euclid(y)?.checked_div_euclid(z.abs()),
    );
}

#[test]
fn power_and_extremes() {
    check_shape(|x, y, z| Min(Pow(x, y), Max(z, x)), |x, y, z| Some(x.pow(y.try_into().ok()?).min(z.max(x))));
}

#[test]
fn repeated_subterms() {
    check_shape(
        |x, y, z| Add(Mul(First::<0, _>(Sub(First::<1, _>(x), y)), z), Div(Again::<1, _>(x), Again::<0, _>(Sub(x, y)))),
        |x, y, z| Some((x - y) * z + x.checked_div(x - y)?),
    );
}

#[test]
fn a_false_claim_of_repetition_is_harmless() {
    check_shape(|x, y, z| Mul(Add(First::<0, _>(x), z), Again::<0, _>(y)), |x, y, z| Some((x + z) * y));
    check_shape(|x, y, _| Mul(Again::<0, _>(x), Add(First::<0, _>(x), y)), |x, y, _| Some(x * (x + y)));
}
