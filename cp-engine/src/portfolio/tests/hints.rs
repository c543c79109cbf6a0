//! Hints that are right, partial or slightly wrong.

use super::subsolvers::random_subsolvers;
use super::*;

fn hinted(xs: &[IntVar], values: &[i64]) -> Assignment {
    Assignment::new().set_all(xs.iter().zip(values))
}

#[test]
fn a_complete_feasible_hint_is_the_first_solution() {
    for_each_seed(400, |rng| {
        let puzzle = Puzzle::new(rng).with_goals(rng.random_range(0..=2), rng);
        let Some(values) = puzzle.solutions.get(rng.random_range(0..puzzle.solutions.len().max(1))) else { return };
        let options = shrunk().seed(rng.random()).threads(rng.random_range(1..=3)).presolve(rng.random());
        let options = if rng.random_ratio(1, 5) { options.local_search() } else { random_subsolvers(options, rng) };
        let first = puzzle.search(options.hint(&hinted(&puzzle.xs, values)).first_solution()).next_solution();
        assert_eq!(&first.unwrap().values.integers, values);
    });
}

/// Dense equations on Booleans, which are too hard to search, and a solution.
fn market_split(rng: &mut SmallRng) -> (Arc<Model>, Vec<IntVar>, Vec<i64>) {
    let mut model = Model::new();
    let (xs, planted): (Vec<IntVar>, Vec<i64>) =
        (0..60).map(|_| (model.int_var(0..=1), rng.random_range(0..=1))).unzip();
    for _ in 0..12 {
        let weights: Vec<i64> = xs.iter().map(|_| rng.random_range(1..100)).collect();
        let total: i64 = weights.iter().zip(&planted).map(|(a, x)| a * x).sum();
        model.post(linear(weights.into_iter().zip(xs.iter().copied())).eq(total));
    }
    (Arc::new(model), xs, planted)
}

#[test]
fn a_partial_or_slightly_wrong_hint_is_repaired() {
    for_each_seed(4, |rng| {
        let (model, xs, planted) = market_split(rng);
        let first = |options: Options| run(model.clone(), options.first_solution().failure_limit(300)).1;
        assert!(first(Options::default()).is_none());
        let partial = first(Options::default().hint(&hinted(&xs[..52], &planted)));
        assert_eq!(partial.unwrap().values.integers, planted);
        // The tree gives up the last hints that it has placed, and not the first.
        let mut wrong = planted.clone();
        wrong[0] ^= 1;
        let repaired = first(Options::default().hint(&hinted(&xs, &wrong))).unwrap();
        assert_eq!((repaired.subsolver(), &repaired.values.integers), (Some("local_search"), &planted));
    });
}
