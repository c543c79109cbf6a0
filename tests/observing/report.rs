//! The file of a report, and the data in it.

use std::fs;
use std::path::Path;
use std::time::Duration;

use cp::observe::{Log, Report};
use cp::prelude::*;
use cp::search::Decision;
use cp::{ErrorKind, Origin};
use serde_json::{Value, json};

use crate::folder;
use crate::models::{MARKUP, eager, golomb, pigeons, queens};

const FAILED: u64 = 2;
const SOLVED: u64 = 3;

fn data(path: &Path) -> Value {
    let page = fs::read_to_string(path).unwrap();
    let (_, rest) = page.split_once(r#"type="application/json">"#).unwrap();
    serde_json::from_str(rest.split_once('<').unwrap().0).unwrap()
}

/// One number about each node of each tree.
fn column(data: &Value, name: &str) -> Vec<u64> {
    let trees = data["trees"].as_array().unwrap().iter();
    trees.flat_map(|tree| tree[name].as_array().unwrap()).map(|number| number.as_u64().unwrap()).collect()
}

fn count(data: &Value, fate: u64) -> u64 {
    column(data, "fate").into_iter().filter(|found| *found == fate).count() as u64
}

#[test]
fn the_tree_has_every_failure_and_every_solution() {
    let path = folder("tree").join("queens.html");
    for (learning, threads) in [(false, 1), (true, 1), (false, 2), (true, 2)] {
        let solver = queens(7).unwrap().solver().learning(learning).threads(threads);
        let mut search = solver.report(&path).unwrap().solutions();
        assert_eq!(search.count_rest(), 40);
        let data = data(&path);
        assert_eq!((count(&data, SOLVED), count(&data, FAILED)), (40, search.stats().failures));
        assert_eq!((&data["title"], data["trees"].as_array().unwrap().len()), (&json!("queens"), threads));
    }
}

#[test]
fn a_report_leaves_the_search_as_it_is_and_says_who_did_what() {
    let (path, solver) = (folder("subsolvers").join("report.html"), || eager(golomb(7).unwrap().solver()));
    let counts = |stats: &cp::Stats| [stats.solutions, stats.nodes, stats.failures, stats.nogoods, stats.propagations];
    let stats = *solver().solve().stats();
    for watched in [solver().profile(), solver().log(Log::all().to(std::io::sink())), solver().report(&path).unwrap()] {
        assert_eq!(counts(watched.solve().stats()), counts(&stats));
    }
    let data = data(&path);
    assert_eq!(count(&data, FAILED), stats.failures);
    let trees = data["trees"].as_array().unwrap();
    assert!(["plain search", "branch and cut"].iter().all(|name| trees.iter().any(|tree| tree["name"] == *name)));
    let subsolvers = data["subsolvers"]["items"].as_array().unwrap();
    assert_eq!(subsolvers.iter().map(|it| it["solutions"].as_u64().unwrap()).sum::<u64>(), stats.solutions);
    assert!(subsolvers.len() == 7 && data["subsolvers"]["presolve"].as_str().unwrap().contains(" variables, "));
    let last = data["timeline"].as_array().unwrap().last().unwrap();
    assert_eq!([&last[1], &last[2]], [25.0, 25.0]);
    assert!([&last[3], &last[4]].iter().all(|finder| subsolvers.iter().any(|it| it["name"] == **finder)));
}

#[test]
fn a_search_with_no_learning_is_a_binary_tree_with_a_decision_and_its_opposite() {
    let path = folder("binary").join("report.html");
    let outcome = pigeons(4, "apart").unwrap().solver().learning(false).report(&path).unwrap().solve();
    let data = data(&path);
    let (parents, steps) = (column(&data, "parent"), column(&data, "step"));
    assert_eq!(parents.len() as u64, outcome.stats().nodes + 1);
    for (node, fate) in column(&data, "fate").into_iter().enumerate() {
        let children = (1..parents.len()).filter(|child| parents[*child] == node as u64).map(|child| steps[child]);
        assert_eq!(Vec::from_iter(children), if fate == FAILED { vec![] } else { vec![1, 2] });
    }
}

#[test]
fn an_optimisation_has_its_best_solution_and_ends_with_the_gap_closed() {
    let path = folder("optimum").join("report.html");
    let outcome = golomb(6).unwrap().solver().report(&path).unwrap().solve();
    let data = data(&path);
    assert_eq!(data["summary"]["objective"], json!({ "best": "17", "bound": "17", "gap": "0%" }));
    let marks: Vec<String> = outcome.solution().unwrap().mark.iter().map(i64::to_string).collect();
    assert_eq!(data["solution"]["groups"]["items"][0]["values"], json!(marks));
    assert_eq!(data["timeline"].as_array().unwrap().last().unwrap().as_array().unwrap()[1..3], [17.0, 17.0]);
    assert_eq!((count(&data, SOLVED), count(&data, FAILED)), (outcome.stats().solutions, outcome.stats().failures));
}

#[test]
fn an_infeasible_model_has_its_conflict_with_labels_as_they_were_given() {
    let path = folder("conflict").join("report.html");
    let _ = pigeons(2, MARKUP).unwrap().solver().report(Report::new(&path).title(MARKUP)).unwrap().solve();
    let data = data(&path);
    let labels = data["conflict"]["constraints"]["items"].as_array().unwrap().iter().map(|item| &item["label"]);
    assert_eq!(Vec::from_iter(labels), [MARKUP; 3]);
    assert_eq!(data["title"], MARKUP);
}

#[test]
fn the_conflict_is_that_of_the_question_asked() {
    let path = folder("assumed").join("report.html");
    let problem = model! { var x, y: 0..=9; #[label("off")] x > 9; x < y; }.unwrap();
    let solver = problem.solver().disable("off").unwrap().assume(Decision::assign(problem.variables().y, 0)).unwrap();
    assert_eq!(solver.report(&path).unwrap().solve().status(), Status::Infeasible);
    let items = &data(&path)["conflict"]["constraints"]["items"];
    assert_eq!([&items[0]["text"], &items[1]["label"]], ["x < y", "assumed: y == 0"]);
}

#[test]
fn the_cap_holds_over_all_threads_and_the_figures_are_of_the_whole_search() {
    let path = folder("cap").join("report.html");
    for (cap, threads) in [(100, 1), (100, 2), (1, 1)] {
        // Otherwise a thread that starts late may be left too little of the search to fill its part.
        let solver = queens(8).unwrap().solver().threads(threads).reproducible(true);
        let solver = solver.report(Report::new(&path).max_nodes(cap)).unwrap();
        assert_eq!(solver.solutions().count(), 92);
        let data = data(&path);
        assert_eq!((column(&data, "parent").len(), &data["trees"][0]["isCapped"]), (cap, &json!(true)));
        assert_eq!(data["summary"]["solutions"], 92);
    }
}

#[test]
fn long_names_and_many_lines_do_not_swell_the_file() {
    let (path, long) = (folder("long").join("report.html"), "<".repeat(600));
    let mut model = Model::new();
    for line in 1..=4000 {
        let x = model.int_var(0..=9);
        model.name(x, format!("{line}{long}"));
        model.post_at(Origin::new("x != 5", "long.rs", line).with_label(long.as_str()), x.ne(5));
    }
    let solver = Problem::new(model).unwrap().solver().param("subsolver_local_search", false).unwrap();
    let _ = solver.presolve(false).report(&path).unwrap().solve();
    assert!(fs::metadata(&path).unwrap().len() < 7_000_000);
    let data = data(&path);
    assert_eq!(data["trees"][0]["isCapped"], true);
    assert!([&data["profile"]["lines"], &data["solution"]["groups"]].iter().all(|list| list["omitted"] != 0));
}

#[test]
fn it_is_written_when_a_search_is_dropped_or_gets_no_time() {
    let path = folder("stops").join("report.html");
    assert_eq!(queens(8).unwrap().solver().report(&path).unwrap().solutions().take(3).count(), 3);
    assert_eq!(data(&path)["summary"]["solutions"], 3);
    let _ = golomb(12).unwrap().solver().time_limit(Duration::ZERO).report(&path).unwrap().solve();
    assert_eq!(data(&path)["summary"]["stoppedBy"], "the time limit");
    assert_eq!(fs::read_dir(path.parent().unwrap()).unwrap().count(), 1);
}

#[test]
fn a_bad_path_is_refused_at_once_and_a_good_one_is_not_touched_early() {
    let folder = folder("paths");
    let old = folder.join("old.html");
    fs::write(&old, "old").unwrap();
    for path in [folder.join("missing/report.html"), folder.clone(), folder.join("new/"), old.join("x"), "".into()] {
        let error = queens(4).unwrap().solver().report(&path).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::Unwritable(_)));
        assert!(error.to_string().starts_with(&format!("cannot write the report to {path:?}: ")), "{error}");
    }
    drop(queens(4).unwrap().solver().report(&old).unwrap().report(folder.join("new.html")).unwrap());
    assert_eq!((fs::read_to_string(old).unwrap().as_str(), fs::read_dir(folder).unwrap().count()), ("old", 1));
}

#[test]
fn a_late_failure_loses_neither_the_solution_nor_the_report() {
    let folder = folder("late");
    let solver = queens(6).unwrap().solver().report(folder.join("report.html")).unwrap();
    fs::remove_dir(folder).unwrap();
    let outcome = solver.solve();
    assert!(outcome.solution().is_some());
    let message = outcome.report_error().unwrap().to_string();
    let rescued = Path::new(message.rsplit('"').nth(1).unwrap());
    assert_eq!(data(rescued)["summary"]["status"], "feasible");
    fs::remove_file(rescued).unwrap();
}
