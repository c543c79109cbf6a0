//! The memory limit.

use super::subsolvers::tour;
use super::*;

/// The least limit, to within a tenth, under which the search gets as far as its first solution.
fn needed(model: &Arc<Model>, options: impl Fn() -> Options) -> u64 {
    let limits = std::iter::successors(Some(1000_u64), |limit| Some(limit + limit / 10));
    let suffices = |limit: &u64| {
        let (search, first) = run(model.clone(), options().memory_limit(*limit).solution_limit(1));
        assert!(first.is_some() || (search.status(), search.stopped_by()) == (Status::Unknown, Some(Limit::Memory)));
        first.is_some()
    };
    limits.take(200).find(suffices).unwrap()
}

#[test]
fn the_limit_is_for_all_threads_together() {
    let model = tour(20);
    let [one, four] = [1, 4].map(|threads| needed(&model, || Options::default().threads(threads).reproducible(true)));
    assert!(four > 3 * one, "{one} and {four}");
}

#[test]
fn the_limit_stops_a_model_from_being_built() {
    let mut model = Model::new();
    let xs: Vec<IntVar> = (0..20_000).map(|_| model.int_var(0..1000)).collect();
    xs.windows(3).for_each(|three| model.post(crate::sum(three).ne(7)));
    let model = Arc::new(model);
    // The first stops it as it is flattened, and the second as it is loaded.
    for (limit, is_presolved) in [(1 << 20, false), (9 << 20, true)] {
        let (search, first) = run(model.clone(), Options::default().memory_limit(limit));
        assert_eq!((first.is_none(), search.stopped_by()), (true, Some(Limit::Memory)));
        assert_eq!((search.threads(), search.presolve_summary().is_some()), (0, is_presolved));
    }
}

#[test]
fn at_the_limit_the_best_solution_is_kept_and_subsolvers_with_no_room_are_left_out() {
    let model = tour(30);
    let limit = needed(&model, Options::default) * 5 / 4;
    let (search, best) = run(model, Options::default().memory_limit(limit));
    assert_eq!((search.status(), search.stopped_by()), (Status::Feasible, Some(Limit::Memory)));
    assert_eq!(best.unwrap().objectives(), [search.objective().unwrap().value().unwrap()]);
    assert_eq!(super::subsolvers::work_of("relaxation", &search), 0);
}
