use cp::prelude::*;

use crate::{means, solutions};

struct Tariff {
    rate: u32,
}

model! {
    #[predicate]
    fn apart(a: IntVar, b: IntVar, gap: u32) {
        if gap == 0 {
            return;
        }
        a != b;
        if a < b { b - a >= gap; } else { a - b >= gap; }
    }

    #[predicate]
    fn ascending(values: &[IntVar]) {
        if let [first, rest @ ..] = values && !rest.is_empty() {
            first < rest[0] && ascending(rest);
        }
    }

    #[function]
    fn power(base: IntVar, exponent: u32) -> IntVar {
        if exponent == 0 {
            return 1;
        }
        base * power(base, exponent - 1)
    }

    #[function]
    fn half(value: IntVar) -> IntVar {
        var half: -9..=9;
        (value - 2 * half).is_in(0..=1);
        half
    }

    #[function]
    fn root(square: IntVar) -> IntVar {
        var root: 0..=9;
        root * root == square;
        root
    }

    #[function]
    fn make_even(value: IntVar) {
        var half: -9..=9;
        value == 2 * half;
    }

    #[predicate]
    fn has_half(value: IntVar, expected: IntVar) {
        half(value) == expected;
    }

    #[predicate]
    fn is_even(value: IntVar) {
        make_even(value);
    }

    impl Tariff {
        #[function]
        fn cost(&self, hours: IntVar, doubled: BoolVar) -> IntVar {
            self.rate * hours * if doubled { 2 } else { 1 }
        }
    }

    fn pair<T: cp::Integer>(total: T) -> Pair {
        var x, y: 0..=3;
        x + y == total;
    }
}

#[test]
fn a_predicate_is_a_condition() {
    means!(
        |x, y| {
            apart(x, y, 3);
            apart(x, x, 0);
        },
        (x - y).abs() >= 3
    );
    means!(
        |x, y| {
            !apart(&x, 1, 2) || apart(x + y, 0, 7);
        },
        (x - 1).abs() < 2 || (x + y).abs() >= 7
    );
    means!(
        |x, y| {
            if x > 0 {
                !ascending(&[0, y, x]);
            }
        },
        x <= 0 || !(0 < y && y < x)
    );
}

#[test]
fn a_function_gives_a_value() {
    means!(
        |x, y| {
            power(x, 3) == power(2, 2) * y;
        },
        x.pow(3) == 4 * y
    );
    means!(
        |x, y| {
            sum([x, y].map(half)) == 1;
        },
        x.div_euclid(2) + y.div_euclid(2) == 1
    );
    let tariff = Tariff { rate: 3 };
    means!(
        |x, y| {
            tariff.cost(x, y > 0) == tariff.cost(2, false);
        },
        x * (1 + i64::from(y > 0)) == 2
    );
}

#[test]
fn the_constraints_of_a_function_define_its_result_even_under_negation() {
    means!(
        |x, y| {
            !has_half(x, y);
        },
        x.div_euclid(2) != y
    );
}

#[test]
fn a_function_with_no_result_states_constraints() {
    means!(
        |x, y| {
            if y > 0 {
                make_even(x);
            }
        },
        y <= 0 || x % 2 == 0
    );
}

#[test]
fn a_function_that_rust_would_not_reach_states_nothing() {
    means!(
        |x, y| {
            x < 0 || root(x) == y;
        },
        x < 0 || y >= 0 && y * y == x
    );
    means!(
        |x, y| {
            !(x > 3 && root(x) == y);
        },
        (x, y) != (4, 2)
    );
}

#[test]
fn a_predicate_cannot_reach_a_helper() {
    let error = model! { var x: 0..=3; !is_even(x); }.unwrap_err();
    assert!(error.to_string().contains("a predicate cannot declare unknowns"), "{error}");
}

#[test]
#[should_panic = "`power` was called while no model was being built"]
fn a_function_needs_a_model() {
    power(2, 2);
}

#[test]
fn adding_to_a_problem_leaves_its_copies_alone() {
    let mut problem = pair(3_u8).unwrap();
    let before = problem.clone();
    problem.add(model!(|v| apart(v.x, v.y, 2))).unwrap();
    assert_eq!(solutions(&problem, |s| s.x), [0, 3]);
    assert_eq!(solutions(&before, |s| s.x), [0, 1, 2, 3]);
    problem.add(model!(|v| { var spare: 0..=9; spare >= v.y; minimize spare; })).unwrap();
    assert_eq!(problem.solve().solution(), Some(&Pair { x: 3, y: 0 }));
}

#[test]
fn a_failed_addition_changes_nothing() {
    let (mut problem, other) = (pair(3).unwrap(), pair(3).unwrap());
    let foreign = other.variables().x;
    let error = problem.add(model!(|v| { v.x == 0; maximize v.y; v.y == foreign; })).unwrap_err();
    assert_eq!(error.kind(), &cp::ErrorKind::ForeignVariable);
    assert_eq!(solutions(&problem, |s| s.x), [0, 1, 2, 3]);
}

#[test]
fn the_plain_api_and_the_language_mix() {
    let mut model = Model::new();
    let x = model.int_var(0..=9);
    model.post((x * 2).gt(9));
    let mut problem = Problem::new(model).unwrap();
    problem.add(model!(|()| apart(x, 7, 2))).unwrap();
    assert_eq!(solutions(&problem, |s| s.int(x).unwrap()), [5, 9]);

    let mut problem = pair(3).unwrap();
    problem.edit(|model, v| model.post(v.x.lt(v.y))).unwrap();
    assert_eq!(solutions(&problem, |s| s.x), [0, 1]);
}

#[test]
fn a_model_may_solve_another_while_it_is_built() {
    means!(
        |x, y| {
            if y > 0 {
                let inner = model! { var z: 0..=9; z * z < 10; maximize z; }.unwrap();
                x == inner.solve().solution().unwrap().z;
            }
        },
        y <= 0 || x == 3
    );
}
