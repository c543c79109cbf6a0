//! Watching a search, or limiting it, does not change it.

use std::sync::Mutex;

use super::subsolvers::{tour, work_of};
use super::*;
use crate::watch::Contribution;

/// All that shows which way a search went. It is resumed until it ends.
fn course(model: &Arc<Model>, options: Options) -> (Vec<Vec<i64>>, Stats, Vec<Contribution>) {
    let (mut search, mut found) = (Search::new(model.clone(), options).unwrap(), Vec::new());
    while !search.is_exhausted() {
        found.extend(std::iter::from_fn(|| search.next_solution()).map(|solution| solution.values.integers));
        search.resume();
    }
    (found, Stats { build_time: Duration::ZERO, solve_time: Duration::ZERO, ..search.stats() }, search.contributions())
}

fn metered(model: &Model, options: Options) -> Options {
    options.meter(&Vec::from_iter(0..model.statements().count() as u32))
}

#[test]
fn no_monitor_meter_or_limit_changes_a_search() {
    for (model, presolves) in [(tour(12), true), (Arc::new(pigeons(6, 1)), false)] {
        let options = || shrunk().presolve(presolves).first_solution();
        let expected = course(&model, options());
        assert!(expected.2.iter().any(|it| it.name == "plain" && it.work > 0));
        let watched = [
            options().monitor(|_: Event, _: &Node| {}),
            metered(&model, options()),
            options().stop_when(|_| false),
            options().memory_limit(1 << 30),
            options().node_limit(50),
            options().failure_limit(7),
            options().backtrack_limit(9),
            options().restart_limit(1),
        ];
        for (place, options) in watched.into_iter().enumerate() {
            assert_eq!(course(&model, options), expected, "{place}");
        }
    }
}

#[test]
fn limits_and_monitors_count_both_trees_of_a_thread() {
    let heard = Arc::new(Mutex::new(Vec::new()));
    let log = heard.clone();
    let monitor = move |event: Event, node: &Node| log.lock().unwrap().push((event, node.stats().failures));
    let options = unaided().first_solution().failure_limit(200).monitor(monitor);
    let (mut search, _) = run(pigeons(6, 1), options);
    assert!(search.stats().failures == 200 && work_of("plain", &search) > 0);
    while !search.is_exhausted() {
        search.resume();
        assert!(search.next_solution().is_none());
    }
    let failures = search.stats().failures;
    drop(search);
    let counts =
        |wanted: Event| Vec::from_iter(heard.lock().unwrap().iter().filter(|it| it.0 == wanted).map(|it| it.1));
    assert_eq!(counts(Event::Contradiction), Vec::from_iter(1..=failures));
    assert_eq!((counts(Event::Start), counts(Event::Close)), (vec![0], vec![failures]));
}

#[test]
fn a_metered_search_uses_a_memory_and_charges_what_earlier_searches_posted() {
    let first = tour(10);
    let mut grown = Model::clone(&first);
    let next: Vec<_> = first.declared_variables().map(|x| first.as_int(x)).collect();
    grown.post(next[0].clone().ne(next[1].clone() + 1));
    let grown = Arc::new(grown);
    let remembering = |meters_first: bool| {
        let options = unaided().memory(&Memory::new());
        run(first.clone(), if meters_first { metered(&first, options.clone()) } else { options.clone() });
        options
    };
    let expected = course(&grown, remembering(false));
    assert_ne!(course(&grown, unaided().memory(&Memory::new())), expected);
    for meters_first in [false, true] {
        assert_eq!(course(&grown, metered(&grown, remembering(meters_first))), expected);
        let efforts = run(grown.clone(), metered(&grown, remembering(meters_first))).0.efforts();
        // The objective was the second statement when it was posted, and is now the third.
        let [circuit, added, objective] = [0, 1, 2].map(|line| efforts.of_line(line));
        assert!(circuit.calls > 0 && objective.prunings > added.prunings, "{efforts:?}");
    }
}
