//! Each operator alone.

use std::sync::Arc;

use crate::constraints::Consistency;
use crate::harness::{Arg, Case, Claim, cartesian_product, check, enumerate};
use crate::shape::Relation;
use crate::{Domain, IntExpr, IntVar, IntoIntExpr, Model, Options, element, element_nd, max, min, sum};

pub(super) fn relation(case: &mut Case) -> Relation {
    [Relation::Eq, Relation::Ne, Relation::Lt, Relation::Le, Relation::Gt, Relation::Ge][case.length(0..=5)]
}

fn check_linear(lengths: std::ops::RangeInclusive<usize>, range: std::ops::RangeInclusive<i64>, unit: i64) {
    check(|case| {
        let (xs, relation) = (case.ints(lengths.clone(), range.clone()), relation(case));
        let largest = [1, 1, 5][case.length(0..=2)];
        let weights: Vec<i64> =
            xs.iter().map(|_| case.number(-largest..=largest) * unit + case.number(0..=1)).collect();
        let limit = case.number(-4..=4) * unit;
        let total = sum(xs.iter().zip(&weights).map(|(x, weight)| x.expr() * weight));
        let level = if relation == Relation::Eq { Consistency::Value } else { Consistency::Bounds };
        let meaning = move |v: &crate::harness::Values| {
            let total: i128 = xs.iter().zip(&weights).map(|(x, weight)| i128::from(v[*x]) * i128::from(*weight)).sum();
            relation.holds(total, limit.into())
        };
        Claim::new(total.compare(relation, limit.into_int_expr()), meaning).reaching(level)
    });
}

#[test]
fn linear_of_two_terms() {
    check_linear(2..=2, -9..=9, 1);
}

#[test]
fn linear_of_few_terms() {
    check_linear(0..=5, -3..=4, 1);
}

#[test]
fn linear_of_booleans() {
    check_linear(7..=12, 0..=1, 1);
}

#[test]
fn linear_of_many_terms() {
    check_linear(8..=10, -1..=2, 1);
}

#[test]
fn linear_with_large_coefficients() {
    check_linear(1..=4, -3..=3, 1 << 12);
}

#[test]
fn linear_beyond_64_bits() {
    check(|case| {
        let plain: Vec<_> = (0..case.length(1..=3)).map(|_| case.plain(-3..=3)).collect();
        let relation = relation(case);
        let weights: Vec<i64> = plain.iter().map(|_| (case.number(-3..=3) << 60) + case.number(0..=2)).collect();
        let total = sum(plain.iter().zip(&weights).map(|(x, weight)| x.expr() * weight));
        Claim::new(total.compare(relation, 1.into_int_expr()), move |v| {
            relation.holds(plain.iter().zip(&weights).map(|(x, w)| i128::from(v[*x]) * i128::from(*w)).sum::<i128>(), 1)
        })
    });
}

#[test]
fn equal_is_domain_consistent() {
    check(|case| {
        let (x, y) = (case.int(-6..=6), case.int(-6..=6));
        Claim::new(x.expr().eq(y), move |v| v[x] == v[y]).reaching(Consistency::Domain)
    });
}

fn check_binary(build: fn(IntExpr, Arg) -> IntExpr, meaning: fn(i64, i64) -> Option<i64>) {
    check(|case| {
        let lowest = [-7, -7, 0][case.length(0..=2)];
        let (x, y, z) = (case.int(lowest..=9), case.int(lowest / 2..=4), case.int(-9..=12));
        let relation = if case.number(0..=1) == 0 { Relation::Eq } else { relation(case) };
        Claim::new(build(x.expr(), y).compare(relation, z.expr()), move |v| {
            meaning(v[x], v[y]).is_some_and(|result| relation.holds(result, v[z]))
        })
    });
}

#[test]
fn times() {
    check_binary(|x, y| x * y, i64::checked_mul);
}

#[test]
fn division() {
    check_binary(|x, y| x / y, i64::checked_div);
    check_binary(IntExpr::div_euclid, i64::checked_div_euclid);
}

#[test]
fn remainder() {
    check_binary(|x, y| x % y, i64::checked_rem);
    check_binary(IntExpr::rem_euclid, i64::checked_rem_euclid);
}

#[test]
fn power() {
    check_binary(IntExpr::pow, |x, y| x.checked_pow(y.try_into().ok()?));
}

#[test]
fn absolute_value() {
    check(|case| {
        let (x, z) = (case.int(-9..=9), case.int(-2..=9));
        Claim::new(x.expr().abs().eq(z), move |v| v[x].abs() == v[z])
    });
}

