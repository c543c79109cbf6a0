//! Objectives, assumptions, labels and memory, against brute force.

use super::combinations::{random_method, random_options};
use super::*;

#[test]
fn the_pareto_front_is_exact() {
    for_each_seed(100, |rng| {
        let puzzle = Puzzle::new(rng).with_goals(rng.random_range(1..=3), rng);
        let mut scores = sorted(puzzle.solutions.iter().map(|values| puzzle.score(values)));
        scores.dedup();
        let beats = |a: &Vec<i64>, b: &Vec<i64>| a != b && a.iter().zip(b).all(|(a, b)| a >= b);
        let expected = sorted(scores.iter().filter(|own| !scores.iter().any(|other| beats(other, own))).cloned());
        let mut search = puzzle.search(random_options(&puzzle.xs, rng).pareto());
        let found: Vec<Solution> = std::iter::from_fn(|| search.next_solution()).collect();
        let front = found.iter().filter(|own| !found.iter().any(|other| other.dominates(own)));
        assert_eq!(sorted(front.map(Solution::objectives)), expected);
        assert_eq!(search.status(), if expected.is_empty() { Status::Infeasible } else { Status::Optimal });
    });
}

#[test]
fn all_optimal_solutions_are_given() {
    for_each_seed(100, |rng| {
        let puzzle = Puzzle::new(rng).with_goals(rng.random_range(1..=2), rng);
        let best = puzzle.best();
        let expected = sorted(puzzle.solutions.iter().filter(|values| Some(puzzle.score(values)) == best).cloned());
        let mut search = puzzle.search(random_options(&puzzle.xs, rng));
        search.seek_all_optimal();
        assert_eq!(all_values(&mut search), expected);
        if puzzle.goals.len() == 1 {
            let mut found = all_values(&mut puzzle.search(random_options(&puzzle.xs, rng).step(0)));
            found.retain(|values| Some(puzzle.score(values)) == best);
            assert_eq!(found, expected);
        }
    });
}

#[test]
fn a_step_is_kept_and_the_bound_allows_for_it() {
    for_each_seed(100, |rng| {
        let (puzzle, options) = (Puzzle::new(rng).with_goals(1, rng), shrunk().learning(rng.random()));
        let mut search = puzzle.search(if rng.random() { options.step(3) } else { options.cut(|last| last + 3) });
        let values: Vec<i64> =
            std::iter::from_fn(|| search.next_solution()).map(|found| found.objectives()[0]).collect();
        assert!(values.windows(2).all(|pair| pair[1] >= pair[0] + 3));
        if let Some((best, &last)) = puzzle.best().zip(values.last()) {
            assert!(last + 3 > best[0] && search.objective().unwrap().bound() >= best[0]);
            assert!(search.status() == Status::Feasible || last == best[0]);
        }
    });
}

#[test]
fn memory_carries_over_between_different_questions() {
    for_each_seed(80, |rng| {
        let (mut puzzle, memory, learning) = (Puzzle::new(rng), Memory::new(), rng.random_ratio(3, 4));
        let mut added = Vec::new();
        for round in 0..6 {
            let label = format!("rule {round}");
            added.push((puzzle.post(Origin::new("", "", 1).with_label(label.as_str()), rng), label));
            puzzle = if round == 3 { puzzle.with_goals(1, rng) } else { puzzle };
            let (mut asked, mut options) = (puzzle.clone(), random_options(&puzzle.xs, rng).learning(learning));
            for (holds, label) in &added {
                if rng.random() {
                    options = options.disable(label)
                } else {
                    asked.solutions.retain(|values| holds(values))
                }
            }
            let (index, value) = (rng.random_range(0..6), rng.random_range(0..4));
            asked.solutions.retain(|values| values[index] != value);
            options = options.assume(Decision::remove(puzzle.xs[index], value));
            let mut search = puzzle.search(if round == 2 { options } else { options.memory(&memory) });
            if round == 1 {
                search.next_solution();
            } else if asked.goals.is_empty() {
                assert_eq!(all_values(&mut search), sorted(asked.solutions));
            } else {
                assert_eq!(
                    std::iter::from_fn(|| search.next_solution()).last().map(|best| best.objectives()),
                    asked.best()
                );
            }
        }
    });
}

#[test]
fn memory_saves_work_and_is_dropped_for_another_model() {
    let (memory, model) = (Memory::new(), Arc::new(pigeons(5, 1)));
    let failures = |model: &Arc<Model>| run(model.clone(), unaided().memory(&memory)).0.stats().failures;
    assert!(failures(&model) > 20 && failures(&model) <= 2);
    assert_eq!(Search::new(queens(6).0, shrunk().memory(&memory)).unwrap().count_solutions(), 4);
}

#[test]
fn propagation_alone_shows_the_domains() {
    let (model, q) = queens(4);
    for options in [shrunk(), shrunk().memory(&Memory::new())] {
        let ask = |column| Search::new(model.clone(), options.clone().assume(Decision::assign(q[0], column))).unwrap();
        assert_eq!(
            ask(1).propagate(|node| q.iter().map(|x| node.value(x)).collect()),
            Some(vec![Some(1), Some(3), Some(0), Some(2)])
        );
        assert_eq!(ask(7).propagate(|_| ()), None);
    }
}

#[test]
fn violations_name_constraints_and_domains() {
    let mut model = Model::new();
    let [x, y, helper] = [1, 2, 3].map(|line| model.int_var_at(&Origin::new("", "", line), 0..=5));
    model.post_at(Origin::new("", "", 4), x.lt(y));
    model.post_at(Origin::new("", "", 5), (x + helper).eq(7));
    let lines = |a: i64, b: i64| -> Vec<u32> {
        model.violations(&Assignment::new().set(x, a).set(y, b)).unwrap().iter().map(Origin::line).collect()
    };
    assert_eq!([lines(2, 3), lines(3, 3), lines(1, 9)], [vec![], vec![4], vec![2, 5]]);
    assert!(model.violations(&Assignment::new().set(x, 1).set(x, 2)).is_err());
}

#[test]
fn options_that_make_no_sense_are_refused() {
    let (model, foreign) = (queens(4).0, queens(4).1);
    let rng = &mut SmallRng::seed_from_u64(0);
    let default = Options::default;
    let member = default().member("stray", random_method(&foreign, rng));
    for options in [
        default().disable("x"),
        default().shard(2, 2),
        default().step(1),
        default().target_gap(f64::NAN),
        default().project(&foreign),
        member,
    ] {
        assert!(Search::new(model.clone(), options).is_err());
    }
}
