//! Bounds and objectives that would move by a few units at a time across a wide domain.

use super::subsolvers::only;
use super::*;
use crate::shape::{self, Abs, Add, Again, Constant, Div, First, Max, Min, Mul, Relation, Rem, RemEuclid, Sub};
use crate::{BoolExpr, IntoIntExpr, all, element, max, min, sum};

const WIDE: i64 = 1_000_000_000_000;

/// A constraint on three wide variables, and on two over `0..3`.
type Cycle = fn([IntVar; 3], [IntVar; 2]) -> BoolExpr;

/// None of these has a solution.
const CYCLES: [(&str, Cycle); 22] = [
    ("min", |[x, y, z], _| x.gt(min([y, z])) & y.ge(x) & z.ge(x)),
    ("max", |[x, y, z], _| x.lt(max([y, z])) & y.le(x) & z.le(x)),
    ("one operand far ahead", |[x, y, z], _| x.gt(min([y, z])) & y.ge(x) & z.ge(x + 1_000_000)),
    ("max in min", |[x, y, z], _| x.gt(min([max([x, y]), max([x, z])]))),
    ("sums", |[x, y, z], [i, j]| (x * 2).gt(min([y + z + i, x + y + j])) & (y + i).ge(x + 2) & z.ge(y)),
    ("abs", |[x, y, _], _| x.lt(y.abs()) & y.le(x) & (-y).le(x)),
    ("element", |[x, y, z], [i, _]| x.gt(element([y + 1, z + 0, y + 2], i)) & y.ge(x) & z.ge(x)),
    ("element of what is left", |[x, y, z], [i, _]| x.gt(element([x, y, z], i)) & y.ge(x) & i.ne(2)),
    ("grid", |[x, y, z], [i, j]| {
        let row = |shift: i64| element([y + shift, z + shift, y + 1], j);
        x.gt(element([row(0), row(1), row(2)], i)) & y.ge(x) & z.ge(x)
    }),
    ("if", |[x, y, z], [i, _]| x.gt(i.eq(1).select(y, z)) & y.ge(x) & z.ge(x)),
    ("remainders", |[x, ..], _| (x % 2).eq(0) & (x % 4).eq(1)),
    ("three remainders", |[x, ..], _| (x % 6).eq(1) & (x % 35).le(9) & (x % 10).eq(4)),
    ("ranges of remainders", |[x, y, _], _| (x % 10).ge(7) & (y % 20).le(3) & y.ge(0) & x.le(y) & y.le(x + 0)),
    ("euclidean remainders", |[x, ..], _| x.rem_euclid(6).eq(2) & x.rem_euclid(4).eq(3)),
    ("quotient", |[x, y, _], _| x.ge(0) & y.eq(x / 3) & (y * 3).gt(x)),
    ("negative quotient", |[x, y, _], _| x.le(0) & y.eq(x / 3) & (y * 3).lt(x)),
    ("divisor", |[x, y, _], _| y.ge(1) & (x % y).ge(y)),
    ("product", |[x, y, _], [i, _]| y.ge(0) & x.gt(y * (i + 1)) & y.ge(x)),
    ("generated min", |[x, y, z], _| shape::compare(Min(Max(x, y), Add(x, Abs(z))), Relation::Lt, x)),
    ("generated and negated", |[x, y, _], _| {
        !shape::compare(Mul(Div(x, Constant::new(4)), Constant::new(4)), Relation::Le, Max(x, y)) & x.ge(0)
    }),
    ("generated remainders", |[x, ..], _| {
        let two = Constant::new(2);
        shape::compare(Add(Rem(x, two), RemEuclid(Add(x, Constant::new(1)), two)), Relation::Eq, Constant::new(2))
    }),
    ("generated repeat", |[x, y, _], _| {
        shape::compare(Sub(First::<0, _>(Max(x, y)), Constant::new(1)), Relation::Ge, Again::<0, _>(Max(x, y)))
    }),
];

/// The search of the tree alone, with learning and presolve on and off, and with little work.
fn unhelped() -> impl Iterator<Item = Options> {
    let both = |name| [true, false].map(|presolve| only(name, Options::default()).presolve(presolve));
    ["learning", "plain"].into_iter().flat_map(both).map(|options| options.work_limit(1 << 22))
}

fn work(search: &Search) -> u64 {
    search.contributions().iter().map(|it| it.work).sum()
}

#[test]
fn a_cycle_is_refuted_at_the_root_and_under_a_decision() {
    for (name, cycle) in CYCLES {
        for (least, is_guarded) in [(0, false), (0, true), (-WIDE, false), (-WIDE, true)] {
            let mut model = Model::new();
            let (xs, indices) = ([(); 3].map(|()| model.int_var(least..=WIDE)), [(); 2].map(|()| model.int_var(0..3)));
            let is_on = model.int_var(i64::from(!is_guarded)..=1);
            model.post(is_on.eq(0) | cycle(xs, indices));
            model.maximize(is_on);
            let first = Phase::new([is_on], VariableChoice::InputOrder, ValueChoice::Max);
            for (way, options) in unhelped().enumerate() {
                let (search, best) = run(model.clone(), options.branch(first.clone()));
                let answer = (search.is_exhausted(), best.map(|best| best.objectives()));
                assert_eq!(answer, (true, is_guarded.then(|| vec![0])), "{name}, from {least}, way {way}");
            }
        }
    }
}

