//! The scheduler, each subsolver alone, and the parameters.

use super::combinations::random_options;
use super::*;
use crate::constraints::circuit;

const SUBSOLVERS: [&str; 7] =
    ["learning", "neighbourhoods", "cores", "plain", "relaxation", "local_search", "subproblems"];

pub(super) fn only(name: &str, options: Options) -> Options {
    SUBSOLVERS.iter().fold(options, |options, other| options.param(&format!("subsolver_{other}"), *other == name))
}

/// `options` with one subsolver alone, or with any set of them.
pub(crate) fn random_subsolvers(options: Options, rng: &mut SmallRng) -> Options {
    match SUBSOLVERS.get(rng.random_range(0..10)) {
        Some(name) => only(name, options),
        None => {
            SUBSOLVERS.iter().fold(options, |all, name| all.param(&format!("subsolver_{name}"), rng.random::<bool>()))
        }
    }
}

/// A travelling salesman, for whom every subsolver has work.
pub(super) fn tour(cities: i64) -> Arc<Model> {
    let mut model = Model::new();
    let next: Vec<_> = (0..cities).map(|_| model.int_var(0..cities)).collect();
    model.post(circuit(&next));
    let leg = |(from, to): (i64, &IntVar)| {
        crate::element((0..cities).map(|other| (from * 7919 + other * 104_729 + 17).pow(2) % 1_000_003 % 99), *to)
    };
    model.minimize(crate::sum((0..).zip(&next).map(leg)));
    Arc::new(model)
}

pub(super) fn work_of(name: &str, search: &Search) -> u64 {
    search.contributions().iter().filter(|it| it.name == name).map(|it| it.work).sum()
}

#[test]
fn one_thread_runs_every_subsolver_and_so_do_several() {
    for threads in [1, 2, 4] {
        // With its usual share, the relaxation would finish before the others start.
        let options = shrunk().threads(threads).reproducible(true).param("round_work", 1000);
        let options = options.param("relaxation_most_share", 0.01).param("relaxation_trial_work", 0);
        let options = options.param("relaxation_hope_share", 0.01).param("relaxation_least_share", 0.01);
        let options = options.param("finder_hope_share", 0.01).param("finder_gain_share", 0.01);
        let (search, best) = run(tour(12), options);
        assert_eq!(search.status(), Status::Optimal);
        assert!(SUBSOLVERS.iter().all(|name| work_of(name, &search) > 0), "{:?}", search.contributions());
        let found: u64 = search.contributions().iter().map(|it| it.solutions).sum();
        assert!(found == search.stats().solutions || (threads > 1 && found > search.stats().solutions));
        assert!(
            [best.unwrap().subsolver(), search.bound_subsolver()].iter().all(|it| SUBSOLVERS.contains(&it.unwrap()))
        );
    }
}

#[test]
fn a_forced_subsolver_does_most_of_the_work_and_proves_the_same_optimum() {
    let optimum = run(tour(12), shrunk()).0.objective();
    for name in SUBSOLVERS {
        let (search, _) = run(tour(12), only(name, shrunk()));
        assert_eq!((search.status(), search.objective()), (Status::Optimal, optimum));
        let all = search.contributions();
        assert!(all.iter().all(|it| it.name == name || it.name == "learning"), "{name}: {all:?}");
        assert!(2 * work_of(name, &search) > all.iter().map(|it| it.work).sum(), "{name}: {all:?}");
        // The relaxation proves this one before any conflict.
        assert!(name == "relaxation" || (search.stats().nogoods == 0) == (name == "plain"));
    }
}

#[test]
fn any_set_of_subsolvers_is_right_and_complete() {
    for_each_seed(400, |rng| {
        let puzzle = Puzzle::new(rng).with_goals(rng.random_range(0..=2), rng);
        let options = shrunk().seed(rng.random()).threads(rng.random_range(1..=3)).param("round_work", 300);
        check(&puzzle, random_subsolvers(options.presolve(rng.random()), rng));
    });
}

fn check(puzzle: &Puzzle, options: Options) {
    if puzzle.goals.is_empty() {
        let (search, first) = run(puzzle.model.clone(), options.clone().first_solution());
        assert_eq!(
            (first.is_none(), search.status() == Status::Infeasible),
            (puzzle.best().is_none(), first.is_none())
        );
        return assert_eq!(all_values(&mut puzzle.search(options)), sorted(puzzle.solutions.clone()));
    }
    let (search, best) = run(puzzle.model.clone(), options);
    assert_eq!((best.map(|best| best.objectives()), search.is_exhausted()), (puzzle.best(), true));
}

#[test]
fn no_parameter_changes_an_answer_at_either_end_of_its_range() {
    let table = crate::parameter_table();
    let row = |line: &str| {
        let cells: Vec<&str> = line.split('|').map(str::trim).collect();
        let (least, most) = cells[3].split_once(" to ").unwrap();
        (cells[1].replace('`', ""), [least.to_string(), most.to_string()])
    };
    let rows: Vec<_> = table.lines().skip(2).map(row).collect();
    for_each_seed(400, |rng| {
        let puzzle = Puzzle::new(rng).with_goals(rng.random_range(0..=2), rng);
        let mut options = if rng.random() { random_options(&puzzle.xs, rng) } else { shrunk() };
        for (name, ends) in &rows {
            if rng.random_ratio(1, 4) {
                options = options.param(name, &ends[rng.random_range(0..2)]);
            }
        }
        check(&puzzle, options);
    });
}
