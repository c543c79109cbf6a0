use crate::read;
use crate::testing::solutions;

/// The printed values of each solution. The model must need no search of reals.
fn solve(items: &str) -> Vec<String> {
    let source = items.replace("show", ":: output_var");
    let model = read::read(source.as_bytes()).unwrap().model;
    assert!(!model.shows_continuum(), "{source}");
    let values = |text: &String| {
        text.lines().map(|line| line.split_once("= ").unwrap().1.trim_end_matches(';')).collect::<Vec<_>>().join(" ")
    };
    solutions(&source).iter().map(values).collect()
}

const UNITS: &str = "var 0..9: n show; var 0.0..9.0: f; var bool: b;";

#[test]
fn a_tie_is_decided_in_each_relation_and_form() {
    for (call, count) in [
        ("float_lin_lt([19.99], [f], 59.97)", 3),
        ("float_lin_le([19.99], [f], 59.97)", 4),
        ("float_lin_ne([0.1], [f], 0.3)", 9),
        ("float_lin_eq([0.1], [f], 0.3)", 1),
        ("float_lin_le_reif([0.7], [f], 2.1, false)", 6),
        ("float_lin_lt_imp([-0.7], [f], -2.1, true)", 6),
        ("float_lin_eq([0.3333333333333333], [f], 2.0)", 1),
        ("float_lin_le([0.7], [f], 6.299999999999999)", 10),
    ] {
        let found = solve(&format!("{UNITS} constraint {call}; constraint int2float(n, f); solve satisfy;"));
        assert_eq!(found.len(), count, "{call}");
    }
}

#[test]
fn definitions_are_followed_in_any_order_and_direction() {
    let found = solve(
        "var float: total show; var float: price; var float: f; var float: part; var 0..3: i; var 1..3: n;
         constraint float_lin_eq([2.0, -1.0], [total, part], 0.1);
         constraint float_times(price, f, part);
         constraint array_float_element(i, [0.1, 0.7], price);
         constraint int2float(n, f);
         constraint float_lt(part, 2.1);
         solve satisfy;",
    );
    assert_eq!(found, ["0.15", "0.1", "0.2", "0.4", "0.75"]);
}

#[test]
fn a_listed_float_is_an_integer_choice() {
    let items = "var {0.3, 1.1, 2.7}: low show; var 0.0..2.0: high show; var {5.0, 6.0}: hidden;
                 constraint float_lt(low, high); constraint float_dom(high, [0.3, 0.3, 1.1, 1.1, 2.7, 2.7]); solve satisfy;";
    assert_eq!(solve(items), ["0.3 1.1"]);
}

#[test]
fn a_domain_that_minizinc_has_inferred_cuts_nothing_off_but_a_stated_one_does() {
    let greatest = |bound: &str| {
        let items = format!(
            "{UNITS} var 0.0..{bound}: far; constraint int2float(n, f);
             constraint float_lin_eq([1.414213562373095, -1.0], [f, far], 0.0); solve maximize far;"
        );
        solve(&items).pop().unwrap()
    };
    assert_eq!(["12.72792206135785", "12.727922061"].map(greatest), ["9", "8"]);
}

#[test]
fn a_function_must_be_defined() {
    let found = solve(&format!(
        "{UNITS} var float: g; constraint int2float(n, f); constraint float_div(1.0, f, g); solve satisfy;"
    ));
    assert_eq!((found.len(), &found[0][..]), (9, "1"));
}
