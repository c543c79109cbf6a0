use cp::observe::WarningKind;
use cp::prelude::*;

use crate::models::{golomb, queens};

#[test]
fn a_problem_prints_its_variables_and_constraints() {
    let first = line!() + 2;
    let problem = model! {
        var x: [0..=9; 3];
        var y: one_of([1, 2, 3, 8]);
        var r: real(0.0..=1.5);
        for i in 1..3 {
            #[label("step {i}")]
            x[i - 1] + y < x[i];
        }
        r >= 0.5;
        minimize x[2];
    };
    let printed = problem.unwrap().to_string().replace(file!(), "");
    let printed: Vec<String> = printed.lines().map(|line| Vec::from_iter(line.split_whitespace()).join(" ")).collect();
    let expected = [
        "Variables (5):".to_owned(),
        format!(":{first} x[0] to x[2] 0..=9"),
        format!(":{} y 1..=3, 8", first + 1),
        format!(":{} r real [0.0, 1.5]", first + 2),
        "Constraints (3):".to_owned(),
        format!(":{} step 1 x[i - 1] + y < x[i] where i = 1", first + 5),
        format!(":{} step 2 x[i - 1] + y < x[i] where i = 2", first + 5),
        format!(":{} r >= 0.5", first + 7),
        "Objectives (1):".to_owned(),
        format!(":{} minimize x[2]", first + 8),
    ];
    assert_eq!(printed, expected);
}

#[test]
fn each_likely_mistake_is_named_once() {
    let (limit, none) = (5, 0);
    let problem = model! {
        var x: [0..=9; 8];
        var bonus: 0..=9;
        var void: 0..none;
        let pair = x[0] + x[1];
        pair < 4;
        for i in 0..4 {
            i < limit;
            i < 2;
            i == 0 || x[0] > i;
        }
        maximize bonus + x[0];
    }
    .unwrap();
    let warnings = problem.warnings();
    let messages: Vec<String> = warnings.iter().map(|warning| warning.to_string()).collect();
    let expected = [
        (WarningKind::Unconstrained, "x[2], x[3], x[4], x[5] and 2 more are in no constraint"),
        (WarningKind::OnlyInObjective, "bonus is in the objective, but in no constraint"),
        (WarningKind::EmptyDomain, "`var void: 0..none` has no values"),
        (WarningKind::AlwaysTrue, "`i < limit` is always true, so it constrains nothing"),
        (WarningKind::AlwaysFalse, "`i < 2` is always false where i = 2"),
    ];
    let found =
        warnings.iter().zip(&messages).map(|(warning, text)| (warning.kind(), text.split_once(": ").unwrap().1));
    assert_eq!(Vec::from_iter(found), expected);
    assert!(problem.to_string().ends_with(&format!("warning: {}", messages[4])));
}

#[test]
fn sound_models_have_no_warnings() {
    assert_eq!(queens(6).unwrap().warnings(), []);
    assert_eq!(golomb(5).unwrap().warnings(), []);
}
