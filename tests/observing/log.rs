use std::fs::{self, File};
use std::io::{self, Write};

use cp::observe::Log;
use cp::prelude::*;
use cp::search::{Phase, ValueChoice, VariableChoice};

use crate::folder;
use crate::models::{eager, golomb, pigeons, queens};

/// The lines that `search` writes to `log`, without the names of source files.
fn lines(name: &str, log: Log, search: impl FnOnce(Log)) -> Vec<String> {
    let path = folder(name).join("log");
    search(log.to(File::create(&path).unwrap()));
    let words = |line: &str| Vec::from_iter(line.split_whitespace().filter(|word| !word.contains(".rs:"))).join(" ");
    fs::read_to_string(path).unwrap().lines().map(words).collect()
}

#[test]
fn a_small_search_is_told_step_by_step() {
    let problem = model! {
        var x, y: 0..=2;
        x < y;
        x + y != 1;
    }
    .unwrap();
    let in_order = Phase::new([problem.variables().y], VariableChoice::InputOrder, ValueChoice::Min);
    let lines = lines("steps", Log::new().solutions().decisions().contradictions().propagation().statistics(), |log| {
        assert!(
            problem
                .solver()
                .learning(false)
                .presolve(false)
                .branch(in_order)
                .unwrap()
                .log(log)
                .solve()
                .solution()
                .is_some()
        );
    });
    let expected = [
        "[0] y >= 1 by x < y",
        "[0] x <= 1 by x < y",
        "[1] decide y <= 1",
        "[1] x >= 1 by x + y != 1",
        "[1] contradiction in x < y: it needs x <= 0",
        "[0] otherwise y >= 2",
        "[1] decide x <= 0",
        "solution 1: x = 0, y = 2",
    ];
    assert_eq!(lines[..lines.len() - 1], expected);
    assert!(lines[expected.len()].starts_with("feasible: solutions 1, nodes 3, failures 1, "));
}

#[test]
fn there_is_a_line_for_each_node_and_each_conflict() {
    for learning in [false, true] {
        let mut stats = cp::Stats::default();
        let lines = lines("counts", Log::new().decisions().contradictions(), |log| {
            stats = *pigeons(4, "apart\x1b[2J").unwrap().solver().learning(learning).log(log).solve().stats();
        });
        let count = |word: &str| lines.iter().filter(|line| line.split(' ').nth(1) == Some(word)).count() as u64;
        assert_eq!(count("decide") + count("otherwise"), stats.nodes);
        assert_eq!((count("contradiction"), count("learn")), (stats.failures, stats.nogoods));
        assert!(lines.iter().any(|line| line.contains("contradiction in apart [2J hole[a] != hole[b] where a = ")));
    }
}

#[test]
fn solutions_are_printed_even_when_they_are_only_counted() {
    for threads in [1, 2] {
        let lines = lines("counted", Log::new().solutions().statistics(), |log| {
            assert_eq!(queens(4).unwrap().solver().threads(threads).log(log).solutions().count(), 2);
        });
        let mut boards: Vec<&str> = lines[..2].iter().map(|line| line.split_once(": ").unwrap().1).collect();
        boards.sort_unstable();
        assert_eq!(boards, ["q = [1, 3, 0, 2]", "q = [2, 0, 3, 1]"]);
        assert!(lines.len() == 3 && lines[2].starts_with("feasible: solutions 2, "), "{lines:?}");
    }
}

#[test]
fn the_statistics_come_once_after_the_optimal_solutions() {
    let lines = lines("optimal", Log::new().solutions().statistics(), |log| {
        assert_eq!(golomb(4).unwrap().solver().log(log).optimal_solutions().count(), 2);
    });
    assert!(lines[lines.len() - 2].contains(", objective 6: mark = [0, "), "{lines:?}");
    assert_eq!(lines.iter().position(|line| line.starts_with("optimal: ")), Some(lines.len() - 1));
}

#[test]
fn the_subsolvers_are_credited_with_their_solutions_bounds_and_work() {
    let mut stats = cp::Stats::default();
    let lines = lines("credits", Log::new().subsolvers(), |log| {
        stats = *eager(golomb(7).unwrap().solver()).log(log).solve().stats();
    });
    let starting = |start: &str| Vec::from_iter(lines.iter().filter_map(|line| line.strip_prefix(start)));
    assert!(lines[0].starts_with("presolve: ") && starting("presolve: ").len() == 1, "{lines:?}");
    assert_eq!(starting("solution ").len() as u64, stats.solutions);
    assert!(starting("bound ").last().unwrap().starts_with("25 by "), "{lines:?}");
    let mut percent = 0.0;
    for name in ["learning", "relaxation", "neighbourhoods", "cores", "plain", "local_search", "subproblems"] {
        let (share, counts) = starting(&format!("{name}: work "))[0].split_once("%, ").unwrap();
        let found = starting("solution ").iter().filter(|line| line.ends_with(&format!(" by {name}"))).count();
        assert!(counts.starts_with(&format!("solutions {found}, bounds ")), "{lines:?}");
        percent += share.parse::<f64>().unwrap();
    }
    assert!((percent - 100.0).abs() < 0.3);
}

#[test]
fn a_broken_writer_does_not_stop_the_search() {
    struct Broken;
    impl Write for Broken {
        fn write(&mut self, _: &[u8]) -> io::Result<usize> {
            Err(io::ErrorKind::BrokenPipe.into())
        }

        fn flush(&mut self) -> io::Result<()> {
            Err(io::ErrorKind::BrokenPipe.into())
        }
    }
    assert_eq!(queens(6).unwrap().solver().log(Log::all().to(Broken)).solutions().count(), 4);
}
