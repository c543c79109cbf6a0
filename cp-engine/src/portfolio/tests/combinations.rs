//! Random combinations of strategy, move, restarts, learning and threads, against brute force.

use super::*;
use crate::AnyVar;

fn pick<T: Copy>(choices: &[T], rng: &mut SmallRng) -> T {
    choices[rng.random_range(0..choices.len())]
}

fn random_phase(xs: &[IntVar], rng: &mut SmallRng) -> Phase {
    use ValueChoice as V;
    use VariableChoice as X;
    let variables = [
        X::InputOrder,
        X::FirstFail,
        X::AntiFirstFail,
        X::Smallest,
        X::Largest,
        X::Occurrence,
        X::MostConstrained,
        X::MaxRegret,
        X::Random,
        X::DomWDeg,
        X::ConflictHistory,
        X::Activity,
        X::Impact,
    ];
    let values = [
        V::Min,
        V::Max,
        V::Middle,
        V::Median,
        V::Random,
        V::BestForObjective,
        V::LastSolution,
        V::Split,
        V::ReverseSplit,
        V::SplitRandom,
        V::Interval,
    ];
    let xs = &xs[rng.random_range(0..xs.len().min(4))..];
    let phase = match rng.random_range(0..6) {
        0 => Phase::new(xs, |x: AnyVar, node: &mut Node| node.max(x) as f64, |_: AnyVar, _: &mut Node| 2),
        _ => Phase::new(xs, pick(&variables, rng), pick(&values, rng)),
    };
    match rng.random_range(0..6) {
        0 => phase.last_conflict(),
        1 => phase.conflict_ordering(),
        2 => phase.break_ties(pick(&variables, rng)),
        3 => phase.operator(pick(&[Operator::Assign, Operator::Remove, Operator::Split, Operator::ReverseSplit], rng)),
        _ => phase,
    }
}

pub(crate) fn random_method(xs: &[IntVar], rng: &mut SmallRng) -> Options {
    let mut options = shrunk();
    for _ in 0..rng.random_range(0..3) {
        options = match rng.random_range(0..8) {
            0 => options.branch(ScheduleOrPostpone::new(xs.windows(2).map(|pair| (pair[0], pair[1])))),
            _ => options.branch(random_phase(xs, rng)),
        };
    }
    let lns = Lns::new().with(RandomNeighbourhood::new(xs), 2).with(PropagationGuided::new(xs), 1);
    let lns = lns.with(PropagationGuided::reverse(xs), 3).with(TimeWindow::new(xs.iter().map(|x| (*x, *x))), 2);
    let lns = lns.with(ExplanationGuided::new(xs), 2);
    options = match rng.random_range(0..12) {
        0 => options.moves(DepthFirst),
        1 => options.moves(LimitedDiscrepancy::new()),
        2 => options.moves(DepthBoundedDiscrepancy::new()),
        3 | 4 => options.moves(HybridBestFirst::new()),
        5 => options.moves(InSequence::new().then(DepthFirst).then(LimitedDiscrepancy::new())),
        6 => options.moves(lns),
        7 => options.moves(lns.adaptive()),
        _ => options,
    };
    options = match rng.random_range(0..12) {
        0 => options.learner(Backjumping::new()),
        1 => options.learner(Backjumping::with_nogoods()),
        2 => options.learner(DynamicBacktracking),
        3 => options.learner(PathRepair::new()),
        _ => options,
    };
    let geometric = Restarts::Geometric { base: 1.5, scale: 1 };
    options = match rng.random_range(0..5) {
        0 => options,
        1 => options.restart_after(|done| 1 + done % 3),
        2 => options.restart_on_solution(),
        _ => options.restarts(pick(&[Restarts::Constant(1), Restarts::Luby(1), Restarts::Linear(2), geometric], rng)),
    };
    options = options.hint(&Assignment::new().set(pick(xs, rng), rng.random_range(-1..5)));
    options.learning(rng.random()).free_search(rng.random_ratio(1, 4)).seed(rng.random())
}

pub(super) fn random_options(xs: &[IntVar], rng: &mut SmallRng) -> Options {
    let options = random_method(xs, rng).threads(pick(&[1, 1, 1, 2, 3], rng)).reproducible(rng.random());
    if rng.random_ratio(1, 6) { options.member("own", random_method(xs, rng)) } else { options }
}