#[test]
fn a_cycle_through_the_cells_that_are_left_blames_the_others() {
    let mut model = Model::new();
    let (index, [x, y, z]) = (model.int_var(0..3), [(); 3].map(|()| model.int_var(0..=WIDE)));
    let is_on = model.int_var(0..=1);
    model.post(x.gt(element([x, y, z], index)) & y.ge(x) & (is_on.eq(0) | index.ne(2)));
    for options in unhelped() {
        let first = Phase::new([is_on], VariableChoice::InputOrder, ValueChoice::Max);
        let (search, found) = run(model.clone(), options.branch(first).first_solution());
        assert_eq!(found.map(|found| found.values.integers[0]), Some(2), "{}", search.stats());
    }
}

#[test]
fn a_creep_that_ends_is_skipped_to_its_end() {
    let ends: [(Cycle, i64); 4] = [
        (|[x, y, _], _| x.gt(y.min(WIDE / 2)) & y.ge(x), WIDE / 2 + 1),
        (|[x, y, z], [i, _]| x.gt(element([y, z, y], i)) & y.ge(x) & z.ge(WIDE / 3), WIDE / 3 + 1),
        // The exit moves too, at half the speed.
        (|[x, y, z], _| x.gt(y.min(z)) & y.ge(x) & (z * 2).ge(x + WIDE / 2), WIDE / 2 + 2),
        (|[x, y, _], _| x.gt(y.min(WIDE / 2)) & y.ge(x) & (x % 1000).eq(7), WIDE / 2 + 7),
    ];
    for (cycle, least) in ends {
        let mut model = Model::new();
        let (xs, indices) = ([(); 3].map(|()| model.int_var(0..=WIDE)), [(); 2].map(|()| model.int_var(0..3)));
        model.post(cycle(xs, indices));
        model.minimize(xs[0]);
        for options in unhelped() {
            let (search, best) = run(model.clone(), options);
            assert_eq!((search.status(), best.map(|it| it.objectives())), (Status::Optimal, Some(vec![least])));
        }
    }
}

#[test]
fn each_of_many_creeps_takes_little_work() {
    let mut model = Model::new();
    let xs = [(); 30].map(|()| model.int_var(0..=WIDE));
    // Each starts only where the one before it ends.
    for (step, pair) in (1..).zip(xs.windows(2)) {
        model.post(pair[1].gt(pair[1].min(pair[0] + step * 1_000_000)));
    }
    model.minimize(xs[29]);
    for options in unhelped() {
        let (search, best) = run(model.clone(), options.work_limit(1 << 24));
        assert_eq!((search.status(), best.map(|it| it.objectives())), (Status::Optimal, Some(vec![435_000_029])));
    }
}

/// Rules that raise each variable, and that some values satisfy.
fn random_creep(rng: &mut SmallRng) -> Model {
    let mut model = Model::new();
    let xs: Vec<(IntVar, i64)> = (0..4).map(|_| (model.int_var(0..=30_000), rng.random_range(9000..30_000))).collect();
    for _ in 0..rng.random_range(4..9) {
        let [(x, value), (y, _), (z, other)] = [(); 3].map(|()| xs[rng.random_range(0..4)]);
        let (gap, divisor) = (rng.random_range(-1..=4), rng.random_range(2..=6));
        let exit = match rng.random_range(0..3) {
            0 => z / divisor + (value - other / divisor),
            _ => (value - rng.random_range(0..2) * rng.random_range(0..5000)).into_int_expr(),
        };
        let rule = match rng.random_range(0..6) {
            0 => (x % divisor).eq(value % divisor),
            1 => x.ge(min([y / divisor * divisor + divisor + gap, exit])),
            2 => x.ge(min([(y + z) / 2 + gap, exit])),
            3 => x.ge(element([y + gap, z + 1, exit], model.int_var(0..3))),
            4 => shape::compare(Min(Add(y, Constant::new(gap)), Constant::new(value)), Relation::Le, x),
            _ => x.ge(min([y + gap, exit])),
        };
        model.post(rule);
    }
    model.post(all(xs.iter().map(|(x, value)| x.le(*value + 100))));
    model.minimize(sum(xs.iter().map(|it| it.0)));
    model
}

#[test]
fn skipping_ends_where_creeping_does() {
    let shortened = std::cell::Cell::new(0);
    for_each_seed(150, |rng| {
        let model = random_creep(rng);
        let options = only(if rng.random() { "learning" } else { "plain" }, Options::default()).presolve(rng.random());
        let options = options.param("creep_least_repeats", rng.random_range(0..=16));
        let [skipping, creeping] =
            [0.5, 0.0].map(|share| run(model.clone(), options.clone().param("creep_share", share)).0);
        assert_eq!((skipping.status(), skipping.objective()), (Status::Optimal, creeping.objective()));
        shortened.set(shortened.get() + usize::from(2 * work(&skipping) < work(&creeping)));
    });
    assert!(shortened.get() >= seeds(150).count() / 5, "{shortened:?}");
}

#[test]
fn an_objective_that_gains_one_at_a_time_is_probed_in_growing_steps() {
    let mut model = Model::new();
    let xs = [(); 2].map(|()| model.int_var(0..=500_000_000));
    model.post(sum(xs).le(900_000_000));
    model.maximize(xs[0] * 2 + xs[1]);
    let upwards = Phase::new(xs, VariableChoice::InputOrder, ValueChoice::Min);
    for options in unhelped() {
        let options = options.branch(upwards.clone()).free_search(true);
        let (search, best) = run(model.clone(), options.clone());
        assert_eq!((search.status(), best.unwrap().objectives()), (Status::Optimal, vec![1_400_000_000]));
        assert!(search.stats().solutions < 200, "{}", search.stats());
        let (search, _) = run(model.clone(), options.param("objective_probing", false).work_limit(1 << 18));
        assert!(!search.is_exhausted() && search.stats().solutions > 200, "{}", search.stats());
    }
}
