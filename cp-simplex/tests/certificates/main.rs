//! Checks the answers on seeded programs by their certificates.

mod generate;
mod program;

use cp_simplex::{Column, Limits, Row, Simplex, Status};
use generate::{Random, for_seeds};
use program::{INF, Program, assert_close};

fn assert_same_as_cold(program: &Program, status: Status) {
    let mut cold = program.cold();
    assert_eq!(cold.solve(), status);
    if status == Status::Optimal {
        assert_close(cold.lp.objective(), program.lp.objective());
    }
}

#[test]
fn each_status_has_its_certificate() {
    let mut statuses = Vec::new();
    for_seeds(3000, |random| statuses.push(random.program().solve()));
    for status in [Status::Optimal, Status::Infeasible, Status::Unbounded] {
        assert!(statuses.iter().filter(|own| **own == status).count() > 200, "{status:?} is rare");
    }
}

fn edit(random: &mut Random, program: &mut Program) {
    let column = random.column(program);
    match random.below(9) {
        0 => random.add_row(program),
        1 => program.retain_rows(&program.row_names().map(|_| random.below(8) > 0).collect::<Vec<_>>()),
        2 => drop(program.add_column(random.whole(-1, 3), random.bounds(1.0))),
        3 => {
            program.costs[column.index()] = random.whole(-3, 3);
            program.lp.set_cost(column, program.costs[column.index()]);
        }
        4 if !program.rows.is_empty() => {
            let row = random.below(program.rows.len());
            let (terms, bounds) = &mut program.rows[row];
            *bounds = random.bounds(terms.iter().map(|term| term.1).sum());
            program.lp.set_row_bounds(Row(row as u32), bounds.0, bounds.1);
        }
        _ => program.set_bounds(column, random.bounds(1.0)),
    }
}

#[test]
fn warm_solves_equal_cold_ones_after_any_edits() {
    for_seeds(500, |random| {
        let mut program = random.program();
        for _ in 0..20 {
            if random.below(4) == 0 {
                program.lp.solve(Limits { iterations: random.below(3) as u64, ..Limits::NONE });
            } else {
                let status = program.solve();
                assert_same_as_cold(&program, status);
            }
            (0..=random.below(3)).for_each(|_| edit(random, &mut program));
        }
    });
}

#[test]
fn dives_in_degenerate_programs_stay_right() {
    for_seeds(40, |random| {
        let mut program = random.combinatorial(12);
        let (root, mut fixed) = (program.bounds.clone(), Vec::new());
        for _ in 0..150 {
            if program.solve() == Status::Optimal && random.below(30) > 0 {
                let (column, value) = (random.column(&program), f64::from(random.below(4) == 0));
                program.set_bounds(column, (value, value));
                fixed.push(column);
            } else {
                let undone = fixed.split_off(fixed.len() / 2);
                undone.into_iter().for_each(|column| program.set_bounds(column, root[column.index()]));
            }
        }
    });
}

#[test]
fn a_solve_goes_on_after_a_limit() {
    for_seeds(600, |random| {
        let mut program = if random.below(10) == 0 { random.combinatorial(10) } else { random.program() };
        let limits = [Limits { iterations: 1, ..Limits::NONE }, Limits { work: 1, ..Limits::NONE }][random.below(2)];
        let is_boxed = program.bounds.iter().all(|(lower, upper)| upper - lower < 100.0);
        let step = |_| {
            let before = program.lp.iterations();
            let status = program.lp.solve(limits);
            assert!(!is_boxed || program.lp.iterations() - before <= 1);
            status
        };
        let status = (0..5000).map(step).find(|status| *status != Status::Limit).expect("no progress");
        program.check(status);
    });
}

#[test]
fn the_duals_prove_a_cutoff() {
    let mut cutoffs = 0;
    for_seeds(100, |random| {
        let mut program = random.combinatorial(10);
        let mut solved = program.cold();
        solved.solve();
        let cutoff = solved.lp.objective() * 0.9;
        if program.lp.solve(Limits { cutoff, ..Limits::NONE }) == Status::Cutoff {
            assert!(program.lp.objective() > cutoff);
            assert_close(program.dual_bound(), program.lp.objective());
            cutoffs += 1;
        }
        assert_eq!(program.lp.solve(Limits { cutoff: solved.lp.objective() + 1e-6, ..Limits::NONE }), Status::Optimal);
        assert_close(program.lp.objective(), solved.lp.objective());
    });
    assert!(cutoffs > 50);
}

#[test]
fn a_tableau_row_isolates_its_column() {
    for_seeds(300, |random| {
        let mut program = if random.below(5) == 0 { random.combinatorial(6) } else { random.program() };
        program.solve();
        if random.below(2) == 0 {
            random.add_row(&mut program);
        }
        let basics: Vec<Column> = program.columns().filter(|column| program.lp.is_basic(*column)).collect();
        for &basic in &basics {
            let multipliers = program.lp.tableau_row(basic);
            assert!(multipliers.iter().all(|(row, _)| !program.lp.is_slack_basic(*row)));
            let sums = program.combine(&multipliers);
            basics.iter().for_each(|other| assert_close(sums[other.index()].0, f64::from(*other == basic)));
        }
        program.solve();
    });
}

#[test]
fn a_checkpoint_brings_back_the_bounds_and_the_basis() {
    for_seeds(200, |random| {
        let mut program = if random.below(2) == 0 { random.combinatorial(6) } else { random.program() };
        let is_optimal = random.below(4) > 0 && program.solve() == Status::Optimal;
        let (checkpoint, before) = (program.lp.checkpoint(), program.clone());
        for _ in 0..5 {
            for _ in 0..3 {
                let value = random.whole(0, 1);
                program.set_bounds(random.column(&program), (value, value));
            }
            program.solve();
            program.lp.restore(&checkpoint);
            program.bounds.clone_from(&before.bounds);
            if is_optimal {
                assert!(program.columns().all(|column| program.lp.value(column) == before.lp.value(column)));
                assert_eq!(program.lp.solve(Limits { iterations: 0, ..Limits::NONE }), Status::Optimal);
            }
        }
        let status = program.solve();
        assert_same_as_cold(&program, status);
    });
}

