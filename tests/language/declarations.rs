use std::collections::BTreeSet;

use cp::prelude::*;

use crate::solutions;

#[test]
fn domains() {
    let (n, values, range) = (2_usize, BTreeSet::from([7_u8, 5]), 3..=4_u16);
    let problem = model! {
        var a: -1..n;
        var b, c: one_of(values);
        var d: one_of((0..n).map(|k| 10 * k));
        var e: range;
        var f: one_of([-1, n, 10_000_000_000]);
        var g: 9_999_999_999..=10_000_000_000;
        var h: bool;
    }
    .unwrap();
    let values_of = |read: fn(&_) -> i64| solutions(&problem, |s| read(&s)).into_iter().collect::<BTreeSet<_>>();
    assert_eq!(problem.solver().solutions().count(), 3 * 2 * 2 * 2 * 2 * 3 * 2 * 2);
    assert_eq!(values_of(|s| s.a), [-1, 0, 1].into());
    assert_eq!(values_of(|s| s.b * s.c), [25, 35, 49].into());
    assert_eq!(values_of(|s| s.d + s.e), [3, 4, 13, 14].into());
    assert_eq!(values_of(|s| s.f), [-1, 2, 10_000_000_000].into());
    assert_eq!(values_of(|s| s.g + i64::from(s.h)), [9_999_999_999, 10_000_000_000, 10_000_000_001].into());
}

#[test]
fn arrays_take_their_shape_from_the_data() {
    let jobs = vec![vec![1_u32, 2], vec![], vec![3]];
    let problem = model! {
        var ragged: [[job.len()..=job.len(); job.len()]; job in &jobs];
        var each: [[d..=d; &d in job]; job in &jobs];
        var cube: [[[bool; 1_u8]; 2]; 1];
        var pairs: [one_of([i * 10 + job.len()]); (i, job) in jobs.iter().enumerate()];
        all(cube.iter().flatten().flatten());
    };
    let solution = problem.unwrap().solve().into_solution().unwrap();
    assert_eq!(
        format!("{:?}", solution.clone()),
        "Solution { ragged: [[2, 2], [], [1]], each: [[1, 2], [], [3]], cube: [[[true], [true]]], pairs: [2, 10, 21] }"
    );
}

#[test]
fn helpers_do_not_multiply_solutions() {
    let problem = model! {
        var x: 0..=2;
        for _ in 0..2 {
            var spare: [0..=5; 2];
            var flag: bool;
            flag || spare[0] > x;
        }
    };
    assert_eq!(solutions(&problem.unwrap(), |s| s.x), [0, 1, 2]);
}

#[test]
fn a_field_survives_what_the_model_does_with_its_name() {
    let problem = model! {
        var q: [0..=1; 2];
        var x: 0..=1;
        all((0..2).flat_map(|i| (0..i).map(move |j| q[j] < q[i])));
        let x = x + 1;
        sum(q) == x;
    };
    assert_eq!(solutions(&problem.unwrap(), |s| (s.q, s.x)), [(vec![0, 1], 0)]);
}

#[test]
fn arithmetic_in_a_declaration_is_exact() {
    let (n, none, big) = (1_usize, 0_u8, 100_000);
    let problem = model! {
        /// The fields keep this comment.
        var x: -n..=none - 1;
        var y: big * big..=big.pow(2);
        var q: [bool; none - n + 1];
    };
    assert_eq!(solutions(&problem.unwrap(), |s| (s.x, s.y, s.q)), [(-1, 10_000_000_000, vec![])]);
}
