//! Limits, monitors and threads.

use std::sync::Mutex;

use super::*;

#[test]
fn each_limit_is_named_and_a_resumed_search_loses_nothing() {
    type Limiting = fn(Options) -> Options;
    let limits: [(Limit, Limiting); 6] = [
        (Limit::Solutions, |options| options.solution_limit(5)),
        (Limit::Nodes, |options| options.node_limit(30)),
        (Limit::Failures, |options| options.failure_limit(10)),
        (Limit::Backtracks, |options| options.backtrack_limit(10)),
        (Limit::Restarts, |options| options.restart_limit(2).restarts(Restarts::Luby(1))),
        (Limit::Time, |options| options.time_limit(Duration::ZERO)),
    ];
    for (limit, apply) in limits {
        for options in both_ways().into_iter().chain([shrunk().threads(2)]) {
            let mut search = Search::new(queens(8).0, apply(options)).unwrap();
            let mut found = all_values(&mut search);
            assert_eq!(search.stopped_by(), Some(limit));
            assert!(found.len() < 92 && !search.is_exhausted());
            while limit != Limit::Time && !search.is_exhausted() {
                search.resume();
                found.extend(all_values(&mut search));
            }
            assert!(limit == Limit::Time || sorted(found) == sorted(enumerate(&queens(8).0, shrunk())));
        }
    }
}

#[test]
fn handles_tests_memory_and_gaps_stop_a_search() {
    let handle = StopHandle::new();
    handle.stop();
    let mut search = Search::new(queens(6).0, shrunk().stop_handle(&handle)).unwrap();
    assert_eq!((search.count_solutions(), search.stopped_by()), (0, Some(Limit::Handle)));
    search.resume();
    assert_eq!((search.count_solutions(), search.stopped_by()), (4, None));

    let stopped_by = |options: Options| run(pigeons(6, 1), options.presolve(false)).0.stopped_by();
    assert_eq!(stopped_by(shrunk().stop_when(|node| node.depth() > 2)), Some(Limit::Custom));
    assert_eq!(stopped_by(shrunk().memory_limit(1000)), Some(Limit::Memory));
    assert_eq!(stopped_by(shrunk().memory_limit(1 << 30)), None);

    let mut model = Model::new();
    let x = model.int_var(0..=100);
    model.maximize(x);
    let upwards = Phase::new([x], VariableChoice::InputOrder, ValueChoice::Min);
    let (search, _) = run(model, shrunk().branch(upwards).target_gap(0.25));
    assert_eq!((search.objective().unwrap().value(), search.stopped_by()), (Some(80), Some(Limit::Gap)));
}

#[test]
fn a_monitor_hears_the_whole_tree_in_the_models_terms() {
    let mut model = Model::new();
    let [x, y] = [(); 2].map(|()| model.int_var(0..=2));
    model.post((x * x + y * y).ne(0) & (x + y).le(1));
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = heard.clone();
    let monitor = move |event: Event, _: &Node| log.lock().unwrap().push(event);
    let phase = Phase::new([x, y], VariableChoice::InputOrder, ValueChoice::Min);
    run(model, shrunk().learning(false).branch(phase).monitor(monitor));
    let (tried, refuted) = (Event::Decision(Decision::at_most(x, 0)), Event::Refutation(Decision::at_least(x, 1)));
    let (open, solution) = (Event::OpenNode, Event::Solution);
    assert_eq!(
        *heard.lock().unwrap(),
        [Event::Start, open, tried, open, solution, refuted, open, solution, Event::Close]
    );

    let counts = Arc::new(Mutex::new((0, 0)));
    let log = counts.clone();
    let counter = move |event: Event, _: &Node| match event {
        Event::Contradiction => log.lock().unwrap().0 += 1,
        Event::Restart => log.lock().unwrap().1 += 1,
        _ => {}
    };
    let stats = run(pigeons(6, 1), unaided().monitor(counter)).0.stats();
    assert!(stats.restarts > 0);
    assert_eq!(*counts.lock().unwrap(), (stats.failures, stats.restarts));
}

#[test]
fn a_panic_on_any_thread_stops_the_others_and_reaches_the_caller() {
    for faulty in 0..2 {
        let broken = shrunk().branch(|_: &mut Node| -> Option<Decision> { panic!("the user's own") });
        let members = if faulty == 0 { [broken, shrunk()] } else { [shrunk(), broken] };
        let options = members.into_iter().fold(unaided().first_solution(), |all, own| all.member("one", own));
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| run(pigeons(30, 1), options).1));
        assert_eq!(outcome.unwrap_err().downcast_ref::<&str>(), Some(&"the user's own"));
    }
}

#[test]
fn a_seed_gives_the_same_search_and_threads_do_on_request() {
    let (model, q) = queens(14);
    let mut model = Arc::unwrap_or_clone(model);
    model.minimize(linear(q.iter().zip(0..).map(|(x, i)| (i * i % 11, *x))));
    let trace = |options: Options| {
        let mut search = Search::new(Arc::new(model.clone()), options.failure_limit(1500)).unwrap();
        let found: Vec<_> = std::iter::from_fn(|| search.next_solution())
            .map(|s| (s.found_by().map(String::from), s.values.integers))
            .collect();
        (found, search.stats().nodes)
    };
    let (seeded, threaded) = (|seed| shrunk().seed(seed), || shrunk().threads(3).reproducible(true));
    assert_eq!(trace(seeded(7)), trace(seeded(7)));
    assert_ne!(trace(seeded(7)), trace(seeded(8)));
    assert_eq!(trace(threaded()), trace(threaded()));
}
