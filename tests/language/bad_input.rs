use cp::prelude::*;
use cp::{ErrorKind, MAX_VALUE};

use crate::{means, solutions};

#[test]
fn possible_overflow_names_the_constraint_and_its_line() {
    let line = line!() + 4;
    let problem = model! {
        var x, y: 0..=1 << 40;
        #[label("volume")]
        x * y * x > y;
    };
    let error = problem.unwrap_err();
    assert_eq!(error.kind(), &ErrorKind::Overflow);
    for part in ["x * y * x > y", "volume", &format!("{}:{line}", file!())] {
        assert!(error.to_string().contains(part), "{error}");
    }
}

#[test]
fn overflow_is_found_wherever_it_is() {
    let huge = u128::MAX;
    let errors = [
        model! { var x: 0..=9; x < huge; }.err(),
        model! { var x: 0..=9; x < huge - (huge - 1); }.err(),
        model! { var x: 0..=9; x + 100_000_000_000_000_000_000 > 0; }.err(),
        model! { var x: 2..=99; x.pow(x) > 0; }.err(),
        model! { var x: 0..=1 << 40; let square = x * x; x == 0 || square % 7 == 1; }.err(),
        model! { var x: 0..=1 << 40; minimize x * x; }.err(),
        model! { var x: [0..=1 << 20; 4]; product(&x) > 1; }.err(),
        model! { var i: 0..=1; [1, huge][i] > 0; }.err(),
    ];
    for (case, error) in errors.iter().enumerate() {
        assert_eq!(error.as_ref().map(cp::Error::kind), Some(&ErrorKind::Overflow), "case {case}");
    }
    assert_eq!(model! { var x: -huge * 2..=0; }.unwrap_err().kind(), &ErrorKind::DomainTooWide);
    let error = model! { var x: 0..=u64::MAX; }.unwrap_err();
    assert_eq!(error.origin().map(cp::Origin::text), Some("var x: 0..=u64::MAX"));
}

#[test]
fn large_linear_arithmetic_is_exact() {
    let problem = model! {
        var x, y: MAX_VALUE - 1..=MAX_VALUE;
        1000 * x - 999 * y > MAX_VALUE;
    };
    assert_eq!(solutions(&problem.unwrap(), |s| (s.x, s.y)), [(MAX_VALUE, MAX_VALUE - 1)]);
}

#[test]
fn empty_domains_and_false_constants_are_infeasible() {
    let (n, none) = (0_usize, Vec::<i32>::new());
    assert_eq!(model! { var x: 0..n; minimize x; }.unwrap().solve().status(), Status::Infeasible);
    assert_eq!(model! { var x: one_of(&none); x * x > 3; }.unwrap().solve().status(), Status::Infeasible);
    assert_eq!(model! { var x: 0..=9; n > 0; }.unwrap().solve().status(), Status::Infeasible);
    assert_eq!(model! { var x: 0..=9; none[x] > 0; }.unwrap().solve().status(), Status::Infeasible);
}

#[test]
fn empty_arrays_work() {
    let n = 0;
    let problem = model! {
        var x: [0..n; n];
        var b: [bool; n];
        all_different(&x);
        sum(&x) == 0 && product(&x) == 1 && count(&b) == 0 && all(&b) && !any(&b);
    };
    assert_eq!(solutions(&problem.unwrap(), |s| (s.x, s.b)), [(vec![], vec![])]);
    assert_eq!(model! {}.unwrap().solver().solutions().count(), 1);
    means!(
        |x, y| {
            max(&[x][..n]) == y || x == 0;
        },
        x == 0
    );
}

#[test]
fn impossible_lengths_are_refused() {
    let (negative, vast) = (-2, usize::MAX);
    let error = model! { var q: [[0..=1; negative]; 2]; q[0][0] == 1; }.unwrap_err().to_string();
    assert!(
        error.contains("var q: [[0..=1; negative]; 2]") && error.contains("negative, and this one is -2"),
        "{error}"
    );
    let errors = [
        model! { var q: [[bool; 0]; vast]; }.err(),
        model! { { var q: [[bool; 100_000]; 100_000]; any(q.concat()); } }.err(),
    ];
    for error in errors {
        assert!(error.unwrap().to_string().contains("at most 100000000 unknowns"));
    }
}

#[test]
fn a_cycle_on_wide_domains_is_refuted_without_creeping() {
    let problem = model! { var x, y: 0..=1_000_000_000; x < y && y < x; }.unwrap();
    for learning in [true, false] {
        let outcome = problem.solver().learning(learning).solve();
        assert_eq!(outcome.status(), Status::Infeasible);
        assert!(outcome.stats().propagations < 100_000, "{}", outcome.stats());
    }
}

#[test]
fn a_variable_of_another_model_is_an_error() {
    let other = model! { var x: 0..=9; var b: bool; }.unwrap();
    let (x, b) = (other.variables().x, other.variables().b);
    let errors = [
        model! { var y: 0..=9; x * y < 3; }.err(),
        model! { var y: 0..=9; if b { y < 3; } }.err(),
        model! { var y: 0..=9; all_different([x, y]); }.err(),
        model! { var y: 0..=9; maximize x; }.err(),
    ];
    for error in errors {
        assert_eq!(error.unwrap().kind(), &ErrorKind::ForeignVariable);
    }
}

#[test]
fn a_panic_in_a_model_leaves_the_thread_usable() {
    let limits = vec![1];
    let crash = std::panic::catch_unwind(|| model! { var x: 0..=9; if x > 0 { x < limits[limits.len()]; } });
    assert!(crash.is_err());
    means!(
        |x, y| {
            x == y;
        },
        x == y
    );
}

#[test]
fn a_part_of_a_search_that_reads_another_models_variable_stops_it_with_an_error() {
    use cp::search::{Decision, Limit, Node};

    let problem = model! { var x: 0..=9; maximize x; }.unwrap();
    let foreign = model! { var y: 5..=9; }.unwrap().variables().y;
    let solver = || problem.solver().branch(move |node: &mut Node| Some(Decision::assign(foreign, node.min(foreign))));
    let outcome = solver().unwrap().solve();
    assert_eq!((outcome.status(), outcome.stopped_by()), (Status::Unknown, Some(Limit::Error)));
    assert_eq!(outcome.error().map(cp::Error::kind), Some(&ErrorKind::ForeignVariable));
    assert_eq!(solver().unwrap().pareto_front().error(), outcome.error());
    assert_eq!(problem.solve().error(), None);

    assert_eq!(problem.solver().propagate(|node| node.min(foreign)), None);
    assert_eq!(problem.solver().try_propagate(|node| node.min(foreign)), Err(ErrorKind::ForeignVariable.into()));
    assert_eq!(problem.solver().try_propagate(|node| node.max(problem.variables().x)), Ok(Some(9)));
}
