//! What each annotation does to the order of the solutions.

use std::sync::Arc;

use cp_engine::{Options, Search, Status};

use crate::testing::solutions_in_order;
use crate::{output, read};

/// The first solutions, each as the digits of `x`, `y` and `b`.
fn first(count: usize, annotations: &str) -> String {
    let source = format!(
        "var {{1,2,3,4,9}}: x :: output_var; var 5..6: y :: output_var; var bool: b :: output_var;
         solve :: {annotations} satisfy;"
    );
    let digits = |text: &String| text.replace("true", "1").replace("false", "0").replace(|c: char| !c.is_numeric(), "");
    solutions_in_order(&source)[..count].iter().map(digits).collect::<Vec<_>>().join(" ")
}

#[test]
fn follows_the_annotated_search() {
    for (search, expected) in [
        ("[x,7,y], input_order, indomain_min", "151 161 251"),
        ("[x,y], input_order, indomain_max", "961 951 461"),
        ("[x,y], first_fail, indomain_min", "151 251 351"),
        ("[y,x], smallest, indomain_split", "151 161 251"),
        ("[x,y], input_order, indomain_reverse_split", "961 951 461"),
    ] {
        let annotation =
            format!("seq_search([bool_search([b], input_order, indomain_max), int_search({search}, complete)])");
        assert_eq!(first(3, &annotation), expected, "{search}");
    }
}

#[test]
fn branches_on_sets_and_starts_them_warm() {
    for (annotation, expected) in [
        ("set_search([1..2, s], input_order, indomain_min, complete)", "{1,2}"),
        ("set_search([s], first_fail, indomain_max, complete)", "{3,4}"),
        ("set_search([s], smallest, outdomain_min, complete)", "{3,4}"),
        ("warm_start([s], [{2,4}])", "{2,4}"),
    ] {
        let source =
            format!("var set of 1..4: s :: output_var; constraint set_card(s, 2); solve :: {annotation} satisfy;");
        assert_eq!(solutions_in_order(&source)[0], format!("s = {expected};\n"), "{annotation}");
    }
}

#[test]
fn starts_from_a_warm_start() {
    assert_eq!(first(1, "warm_start_array([warm_start([x,y], [3,6]), warm_start([b], [true])])"), "361");
}

/// The values in the first solution of `x` and `y`, which are floats.
fn first_floats(constraints: &str, solve: &str) -> [f64; 2] {
    let source =
        format!("var 0.0..4.0: x :: output_var; var 1.0..9.0: y :: output_var; {constraints} solve :: {solve};");
    let instance = read::read(source.as_bytes()).unwrap();
    let options = instance.strategy.apply(Options::default().first_solution(), false);
    let solution = Search::new(Arc::new(instance.model), options).unwrap().next_solution().unwrap();
    assert!(solution.certainty().is_proved(), "{source}");
    let text = output::format(&instance.outputs, &solution).unwrap();
    let values: Vec<f64> = text.split(['=', ';']).filter_map(|part| part.trim().parse().ok()).collect();
    values.try_into().unwrap()
}

#[test]
fn follows_a_search_of_floats() {
    let budget = "constraint float_lin_le([1.0, 1.0], [x, y], 7.0);";
    let line = "constraint float_lin_eq([1.0, 1.0], [x, y], 7.0);";
    for (constraints, search, expected) in [
        ("", "[x, 2.5, y], 0.001, input_order, indomain_split", [0.0, 1.0]),
        (budget, "[x, y], 0.001, input_order, indomain_reverse_split", [4.0, 3.0]),
        (budget, "[y, x], 0.001, input_order, indomain_reverse_split", [0.0, 7.0]),
        (budget, "[y, x], 0.001, first_fail, indomain_max", [4.0, 3.0]),
        (line, "[y, x], 0.001, smallest, indomain_split", [0.0, 7.0]),
        (line, "[x, y], 0.001, largest, indomain_reverse_split", [0.0, 7.0]),
        (line, "[y], 0.001, input_order, indomain_split", [4.0, 3.0]),
    ] {
        let found = first_floats(constraints, &format!("float_search({search}, complete) satisfy"));
        assert!((0..2).all(|at| (found[at] - expected[at]).abs() < 0.003), "{search}: {found:?}");
    }
    let coarse = first_floats("", "float_search([x, y], 1.0, anti_first_fail, indomain_split) satisfy");
    assert!((0.1..1.0).contains(&coarse[0]) && (1.1..2.0).contains(&coarse[1]), "{coarse:?}");
}

