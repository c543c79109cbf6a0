//! What explanations say, in the model's own words.

use cp::prelude::*;
use cp::search::Decision;

/// The text with each line number as `N`, and single spaces between the columns.
fn plain(text: impl ToString) -> String {
    let word = |word: &str| if word.starts_with(file!()) { "here".to_owned() } else { word.to_owned() };
    let line = |line: &str| line.split_whitespace().map(word).collect::<Vec<_>>().join(" ");
    text.to_string().lines().map(line).collect::<Vec<_>>().join("\n")
}

model! {
    fn plan(deadline: u32) -> Plan {
        let (task, length) = (["cutting", "welding", "painting"], [4, 5, 3]);
        var start: [0..=100; 3];
        for (a, b) in [(0, 1), (1, 2)] {
            #[label("{} before {}", task[a], task[b])]
            start[a] + length[a] <= start[b];
        }
        #[label("deadline")]
        start[2] + length[2] <= deadline;
        minimize start[2];
    }
}

#[test]
fn a_conflict_prints_each_constraint_as_it_was_written() {
    let expected = "These 3 constraints cannot hold together:
here cutting before welding start[a] + length[a] <= start[b] where a = 0, b = 1
here welding before painting start[a] + length[a] <= start[b] where a = 1, b = 2
here deadline start[2] + length[2] <= deadline
These domains take part:
here var start: [0..=100; 3]";
    assert_eq!(plain(plan(11).unwrap().explain().unwrap()), expected);
    assert!(plan(12).unwrap().explain().is_none());
}

#[test]
fn a_chain_uses_the_models_names() {
    let plan = plan(20).unwrap();
    let chain = plan.inquire().how(Decision::at_least(plan.variables().start[2], 9)).unwrap().unwrap();
    let expected = "1. start[1] >= 4
by here cutting before welding start[a] + length[a] <= start[b] where a = 0, b = 1
2. start[2] >= 9, from start[1] >= 4
by here welding before painting start[a] + length[a] <= start[b] where a = 1, b = 2";
    assert_eq!(plain(chain), expected);
}

#[test]
fn why_not_blames_the_model_and_never_the_wish() {
    let plan = plan(20).unwrap();
    let (inquiry, start) = (plan.inquire(), &plan.variables().start);
    let late = inquiry.why_not(model!(|v| v.start[1] > 12)).unwrap().unwrap();
    assert_eq!(late.labels(), ["welding before painting", "deadline"]);
    assert_eq!(inquiry.why_not_better(9).unwrap().unwrap().len(), 2);
    assert!(inquiry.why_not_value(start[1], 4).unwrap().is_none());
    assert_eq!(inquiry.background("deadline").why_not_value(start[2], 30).unwrap().unwrap().len(), 0);
    assert!(plan.inquire().background("no such label").conflict().is_err());
}

#[test]
fn loop_variables_are_shown_when_they_are_brief() {
    #[derive(Debug, Clone, Copy)]
    enum Day {
        Monday,
    }
    #[derive(Debug)]
    struct Nurse {
        age: u32,
    }
    struct Opaque(i64);
    let (names, nurses) = ([String::from("Ann")], [Nurse { age: 30 }]);
    let problem = model! {
        var x: [0..=1; 1];
        for (((name, day), nurse), (opaque, _)) in names.iter().zip([Day::Monday]).zip(&nurses).zip([(Opaque(1), 5)]) {
            for (i, cell) in x.iter().enumerate() {
                cell > name.len() + day as usize + nurse.age + opaque.0 + i;
            }
        }
    }
    .unwrap();
    let conflict = problem.explain().unwrap();
    let shown = [("name", "\"Ann\""), ("day", "Monday"), ("i", "0"), ("cell", "x[0]")]
        .map(|(name, value)| (name, value.to_owned()));
    assert_eq!(conflict.constraints()[0].loop_variables(), shown);
}

#[test]
fn soft_constraints_are_weighed_and_listed() {
    let problem = model! {
        var x: 0..=9;
        #[soft(2)]
        for limit in [1, 3] {
            x <= limit;
        }
        #[label("high")]
        #[soft(3)]
        x >= 3;
        #[background]
        x != 0;
    }
    .unwrap();
    let outcome = problem.solve();
    assert_eq!((outcome.status(), outcome.solution().unwrap().x), (Status::Optimal, 3));
    assert_eq!(outcome.objective().unwrap().value(), Some(2));
    assert_eq!(outcome.violated().iter().map(plain).collect::<Vec<_>>(), ["here in `x <= limit`, where limit = 1"]);
    assert!(problem.inquire().why_not_value(problem.variables().x, 0).unwrap().unwrap().is_empty());
}

#[test]
fn a_relaxation_comes_with_its_solution() {
    let plan = plan(11).unwrap();
    let price = |origin: &cp::Origin| (!origin.is_under("deadline")).then_some(origin.text().len() as u64);
    let relaxation = plan.inquire().prices(price).relaxation().unwrap().unwrap();
    assert_eq!((relaxation.dropped().len(), relaxation.is_cheapest()), (1, true));
    assert!(relaxation.solution().start[2] <= 8);
}
