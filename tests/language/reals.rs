//! Reals in the language, and what a search of them promises.

use std::f64::consts::{FRAC_PI_4, PI, SQRT_2};
use std::time::Duration;

use cp::prelude::*;
use cp::real::{Contractor, Empty, Hc4, Region, XNewton};
use cp::search::Limit;

/// The middle of `x` in each box, in order, if all are proved.
fn roots<S: cp::FromSolution>(problem: Result<Problem<S>, cp::Error>, x: fn(&S) -> Interval) -> Vec<f64> {
    let boxes = problem.unwrap().solver().boxes().inspect(|found| assert!(found.1.is_proved(), "{:?}", x(&found.0)));
    let mut roots: Vec<f64> = boxes.map(|found| (x(&found.0).mid() * 1e9).round() / 1e9).collect();
    roots.sort_by(f64::total_cmp);
    roots
}

fn rounded<const N: usize>(values: [f64; N]) -> [f64; N] {
    values.map(|x| (x * 1e9).round() / 1e9)
}

fn optimum<S: cp::FromSolution>(problem: &Problem<S>, expected: f64) -> S {
    let outcome = problem.solver().node_limit(50_000).solve();
    let objective = outcome.real_objective().unwrap();
    assert_eq!(outcome.status(), Status::Optimal, "{objective:?}");
    assert!((objective.value().unwrap() - expected).abs() <= 1e-6 + 1e-4 * expected.abs(), "{objective:?}");
    outcome.into_solution().unwrap()
}

#[test]
fn equations_have_their_roots() {
    assert_eq!(roots(model! { var x: real(..); x * x == 2.0; }, |s| s.x), rounded([-SQRT_2, SQRT_2]));
    assert_eq!(roots(model! { var x: real(-1.0..7.0); x.sin() == 0.0; }, |s| s.x), rounded([0.0, PI, 2.0 * PI]));
    assert_eq!(roots(model! { var x: real(..); x.powf(3.0) == -8.0; }, |s| s.x), [-2.0]);
    assert_eq!(roots(model! { var x: real(0.0..); x.atan2(2.0) == FRAC_PI_4; }, |s| s.x), [2.0]);
    assert_eq!(roots(model! { var x: real(..); 1.0 / x == x.signum() * 4.0; }, |s| s.x), [-0.25, 0.25]);
    let k = 2_usize;
    assert_eq!(
        roots(model! { var x, y: real(..); x.hypot(y) == 5.0 && y == 3.0; x.powi(k + 1) > 0.0; }, |s| s.x),
        [4.0]
    );
}

#[test]
fn a_multiple_root_and_one_on_the_edge_come_once() {
    assert_eq!(roots(model! { var x: real(0.0..=2.0); x * (x - 2.0) == 0.0; }, |s| s.x), [0.0, 2.0]);
    let double = model! { var x: real(-5.0..=5.0); x * x - 0.2 * x + 0.01 == 0.0; }.unwrap();
    let boxes: Vec<_> = double.solver().boxes().collect();
    assert!(
        matches!(&boxes[..], [(only, Certainty::Unproved)] if only.x.contains(0.1) && only.x.width() < 1e-6),
        "{boxes:?}"
    );
}

#[test]
fn decimals_are_enclosed() {
    let (tenth, tenths) = (0.1, [0.1, 0.2, 0.3]);
    let problem = model! {
        var x: real(0.1..=1.0);
        var i: 0..3;
        x == 0.1 + 0.2 && x == 3.0 * tenth && x == tenths[i];
    };
    assert_eq!(problem.unwrap().solve().solution().map(|found| found.i), Some(2));
    #[allow(clippy::excessive_precision)]
    let long = model! { var x: real(..); x == 1.000_000_000_000_000_01; x > 1.0; };
    assert_eq!(long.unwrap().solve().status(), Status::Feasible);
    assert_eq!(model! { var x: real(0.0..=1.0); x > 1.0; }.unwrap().solve().status(), Status::Infeasible);
}

#[test]
fn reals_mix_with_conditions_and_elements() {
    assert_eq!(roots(model! { var x: real(..); x * x == 4.0 || x == 3.0; }, |s| s.x), [-2.0, 2.0, 3.0]);
    let branches = model! { var x: real(-9.0..=9.0); (if x > 0.0 { x.sqrt() } else { -x }) == 2.0; };
    assert_eq!(roots(branches, |s| s.x), [-2.0, 4.0]);
    let implied = model! { var x: real(..); var b: bool; if b { x == 1.5; } else { x.exp() == 1.0; } };
    assert_eq!(roots(implied, |s| s.x), [0.0, 1.5]);
    let grid = [vec![0.5, 1.5], vec![2.5]];
    assert_eq!(roots(model! { var x: real(..); var i, j: 0..2; x == grid[i][j]; }, |s| s.x), [0.5, 1.5, 2.5]);
    assert_eq!(roots(model! { var x: real(0.0..); var n: 1..=3; x.powi(n) == 64.0; }, |s| s.x), [4.0, 8.0, 64.0]);
}

