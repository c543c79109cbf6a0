//! Hints and learners, which steer a search and must not lose their way.

use super::*;
use crate::constraints::no_overlap;

#[test]
fn a_schedule_keeps_its_hints_after_a_conflict() {
    for_each_seed(20, |rng| {
        let mut model = Model::new();
        let starts: Vec<IntVar> = (0..30).map(|_| model.int_var(0..=1000)).collect();
        starts.chunks(10).for_each(|machine| model.post(no_overlap(machine.iter().map(|start| (*start, 5)))));
        model.minimize(crate::max(&starts));
        // Only propagation shows that the trap cannot hold.
        let (trap, side) = (model.bool_var(), model.bool_var());
        model.post((!trap | side) & (!trap | !side));

        let mut hinted: Vec<i64> = (0..30).map(|slot| 30 * slot + rng.random_range(1..20)).collect();
        rand::seq::SliceRandom::shuffle(&mut hinted[..], rng);
        let hints = Assignment::new().set(trap, 1).set_all(starts.iter().zip(&hinted).skip(3));
        let mut search = Search::new(Arc::new(model), unaided().hint(&hints)).unwrap();
        let first = search.next_solution().unwrap();
        assert!(search.stats().failures > 0);
        assert_eq!(first.values.integers[3..30], hinted[3..]);
    });
}

#[test]
fn path_repair_ends_though_it_forgets_its_nogoods() {
    let options = unaided().learner(PathRepair::new()).failure_limit(100_000);
    assert_eq!(run(pigeons(7, 1), options).0.status(), Status::Infeasible);
}