#[test]
fn starts_floats_warm() {
    let product = "constraint float_times(x, y, 6.0);";
    let budget = "constraint float_lin_le([1.0, 1.0], [x, y], 7.0);";
    for (constraints, solve, expected) in [
        ("", "warm_start([x, y], [0.3, 7.7]) satisfy", [0.3, 7.7]),
        ("", "warm_start([x, y], [-5.0, 12]) satisfy", [0.0, 9.0]),
        (budget, "warm_start([x, y], [0.3, 2.1]) maximize y", [0.3, 2.1]),
        (product, "warm_start([x], [1.5]) satisfy", [1.5, 4.0]),
        (product, "warm_start([y], [2.0]) minimize x", [3.0, 2.0]),
    ] {
        assert_eq!(first_floats(constraints, solve), expected, "{solve}");
    }
    let [x, y] = first_floats(budget, "warm_start([x, y], [3.0, 4.5]) satisfy");
    assert!((6.99..=7.0).contains(&(x + y)) && (2.49..=3.0).contains(&x), "{x} {y}");
}

#[test]
fn a_guided_search_of_floats_still_proves_the_optimum() {
    for guide in ["float_search([x, y], 0.001, input_order, indomain_split)", "warm_start([x, y], [0.5, 0.5])"] {
        let source = format!(
            "var 0.0..9.0: x; var 0.0..9.0: y; var 0.0..81.0: area; constraint float_times(x, y, area);
             constraint float_lin_le([1.0, 2.0], [x, y], 8.0); solve :: {guide} maximize area;"
        );
        let instance = read::read(source.as_bytes()).unwrap();
        let mut search =
            Search::new(Arc::new(instance.model), instance.strategy.apply(Options::default(), false)).unwrap();
        let area = |search: &Search| search.real_objective().unwrap().value().unwrap();
        assert!(search.next_solution().is_some() && area(&search) < 1.0, "{guide}");
        search.count_solutions();
        assert!(search.status() == Status::Optimal && (area(&search) - 8.0).abs() < 1e-3, "{guide}");
    }
}

#[test]
fn relax_and_reconstruct_keeps_values_and_still_proves_the_optimum() {
    // Left alone, this search raises `b` to its end before it moves `a`.
    let improvements = |relax: &str| {
        let source = format!(
            "var 0..3: a :: output_var; var 0..3: b :: output_var; var int: gain;
             constraint int_lin_eq([1, 1, -1], [a, b, gain], 0);
             solve :: int_search([a, b], input_order, indomain_min) {relax} maximize gain;"
        );
        let digits = |text: &String| text.matches(char::is_numeric).collect();
        solutions_in_order(&source).iter().map(digits).collect::<Vec<String>>().join(" ")
    };
    assert_eq!(improvements(""), "00 01 02 03 13 23 33");
    assert_eq!(improvements(":: relax_and_reconstruct([b], 0)"), "00 01 02 03 13 23 33");
    assert!(improvements(":: relax_and_reconstruct([b], 100)").starts_with("00 10 20 30 "));
    assert!(improvements(":: relax_and_reconstruct([b], 100) :: restart_luby(2)").ends_with(" 33"));
    assert!(improvements(":: relax_and_reconstruct([b, 4], 100, [2, 4])").starts_with("02 12 22 32 "));
    let fault = read::read("var 1..2: x; solve :: relax_and_reconstruct([x], 101) satisfy;".as_bytes()).err();
    assert!(fault.unwrap().to_string().contains("the percentage must be from 0 to 100"));
}

#[test]
fn enumerates_each_solution_once_under_every_kind_of_restart() {
    for restart in ["none", "constant(1)", "linear(1)", "luby(1)", "geometric(1.5, 1)"] {
        let source = format!(
            "array [1..4] of var 1..4: x :: output_array([1..4]);
             constraint fzn_all_different_int(x) :: value_propagation; constraint int_plus(x[1], x[2], x[3]);
             solve :: int_search(x, dom_w_deg, indomain_random, complete) :: restart_{restart} satisfy;"
        );
        assert_eq!(solutions_in_order(&source).len(), 4, "{restart}");
    }
}