#[test]
fn an_undefined_term_makes_its_comparison_false() {
    let problem = model! { var x: real(-4.0..=4.0); x * x == 4.0; !(x.ln() < 9.0); };
    assert_eq!(roots(problem, |s| s.x), [-2.0]);
}

#[test]
fn sums_and_products_take_reals() {
    let (a, b) = ([[2.0, 1.0], [1.0, 3.0]], [4.0, 7.0]);
    let problem = model! {
        var x: [real(-9.0..=9.0); 2];
        var z: real(..);
        for (row, b) in mat_vec(a, &x).into_iter().zip(b) {
            row == b;
        }
        let mut total = 0.0;
        for x in &x {
            total += x * 10.0;
        }
        let square = mat_mul(a, a);
        z == total + dot(&x, &x) + max(&x) + x.iter().sum::<f64>() + product(&x) + &square[1][1];
        (0.0..99.0).contains(&z);
    };
    assert_eq!(roots(problem, |s| s.z), [30.0 + 5.0 + 2.0 + 3.0 + 2.0 + 10.0]);
}

#[test]
fn a_long_chain_of_names_does_not_overflow_the_stack() {
    let problem = model! {
        var x: real(0.0..=9.0);
        let mut total = 0.0;
        for _ in 0..20_000 {
            total += x / 2.0;
        }
        total == 10_000.0;
    };
    assert_eq!(roots(problem, |s| s.x), [1.0]);
}

#[test]
fn plain_floats_stay_plain() {
    let lengths = [3.0_f64, 4.0];
    let problem = model! {
        let mut squares = 0.0;
        for length in lengths {
            squares += length.powi(2);
        }
        let side = (squares * 1.0_f64).sqrt().round() as i64 + (-3_i64).signum();
        var x: 0..=side;
        maximize x;
    };
    assert_eq!(problem.unwrap().solve().solution().map(|best| best.x), Some(4));
}

#[test]
fn the_area_of_a_disc_is_between_those_of_the_inner_boxes_and_of_all() {
    let disc = model! { var x, y: real(-2.0..=2.0, 0.02); x * x + y * y <= 1.0; }.unwrap();
    let mut areas = [0.0; 2];
    for (at, certainty) in disc.solver().boxes() {
        areas[usize::from(certainty == Certainty::Boundary)] += at.x.width() * at.y.width();
    }
    assert!(areas[0] < PI && PI < areas[0] + areas[1] && areas[1] < 0.15, "{areas:?}");
    assert_eq!(disc.solve().certainty(), Some(Certainty::Proved));
}

#[test]
fn a_continuum_is_lazy_and_obeys_the_limits() {
    let circle = model! { var x, y: real(..); x * x + y * y == 1.0; }.unwrap();
    assert_eq!(circle.solver().boxes().take(100).count(), 100);
    let mut limited = circle.solver().time_limit(Duration::from_millis(50)).solutions();
    assert!(limited.count_rest() > 0 && limited.stopped_by() == Some(Limit::Time));
    assert_eq!(circle.solve().certainty(), Some(Certainty::Proved));
}

#[test]
fn optima_are_global() {
    let camel = model! {
        var x, y: real(-5.0..=5.0);
        minimize (4.0 - 2.1 * x.powi(2) + x.powi(4) / 3.0) * x.powi(2) + x * y + (4.0 * y.powi(2) - 4.0) * y.powi(2);
    };
    assert!((optimum(&camel.unwrap(), -1.031_628_453).y.mid().abs() - 0.712_656).abs() < 1e-3);
    let on_a_sphere = model! {
        var x: [real(1.0..=5.0); 4];
        product(&x) >= 25.0 && dot(&x, &x) == 40.0;
        minimize x[0] * x[3] * (x[0] + x[1] + x[2]) + x[2];
    };
    optimum(&on_a_sphere.unwrap(), 17.014_017_3);
    let linear = model! {
        var x: [real(0.0..); 3];
        dot([2.0, 3.0, 1.0], &x) <= 5.0 && dot([4.0, 1.0, 2.0], &x) <= 11.0 && dot([3.0, 4.0, 2.0], &x) <= 8.0;
        maximize dot([5.0, 4.0, 3.0], &x);
    };
    optimum(&linear.unwrap(), 13.0);
    optimum(&model! { var x: real(..); minimize (x - 3.0).powi(2) + x.cos(); }.unwrap(), -0.993_320_5);
    optimum(&model! { var x: real(0.0..=1.0); x > 0.25; minimize x; }.unwrap(), 0.25);
}

#[test]
fn an_objective_that_is_defined_at_one_point_is_not_infeasible() {
    let problem = model! { var x: real(-1.0..=1.0); minimize (-(x - 0.1).abs()).sqrt(); }.unwrap();
    assert!(optimum(&problem, 0.0).x.contains(0.1));
}

