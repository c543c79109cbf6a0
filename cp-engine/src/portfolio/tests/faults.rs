//! Parts that ask about variables which the search does not have.

use super::*;
use crate::real::boxes::{Empty, Region};
use crate::{ErrorKind, Interval};

fn foreign() -> IntVar {
    Model::new().int_var(5..=9)
}

#[track_caller]
fn assert_stops(mut search: Search, kind: fn(&ErrorKind) -> bool) {
    for _ in 0..2 {
        search.count_solutions();
        assert!(search.error().is_some_and(|error| kind(error.kind())), "{:?}", search.error());
        assert_eq!(search.stopped_by(), Some(Limit::Error));
        assert!(matches!(search.status(), Status::Unknown | Status::Feasible) && !search.is_exhausted());
        search.resume();
    }
}

fn is_foreign(kind: &ErrorKind) -> bool {
    *kind == ErrorKind::ForeignVariable
}

#[test]
fn every_question_to_a_node_about_a_foreign_variable_stops_the_search() {
    let questions: [fn(&mut Node, IntVar); 17] = [
        |node, x| _ = node.min(x),
        |node, x| _ = node.max(x),
        |node, x| _ = node.size(x),
        |node, x| _ = node.value(x),
        |node, x| _ = node.contains(x, 5),
        |node, x| _ = node.values(x).count(),
        |node, x| _ = node.nearest(x, 7),
        |node, x| _ = node.degree(x),
        |node, x| _ = node.last_solution(x),
        |node, x| _ = node.conflicts(x),
        |node, x| _ = node.conflict_rate(x),
        |node, x| _ = node.activity(x),
        |node, x| _ = node.impact(x),
        |node, x| _ = node.assume(Decision::assign(x, 0)),
        |node, x| _ = node.assume(Decision::remove(x, 6)),
        |node, x| _ = node.assume_or_blame(Decision::at_least(x, 6)),
        |node, x| _ = Phase::new([x], VariableChoice::DomWDeg, ValueChoice::Median).decide(node),
    ];
    let x = foreign();
    for question in questions {
        for options in both_ways().into_iter().chain([shrunk().threads(2)]) {
            let brancher = move |node: &mut Node| {
                question(node, x);
                None
            };
            assert_stops(Search::new(queens(8).0, options.branch(brancher)).unwrap(), is_foreign);
        }
    }
}

#[test]
fn any_part_can_be_at_fault_and_proves_nothing_by_it() {
    /// It would rule out everything, on the strength of what it misreads.
    #[derive(Clone)]
    struct Trusting(IntVar);
    impl Move for Trusting {
        fn next_run(&mut self, _: Option<RunEnd>, top: &mut Node) -> Option<Run> {
            (top.max(self.0) >= 5).then(Run::new)
        }

        fn is_complete(&self) -> bool {
            true
        }
    }
    let x = foreign();
    for options in [
        shrunk().branch(move |_: &mut Node| Some(Decision::assign(x, 5))),
        shrunk().moves(Trusting(x)),
        shrunk().moves(move |_: Option<RunEnd>, _: &mut Node| Some(Run::new().assuming([Decision::assign(x, 5)]))),
        shrunk().monitor(move |_: Event, node: &Node| _ = node.min(x)),
        shrunk().trace(move |_, trace| assert!(trace.how(Decision::at_most(x, 0)).is_none())),
        shrunk().stop_when(move |node| node.max(x) < 5),
        shrunk().learner(move |_: &[Decision], node: &Node| Repair::undo(node.min(x) as usize)),
    ] {
        assert_stops(Search::new(queens(8).0, options).unwrap(), is_foreign);
    }
}

#[test]
fn a_fault_stays_with_its_own_search() {
    let (model, q) = queens(8);
    let options = shrunk().stop_when(move |node| node.min(q[0]) < 0);
    assert_stops(Search::new(queens(8).0, options.clone()).unwrap(), is_foreign);
    let mut search = Search::new(model, options).unwrap();
    assert_eq!((search.count_solutions(), search.error()), (92, None));
}

#[test]
fn a_named_expression_that_is_not_listed_is_told_apart() {
    let (model, q) = queens(8);
    let mut model = Arc::unwrap_or_clone(model);
    let total = model.define(q[0] + q[1]);
    let options = shrunk().stop_when(move |node| node.min(total) < 0);
    assert_stops(Search::new(Arc::new(model), options).unwrap(), |kind| kind.to_string().contains("named expression"));
}

#[test]
fn a_region_stops_the_search_on_a_real_that_it_does_not_have() {
    let mut model = Model::new();
    let (x, other) = (model.real_var(0.0..=1.0), Model::new().real_var(5.0..=9.0));
    let named = model.define_real(x + 1.0);
    model.minimize_real(x);
    let model = Arc::new(model);
    let is_named = |kind: &ErrorKind| kind.to_string().contains("named expression");
    for (y, kind) in [(other, is_foreign as fn(&ErrorKind) -> bool), (named, is_named)] {
        let reads = move |region: &mut Region| if region.get(y).is_bounded() { Ok(()) } else { Err(Empty) };
        let narrows = move |region: &mut Region| region.narrow(y, Interval::point(7.0));
        for options in [shrunk().contractor(reads), shrunk().contractor(narrows)] {
            let mut search = Search::new(model.clone(), options).unwrap();
            assert!(search.next_solution().is_none() && search.real_objective().unwrap().bound() <= 0.0);
            assert_stops(search, kind);
        }
    }
}
