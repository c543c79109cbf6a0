//! Reals that the integers fix are exact, and make an integer model.

use cp::prelude::*;
use cp::search::Memory;
use cp::{FromSolution, Solution};

fn count<S: FromSolution>(problem: Result<Problem<S>, cp::Error>) -> usize {
    let boxes = problem.unwrap().solver().boxes();
    boxes.inspect(|found| assert_eq!(found.1, Certainty::Proved)).count()
}

/// The best solution, whose objective is proved to be just `value`.
fn optimum<S: FromSolution>(problem: &Problem<S>, value: f64) -> S {
    let outcome = problem.solve();
    let objective = outcome.real_objective().unwrap();
    assert_eq!((outcome.status(), objective.value(), objective.bound()), (Status::Optimal, Some(value), value));
    outcome.into_solution().unwrap()
}

#[test]
fn each_relation_is_decided_at_a_tie() {
    assert_eq!(count(model! { var units: 0..=9; 19.99 * units < 59.97; }), 3);
    assert_eq!(count(model! { var units: 0..=9; 19.99 * units <= 59.97; }), 4);
    assert_eq!(count(model! { var units: 0..=9; 19.99 * units == 59.97; }), 1);
    assert_eq!(count(model! { var units: 0..=9; 19.99 * units != 59.97; }), 9);
    assert_eq!(count(model! { var units: 0..=9; units * 19.99 > 59.97; }), 6);
    assert_eq!(count(model! { var units: 0..=9; 59.97 <= 19.99 * units as f64; }), 7);
    assert_eq!(count(model! { var a, b: 0..=1; 0.1 * a + 0.2 * b == 0.3; }), 1);
    assert_eq!(count(model! { var n: 0..=9; var cheap: bool; cheap == (0.7 * n <= 2.1); cheap; }), 4);
    assert_eq!(count(model! { var n: 0..=9; (0.3..0.7).contains(&(0.1 * n)); }), 4);
    assert_eq!(count(model! { var n: 0..=9; 0.1 * n <= f64::INFINITY; }), 10);
}

#[test]
fn integers_mix_with_reals_and_keep_their_own_arithmetic() {
    let (rate, hours) = (2.5, 3_usize);
    assert_eq!(count(model! { var x, y: 0..=9; x + y <= 2.5; }), 6);
    assert_eq!(count(model! { var x: 0..=9; x / 2 * 1.5 == 3; }), 2);
    assert_eq!(count(model! { var x: 0..=9; 1.5 * x / 2 == 3; }), 1);
    assert_eq!(count(model! { var x: 0..=9; &rate * hours * x <= 15; }), 3);
    assert_eq!(count(model! { var x: 0..=9; x.max(rate) == rate && (x * 0.5).clamp(0, 1.0) >= 0.5; }), 2);
    assert_eq!(count(model! { var x, y: 0..=3; x * y * 0.5 + x * y * 0.25 == 3.0; }), 1);
    assert_eq!(count(model! { var x: 0..=9; let cost: f64 = rate * x; cost + x < 7; }), 2);
    let mixed = model! { var r: real(0.0..=9.0); var k: 1..=3; 2 * r == k + 1; maximize k * 0.1; }.unwrap();
    assert_eq!(optimum(&mixed, 0.3).r.mid(), 2.0);
}

#[test]
fn elements_extremes_products_and_ratios_are_exact() {
    let price = [0.1, 0.2, 0.3, 1.1];
    assert_eq!(count(model! { var i, j: 0..4; price[i] + price[j] == 0.3; }), 2);
    assert_eq!(count(model! { var i: -1..5; !(price[i] < 0.3); }), 4);
    assert_eq!(count(model! { var i: 0..4; var n: 0..=11; price[i] * n == 3.3; }), 2);
    assert_eq!(count(model! { var i, j: 0..4; (price[i] - price[j]).abs() == 0.1; }), 4);
    assert_eq!(count(model! { var i, j: 0..4; price[i].min(price[j]) * 3.0 == 0.9; }), 3);
    assert_eq!(count(model! { var won, played: 0..=10; won as f64 / played == 0.3; }), 1);
    assert_eq!(count(model! { var n: 0..=9; (0.1 * n).powi(2) == 0.09; }), 1);
    assert_eq!(count(model! { var xs: [0..=1; 10]; mean(&xs) == 0.3; }), 120);
}

#[test]
fn a_float_that_is_no_short_decimal_is_judged_to_its_last_digit() {
    let (third, tiny) = (1.0 / 3.0, 1e-30);
    assert_eq!(count(model! { var n: 0..=9; third * n < 1.0; }), 4);
    assert_eq!(count(model! { var n: 0..=9; n * 1.0 / 3.0 < 1.0; }), 3);
    assert_eq!(count(model! { var a, b: 0..=9; 1e9 * a + tiny * b <= 1e9; }), 11);
    #[allow(clippy::excessive_precision)]
    let long = model! { var n: 0..=1; n * 1.000_000_000_000_000_000_01 > 1.0; };
    assert_eq!(count(long), 1);
}

