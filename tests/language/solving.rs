use std::time::Duration;

use cp::prelude::*;
use cp::search::{Phase, ValueChoice, VariableChoice};

model! {
    fn factors(product: i64) -> Factors {
        var x, y: 1..=12;
        x * y == product;
    }
}

#[test]
fn statuses() {
    assert_eq!(factors(12).unwrap().solve().status(), Status::Feasible);
    let outcome = factors(13).unwrap().solve();
    assert_eq!((outcome.status(), outcome.solution()), (Status::Infeasible, None));
    assert!(outcome.objective().is_none());
    let outcome = factors(12).unwrap().solver().time_limit(Duration::ZERO).solve();
    assert_eq!((outcome.status(), outcome.solution()), (Status::Unknown, None));
}

#[test]
fn objectives_are_lexicographic() {
    let mut problem = factors(12).unwrap();
    problem.add(model!(|v| { minimize v.x + v.y; maximize v.x; })).unwrap();
    let outcome = problem.solve();
    assert_eq!((outcome.status(), outcome.solution()), (Status::Optimal, Some(&Factors { x: 4, y: 3 })));
    let objective = outcome.objective().unwrap();
    assert_eq!((objective.value(), objective.bound()), (Some(7), 7));
}

#[test]
fn a_strategy_steers_the_search_and_improving_solutions_can_be_watched() {
    let mut problem = factors(12).unwrap();
    problem.add(model!(|v| { maximize v.x; })).unwrap();
    let upwards = || Phase::new([problem.variables().x], VariableChoice::InputOrder, ValueChoice::Min);
    let mut search = problem.solver().branch(upwards()).unwrap().solutions();
    assert_eq!(search.next(), Some(Factors { x: 1, y: 12 }));
    assert_eq!(search.outcome().status(), Status::Feasible);
    assert_eq!(search.by_ref().map(|better| better.x).collect::<Vec<_>>(), [2, 3, 4, 6, 12]);
    assert_eq!(search.next(), None);
    assert_eq!(
        (search.outcome().status(), search.outcome().into_solution()),
        (Status::Optimal, Some(Factors { x: 12, y: 1 }))
    );

    let error = factors(12).unwrap().solver().branch(upwards()).unwrap_err();
    assert_eq!(error.kind(), &cp::ErrorKind::ForeignVariable);
}

#[test]
fn solutions_are_lazy() {
    let problem = model! { var digits: [0..=9; 40]; }.unwrap();
    assert_eq!(problem.solver().solutions().take(3).count(), 3);
}

#[test]
fn a_problem_is_shared_between_threads_and_a_seed_repeats() {
    let problem = model! { var q: [0..6; 6]; all_different(&q); }.unwrap();
    let order = || problem.solver().seed(7).solutions().collect::<Vec<_>>();
    let (here, there) = std::thread::scope(|scope| (scope.spawn(order).join().unwrap(), order()));
    assert_eq!(here.len(), 720);
    assert_eq!(here, there);
    assert_eq!(std::thread::spawn(move || problem.solve().status()).join().unwrap(), Status::Feasible);
}