#[test]
fn edits_that_keep_the_optimum_cost_no_iteration() {
    for_seeds(20, |random| {
        let mut program = random.combinatorial(20);
        program.solve();
        let (iterations, work, column) = (program.lp.iterations(), program.lp.work(), random.column(&program));
        let value = program.lp.value(column);
        program.set_bounds(column, (value, value));
        program.solve();
        assert!(program.lp.work() - work < 200);
        program.add_row(vec![(column, 3.0)], (-INF, 3.0 * value + 1.0));
        program.retain_rows(&program.row_names().map(|row| !program.lp.is_slack_basic(row)).collect::<Vec<_>>());
        program.solve();
        assert_eq!(program.lp.iterations(), iterations);
    });
}

#[test]
fn the_units_of_rows_columns_and_costs_do_not_matter() {
    for_seeds(1000, |random| {
        let (mut plain, mut scaled) = (random.program(), Program::default());
        let units: Vec<f64> = plain.columns().map(|_| 10f64.powi(random.below(5) as i32)).collect();
        let price = 10f64.powi(random.below(9) as i32);
        for ((cost, bounds), unit) in plain.costs.iter().zip(&plain.bounds).zip(&units) {
            scaled.add_column(cost * unit * price, (bounds.0 / unit, bounds.1 / unit));
        }
        for (terms, bounds) in &plain.rows {
            let factor = 10f64.powi(random.below(9) as i32);
            let terms = terms.iter().map(|&(column, value)| (column, value * factor * units[column.index()]));
            scaled.add_row(terms.collect(), (bounds.0 * factor, bounds.1 * factor));
        }
        let status = plain.solve();
        assert_eq!(scaled.lp.solve(Limits::NONE), status);
        if status == Status::Optimal {
            assert_close(scaled.lp.objective() / price, plain.lp.objective());
        }
    });
}

#[test]
fn far_bounds_act_as_infinite_ones() {
    for_seeds(2000, |random| {
        let mut open = random.program();
        let (mut closed, far) = (open.cold(), 2f64.powi(60));
        for (column, (lower, upper)) in open.columns().zip(&open.bounds) {
            closed.set_bounds(column, (lower.max(-far), upper.min(far)));
        }
        match open.solve() {
            Status::Unbounded => {
                assert_eq!(closed.lp.solve(Limits::NONE), Status::Optimal);
                assert!(closed.lp.objective() < -1e12);
            }
            status => {
                assert_eq!(closed.solve(), status);
                assert!(status != Status::Optimal || (closed.lp.objective() - open.lp.objective()).abs() < 1e-6);
            }
        }
    });
}

#[test]
fn rows_that_mix_sizes_up_to_a_trillion_are_rarely_misjudged() {
    let mut misjudged = 0;
    for_seeds(500, |random| {
        let mut program = Program::default();
        for _ in 0..20 {
            program.add_column(random.whole(-9, 9), (0.0, [1.0, 1.0, 1000.0][random.below(3)]));
        }
        let point: Vec<f64> = program.bounds.iter().map(|bounds| random.whole(0, bounds.1 as i32)).collect();
        for _ in 0..20 {
            let size =
                |random: &mut Random| random.whole(-9, 9) * 10f64.powi((random.below(2) * random.below(12)) as i32);
            let terms: Vec<_> = (0..4).map(|_| (random.column(&program), size(random))).collect();
            let sum = terms.iter().map(|term| term.1 * point[term.0.index()]).sum();
            program.add_row(terms, random.bounds(sum));
            let column = random.column(&program);
            program.set_bounds(column, (point[column.index()], point[column.index()]));
            misjudged += u32::from(program.lp.solve(Limits::NONE) != Status::Optimal);
        }
    });
    assert!(misjudged <= 20, "{misjudged} of 10,000 feasible programs were not solved");
}

#[test]
fn wild_numbers_end_in_a_status() {
    let sizes = [0.0, 5e-324, 1e-300, 1e-12, 1.0, 1.0, 3.0, 1e12, 1e18, 1e150, f64::MAX];
    for_seeds(3000, |random| {
        let number = |random: &mut Random| sizes[random.below(sizes.len())] * [-1.0, 1.0][random.below(2)];
        let (mut lp, columns) = (Simplex::new(), 1 + random.below(6));
        for _ in 0..columns {
            lp.add_column(number(random), -number(random).abs(), number(random).abs());
        }
        for _ in 0..6 {
            let terms: Vec<_> = (0..3).map(|_| (Column(random.below(columns) as u32), number(random))).collect();
            lp.add_row(terms, number(random), INF);
            let status = lp.solve(Limits::NONE);
            assert!(!matches!(status, Status::Limit | Status::Cutoff));
            assert!(status != Status::Optimal || !lp.objective().is_nan());
        }
    });
}

#[test]
fn crossed_bounds_are_infeasible_until_they_are_mended() {
    let mut lp = Simplex::new();
    assert_eq!(lp.solve(Limits::NONE), Status::Optimal);
    let x = lp.add_column(1.0, 2.0, 1.0);
    assert_eq!((lp.solve(Limits::NONE), lp.ray().len()), (Status::Infeasible, 0));
    lp.set_bounds(x, 2.0, 3.0);
    assert_eq!((lp.solve(Limits::NONE), lp.objective()), (Status::Optimal, 2.0));
}