#[test]
fn an_optimum_is_exact() {
    let quote = [100_000.50, 100_000.10, 100_003.00];
    assert_eq!(optimum(&model! { var pick: 0..3; minimize quote[pick]; }.unwrap(), 100_000.10).pick, 1);
    assert_eq!(optimum(&model! { var pick: 0..3; maximize 0.01 - quote[pick]; }.unwrap(), -100_000.09).pick, 1);

    let close = model! { var a, b: 0..=9; a + b >= 5; a >= 1; minimize 1e9 * a + 1e-30 * b; }.unwrap();
    let outcome = close.solver().threads(2).solve();
    assert_eq!(outcome.solution().map(|best| (best.a, best.b)), Some((1, 4)));
    let objective = outcome.real_objective().unwrap();
    assert_eq!((objective.bound(), objective.value(), outcome.objective()), (1e9, Some(1e9_f64.next_up()), None));
}

#[test]
fn with_no_real_unknown_an_irrational_objective_has_no_gap() {
    let problem = model! { var x: 0..=20; minimize 1e5 + ((x - 7).pow(2) as f64 + 2.0).sqrt(); }.unwrap();
    let outcome = problem.solve();
    assert_eq!((outcome.status(), outcome.solution().map(|best| best.x)), (Status::Optimal, Some(7)));
}

#[test]
fn a_decimal_objective_stands_beside_others() {
    let problem = model! {
        var units, spare: 0..=9;
        #[soft(1)]
        units >= 2;
        minimize 2.5 * units;
        maximize spare;
    }
    .unwrap();
    let best = optimum(&problem, 5.0);
    assert_eq!((best.units, best.spare, problem.solve().objective().unwrap().value()), (2, 9, Some(0)));

    let trade = model! { var a, b: 0..=2; minimize 1e9 * a + 1e-30 * b; maximize a + b; }.unwrap();
    let mut front: Vec<_> = trade.solver().pareto_front().into_iter().map(|it| (it.a, it.b)).collect();
    front.sort_unstable();
    assert_eq!(front, [(0, 0), (0, 1), (0, 2), (1, 2), (2, 2)]);

    let ties = model! { var a, b: 0..=3; 0.1 * a + 0.3 * b >= 0.3; minimize 0.1 * a + 0.3 * b; }.unwrap();
    assert_eq!(ties.solver().optimal_solutions().count(), 2);
    assert_eq!(ties.solver().memory(&Memory::new()).unwrap().solve().real_objective().unwrap().value(), Some(0.3));
    assert!(ties.solver().step(1).unwrap_err().to_string().contains("integer objective"));
}

#[test]
fn a_gap_that_is_asked_for_is_used() {
    let (weights, prices) = ([12, 7, 11, 8, 9, 14, 6, 5], [24.01, 13.02, 23.03, 15.04, 16.05, 28.06, 11.07, 9.08]);
    let problem = model! {
        var take: [0..=3; 8];
        sum((0..8).map(|i| weights[i] * take[i])) <= 101;
        maximize sum((0..8).map(|i| prices[i] * take[i]));
    }
    .unwrap();
    let (exact, rough) = (problem.solve(), problem.solver().real_gap(0.0, 0.9).unwrap().solve());
    let objective = rough.real_objective().unwrap();
    assert_eq!(rough.status(), Status::Optimal);
    assert!(rough.stats().nodes < exact.stats().nodes && objective.bound() <= 1.9 * objective.value().unwrap());
    assert!(objective.bound() >= exact.real_objective().unwrap().value().unwrap());
}

#[test]
fn explanations_are_exact() {
    let problem = model! {
        var units: 0..=9;
        #[label("order")]
        units >= 3;
        #[label("harmless")]
        0.5 * units <= 4.0;
        #[label("budget")]
        19.99 * units < 59.97;
    };
    assert_eq!(problem.unwrap().explain().unwrap().labels(), ["order", "budget"]);
    let priced = model! { var n: 0..=9; #[label("least")] n >= 4; minimize 0.25 * n; }.unwrap();
    assert_eq!(priced.inquire().why_not_better(1).unwrap().unwrap().labels(), ["least"]);
    assert!(priced.inquire().why_not_better(2).unwrap().is_none());
}

#[test]
fn long_running_totals_take_linear_time_and_no_stack() {
    let problem = model! {
        var x: [0..=1; 5000];
        let (mut money, mut distance) = (0.0 as RealVar, 0.0 as RealVar);
        for (i, x) in x.iter().enumerate() {
            money += 0.01 * (i % 7 + 1) * x;
            money <= 0.03;
            distance += (i as f64).sqrt() * x;
        }
        distance >= 100.0;
    };
    assert_eq!(problem.unwrap().solve().certainty(), Some(Certainty::Proved));
}

#[test]
fn the_plain_api_reads_an_exact_real_and_forgets_a_failed_edit() {
    let mut model = Model::new();
    let n = model.int_var(0..=9);
    let (cost, foreign) = (model.define_real(n.as_real() * 0.7), Model::new().int_var(0..=1));
    let at_most = cost.le(2.1);
    model.maximize(n);
    let mut problem = Problem::new(model).unwrap();
    assert!(problem.edit(|model, ()| [at_most.clone(), foreign.eq(0)].map(|it| model.post(it))).is_err());
    problem.edit(|model, ()| model.post(at_most)).unwrap();
    let best: Solution = problem.solve().into_solution().unwrap();
    assert_eq!((best.int(n), best.real(cost).map(Interval::mid)), (Ok(3), Ok(2.1)));
}