#[test]
fn the_other_ways_to_optimise_take_a_real_objective() {
    let problem =
        model! { var k: 0..=6; var x: real(0.0..=9.0); x >= k as f64; minimize (x / 2.0).cos() + 3.0 - k as f64; };
    let problem = problem.unwrap();
    assert_eq!(problem.solver().optimal_solutions().map(|best| best.k).collect::<Vec<_>>(), [6]);
    assert_eq!(problem.solver().pareto_front().into_iter().map(|best| best.k).collect::<Vec<_>>(), [6]);
    assert!(problem.solver().real_gap(-1.0, 0.0).unwrap_err().to_string().contains("0 or more"));

    let bumpy = model! { var x, y: real(-9.0..=9.0); minimize 10.0 + x * y * (x + y).sin() / 9.0; }.unwrap();
    let rough = bumpy.solver().real_gap(0.0, 0.0).unwrap().target_gap(0.1).unwrap().solve();
    assert_eq!((rough.status(), rough.stopped_by()), (Status::Feasible, Some(Limit::Gap)));
}

#[test]
fn an_integer_objective_can_rest_on_reals() {
    let problem = model! { var n: 0..100; var x: real(0.0..=3.0); x.exp() == n as f64; maximize n; };
    assert_eq!(problem.unwrap().solve().objective().and_then(|best| best.value()), Some(20));
}

#[test]
fn statistics_are_reals() {
    let problem = model! {
        var load: [0..=9; 4];
        load[0] >= 7 && mean(&load) == 3.5 && deviation(&load) <= 2.0;
        minimize spread(&load);
    };
    assert_eq!(optimum(&problem.unwrap(), 4.25).load[0], 7);
}

#[test]
fn contractors_can_be_chosen() {
    let problem = model! { var x, y: real(-9.0..=9.0); x * x + y == 3.0; x - y == -1.0; }.unwrap();
    let x = problem.variables().x;
    let positive = move |region: &mut Region| -> Result<(), Empty> { region.narrow(x, Interval::new(0.0, 9.0)) };
    assert_eq!(problem.solver().contractor(Hc4::new().then(XNewton::new()).fixpoint(0.2)).solutions().count(), 2);
    assert_eq!(problem.solver().contractor(positive.then(Hc4::new())).solutions().count(), 1);

    let coupled =
        model! { var x, y, z: real(-9.0..=9.0); x + y - z == 0.0; x - y + z == 2.0; y + z - x == 4.0; }.unwrap();
    let mut search = coupled.solver().contractor(XNewton::new()).solutions();
    assert_eq!((search.count_rest(), search.stats().nodes), (1, 1));
}

#[test]
fn explanations_cover_reals() {
    let problem = model! {
        var x, y: real(-9.0..=9.0);
        var r: real(0.0..=1.0);
        #[label("disc")]
        x * x + y * y <= r;
        #[label("harmless")]
        x.sin() <= y + 20.0;
        #[label("line")]
        x + y >= 1.5;
    }
    .unwrap();
    let conflict = problem.explain().unwrap();
    assert_eq!(conflict.labels(), ["disc", "line"]);
    assert!(conflict.to_string().ends_with("var r: real(0.0..=1.0)"), "{conflict}");
    assert_eq!(problem.inquire().relaxation().unwrap().unwrap().dropped().len(), 1);

    let soft = model! { var x: real(..); #[soft(1)] x * x == 2.0; #[soft(3)] x == 0.3; }.unwrap();
    assert_eq!(soft.solve().violated().iter().map(cp::Origin::text).collect::<Vec<_>>(), ["x * x == 2.0"]);
}

#[test]
fn bad_input_names_its_line() {
    let (nan, zero) = (f64::NAN, 0.0);
    for (error, cause) in [
        (model! { var x: real(0.0..=nan); }.unwrap_err(), "NaN"),
        (model! { var x: real(.., zero); }.unwrap_err(), "precision must be positive"),
        (model! { var x: real(.., nan); }.unwrap_err(), "precision must be positive"),
        (model! { var x: real(..); x + nan > 0.0; }.unwrap_err(), "NaN"),
        (model! { var x: [real(..); 2]; dot(&x, [1.0]) > 0.0; }.unwrap_err(), "length 2"),
        (model! { var x: real(..); var k: 0..2; minimize x; minimize k; }.unwrap_err(), "another objective"),
    ] {
        assert!(error.to_string().contains(cause) && error.to_string().contains("reals.rs:"), "{error}");
    }
    assert_eq!(model! { var x: real(1.0..zero); }.unwrap().solve().status(), Status::Infeasible);
    assert_eq!(model! { var x: real(..); x / zero == 1.0; }.unwrap().solve().status(), Status::Infeasible);
}

model! {
    #[predicate]
    fn below(low: RealVar, high: RealVar) {
        low <= high;
    }
}

#[test]
fn a_real_parameter_takes_unknowns_and_constants() {
    let problem = model! { var r: real(0.0..=9.0); below(r, 2.5); maximize r; }.unwrap();
    assert!((problem.solve().solution().unwrap().r.mid() - 2.5).abs() < 1e-2);
}
