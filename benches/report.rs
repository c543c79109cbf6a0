//! Runs each search with nothing recorded and with a report, in turns, and compares the best of five times.
//!
//! The time with a report includes writing it. The program fails if a ratio is above 1.5.

use std::path::Path;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use cp::prelude::*;
use cp::{FromSolution, Solver};

#[path = "../examples/jobshop/shop.rs"]
#[allow(dead_code, reason = "the example uses the rest")]
mod shop;
#[path = "../examples/jobshop/taillard.rs"]
#[allow(unused_imports, reason = "its tests are compiled here, and run with the example")]
mod taillard;

const ROUNDS: usize = 5;
const MOST_RATIO: f64 = 1.5;

model! {
    /// Very cheap nodes.
    fn queens(n: usize) -> Board {
        var q: [0..n; n];
        for slope in [-1, 0, 1] {
            all_different_with((0..n).map(|i| q[i] + slope * i as i64), Consistency::Value);
        }
    }

    /// Many cheap propagators.
    fn golomb(n: usize) -> Ruler {
        var mark: [0..=n * n; n];
        mark[0] == 0;
        for i in 1..n {
            mark[i - 1] < mark[i];
        }
        all_different((0..n).flat_map(|j| (0..j).map(move |i| (i, j))).map(|(i, j)| mark[j] - mark[i]));
        minimize mark[n - 1];
    }

    /// Differences, and a costly propagator.
    fn jobshop(shop: &shop::Shop) -> Schedule {
        var start: [[0..=shop.total_duration(); job.len()]; job in &shop.jobs];
        var makespan: 0..=shop.total_duration();
        let mut on_machine = vec![Vec::new(); shop.machines];
        for (job, start) in shop.jobs.iter().zip(&start) {
            for (k, step) in job.iter().enumerate() {
                let next = if k + 1 < job.len() { start[k + 1] } else { makespan };
                start[k] + step.duration <= next;
                on_machine[step.machine].push((start[k], step.duration));
            }
        }
        for steps in &on_machine {
            no_overlap(steps);
        }
        minimize makespan;
    }

    /// Clauses of two literals, which a profile has to store at length.
    fn pigeons(holes: usize) -> Loft {
        var sits: [[bool; holes]; holes + 1];
        for (pigeon, own) in sits.iter().enumerate() {
            any(own);
            for other in &sits[..pigeon] {
                for hole in 0..holes {
                    !own[hole] || !other[hole];
                }
            }
        }
    }
}

/// Prints the times of counting with `solver`, and gives their ratio.
fn compare<S: FromSolution>(name: &str, solver: impl Fn() -> Solver<S>) -> Result<f64, cp::Error> {
    let page = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("{name}.html"));
    let (mut best, mut nodes) = ([Duration::MAX; 2], [0; 2]);
    for side in [0, 1].repeat(ROUNDS) {
        let start = Instant::now();
        let mut search = if side == 0 { solver() } else { solver().report(&page)? }.solutions();
        search.count_rest();
        best[side] = best[side].min(start.elapsed());
        nodes[side] = search.stats().nodes;
    }
    let ([plain, reported], [plain_nodes, reported_nodes]) = (best, nodes);
    let ratio = reported.div_duration_f64(plain);
    println!("{name:8} plain {plain:.2?} ({plain_nodes} nodes), report {reported:.2?} ({reported_nodes}): {ratio:.2}x");
    Ok(ratio)
}

fn main() -> Result<ExitCode, cp::Error> {
    let shop = taillard::generate(15, 15, 840_612_802, 398_197_754);
    let (queens, golomb, jobshop, pigeons) = (queens(12)?, golomb(10)?, jobshop(&shop)?, pigeons(12)?);
    let ratios = [
        compare("queens", || queens.solver().learning(false))?,
        compare("golomb", || golomb.solver().failure_limit(20_000))?,
        compare("jobshop", || jobshop.solver().failure_limit(10_000))?,
        compare("pigeons", || pigeons.solver().failure_limit(30_000))?,
    ];
    Ok(if ratios.iter().all(|ratio| *ratio <= MOST_RATIO) { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
