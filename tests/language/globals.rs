//! Global constraints inside `model!`. The engine's harness tests what each one means.

use cp::prelude::*;

#[test]
fn a_global_can_be_negated_reified_and_conditional() {
    let problem = model! {
        var next: [0..3; 3];
        var is_tour: bool;
        is_tour == circuit(&next);
        !all_equal(&next);
        if next[0] == 1 {
            table(next.iter().map(|node| node + 1), [[2, 3, 1], [2, 2, 3]]);
        }
    };
    let solutions: Vec<_> = problem.unwrap().solver().solutions().collect();
    // Two of the eighteen that do not start with 1 are all equal, and the table adds two.
    assert_eq!((solutions.len(), solutions.iter().filter(|found| found.is_tour).count()), (18, 2));
}

#[test]
fn bad_arguments_name_the_constraint_and_its_line() {
    macro_rules! refused {
        ($x:ident: $($message:literal => $constraint:expr;)*) => {$(
            let error = model! { var $x: [0..=3; 2]; $constraint; }.unwrap_err().to_string();
            assert!(error.contains("tests/language/globals.rs:") && error.contains($message), "{error}");
        )*};
    }
    refused! { x:
        "`inverse`: the first list has length 2, but the second has length 1" => inverse(&x, [0]);
        "`cumulative` is given 2 tasks and 1 demands" => cumulative(x.iter().map(|x| (x, 1)), [1], 1);
        "`table`: row 1 has length 1" => table(&x, [vec![0, 1], vec![2]]);
        "at character 4: expected ')'" => regular(&x, &Automaton::from_regex("(01", 0..4));
        "at character 2: 12 is not in the alphabet" => regular(&x, &Automaton::from_regex("0<12>", 0..4));
        "transition 0: there is no state 2" => regular(&x, &Automaton::new(2, 0, [1], [(0, 0, 2)]));
        "`no_overlap`: the duration of task 1 is -1" => no_overlap([(x[0], 1), (x[1], -1)]);
        "`diffn`: the height of rectangle 0 is -2" => diffn([(x[0], x[1], 1, -2)]);
        "`bin_packing` is given the bins of 2 items and 3 sizes" => bin_packing(&x, [1, 2, 3], [5]);
        "`global_cardinality`: the list of values has length 2" => global_cardinality(&x, [0, 1], [1]);
    }
    let error = model! { var _late: task(0..=9, -1); }.unwrap_err().to_string();
    assert!(error.contains("the duration of a task cannot be negative"), "{error}");
}
