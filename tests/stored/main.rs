//! What users store. The files beside this one are each version of the format, and must always open.

use cp::prelude::*;
use cp::{Conflict, Domain, Snapshot};
use serde_json::{Value, from_str, from_value, to_value};

model! {
    fn plan(least: i64) -> Plan {
        var count: [0..=9; 2];
        var urgent: bool;
        var oven: optional_task(0..=9, 2..=3);
        var crew: subset_of(1..=3);
        var route: digraph(3, [(0, 1), (1, 2), (0, 2)]);
        var heat: real(0.1..=0.1);
        route.is_path(0, 2) && urgent && oven.present;
        for k in 0..2 {
            #[label("enough")]
            count[k] >= least + k;
        }
        minimize sum(&count) + crew.len() + route.edge_count() + oven.end;
    }
}

model! {
    fn hoard() -> Hoard {
        var stock: Domain::unbounded();
        maximize stock;
    }
}

#[test]
fn the_first_version_opens_whole() {
    let stored: Value = from_str(include_str!("v1.json")).unwrap();
    let outcome: Outcome<Plan> = from_value(stored["outcome"].clone()).unwrap();
    assert_eq!(outcome.solution(), plan(1).unwrap().solve().solution());
    assert_eq!((outcome.status(), outcome.objective().unwrap().value()), (Status::Optimal, Some(6)));
    assert_eq!(to_value(&outcome).unwrap(), stored["outcome"]);
    let conflict: Conflict = from_value(stored["conflict"].clone()).unwrap();
    assert!(conflict.to_string().contains("enough   count[k] >= least + k   where k = 1"), "{conflict}");
    assert_eq!(to_value(&conflict).unwrap(), stored["conflict"]);
    let snapshot: Snapshot = from_value(stored["snapshot"].clone()).unwrap();
    assert_eq!((&snapshot.integers[..], snapshot.reals[0].hi()), (&[3, 1][..], f64::INFINITY));
}

#[test]
fn the_second_version_keeps_the_variable_that_a_result_rests_on() {
    let stored: Value = from_str(include_str!("v2.json")).unwrap();
    let outcome: Outcome<Hoard> = from_value(stored["outcome"].clone()).unwrap();
    assert_eq!((outcome.status(), outcome.unbounded_variable()), (Status::Feasible, Some("stock")));
    assert!(outcome.is_unbounded());
    assert_eq!(outcome.solution(), hoard().unwrap().solve().solution());
    assert_eq!(to_value(&outcome).unwrap(), stored["outcome"]);
}

#[test]
fn a_conflict_comes_back_as_it_was() {
    let conflict = plan(9).unwrap().explain().unwrap();
    let restored: Conflict = from_value(to_value(&conflict).unwrap()).unwrap();
    assert_eq!((restored.constraints(), restored.to_string()), (conflict.constraints(), conflict.to_string()));
}

#[test]
fn a_stored_solution_is_a_later_hint() {
    let mut stored = to_value(plan(4).unwrap().solve().solution()).unwrap();
    stored["crew"] = to_value([1, 3]).unwrap();
    let (later, old): (_, Plan) = (plan(1).unwrap(), from_value(stored).unwrap());
    assert_eq!(later.solver().hint(&later.assignment(&old)).unwrap().solutions().next(), Some(old.clone()));
    assert_eq!(later.violations(&later.assignment(&old)).unwrap(), []);
    let shorter = later.assignment(&Plan { count: vec![1], ..old });
    assert!(later.violations(&shorter).unwrap_err().to_string().contains("2 variables are given 1 values"));
}

#[test]
fn so_is_one_of_the_plain_api() {
    let build = || {
        let mut model = Model::new();
        let [x, y] = [(); 2].map(|()| model.int_var(0..=9));
        model.post((x * y).eq(12));
        Problem::new(model).unwrap()
    };
    let snapshot: Snapshot = from_value(to_value(build().solver().solutions().last()).unwrap()).unwrap();
    let later = build();
    let first = later.solver().hint(&later.model().assignment(&snapshot)).unwrap().solve();
    assert_eq!(first.solution().unwrap().snapshot(), snapshot);
}

#[test]
fn a_damaged_interval_is_refused() {
    for (text, fault) in [(r#"{"lo":"2","hi":"1"}"#, "from 2 to 1"), (r#"{"lo":"NaN","hi":"1"}"#, "\"NaN\"")] {
        assert!(from_str::<Interval>(text).unwrap_err().to_string().contains(fault));
    }
}
