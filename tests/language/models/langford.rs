//! CSPLib 24: arrange two of each number so that the two `k`s have `k` others between them.

use cp::prelude::*;

model! {
    fn langford(n: i64) -> Arrangement {
        var first: [0..2 * n; n];
        var number: [1..=n; 2 * n];
        for k in 1..=n {
            number[first[k - 1]] == k && number[first[k - 1] + k + 1] == k;
        }
        number[0] < number[2 * n - 1];
    }
}

#[test]
fn has_the_known_numbers_of_arrangements() {
    let counts: Vec<_> = (3..=7).map(|n| langford(n).unwrap().solver().solutions().count()).collect();
    assert_eq!(counts, [1, 1, 0, 0, 26]);
}

#[test]
fn a_value_of_one_solution_indexes_the_next_model() {
    let mut problem = langford(4).unwrap();
    let found = problem.solve().into_solution().unwrap();
    problem.add(model!(|v| v.number[found.first[0]] != 1)).unwrap();
    assert_eq!(problem.solve().status(), Status::Infeasible);
}
