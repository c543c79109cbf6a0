//! Each part of branch and cut, against the same search with it switched off.

use std::collections::HashSet;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::relaxation::{numbers, variables, weighted};
use super::subsolvers::only;
use super::*;
use crate::kernel::propagation::Budget;
use crate::load::Image;
use crate::portfolio::presolved::Presolved;
use crate::portfolio::{Detail, Observer, TreeId};
use crate::tree_search::{Method, Report, Role, TreeSearch};

const DIVES: [&str; 4] = ["dive_up", "dive_nearest", "dive_cheapest", "dive_guided"];
const OTHER_HEURISTICS: [&str; 5] = ["pump", "rens", "rins", "mutation", "repair"];
const SEEDS: u64 = 12;

/// One tree search with no scheduler, and so with no help. It is a branch and cut if it `is_relaxed`.
pub(crate) fn tree_search(model: &Model, options: &Options, is_relaxed: bool) -> TreeSearch {
    let presolved = Presolved::new(model, options, &Budget::default()).unwrap().unwrap();
    let start = presolved.load(options, true, Budget::default(), &mut Image::linearising(is_relaxed));
    TreeSearch::new(&options.question(model), Method::default(), Role::Alone, start.unwrap().unwrap())
}

/// Options with at most this one heuristic.
fn with_heuristic(name: &str) -> Options {
    let all = DIVES.into_iter().chain(OTHER_HEURISTICS);
    all.fold(Options::default(), |options, other| options.param(&format!("heuristic_{other}"), other == name))
}

/// Items that must fit in some knapsacks and meet some demands, so that rounding one way finds no solution.
fn selection(items: usize, seed: u64) -> Model {
    let (mut model, rng) = (Model::new(), &mut SmallRng::seed_from_u64(seed));
    let xs = variables(items, 1, &mut model);
    for row in 0..7 {
        let weights = numbers(items, 50, rng);
        let (total, load) = (weights.iter().sum::<i64>(), linear(weights.into_iter().zip(xs.iter().copied())));
        model.post(if row < 4 { load.le(total * 45 / 100) } else { load.ge(total * 45 / 100) });
    }
    model.maximize(weighted(&xs, 99, rng));
    model
}

/// A solution that a heuristic found.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Success {
    costs: Vec<i64>,
    /// The facts that its run kept, and the nodes below them.
    kept: usize,
    nodes: u64,
}

/// For each of some models, the first solution that the heuristic finds among the first few of the search.
fn successes(name: &str) -> Vec<Success> {
    let first = |seed: u64| {
        let mut tree = tree_search(&selection(40, seed), &with_heuristic(name), true);
        let (mut mover, mut started) = (tree.take_move().unwrap(), None);
        while tree.node.work() < 1 << 23 {
            let report = tree.steer(1 << 20, |last, top| {
                let run = mover.next_run(last, top)?;
                // The runs of the tree end by their failures alone.
                started = run.work_limit.map(|_| (run.kept.len(), top.stats.nodes));
                Some(run)
            });
            match (report, started) {
                (Report::Solution, Some((kept, nodes))) => {
                    return Some(Success { costs: tree.costs(), kept, nodes: tree.node.stats.nodes - nodes });
                }
                (Report::Solution | Report::Paused, _) => {}
                _ => break,
            }
        }
        None
    };
    (0..SEEDS).filter_map(first).collect()
}

#[test]
fn each_dive_finds_solutions_of_its_own() {
    assert_eq!(successes("none"), []);
    let found = DIVES.map(successes);
    for (name, found) in DIVES.iter().zip(&found) {
        assert!(found.len() >= 3 && found.iter().all(|it| it.kept == 0), "{name}: {found:?}");
    }
    assert_eq!(HashSet::from(found).len(), DIVES.len());
}

#[test]
fn rens_rins_and_mutation_find_solutions_in_a_part_of_the_model() {
    for (name, least_kept) in [("rens", 20), ("rins", 5), ("mutation", 2)] {
        let found = successes(name);
        eprintln!("DBG {name} {found:?}");
        assert!(found.len() >= 3 && found.iter().all(|it| it.kept >= least_kept), "{name}: {found:?}");
    }
}

#[test]
fn the_pump_reaches_a_solution_where_the_rounding_of_the_root_must_branch() {
    let at_once = |name: &str| successes(name).iter().filter(|it| it.nodes == 0).count();
    let (pump, rens) = (at_once("pump"), at_once("rens"));
    assert!(pump >= 4 && pump > 2 * rens, "{pump} against {rens}");
}

/// The nodes of the proof, and how often the bound rose before it.
fn prove(model: &Model, options: &Options) -> (u64, u64) {
    let (mut tree, mut bounds) = (tree_search(model, options, true), HashSet::new());
    while tree.advance(1000) != Report::Exhausted {
        bounds.extend(tree.node.goals.first_cost().map(|cost| cost.bound));
    }
    (tree.node.stats.nodes, bounds.len() as u64)
}

/// Those figures over some models, with `parameter` at its default and at `value`.
fn compared(parameter: &str, value: &str) -> [(u64, u64); 2] {
    // With no cuts, the tree has to close the gap.
    let options = with_heuristic("none").param("cut_root_rounds", 0).param("cut_tree_share", 0);
    [options.clone(), options.param(parameter, value)].map(|options| {
        let proofs = (0..SEEDS).map(|seed| prove(&selection(30, seed), &options));
        proofs.fold((0, 0), |total, proof| (total.0 + proof.0, total.1 + proof.1))
    })
}

#[test]
fn strong_branching_makes_a_smaller_tree() {
    let [(with, _), (without, _)] = compared("strong_observations", "0");
    assert!(with < without, "{with} nodes against {without}");
}

#[test]
fn best_bound_search_raises_the_bound_in_many_steps() {
    let [(_, with), (_, without)] = compared("relaxation_best_bound", "false");
    assert!(with >= 10 * SEEDS && with > 2 * without, "{with} steps against {without}");
}

/// Counts the engines that are made for branch and cut.
struct Loads(Arc<AtomicUsize>);

impl Observer for Loads {
    fn follow(&mut self, tree: TreeId) -> Option<Detail> {
        self.0.fetch_add((tree.companion == Some("relaxation")).into(), Ordering::Relaxed);
        None
    }
}

#[test]
fn the_model_is_presolved_again_once_reduced_costs_have_fixed_much_of_it() {
    let (mut model, rng) = (Model::new(), &mut SmallRng::seed_from_u64(0));
    let xs = variables(600, 1, &mut model);
    (0..2).for_each(|_| model.post(weighted(&xs, 999, rng).le(100_000)));
    model.maximize(weighted(&xs, 999, rng));
    let [(again, optimum), (once, same)] = [100, 1 << 30].map(|least_columns| {
        let loads = Arc::new(AtomicUsize::new(0));
        let options = only("relaxation", Options::default()).param("represolve_least_columns", least_columns);
        let (search, _) = run(model.clone(), options.observe(Loads(loads.clone())));
        assert_eq!(search.status(), Status::Optimal);
        (loads.load(Ordering::Relaxed), search.objective())
    });
    assert!(again > 1 && once == 1, "{again} engines against {once}");
    assert_eq!(optimum, same);
}
