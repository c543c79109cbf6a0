//! The lab's algorithms against the engine, and the tutorial against the lab.

use cp::prelude::*;

use crate::consistency::path::{self, Pairs};
use crate::consistency::{ARC_ALGORITHMS, fixpoint};
use crate::network::{Domains, Network, WipeOut};
use crate::random::{Class, Random};
use crate::search::{Goal, Method, solve};
use crate::{CLASS, filtering, plot, queens, run, transition};

model! {
    /// A table is domain consistent, so propagating these gives arc consistency.
    fn as_tables(network: &Network, with_binary: bool) -> Values {
        var value: [network.values(); network.variables().len()];
        for x in network.variables() {
            table([value[x]], network.values().filter(|&a| network.allows_value(x, a)).map(|a| [a]));
        }
        for (x, y) in network.arcs().filter(|(x, y)| with_binary && x < y) {
            let pairs = network.values().flat_map(|a| network.values().map(move |b| [a, b]));
            table([value[x], value[y]], pairs.filter(|&[a, b]| network.allows((x, a), (y, b))));
        }
    }

    /// The definition of path consistency, as rules. Propagation makes false just the pairs that they remove.
    fn as_rules(network: &Network) -> Kept {
        let (n, d) = (network.variables().len(), network.values().len());
        var kept: [[[[bool; d]; d]; n]; n];
        for (x, y) in (0..n * n).map(|pair| (pair / n, pair % n)) {
            for (a, b) in (0..d * d).map(|pair| (pair / d, pair % d)) {
                let is_allowed = if x == y { a == b && network.allows_value(x, a) } else { network.allows((x, a), (y, b)) };
                if kept[x][y][a][b] {
                    is_allowed;
                    for via in 0..n {
                        any((0..d).map(|c| kept[x][via][a][c] && kept[via][y][c][b]));
                    }
                }
            }
        }
    }
}

fn engine_fixpoint(network: &Network, with_binary: bool) -> Result<Domains, WipeOut> {
    let problem = as_tables(network, with_binary).unwrap();
    let variables = &problem.variables().value;
    let domains = problem.solver().propagate(|root| {
        variables.iter().map(|x| network.values().filter(|&a| root.contains(x, a as i64)).collect()).collect()
    });
    domains.ok_or(WipeOut)
}

fn engine_pairs(network: &Network) -> Pairs {
    let problem = as_rules(network).unwrap();
    let pairs = problem.solver().propagate(|root| {
        let relation = |rows: &Vec<Vec<BoolVar>>| {
            rows.iter().map(|row| row.iter().map(|kept| root.max(kept) == 1).collect()).collect()
        };
        problem.variables().kept.iter().map(|relations| relations.iter().map(relation).collect()).collect()
    });
    pairs.expect("keeping no pair breaks no rule")
}

/// From loose to tight, with a unary constraint each.
fn small_networks(count: usize) -> impl Iterator<Item = Network> {
    let mut random = Random(7);
    (0..count).map(move |_| {
        let class = Class { variables: 3 + random.below(3), values: 2 + random.below(3), density: 0.7 };
        let mut network = class.sample(0.1 * (1 + random.below(6)) as f64, &mut random);
        let banned = random.below(class.values);
        network.restrict(random.below(class.variables), |a| a != banned);
        network
    })
}

#[test]
fn node_and_arc_consistency_reach_the_engines_fixpoints() {
    let (mut wiped_out, mut pruned) = (0, 0);
    for network in small_networks(300).chain([filtering::chain(10, 12), filtering::started_queens()]) {
        let (by_nodes, by_arcs) = (engine_fixpoint(&network, false), engine_fixpoint(&network, true));
        assert_eq!(fixpoint(&network, |_, _| Ok(())), by_nodes);
        for (name, algorithm) in ARC_ALGORITHMS {
            assert_eq!(fixpoint(&network, algorithm), by_arcs, "{name}");
        }
        wiped_out += usize::from(by_arcs.is_err());
        pruned += usize::from(by_arcs.is_ok() && by_arcs != by_nodes);
    }
    assert!(wiped_out >= 20 && pruned >= 20, "{wiped_out} wiped out, {pruned} pruned");
}

#[test]
fn path_consistency_reaches_the_engines_fixpoint() {
    let mut beyond_arcs = 0;
    for network in small_networks(60).chain([filtering::triangle()]) {
        let by_nodes = fixpoint(&network, |_, _| Ok(())).unwrap();
        assert_eq!(path::consistent_pairs(&network, &by_nodes), engine_pairs(&network));
        beyond_arcs += usize::from(fixpoint(&network, path::enforce) != engine_fixpoint(&network, true));
    }
    assert!(beyond_arcs >= 3, "{beyond_arcs}");
}

#[test]
fn each_search_finds_the_engines_solutions_in_no_more_nodes_than_the_one_before() {
    for network in small_networks(100).chain([queens::network(5)]) {
        let solutions = as_tables(&network, true).unwrap().solver().solutions();
        let mut expected: Vec<Vec<_>> =
            solutions.map(|found| found.value.iter().map(|&a| a as usize).collect()).collect();
        expected.sort();
        let nodes = Method::ALL.map(|(name, method)| {
            assert_eq!(solve(&network, method, Goal::FirstSolution).solutions, expected[..expected.len().min(1)]);
            let findings = solve(&network, method, Goal::AllSolutions);
            assert_eq!(findings.solutions, expected, "{name}");
            findings.nodes
        });
        assert!(nodes.is_sorted_by(|weaker, stronger| weaker >= stronger), "{nodes:?}");
    }
}

#[track_caller]
fn assert_in_tutorial(table: &str) {
    assert!(include_str!("../../docs/lab.md").contains(table), "docs/lab.md should have this table:\n{table}");
}

#[test]
fn the_tutorial_has_the_tables_that_are_printed() {
    for experiment in ["consistency", "search", "money", "order"] {
        assert_in_tutorial(&run(&[experiment]).unwrap());
    }
}

#[test]
fn the_effort_peaks_at_the_transition_as_the_tutorial_shows() {
    let points = transition::sweep(CLASS);
    let hardest = points.iter().max_by_key(|point| point.median_checks).unwrap();
    assert!((hardest.tightness - CLASS.critical_tightness()).abs() < 0.06);
    assert_in_tutorial(&transition::table(&points).to_string());
    assert!(plot::svg(CLASS, &points) == include_str!("../../docs/lab.svg"), "run `lab transition docs/lab.svg`");
}

#[test]
fn an_unknown_experiment_is_named() {
    assert!(run(&["sudoku"]).unwrap_err().to_string().starts_with("`sudoku` is not an experiment\nusage"));
}

#[test]
fn help_is_no_error_and_no_file_name() {
    for arguments in [&["--help"][..], &["-h"], &["transition", "--help"]] {
        assert!(run(arguments).unwrap().starts_with("usage: lab"));
    }
}