#[test]
fn extremes() {
    check(|case| {
        let (z, xs, greatest) = (case.int(-3..=3), case.ints(0..=4, -3..=3), case.number(0..=1) == 0);
        let constraint = if greatest { max(&xs) } else { min(&xs) }.eq(z);
        Claim::new(constraint, move |v| {
            let values = v.of(&xs).into_iter();
            Some(v[z]) == if greatest { values.max() } else { values.min() }
        })
        .reaching(Consistency::Bounds)
    });
}

fn at<T: Copy>(items: &[T], index: i64) -> Option<T> {
    items.get(usize::try_from(index).ok()?).copied()
}

#[test]
fn element_of_constants() {
    check(|case| {
        let cells: Vec<i64> = (0..case.length(0..=7)).map(|_| case.number(-3..=3)).collect();
        let (index, z) = (case.int(-1..=7), case.int(-4..=4));
        Claim::new(element(&cells, index).eq(z), move |v| at(&cells, v[index]) == Some(v[z]))
            .reaching(Consistency::Domain)
    });
}

#[test]
fn element_of_variables() {
    check(|case| {
        let (index, z, cells) = (case.int(-1..=4), case.int(-2..=2), case.ints(0..=4, -2..=2));
        Claim::new(element(&cells, index).eq(z), move |v| at(&cells, v[index]).is_some_and(|cell| v[cell] == v[z]))
    });
}

#[test]
fn element_in_three_ragged_dimensions() {
    check(|case| {
        let lengths = [case.length(1..=2), case.length(0..=3), case.length(1..=3)];
        let (indices, z, pool) = (case.ints(3..=3, -1..=2), case.int(0..=2), case.ints(3..=3, 0..=2));
        let cells: Vec<_> = (0..lengths.iter().product()).map(|_: usize| at(&pool, case.number(0..=3))).collect();
        let exprs = cells.iter().map(|cell| cell.map(Arg::expr));
        Claim::new(element_nd(&lengths, exprs, indices.iter().map(|i| i.expr()).collect()).le(z), move |v| {
            let place = indices.iter().zip(lengths).try_fold(0, |place, (index, length)| {
                (0..length as i64).contains(&v[*index]).then_some(place * length as i64 + v[*index])
            });
            place.and_then(|place| at(&cells, place)?).is_some_and(|cell| v[cell] <= v[z])
        })
    });
}

#[test]
fn membership() {
    check(|case| {
        let members: Vec<i64> = (0..case.length(0..=9)).map(|_| case.number(-6..=6)).collect();
        let x = case.int(-7..=7);
        Claim::new(x.expr().is_in(Domain::one_of(&members)), move |v| members.contains(&v[x]))
            .reaching(Consistency::Domain)
    });
}

#[test]
fn a_result_may_be_a_view_of_an_operand() {
    type Operation = (fn(IntVar, IntVar) -> IntExpr, fn(i64, i64) -> Option<i64>);
    let operations: [Operation; 7] = [
        (|a, b| a * b, i64::checked_mul),
        (|a, b| a / b, i64::checked_div),
        (|a, b| a % b, i64::checked_rem),
        (|a, b| a.div_euclid(b), i64::checked_div_euclid),
        (|a, b| a.rem_euclid(b), i64::checked_rem_euclid),
        (|a, b| a.pow(b), |a, b| a.checked_pow(b.try_into().ok()?)),
        (|a, b| a.max(b), |a, b| Some(a.max(b))),
    ];
    let ranges = [0..=1, 1..=2, 0..=3, -2..=2];
    let settings = cartesian_product(&[vec![0, 1, 2, 3], vec![0, 1, 2, 3], vec![0, 1], vec![-1, 1, 3], vec![-1, 0]]);
    for (operation, meaning) in operations {
        for setting in &settings {
            let (side, scale, offset) = (setting[2] as usize, setting[3], setting[4]);
            let mut model = Model::new();
            let xs = [0, 1].map(|at| model.int_var(ranges[setting[at] as usize].clone()));
            model.post(operation(xs[0], xs[1]).eq(xs[side] * scale + offset));
            let mut expected = cartesian_product(&model.declared_values());
            expected.retain(|v| meaning(v[0], v[1]) == Some(v[side] * scale + offset));
            let mut found = enumerate(&Arc::new(model), Options::default());
            found.sort();
            assert_eq!(found, expected, "{setting:?}");
        }
    }
}