#[test]
fn each_visible_solution_comes_once() {
    for_each_seed(300, |rng| {
        let (Puzzle { mut model, xs, solutions, .. }, shown) = (Puzzle::new(rng), rng.random_range(0..=6));
        let mut options = random_options(&xs, rng);
        match rng.random_range(0..4) {
            0 | 1 => options = options.project(&xs[..shown]),
            _ => xs[shown..].iter().for_each(|x| model.hide(x)),
        }
        let mut expected = sorted(solutions.iter().map(|values| &values[..shown]));
        expected.dedup();
        let found = enumerate(&Arc::new(model), options);
        assert_eq!(sorted(found.iter().map(|values| &values[..shown])), expected);
    });
}

#[test]
fn the_lexicographic_optimum_is_found_and_proved() {
    for_each_seed(400, |rng| {
        let puzzle = Puzzle::new(rng).with_goals(rng.random_range(1..=3), rng);
        let (best, mut search, mut last) = (puzzle.best(), puzzle.search(random_options(&puzzle.xs, rng)), None);
        while let Some(solution) = search.next_solution() {
            assert_eq!(solution.objectives(), puzzle.score(&solution.values.integers));
            assert!(Some(solution.objectives()) > last);
            last = Some(solution.objectives());
            assert!(search.objective().unwrap().bound() >= best.as_ref().unwrap()[0]);
        }
        assert_eq!(last, best);
        assert_eq!(search.status(), if best.is_some() { Status::Optimal } else { Status::Infeasible });
        if let Some(best) = best {
            assert_eq!(search.objective(), Some(Objective { value: Some(best[0]), bound: best[0] }));
        }
    });
}

#[test]
fn an_incomplete_search_claims_only_what_is_true() {
    let gave_up = std::cell::Cell::new(0);
    for_each_seed(400, |rng| {
        let puzzle = Puzzle::new(rng).with_goals(rng.random_range(0..=1), rng);
        let (phase, options) = (random_phase(&puzzle.xs, rng), shrunk().learning(rng.random()));
        let options = match rng.random_range(0..4) {
            0 => options.branch(Greedy(phase)),
            1 => options.branch(Greedy(phase)).moves(HybridBestFirst::new()),
            2 => options.branch(phase).moves(LimitedDiscrepancy::up_to(rng.random_range(0..2))),
            _ => options.branch(phase).moves(DepthBoundedDiscrepancy::up_to(1)),
        };
        let mut search = puzzle.search(options);
        let found = all_values(&mut search);
        assert!(found.windows(2).all(|pair| pair[0] != pair[1]));
        if let Some(best) = puzzle.best().filter(|best| !best.is_empty()) {
            let objective = search.objective().unwrap();
            assert!(objective.bound() >= best[0]);
            assert!(search.status() != Status::Optimal || objective.value() == Some(best[0]));
        } else if search.is_exhausted() {
            assert_eq!(found, sorted(puzzle.solutions.clone()));
        }
        assert!(search.status() != Status::Infeasible || puzzle.solutions.is_empty());
        gave_up.set(gave_up.get() + u32::from(!search.is_exhausted()));
    });
    assert!(gave_up.get() > 0);
}

#[test]
fn shards_are_disjoint_and_cover_the_whole() {
    for_each_seed(60, |rng| {
        let (puzzle, count) = (Puzzle::new(rng), rng.random_range(2..=5));
        let shards = (0..count).flat_map(|index| {
            let mut search = puzzle.search(random_options(&puzzle.xs, rng).shard(index, count));
            let found = all_values(&mut search);
            assert!(search.is_exhausted() && search.status() != Status::Infeasible);
            found
        });
        assert_eq!(sorted(shards), sorted(puzzle.solutions.clone()));
        let puzzle = puzzle.with_goals(1, rng);
        let bests = (0..count).filter_map(|index| {
            let (search, best) = run(puzzle.model.clone(), random_options(&puzzle.xs, rng).shard(index, count));
            assert_ne!(search.status(), Status::Optimal);
            best.map(|best| best.objectives())
        });
        assert_eq!(bests.max(), puzzle.best());
    });
}
