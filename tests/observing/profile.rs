use std::time::Duration;

use cp::observe::{Effort, Profile, ProfileLine};
use cp::prelude::*;

use crate::models::{golomb, pigeons, queens};

fn line<'a>(profile: &'a Profile, text: &str) -> &'a ProfileLine {
    profile.lines().iter().find(|line| line.text() == text).unwrap_or_else(|| panic!("no {text} in {profile}"))
}

#[test]
fn there_is_none_unless_it_is_asked_for() {
    assert!(queens(4).unwrap().solve().profile().is_none());
}

#[test]
fn a_loop_is_one_line_and_has_the_conflicts_that_it_caused() {
    for (learning, threads) in [(false, 1), (true, 1), (false, 2)] {
        let solver = pigeons(7, "apart").unwrap().solver().presolve(false);
        let mut search = solver.learning(learning).threads(threads).profile().solutions();
        assert_eq!(search.count_rest(), 0);
        let outcome = search.outcome();
        let profile = outcome.profile().unwrap();
        let (apart, idle) = (line(profile, "hole[a] != hole[b]"), line(profile, "feed + water == 9"));
        assert_eq!((profile.lines().len(), apart.constraints(), apart.label()), (2, 28, Some("apart")));
        assert!(apart.file().ends_with("models.rs") && apart.line() == idle.line() + 4);
        assert_eq!(idle.effort().conflicts, 0);
        assert!(apart.effort().conflicts > 0 && apart.effort().prunings > 0, "{profile}");
        assert_eq!(profile.total().conflicts, outcome.stats().failures, "{profile}");
        assert_eq!(profile.learned() != Effort::default(), learning);
    }
}

#[test]
fn what_presolve_adds_is_charged_to_the_line_that_it_came_from() {
    let outcome = pigeons(7, "apart").unwrap().solver().profile().solve();
    assert_eq!(
        (outcome.stats().nodes, line(outcome.profile().unwrap(), "hole[a] != hole[b]").effort().conflicts),
        (0, 1)
    );
}

#[test]
fn the_calls_are_the_propagations_of_the_search() {
    let outcome = queens(8).unwrap().solver().profile().solve();
    let profile = outcome.profile().unwrap();
    assert_eq!(profile.total().calls, outcome.stats().propagations);
    assert!(profile.lines().iter().all(|line| line.effort().time > Duration::ZERO));
    assert!(profile.lines().is_sorted_by(|a, b| a.effort().time >= b.effort().time));

    let table = profile.to_string();
    let row: Vec<&str> = table.lines().nth(2).unwrap().split_whitespace().collect();
    let Effort { calls, prunings, conflicts, .. } = profile.lines()[0].effort();
    assert_eq!(row[3..7], [calls, prunings, conflicts, 1].map(|count| count.to_string()));
}

#[test]
fn differences_and_clauses_are_charged_their_prunings() {
    let problem = model! {
        var x, y: 0..=100;
        var a, b: bool;
        x + 10 <= y;
        !a || b;
        a;
    };
    let mut search = problem.unwrap().solver().node_limit(1).profile().solutions();
    let outcome = search.solve();
    let prunings = |text| line(outcome.profile().unwrap(), text).effort().prunings;
    assert!(prunings("x + 10 <= y") >= 2);
    assert_eq!([prunings("!a || b"), prunings("a")], [1, 1]);
}

#[test]
fn real_constraints_are_charged() {
    let problem = model! {
        var x, y: real(-2.0..=2.0);
        x * x + y * y == 1.0;
        y == x * x;
    };
    let outcome = problem.unwrap().solver().profile().solve();
    let profile = outcome.profile().unwrap();
    assert_eq!(profile.lines().len(), 2);
    assert!(profile.lines().iter().all(|line| line.effort().calls > 0 && line.effort().prunings > 0), "{profile}");
}

#[test]
fn it_changes_no_answer() {
    let ruler = golomb(6).unwrap();
    let solvers = [ruler.solver(), ruler.solver().learning(false), ruler.solver().threads(2)];
    for solver in solvers {
        let outcome = solver.profile().solve();
        assert_eq!((outcome.status(), outcome.solution().unwrap().mark[5]), (Status::Optimal, 17));
    }
    assert_eq!(queens(8).unwrap().solver().profile().solutions().count(), 92);
}
