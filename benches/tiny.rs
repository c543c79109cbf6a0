//! What a whole solve of a tiny model takes, when building it and presolve are most of the work.

use std::hint::black_box;
use std::time::Instant;

use cp::prelude::*;

/// Prints the best of some batches.
fn time(name: &str, solve: impl Fn() -> Result<Status, cp::Error>) -> Result<(), cp::Error> {
    const BATCH: u32 = 100;
    let mut best = f64::INFINITY;
    for _ in 0..50 {
        let start = Instant::now();
        (0..BATCH).try_for_each(|_| solve().map(|status| assert_ne!(black_box(status), Status::Unknown)))?;
        best = best.min(start.elapsed().as_secs_f64() / f64::from(BATCH));
    }
    println!("{name:<12}{:8.1} µs", best * 1e6);
    Ok(())
}

fn main() -> Result<(), cp::Error> {
    time("send more", || {
        let puzzle = model! {
            var s, m: 1..=9;
            var e, n, d, o, r, y: 0..=9;
            all_different([s, e, n, d, m, o, r, y]);
            1000 * (s + m) + 100 * (e + o) + 10 * (n + r) + d + e == 10000 * m + 1000 * o + 100 * n + 10 * e + y;
        };
        Ok(puzzle?.solve().status())
    })?;
    time("six queens", || {
        let queens = model! {
            var q: [0..6; 6];
            for i in 0..6 {
                for j in 0..i {
                    q[i] != q[j] && q[i] + i != q[j] + j && q[i] - i != q[j] - j;
                }
            }
        };
        Ok(queens?.solve().status())
    })?;
    time("knapsack", || {
        let (weights, values) = ([12, 7, 11, 8, 9, 6, 5, 14], [24, 13, 23, 15, 16, 11, 8, 29]);
        let knapsack = model! {
            var taken: [bool; 8];
            sum((0..8).map(|i| weights[i] * taken[i] as i64)) <= 30;
            maximize sum((0..8).map(|i| values[i] * taken[i] as i64));
        };
        Ok(knapsack?.solve().status())
    })
}
