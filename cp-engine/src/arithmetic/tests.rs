//! Each operator against plain Rust: on all small intervals, and around a planted solution of any size.

use rand::rngs::SmallRng;
use rand::{RngExt, SeedableRng};

use super::*;

type Meaning = fn(i128, i128) -> Option<i128>;

fn check_point<O: BinaryOperator>(meaning: Meaning, (x, y): (i64, i64), a: IntRange, b: IntRange, slack: IntRange) {
    let (defined, partial) = O::defined(b);
    let Some(exact) = meaning(x.into(), y.into()) else { return assert!(partial, "{x} {y}") };
    let Some(result) = i64::try_from(exact).ok().filter(|result| IntRange::point(*result).fits()) else {
        return assert!(!O::forward(a, defined).fits(), "{x} {y} overflows unseen");
    };
    let context = format!("{} of {x} in {a:?} and {y} in {b:?}", std::any::type_name::<O>());
    assert_eq!(O::forward(IntRange::point(x), IntRange::point(y)), IntRange::point(result), "{context}");
    let z = O::forward(a, defined).meet(Sum::forward(IntRange::point(result), slack)).meet(LEGAL);
    assert!(defined.contains(y) && z.contains(result), "{context}");
    assert!(O::left(z, a, defined).contains(x), "left: {context} = {z:?}");
    assert!(O::right(z, a, defined).contains(y), "right: {context} = {z:?}");
}

const LEGAL: IntRange = IntRange::new(-MAX_VALUE, MAX_VALUE);

fn check<O: BinaryOperator>(meaning: Meaning) {
    let mut rng = SmallRng::seed_from_u64(1);
    for round in 0..60_000 {
        let mut number = || {
            let bits = if round % 2 == 0 { rng.random_range(0..4) } else { rng.random_range(0..=60) };
            rng.random_range(-(1i64 << bits)..=1 << bits)
        };
        let (x, y) = (number(), number());
        let mut around = |value: i64| IntRange::new(value + number().min(0), value + number().max(0)).meet(LEGAL);
        check_point::<O>(meaning, (x, y), around(x), around(y), around(0));
    }
}

/// A unary operator that ignores a second operand.
struct Lifted<O>(O);

impl<O: UnaryOperator> BinaryOperator for Lifted<O> {
    const OPERATION: Operation = O::OPERATION;

    fn forward(a: IntRange, _: IntRange) -> IntRange {
        O::forward(a)
    }

    fn left(z: IntRange, a: IntRange, _: IntRange) -> IntRange {
        O::backward(z, a)
    }

    fn right(_: IntRange, _: IntRange, b: IntRange) -> IntRange {
        b
    }
}

#[test]
fn no_operator_loses_a_solution() {
    check::<Sum>(i128::checked_add);
    check::<Difference>(i128::checked_sub);
    check::<Product>(i128::checked_mul);
    check::<Quotient>(i128::checked_div);
    check::<Remainder>(i128::checked_rem);
    check::<DivEuclid>(i128::checked_div_euclid);
    check::<RemEuclid>(i128::checked_rem_euclid);
    check::<Minimum>(|a, b| Some(a.min(b)));
    check::<Maximum>(|a, b| Some(a.max(b)));
    check::<Power>(|a, b| (b >= 0).then(|| a.saturating_pow(b.min(200 + b % 2) as u32)));
    check::<Lifted<Negation>>(|a, _| Some(-a));
    check::<Lifted<Absolute>>(|a, _| Some(a.abs()));
    check::<Lifted<Squaring>>(|a, _| Some(a * a));
}
